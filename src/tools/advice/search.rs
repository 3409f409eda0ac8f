//! Editing a text until it parses, and telling one error for each form that had to be edited.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::edits::{Edit, Scene};
use super::text::Text;
use super::{Adviser, SHOWN, to_write};
use crate::diagnostic::wording::one_line;
use crate::diagnostic::{Code, Diagnostic, Fix, in_order};
use crate::source::{Source, Span};

/// How many texts are tried, and how many bytes of them in all.
const TRIES: usize = 200;
const BYTES: usize = 1 << 20;
/// How many edits may follow one another before the first error must have moved on.
const PATIENCE: usize = 3;

/// The text after some edits.
#[derive(Clone)]
pub(super) struct Draft {
    pub source: Source,
    /// Where in the original each byte, and the end, came from.
    origins: Vec<usize>,
    /// With their places in the original.
    edits: Vec<Edit>,
    /// What is still wrong: the errors in its syntax, or else its unbound names.
    errors: Vec<Diagnostic>,
    unbound: Vec<Span>,
    /// The edited expressions that a typing rule refuses.
    ill_typed: Vec<Span>,
    /// How far in the original its first error has come, and how many edits ago.
    reached: (usize, usize),
}

impl Draft {
    pub fn new(source: &Source, errors: Vec<Diagnostic>) -> Self {
        let reached = (errors.first().map_or(0, |it| it.span().start()), 0);
        let origins = Vec::from_iter(0..=source.text().len());
        Self {
            source: source.clone(),
            origins,
            edits: Vec::new(),
            errors,
            unbound: Vec::new(),
            ill_typed: Vec::new(),
            reached,
        }
    }

    pub fn original(&self, span: Span) -> Span {
        let (start, last) =
            (self.origins[span.start()], span.end().saturating_sub(1).max(span.start()));
        Span::new(start, start.max(self.origins[last] + usize::from(!span.range().is_empty())))
    }

    /// What has become of the text that was at `home`.
    fn rewritten(&self, home: Span) -> &str {
        let start = self.origins.partition_point(|&it| it < home.start());
        let end = self.origins.partition_point(|&it| it < home.end()).min(self.source.text().len());
        self.source.text().get(start..end).unwrap_or_default()
    }

    pub fn edited(&self, edit: Edit) -> Self {
        let (mut text, mut origins) = (self.source.text().to_owned(), self.origins.clone());
        for (span, new) in edit.splices.iter().rev() {
            text.replace_range(span.range(), new);
            // New text belongs to the form that it is put in, from one end of that to the other.
            let at = span.start().min(edit.home.end().saturating_sub(1)).max(edit.home.start());
            let last =
                span.end().saturating_sub(1).max(at).min(edit.home.end().saturating_sub(1).max(at));
            let origin =
                |index| self.origins[if index + 1 == new.len() && index > 0 { last } else { at }];
            origins.splice(span.range(), (0..new.len()).map(origin));
        }
        let mut edits = self.edits.clone();
        let (error, home) =
            (edit.error.clone().moved(|it| self.original(it)), self.original(edit.home));
        edits.push(Edit { error, home, splices: Vec::new(), ..edit });
        Self {
            source: self.source.with_text(text),
            origins,
            edits,
            errors: Vec::new(),
            unbound: Vec::new(),
            ill_typed: Vec::new(),
            reached: self.reached,
        }
    }

    /// Whether the errors that are left are clear of the edits. If not, those may be no use at all.
    fn is_settled(&self) -> bool {
        self.errors.iter().all(|it| !it.span().range().is_empty() && !self.has_edited(it.span()))
    }

    /// How many errors the edits have brought that are not of syntax.
    fn doubts(&self) -> usize {
        self.unbound.len() + self.ill_typed.len()
    }

    fn is_worth_going_on_with(&self) -> bool {
        let is_borne_out = self.errors.is_empty() && self.doubts() == 0;
        self.reached.1 <= PATIENCE && (is_borne_out || self.edits.iter().all(|it| !it.is_a_guess))
    }

