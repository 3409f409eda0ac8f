//! The REPL, with piped input, and the session behind it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use gamut::Limits;
use gamut::tools::Session;

use crate::support::{gamut_with_input, language, result};

#[test]
fn a_whole_conversation() {
    let input = "\
:let twice proc (f) proc (a) (f (f a))
% a comment, and then an expression over three lines
let down = proc (n) -(n, 1)
in ((twice down)
    5)
:type (twice twice)
(twice 1)
:let one 1
:derive zero?(one)
:infer proc (n) -(n, one)
:step -(one, 1)
:tpye 1
:let
:lang picky-rec
:let small {< 1 2}
:step {if small 1 2}
:load examples/fib.trcfae
:lang poly
one
:compare one
-(1,";
    let finished = gamut_with_input(&["repl", "--lang", "poly"], input);
    assert_eq!(finished.status, 0);
    snapshot!(format!(
        "{input}\n----- output\n{}----- errors\n{}",
        finished.output, finished.errors
    ));
}

#[test]
fn a_failed_line_changes_no_type_and_no_value() {
    let (mut session, limits) = (Session::new(language("poly")), Limits::default());
    session.define("cell", &"newref(emptylist)".into(), &limits);
    let mut enter = |text: &str| result(&session.evaluate(&text.into(), &limits));
    assert_eq!(enter("begin setref(cell, list(1)); (1 1) end"), "E0302");
    assert_eq!(enter("begin setref(cell, list(1)); car(emptylist) end"), "E0404");
    assert_eq!(enter("deref(cell)"), "emptylist");
    assert_eq!(enter("setref(cell, list(zero?(0)))"), "void");
    assert_eq!(enter("setref(cell, list(1))"), "E0301");
    assert_eq!(enter("deref(cell)"), "list(true)");
}

#[test]
fn only_a_definition_that_was_not_generalised_can_be_set() {
    let (mut session, limits) = (Session::new(language("poly")), Limits::default());
    for (name, value) in [("id", "proc (a) a"), ("count", "0"), ("look", "proc () count")] {
        assert_eq!(session.define(name, &value.into(), &limits).errors, []);
    }
    let mut enter = |text: &str| result(&session.evaluate(&text.into(), &limits));
    assert_eq!(enter("set id = proc (n) -(n, 1)"), "E0310");
    assert_eq!(enter("set count = 3"), "void");
    assert_eq!(enter("(id (look))"), "3");
}

#[test]
fn an_interrupt_stops_a_loop_and_keeps_the_definitions() {
    let mut session = Session::new(language("funpp"));
    session.define("kept", &"1/2".into(), &Limits::default());
    let interrupted = Limits::default().interrupted_by(Arc::new(AtomicBool::new(true)));
    assert_eq!(result(&session.evaluate(&"{rec u Num u}".into(), &interrupted)), "E0508");
    assert_eq!(result(&session.evaluate(&"kept".into(), &Limits::default())), "1/2");
}

#[test]
fn a_definition_that_declares_a_type_can_be_stepped_and_compared() {
    let (tvrcfae, limits) = (language("tvrcfae"), Limits::default());
    let mut session = Session::new(tvrcfae);
    for (name, value) in [
        ("one", "5"),
        ("first", "{withtype {t {one num}} {one 1}}"),
        ("second", "{fun {n : num} {withtype {t {two bool}} {two {= n one}}}}"),
    ] {
        assert_eq!(session.define(name, &value.into(), &limits).errors, []);
    }
    let whole = session.closed(&"{pair {if true first first} {second 5}}".into()).unwrap();
    assert!(result(&tvrcfae.run(&whole, &limits)).ends_with(" 1} {two true}}"), "{}", whole.text());
}

#[test]
fn a_definition_keeps_its_very_type_in_a_whole_program() {
    let (picky, limits) = (language("picky-sub"), Limits::default());
    let mut session = Session::new(picky);
    session.define("count", &"{box 1}".into(), &limits);
    session.define("half", &"0.5".into(), &limits);
    let whole = session.closed(&"{begin half count}".into()).unwrap();
    assert_eq!(picky.check(&whole).r#type.unwrap(), "{Boxof Int}");
}

#[test]
fn a_long_entry_ends_just_where_a_short_one_would() {
    let lets = "let x = -(x, -1) in\n".repeat(4_000);
    let input =
        format!(":let big {lets}x\nlist(big,\n{}0)\n{lets}then\n7\n", "% more\n".repeat(500));
    let finished = gamut_with_input(&["repl", "--lang", "poly"], input);
    assert_eq!(finished.output, "big = 4010 : int\nlist(4010, 0) : (listof int)\n7 : int\n");
    assert_eq!(finished.errors.matches("Error").count(), 1);
}

/// `script` gives the REPL a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_may_send_a_bad_byte_or_a_signal() {
    use std::io::{Read, Write};
    use std::process::{Command, Stdio};

    // Whatever runs the tests may have blocked the signal, and a child inherits that.
    let repl = format!("env --default-signal=INT '{}' repl --lang stlc", crate::support::GAMUT);
    let mut script = Command::new("script")
        .args(["-qec", &format!("echo $$; exec {repl}"), "/dev/null"])
        .envs([("TERM", "dumb"), ("NO_COLOR", "1")])
        .env("XDG_STATE_HOME", env!("CARGO_TARGET_TMPDIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut keys, mut screen) = (script.stdin.take().unwrap(), script.stdout.take().unwrap());
    let mut answer_to = |typed: &[u8]| {
        keys.write_all(typed).unwrap();
        let (mut shown, mut byte) = (Vec::new(), [0]);
        while !["> ", "… "].iter().any(|prompt| shown.ends_with(prompt.as_bytes())) {
            screen.read_exact(&mut byte).unwrap();
            shown.extend(byte);
        }
        String::from_utf8_lossy(&shown).into_owned()
    };
    let process = answer_to(b"").split_whitespace().next().unwrap().to_owned();
    assert!(answer_to(b"1 \xe9\n").contains("not UTF-8"));
    answer_to(b"(succ\n");
    let interrupt = Command::new("sh").args(["-c", &format!("kill -INT {process}")]).status();
    assert!(interrupt.unwrap().success());
    let answer = answer_to(b"5\n");
    assert!(answer.contains("5 : Nat"), "{answer}");
    keys.write_all(b":quit\n").unwrap();
    assert!(script.wait().unwrap().success());
}

#[test]
fn the_environment_and_the_language_can_be_shown() {
    let entries = ":let same proc (a) a\n:let n 1\n:let n zero?(n)\n:env\n:describe\n:d 1\n";
    let shown = crate::support::gamut_with_input(&["repl", "-l", "poly"], entries).output;
    assert!(shown.contains("x : int\nsame : ∀ty1. (ty1 -> ty1)\nn : bool\n"), "{shown}");
    assert!(shown.contains("newref(<expr>)") && shown.contains("⊢ 1 : int"), "{shown}");
}
