//! Reports point at the mistake, and their fixes work.

use gamut::tools::{programs, respond};
use serde_json::{Value, json};

use crate::support::{REGISTRY, gamut};

fn checked(name: &str, program: &str) -> Value {
    let request = json!({"action": "check", "lang": name, "program": program});
    serde_json::from_str(&respond(&REGISTRY, &request.to_string())).unwrap()
}

fn errors(name: &str, program: &str) -> Vec<Value> {
    checked(name, program)["errors"].as_array().unwrap().clone()
}

fn range(place: &Value) -> std::ops::Range<usize> {
    let [start, end] = ["start", "end"].map(|key| place[key].as_u64().unwrap() as usize);
    start..end
}

fn fixed(program: &str, error: &Value) -> Option<String> {
    let (mut program, text) = (program.to_owned(), error["fix"]["text"].as_str()?);
    program.replace_range(range(&error["fix"]), text);
    Some(program)
}

#[test]
fn the_blame_goes_to_the_likeliest_place() {
    let cases = [
        // The first branch is wrong, though the clash is met in the second.
        (
            "letrec twice(l) = if null?(l) then 0 else cons(car(l), cons(car(l), (twice cdr(l)))) in twice",
            "0",
        ),
        // The outer form of a recursive function does not fit its own call.
        (
            "letrec count(l) = if null?(l) then 0 else cons(1, (count cdr(l))) in (count list(1))",
            "0",
        ),
        ("let add = proc (a) proc (b) -(a, -(0, b)) in zero?((add 1))", "(add 1)"),
        // One wrong use causes three clashes.
        ("letrec f(l) = if l then 0 else -(car(l), (f cdr(l))) in (f list(1))", "l"),
        // An annotation or an operator settles it.
        ("let f = proc (n : int) n in (f zero?(0))", "zero?(0)"),
        ("proc (l) -(null?(l), 1)", "null?(l)"),
    ];
    for (program, blamed) in cases {
        let errors = errors("poly", program);
        assert_eq!(errors.len(), 1, "{program}");
        assert_eq!(&program[range(&errors[0]["labels"][0])], blamed, "{program}");
    }
}

#[test]
fn a_report_shows_both_types_and_the_run_that_goes_wrong() {
    let program =
        "letrec evens(n) =\n  if zero?(n)\n  then 0\n  else cons(n, (evens -(n, 2)))\nin (evens 4)";
    snapshot!(gamut(&["check", "-l", "poly", "-e", program]).errors);
}

#[test]
fn one_slip_gives_one_error_and_its_fix() {
    let cases = [
        ("rcfae", "{lambda {n} n}", "{fun {n} n}"),
        ("trcfae", "{+ 1, 2}", "{+ 1 2}"),
        ("rcfae", "{call {fun {n} n} 1}", "{{fun {n} n} 1}"),
        ("rcfae", "{+ 1 2 3}", "{+ {+ 1 2} 3}"),
        ("rcfae", "{1 + 2}", "{+ 1 2}"),
        ("rcfae", "{fun {a b} a}", "{fun {a} {fun {b} a}}"),
        ("rcfae", "{wiht {a 1} a}", "{with {a 1} a}"),
        ("trcfae", "{fun {a : Num} a}", "{fun {a : num} a}"),
        ("flang", "{with {f {fun {a} a}} {f 1}}", "{with {f {fun {a} a}} {call f 1}}"),
        ("checked", "let n = 1 in n - 1", "let n = 1 in -(n, 1)"),
        ("checked", "let f = proc (n : int) n in f(1)", "let f = proc (n : int) n in (f 1)"),
        ("checked", "proc (f : int -> int) 1", "proc (f : (int -> int)) 1"),
        ("trcfae", "{with {a : num = 5} a}", "{with {a : num 5} a}"),
        ("trcfae", "{fun {a : (num, bool)} a}", "{fun {a : (num * bool)} a}"),
        ("trcfae", "{fun {a : num} {+ {a} 1}}", "{fun {a : num} {+ a 1}}"),
        ("gradual", "{fun {a : Unknown} a}", "{fun {a : ?} a}"),
        ("poly", "(cons 1 emptylist)", "cons(1, emptylist)"),
        ("poly", "begin 1; 2; end", "begin 1; 2 end"),
        ("inferred", "let g(n) = n in 1", "let g = proc (n) n in 1"),
        ("inferred", "proc (f) -(f 1, 2)", "proc (f) -((f 1), 2)"),
        ("system-f", "(lambda X. 1) Bool;", "(lambda X. 1) [Bool];"),
    ];
    for (name, program, mended) in cases {
        let errors = errors(name, program);
        assert_eq!(errors.len(), 1, "{program}");
        assert_eq!(fixed(program, &errors[0]).as_deref(), Some(mended));
    }
}

