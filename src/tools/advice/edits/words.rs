//! Slips of vocabulary: a word of another language, or one that is cut in two.

use super::{Edit, Scene};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::source::Span;
use crate::term::constructs::CALL;
use crate::term::{Construct, Field, Role, Sort, Tree};
use crate::tools::advice::text::Run;
use crate::translation::bridged;

pub(in crate::tools::advice) fn lacks(word: &str) -> String {
    format!("this language has no {}", quoted(word))
}

fn foreign(message: String, span: Span) -> Diagnostic {
    Diagnostic::new(Code::UnknownForm, message, span, "not a keyword here")
}

impl Scene<'_> {
    /// `ref to` for `refto`.
    pub(super) fn joined_words(&self, at: usize) -> Option<Edit> {
        let both = at..at + 2;
        let joined =
            ["", "-", "_"].map(|it| [self.text.word(at), it, self.text.word(at + 1)].concat());
        let keyword = joined.into_iter().find(|candidate| {
            self.text.is_word(at + 1) && self.notation.keywords().any(|own| own == candidate)
        })?;
        let message = format!("`{keyword}` is one word");
        Some(self.edit(
            message,
            (both.clone(), "this is two"),
            &both,
            vec![(self.text.span(&both), keyword)],
        ))
    }

    /// A mark of punctuation where the language has none.
    pub(super) fn stray_mark(&self, at: usize) -> Option<Edit> {
        let (mark, around) = (self.text.word(at), at.checked_sub(1)?..at + 2);
        ([",", ";", "="].contains(&mark) && around.end <= self.text.tokens.len()).then_some(())?;
        // Its neighbours alone would show half a pair of brackets.
        let group = self
            .text
            .around(at)
            .next()
            .and_then(|it| self.text.datum_before(self.text.partner(it) + 1));
        let start = self.text.datum_before(at).map_or(around.start, |it| it.start);
        let end = self.text.datum_from(at + 1).map_or(around.end, |it| it.end);
        let around = group.filter(|it| it.len() <= 12).unwrap_or(start..end);
        // Of the spaces on its two sides, one is enough.
        let [before, own, after] = [at - 1, at, at + 1].map(|it| self.text.tokens[it].span);
        let is_spaced = self.text.source.slice(Span::new(before.end(), own.start())) == " "
            && own.end() < after.start();
        let splices =
            vec![(Span::new(own.start() - usize::from(is_spaced), own.end()), String::new())];
        Some(self.edit(
            format!("there is no `{mark}` here"),
            (at..at + 1, "leave this out"),
            &around,
            splices,
        ))
    }

    /// Whether the word at `at` is an operator or a keyword of some language, and nothing in this
    /// program.
    pub fn is_foreign(&self, at: usize) -> bool {
        let word = self.text.word(at);
        let is_an_operator = word.chars().all(|it| "<>=!+-*/%^&|~".contains(it));
        !self.is_keyword(at)
            && (is_an_operator || self.adviser.vocabulary.has(word))
            && !self.may_be_bound(at)
    }

    /// Whether the word at `at` is an operator that only types have, as `*` may be, and stands where
    /// an operator of expressions would mend the `error`.
    pub fn is_an_operator_of_types(&self, at: usize, error: Span) -> bool {
        let (word, span) = (self.text.word(at), self.text.tokens[at].span);
        let is_a_sign = |word: &str| !word.contains(char::is_alphanumeric);
        let is_an_operator = |it: &Construct| it.sort == Sort::Expression && it.leaves().len() == 2;
        let would_do = |(own, construct): (&str, &Construct)| {
            // With a sign of the same length, the places in the text stay as they are.
            own.len() == word.len() && is_a_sign(own) && is_an_operator(construct) && {
                let fix = Fix { advice: String::new(), span, text: own.into() };
                let errors = self.adviser.language.program(&fix.applied(self.text.source)).err();
                let between = span.start().min(error.start())..=span.start().max(error.start());
                errors.iter().flatten().all(|it| !between.contains(&it.span().start()))
            }
        };
        let expressions = self.notation.forms().filter(|it| it.construct.sort == Sort::Expression);
        self.is_keyword(at)
            && is_a_sign(word)
            && expressions.flat_map(|it| self.notation.words_of(it)).all(|it| it != word)
            && self.adviser.vocabulary.meanings(word).into_iter().any(is_an_operator)
            && !self.may_be_bound(at)
            && self.notation.vocabulary().any(would_do)
    }

    /// Each of the language's words for a type, in the place of a word that is none. A dynamic type
    /// comes first, since it is the one that books spell in the most ways.
    pub(super) fn own_type_words(&self, at: usize) -> Vec<Edit> {
        if !self.text.is_word(at)
            || self.is_keyword(at)
            || self.is_foreign(at)
            || self.may_be_bound(at)
        {
            return Vec::new();
        }
        let (word, span) = (self.text.word(at), self.text.tokens[at].span);
        let dynamic = self.adviser.language.tables().rules.fit.dynamic;
        let is_a_word = |keyword: &str| keyword.starts_with(char::is_alphabetic);
        let types = self.notation.vocabulary().filter(|it| it.1.sort == Sort::Type);
        let mut own = Vec::from_iter(types.filter(|it| is_a_word(it.0) || Some(it.1) == dynamic));
        own.sort_by_key(|it| Some(it.1) != dynamic);
        let edit = |(keyword, _): (&str, _)| Edit {
            error: foreign(format!("no type starts with {}", quoted(word)), span),
            home: span,
            is_whole: true,
            is_a_guess: true,
            splices: vec![(span, keyword.into())],
        };
        own.into_iter().map(edit).collect()
    }

    /// The language's own keyword for what `word` means elsewhere, with its construct.
    fn own_words(&self, word: &str) -> Vec<(&str, &'static Construct)> {
        let meanings = self.adviser.vocabulary.likely_meanings(word);
        // The kinds of recursive binding share a name, and stand in for one another.
        let is_kin = |own: &Construct, it: &Construct| {
            own == it || own.name == it.name && own.binds() && it.binds()
        };
        let kin = |it| self.notation.vocabulary().filter(move |own| is_kin(own.1, it));
        let mut found: Vec<_> = meanings.iter().flat_map(|it| kin(it)).collect();
        found.sort_by_key(|own| !meanings.contains(&own.1));
        found
    }

    /// Another language's word for what this one calls something else, or can say in another way.
    pub fn own_keyword(&self, at: usize) -> Vec<Edit> {
        let (word, span, form) = (self.text.word(at), self.text.tokens[at].span, self.form_of(at));
        if self.is_keyword(at) || self.may_be_bound(at) {
            return Vec::new();
        }
        let edit = |message, splice| Edit {
            error: foreign(message, span),
            home: self.text.span(&form),
            is_whole: true,
            is_a_guess: false,
            splices: vec![splice],
        };
        let renamed = |(own, _): (&str, _)| edit(renaming(word, own), (span, own.into()));
        let mut edits: Vec<Edit> = self.own_words(word).into_iter().map(renamed).collect();
        let meanings = self.adviser.vocabulary.meanings(word);
        if meanings.contains(&&CALL)
            && self.notation.keyword_of(&CALL).is_none()
            && at + 1 < form.end
        {
            let gap = Span::new(span.start(), self.text.tokens[at + 1].span.start());
            edits.push(edit(
                format!("this language writes a call without {}", quoted(word)),
                (gap, String::new()),
            ));
        }
        let operands = match self.text.is_applied(at) {
            true => self.text.elements(at + 1),
            false => self.text.elements(form.start).into_iter().skip(1).collect(),
        };
        let others = meanings
            .into_iter()
            .filter_map(|it| self.spelt(it, &operands))
            .filter(|_| form.len() > 1);
        edits.extend(others.map(|text| edit(lacks(word), (self.text.span(&form), text))));
        edits
    }

    /// The error for a foreign word, or an operator of types, that no edit has mended.
    pub fn unknown_word(&self, at: usize) -> Diagnostic {
        let (word, span) = (self.text.word(at), self.text.tokens[at].span);
        if self.is_keyword(at) {
            let message = format!("{}, except in types", lacks(word));
            return Diagnostic::new(Code::UnknownForm, message, span, "this is in an expression");
        }
        let Some(&(own, construct)) = self.own_words(word).first() else {
            return foreign(lacks(word), span);
        };
        let form = self.notation.forms_of(construct).find(|it| it.is_read());
        foreign(renaming(word, own), span).with_help(
            form.filter(|it| it.items.len() > 1)
                .map(|it| format!("the shape is\n  {}", it.shape())),
        )
    }

    /// An expression of these operands, in the language's forms.
    pub(super) fn spelt(&self, construct: &'static Construct, operands: &[Run]) -> Option<String> {
        let are_operands = construct.parts.iter().all(|it| matches!(it.role, Role::Expression));
        (are_operands
            && construct.sort == Sort::Expression
            && construct.parts.len() == operands.len())
        .then_some(())?;
        let mut tree = Tree::default();
        let field = |operand: &Run| {
            let text = self.text.slice(operand);
            let read = (operand.len() == 1)
                .then(|| self.notation.parse(&text.into(), &mut tree).ok())
                .flatten();
            Field::Term(read.unwrap_or_else(|| tree.text(text)))
        };
        let fields: Vec<Field> = operands.iter().map(field).collect();
        let whole = tree.add_fields(construct, Span::default(), &fields);
        let whole = bridged(&mut tree, whole, self.adviser.language.tables())?;
        let text = self.notation.print_expanded(&tree, whole);
        // A bridge may need annotations, which only the whole program could give.
        self.adviser.language.program(&text.as_str().into()).is_ok().then_some(text)
    }
}

fn renaming(word: &str, own: &str) -> String {
    format!("this language writes {} as `{own}`", quoted(word))
}
