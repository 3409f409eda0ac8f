#lang plait
;; The shapes of plai, plait and rackunit, for rcfae.

(define-type Exp
  [ifE (test : Exp) (then : Exp)])
(define (size e)
  (type-case Exp e
    [(ifE test then) (let ([test (size test)]) (+ test 1))]))
(define (show test) (test (size 1) 2))

(define mt-env empty)
(define crowded (cons (bind 'n (numV 4)) mt-env))
(define (answer text) (interp (parse text) mt-env))
(define (gives text number) (test (answer text) (numV number)))

(define triple `{fun {n} {+ n {+ n n}}})

(module+ test
  (test (interp (parse `{,triple 5}) mt-env) (numV 15))
  (test (interp (parse triple) mt-env) (closV 'n (idE 'n) mt-env))
  (test (interp-expr (parse `{if0 0 7 8})) `7)
  (test (interp (parse '{pair 1 {< 2 1}}) (mtSub)) (pairV (numV 1) (boolV #f)))
  (test (v*s-v (interp (parse 9) mt-env mt-store)) (numV 9))
  (test (run "{-\0408\
 3}") 5)
  (gives `{- 8 3} 5)
  (gives `{- 8 8} 0)
  (let ([sum "{+\t2\x20\U32}"])
    (check-eqv? 4 (expval->num (run sum))))
  (check-exn #rx"not a function" (λ () (run "{3 3}")))
  (check-true (run "{< 1 2}"))
  (test/exn (run "{with 1}") "bad syntax")

  (test (parse `8) (numE 8))
  (test (interp (numE 8) mt-env) (numV 8))
  (test (interp (parse `n) crowded) (numV 4))
  (test (size (parse `8)) 1)
  (test (length (run "8")) 1)
  (test/pred (run "8") number?)
  (test/exn (run `{let {[a 1]} {1 a}}) "not a function")
  (test/exn (run `{unbox 1}) "not a box"))
