//! The S-expressions of a Racket or Scheme file.

use std::ops::Range;

use crate::source::Source;
use crate::term::descend;

/// It is flat, so that no nesting can overflow a drop. The first entry is the list of the top-level
/// ones.
pub(super) struct Document<'a> {
    pub text: &'a str,
    pub entries: Vec<Placed<'a>>,
}

pub(super) struct Placed<'a> {
    pub line: usize,
    pub range: Range<usize>,
    pub kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    Atom(&'a str),
    String(String),
    /// The indexes of the items. `'x` is the list `(quote x)`, as in Racket.
    List(Vec<usize>),
}

/// One S-expression.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    document: &'a Document<'a>,
    pub index: usize,
}

impl<'a> Node<'a> {
    pub fn root(document: &'a Document<'a>) -> Self {
        Self { document, index: 0 }
    }

    fn entry(self) -> &'a Placed<'a> {
        &self.document.entries[self.index]
    }

    pub fn line(self) -> usize {
        self.entry().line
    }

    pub fn range(self) -> Range<usize> {
        self.entry().range.clone()
    }

    pub fn written(self) -> &'a str {
        &self.document.text[self.range()]
    }

    pub fn atom(self) -> Option<&'a str> {
        if let Kind::Atom(atom) = self.entry().kind { Some(atom) } else { None }
    }

    pub fn string(self) -> Option<&'a str> {
        if let Kind::String(string) = &self.entry().kind { Some(string) } else { None }
    }

    pub fn is_list(self) -> bool {
        matches!(self.entry().kind, Kind::List(_))
    }

    /// Whether this is a number or a boolean.
    pub fn is_constant(self) -> bool {
        const BOOLEANS: [&str; 6] = ["#t", "#f", "#true", "#false", "true", "false"];
        self.atom().is_some_and(|it| BOOLEANS.contains(&it) || crate::Number::read(it).is_some())
    }

    pub fn items(self) -> Vec<Self> {
        let Kind::List(items) = &self.entry().kind else { return Vec::new() };
        items.iter().map(|&index| Self { index, ..self }).collect()
    }

    /// The atom that a list starts with.
    pub fn head(self) -> Option<&'a str> {
        self.item(0).filter(|_| self.index > 0)?.atom()
    }

    pub fn item(self, position: usize) -> Option<Self> {
        let Kind::List(items) = &self.entry().kind else { return None };
        Some(Self { index: *items.get(position)?, ..self })
    }

    /// That atom, and the items after it.
    pub fn call(self) -> Option<(&'a str, Vec<Self>)> {
        Some((self.head()?, self.items().split_off(1)))
    }

    /// The datum under a quote or a backquote.
    pub fn quoted(self) -> Option<Self> {
        self.head().filter(|head| matches!(*head, "quote" | "quasiquote"))?;
        self.item(1)
    }

    /// This and all the code in it, each with the list that holds it. Quoted data and the
    /// definitions of macros are not entered.
    pub fn code(self) -> impl Iterator<Item = (Self, Self)> {
        let mut pending = vec![(self, self)];
        std::iter::from_fn(move || {
            let (node, parent) = pending.pop()?;
            let is_data =
                matches!(node.head(), Some("quote" | "quasiquote" | "syntax" | "define-syntax"));
            if !is_data {
                pending.extend(node.items().into_iter().rev().map(|item| (item, node)));
            }
            Some((node, parent))
        })
    }

    /// The datum on one line and without comments. `unquoted` gives the datum that a `,x` stands for.
    pub fn text(self, unquoted: &dyn Fn(Self) -> Option<Self>) -> Option<String> {
        let mut text = String::new();
        self.write(&mut text, unquoted, 0).map(|()| text)
    }

    fn write(
        self,
        text: &mut String,
        unquoted: &dyn Fn(Self) -> Option<Self>,
        unquotes: usize,
    ) -> Option<()> {
        /// Definitions that mention each other may be endless, or double at each step.
        const MOST_UNQUOTES: usize = 100;
        if unquotes > MOST_UNQUOTES || text.len() > Source::SIZE_LIMIT {
            return None;
        }
        let (written, items) = (self.written(), self.items());
        match (self.head(), &items[..]) {
            (Some("unquote"), &[_, inside]) => {
                unquoted(inside)?.write(text, unquoted, unquotes + 1)?
            }
            (Some("unquote-splicing"), _) => return None,
            _ if written.starts_with(['(', '[', '{']) => {
                text.push_str(&written[..1]);
                for (index, item) in items.into_iter().enumerate() {
                    text.extend((index > 0).then_some(' '));
                    descend(|| item.write(text, unquoted, unquotes))?;
                }
                text.push_str(&written[written.len() - 1..]);
            }
            _ => text.push_str(written),
        }
        Some(())
    }
}
