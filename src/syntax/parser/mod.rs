//! The chumsky parser that a table of forms becomes.
//!
//! Each merged form is a chain of combinators. They leave what they read in the state, from which
//! the form that was completed builds its node.

mod commands;

use std::mem::{replace, take};

use chumsky::input::{Checkpoint, Cursor, InputRef};
use chumsky::inspector::Inspector;
use chumsky::prelude::*;

use super::grammar::Style;
use super::notation::Notation;
use super::passage::Passage;
use super::precedence::CLOSED;
use super::state::{Capture, Failure, State};
use super::token::{Token, TokenKind};
use super::trie::{Branch, Edge, Forms, Trie};
use crate::diagnostic::Diagnostic;
use crate::term::internal::{HOLE, TEXT, UNKNOWN};
use crate::term::{Field, Sort, Term, Tree, descend};
use commands::commands;

/// The keyword `?`, which every table holds first.
const QUESTION_MARK: usize = 0;

pub(super) type Tokens<'a> = &'a [Token];
type Extra<'a> = extra::Full<EmptyErr, State<'a>, ()>;
pub(super) type Input<'a, 'b> = InputRef<'a, 'b, Tokens<'a>, Extra<'a>>;
pub(super) type Step<'a, Output = ()> = Boxed<'a, 'a, Tokens<'a>, Output, Extra<'a>>;

impl<'a> Inspector<'a, Tokens<'a>> for State<'a> {
    type Checkpoint = usize;

    fn on_token(&mut self, _: &Token) {}

    fn on_save<'b>(&self, _: &Cursor<'a, 'b, Tokens<'a>>) -> usize {
        self.captures.len()
    }

    fn on_rewind<'b>(&mut self, marker: &Checkpoint<'a, 'b, Tokens<'a>, usize>) {
        self.captures.truncate(*marker.inspector());
    }
}

