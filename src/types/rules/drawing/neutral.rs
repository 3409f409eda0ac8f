//! Drawings in Rust, which name each type by its constructor, as in `Function(A, Number)`.

use super::Drawing;
use super::read::read;
use crate::diagnostic::wording::{counted, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source};
use crate::term::internal::TEXT;
use crate::term::template::is_type_metavariable;
use crate::term::{Construct, Name, Place, Term, Tree};
use crate::types::store::written_type;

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
    read(&mut tree, subject, &lines[..last], lines[last], &types, (None, infers))
}

/// A type in a rule for `construct`.
pub(crate) fn neutral_type(
    text: Snippet,
    construct: &Construct,
    types: &[&'static Construct],
    tree: &mut Tree,
) -> Result<Term, Diagnostic> {
    let text = text.without_ellipsis();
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
    let takes = constructor
        .layout(arguments.len())
        .iter()
        .filter(|it| matches!(it, Place::Argument { .. }))
        .count();
    if takes != arguments.len() {
        return Err(fault(format!(
            "{} takes {}, not {}",
            quoted(name),
            counted(takes, "type"),
            arguments.len()
        )));
    }
    let arguments = arguments.into_iter().map(|it| neutral_type(it, construct, types, tree));
    let arguments: Vec<Term> = arguments.collect::<Result<_, _>>()?;
    Ok(written_type(tree, constructor, &arguments))
}
