//! What the languages of Pierce's *Types and Programming Languages* share.

pub mod quantifiers;

use gamut::Precedence::{Left, Neither, Right};
use gamut::calculus::*;
use gamut::prelude::*;

/// The book.
pub const COURSE: &str = "Pierce, Types and Programming Languages";

/// The level of precedence of a call. A projection binds more tightly.
pub const APPLICATION: u8 = 10;
const PATH: u8 = 20;

static STRING_TYPE: Construct = Construct::type_constructor("String", &[]);
static FLOAT_TYPE: Construct = Construct::type_constructor("Float", &[]);
static STRING: Construct = Construct::expression("string", &[Part::literal("s")]);
static FLOAT: Construct = Construct::expression("float", &[Part::literal("f")]);
static TIMES_FLOAT: Construct =
    Construct::expression("`timesfloat`", &[Part::expression("e1"), Part::expression("e2")]);

/// Means `let x = fix (lambda x:A. e1) in e2`. Parts: `x, A, e1, e2`.
pub static LET_FIX: Construct = Construct::expression(
    "recursion",
    &[
        Part::binder("x", &["e1", "e2"]),
        Part::annotation("A"),
        Part::expression("e1"),
        Part::expression("e2"),
    ],
);

/// The simply typed lambda calculus, with base types, records and commands.
pub fn grammar() -> Grammar {
    Grammar::ml()
        .synonym("λ", "lambda")
        .synonym("\\", "lambda")
        .literal(Literal::new(&FLOAT, read_float, write_float, &["1.5"]))
        .literal(Literal::new(&STRING, read_string, write_string, &["\"\"", "\"text\""]))
        .form("true", &TRUE)
        .form("false", &FALSE)
        .form("unit", &VOID)
        .form("lambda <x>:<A>. <e>", &FUNCTION)
        .form("if <e1> then <e2> else <e3>", &IF)
        .form("let <x> = <e1> in <e2>", &LET)
        .form("letrec <x>:<A> = <e1> in <e2>", &LET_FIX)
        .form("<e1> <e2>", &CALL)
        .at(Left(APPLICATION))
        .form("succ <e>", &SUCCESSOR)
        .at(Neither(APPLICATION))
        .form("pred <e>", &PREDECESSOR)
        .at(Neither(APPLICATION))
        .form("iszero <e>", &IS_ZERO)
        .at(Neither(APPLICATION))
        .form("fix <e>", &FIXPOINT)
        .at(Neither(APPLICATION))
        .form("timesfloat <e1> <e2>", &TIMES_FLOAT)
        .at(Neither(APPLICATION))
        .form("<e>.<l>", &PROJECT)
        .at(Left(PATH))
        .form("<e> as <A>", &ASCRIBE)
        .at(Neither(PATH))
        .form("(<e>; <e>[; <e>]...)", &BEGIN)
        .form("{[[<l>=]?<e>],...}", &RECORD)
        .form("Nat", &NATURAL_TYPE)
        .form("Bool", &BOOLEAN_TYPE)
        .form("Unit", &VOID_TYPE)
        .form("String", &STRING_TYPE)
        .form("Float", &FLOAT_TYPE)
        .form("<X>", &TYPE_NAME)
        .form("<A> -> <B>", &FUNCTION_TYPE)
        .at(Right(0))
        .form("{[[<l>:]?<A>],...}", &RECORD_TYPE)
        .form("<x> = <e1>; <e2>", &DEFINE)
        .as_command()
        .form("<x> : <A>; <e>", &DECLARE)
        .as_command()
        .form("<X> = <A>; <e>", &ABBREVIATE)
        .as_command()
        .form("<X>; <e>", &DECLARE_TYPE)
        .as_command()
}

/// The same, with variants.
pub fn grammar_with_variants() -> Grammar {
    grammar()
        .form("<<l>=<e>> as <A>", &TAG)
        .printed_as("<<l>=<e>>", &TAG)
        .form("case <e1> of <<l>=<x>> ==> <e2> [| <<l>=<x>> ==> <e2>]...", &CASE)
        .at(Neither(0))
        .form("<[<l>:<A>],...>", &VARIANT_TYPE)
}

