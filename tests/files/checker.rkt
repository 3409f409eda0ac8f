#lang plai
;; Tests of a type checker, for funpp.

(define (judge datum) (typeof (tc/empty) (parse datum)))

(test (judge '{lam a Num {lam b Num a}}) (parse-type '{-> Num Num Num}))
(test (judge '{pair 1 btrue}) (t-* (t-num) (t-bool)))
(test (judge '{empty Bool}) (listofT (boolT)))
(test (typecheck '{lam a Num a}) (TFun (TNum) (TNum)))
(check-equal? (:t "{lam a Bool 1}") (proc-type (list (bool-type)) (int-type)))
(test (judge '{ite 1 2 3}) #false)
(test/exn (judge 'stranger) "no type")
(test (judge '{rec loop Num loop}) 'Num)
(test (interp (parse '{ite btrue 1 bfalse})) (num 1))
(test (judge '{empty Num}) (varT (box (none))))
