//! What the generator knows of each form. It is all found by asking the language's checker.

use super::nodes::NodeMaker;
use crate::language::Tables;
use crate::source::Span;
use crate::syntax::Form;
use crate::term::calculus::ASCRIBE;
use crate::term::constructs::FUNCTION;
use crate::term::scope::regions;
use crate::term::{Annotation, Builder, Construct, Sort, Term, Tree};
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
    /// The constructor of its type, if that has arguments. Such types are where systems go wrong.
    pub makes: Option<&'static Construct>,
    /// The same for the type that its first part must have.
    pub takes: Option<&'static Construct>,
    /// Whether it has reductions of its own in a language whose types bind, as a type application has.
    pub opens: bool,
    /// Whether it asks something of the type of its first part, and does not only pass that on.
    pub consumes: bool,
    /// Whether it has a part outside the scope of its binders, and so one that surely runs.
    pub is_eager: bool,
    /// How much the program that is being grown favours it.
    pub weight: f64,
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
    let compound = |view: View| {
        if let View::Apply(construct, [_, ..]) = view { Some(construct) } else { None }
    };

    let types_bind = tables.notation.type_constructors().any(Construct::binds_a_type);
    let mut choices: Vec<Choice> = Vec::new();
    for form in tables.notation.forms().filter(|form| form.shorthand().is_none()) {
        let sample = maker.sample(tree, form);
        let checked = check(tree, sample);
        let result = checked.context.types.view(checked.r#type);
        let kind = match result {
            _ if tree.children(sample).next().is_none() => Kind::Leaf,
            _ if form.is_command() => Kind::Command,
            _ if tables.semantics.declared.is_tuple(form.construct) => Kind::Introduction,
            View::Apply(..) | View::Named(_) if form.construct.sort == Sort::Expression => {
                Kind::Introduction
            }
            _ if form.construct.sort == Sort::Type => Kind::Introduction,
            _ if form.construct.binds() => Kind::Binding,
            _ => Kind::Other,
        };
        let is_eager = regions(tree, sample)
            .iter()
            .any(|it| it.shared.is_empty() && it.members.iter().all(|it| it.own.is_empty()));
        let (mut takes, mut consumes) = (None, false);
        if let Some(function) = function_of_first_part(tree, sample) {
            let checked = check(tree, function);
            if let View::Apply(_, &[parameter, ..]) = checked.context.types.view(checked.r#type) {
                takes = compound(checked.context.types.view(parameter));
                consumes = !matches!(checked.context.types.view(parameter), View::Variable);
            }
            consumes |= !checked.accepted;
        }
        // Two spellings of one thing are one choice.
        if choices.iter().all(|known| known.form.construct != form.construct || known.kind != kind)
        {
            choices.push(Choice {
                form,
                kind,
                makes: compound(result),
                takes,
                opens: types_bind
                    && kind != Kind::Command
                    && tables.semantics.declared.reductions.contains_key(form.construct),
                consumes: consumes && kind != Kind::Command || *form.construct == ASCRIBE,
                is_eager,
                weight: 1.0,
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
