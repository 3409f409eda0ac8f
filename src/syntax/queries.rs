//! What a language's forms let a program write.

use super::form::Form;
use super::grammar::Style;
use super::notation::Notation;
use super::pattern::{Item, ItemKind};
use super::precedence::CLOSED;
use crate::term::constructs::{EMPTY, FUNCTION};
use crate::term::{Construct, Role, Sort, built_in};

impl Notation {
    /// Whether each annotation of `construct` that its form has may be left out or be `?`.
    pub fn annotations_of(&self, construct: &'static Construct) -> Vec<bool> {
        fn collect(items: &[Item], optional: bool, found: &mut Vec<bool>) {
            for item in items {
                match &item.kind {
                    ItemKind::Slot(slot) if matches!(slot.part.role, Role::Annotation) => {
                        found.push(optional || slot.may_be_unknown)
                    }
                    ItemKind::Optional(items) => collect(items, true, found),
                    ItemKind::Repeat { items, .. } => collect(items, optional, found),
                    _ => {}
                }
            }
        }
        let of_form = |items| {
            let mut found = Vec::new();
            collect(items, false, &mut found);
            found
        };
        let forms: Vec<Vec<bool>> = self
            .forms_of(construct)
            .filter(|form| form.is_read())
            .map(|form| of_form(&form.items))
            .collect();
        let has_bare = forms.iter().any(Vec::is_empty);
        forms.concat().into_iter().map(|optional| optional || has_bare).collect()
    }

    /// Whether a parameter may go without its type.
    pub fn leaves_types_out(&self) -> bool {
        self.has(&FUNCTION)
            && self.annotations_of(&FUNCTION).first().is_none_or(|&optional| optional)
    }

    /// Whether the `part` with this index is rows, of which programs may have different numbers.
    pub fn repeats(&self, construct: &'static Construct, part: usize) -> bool {
        let is_ours = |item: &Item| matches!(&item.kind, ItemKind::Row(path) if *path == [part]);
        let mut counts = self.forms_of(construct).map(|form| {
            let goes_on = |item: &Item| matches!(&item.kind, ItemKind::Repeat { items, .. } if is_ours(&items[0]));
            (!form.items.iter().any(goes_on)).then(|| form.items.iter().filter(|it| is_ours(it)).count())
        });
        counts.next().is_some_and(|first| first.is_none() || counts.any(|count| count != first))
    }

    /// The forms that start with `word`; or if none does, those that hold it, or whose built-in
    /// construct it names. The printed spellings of what is then left unreadable come with them.
    pub fn forms_called(&self, word: &str) -> Vec<&Form> {
        let keyword = self.keywords.get_index_of(word).unwrap_or(usize::MAX);
        let named = built_in().find(|(name, _)| name == word).map(|(_, construct)| construct);
        let tests: [&dyn Fn(&Form) -> bool; 3] = [
            &|form| form.head() == Some(keyword),
            &|form| {
                form.head().is_none()
                    && form
                        .items
                        .iter()
                        .any(|it| matches!(it.kind, ItemKind::Word(own) if own == keyword))
            },
            &|form| {
                Some(form.construct) == named
                    && (form.items.len() > 1 || form.construct.sort == Sort::Type)
            },
        ];
        let passing = |test: &dyn Fn(&Form) -> bool| {
            self.forms().filter(|form| test(form)).collect::<Vec<_>>()
        };
        let mut forms =
            tests.into_iter().map(passing).find(|forms| !forms.is_empty()).unwrap_or_default();
        // `(-> <B>)` starts with the sign, and `(<A> -> <B>)` is the same construct.
        let is_sibling = |form: &&Form| {
            forms.iter().any(|it| it.construct == form.construct && it.pattern != form.pattern)
                && forms.iter().all(|it| it.pattern != form.pattern)
        };
        let siblings: Vec<&Form> = passing(tests[1]).into_iter().filter(is_sibling).collect();
        forms.extend(siblings);
        let is_gone = |form: &Form| forms.iter().any(|it| it.pattern == form.pattern);
        let is_orphan = |form: &&Form| {
            !form.is_read()
                && self.has(form.construct)
                && self.forms_of(form.construct).all(|it| !it.is_read() || is_gone(it))
        };
        let orphans: Vec<&Form> = self.forms.iter().filter(is_orphan).collect();
        forms.extend(orphans);
        forms
    }

