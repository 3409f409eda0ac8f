//! One declared form: its tokens and parts, and its notes.

use super::atoms::Declared;
use super::{Reader, malformed};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::quoted;
use crate::logic::grammar::*;
use crate::source::Snippet;

const HIGHEST_LEVEL: u16 = 255;
/// A form's parts are kept as the bits of one word in places.
const PART_LIMIT: usize = 32;
/// Letters that are nearly always meant as metavariables.
const USUAL_METAVARIABLES: [&str; 10] = ["e", "t", "v", "n", "x", "y", "T", "τ", "Γ", "σ"];

/// A token or a part of a form.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub symbol: Symbol,
    pub slot: Option<Slot>,
    pub text: Snippet<'a>,
    has_space_before: bool,
}

pub(super) struct Meaning<'a> {
    sort: SortId,
    parts: Vec<Piece<'a>>,
    text: Snippet<'a>,
}

/// The index of the one part that is written as `name`.
pub(super) fn part_named(parts: &[Piece], name: Snippet) -> Result<usize, Diagnostic> {
    let mut named = (0..parts.len()).filter(|&index| parts[index].text.text() == name.text());
    match (named.next(), named.next()) {
        (Some(index), None) => Ok(index),
        (None, _) => Err(malformed(
            format!("the form has no part {}", quoted(name.text())),
            name,
            "not one of its parts",
        )),
        _ => Err(malformed(
            format!("the form has two parts {}", quoted(name.text())),
            name,
            "which is meant?",
        )
        .with_help(format!("number them, as `{0}1` and `{0}2`", name.text()))),
    }
}

