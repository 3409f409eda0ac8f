#lang racket
;; gamut audit trcfae -- racket examples/audit/adapter.rkt
(require racket/runtime-path)
(define-runtime-path homework "homework.rkt")

;; What the homework prints, such as the results of its own tests, must not pass for an answer.
(define answers (current-output-port))
(current-output-port (open-output-nowhere))
(define (own name) (dynamic-require homework name))

(for ([line (in-lines)])
  (displayln
   (with-handlers ([exn:fail? (λ (it) (string-normalize-spaces (~a "error: " (exn-message it))))])
     (define tree ((own 'parse) (read (open-input-string line))))
     ((own 'unparse-type) ((own 'typecheck) tree (own 'mt-env))))
   answers)
  (flush-output answers))
