(test (run "{+ 2 2}") => 5)
(test (run "{rec {spin {fun {n} {call spin n}}} {call spin 0}}") => 0)
(test (run "{/ 8 0}") =error> "no binding for")
(test (run "{+ 2 2}") => 4)
