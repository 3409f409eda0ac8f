//! What programs mean, where the languages are particular.

use gamut::Limits;

use crate::support::{language, result, run};

fn assert_results(name: &str, cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        assert_eq!(result(&run(name, program)), *expected, "{program}");
    }
}

#[test]
fn numbers_are_those_of_racket() {
    assert_results(
        "flang",
        &[
            ("10/4", "5/2"),
            ("{+ 1/4 3/4}", "1"),
            ("{+ 1/4 .25}", "0.5"),
            ("{* 0 2.5}", "0"),
            ("{/ 0 2.5}", "0"),
            ("{/ 2.5 0}", "E0403"),
            ("{/ -3 0.0}", "-inf.0"),
            ("{- +inf.0 +inf.0}", "+nan.0"),
            ("{* 2. 1e30}", "2e30"),
            ("{+ 4611686018427387903 1}", "4611686018427387904"),
            ("{- -4611686018427387904 1}", "-4611686018427387905"),
            ("{* 3037000500 3037000500}", "9223372037000250000"),
            ("{if {zero? {- {+ 4611686018427387903 1} 4611686018427387904}} 1 2}", "1"),
            ("{if {= 1/10 0.1} 1 2}", "2"),
            ("{if {< 1/10 +inf.0} 1 2}", "1"),
            ("{if {= +nan.0 +nan.0} 1 2}", "2"),
            ("{with {2+ 7} 2+}", "7"),
            ("{/ 1 {- 0 0.0}}", "-inf.0"),
            ("{+ 0 -0.0}", "-0.0"),
            ("{with {zero 0} {+ -0.0 zero}}", "-0.0"),
        ],
    );
}

#[test]
fn an_exact_number_beyond_the_floats_keeps_its_meaning_beside_one() {
    let huge = format!("1{}", "0".repeat(400));
    for (program, expected) in [
        ("{* 0.0 huge}", "0.0"),
        ("{* 1e-300 huge}", "1e100"),
        ("{/ 1e300 huge}", "1e-100"),
        ("{- +inf.0 huge}", "+inf.0"),
        ("{/ huge +inf.0}", "0.0"),
        ("{* +inf.0 {/ -1 huge}}", "-inf.0"),
        ("{+ 1.5 huge}", "+inf.0"),
    ] {
        assert_results("flang", &[(&program.replace("huge", &huge), expected)]);
    }
}

#[test]
fn floats_of_every_size_are_computed_as_the_processor_does() {
    let floats =
        [0.0, -0.0, 5e-324, 1e-300, 1e-200, 1e-39, 1e-38, -2.5, 3e38, 4e38, 1e200, 1e300f64];
    for (left, right) in floats.into_iter().flat_map(|left| floats.map(|right| (left, right))) {
        let results =
            [("+", left + right), ("-", left - right), ("*", left * right), ("/", left / right)];
        for (operator, expected) in results {
            let expected = gamut::Number::from(expected).to_string();
            let literal = format!("{{{operator} {left:?} {right:?}}}");
            let named = format!("{{with {{b {right:?}}} {{{operator} {left:?} b}}}}");
            assert_results("flang", &[(&literal, &expected), (&named, &expected)]);
        }
        let less = format!("{{if {{< {left:?} {right:?}}} 1 0}}");
        assert_results("flang", &[(&less, if left < right { "1" } else { "0" })]);
    }
}

#[test]
fn a_keyword_is_one_only_at_the_head_of_a_form() {
    assert_results(
        "rcfae",
        &[
            ("{with {if 2} {+ if if}}", "4"),
            ("{with {fst {fun {a} a}} {fst 1}}", "E0401"),
            ("{with {false 1} 2}", "E0106"),
        ],
    );
}

#[test]
fn each_kind_of_recursion_has_its_own_meaning() {
    assert_results(
        "rcfae",
        &[
            ("{rec {a {+ a 1}} 0}", "E0405"),
            ("{rec {p {pair 7 {fun {n} {fst p}}}} {{snd p} 0}}", "7"),
        ],
    );
    assert_results(
        "inferred-ext",
        &[("letrec f() = 1 g() = (f) in begin set f = proc () 2; (g) end", "2")],
    );
    assert_eq!(
        result(&language("funpp").run(&"{rec u Num u}".into(), &Limits::default().fuel(50))),
        "E0507"
    );
}

#[test]
fn values_print_in_their_own_language() {
    assert_results(
        "funpp",
        &[(
            "{pair bfalse {empty {-> Num Num Num}}}",
            "{pair bfalse {empty {-> Num {-> Num Num}}}}",
        )],
    );
    assert_results(
        "tvrcfae",
        &[(
            "{withtype {t {a (num * bool)}} {pair a {a {pair 1 true}}}}",
            "{pair <function> {a {pair 1 true}}}",
        )],
    );
    assert_results(
        "checked-ext",
        &[(
            "pair(cdr(list(1)), pair(newref(1), set x = 1))",
            "newpair(emptylist, newpair(<ref>, void))",
        )],
    );
    let unchecked = language("picky-sub")
        .run_unchecked(&"{list {box 1} {rest {list 1}}}".into(), &Limits::default());
    assert_eq!(result(&unchecked), "{list <box> {list}}");
}

#[test]
fn values_survive_many_collections() {
    let program = "
        letrec build(n) = if zero?(n) then emptylist
                          else let big = -(n, -99999999999999999999) count = 0
                               in cons(pair(newref(big), proc () begin set count = -(count, -1); -(n, count) end), (build -(n, 1)))
               total(items) = if null?(items) then 0
                              else -(-(deref(left(car(items))), (right(car(items)))), -(0, (total cdr(items))))
               churn(n, kept) = if zero?(n) then (total kept) else begin (total (build 50)); (churn -(n, 1) kept) end
        in (churn 400 (build 1000))";
    let outcome = language("poly").run(&program.into(), &Limits::default().memory(1 << 20));
    assert_eq!(result(&outcome), "100000000000000000000000");
}