impl<'a> Reader<'a> {
    /// The hole of a context is one of the sorts `contexts`.
    pub(super) fn pieces(
        &mut self,
        form: &Declared<'a>,
        mode: Mode,
        contexts: Sorts,
    ) -> Result<Vec<Piece<'a>>, Diagnostic> {
        let (mut pieces, mut rest) = (Vec::<Piece>::new(), &form.atoms[..]);
        while let [atom, later @ ..] = rest {
            let (text, has_space_before) = (atom.text, atom.has_space_before);
            let (sort, separator, after) = match (self.sort_of(atom), later) {
                (Some(sort), [dots, after @ ..]) if dots.is_dots() => {
                    (Some(sort), Some(None), after)
                }
                (Some(sort), [between, dots, after @ ..])
                    if dots.is_dots()
                        && self.sort_of(between).is_none()
                        && !between.is(&[")", "]", "}"]) =>
                {
                    (
                        Some(sort),
                        Some(Some(self.written.grammar.token(between.text.text(), mode))),
                        after,
                    )
                }
                (None, _) if atom.is_dots() => {
                    let help = "name what repeats, as in `b ::= x : T`, and then write `b, ...`";
                    return Err(malformed(
                        "dots repeat the one sort before them",
                        text,
                        "no sort stands before these",
                    )
                    .with_help(help.to_owned()));
                }
                (sort, _) => (sort, None, later),
            };
            let grammar = &mut self.written.grammar;
            let slot = sort.map(|item| {
                separator.map_or(grammar.slot_of(item), |separator| {
                    Slot::Many(Sequence { item, separator, sort: None })
                })
            });
            let symbol = match slot {
                Some(Slot::One(_)) => Symbol::Part,
                Some(many) => Symbol::Parts(many.sequence().and_then(|it| it.separator)),
                None => Symbol::Token(grammar.token(text.text(), mode)),
            };
            if let (Some(sort), Some(_), [_, last, ..]) = (sort, separator, after)
                && last
                    .text
                    .text()
                    .strip_prefix(grammar.sort_name(sort))
                    .is_some_and(|it| ["n", "k", "m", "_n", "_k"].contains(&it))
            {
                let message = format!(
                    "a sequence ends with its dots: write `{}, ...`",
                    grammar.sort_name(sort)
                );
                return Err(malformed(message, last.text, "leave this out"));
            }
            let stem = text.text().trim_end_matches(|it: char| it.is_ascii_digit() || it == '\'');
            if slot.is_none() && !atom.is_quoted && USUAL_METAVARIABLES.contains(&stem) {
                let warning = format!(
                    "`{stem}` names no sort, so it is a token here; declare it, or put it in quotes"
                );
                self.warnings.push((text, warning));
            }
            pieces.push(Piece { symbol, slot, text, has_space_before });
            rest = after;
        }
        if pieces.iter().filter(|piece| piece.slot.is_some()).count() > PART_LIMIT {
            return Err(malformed(
                format!("a form may have at most {PART_LIMIT} parts"),
                form.text,
                "this has more",
            ));
        }
        let is_known = |pieces: &[Piece]| {
            self.written.grammar.forms.contains_key(&(symbols_of(pieces), Role::Phrase))
        };
        Ok(around_the_hole(&pieces, contexts)
            .filter(|merged| is_known(merged) || !is_known(&pieces))
            .unwrap_or(pieces))
    }

    /// Adds a production, and gives its form and its parts. The notes of a judgment are left to the caller.
    pub(super) fn add_form(
        &mut self,
        sort: SortId,
        form: &Declared<'a>,
        role: Role,
        contexts: Sorts,
    ) -> Result<(FormId, Vec<Piece<'a>>), Diagnostic> {
        let mode = if matches!(role, Role::Function(_)) { Mode::Rule } else { Mode::Goal };
        let pieces = self.pieces(form, mode, contexts)?;
        let parts: Vec<Piece> =
            pieces.iter().copied().filter(|piece| piece.slot.is_some()).collect();
        let (mut role, mut precedence, mut bindings) = (role, None, Vec::new());
        let mut is_a_set = false;
        for &(word, text) in &form.notes {
            match (word.text().to_lowercase().as_str(), role) {
                ("means", Role::Phrase | Role::Judgment(_)) => {
                    role = Role::Shorthand(
                        self.written.grammar.shorthands.len() + self.meanings.len(),
                    );
                    self.meanings.push(Meaning { sort, parts: parts.clone(), text });
                }
                ("precedence", _) if sort != JUDGMENTS && precedence.is_none() => {
                    precedence = Some(precedence_in(word, text)?)
                }
                ("binds", Role::Phrase | Role::Shorthand(_)) if sort != JUDGMENTS => {
                    bindings.extend(self.bindings(&parts, word.to(text), text)?)
                }
                ("unordered", Role::Phrase) if sort != JUDGMENTS && text.is_empty() => {
                    if !matches!(parts[..], [Piece { slot: Some(Slot::Many(_)), .. }]) {
                        let message = "the one part of an unordered form is a sequence";
                        return Err(malformed(
                            message,
                            form.text,
                            "expected a form like `{a, ...}`",
                        ));
                    }
                    is_a_set = true;
                }
                ("gives" | "hidden" | "caveat", Role::Judgment(_))
                | ("otherwise", Role::Judgment(_) | Role::Function(_)) => {}
                _ => {
                    return Err(malformed(
                        format!("this form cannot have this note {}", quoted(word.text())),
                        word,
                        "it has no meaning here",
                    ));
                }
            }
        }
        let grammar = &mut self.written.grammar;
        let index = grammar.form(symbols_of(&pieces), role);
        grammar.forms[index].is_a_set |= is_a_set;
        let known = &mut grammar.forms[index].bindings;
        if known.is_empty() {
            *known = bindings;
        } else if !bindings.is_empty() {
            let reach = |all: &[Binding]| {
                Vec::from_iter(all.iter().map(|it| (it.binder, it.scopes.clone())))
            };
            if reach(known) != reach(&bindings) {
                return Err(malformed(
                    "another form with these tokens binds other parts",
                    form.text,
                    "the two are one form",
                ));
            }
            known.iter_mut().zip(bindings).for_each(|(known, new)| known.sorts |= new.sorts);
        }
        let notes =
            form.notes.iter().map(|&(word, text)| word.to(text).trimmed().text().to_owned());
        let production = Production {
            form: index,
            sort,
            slots: parts.iter().filter_map(|part| part.slot).collect(),
            spaces: pieces.iter().map(|piece| piece.has_space_before).collect(),
            precedence,
            conflicts: [false; 2],
            written: Some((
                Vec::from_iter(form.text.text().split_whitespace()).join(" "),
                notes.collect(),
            )),
        };
        let is_the_same = |known: &&mut Production| {
            (known.form, known.sort, &known.slots) == (index, sort, &production.slots)
        };
        match grammar.productions.iter_mut().find(is_the_same) {
            Some(known) => {
                *known = Production { precedence: precedence.or(known.precedence), ..production }
            }
            None => grammar.productions.push(production),
        }
        Ok((index, parts))
    }

    /// Reads `x in e`, `x, y in e`, `f in e1 and e2`, or several of those.
    fn bindings(
        &self,
        parts: &[Piece],
        note: Snippet,
        text: Snippet,
    ) -> Result<Vec<Binding>, Diagnostic> {
        let grammar = &self.written.grammar;
        let sort_of = |part: usize| parts[part].slot.map_or(HOLES, Slot::sort);
        let (mut pairs, mut binders, mut has_a_scope) = (Vec::new(), Vec::new(), false);
        for piece in text.split(&[",", " and "]) {
            let (binder, scope) = match piece.cut(&[" in "]) {
                Some((binder, scope)) => {
                    (Some(part_named(parts, binder)?), Some(part_named(parts, scope)?))
                }
                None => match part_named(parts, piece)? {
                    part if has_a_scope && !grammar.is_name(sort_of(part)) => (None, Some(part)),
                    part => (Some(part), None),
                },
            };
            if binder.is_some() && std::mem::take(&mut has_a_scope) {
                binders.clear();
            }
            binders.extend(binder);
            has_a_scope |= scope.is_some();
            pairs.extend(
                scope
                    .into_iter()
                    .flat_map(|scope| binders.iter().map(move |&binder| (binder, scope))),
            );
        }
        let binds_itself =
            |&(binder, scope): &(usize, usize)| binder == scope && grammar.is_name(sort_of(scope));
        if !has_a_scope || pairs.iter().any(binds_itself) {
            return Err(malformed(
                "this does not say which part is bound in which other",
                note,
                "expected `binds x in e`",
            ));
        }
        let mut bindings: Vec<Binding> = Vec::new();
        for (binder, scope) in pairs {
            match bindings.iter_mut().find(|binding| binding.binder == binder) {
                Some(binding) => binding.scopes.push(scope),
                None => {
                    let sorts =
                        if grammar.is_name(sort_of(binder)) { only(sort_of(binder)) } else { 0 };
                    bindings.push(Binding {
                        binder,
                        scopes: vec![scope],
                        sorts,
                        operands: Vec::new(),
                    })
                }
            }
        }
        Ok(bindings)
    }

    pub(super) fn read_meanings(&mut self) {
        for Meaning { sort, parts, text } in std::mem::take(&mut self.meanings) {
            let shorthand = self.shorthand(sort, &parts, text);
            match self.keep(shorthand) {
                Some(shorthand) => self.written.grammar.shorthands.push(shorthand),
                None => return,
            }
        }
    }

    fn shorthand(
        &mut self,
        sort: SortId,
        parts: &[Piece],
        text: Snippet,
    ) -> Result<Shorthand, Diagnostic> {
        let (_, meaning) = self.phrase(text, &[Slot::One(sort)])?;
        let grammar = &mut self.written.grammar;
        let mut own = Vec::new();
        for part in parts {
            part_named(parts, part.text)?;
            let sort = grammar.metavariable_sort(part.text.text()).unwrap_or(HOLES);
            own.push(grammar.metavariables.insert_full(part.text.text().to_owned(), sort).0);
        }
        let mut is_computed = false;
        meaning.visit(0, &mut |inner, _| {
            is_computed |= matches!(
                inner.form().map(|it| grammar.role(it)),
                Some(Role::Builtin(_) | Role::Function(_))
            )
        });
        if is_computed {
            return Err(malformed(
                "a shorthand means a phrase of the grammar, with nothing computed",
                text,
                "this computes",
            ));
        }
        let is_foreign = |variable: &usize| {
            !own.contains(variable)
                && (sort == JUDGMENTS || !grammar.is_name(grammar.metavariable(*variable).1))
        };
        match meaning.variables().into_iter().find(is_foreign) {
            Some(index) => Err(malformed(
                format!("the form has no part `{}`", grammar.metavariable(index).0),
                text,
                "this uses it",
            )),
            None => Ok(Shorthand { parts: own, meaning }),
        }
    }
}

