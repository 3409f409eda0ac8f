#lang plai
;; A checker and an interpreter for trcfae, as a homework has them. The checker has one bug.

(define-type Expr
  [numE (n number?)] [boolE (b boolean?)] [idE (name symbol?)]
  [opE (op symbol?) (left Expr?) (right Expr?)]
  [ifE (kind symbol?) (test Expr?) (then Expr?) (else Expr?)]
  [funE (name symbol?) (type Type?) (body Expr?)] [appE (fun Expr?) (arg Expr?)]
  [bindE (recursive boolean?) (name symbol?) (type Type?) (value Expr?) (body Expr?)]
  [halfE (first boolean?) (pair Expr?)])

(define-type Type
  [numT] [boolT] [arrowT (from Type?) (to Type?)] [pairT (first Type?) (second Type?)])

(define-type Value
  [numV (n number?)] [boolV (b boolean?)] [pairV (first Value?) (second Value?)]
  [closV (name symbol?) (body Expr?) (env hash?)])

(define mt-env (hash))

(define (parse-type datum)
  (match datum
    ['num (numT)]
    ['bool (boolT)]
    [`(,from -> ,to) (arrowT (parse-type from) (parse-type to))]
    [`(,first * ,second) (pairT (parse-type first) (parse-type second))]))

(define (unparse-type type)
  (type-case Type type
    [numT () 'num]
    [boolT () 'bool]
    [arrowT (from to) `(,(unparse-type from) -> ,(unparse-type to))]
    [pairT (first second) `(,(unparse-type first) * ,(unparse-type second))]))

(define (parse datum)
  (match datum
    [(? number?) (numE datum)]
    [(or 'true 'false) (boolE (eq? datum 'true))]
    [(? symbol?) (idE datum)]
    [`(,(and op (or '+ '- '= '< '> 'pair)) ,left ,right) (opE op (parse left) (parse right))]
    [`(,(and kind (or 'if 'if0)) ,test ,then ,else) (ifE kind (parse test) (parse then) (parse else))]
    [`(fun (,name : ,type) ,body) (funE name (parse-type type) (parse body))]
    [`(,(and kind (or 'with 'rec)) (,name : ,type ,value) ,body)
     (bindE (eq? kind 'rec) name (parse-type type) (parse value) (parse body))]
    [`(,(and half (or 'fst 'snd)) ,pair) (halfE (eq? half 'fst) (parse pair))]
    [`(,fun ,arg) (appE (parse fun) (parse arg))]))

(define (typecheck expr env)
  (define (expect part type [env env])
    (unless (equal? (typecheck part env) type) (error 'typecheck "no type")))
  (type-case Expr expr
    [numE (n) (numT)]
    [boolE (b) (boolT)]
    [idE (name) (hash-ref env name (lambda () (error 'typecheck "free identifier")))]
    [opE (op left right)
         (cond [(eq? op 'pair) (pairT (typecheck left env) (typecheck right env))]
               [else (expect left (numT)) (expect right (numT)) (if (memq op '(+ -)) (numT) (boolT))])]
    [ifE (kind test then else)
         (expect test (if (eq? kind 'if) (boolT) (numT)))
         (let ([type (typecheck then env)]) (expect else type) type)]
    [funE (name type body) (arrowT type (typecheck body (hash-set env name type)))]
    [appE (fun arg)
          (match (typecheck fun env)
            [(arrowT from to) (typecheck arg env) to]
            [_ (error 'typecheck "no type")])]
    [bindE (recursive name type value body)
           (let ([inner (hash-set env name type)])
             (expect value type (if recursive inner env))
             (typecheck body inner))]
    [halfE (first pair)
           (match (typecheck pair env)
             [(pairT one other) (if first one other)]
             [_ (error 'typecheck "no type")])]))

(define (interp expr env)
  (type-case Expr expr
    [numE (n) (numV n)]
    [boolE (b) (boolV b)]
    [idE (name) (or (unbox (hash-ref env name)) (error 'interp "not defined yet"))]
    [opE (op left right)
         (match* (op (interp left env) (interp right env))
           [('pair one other) (pairV one other)]
           [('+ (numV one) (numV other)) (numV (+ one other))]
           [('- (numV one) (numV other)) (numV (- one other))]
           [('= (numV one) (numV other)) (boolV (= one other))]
           [('< (numV one) (numV other)) (boolV (< one other))]
           [('> (numV one) (numV other)) (boolV (> one other))])]
    [ifE (kind test then else)
         (interp (match (interp test env) [(or (boolV #t) (numV (? zero?))) then] [_ else]) env)]
    [funE (name type body) (closV name body env)]
    [appE (fun arg)
          (match (interp fun env)
            [(closV name body own) (interp body (hash-set own name (box (interp arg env))))])]
    [bindE (recursive name type value body)
           (let* ([cell (box #f)] [inner (hash-set env name cell)])
             (set-box! cell (interp value (if recursive inner env)))
             (interp body inner))]
    [halfE (first pair) ((if first pairV-first pairV-second) (interp pair env))]))
