(module suite racket
  (define the-lexical-spec '((number (digit (arbno digit)) number)))
  (define colours '((red "crimson" 1) (blue "navy" 2)))

  (define everything
    '((both "-(7, 2)" int 5)
      (only-typed "proc (a) list(a)" (t1 -> (listof t1)))
      (refused-but-works "if zero?(0) then 1 else emptylist" error 1)
      (nested "newpair(list(1), newpair(2, 3))" (pairof (listof int) (pairof int int)) ((1) 2 . 3))
      (later "1" dontrun)
      (objects "new point(1)" error)))

  (add-test! '(one-more "list(zero?(0))" (#t)))
  (check-run (unquoted "-(1, 1)" 0)))
