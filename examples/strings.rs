//! A new feature: strings for `trcfae`. `docs/tutorial.md` builds it step by step.
//!
//!     cargo run --example strings -- --lang strings -e '{concat "type" "face"}'

use gamut::languages::trcfae::Trcfae;
use gamut::prelude::*;

static STRING_TYPE: Construct = Construct::type_constructor("String", &[]);
static STRING: Construct = Construct::expression("string", &[Part::literal("s")]);
static LENGTH: Construct = Construct::expression("strings", &[Part::expression("e")]);
static CONCAT: Construct =
    Construct::expression("strings", &[Part::expression("e1"), Part::expression("e2")]);

/// Binds `s` to the string `e1` and `n` to its length, for `e2`.
static MEASURE: Construct = Construct::expression(
    "strings",
    &[
        Part::binder("s", &["e2"]),
        Part::binder("n", &["e2"]),
        Part::expression("e1"),
        Part::expression("e2"),
    ],
);

struct Strings;

impl Syntax for Strings {
    fn grammar(&self) -> Grammar {
        Trcfae
            .grammar()
            .literal(Literal::new(&STRING, read_string, write_string, &["\"\"", "\"abc\""]))
            .form("string", &STRING_TYPE)
            .form("{length <e>}", &LENGTH)
            .form("{concat <e1> <e2>}", &CONCAT)
            .form("{measure {<s> <n> <e1>} <e2>}", &MEASURE)
    }
}

fn read_string(program: &str) -> Option<(Datum, usize)> {
    let (text, _) = program.strip_prefix('"')?.split_once('"')?;
    Some((text.into(), text.len() + 2))
}

fn write_string(value: &Datum) -> Option<String> {
    let Datum::Text(text) = value else { return None };
    Some(format!("\"{text}\""))
}

impl TypeSystem for Strings {
    fn rules(&self) -> Rules {
        let measure = Rule::new("Measure", &MEASURE, check_measure)
            .premises(["Γ ⊢ e1 : String", "Γ, s : String, n : Number ⊢ e2 : A"])
            .gives("A");
        Trcfae
            .rules()
            .with(Rule::operator("String", &STRING, [], &STRING_TYPE))
            .with(Rule::operator("Length", &LENGTH, [&STRING_TYPE], &NUMBER_TYPE))
            .with(Rule::operator("Concat", &CONCAT, [&STRING_TYPE; 2], &STRING_TYPE))
            .with(measure)
    }
}

fn check_measure(checker: &mut Checker, text: Name, length: Name, value: Term, body: Term) -> Type {
    let string = checker.make(&STRING_TYPE, []);
    let number = checker.make(&NUMBER_TYPE, []);
    checker.expect(value, string, Because::Operand);
    checker.bind(text, string);
    checker.bind(length, number);
    checker.infer(body)
}

impl Runtime for Strings {
    fn semantics(&self) -> Semantics {
        Trcfae
            .semantics()
            .primitive(&LENGTH, |text: String| text.chars().count() as i64)
            .primitive(&CONCAT, |left: String, right: String| left + &right)
            .expand(&MEASURE, expand_measure)
    }
}

fn expand_measure(build: &Builder, text: Name, length: Name, value: Term, body: Term) -> Term {
    let measured = build.node(&LENGTH, build.variable(text));
    build.bind(text, value, build.bind(length, measured, body))
}

fn main() -> Result<std::process::ExitCode, gamut::RegistrationError> {
    let mut registry = Registry::built_in();
    registry.register(
        Language::new("strings", Strings)
            .summarized("trcfae with strings")
            .example("measure", r#"{measure {word size {concat "type" "face"}} {pair word size}}"#),
    )?;
    Ok(gamut::cli::main(registry))
}
