(module tests mzscheme
  (provide tests-for-run tests-for-check)

  (define tests-for-run
    '((difference "-(50, 8)" 42)
      (a-boolean "zero?(v)" #f)
      ;; These run unchecked, so an ill-typed branch that is not taken does no harm.
      (dead-branch "if zero?(0) then 3 else (3 3)" 3)
      (stuck "(3 3)" error)))

  (define tests-for-check
    '((constant "8" int)
      (variables "proc (p) proc (q) p" (tvar7 -> (tvar3 -> tvar7)))
      (circular "proc (p) (p p)" error))))
