//! Reading the types in a rule.

use super::read::{Read, Reader};
use super::{Metavariable, Pattern};
use crate::diagnostic::wording::{quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Span};
use crate::term::internal::TEXT;
use crate::term::{Field, Name, Role, Sort, Term};

const DEEPEST: usize = 100;

impl Reader<'_> {
    pub fn pattern(&mut self, text: Snippet) -> Read<Pattern> {
        let (written, mut groups) = ((self.types)(text, self.tree)?, text.substitutions());
        let pattern = self.pattern_of(written, 0, &mut groups)?;
        groups.first().map_or(Ok(pattern), |group| {
            let message = "a substitution goes right after a metavariable";
            Err(Diagnostic::new(
                Code::MalformedDefinition,
                message,
                group.span,
                "as in `B[X := A]`",
            ))
        })
    }

    /// The index of the metavariable of this name.
    pub fn metavariable(&mut self, name: &str, span: Span) -> usize {
        let is_binder = |&(slot, own): &_| {
            own == name && matches!(self.declared(slot).role, Role::TypeBinder { .. })
        };
        let binder = self.parts().find(is_binder).map(|(slot, _)| slot);
        let all = &mut self.drawing.metavariables;
        all.iter().position(|it| it.name == name).unwrap_or_else(|| {
            all.push(Metavariable { name: name.to_owned(), annotation: None, binder, rows: None });
            self.first_uses.push(span);
            all.len() - 1
        })
    }

    fn named(&mut self, written: Term) -> usize {
        let name: Name = self.tree.parts(written);
        let spelling = self.tree.spelling(name).to_owned();
        self.metavariable(&spelling, name.span)
    }

    /// `groups` are the `[X := A]`s that no metavariable has claimed yet.
    pub fn pattern_of(
        &mut self,
        written: Term,
        depth: usize,
        groups: &mut Vec<Snippet>,
    ) -> Read<Pattern> {
        let (construct, span) = (self.tree.construct(written), self.tree.span(written));
        let fault = |code, message: String, label| Diagnostic::new(code, message, span, label);
        if depth > DEEPEST {
            let message = format!("a type in a rule may nest at most {DEEPEST} deep");
            return Err(fault(Code::DefinitionSize, message, "this is deeper"));
        }
        if *construct == TEXT {
            let pattern = Pattern::Metavariable(self.named(written));
            return match groups.iter().position(|group| group.span.start() == span.end()) {
                Some(position) => self.substituted(pattern, groups.remove(position)),
                None => Ok(pattern),
            };
        }
        if construct.is_type_name() {
            let name = self.tree.spelling(self.tree.parts::<Name>(written));
            let help =
                suggestion(name, self.notation.into_iter().flat_map(|it| it.heads(Sort::Type)));
            let message = format!("there is no type {}", quoted(name));
            return Err(fault(Code::UnknownInDefinition, message, "not a type").with_help(help));
        }
        if construct.is_labelled() {
            let message = "a drawing cannot say a type with labels".into();
            return Err(fault(Code::MalformedDefinition, message, "this needs a Rust function"));
        }
        let variable = construct.binds_a_type().then(|| self.named(written));
        let mut arguments = Vec::new();
        for leaves in
            self.tree.leaves(written).chunk_by(|one, next| one.row.is_some() && one.row == next.row)
        {
            let patterns = leaves.iter().filter_map(|leaf| match leaf.field {
                Field::Term(inner) => Some(self.pattern_of(inner, depth + 1, groups)),
                Field::Absent if variable.is_some() => Some(Ok(Pattern::Unbounded)),
                _ => None,
            });
            let patterns = patterns.collect::<Read<Vec<_>>>()?;
            match leaves[0].row {
                Some(_) => arguments.push(Pattern::Row(patterns)),
                None => arguments.extend(patterns),
            }
        }
        Ok(match variable {
            Some(variable) => Pattern::Binding(construct, variable, arguments),
            None => Pattern::Made(construct, arguments),
        })
    }

    fn substituted(&mut self, within: Pattern, group: Snippet) -> Read<Pattern> {
        let sides = group
            .inside()
            .cut(Snippet::PUTS)
            .filter(|_| group.text().matches('[').count() < DEEPEST);
        let fault = || {
            Diagnostic::new(
                Code::MalformedDefinition,
                "this is not a substitution",
                group.span,
                "expected `[X := A]`",
            )
        };
        let (variable, new) = sides.ok_or_else(fault)?;
        let Pattern::Metavariable(variable) = self.pattern(variable)? else { return Err(fault()) };
        Ok(Pattern::Substituted(variable, Box::new([within, self.pattern(new)?])))
    }
}
