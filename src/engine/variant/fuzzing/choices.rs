//! What the generator knows of each form. It is all found by asking the language's checker.

use super::nodes::NodeMaker;
use crate::source::Span;
use crate::syntax::Form;
use crate::tables::Tables;
use crate::term::constructs::FUNCTION;
use crate::term::scope::regions;
use crate::term::{Annotation, Builder, Role, Sort, Term, Tree};
use crate::types::{Context, Job, Rules, View};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It has no subterms.
    Leaf,
    /// It binds names for a last part whose type it passes on, as `let` does.
    Binding,
    /// Its type has a constructor of its own, as that of a function or a sum has.
    Introduction,
    /// It stands only before the rest of a program.
    Command,
    Other,
}

pub(super) struct Choice<'a> {
    pub form: &'a Form,
    pub kind: Kind,
    /// Whether it asks something of the type of its first part, and does not only pass that on.
    pub consumes: bool,
    /// Whether a program that was accepted has had it.
    pub is_used: bool,
}

pub(super) fn choices<'a>(
    tables: &'a Tables,
    maker: &mut NodeMaker,
    tree: &mut Tree,
) -> Vec<Choice<'a>> {
    let standard = Rules::standard();
    let rules = if tables.rules.typed { &tables.rules } else { &standard };
    let check = |tree: &Tree, term| {
        Job::new(rules, &tables.notation, tree).check(term, Context::default(), None)
    };
    let mut choices: Vec<Choice> = Vec::new();
    for form in tables.notation.forms().filter(|form| form.shorthand().is_none()) {
        let sample = maker.sample(tree, form);
        let checked = check(tree, sample);
        let kind = match checked.context.types.view(checked.r#type) {
            _ if tree.children(sample).next().is_none() => Kind::Leaf,
            _ if form.is_command() => Kind::Command,
            _ if form.construct.sort == Sort::Type || *form.construct == FUNCTION => {
                Kind::Introduction
            }
            _ if tables.semantics.declared.is_value(form.construct) => Kind::Introduction,
            _ if tables.semantics.declared.is_tuple(form.construct) => Kind::Introduction,
            View::Apply(..) | View::Named(_) => Kind::Introduction,
            _ if form.construct.binds() => Kind::Binding,
            _ => Kind::Other,
        };
        // What an annotation asks of a part cannot be seen while that is a hole.
        let is_annotated = kind == Kind::Other
            && form.construct.has_part(&|role| matches!(role, Role::Annotation));
        let consumes = function_of_first_part(tree, sample).is_some_and(|function| {
            let checked = check(tree, function);
            let types = &checked.context.types;
            let parameter = types.arguments(checked.r#type).first();
            is_annotated
                || !checked.accepted
                || parameter.is_some_and(|&it| !matches!(types.view(it), View::Variable))
        });
        // Two spellings of one thing are one choice.
        if choices.iter().all(|known| known.form.construct != form.construct || known.kind != kind)
        {
            choices.push(Choice {
                form,
                kind,
                consumes: consumes && kind != Kind::Command,
                is_used: false,
            });
        }
    }
    choices
}

/// A function whose parameter is the first subexpression of `sample`, which this changes.
fn function_of_first_part(tree: &mut Tree, sample: Term) -> Option<Term> {
    let first = regions(tree, sample).first()?.members.first()?.term;
    let build = Builder::new(tree, Span::default());
    let name = build.fresh("subject");
    let (variable, function) = (
        build.variable(name),
        build.node(&FUNCTION, (vec![(name, Annotation::NONE)], Annotation::NONE, sample)),
    );
    tree.swap(first, variable);
    Some(function)
}
