//! The rule of a language file that is for every expression: subsumption.

use std::sync::Arc;

use super::outline::malformed;
use super::subtyping::{claim, note_roles};
use super::typing::{Conclusion, Section};
use crate::diagnostic::Diagnostic;
use crate::source::Snippet;
use crate::syntax::{Figure, RuleReader, Spelling, Statement, Trouble};
use crate::term::constructs::VARIABLE;
use crate::term::declared::intern_forever;
use crate::term::template::{Node, Piece, Stands};
use crate::types::Subsumption;

impl<'a> Section<'a> {
    pub fn add_subsumption(
        &mut self,
        figure: &Figure<'a>,
        conclusion: &Conclusion<'a>,
    ) -> Result<(), Diagnostic> {
        let message = "a rule is for one form; only subsumption, which always holds, is for all";
        let not_subsumption = || malformed(message, conclusion.term, "this is any expression");
        let (spelling, premises) = (Spelling::Own(self.notation), figure.all_premises());
        let [has, fits] = premises[..] else { return Err(not_subsumption()) };
        let (
            Statement::Has { context, term, direction, r#type },
            Statement::Related { relation, sides, .. },
        ) = (spelling.statement(has)?, spelling.statement(fits)?)
        else {
            return Err(not_subsumption());
        };
        let mut reader = RuleReader::new(self.notation);
        let whole =
            reader.add(conclusion.term.text(), conclusion.term.span, Stands::Expression, None);
        let fits = claim(&mut reader, relation, sides, false)?;
        if reader.type_pattern(conclusion.r#type)? != fits.sides[1] {
            return Err(not_subsumption());
        }
        fits.sides.iter().try_for_each(|side| note_roles(side, &mut reader, premises[1]))?;
        let is_own = reader.type_pattern(r#type).is_ok_and(|own| own == fits.sides[0]);
        if !is_own || !context.is_empty() || term.text() != conclusion.term.text() {
            let label = format!("expected `Γ ⊢ {} : {}`", conclusion.term.text(), sides[0].text());
            let trouble = conclusion.becomes.map_or(Trouble::Elsewhere, |_| Trouble::Every);
            self.refuse(trouble, malformed("this is not the premise of subsumption", has, &label));
            return Ok(());
        }
        let left = vec![Piece::Node(Node::Metavariable(whole, Vec::new()))];
        let becoming = conclusion
            .becomes
            .map(|becomes| reader.rewrite(&VARIABLE, left, becomes))
            .transpose()?;
        let unnamed = if becoming.is_some() { "Coerce" } else { "Subsumption" };
        self.changes.subsumptions.push(Arc::new(Subsumption {
            name: intern_forever(figure.name.map_or(unnamed, Snippet::text)),
            metavariables: reader.metavariables,
            directions: [direction, conclusion.direction],
            fits,
            becoming: becoming.map(Arc::new),
        }));
        Ok(())
    }
}