fn symbols_of(pieces: &[Piece]) -> Vec<Symbol> {
    pieces.iter().map(|piece| piece.symbol).collect()
}

/// The pieces with `v, ..., E, e, ...` as one sequence, if they have such a stretch.
fn around_the_hole<'a>(pieces: &[Piece<'a>], contexts: Sorts) -> Option<Vec<Piece<'a>>> {
    let hole = pieces
        .iter()
        .position(|it| matches!(it.slot, Some(Slot::One(sort)) if contexts & only(sort) != 0))?;
    let beside = |mut others: Vec<&Piece<'a>>| {
        let between = others
            .first()
            .and_then(|it| if let Symbol::Token(token) = it.symbol { Some(token) } else { None });
        others.drain(..usize::from(between.is_some()));
        others.first()?.slot?.sequence().filter(|it| it.separator == between && it.sort.is_none())
    };
    let (before, after) = (
        beside(pieces[..hole].iter().rev().collect()),
        beside(pieces[hole + 1..].iter().collect()),
    );
    let separator = before.or(after)?.separator;
    let after = after.filter(|it| it.separator == separator);
    let width = |side: Option<Sequence>| side.map_or(0, |_| 1 + usize::from(separator.is_some()));
    let (first, last) = (hole - width(before), hole + width(after));
    let middle = Sequence { item: pieces[hole].slot?.sort(), separator, sort: None };
    let slot =
        Slot::Around { before: before.map(|it| it.item), middle, after: after.map(|it| it.item) };
    let merged = Piece { symbol: Symbol::Parts(separator), slot: Some(slot), ..pieces[first] };
    Some([&pieces[..first], &[merged], &pieces[last + 1..]].concat())
}

fn precedence_in(word: Snippet, text: Snippet) -> Result<Precedence, Diagnostic> {
    let (number, side) = text.first_word();
    let side = match side.text().to_lowercase().as_str() {
        "left" => Some(Side::Left),
        "right" => Some(Side::Right),
        "" | "none" => Some(Side::Neither),
        _ => None,
    };
    let level = number.text().parse::<u16>().ok().filter(|&level| level <= HIGHEST_LEVEL);
    level.zip(side).map(|(level, side)| Precedence { level: level + 1, side }).ok_or_else(|| {
        let message = format!(
            "a precedence is a level up to {HIGHEST_LEVEL}, and then `left`, `right` or nothing"
        );
        malformed(message, word.to(text), "expected `precedence 6 left`")
    })
}
