//! One spelling of a construct.

use super::grammar::Usage;
use super::pattern::{self, Item, ItemKind};
use super::precedence::Standing;
use crate::diagnostic::Diagnostic;
use crate::term::calculus::TYPE_NAME;
use crate::term::{Construct, Expander, Role};

pub(crate) struct Form {
    pub construct: &'static Construct,
    pub pattern: String,
    pub items: Vec<Item>,
    pub(super) usage: Usage,
    pub(super) standing: Standing,
    pub(super) position: Position,
}

/// Where the parser looks for a form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Start,
    /// Its first operand has been read by then.
    AfterOperand,
    /// Its separator and the rest of the program are read afterwards.
    Command,
}

impl Form {
    pub fn is_read(&self) -> bool {
        !matches!(self.usage, Usage::OnlyPrinted | Usage::Refused(_))
    }

    pub(super) fn is_parsed(&self) -> bool {
        !matches!(self.usage, Usage::OnlyPrinted)
    }

    pub fn refusal(&self) -> Option<&Diagnostic> {
        match &self.usage {
            Usage::Refused(error) => Some(error),
            _ => None,
        }
    }

    pub fn shorthand(&self) -> Option<&Expander> {
        match &self.usage {
            Usage::Shorthand(expander) => Some(expander),
            _ => None,
        }
    }

    pub fn is_command(&self) -> bool {
        self.position == Position::Command
    }

    /// The keyword between the two operands of an infix form.
    pub(super) fn operator(&self) -> Option<usize> {
        let mut items = self.items.iter().filter(|item| !matches!(item.kind, ItemKind::Row(_)));
        match items.nth(1)?.kind {
            ItemKind::Word(keyword) if self.standing.left.and(self.standing.right).is_some() => {
                Some(keyword)
            }
            _ => None,
        }
    }

    /// The keyword that this form starts with.
    pub(super) fn head(&self) -> Option<usize> {
        let mut items = self.items.iter().map(|item| &item.kind);
        match items.find(|kind| !matches!(kind, ItemKind::Open(_) | ItemKind::Row(_)))? {
            ItemKind::Word(keyword) => Some(*keyword),
            _ => None,
        }
    }

    /// The pattern as a grammar shows it, with the sort of each part for its name.
    pub fn shape(&self) -> String {
        let mut shape = String::new();
        let mut rest = self.pattern.as_str();
        while let Some(next) = rest.chars().next() {
            let Some((name, after)) = pattern::slot_at(rest) else {
                shape.push(next);
                rest = &rest[next.len_utf8()..];
                continue;
            };
            let part = pattern::find_part(self.construct.parts, name.trim_end_matches('?'));
            let sort = match part.map(|(part, _)| part.role) {
                Some(Role::Expression) => "expr",
                Some(Role::Annotation) if name.ends_with('?') => "type or ?",
                Some(Role::Annotation) => "type",
                Some(Role::Literal) => self.construct.name,
                Some(Role::Label) => "label",
                Some(Role::TypeBinder { .. }) => "Id",
                _ if *self.construct == TYPE_NAME => "Id",
                _ => "id",
            };
            shape.extend(["<", sort, ">"]);
            rest = after;
        }
        match self.is_command() {
            true => shape.trim_end_matches("<expr>").trim_end().to_owned(),
            false => shape,
        }
    }
}
