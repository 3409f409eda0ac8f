#lang plait

(module+ test
  (test (interp (parse `{get {record {a 1} {b 2}} b}) mt-env) (numV 2))
  (test (interp (plusE (numE 1) (idE 'x)) (extend-env (bind 'x (numV 4)) mt-env)) (numV 5))
  (test (interp (parse `{lambda {x} x}) mt-env) (closV 'x (idE 'x) mt-env))
  (test (interp (parse `{twice 4}) mt-env) (numV 8))
  (test (interp (parse `{twice {half 4}}) mt-env) (numV 4))
  (test/exn (interp (parse `{twice y}) mt-env) "free variable"))
