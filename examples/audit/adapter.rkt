#lang racket
;; gamut audit trcfae -- racket examples/audit/adapter.rkt
(require "homework.rkt")

(for ([line (in-lines)])
  (displayln
   (with-handlers ([exn:fail? (lambda (failure) "error")])
     (unparse-type (typecheck (parse (read (open-input-string line))) mt-env))))
  (flush-output))
