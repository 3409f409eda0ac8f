//! Drawing a rule again, in the syntax of whichever language has it.

use super::{Cell, Drawing, Pattern, Premise, Slot};
use crate::source::Span;
use crate::syntax::Notation;
use crate::term::{Field, Term, Tree};
use crate::types::store::{written_type, written_with_names};

impl Drawing {
    /// The premises, and the conclusion.
    pub fn written(&self, notation: &Notation) -> (Vec<String>, String) {
        let pen = Pen { drawing: self, notation };
        let becomes = self.becoming.as_ref().map_or(String::new(), |it| format!(" ⇝ {}", it.text));
        let conclusion = format!(
            "Γ ⊢ {} {} {}{becomes}",
            pen.subject(),
            self.direction.mark(),
            pen.r#type(&self.result)
        );
        (self.premises.iter().filter_map(|premise| pen.premise(premise)).collect(), conclusion)
    }
}

struct Pen<'a> {
    drawing: &'a Drawing,
    notation: &'a Notation,
}

impl Pen<'_> {
    fn subject(&self) -> String {
        let mut tree = Tree::default();
        let field = |cell: &Cell| match cell {
            Cell::Rows(count) => Field::Rows(*count),
            Cell::Absent => Field::Absent,
            Cell::Part(_, name) => Field::Term(tree.text(name)),
            Cell::Annotation(_, pattern) => Field::Term(self.added(pattern, &mut tree)),
        };
        let fields: Vec<Field> = self.drawing.subject.iter().map(field).collect();
        let subject = tree.add_fields(self.drawing.construct, Span::default(), &fields);
        self.notation.print_with_ellipses(&tree, subject)
    }

    fn premise(&self, premise: &Premise) -> Option<String> {
        let rows = self.drawing.repetition(premise);
        let text = match premise {
            Premise::Has { bound, subject, direction, r#type } => {
                let entry = |(binder, r#type): &(Slot, Pattern)| {
                    let more = self.ellipsis(binder.rows().filter(|_| binder.rows() != rows));
                    let (name, is_type) = (
                        self.name(*binder),
                        self.drawing.construct.parts[binder.part].names_a_type(),
                    );
                    match is_type {
                        true if self.is_unwritten(r#type) => format!(", {name}"),
                        true => format!(", {name} <: {}", self.r#type(r#type)),
                        false => format!(", {name} : {}{more}", self.r#type(r#type)),
                    }
                };
                let bound: String = bound.iter().map(entry).collect();
                format!(
                    "Γ{bound} ⊢ {} {} {}",
                    self.name(*subject),
                    direction.mark(),
                    self.r#type(r#type)
                )
            }
            Premise::Lookup(slot, r#type) => {
                format!("Γ({}) = {}", self.name(*slot), self.r#type(r#type))
            }
            Premise::Annotated(..) => return None,
            Premise::Equal(one, other) => format!("{} = {}", self.r#type(one), self.r#type(other)),
            Premise::Subtype(narrow, wide, sign) => {
                format!("{} {sign} {}", self.r#type(narrow), self.r#type(wide))
            }
            Premise::Apart(variable, within) => {
                format!("{} ∉ {}", self.r#type(variable), self.r#type(within))
            }
            Premise::Wider(result, [one, other], word) => {
                format!(
                    "{} is the {word} of {} and {}",
                    self.r#type(result),
                    self.r#type(one),
                    self.r#type(other)
                )
            }
            Premise::Any(any) => format!("{} is any type", self.r#type(any)),
        };
        Some(text + self.ellipsis(rows))
    }

    /// Whether a bound is left out, or is an annotation that the language has no place for.
    fn is_unwritten(&self, bound: &Pattern) -> bool {
        let is_own = matches!(*bound, Pattern::Metavariable(index) if self.drawing.metavariables[index].annotation.is_some());
        *bound == Pattern::Unbounded
            || is_own && self.notation.annotations_of(self.drawing.construct).is_empty()
    }

    /// Rows are marked only in a language that can write more than one of them.
    fn ellipsis(&self, rows: Option<usize>) -> &'static str {
        if rows.is_some_and(|part| self.notation.repeats(self.drawing.construct, part)) {
            " …"
        } else {
            ""
        }
    }

    fn name(&self, slot: Slot) -> &str {
        let named = self.drawing.subject.iter().find_map(|cell| match cell {
            Cell::Part(own, name) if *own == slot => Some(name.as_str()),
            _ => None,
        });
        named.unwrap_or("_")
    }

    fn r#type(&self, pattern: &Pattern) -> String {
        let mut tree = Tree::default();
        let written = self.added(pattern, &mut tree);
        self.notation.print_expanded(&tree, written)
    }

    fn added(&self, pattern: &Pattern, tree: &mut Tree) -> Term {
        let (constructor, arguments) = match pattern {
            Pattern::Made(constructor, arguments) => (constructor, arguments),
            &Pattern::Metavariable(index) => {
                return tree.text(&self.drawing.metavariables[index].name);
            }
            Pattern::Binding(constructor, variable, arguments) => {
                let name = tree.names.intern(&self.drawing.metavariables[*variable].name);
                let written =
                    |it: &Pattern| (*it != Pattern::Unbounded).then(|| self.added(it, tree));
                let written: Vec<_> = arguments.iter().map(written).collect();
                return written_with_names(tree, constructor, &[name], &written);
            }
            Pattern::Substituted(variable, both) => {
                let ([within, new], name) = (
                    both.each_ref().map(|it| self.r#type(it)),
                    &self.drawing.metavariables[*variable].name,
                );
                return tree.text(&format!("{within}[{name} := {new}]"));
            }
            Pattern::Row(_) | Pattern::Unbounded => return tree.text("_"),
        };
        let mut written = Vec::new();
        for argument in arguments {
            let inside = if let Pattern::Row(inside) = argument {
                &inside[..]
            } else {
                std::slice::from_ref(argument)
            };
            written.extend(inside.iter().map(|it| self.added(it, tree)));
            if let (Pattern::Row(_), [.., last], " …") =
                (argument, inside, self.ellipsis(self.drawing.rows_of(inside)))
            {
                written.pop();
                written.push(tree.text(&format!("{} …", self.r#type(last))));
            }
        }
        written_type(tree, constructor, &written)
    }
}
