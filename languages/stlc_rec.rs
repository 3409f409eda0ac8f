//! Iso-recursive types: `fold` and `unfold` cross between `Rec X. T` and its unfolding.

use gamut::Precedence::Neither;
use gamut::languages::tapl::{self, APPLICATION};
use gamut::prelude::*;

/// The definition of `stlc-rec`.
pub struct StlcRec;

/// The language, ready to register.
pub fn language() -> Language {
    Language::new("stlc-rec", StlcRec)
        .also_called("fullisorec")
        .summarized("stlc with iso-recursive types: Rec, fold and unfold")
        .taught_in(&format!("{}, chapter 20", tapl::COURSE))
        .giving_way()
}

/// The type `B`, in which `X` stands for the whole. Parts: `X, B`.
pub static REC_TYPE: Construct =
    Construct::type_constructor("Rec", &[Part::type_binder("X", &["B"]), Part::annotation("B")]);

const APPLIED: &[Part] = &[Part::annotation("A"), Part::expression("e")];

/// `e`, as a value of the recursive type `A`. Parts: `A, e`.
pub static FOLD: Construct = Construct::expression("recursive types", APPLIED);

/// What `e`, of the recursive type `A`, was folded from. Parts: `A, e`.
pub static UNFOLD: Construct = Construct::expression("recursive types", APPLIED);

/// The function that folds. Parts: `A`.
pub static FOLDER: Construct = Construct::expression("recursive types", &[Part::annotation("A")]);

/// The function that unfolds. Parts: `A`.
pub static UNFOLDER: Construct = Construct::expression("recursive types", &[Part::annotation("A")]);

impl Syntax for StlcRec {
    fn grammar(&self) -> Grammar {
        let forms = [
            ("fold [<A>] <e>", &FOLD),
            ("unfold [<A>] <e>", &UNFOLD),
            ("fold [<A>]", &FOLDER),
            ("unfold [<A>]", &UNFOLDER),
        ];
        (forms.into_iter())
            .fold(tapl::grammar_with_variants(), |grammar, (pattern, construct)| {
                grammar.form(pattern, construct).at(Neither(APPLICATION))
            })
            .printed_as("fold <e>", &FOLD)
            .at(Neither(APPLICATION))
            .printed_as("lambda <x>. <e>", &FUNCTION)
            .form("Rec <X>. <B>", &REC_TYPE)
            .synonym("μ", "Rec")
            .synonym("µ", "Rec")
    }
}

impl TypeSystem for StlcRec {
    fn rules(&self) -> Rules {
        let recursive = "A = Rec(X, B)";
        tapl::rules()
            .with(Rule::drawn("T-Fld", &FOLD, [recursive, "Γ ⊢ e : B[X := A]"], "A"))
            .with(Rule::drawn("T-Unfld", &UNFOLD, [recursive, "Γ ⊢ e : A"], "B[X := A]"))
            .with(Rule::drawn("T-Fld", &FOLDER, [recursive], "Function(B[X := A], A)"))
            .with(Rule::drawn("T-Unfld", &UNFOLDER, [recursive], "Function(A, B[X := A])"))
            .converting(
                &REC_TYPE,
                "fold it first: `fold [<A>] <e>`",
                "unfold it first: `unfold [<A>] <e>`",
            )
    }
}

impl Runtime for StlcRec {
    fn semantics(&self) -> Semantics {
        let rules = ["fold [A] v is a value", "unfold [A] (fold [B] v) --> v  (Unfold)"];
        tapl::semantics()
            .drawn(self.grammar(), rules)
            .expand(&FOLDER, |build: &Builder, of: Annotation| function(build, &FOLD, of))
            .expand(&UNFOLDER, |build: &Builder, of: Annotation| function(build, &UNFOLD, of))
    }
}

fn function(build: &Builder, applied: &'static Construct, of: Annotation) -> Term {
    let name = build.fresh("x");
    let body = build.node(applied, (of, build.variable(name)));
    build.node(&FUNCTION, (vec![(name, Annotation::NONE)], Annotation::NONE, body))
}