#[test]
fn an_operator_that_only_types_have_is_named_where_an_expression_uses_it() {
    let is_named = |name, program| {
        errors(name, program)[0]["message"] == "this language has no `*`, except in types"
    };
    assert!(is_named("poly", "*(2, 3)"));
    assert!(is_named("poly", "let f = proc (a) *(a, *(a, 2)) in (f 2)"));
    assert!(is_named("trcfae", "{fun {a : num} {* a {* a 2}}}"));
    assert!(!is_named("poly", "proc (f : *) 1"));
    assert!(!is_named("trcfae", "{fun {a : (num * )} a}"));
}

#[test]
fn a_type_error_is_repaired_by_a_small_edit() {
    // Each case is the text before the slip, the slip, its repair, and the text after.
    let cases = [
        (
            "poly",
            "let f = proc (a, b) if b then a else 0 in ",
            "(f zero?(0) 1)",
            "(f 1 zero?(0))",
            "",
        ),
        ("poly", "let f = proc (a) proc (b) -(a, b) in ", "(f 2 1)", "((f 2) 1)", ""),
        ("poly", "let f = proc (a, b) -(a, b) in ", "((f 2) 1)", "(f 2 1)", ""),
        ("poly", "let f = proc (a) -(a, 1) in ", "(f 2 zero?(0))", "(f 2)", ""),
        ("poly", "let n = list(1) f = proc (a, b) -(a, car(b)) in zero?(", "(f 2)", "(f 2 n)", ")"),
        ("poly", "let f = ", "proc (a, b) zero?(a)", "proc (a) zero?(a)", " in (f 2)"),
        (
            "poly",
            "let both = proc (f) (f 1 zero?(0)) in (both ",
            "proc (b) if b then 1 else 0",
            "proc (unused, b) if b then 1 else 0",
            ")",
        ),
        ("poly", "let r = newref(0) in zero?(", "r", "deref(r)", ")"),
        ("poly", "proc (n : int) zero?(", "deref(n)", "n", ")"),
        (
            "poly",
            "letrec f(l) = if null?(l) then 0 else -(car(l), (f ",
            "car",
            "cdr",
            "(l))) in (f list(1))",
        ),
        ("poly", "cons(1, ", "2", "list(2)", ")"),
        ("poly", "let n = 1 b = zero?(0) in zero?(", "b", "n", ")"),
        ("trcfae", "{", "if", "if0", " 3 1 2}"),
        ("trcfae", "{with {f : ", "num", "(num -> num)", " {fun {n : num} n}} {f 1}}"),
        ("stlc", "f = lambda n:Nat. n; iszero ", "f 2", "(f 2)", ";"),
        ("stlc", "f = lambda n:Nat. lambda b:Bool. n; f ", "true (succ 1)", "(succ 1) true", ";"),
        ("system-f", "id = lambda X. lambda a:X. a; ", "id", "id [Bool]", " true;"),
        ("system-f", "id = ", "", "lambda X. ", "lambda a:X. a; id [Nat] 1;"),
    ];
    for (name, before, slip, repair, after) in cases {
        let [program, mended] = [slip, repair].map(|it| [before, it, after].concat());
        let errors = errors(name, &program);
        assert_eq!(errors.len(), 1, "{program}");
        assert_eq!(fixed(&program, &errors[0]), Some(mended));
    }
}

#[test]
fn a_name_is_not_offered_where_two_would_do() {
    let errors = errors("poly", "let m = 1 n = 2 b = zero?(0) in zero?(b)");
    assert_eq!(errors[0]["fix"], Value::Null);
}

#[test]
fn a_repair_leaves_an_independent_error_as_it_is() {
    let program = "let r = newref(0) in begin zero?(r); if 1 then 2 else 3 end";
    let before = errors("poly", program);
    assert_eq!(before.len(), 2);
    assert_eq!(before[0]["fix"]["text"], "deref(r)");
}

#[test]
fn a_function_that_is_passed_is_blamed_for_the_order_of_its_parameters() {
    let program = "letrec fold(f, acc, l) =\n  if null?(l) then acc else (fold f (f car(l) acc) cdr(l))\n\
                   in (fold proc (n, b) if b then n else 0\n         0 list(zero?(0)))";
    snapshot!(gamut(&["check", "-l", "poly", "-e", program]).errors);
}

/// Whether two types of `poly` have the same constructors wherever neither has a variable.
fn could_be_one(one: &str, other: &str) -> bool {
    let spaced = [one, other].map(|it| it.replace('(', "( ").replace(')', " )"));
    let [mut ours, mut theirs] = [&spaced[0], &spaced[1]].map(|it| it.split_whitespace());
    let is_open = |word: &str| word.starts_with(['t', '?', '_']);
    let skip = |first: &str, rest: &mut std::str::SplitWhitespace| {
        let mut depth = i32::from(first == "(");
        while let Some(word) = (depth > 0).then(|| rest.next()).flatten() {
            depth += i32::from(word == "(") - i32::from(word == ")");
        }
    };
    while let (Some(our), Some(their)) = (ours.next(), theirs.next()) {
        if our.contains('…') || their.contains('…') {
            break;
        } else if is_open(our) || is_open(their) {
            skip(our, &mut ours);
            skip(their, &mut theirs);
        } else if our != their {
            return false;
        }
    }
    true
}