/// Parses a whole passage. `tokens` is not empty, and its brackets are matched.
pub(super) fn parse<'a>(
    notation: &'a Notation,
    Passage { source, sort, placeholders, .. }: Passage<'a>,
    tokens: Tokens<'a>,
    tree: &'a mut Tree,
) -> Result<Term, Vec<Diagnostic>> {
    let type_forms = if placeholders.is_some() { &notation.printed_types } else { &notation.types };
    let mut state = State {
        notation,
        type_forms,
        source,
        tokens,
        tree,
        furthest: Failure::default(),
        earlier: Failure::default(),
        errors: Vec::new(),
        captures: Vec::new(),
        fields: Vec::new(),
        depth: 0,
        tallest: 0,
        least: 0,
        outer_start: 0,
        unwinding: false,
    };
    let types = recursive(|types: Recursive<_>| {
        Phrases { notation, type_forms, expression: types.clone().boxed(), r#type: types.boxed() }
            .phrase(Sort::Type)
    });
    let expression = recursive(|expression: Recursive<_>| {
        Phrases {
            notation,
            type_forms,
            expression: expression.boxed(),
            r#type: types.clone().boxed(),
        }
        .phrase(Sort::Expression)
    });
    let phrases =
        Phrases { notation, type_forms, expression: expression.boxed(), r#type: types.boxed() };
    let whole = match (sort, notation.separator()) {
        (Sort::Type, _) => phrases.r#type,
        (_, None) => phrases.expression,
        (_, Some(separator)) => {
            commands(phrases.alternatives(&notation.commands.trie), phrases.expression, separator)
        }
    };
    let reached = whole.ignore_then(custom(|input: &mut Input<'a, '_>| Ok(position(input))));
    let reached = reached.lazy().parse_with_state(tokens, &mut state).into_output();
    if let Some(end) = reached.filter(|&end| end < tokens.len()) {
        let error = state.trailing(sort, end);
        state.errors.extend(error);
    }
    match state.captures[..] {
        [Capture::Field(Field::Term(root))]
            if state.errors.is_empty() && reached == Some(tokens.len()) =>
        {
            Ok(root)
        }
        _ => Err(state.errors),
    }
}

pub(super) fn position(input: &Input) -> usize {
    *input.cursor().inner()
}

struct Phrases<'a> {
    notation: &'a Notation,
    type_forms: &'a Forms,
    expression: Step<'a>,
    r#type: Step<'a>,
}

impl<'a> Phrases<'a> {
    fn trie(&self, sort: Sort) -> &'a Trie {
        if sort == Sort::Type { &self.type_forms.trie } else { &self.notation.expressions.trie }
    }

    /// One expression or type: a form, and then each that goes on from it.
    fn phrase(&self, sort: Sort) -> Step<'a> {
        let all = if sort == Sort::Type { self.type_forms } else { &self.notation.expressions };
        let (forms, sequels) = (self.alternatives(&all.trie), self.alternatives(&all.sequels));
        custom(move |input: &mut Input<'a, '_>| {
            let start = position(input);
            let state = input.state();
            state.enter(start).ok_or(EmptyErr::default())?;
            let (least, beside) = (take(&mut state.least), take(&mut state.tallest));
            let phrase = Phrase {
                sort,
                start,
                captured: state.captures.len(),
                reported: state.errors.len(),
            };
            let outer_start = replace(&mut state.outer_start, start);
            let read = descend(|| {
                let mut level = phrase.first(input, &forms)?;
                loop {
                    let here = position(input);
                    let state = input.state();
                    if level < least {
                        state
                            .ask_for_brackets(outer_start, start..here)
                            .ok_or(EmptyErr::default())?;
                        level = CLOSED;
                    }
                    if state.sequel(sort, here, least).is_none() {
                        return Ok(());
                    }
                    level = phrase.sequel(input, &sequels, level).ok_or(EmptyErr::default())?;
                }
            });
            let state = input.state();
            (state.depth, state.outer_start) = (state.depth - 1, outer_start);
            state.tallest = beside.max(state.tallest);
            read
        })
        .boxed()
    }

    /// The rest of every form in `trie`. It gives the one that was completed.
    fn alternatives(&self, trie: &'a Trie) -> Step<'a, usize> {
        let fixed = trie.branches.iter().filter(|branch| branch.edge.is_fixed()).count();
        // Among single tokens the order alone is enough, unless a form could end here.
        let is_plain = trie.complete.is_none()
            && trie.branches.iter().all(|branch| branch.edge.is_one_token());
        let contested = fixed > 0 && fixed < trie.branches.len() && !is_plain;
        let mut choices = Vec::new();
        for branch in &trie.branches {
            let mut steps = vec![self.branch(branch)];
            if contested && !matches!(branch.edge, Edge::Word(_) | Edge::Close(_)) {
                steps.insert(0, guard(trie, branch));
            }
            let mut last = branch;
            while let ([only], None) = (&last.next.branches[..], last.next.complete) {
                steps.push(self.branch(only));
                last = only;
            }
            choices.push(sequence(steps).ignore_then(self.alternatives(&last.next)).boxed());
        }
        choices.extend(trie.complete.map(|form| empty().to(form).boxed()));
        match choices.len() {
            0 => custom(|_: &mut Input<'a, '_>| Err(EmptyErr::default())).boxed(),
            1 => choices.remove(0),
            _ => indexed(trie, choices),
        }
    }

    fn branch(&self, branch: &'a Branch) -> Step<'a> {
        self.edge(
            &branch.edge,
            &branch.forms,
            branch.next.branches.iter().map(|next| &next.edge).collect(),
        )
    }

    /// `following` is what may come after it.
    fn edge(&self, edge: &'a Edge, forms: &'a [usize], following: Vec<&'a Edge>) -> Step<'a> {
        let group = |edges: &'a [Edge]| {
            let steps = edges
                .iter()
                .zip(1..)
                .map(|(edge, next)| self.edge(edge, forms, Vec::from_iter(edges.get(next))));
            sequence([mark(Capture::More)].into_iter().chain(steps).collect())
        };
        match edge {
            Edge::Optional(edges) => group(edges).or(mark(Capture::Done)).boxed(),
            Edge::Repeat { edges, separator } => {
                // A keyword that may follow ends the repetition, even where it could be a name.
                let ends = move |token: Token| {
                    token.keyword().is_some_and(|it| following.contains(&&Edge::Word(it)))
                };
                let turn = any().filter(move |&token| ends(token)).not().ignore_then(group(edges));
                let turns = match separator {
                    Some(separator) if self.notation.style == Style::Ml => {
                        turn.separated_by(self.edge(separator, forms, Vec::new())).boxed()
                    }
                    Some(separator) => {
                        turn.separated_by(self.edge(separator, forms, Vec::new()).or_not()).boxed()
                    }
                    None => turn.repeated().boxed(),
                };
                turns.ignore_then(mark(Capture::Done)).boxed()
            }
            &Edge::Phrase { sort, may_be_unknown, least } => {
                let (notation, trie) = (self.notation, self.trie(sort));
                let starts = expect(edge, forms, move |token| trie.starts(token, sort, notation));
                let phrase = if sort == Sort::Type { &self.r#type } else { &self.expression };
                let demand = custom(move |input: &mut Input<'a, '_>| {
                    input.state().least = least;
                    Ok(())
                });
                let phrase = starts.ignore_then(demand).ignore_then(phrase.clone());
                if may_be_unknown { unknown().or(phrase).boxed() } else { phrase.boxed() }
            }
            _ => {
                let notation = self.notation;
                let fits = expect(edge, forms, move |token| edge.takes(token, notation));
                fits.ignore_then(custom(move |input: &mut Input<'a, '_>| {
                    if let Some(token) = input.next().filter(|_| !edge.is_fixed()) {
                        let state = input.state();
                        let field = match token.field() {
                            Field::Datum(number) if *edge == Edge::Label => {
                                let label = notation.spell(state.tree.datum(number));
                                Field::Name(state.tree.names.intern(&label), token.span)
                            }
                            field => field,
                        };
                        state.captures.push(Capture::Field(field));
                    }
                    Ok(())
                }))
                .boxed()
            }
        }
    }
}

/// The phrase that is being read.
#[derive(Clone, Copy)]
struct Phrase {
    sort: Sort,
    /// How many tokens, captures and errors came before it.
    start: usize,
    captured: usize,
    reported: usize,
}

impl Phrase {
    /// Reads its first form, and gives the level of that. If it fails, it reports why, and resumes
    /// after its brackets.
    fn first<'a>(
        self,
        input: &mut Input<'a, '_>,
        forms: &Step<'a, usize>,
    ) -> Result<u16, EmptyErr> {
        let Self { sort, start, captured, reported } = self;
        if sort == Sort::Type
            && let Some(token) = input.peek().filter(Token::is_placeholder)
        {
            input.skip();
            let term = input.state().tree.add_fields(&TEXT, token.span, &[token.field()]);
            input.state().push(term);
            return Ok(CLOSED);
        }
        let parsed = input.parse(forms);
        let end = position(input);
        let state = input.state();
        state.tallest += 1;
        match parsed {
            Ok(reading) => {
                let reading = &state.forms(sort).readings[reading];
                state.complete(reading, captured, start..end);
                Ok(state.notation.forms[reading.form].standing.level)
            }
            Err(error) => {
                let closer = state.fail(sort, start, reported).ok_or(error)?;
                let hole = state.tree.add(&HOLE, state.tokens[start].span, ());
                state.captures.truncate(captured);
                state.push(hole);
                (end..=closer).for_each(|_| input.skip());
                Ok(CLOSED)
            }
        }
    }

    /// Reads a form whose first operand is all of the phrase so far, which is of this `level`.
    fn sequel<'a>(
        self,
        input: &mut Input<'a, '_>,
        forms: &Step<'a, usize>,
        level: u16,
    ) -> Option<u16> {
        let Self { sort, start, captured, reported } = self;
        let (middle, parsed) = (position(input), input.parse(forms));
        let end = position(input);
        let state = input.state();
        let Ok(reading) = parsed else {
            if !replace(&mut state.unwinding, true) {
                state.complain(sort, start, reported);
            }
            return None;
        };
        let reading = &state.forms(sort).readings[reading];
        let standing = state.notation.forms[reading.form].standing;
        if standing.left.is_some_and(|least| level < least) {
            state.ask_for_brackets(start, start..middle)?;
        }
        state.has_room(state.tallest.saturating_sub(1), middle)?;
        state.tallest += 1;
        state.complete(reading, captured, start..end);
        Some(standing.level)
    }
}

