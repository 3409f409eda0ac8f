//! Each limit from both sides, in a process whose memory and processor time are capped.

#![cfg(unix)]

use std::process::Command;

use crate::support::{Finished, GAMUT, finish};

const DEEP: usize = 90_000;

fn capped(arguments: &str, program: &str) -> Finished {
    let script = format!("ulimit -v 3670016 && ulimit -t 120 && exec \"$0\" {arguments} -");
    let finished = finish(Command::new("sh").args(["-c", &script, GAMUT]), program.as_bytes());
    assert!(
        matches!(finished.status, 0 | 1),
        "status {}: {:.300}",
        finished.status,
        finished.errors
    );
    assert!(finished.errors.len() < 20_000, "a report of {} bytes", finished.errors.len());
    finished
}

fn value(arguments: &str, program: &str) -> String {
    let finished = capped(arguments, program);
    assert_eq!(finished.errors, "");
    finished.output.trim_end().to_owned()
}

/// The report names the limit, and points at the source.
fn assert_refused(arguments: &str, program: &str, code: &str, limit: &str) {
    let report = capped(arguments, program).errors;
    assert!(
        report.starts_with(&format!("[{code}]"))
            && report.contains(limit)
            && report.contains("<stdin>:1:"),
        "{report}"
    );
}

fn nested(before: &str, inside: &str, after: &str, depth: usize) -> String {
    format!("{}{inside}{}", before.repeat(depth), after.repeat(depth))
}

#[test]
fn source_size() {
    let padded = |length: usize| format!("7{}", " ".repeat(length - 1));
    assert_eq!(value("-l flang", &padded(16 << 20)), "7");
    assert_refused("-l flang", &padded((16 << 20) + 1), "E0501", "16 MiB");
}

#[test]
fn nesting() {
    assert_eq!(value("-l trcfae", &nested("{+ 1 ", "0", "}", 100_000)), "100000");
    assert_refused("-l trcfae", &nested("{+ 1 ", "0", "}", 100_001), "E0502", "100,000");
    assert_refused("-l checked", &nested("zero?(", "0", ")", 1_000_000), "E0502", "100,000");
}

#[test]
fn deep_programs_pass_through_every_stage() {
    let pairs = nested("{pair 1 ", "2", "}", DEEP);
    assert_eq!(value("-l trcfae", &pairs), pairs);
    assert_eq!(value("check -l trcfae", &pairs), nested("(num * ", "num", ")", DEEP));
    let translated = value("translate -l trcfae --to poly", &pairs);
    assert_eq!(value("-l poly", &translated), nested("newpair(1, ", "2", ")", DEEP));
    assert_eq!(value("-l poly", &nested("let f = proc (a) a in ", "(f 3)", "", DEEP)), "3");
    let left_nested = nested("(", "int", " -> int)", DEEP);
    assert_eq!(
        value("check -l checked-ext", &format!("proc (f : {left_nested}) 1")),
        format!("({left_nested} -> int)")
    );
    for tool in ["derive", "derive --json", "infer", "step --fuel 5"] {
        assert!(
            capped(&format!("{tool} -l inferred"), &nested("-(1, ", "0", ")", DEEP)).output.len()
                < 5_000_000
        );
    }
}

#[test]
fn forms_that_begin_alike_are_not_parsed_twice() {
    let program = format!(
        "let p = pair(1, 2) in {}",
        nested("setleft (proc (a) p begin ", "1", "; 2 end) = 3", 1_000)
    );
    assert_eq!(value("-l poly", &program), "void");
}

#[test]
fn unclosed_brackets_get_a_short_report() {
    let report = capped("-l rcfae", &"{".repeat(50_000)).errors;
    assert!(report.starts_with("[E0104]") && report.len() < 1_000, "{report}");
}

#[test]
fn pending_calls() {
    let sum = |depth: &str| {
        format!("letrec f(n) = if zero?(n) then 0 else -((f -(n, 1)), -1) in (f {depth})")
    };
    assert_eq!(value("-l inferred", &sum("10000000")), "10000000");
    assert_refused("-l inferred", &sum("10000001"), "E0503", "10,000,000");
}

#[test]
fn a_tail_call_adds_nothing_and_a_loop_runs_in_constant_memory() {
    let program = "{rec {loop : {Num -> Num} {fun {n : Num} : Num {if {= n 0} 5
        {rec {b : {Boxof {Num -> Num}} {box {fun {m : Num} : Num {call {unbox b} m}}}} {call loop {- n 1}}}}}}
        {call loop 11000000}}";
    assert_eq!(value("-l picky-sub --memory 1M", program), "5");
}