    fn has_edited(&self, span: Span) -> bool {
        self.edits.iter().any(|edit| edit.home.contains(self.original(span)))
    }
}

impl Adviser<'_> {
    /// The errors to tell in the place of these syntax errors.
    pub(super) fn mended(&self, source: &Source, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if let Some(error) = self.closed_too_early(source, &errors[0]) {
            return vec![error];
        }
        let start = Draft::new(source, errors);
        let (mut pending, mut best, mut seen) =
            (vec![start.clone()], start.clone(), FxHashSet::default());
        let tries = TRIES.min(BYTES / (1 + source.text().len()));
        // The furthest first; of those, the one with the fewest edits, and then the likeliest.
        let promise = |draft: &Draft| {
            (
                draft.reached.0,
                Reverse(draft.unbound.len()),
                Reverse(draft.ill_typed.len()),
                Reverse(draft.edits.len()),
            )
        };
        while let Some(index) =
            (0..pending.len()).max_by_key(|&it| (promise(&pending[it]), Reverse(it)))
        {
            let draft = pending.remove(index);
            let text = Text::new(&self.language.tables().notation, &draft.source);
            let stranger = self.stranger_in(&draft, &text);
            if stranger.is_none() && draft.is_settled() && promise(&draft) > promise(&best) {
                best = draft.clone();
            }
            let Some(place) = stranger.or(draft.errors.first().map(Diagnostic::span)) else {
                if draft.doubts() == 0 { break } else { continue }
            };
            // A word that means something elsewhere is no misspelling.
            let own = draft.errors.first().and_then(|error| {
                let Fix { span, text, .. } = error.fix()?.clone();
                let edit = Edit {
                    error: error.clone(),
                    home: span,
                    is_whole: true,
                    is_a_guess: false,
                    splices: vec![(span, text)],
                };
                (!self.vocabulary.has(draft.source.slice(span))).then_some(edit)
            });
            for edit in own.into_iter().chain(self.scene(&text).edits(text.at(place.start()))) {
                let next = draft.edited(edit);
                if seen.len() < tries && seen.insert(next.source.text().to_owned()) {
                    pending.extend(
                        Some(self.judged(next, source)).filter(Draft::is_worth_going_on_with),
                    );
                }
            }
        }
        match &self.told(&best)[..] {
            [] => start.errors,
            [only] => vec![only.clone().keeping_fix_if(|fix| self.errors_after(source, fix) == 0)],
            several => {
                let works = |fix: &Fix| self.reads(source, fix);
                let kept = |error: &Diagnostic| error.clone().keeping_fix_if(works);
                several.iter().map(kept).collect()
            }
        }
    }

    pub(super) fn scene<'a>(&'a self, text: &'a Text) -> Scene<'a> {
        Scene { adviser: self, notation: &self.language.tables().notation, text }
    }

    fn judged(&self, mut draft: Draft, original: &Source) -> Draft {
        let source = draft.source.clone();
        match self.language.program(&source) {
            Ok(program) => {
                let unbound = self.unbound_in(&program);
                draft.unbound =
                    unbound.iter().copied().filter(|&it| draft.has_edited(it)).collect();
                let is_new =
                    |span: Span| source.slice(span) != original.slice(draft.original(span));
                let refused = self.refused_in(&program).into_iter();
                let refused = refused.filter(|&(form, _)| is_new(form)).map(|(_, culprit)| culprit);
                let is_caused = |it: &Span| draft.has_edited(*it) && !unbound.contains(it);
                draft.ill_typed = refused.filter(is_caused).collect();
            }
            Err(errors) => draft.errors = errors,
        }
        let first = draft.errors.first().map_or(usize::MAX, |it| draft.original(it.span()).start());
        draft.reached = if first > draft.reached.0 {
            (first, 0)
        } else {
            (draft.reached.0, draft.reached.1 + 1)
        };
        draft
    }

    /// A keyword of some language, which the edits have left for a name that nothing binds.
    fn stranger_in(&self, draft: &Draft, text: &Text) -> Option<Span> {
        let is_strange =
            |word: &str| self.vocabulary.has(word) || !word.contains(char::is_alphanumeric);
        let Some(first) = draft.errors.first() else {
            return draft.unbound.iter().copied().find(|&it| is_strange(draft.source.slice(it)));
        };
        let is_stranger =
            |&it: &usize| draft.has_edited(text.tokens[it].span) && self.scene(text).is_foreign(it);
        (0..text.at(first.span().start())).find(is_stranger).map(|it| text.tokens[it].span)
    }

    fn told(&self, draft: &Draft) -> Vec<Diagnostic> {
        let (mut errors, mut homes) = (Vec::new(), Vec::<Span>::new());
        for Edit { error, home, is_whole, .. } in &draft.edits {
            let is_repeated = homes.iter().any(|other| {
                other.start() == home.start() || other.contains(*home) && other.end() == home.end()
            });
            let text = draft.rewritten(*home).to_owned();
            if is_repeated || text.is_empty() && error.fix().is_none() {
                continue;
            }
            homes.push(*home);
            // `{f x}` lacks only its keyword, whether or not the program has come to binding `f`.
            let lacks_a_word = draft.edits.len() == 1
                && text.len() > home.range().len()
                && error.is(Code::UnknownForm);
            let is_excused = |span| lacks_a_word && span == error.span();
            let mut unbound = draft.unbound.iter().map(|&it| draft.original(it));
            let works = unbound.all(|it| !home.contains(it) || is_excused(it))
                && draft.ill_typed.iter().all(|&it| !home.contains(draft.original(it)));
            errors.push(match error.fix() {
                _ if !works => error.clone().without_fix(),
                Some(_) => error.clone(),
                None => {
                    let shown = one_line(&text, SHOWN) + if *is_whole { "" } else { " …" };
                    error.clone().with_fix(Fix { advice: to_write(&shown), span: *home, text })
                }
            });
        }
        errors.extend(
            self.unmended(draft).into_iter().map(|it| it.moved(|span| draft.original(span))),
        );
        in_order(errors)
    }

    /// The errors that are left, with one for all those that come of a form that the language lacks.
    fn unmended(&self, draft: &Draft) -> Vec<Diagnostic> {
        let text = Text::new(&self.language.tables().notation, &draft.source);
        let (scene, mut errors, mut covered) = (self.scene(&text), Vec::new(), Vec::<Span>::new());
        for (index, error) in draft.errors.iter().enumerate() {
            if covered.iter().any(|it| it.contains(error.span())) {
                continue;
            }
            let is_lacking = |&at: &usize| {
                let is_operator = !text.word(at).starts_with(char::is_alphabetic);
                let may_be_a_head =
                    !scene.notation.has_bracketed_forms() || scene.form_of(at).len() > 1;
                scene.is_foreign(at) && (is_operator || may_be_a_head)
                    || scene.is_an_operator_of_types(at, error.span())
            };
            let is_about_shape = [Code::Malformed, Code::UnknownForm, Code::Trailing]
                .into_iter()
                .any(|it| error.is(it));
            errors.push(
                match scene
                    .suspects(text.at(error.span().start()))
                    .into_iter()
                    .find(is_lacking)
                    .filter(|_| is_about_shape)
                {
                    Some(at) => {
                        covered.push(text.span(&scene.form_of(at)));
                        scene.unknown_word(at)
                    }
                    None if index == 0 => error.clone().without_fix(),
                    None => error.clone().keeping_fix_if(|fix| {
                        self.errors_after(&draft.source, fix) < draft.errors.len()
                    }),
                },
            );
        }
        errors
    }
}
