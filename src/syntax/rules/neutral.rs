//! The types of rules in Rust, which name each by its constructor, as in `Function(A, Number)`.

use super::too_large;
use crate::diagnostic::wording::{counted, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Snippet;
use crate::term::internal::TEXT;
use crate::term::template::is_type_metavariable;
use crate::term::{Construct, Name, Place, Symbol, Term, Tree};

/// A type in a rule for `construct`, which may be `room` levels deep.
pub(super) fn neutral_type(
    text: Snippet,
    construct: &Construct,
    types: &[&'static Construct],
    tree: &mut Tree,
    room: usize,
) -> Result<Term, Diagnostic> {
    let room = room.checked_sub(1).ok_or_else(|| too_large(text.span))?;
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
    let arguments =
        arguments.iter().map(|&it| neutral_type(it, construct, types, tree, room).map(Some));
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
    Ok(tree.add_type(constructor, &names, &arguments))
}