    /// The keywords and signs of a form, in order.
    pub fn words_of<'a>(&'a self, form: &'a Form) -> impl Iterator<Item = &'a str> {
        form.items.iter().filter_map(|item| match item.kind {
            ItemKind::Word(keyword) => Some(self.keywords[keyword].as_str()),
            _ => None,
        })
    }

    /// Whether the values of `construct` have a spelling of their own, without its annotations.
    pub fn prints_plainly(&self, construct: &'static Construct) -> bool {
        self.has(construct) && self.forms_of(construct).any(|form| !form.is_read())
    }

    pub fn prints_more_than_it_reads(&self) -> bool {
        self.forms.iter().any(|form| form.construct.sort == Sort::Expression && !form.is_parsed())
    }

    /// The forms that only rules can write, and that are more than the spelling of a value.
    pub fn hidden_forms(&self) -> impl Iterator<Item = &Form> {
        let expressions = self.forms.iter().filter(|form| form.construct.sort == Sort::Expression);
        expressions.filter(|form| {
            !self.has(form.construct) && *form.construct != EMPTY && form.refusal().is_none()
        })
    }

    /// The shapes of the forms that have a precedence, level by level, from the loosest.
    pub fn levels(&self, sort: Sort) -> Vec<Vec<String>> {
        let mut forms: Vec<&Form> = self
            .forms()
            .filter(|it| it.construct.sort == sort && it.standing.level != CLOSED)
            .collect();
        forms.sort_by_key(|form| form.standing.level);
        let name = |form: &&Form| {
            let side = match (form.standing.left, form.standing.right) {
                (Some(left), Some(_)) if left == form.standing.level => " (to the left)",
                (Some(_), Some(right)) if right == form.standing.level => " (to the right)",
                _ => "",
            };
            let keyword = form.head().filter(|_| form.standing.left.is_none()).or(form.operator());
            keyword.map_or(form.construct.name.to_owned(), |it| format!("`{}`", self.keywords[it]))
                + side
        };
        let level = |forms: &[&Form]| {
            forms.iter().map(name).collect::<indexmap::IndexSet<_>>().into_iter().collect()
        };
        forms.chunk_by(|one, next| one.standing.level == next.standing.level).map(level).collect()
    }

    /// Each keyword that a form is known by, with its construct.
    pub fn vocabulary(&self) -> impl Iterator<Item = (&str, &'static Construct)> {
        self.forms().filter_map(|form| {
            let infix = self.words_of(form).next().filter(|_| form.construct.sort == Sort::Type);
            let keyword = form.head().or(form.operator()).map(|it| self.keywords[it].as_str());
            Some((keyword.or(infix)?, form.construct))
        })
    }

    pub fn has_bracketed_forms(&self) -> bool {
        self.style == Style::Brackets
    }

    /// What goes before and after a line to make it a comment.
    pub fn comment_marks(&self) -> [&'static str; 2] {
        match self.style {
            Style::Brackets => ["; ", ""],
            Style::Words => ["% ", ""],
            Style::Ml => ["/* ", " */"],
        }
    }

    pub fn is_in_the_style_of(&self, other: &Self) -> bool {
        self.style == other.style
    }

    pub fn type_constructors(&self) -> impl Iterator<Item = &'static Construct> {
        let plain = self.forms.iter().filter(|form| form.shorthand().is_none());
        plain.map(|form| form.construct).filter(|construct| construct.sort == Sort::Type)
    }
}
