//! The notation of calculi: rows that bind, sets, strings, and a file's own words for a failure.

use gamut::Limits;

use crate::calculus_search::{assert_results, calculus};

const ROWS: &str = "grammar
  n : number
  x, f : name
  b ::= x = e
  d ::= f(x) = e    binds x in e
  e ::= n | x | [e, e] | let b, ... in e    binds b in e
      | letrec d, ... in e    binds d in d and e
      | arms d, ... end
  Γ ::= ∅ | Γ, x : n
judgments
  e with x is e' gives e''
  e equals e'    gives nothing
  Γ ⊢ e opens to e'
rules
  e with x is e' gives e[x := e']  (Put)
  e equals e  (Same)
  Γ ⊢ n opens to n  (Number)
  Γ ⊢ x opens to x  (Name)
  Γ ⊢ arms f(x) = e, ... end opens to let f = [x, e'], ... in 0  if Γ ⊢ e opens to e' ...  (Arms)
";

#[test]
fn a_row_binds_its_own_name_and_no_other() {
    let language = calculus(ROWS);
    let put = |term: &str, name: &str, new: &str, result: &str| {
        let start = format!("{term} with {name} is {new} gives");
        assert_results(&language, &[(&format!("{start} ?"), &format!("{start} {result}"))]);
    };
    put("let a = b, c = a in [a, b]", "b", "1", "let a = 1, c = a in [a, 1]");
    put("let a = a in a", "a", "1", "let a = 1 in a");
    put("let a = a in [a, b]", "b", "a", "let a' = a in [a', a]");
    put("letrec g(y) = [g, y] in [g, y]", "y", "1", "letrec g(y) = [g, y] in [g, 1]");
    put("letrec g(y) = [g, z] in g", "z", "[g, y]", "letrec g'(y') = [g', [g, y]] in g'");
    let same = "let a = a in a equals let c = a in c";
    assert_results(&language, &[(same, same), ("let a = a in a equals let c = c in c", "E0601")]);
}

#[test]
fn the_variable_convention_renames_each_row_by_itself() {
    let start = "y : 0 ⊢ arms g(y) = y, h(z) = y end opens to";
    let opened = format!("{start} let g = [y', y'], h = [z, y] in 0");
    assert_results(&calculus(ROWS), &[(&format!("{start} ?"), &opened)]);
}

#[test]
fn order_and_repeats_do_not_count_in_a_set() {
    let language = calculus(
        "grammar
  a : name
  φ ::= {a, ...}    unordered
  e ::= φ | both(e, e) | either(e, e) | but(e, e) | two(a, a) | within(e, e) | has(e, a) | first(e)
judgments
  e ⇓ φ
programs
  a program is e
  its value is φ  if e ⇓ φ
rules
  φ ⇓ φ  (Set)
  both(e1, e2) ⇓ φ1 ∩ φ2  if e1 ⇓ φ1  and e2 ⇓ φ2  (Both)
  either(e1, e2) ⇓ φ1 union φ2  if e1 ⇓ φ1  and e2 ⇓ φ2  (Either)
  but(e1, e2) ⇓ φ1 \\ φ2  if e1 ⇓ φ1  and e2 ⇓ φ2  (But)
  two(a1, a2) ⇓ {a1, a2}  (Two)
  within(e1, e2) ⇓ {}  if e1 ⇓ φ1  and e2 ⇓ φ2  and φ1 ⊆ φ2  (Within)
  has(e, a) ⇓ {a}  if e ⇓ φ  and a ∈ φ  and a ∉ {}  (Has)
  first({a1, a2}) ⇓ {a1}  (First)
",
    );
    assert_results(
        &language,
        &[
            ("{c, a, c, b}", "{a, b, c}"),
            ("either(both({a, b, c}, {c, b, z}), but({y, a}, {a}))", "{b, c, y}"),
            ("two(b, a) ⇓ {a, b}", "two(b, a) ⇓ {a, b}"),
            ("two(a, a)", "{a}"),
            ("within({b}, {a, b})", "{}"),
            ("within({a, b}, {b})", "E0401"),
            ("has({a, b}, a)", "{a}"),
            ("has({a, b}, c) ⇓ ?", "E0601"),
            ("first({a, b})", "E0511"),
        ],
    );
}

#[test]
fn strings_are_joined_and_measured() {
    let language = calculus(
        r#"grammar
  n : number
  s : string, including ""
  x : name
  v ::= n | s
  e ::= v | x | len(e) | empty | twice(e) | e ^ e  precedence 1 left
judgments
  e ⇓ v
  e is closed    gives nothing
programs
  a program is e
  its value is v  if e ⇓ v
rules
  v ⇓ v  (Value)
  empty ⇓ ""  (Empty)
  len(e) ⇓ n  if e ⇓ s  and n = |s|  (Len)
  e1 ^ e2 ⇓ s  if e1 ⇓ s1  and e2 ⇓ s2  and s = s1 + s2  (Cat)
  twice(e) ⇓ v  if e ⇓ s  and s' = s + s  and twice(s') ⇓ v  (Twice)
  e is closed  if not x ∈ FV(e)  (Closed)
"#,
    );
    assert_results(
        &language,
        &[
            (r#""a // b" ^ empty ^ "\"c""#, r#""a // b\"c""#),
            (r#"len("é\"" ^ "\\")"#, "3"),
            (r#"1 ^ "a""#, "E0401"),
            (r#""a" is closed"#, r#""a" is closed"#),
            (r#""open"#, "E0106"),
            (r#"twice("a")"#, "E0507"),
        ],
    );
}

#[test]
fn a_file_words_its_own_failures() {
    let language = calculus(
        r#"grammar
  n : number
  e ::= n | half(e) | small(e)
judgments
  e ⇓ n
  n is small    gives nothing  otherwise "{n} is too large"
functions
  halved(n) gives n  otherwise "one cannot halve {n} evenly"
    halved(n) = n1  if n1 = n / 2  and n = n1 + n1
programs
  a program is e
  its value is n  if e ⇓ n
rules
  n ⇓ n  (Number)
  half(e) ⇓ halved(n)  if e ⇓ n  (Half)
  small(e) ⇓ n  if e ⇓ n  and n is small  (Small)
  n is small  if n < 10  (Below)
"#,
    );
    for (program, words, place) in [
        ("half(small(12))", "`12` is too large", "12"),
        ("half(half(6))", "halve `3` evenly", "half(half(6))"),
    ] {
        let error = language.run(&program.into(), &Limits::default()).errors.remove(0);
        assert!(error.message().ends_with(words), "{error}");
        let span = error.labels()[0].span;
        assert_eq!(&program[span.start()..span.end()], place);
    }
}
