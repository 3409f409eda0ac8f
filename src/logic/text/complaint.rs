//! Saying why a text has no reading, or more than one.

use super::furthest::Furthest;
use super::parser::{Shape, Tree};
use super::{Leaf, Parser};
use crate::diagnostic::wording::{cut, listed, quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::grammar::*;
use crate::syntax::NESTING_LIMIT;

/// How many tokens of a reading are written out, before the text is cut to its width.
const QUOTED_TOKENS: usize = 100;
/// More alternatives than this are no help to read.
const LISTED: usize = 6;

impl Grammar {
    /// A sort as a report names it.
    pub fn sort_in_words(&self, sort: SortId) -> String {
        let name = self.sort_name(sort);
        match self.sorts[sort].kind {
            _ if sort < FIRST_DECLARED => format!("a {name}"),
            Kind::Number => "a number".to_owned(),
            Kind::Text => "a string".to_owned(),
            Kind::Name(_) => format!("a name `{name}`"),
            _ => format!("a phrase `{name}`"),
        }
    }
}

impl Parser<'_> {
    /// How far the text could be read.
    pub fn progress(&self) -> usize {
        self.lexed.span(self.furthest.at..self.furthest.at + 1).start()
    }

    pub(super) fn complaint(&self) -> Diagnostic {
        let (grammar, Furthest { at, opener, could_end, .. }) = (self.grammar, &self.furthest);
        let (span, expected) = (self.lexed.span(*at..at + 1), self.expected());
        let wanted = listed(&expected, "or");
        let (code, message, label) = match self.lexed.tokens.get(*at).map(|token| token.leaf) {
            None if *at == 0 => (
                Code::NoProgram,
                "there is nothing to read".to_owned(),
                format!("expected {wanted}"),
            ),
            None => (
                Code::Malformed,
                format!("expected {wanted}, but the text ends"),
                format!("expected {wanted}"),
            ),
            Some(_)
                if expected.is_empty()
                    || *could_end && opener.is_none() && self.forms_under_way().is_empty() =>
            {
                let message =
                    format!("{} cannot follow what stands before it", quoted(self.lexed.text(*at)));
                (Code::Trailing, message, "no form goes on with this".to_owned())
            }
            Some(Leaf::Metavariable(sort)) if !self.furthest.sorts.is_empty() => {
                let (word, own) = (quoted(self.lexed.text(*at)), grammar.sort_in_words(sort));
                (
                    Code::Malformed,
                    format!("{word} is of the wrong sort: it is {own}, where {wanted} is needed"),
                    format!("expected {wanted}"),
                )
            }
            Some(_) => {
                let message =
                    format!("expected {wanted}, but found {}", quoted(self.lexed.text(*at)));
                (Code::Malformed, message, format!("expected {wanted}"))
            }
        };
        let mut error = Diagnostic::new(code, message, span, label);
        if let Some(opener) = *opener {
            error = error.with_label(self.lexed.span(opener..opener + 1), "this is still open");
        }
        error.with_help(self.advice())
    }

    fn expected(&self) -> Vec<String> {
        let (grammar, Furthest { tokens, sorts, opener, .. }) = (self.grammar, &self.furthest);
        let is_declared = |token: &&TokenId| grammar.tokens[**token] < Mode::Rule;
        let has_declared = tokens.iter().any(|token| is_declared(&token));
        let tokens = tokens.iter().filter(|token| !has_declared || is_declared(token));
        let is_widest = |&&sort: &&SortId| {
            let is_wider =
                |&other: &SortId| grammar.is_within(sort, other) && !grammar.is_within(other, sort);
            !sorts.iter().any(is_wider)
                && (sort >= FIRST_DECLARED || sort == JUDGMENTS)
                && (grammar.tables.contexts & only(sort) == 0 || sorts.len() == 1)
        };
        let mut all = indexmap::IndexSet::new();
        all.extend(opener.map(|_| quoted(")")));
        all.extend(tokens.map(|&token| quoted(grammar.spelling(token))));
        all.extend(sorts.iter().rev().filter(is_widest).map(|&sort| grammar.sort_in_words(sort)));
        all.into_iter().take(LISTED).collect()
    }

    /// The declared forms that were begun, and not only tried because of a first operand.
    fn forms_under_way(&self) -> Vec<&str> {
        let begun =
            self.furthest.productions.iter().filter(|&&(_, start)| start < self.furthest.at);
        let innermost = begun.clone().map(|&(_, start)| start).max();
        let own = begun.filter(|&&(_, start)| Some(start) == innermost);
        let written =
            own.filter_map(|&(index, _)| self.grammar.productions[index].written.as_ref());
        let forms: indexmap::IndexSet<&str> = written.map(|(form, _)| form.as_str()).collect();
        forms.into_iter().take(LISTED).collect()
    }

    fn advice(&self) -> Option<String> {
        let (grammar, at) = (self.grammar, self.furthest.at);
        let is_active = |(_, mode): &(&String, &Mode)| **mode <= self.lexed.mode;
        let keywords = || grammar.tokens.iter().filter(is_active).map(|(text, _)| text.as_str());
        let misspelt = |index: usize| {
            let is_a_word =
                self.lexed.tokens.get(index).is_some_and(|token| token.spells.is_empty());
            let word = is_a_word.then(|| self.lexed.text(index)).filter(|word| word.len() > 2)?;
            let near = suggestion(word, keywords().filter(|keyword| keyword.len() > 1))?;
            Some(if index == at { near } else { format!("for {}, {near}", quoted(word)) })
        };
        let misshapen =
            self.furthest.sorts.iter().find_map(|&sort| match &grammar.sorts[sort].kind {
                Kind::Name(shape)
                    if self.lexed.mode != Mode::Rule && at < self.lexed.tokens.len() =>
                {
                    let is_reserved = !self.lexed.tokens[at].spells.is_empty()
                        && self.lexed.text(at).starts_with(char::is_alphabetic);
                    let reserved = is_reserved.then(|| {
                        format!(
                            "{} is a keyword, and cannot be a name",
                            quoted(self.lexed.text(at))
                        )
                    });
                    reserved.or(shape
                        .described()
                        .map(|how| format!("{} {how}", grammar.sort_in_words(sort))))
                }
                _ => None,
            });
        let shapes = match &self.forms_under_way()[..] {
            [] if self.furthest.could_end => self.operators(),
            [] => None,
            [form] => Some(format!("the form is `{form}`")),
            forms => Some(format!("the forms that start so are\n  {}", forms.join("\n  "))),
        };
        let is_wanted = !self.furthest.could_end || self.furthest.at == 0;
        let sort =
            self.furthest.sorts.last().filter(|_| is_wanted).and_then(|&it| self.forms_of_sort(it));
        let lines =
            [misspelt(at).or_else(|| misspelt(at.checked_sub(1)?)), misshapen, shapes, sort];
        Some(Vec::from_iter(lines.into_iter().flatten()).join("\n")).filter(|help| !help.is_empty())
    }

    /// The tokens that join two phrases, one of which may be missing.
    fn operators(&self) -> Option<String> {
        let grammar = self.grammar;
        let operator = |production: &Production| match *grammar.symbols(production.form) {
            [Symbol::Part, Symbol::Token(token), Symbol::Part]
                if grammar.tokens[token] == Mode::Program && production.conflicts[0] =>
            {
                Some(quoted(grammar.spelling(token)))
            }
            _ => None,
        };
        let declared = grammar
            .productions
            .iter()
            .filter(|it| it.is_declared() && self.lexed.mode == Mode::Program);
        let all =
            Vec::from_iter(indexmap::IndexSet::<String>::from_iter(declared.filter_map(operator)));
        (!all.is_empty()).then(|| format!("two phrases are joined by {}", listed(&all, "or")))
    }

    fn forms_of_sort(&self, sort: SortId) -> Option<String> {
        let forms = self.grammar.alternatives(sort);
        let name = self.grammar.sort_name(sort);
        (!forms.is_empty()).then(|| cut(&format!("{name} ::= {}", forms.join(" | ")), 300))
    }

    pub(super) fn beyond_limits(&self) -> Diagnostic {
        match (self.too_deep, self.first_rivals) {
            (Some(at), _) => {
                let message = format!(
                    "phrases may be nested at most {} deep",
                    crate::diagnostic::wording::grouped(NESTING_LIMIT as u64)
                );
                Diagnostic::new(
                    Code::Nesting,
                    message,
                    self.lexed.span(at..at + 1),
                    "this is too deep",
                )
            }
            (None, Some(rivals)) => self.ambiguity(rivals),
            (None, None) => {
                let (message, at) =
                    ("there are too many ways to begin reading this text", self.furthest.at);
                Diagnostic::new(
                    Code::SourceSize,
                    message,
                    self.lexed.span(at..at + 1),
                    "it was read up to here",
                )
            }
        }
    }

    pub(super) fn ambiguity(&self, rivals: [Tree; 2]) -> Diagnostic {
        let span = self.lexed.span(self.trees[rivals[0] as usize].clone());
        let [mut one, mut other] = rivals.map(|tree| self.bracketed(tree));
        let productions = rivals.map(|tree| match self.shape(tree) {
            Shape::Node { form, .. } => {
                self.grammar.productions_of(*form).find(|it| it.is_declared())
            }
            Shape::Leaf(..) => None,
        });
        let form_of = |production: &Production| Some(production.written.as_ref()?.0.clone());
        if one == other {
            for (text, (tree, production)) in
                [&mut one, &mut other].into_iter().zip(rivals.iter().zip(productions))
            {
                *text += &match (self.shape(*tree), production.and_then(form_of)) {
                    (_, Some(form)) => format!("    as `{form}`"),
                    (&Shape::Leaf(_, sort), _) if sort != HOLES => {
                        format!("    as {}", self.grammar.sort_in_words(sort))
                    }
                    _ => String::new(),
                };
            }
        }
        let lacks_a_note =
            |production: &&Production| production.precedence.is_none() && production.conflicts[0];
        let help = match productions.into_iter().flatten().find(lacks_a_note).and_then(form_of) {
            Some(form) => format!(
                "add brackets; or settle it in the grammar, with a note such as\n  {form}    precedence 6 left"
            ),
            None if one.contains("    as ") => {
                "the grammar must tell them apart, by a token or by `like`".to_owned()
            }
            None => "add brackets".to_owned(),
        };
        Diagnostic::new(Code::Ambiguous, "this can be read in two ways", span, "two readings")
            .with_note(format!("the readings are\n  {one}\n  {other}"))
            .with_help(help)
    }

    pub(super) fn shape(&self, tree: Tree) -> &Shape {
        self.trees.get_index(tree as usize).map_or(&Shape::Leaf(0, HOLES), |(shape, _)| shape)
    }

    /// The tokens of a tree, with brackets around each of its parts that has several.
    fn bracketed(&self, tree: Tree) -> String {
        let children = match self.shape(tree) {
            Shape::Node { children, .. } => &children[..],
            Shape::Leaf(..) => &[],
        };
        let parts =
            children.iter().map(|&child| &self.trees[child as usize]).filter(|it| it.len() > 1);
        let word = |index: usize| {
            let opens = if parts.clone().any(|part| part.start == index) { "(" } else { "" };
            let closes = if parts.clone().any(|part| part.end == index + 1) { ")" } else { "" };
            format!("{opens}{}{closes}", self.lexed.text(index))
        };
        cut(
            &Vec::from_iter(self.trees[tree as usize].clone().take(QUOTED_TOKENS).map(word))
                .join(" "),
            120,
        )
    }
}

impl Grammar {
    /// What stands right of the `::=` of a sort, without the notes.
    pub fn alternatives(&self, sort: SortId) -> Vec<&str> {
        let named = self.sorts[sort].includes.iter().map(|&inner| self.sort_name(inner));
        let is_own =
            |it: &&Production| it.sort == sort && !matches!(self.role(it.form), Role::Function(_));
        let written = self.productions.iter().filter(is_own).filter_map(|it| it.written.as_ref());
        named.chain(written.map(|(form, _)| form.as_str())).collect()
    }
}