#[test]
fn memory() {
    let hoard = |count: &str| {
        format!(
            "{{rec {{f {{fun {{n}} {{fun {{kept}} {{if0 n 1 {{{{f {{- n 1}}}} {{pair n kept}}}}}}}}}}}} {{{{f {count}}} 0}}}}"
        )
    };
    assert_eq!(value("-l rcfae --memory 20M", &hoard("1000000")), "1");
    assert_refused("-l rcfae --memory 14M", &hoard("1000000"), "E0504", "14 MiB");
    assert_refused(
        "-l rcfae --memory 14M",
        "{rec {f {fun {n} {+ 1 {f n}}}} {f 0}}",
        "E0504",
        "14 MiB",
    );
    assert_refused(
        "-l rcfae --memory 14M",
        "{rec {f {fun {kept} {f {pair {+ 1/2 1} kept}}}} {f 0}}",
        "E0504",
        "14 MiB",
    );
}

#[test]
fn calls_that_have_returned_take_no_memory() {
    let program = "letrec depth(n) = if zero?(n) then 0 else -((depth -(n, 1)), -1)
                          count(n, rest) = if zero?(n) then rest else (count -(n, 1) cons(n, rest))
                   in begin (depth 400000); car((count 1000000 emptylist)) end";
    assert_eq!(value("-l poly --memory 20M", program), "1");
}

#[test]
fn large_numbers_survive_collections() {
    let program = "{rec {build {fun {n} {if0 n 0 {pair {+ n {- 1/3 1/6}} {build {- n 1}}}}}}
        {rec {sum {fun {n} {fun {all} {if0 n 0 {+ {fst all} {{sum {- n 1}} {snd all}}}}}}}
          {{sum 60000} {build 60000}}}}";
    assert_eq!(value("-l rcfae", program), "1800040000");
}

#[test]
fn fuel_is_charged_for_the_work_on_huge_numbers() {
    let (top, bottom) = ("7".repeat(100_000), "3".repeat(99_999));
    let program = |operator| format!("{{if {{< {{{operator} {top} {bottom}}} 0}} 0 1}}");
    assert_eq!(value("-l flang --fuel 50000", &program("-")), "1");
    assert_refused("-l flang --fuel 50000", &program("*"), "E0507", "50,000");
    let quotient = format!("{{with {{q {{/ {top} {bottom}}}}} 1}}");
    assert_refused("-l flang --fuel 1000000", &quotient, "E0507", "1,000,000");
}

#[test]
#[ignore = "it fills the default 2 GiB, so only CI runs it"]
fn endless_allocation_stays_under_the_cap() {
    assert_refused(
        "-l rcfae",
        "{rec {f {fun {kept} {f {pair kept kept}}}} {f 0}}",
        "E0504",
        "2 GiB",
    );
}

#[test]
fn digits() {
    let nines = "9".repeat(1_000_000);
    assert_eq!(value("-l flang", &format!("{{+ {nines} 0}}")), nines);
    assert_refused("-l flang", &format!("{{+ {nines} 1}}"), "E0505", "1,000,000");
    assert_refused("-l flang", &format!("{nines}9"), "E0505", "1,000,000");
    assert_refused(
        "-l flang",
        "{rec {f {fun {n} {call f {* n n}}}} {call f 3}}",
        "E0505",
        "1,000,000",
    );
}

#[test]
fn fuel() {
    let program = "letrec f(n) = if zero?(n) then 0 else (f -(n, 1)) in (f 99)";
    assert_eq!(value("-l inferred --fuel 100", program), "0");
    assert_refused("-l inferred --fuel 99", program, "E0507", "99");
}

#[test]
fn long_values_print_and_long_chains_are_freed() {
    let list = value(
        "-l poly",
        "letrec f(n) = if zero?(n) then emptylist else cons(7, (f -(n, 1))) in (f 1000000)",
    );
    assert_eq!(list, format!("list({}7)", "7, ".repeat(999_999)));
    let chains = "letrec chain(n, k) = if zero?(n) then 0 else (chain -(n, 1) proc () (k))
                  in -((chain 3000000 proc () 1), (chain 3000000 proc () 1))";
    assert_eq!(value("-l poly --memory 64M", chains), "0");
}

