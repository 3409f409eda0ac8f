#lang pl

;; A test in a comment is no test: (test (run "1") => 2)
#| Nor is one here. #| (test (run "1") => 2) |# |#
#;(test (run "1") => 2)

(define brackets (list #\( #\" #\; "a string with ) and \" in it" '|odd (name|))
(define (run text) (evaluate (parse text)))

(test (run "{* 6 7}") => 42)
(test (run "{with {half {/ 1 2}}
              {+ half half}}")
      => 1)
(test (run "{/ 3 6}") => 2/4)
(test (run "{+ nine 1}") =error> "no binding for")
(test (run "{with nine 9}") =error> "bad `with' syntax")
(test (run "{/ 8 0}") =error> "division by zero")
(test (run "{call 8 0}") =error> "`call' expects a function")
(test (run "{fun {y} y}") =error> "a message of the course's own")

(test (parse "3") => (Num 3))
(test (run "3") => (+ 1 2))
