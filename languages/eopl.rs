//! What the languages of EOPL's seventh chapter share, and the chapter's exercises.

use gamut::prelude::*;

/// Whether a program must write its types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotations {
    /// As in CHECKED.
    Required,
    /// As in INFERRED: each may be `?`, or be left out.
    Optional,
}

impl Annotations {
    /// The patterns of a parameter, and of a recursive function's result type.
    fn patterns(self) -> (&'static str, &'static str) {
        match self {
            Self::Required => ("<x> : <A>", "<B>"),
            Self::Optional => ("<x> [: <A?>]?", "[<B?>]?"),
        }
    }
}

/// CHECKED or INFERRED, as the book has it.
pub fn grammar(annotations: Annotations) -> Grammar {
    let (parameter, result) = annotations.patterns();
    Grammar::words()
        .form("-(<e1>, <e2>)", &SUBTRACT)
        .form("zero?(<e>)", &IS_ZERO)
        .form("if <e1> then <e2> else <e3>", &IF)
        .form("let <x> = <e1> in <e2>", &LET)
        .form(&format!("proc ({parameter}) <e>"), &FUNCTION)
        .form("(<e1> <e2>)", &CALL)
        .form(&format!("letrec {result} <f>({parameter}) = <e1> in <e2>"), &LETREC)
        .form("int", &NUMBER_TYPE)
        .form("bool", &BOOLEAN_TYPE)
        .form("(<A> -> <B>)", &FUNCTION_TYPE)
}

/// The [`grammar`] with every exercise.
pub fn extended_grammar(annotations: Annotations) -> Grammar {
    let grammar = with_several(grammar(annotations), annotations);
    with_references(with_lists(with_pairs(with_assignment(grammar)), annotations))
}

static PARENTHESES: Construct =
    Construct::type_constructor("parentheses", &[Part::annotation("A")]);

/// Any number of bindings, parameters and arguments.
fn with_several(grammar: Grammar, annotations: Annotations) -> Grammar {
    let (parameter, result) = annotations.patterns();
    [&LET, &FUNCTION, &CALL, &LETREC, &FUNCTION_TYPE]
        .into_iter()
        .fold(grammar, Grammar::without)
        .form("let [<x> = <e1>]... in <e2>", &LET)
        .form(&format!("proc ([{parameter}],...) <e>"), &FUNCTION)
        .form("(<e1> <e2> ...)", &CALL)
        .form(&format!("letrec [{result} <f>([{parameter}],...) = <e1>]... in <e2>"), &LETREC)
        .form("(<A> [[*]? <A>]... -> <B>)", &FUNCTION_TYPE)
        .form("(-> <B>)", &FUNCTION_TYPE)
        .shorthand("(<A>)", &PARENTHESES, |build: &Builder, inside: Annotation| {
            build.written(inside)
        })
}

fn with_assignment(grammar: Grammar) -> Grammar {
    grammar
        .form("set <x> = <e>", &SET)
        .form("begin <e>[; <e>]... end", &BEGIN)
        .form("void", &VOID_TYPE)
}

fn with_pairs(grammar: Grammar) -> Grammar {
    grammar
        .form("newpair(<e1>, <e2>)", &PAIR)
        .form("pair(<e1>, <e2>)", &PAIR)
        .form("unpair <x> <y> = <e1> in <e2>", &UNPAIR)
        .form("left(<e>)", &FIRST)
        .form("right(<e>)", &SECOND)
        .form("setleft(<e1>, <e2>)", &SET_FIRST)
        .form("setleft <e1> = <e2>", &SET_FIRST)
        .form("setright(<e1>, <e2>)", &SET_SECOND)
        .form("setright <e1> = <e2>", &SET_SECOND)
        .form("pairof <A> [*]? <B>", &PAIR_TYPE)
        .printed_as("(pairof <A> <B>)", &PAIR_TYPE)
}

fn with_lists(grammar: Grammar, annotations: Annotations) -> Grammar {
    let grammar = grammar
        .form("list(<e>[, <e>]...)", &LIST)
        .form("cons(<e1>, <e2>)", &CONS)
        .form("car(<e>)", &HEAD)
        .form("cdr(<e>)", &TAIL)
        .form("null?(<e>)", &IS_EMPTY)
        .form("listof <A>", &LIST_TYPE)
        .printed_as("(listof <A>)", &LIST_TYPE);
    match annotations {
        Annotations::Required => grammar
            .form("emptylist_<A>", &EMPTY)
            .form("emptylist[<A>]", &EMPTY)
            .printed_as("emptylist", &EMPTY),
        Annotations::Optional => grammar
            .form("emptylist", &EMPTY)
            .form("emptylist[<A?>]", &EMPTY)
            .form("emptylist_<A?>", &EMPTY),
    }
}

fn with_references(grammar: Grammar) -> Grammar {
    grammar
        .form("newref(<e>)", &BOX)
        .form("deref(<e>)", &UNBOX)
        .form("setref(<e1>, <e2>)", &SET_BOX)
        .form("refto <A>", &BOX_TYPE)
        .printed_as("(refto <A>)", &BOX_TYPE)
}

/// Simple types, with the rules called after their forms.
pub fn rules() -> Rules {
    let names = [
        (&NUMBER, "Const"),
        (&SUBTRACT, "Diff"),
        (&FUNCTION, "Proc"),
        (&PAIR, "Newpair"),
        (&FIRST, "Left"),
        (&SECOND, "Right"),
        (&SET_FIRST, "Setleft"),
        (&SET_SECOND, "Setright"),
        (&EMPTY, "Emptylist"),
        (&HEAD, "Car"),
        (&TAIL, "Cdr"),
        (&BOX, "Newref"),
        (&UNBOX, "Deref"),
        (&SET_BOX, "Setref"),
    ];
    names
        .into_iter()
        .fold(Rules::standard(), |rules, (construct, name)| rules.named(construct, name))
}

/// The book's initial environment, and its word for a cell.
pub fn semantics() -> Semantics {
    Semantics::standard()
        .predefine("i", 1)
        .predefine("v", 5)
        .predefine("x", 10)
        .printing_cells_as("<ref>")
}

/// Where the family comes from.
pub const COURSE: &str =
    "Friedman and Wand, Essentials of Programming Languages, 3rd edition, chapter 7";
