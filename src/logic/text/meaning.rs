//! From the parser's trees to terms and to patterns. Shorthands are expanded on the way.

use dashu_int::IBig;
use indexmap::IndexMap;

use super::parser::{Shape, Tree};
use super::{Leaf, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::grammar::{EACH, HOLES, Name, Pattern, Role, SortId, symbol_for_word};
use crate::logic::terms::{NOWHERE, Store, Term};
use crate::source::Span;
use crate::term::{DIGIT_LIMIT, descend};

/// How many nodes one phrase of a rule may have. Rules are walked by plain recursion.
const PATTERN_LIMIT: usize = 1_000;

impl Parser<'_> {
    pub fn span(&self, tree: Tree) -> Span {
        self.lexed.span(self.trees[tree as usize].clone())
    }

    fn integer(&self, token: usize) -> Result<IBig, Diagnostic> {
        let text = self.lexed.text(token).replace(['−', '–'], "-");
        let integer = (text.len() <= DIGIT_LIMIT).then(|| text.parse().ok()).flatten();
        let span = self.lexed.span(token..token + 1);
        integer.ok_or_else(|| {
            Diagnostic::new(Code::Digits, "this number has too many digits", span, "too long")
        })
    }

    pub fn term(&self, tree: Tree, store: &mut Store) -> Result<Term, Diagnostic> {
        let place = store.place(self.span(tree));
        let (form, children) = match self.shape(tree) {
            &Shape::Leaf(token, sort) => {
                return Ok(match self.lexed.tokens[token].leaf {
                    Leaf::Number => Term::of_integer(self.integer(token)?, place),
                    Leaf::Name(_) => {
                        Term::Name(store.names.name(self.lexed.text(token), sort), place)
                    }
                    _ => store.unknown(0),
                });
            }
            Shape::Node { form, children, .. } => (*form, children),
        };
        let parts = descend(|| {
            children.iter().map(|&child| self.term(child, store)).collect::<Result<_, _>>()
        })?;
        let Role::Shorthand(index) = self.grammar.role(form) else {
            return Ok(store.node(form, parts, place));
        };
        let shorthand = &self.grammar.shorthands[index];
        let mut values: IndexMap<usize, Term> =
            shorthand.parts.iter().copied().zip(parts).collect();
        // A name that the meaning binds for itself must capture nothing.
        for own in shorthand.meaning.variables() {
            let (name, sort) = self.grammar.metavariable(own);
            values.entry(own).or_insert_with(|| Term::Name(store.fresh_name(name, sort), NOWHERE));
        }
        Ok(store.instance(&shorthand.meaning, &|index| values.get(&index).cloned(), place))
    }

    /// `metavariables` gains those that are new.
    pub fn pattern(
        &self,
        tree: Tree,
        metavariables: &mut IndexMap<String, SortId>,
    ) -> Result<Pattern, Diagnostic> {
        self.pattern_within(tree, metavariables, &mut PATTERN_LIMIT.clone())
    }

    fn pattern_within(
        &self,
        tree: Tree,
        metavariables: &mut IndexMap<String, SortId>,
        room: &mut usize,
    ) -> Result<Pattern, Diagnostic> {
        let too_large = || {
            Diagnostic::new(
                Code::DefinitionSize,
                "this phrase is too large for a rule",
                self.span(tree),
                "here",
            )
        };
        *room = room.checked_sub(1).ok_or_else(too_large)?;
        let (form, children) = match self.shape(tree) {
            &Shape::Leaf(token, sort) => {
                let text = self.lexed.text(token);
                return Ok(match self.lexed.tokens[token].leaf {
                    Leaf::Metavariable(sort) => {
                        Pattern::Variable(metavariables.insert_full(self.canonical(text), sort).0)
                    }
                    Leaf::Name(_) if sort != HOLES => {
                        let index = self.grammar.constants.get_index_of(&(text.to_owned(), sort));
                        Pattern::Name(Name::new(index.unwrap_or_default(), sort))
                    }
                    _ => Pattern::Number(
                        i64::try_from(self.integer(token)?).map_err(|_| too_large())?,
                    ),
                });
            }
            Shape::Node { form, children, .. } => (*form, children),
        };
        let parts = children
            .iter()
            .map(|&child| descend(|| self.pattern_within(child, metavariables, room)));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let Role::Shorthand(index) = self.grammar.role(form) else {
            return Ok(Pattern::Node(form, parts));
        };
        let Some(shorthand) = self.grammar.shorthands.get(index) else {
            let message = "a shorthand may use only the shorthands above it";
            return Err(Diagnostic::new(
                Code::FaultyDefinition,
                message,
                self.span(tree),
                "this is not one of those",
            ));
        };
        let mut values: IndexMap<usize, Pattern> =
            shorthand.parts.iter().copied().zip(parts).collect();
        for own in shorthand.meaning.variables() {
            let Some((name, &sort)) =
                metavariables.get_index(own).filter(|_| !values.contains_key(&own))
            else {
                continue;
            };
            let unused = format!("{name}_{}", metavariables.len());
            values.insert(own, Pattern::Variable(metavariables.insert_full(unused, sort).0));
        }
        let meaning = filled(&shorthand.meaning, &values);
        let mut size = 0;
        meaning.visit(0, &mut |_, _| size += 1);
        *room = room.checked_sub(size).ok_or_else(too_large)?;
        Ok(meaning)
    }

    /// `Gamma1` and `Γ1` are one metavariable.
    fn canonical(&self, word: &str) -> String {
        let (stem, suffix) =
            word.split_at(word.find(|it: char| !it.is_alphabetic()).unwrap_or(word.len()));
        let is_declared =
            self.grammar.sorts.iter().flat_map(|sort| &sort.names).any(|name| name == stem);
        format!("{}{suffix}", symbol_for_word(stem).filter(|_| !is_declared).unwrap_or(stem))
    }
}

/// The meaning of a shorthand with these parts. A part that is a sequence takes the place of its dots too.
fn filled(meaning: &Pattern, parts: &IndexMap<usize, Pattern>) -> Pattern {
    match meaning {
        Pattern::Variable(index) => parts.get(index).unwrap_or(meaning).clone(),
        Pattern::Node(EACH, item) if item[0].variable().is_some() => filled(&item[0], parts),
        Pattern::Node(form, inner) => {
            Pattern::Node(*form, inner.iter().map(|it| filled(it, parts)).collect())
        }
        _ => meaning.clone(),
    }
}