/// The rules of those forms, under the book's names.
pub fn rules() -> Rules {
    let names = [
        (&VARIABLE, "T-Var"),
        (&FUNCTION, "T-Abs"),
        (&CALL, "T-App"),
        (&LET, "T-Let"),
        (&IF, "T-If"),
        (&TRUE, "T-True"),
        (&FALSE, "T-False"),
        (&VOID, "T-Unit"),
        (&SUCCESSOR, "T-Succ"),
        (&PREDECESSOR, "T-Pred"),
        (&FIXPOINT, "T-Fix"),
        (&ASCRIBE, "T-Ascribe"),
        (&RECORD, "T-Rcd"),
        (&PROJECT, "T-Proj"),
        (&TAG, "T-Variant"),
        (&CASE, "T-Case"),
    ];
    let steps = ["Γ ⊢ e : Void for each but the last", "Γ ⊢ e : A for the last"];
    (names.into_iter())
        .fold(Rules::standard(), |rules, (construct, name)| rules.named(construct, name))
        .with(Rule::operator("T-Nat", &NUMBER, [], &NATURAL_TYPE))
        .with(Rule::operator("T-IsZero", &IS_ZERO, [&NATURAL_TYPE], &BOOLEAN_TYPE))
        .with(Rule::operator("T-String", &STRING, [], &STRING_TYPE))
        .with(Rule::operator("T-Float", &FLOAT, [], &FLOAT_TYPE))
        .with(Rule::operator("T-TimesFloat", &TIMES_FLOAT, [&FLOAT_TYPE; 2], &FLOAT_TYPE))
        .with(Rule::drawn("T-Letrec", &LET_FIX, ["Γ, x : A ⊢ e1 : A", "Γ, x : A ⊢ e2 : B"], "B"))
        .with(Rule::new("T-Seq", &BEGIN, sequence).premises(steps))
}

fn sequence(checker: &mut Checker, mut steps: Vec<Term>) -> Type {
    let (last, unit) = (steps.pop(), checker.make(&VOID_TYPE, []));
    for step in steps {
        checker.expect(step, unit, Because::Operand);
    }
    last.map_or(unit, |last| checker.infer(last))
}

/// The algorithmic subtyping of chapter 16, with joins and meets.
pub fn subtyping() -> Fit {
    Fit::unification()
        .top(&TOP_TYPE)
        .variance(&FUNCTION_TYPE, [Variance::Contravariant, Variance::Covariant])
        .variance(&RECORD_TYPE, [Variance::Covariant])
        .width(&RECORD_TYPE, Variance::Covariant)
        .joining([&FUNCTION_TYPE, &RECORD_TYPE])
}

/// The rules, where types fit by that relation or a larger one.
pub fn rules_with(subtyping: Fit) -> Rules {
    let branches = ["Γ ⊢ e1 : Boolean", "Γ ⊢ e2 : A", "Γ ⊢ e3 : B", "C is the join of A and B"];
    let recursion = ["Γ, x : A ⊢ e1 : B", "B <: A", "Γ, x : B ⊢ e2 : C"];
    rules()
        .fit_by(subtyping)
        .with(Rule::drawn("T-If", &IF, branches, "C"))
        .with(Rule::drawn("T-Letrec", &LET_FIX, recursion, "C"))
}

/// The meanings of the forms that are not built in.
pub fn semantics() -> Semantics {
    let times = |left: Number, right: Number| Number::from(left.to_f64() * right.to_f64());
    Semantics::standard()
        .primitive(&TIMES_FLOAT, times)
        .expand(&LET_FIX, let_fix)
        .inhabiting(&NATURAL_TYPE, |it| matches!(it, Datum::Number(number) if number.is_integer()))
        .inhabiting(&FLOAT_TYPE, |it| write_float(it).is_some())
        .inhabiting(&STRING_TYPE, |it| write_string(it).is_some())
}

fn let_fix(build: &Builder, name: Name, annotation: Annotation, value: Term, body: Term) -> Term {
    let function = build.node(&FUNCTION, (vec![(name, annotation)], Annotation::NONE, value));
    build.bind(name, build.node(&FIXPOINT, function), body)
}

fn read_float(program: &str) -> Option<(Datum, usize)> {
    let digits =
        |text: &str| Some(text.bytes().take_while(u8::is_ascii_digit).count()).filter(|&it| it > 0);
    let whole = digits(program)?;
    let length = whole + 1 + digits(program[whole..].strip_prefix('.')?)?;
    Some((Number::from(program[..length].parse::<f64>().ok()?).into(), length))
}

fn write_float(value: &Datum) -> Option<String> {
    let Datum::Number(number) = value else { return None };
    let (float, is_whole) = (number.to_f64(), number.to_f64().fract() == 0.0);
    (!number.is_integer()).then(|| if is_whole { format!("{float}.0") } else { float.to_string() })
}

/// Each character that a string escapes, with the letter after its backslash.
const ESCAPES: [(char, char); 4] = [('\\', '\\'), ('"', '"'), ('\n', 'n'), ('\t', 't')];

fn read_string(program: &str) -> Option<(Datum, usize)> {
    let (mut text, mut rest) = (String::new(), program.strip_prefix('"')?.chars());
    loop {
        text.push(match rest.next()? {
            '"' => return Some((text.into(), program.len() - rest.as_str().len())),
            '\\' => rest.next().and_then(|letter| ESCAPES.iter().find(|it| it.1 == letter))?.0,
            plain => plain,
        });
    }
}

fn write_string(value: &Datum) -> Option<String> {
    let Datum::Text(text) = value else { return None };
    let escape = |text: String, (plain, letter)| text.replace(plain, &format!("\\{letter}"));
    Some(format!("\"{}\"", ESCAPES.into_iter().fold(text.to_string(), escape)))
}