#[test]
fn cyclic_and_exponential_values_are_cut() {
    assert_eq!(
        value("-l poly --unchecked", "let p = pair(1, 2) in begin setright(p, p); p end"),
        "newpair(1, <cycle>)"
    );
    let doubled = nested("let x = pair(x, x) in ", "x", "", 60);
    for command in ["run", "check", "step"] {
        let output = value(&format!("{command} -l poly"), &doubled);
        assert!(
            output.contains('…') && output.lines().all(|line| line.chars().count() < 1_100),
            "{command}"
        );
    }
}

#[test]
fn types_that_double_end() {
    let squared = |count| {
        format!(
            "let f = proc (a) pair(a, a) in {}",
            nested("let f = proc (a) (f (f a)) in ", "1", "", count)
        )
    };
    assert_eq!(value("check -l poly", &squared(12)), "int");
    assert_refused("check -l poly", &squared(40), "E0506", "steps");
    let doubled = format!(
        "{{with {{a 1}} {}}}",
        nested("{with {a {fun {f} {call {call f a} a}}} ", "{if {< 1 2} a a}", "}", 60)
    );
    assert!(value("check -l picky-inferred", &doubled).len() < 1_000);
    assert_refused("translate -l picky-inferred --to trcfae", &doubled, "E0506", "too large");
}

#[test]
fn a_report_has_twenty_errors_and_short_lines() {
    let unbound =
        |count: usize| capped("-l poly", &format!("list({}1)", "nothing, ".repeat(count))).errors;
    assert_eq!(
        (unbound(20).matches("[E0201]").count(), unbound(20).contains("more errors")),
        (20, false)
    );
    assert_eq!(
        (unbound(21).matches("[E0201]").count(), unbound(21).contains("more errors")),
        (20, true)
    );

    let report = capped("-l trcfae", &format!("{{+ 1{0}true{0}}}", " ".repeat(1 << 20))).errors;
    assert!(
        report.contains(":1:1048581 ") && report.lines().count() < 12 && report.len() < 1_500,
        "{report}"
    );
}

#[test]
fn operands_nest_as_brackets_do() {
    let calls = |count| format!("f : Nat; lambda g:Rec X. X. g{}", " 0".repeat(count));
    assert!(capped("check -l stlc-rec", &calls(DEEP)).errors.starts_with("[E0302]"));
    assert_refused("check -l stlc-rec", &calls(100_001), "E0502", "100,000");
    assert_refused(
        "check -l stlc",
        &nested("(", "f", &format!("{})", " 0".repeat(1_000)), 101),
        "E0502",
        "100,000",
    );
    assert_eq!(value("-l stlc", &(nested("{", "7", "}", DEEP / 2) + &".1".repeat(DEEP / 2))), "7");
    assert_eq!(value("-l stlc", &format!("n = 0;{} n", "n = succ n;".repeat(DEEP))), "90000");
    let quantified =
        format!("lambda f:{}X. f as {}Y", "All X. ".repeat(DEEP), "All Y. ".repeat(DEEP));
    assert_eq!(value("-l system-f", &quantified), "<function>");
}

#[test]
fn types_that_double_stay_shared_or_reach_the_limit() {
    let doubled = |name: &str, base: &str| {
        let levels = (0..200)
            .map(|level| format!("{name}{} = {{{name}{level}, {name}{level}}};", level + 1));
        format!("{name}0 = {base};{}", levels.collect::<String>())
    };
    let types =
        doubled("A", "{a:Nat, b:Nat}") + &doubled("B", "{a:Nat}") + &doubled("C", "{b:Nat}");
    let program = format!("{types} a : A200; b : B200; c : C200; a as B200; if true then b else c");
    assert!(value("check -l stlc-sub", &program).starts_with("B200\n{{{{"));

    let twice =
        |level| format!("f{} = lambda X. lambda x:X. f{level} [{{X, X}}] {{x, x}};", level + 1);
    let shared = format!(
        "f0 = lambda X. lambda x:X. x;{} f200 [Nat]",
        (0..200).map(twice).collect::<String>()
    );
    assert!(value("check -l system-f", &shared).ends_with('…'));

    let unshared =
        |level| format!("f{} = lambda X. {{f{level} [{{a:X}}], f{level} [{{b:X}}]}};", level + 1);
    let program =
        format!("f0 = lambda X. lambda x:X. x;{}", (0..60).map(unshared).collect::<String>());
    assert_refused("check -l system-f", &program, "E0506", "steps");
}
