//! Drawings in Rust, which name each type by its constructor, as in `Function(A, Number)`.

use super::Drawing;
use super::read::{COLONS, read};
use crate::diagnostic::wording::{counted, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source};
use crate::term::internal::TEXT;
use crate::term::template::is_type_metavariable;
use crate::term::{Construct, Name, Place, Symbol, Term, Tree};
use crate::types::store::written_with_names;

/// The drawing with these premises and this result, in which `types` may be named.
pub(crate) fn read_neutral(
    construct: &'static Construct,
    premises: &[String],
    result: &str,
    types: &[&'static Construct],
    infers: bool,
) -> Result<Drawing, Diagnostic> {
    let source = Source::new(
        "",
        premises.iter().flat_map(|it| [it, "\n"]).chain([result]).collect::<String>(),
    );
    let lines: Vec<Snippet> = Snippet::whole(&source).lines().map(Snippet::trimmed).collect();
    let mut tree = Tree::default();
    let (subject, last) = (tree.sample(construct), lines.len() - 1);
    let types = |text: Snippet, tree: &mut Tree| neutral_type(text, construct, types, tree);
    let result = match lines[last].cut(COLONS).filter(|(before, _)| before.is_empty()) {
        Some((before, r#type)) => (before.between(r#type).text(), r#type),
        None => (":", lines[last]),
    };
    read(&mut tree, subject, &lines[..last], result, &types, (None, infers))
}

/// A type in a rule for `construct`.
pub(crate) fn neutral_type(
    text: Snippet,
    construct: &Construct,
    types: &[&'static Construct],
    tree: &mut Tree,
) -> Result<Term, Diagnostic> {
    let text = text.without_ellipsis();
    // A substitution is for the reader of the rule to claim.
    let text = text.cut(&["["]).map_or(text, |(before, _)| before);
    let fault =
        |message: String| Diagnostic::new(Code::UnknownInDefinition, message, text.span, "");
    let (name, arguments) = match text.cut(&["("]) {
        Some((name, rest)) => {
            let inside = rest.strip_suffix(")").ok_or_else(|| {
                fault(format!("a bracket in {} is not closed", quoted(text.text())))
            })?;
            (name.text(), inside.split(&[","]))
        }
        None => (text.text(), Vec::new()),
    };
    let is_part = || construct.leaves().iter().any(|part| part.name == name);
    let Some(&constructor) = types.iter().find(|it| it.name == name) else {
        if arguments.is_empty() && (is_type_metavariable(name) || is_part()) {
            let name = Name { span: text.span, ..tree.name(name) };
            return Ok(tree.add(&TEXT, text.span, name));
        }
        let help = suggestion(name, types.iter().map(|it| it.name));
        return Err(fault(format!("there is no type {}", quoted(name))).with_help(help));
    };
    let name_count = usize::from(constructor.binds_a_type() || constructor.is_labelled());
    let (names, arguments) = arguments.split_at(name_count.min(arguments.len()));
    let names: Vec<Symbol> = names.iter().map(|name| tree.names.intern(name.text())).collect();
    let arguments = arguments.iter().map(|&it| neutral_type(it, construct, types, tree).map(Some));
    let mut arguments: Vec<Option<Term>> = arguments.collect::<Result<_, _>>()?;
    let takes = constructor
        .layout(arguments.len())
        .iter()
        .filter(|it| matches!(it, Place::Argument { .. }))
        .count();
    if let Some(bound) = constructor.bound().filter(|_| takes == arguments.len() + 1) {
        arguments.insert(bound - 1, None);
    }
    if takes != arguments.len() {
        return Err(fault(format!(
            "{} takes {}, not {}",
            quoted(name),
            counted(takes, "type"),
            arguments.len()
        )));
    }
    Ok(written_with_names(tree, constructor, &names, &arguments))
}
