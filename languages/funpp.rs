//! Typed Fun++, with pairs and lists.

use gamut::prelude::*;

/// The definition of `funpp`.
pub struct Funpp;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("funpp", Funpp)
        .also_called("fun++")
        .summarized("Typed Fun++ with pairs and lists")
        .taught_in("Dunfield, CPSC 311 (UBC, 2015)")
}

impl Syntax for Funpp {
    fn grammar(&self) -> Grammar {
        Grammar::brackets()
            .form("btrue", &TRUE)
            .form("bfalse", &FALSE)
            .form("{+ <e1> <e2>}", &ADD)
            .form("{- <e1> <e2>}", &SUBTRACT)
            .form("{= <e1> <e2>}", &EQUAL)
            .form("{< <e1> <e2>}", &LESS)
            .form("{ite <e1> <e2> <e3>}", &IF)
            .form("{with {<x> <e1>} <e2>}", &LET)
            .shorthand("{with* {{<x> <e1>} ...} <e2>}", &WITH_STAR, nested_withs)
            .form("{lam <x> <A> <e>}", &FUNCTION)
            .form("{app <e1> <e2>}", &CALL)
            .form("{rec <x> <A> <e>}", &FIX)
            .form("{pair <e1> <e2>}", &PAIR)
            .form("{pair-case <e1> {<x> <y> => <e2>}}", &PAIR_CASE)
            .form("{fst <e>}", &FIRST)
            .form("{snd <e>}", &SECOND)
            .form("{empty <A>}", &EMPTY)
            .form("{cons <e1> <e2>}", &CONS)
            .form("{list-case <e1> {empty => <e2>} {cons <h> <t> => <e3>}}", &LIST_CASE)
            .form("Num", &NUMBER_TYPE)
            .form("Bool", &BOOLEAN_TYPE)
            .form("{List <A>}", &LIST_TYPE)
            .form("{* <A> <B>}", &PAIR_TYPE)
            .form("{-> <A> <B>}", &FUNCTION_TYPE)
            .shorthand("{-> <A> <A> <A> <A> ...}", &ARROWS, nested_arrows)
    }
}

impl TypeSystem for Funpp {
    fn rules(&self) -> Rules {
        let names = [
            (&VARIABLE, "Type-var"),
            (&NUMBER, "Type-num"),
            (&ADD, "Type-binop"),
            (&SUBTRACT, "Type-binop"),
            (&EQUAL, "Type-binop"),
            (&LESS, "Type-binop"),
            (&TRUE, "Type-true"),
            (&FALSE, "Type-false"),
            (&IF, "Type-ite"),
            (&FUNCTION, "Type-lam"),
            (&CALL, "Type-app"),
            (&PAIR, "Type-pair"),
            (&PAIR_CASE, "Type-pair-case"),
            (&FIRST, "Type-fst"),
            (&SECOND, "Type-snd"),
            (&LET, "Type-with"),
            (&FIX, "Type-rec"),
            (&EMPTY, "Type-empty"),
            (&CONS, "Type-cons"),
            (&LIST_CASE, "Type-list-case"),
        ];
        names
            .into_iter()
            .fold(Rules::standard(), |rules, (construct, name)| rules.named(construct, name))
    }
}

impl Runtime for Funpp {}

static WITH_STAR: Construct = Construct::expression(
    "sequential binding",
    &[Part::rows(&[Part::binder("x", &["e2"]), Part::expression("e1")]), Part::expression("e2")],
);

fn nested_withs(build: &Builder, bindings: Vec<(Name, Term)>, body: Term) -> Term {
    bindings.into_iter().rfold(body, |body, (name, value)| build.bind(name, value, body))
}

static ARROWS: Construct =
    Construct::type_constructor("curried function", &[Part::rows(&[Part::annotation("A")])]);

fn nested_arrows(build: &Builder, mut types: Vec<Annotation>) -> Term {
    let result = build.written(types.pop().unwrap_or(Annotation::NONE));
    types.into_iter().rfold(result, |result, parameter| {
        build.node(&FUNCTION_TYPE, (vec![parameter], Annotation::from(result)))
    })
}