/// A choice that goes straight to the branch of the next token, where that token alone decides.
/// Otherwise it tries each in turn, and so notes all that was expected.
fn indexed<'a>(trie: &'a Trie, choices: Vec<Step<'a, usize>>) -> Step<'a, usize> {
    let in_turn = choice(choices.clone());
    let has_phrase = trie.branches.iter().any(|branch| !branch.edge.is_one_token());
    custom(move |input: &mut Input<'a, '_>| {
        let (token, notation) = (input.peek(), input.state().notation);
        let decides =
            |&index: &usize| !has_phrase || !matches!(trie.branches[index].edge, Edge::Open(_));
        match token.and_then(|token| trie.branch_for(&token, notation)).filter(decides) {
            Some(index) if trie.complete.is_none() => input.parse(&choices[index]),
            _ => input.parse(&in_turn),
        }
    })
    .boxed()
}

fn sequence(steps: Vec<Step<'_>>) -> Step<'_> {
    let joined = steps.into_iter().reduce(|before, step| before.ignore_then(step).boxed());
    joined.unwrap_or_else(|| empty().boxed())
}

fn mark<'a>(capture: Capture) -> Step<'a> {
    custom(move |input: &mut Input<'a, '_>| {
        input.state().captures.push(capture);
        Ok(())
    })
    .boxed()
}

/// Looks at the next token, and notes what was wanted there if it does not fit.
fn expect<'a>(
    edge: &'a Edge,
    forms: &'a [usize],
    fits: impl Fn(&Token) -> bool + Clone,
) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
    custom(move |input: &mut Input<'a, '_>| {
        let here = position(input);
        let state = input.state();
        if !state.unwinding {
            if state.tokens.get(here).is_some_and(&fits) {
                return Ok(());
            }
            state.note_failure(here, edge, forms);
        }
        Err(EmptyErr::default())
    })
}

