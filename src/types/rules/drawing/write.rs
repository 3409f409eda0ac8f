//! Drawing a rule again from what runs, in the syntax of whichever language has it.

use super::{Assumed, Claim, Drawing, Premise};
use crate::syntax::{Notation, Pen};
use crate::term::template::Node;

impl Drawing {
    /// The premises, and the conclusion.
    pub fn written(&self, notation: &Notation) -> (Vec<String>, String) {
        // Rows are marked only in a language that can write more than one of them.
        let repeats =
            |rows: Option<usize>| rows.is_some_and(|it| notation.repeats(self.construct, it));
        let shows_dots = |index: usize| {
            self.metavariables[index].rows.is_none() || repeats(self.metavariables[index].rows)
        };
        let pen = Pen { shows_dots: &shows_dots, ..Pen::new(notation, &self.metavariables) };
        let dots = |rows| if repeats(rows) { " …" } else { "" };
        let premise =
            |Premise { claim, rows }: &Premise| Some(self.claim(claim, pen, &dots)? + dots(*rows));
        let becomes = self.becoming.iter().map(|it| format!(" ⇝ {}", pen.write(&it.right)));
        let conclusion = format!(
            "Γ ⊢ {} {} {}{}",
            pen.write_form(self.construct, &self.subject),
            self.direction.mark(),
            pen.write(&self.result),
            becomes.collect::<String>()
        );
        (self.premises.iter().filter_map(premise).collect(), conclusion)
    }

    /// Returns `None` for a claim that the conclusion makes.
    fn claim(
        &self,
        claim: &Claim,
        pen: Pen,
        dots: &dyn Fn(Option<usize>) -> &'static str,
    ) -> Option<String> {
        Some(match claim {
            Claim::Has { context, subject, direction, r#type } => {
                let entry = |assumed: &Assumed| {
                    let rows = self.slot(assumed.binder).rows().filter(|_| assumed.is_every_row);
                    format!(", {}{}", self.assumed(assumed, pen), dots(rows))
                };
                let context: String = context.iter().map(entry).collect();
                format!(
                    "Γ{context} ⊢ {} {} {}",
                    pen.name(*subject),
                    direction.mark(),
                    pen.write(r#type)
                )
            }
            Claim::Lookup(name, r#type) => {
                format!("Γ({}) = {}", pen.name(*name), pen.write(r#type))
            }
            Claim::Annotated(..) | Claim::Restricted(_) => return None,
            Claim::Related(relation, [one, other]) => {
                format!("{} {} {}", pen.write(one), relation.sign(), pen.write(other))
            }
            Claim::Apart(variable, within) => {
                format!("{} ∉ {}", pen.write(variable), pen.write(within))
            }
            Claim::Wider(result, [one, other], word) => {
                let [result, one, other] = [result, one, other].map(|it| pen.write(it));
                format!("{result} is the {word} of {one} and {other}")
            }
            Claim::Any(any) => format!("{} is any type", pen.write(any)),
        })
    }

    fn assumed(&self, Assumed { binder, r#type, .. }: &Assumed, pen: Pen) -> String {
        // A bound is not shown if it is an annotation that the language has no place for.
        let has_no_place = |bound: &Node| {
            bound.metavariable().is_some_and(|index| self.annotation(index).is_some())
                && pen.notation.annotations_of(self.construct).is_empty()
        };
        match (r#type, self.type_binder(*binder)) {
            (Some(r#type), None) => format!("{} : {}", pen.name(*binder), pen.write(r#type)),
            (Some(bound), _) if !has_no_place(bound) => {
                format!("{} <: {}", pen.name(*binder), pen.write(bound))
            }
            _ => pen.name(*binder).to_owned(),
        }
    }
}