#[test]
fn a_report_gives_no_name_a_type_that_the_hover_denies() {
    assert!(could_be_one("(t1 -> int)", "((listof t2) -> int)") && !could_be_one("int", "bool"));
    let sound = [
        "letrec fold(f, acc, l) = if null?(l) then acc else (fold f (f acc car(l)) cdr(l)) \
         in (fold proc (n, b) if b then n else 0 0 list(zero?(0)))",
        "let twice = proc (f) proc (a) (f (f a)) in let n = 3 b = zero?(1) \
         in if b then ((twice proc (m) -(m, n)) n) else n",
        "letrec map(f, l) = if null?(l) then emptylist else cons((f car(l)), (map f cdr(l))) \
         in proc (a, b, c) if a then (map proc (n) -(n, b) c) else cons(b, c)",
    ];
    let names = ["f", "acc", "l", "n", "b", "a", "c", "m", "0", "fold", "map", "twice"];
    let (mut random, mut claims) = (fastrand::Rng::with_seed(5), 0);
    for program in sound.into_iter().flat_map(|it| [it; 150]) {
        let mut words: Vec<&str> = program.split_inclusive([' ', '(', ')', ',']).collect();
        let name_of = |word: &&str| word.trim_end_matches([' ', '(', ')', ',']).to_owned();
        let places = (0..words.len()).filter(|&it| names.contains(&&*name_of(&words[it])));
        let place = random.choice(Vec::from_iter(places)).unwrap();
        let slip = words[place].replace(&name_of(&words[place]), random.choice(names).unwrap());
        words[place] = &slip;
        let program = words.concat();
        let answer = checked("poly", &program);
        for error in answer["errors"].as_array().unwrap() {
            let labels = error["labels"].as_array().unwrap();
            let sayings = labels.iter().map(|it| (it, &it["message"]));
            for (label, saying) in sayings.chain([(&labels[0], &error["message"])]) {
                let subject = format!("`{}` is a", &program[range(label)]);
                let Some((_, claim)) = saying.as_str().unwrap().split_once(&subject) else {
                    continue;
                };
                let claim = claim.trim_start_matches('n').split(", ").next().unwrap();
                if claim.starts_with(" list of") {
                    continue;
                }
                let mut hovers = answer["types"].as_array().unwrap().iter();
                let hover = hovers.find(|it| range(it) == range(label)).unwrap();
                let hover = hover["type"].as_str().unwrap();
                assert!(could_be_one(claim, hover), "{program}\n{saying}\nbut it shows {hover}");
                claims += 1;
            }
        }
    }
    assert!(claims >= 50, "{claims}");
}

#[test]
fn a_language_file_gets_the_same_help() {
    let language = "examples/languages/curly.gamut";
    let errors = gamut(&["run", "-l", language, "-e", "{fun {n} n}"]).errors;
    assert!(errors.contains("this language writes `fun` as `lambda`"), "{errors}");
}

#[test]
fn advice_keeps_a_refusal_and_offers_no_fix_that_fails() {
    let (mut random, mut fixes) = (fastrand::Rng::with_seed(3), 0);
    for language in REGISTRY.iter() {
        let request = json!({"action": "describe", "lang": language.name()}).to_string();
        let described: Value = serde_json::from_str(&respond(&REGISTRY, &request)).unwrap();
        let examples = described["examples"].as_array().unwrap().iter();
        let examples =
            examples.flat_map(|it| [it; 4]).map(|it| it["program"].as_str().unwrap().into());
        for source in programs(language, 5).take(40).chain(examples) {
            let mut words: Vec<&str> =
                source.text().split_inclusive([' ', '(', ')', '{', '}']).collect();
            let (one, other) = (random.usize(..words.len()), random.usize(..words.len()));
            if random.bool() {
                words[one] = ""
            } else {
                words.swap(one, other)
            }
            let program = words.concat();
            let (plain, advised) =
                (language.check(&program.as_str().into()), errors(language.name(), &program));
            assert_eq!(plain.errors.is_empty(), advised.is_empty(), "{program}");
            for error in &advised {
                let Some(mended) = fixed(&program, error) else { continue };
                let (left, fix) = (errors(language.name(), &mended), range(&error["fix"]));
                let written = fix.start..fix.end + mended.len() - program.len();
                // An error of syntax hides those of types, which the fix then shows but did not cause.
                let is_as_expected = match error["kind"].as_str() {
                    Some("type") => left.len() < advised.len(),
                    _ => left.iter().all(|it| range(&it["labels"][0]) != written),
                };
                let parses = advised.len() > 1 || left.iter().all(|it| it["kind"] != "syntax");
                assert!(is_as_expected && parses, "{}: {program} as {mended}", language.name());
                fixes += 1;
            }
        }
    }
    assert!(fixes >= 100, "{fixes}");
}