fn unknown<'a>() -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Clone {
    custom(|input: &mut Input<'a, '_>| {
        let token = input.next().filter(|token| token.keyword() == Some(QUESTION_MARK));
        let span = token.ok_or(EmptyErr::default())?.span;
        let state = input.state();
        let written = state.tree.add(&UNKNOWN, span, ());
        state.captures.push(Capture::Field(Field::Term(written)));
        Ok(())
    })
}

/// Chooses between a fixed token and a part that could start with it, so that only one is tried.
///
/// A keyword always wins. A bracket wins if it directly holds the next keyword of its form, which
/// tells `setleft(p, 1)` from `setleft (f p) = 1`.
fn guard<'a>(trie: &'a Trie, branch: &'a Branch) -> Step<'a> {
    custom(move |input: &mut Input<'a, '_>| {
        let here = position(input);
        let State { tokens, notation, .. } = *input.state();
        let wins = |rival: &Branch| {
            let takes = rival.edge.is_fixed()
                && tokens.get(here).is_some_and(|it| rival.edge.takes(it, notation));
            takes && (!matches!(rival.edge, Edge::Open(_)) || holds_keyword(rival, tokens, here))
        };
        let chosen =
            if branch.edge.is_fixed() { wins(branch) } else { !trie.branches.iter().any(wins) };
        if chosen { Ok(()) } else { Err(EmptyErr::default()) }
    })
    .boxed()
}

fn holds_keyword(branch: &Branch, tokens: Tokens, opener: usize) -> bool {
    let mut chain = std::iter::successors(Some(branch), |branch| match &branch.next.branches[..] {
        [only] if !matches!(only.edge, Edge::Open(_) | Edge::Close(_)) => Some(only),
        _ => None,
    });
    let Some(keyword) = chain.find(|branch| matches!(branch.edge, Edge::Word(_))) else {
        return true;
    };
    let after = |&index: &usize| Some(tokens[index].closer().unwrap_or(index) + 1);
    std::iter::successors(Some(opener + 1), |index| {
        after(index).filter(|&next| next < tokens.len())
    })
    .take_while(|&index| !matches!(tokens[index].kind, TokenKind::Close { .. }))
    .any(|index| tokens[index].keyword().is_some_and(|found| keyword.edge == Edge::Word(found)))
}
