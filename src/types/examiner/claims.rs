//! Reading what a line of a derivation claims, such as `x : num ⊢ {+ x 1} : num`.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::Syllabus;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Snippet, Source, Span};
use crate::syntax::{TURNSTILES, mended};
use crate::term::constructs::CYCLIC_TYPE;
use crate::term::internal::{HOLE, TEXT};
use crate::term::{Name, Symbol, Term, Tree};
use crate::written::Phrase;

/// How many of the last colons of a judgment are tried as the one before its type.
const COLONS: usize = 1_000;
/// The signs between a term and its type, in a language that tells checking from inferring.
const DIRECTIONS: [(&str, &str); 4] = [("⇐", "⇐"), ("⇒", "⇒"), ("<=", "⇐"), ("=>", "⇒")];

pub(super) type TypeId = usize;
pub(super) type EntryId = usize;

pub(super) enum Claim {
    Typing(Typing),
    /// Two types, with `<:`, `~` or `=`.
    Relation(TypeId, &'static str, TypeId),
    /// That a name is given a scheme.
    Generalization(EntryId),
    /// That a scheme has an instance.
    Instance(Scheme, TypeId),
}

pub(super) struct Typing {
    pub context: Vec<EntryId>,
    pub term: Phrase,
    /// Only the conclusion and the goal are read at once. A premise is mostly just as it is printed.
    pub parsed: Option<Term>,
    pub sign: &'static str,
    /// A goal that is a program has none.
    pub r#type: Option<TypeId>,
    /// Whether a `?` follows it.
    pub is_marked: bool,
}

pub(super) struct WrittenType {
    pub term: Term,
    /// With single spaces.
    pub text: String,
    /// Each once, from left to right.
    pub variables: Vec<Name>,
    pub has_blanks: bool,
}

pub(super) struct Scheme {
    /// In the order in which the type has them.
    pub quantified: Vec<Symbol>,
    pub r#type: TypeId,
}

/// An entry of a context.
pub(super) struct ContextEntry {
    pub name: Name,
    pub meaning: Meaning,
}

pub(super) enum Meaning {
    Value(Scheme),
    /// With its bound.
    TypeVariable(Option<TypeId>),
    Abbreviation(TypeId),
}

/// Every type and entry that has been read, by its text. Most are written many times.
pub(super) struct Claims {
    pub tree: Tree,
    pub types: IndexMap<String, WrittenType, FxBuildHasher>,
    pub entries: IndexMap<String, ContextEntry, FxBuildHasher>,
    /// What stands for a type that is still to be found.
    pub blank: &'static str,
    /// The term of a claim that has none.
    pub nothing: Term,
    has_a_conclusion: bool,
}

impl Claim {
    pub fn typing(&self) -> Option<&Typing> {
        if let Self::Typing(typing) = self { Some(typing) } else { None }
    }
}

impl Claims {
    pub fn new(syllabus: Syllabus) -> Self {
        let (mut tree, blank) = (Tree::default(), syllabus.blank());
        let (nothing, types) = (tree.add(&HOLE, Span::default(), ()), IndexMap::default());
        Self { tree, types, entries: IndexMap::default(), blank, nothing, has_a_conclusion: false }
    }

    /// Reads a judgment, or else a program.
    pub fn goal(&mut self, syllabus: Syllabus, source: &Source) -> Result<Typing, Vec<Diagnostic>> {
        let term = Phrase::of(Snippet::program(source).trimmed());
        let goal = match (
            syllabus.notation.parse(source, &mut Tree::default()),
            turnstile(term.snippet()),
        ) {
            (Ok(_), _) => {
                let (context, parsed, r#type) = (Vec::new(), None, None);
                Typing { context, term, parsed, sign: ":", r#type, is_marked: false }
            }
            (Err(errors), None) => {
                self.typing(syllabus, &term, term.snippet()).map_err(|_| errors)?
            }
            (Err(_), Some(_)) => self
                .typing(syllabus, &term, term.snippet())
                .map_err(|error| vec![term.located(error)])?,
        };
        let parsed = syllabus.term_of(&goal, &mut self.tree).map_err(|error| vec![error])?;
        Ok(Typing { parsed: Some(parsed), ..goal })
    }

    pub fn claim(&mut self, syllabus: Syllabus, phrase: Phrase) -> Result<Claim, Diagnostic> {
        let text = phrase.snippet();
        let claim = self.claim_in(syllabus, &phrase, text).or_else(|error| {
            let unmarked = text.strip_suffix("?").ok_or(error)?;
            Ok(match self.claim_in(syllabus, &phrase, unmarked)? {
                Claim::Typing(typing) => Claim::Typing(Typing { is_marked: true, ..typing }),
                other => other,
            })
        });
        self.has_a_conclusion = true;
        claim.map_err(|error| phrase.located(error))
    }

    fn claim_in(
        &mut self,
        syllabus: Syllabus,
        phrase: &Phrase,
        text: Snippet,
    ) -> Result<Claim, Diagnostic> {
        if turnstile(text).is_some() {
            return self.typing(syllabus, phrase, text).map(Claim::Typing);
        }
        if let Some((scheme, instance)) = text.cut(&["≥", ">="]) {
            return Ok(Claim::Instance(
                self.scheme(syllabus, scheme)?,
                self.r#type(syllabus, instance)?,
            ));
        }
        if text.cut(&[":"]).is_some_and(|(_, rest)| quantifiers(syllabus, rest).is_some()) {
            return self.entry(syllabus, text).map(Claim::Generalization);
        }
        for sign in ["<:", "~", "="] {
            for (low, high) in text.cuts(&[sign]).take(COLONS).collect::<Vec<_>>() {
                if let (Ok(low), Ok(high)) =
                    (self.r#type(syllabus, low), self.r#type(syllabus, high))
                {
                    return Ok(Claim::Relation(low, sign, high));
                }
            }
        }
        self.typing(syllabus, phrase, text).map(Claim::Typing)
    }

    fn typing(
        &mut self,
        syllabus: Syllabus,
        phrase: &Phrase,
        text: Snippet,
    ) -> Result<Typing, Diagnostic> {
        let (context, rest) = turnstile(text).unwrap_or((text.part(0..0), text));
        let (term, sign, r#type) = self.term_and_type(syllabus, rest)?;
        let term = phrase.part(term.span);
        // The conclusion is read first, so that its shorthands make up the names that they do in `derive`.
        let parsed =
            (!self.has_a_conclusion).then(|| syllabus.notation.parse(&term.source, &mut self.tree));
        let is_empty = ["", "∅", "·", "•", "{}", "[]"].contains(&context.text());
        let entries = if is_empty { Vec::new() } else { entries(context) };
        let context =
            entries.into_iter().map(|it| self.entry(syllabus, it)).collect::<Result<_, _>>()?;
        Ok(Typing {
            context,
            term,
            parsed: parsed.and_then(Result::ok),
            sign,
            r#type: Some(r#type),
            is_marked: false,
        })
    }

    /// Terms and types may have colons of their own, so the last that a whole type follows is taken.
    fn term_and_type<'t>(
        &mut self,
        syllabus: Syllabus,
        text: Snippet<'t>,
    ) -> Result<(Snippet<'t>, &'static str, TypeId), Diagnostic> {
        let directions = if syllabus.is_bidirectional() { &DIRECTIONS[..] } else { &[] };
        let sign_at = |at: usize| {
            let (before, after) = text.text().split_at(at);
            let &(written, sign) =
                directions.iter().chain(&[(":", ":")]).find(|it| after.starts_with(it.0))?;
            let is_spaced = before.ends_with(' ') && after[written.len()..].starts_with(' ');
            (!before.ends_with('<')).then_some((is_spaced, at..at + written.len(), sign))
        };
        let mut signs: Vec<_> = text.outer_offsets().filter_map(sign_at).collect();
        signs.sort_by_key(|(is_spaced, ..)| *is_spaced);
        let mut first_error = None;
        for (_, place, sign) in signs.into_iter().rev().take(COLONS) {
            let (term, r#type) = text.around(place);
            match self.r#type(syllabus, r#type) {
                Ok(r#type) => return Ok((term, sign, r#type)),
                Err(error) => drop(first_error.get_or_insert(error)),
            }
        }
        Err(first_error.unwrap_or_else(|| {
            let (message, label) =
                ("expected a judgment, such as `Γ ⊢ TERM : TYPE`", "this has no type");
            let help = "in a reduction, each step starts a new line with `-->`".to_owned();
            Diagnostic::new(Code::MalformedWork, message, text.span, label)
                .with_help(text.text().contains("-->").then_some(help))
        }))
    }

    fn r#type(&mut self, syllabus: Syllabus, text: Snippet) -> Result<TypeId, Diagnostic> {
        let key = single_spaced(text);
        if let Some(known) = self.types.get_index_of(&key) {
            return Ok(known);
        }
        let (own, tree) = (Phrase::of(text), &mut self.tree);
        let parsed = syllabus.notation.parse_claimed_type(&own.source, self.blank, tree);
        let term = parsed.map_err(|mut errors| own.located(errors.remove(0)))?;
        let names = |construct| {
            let nodes = tree.descendants(term).filter(|&it| tree.is(it, construct));
            Vec::from_iter(nodes.map(|it| tree.parts::<Name>(it)))
        };
        let mut seen =
            IndexSet::<Symbol>::from_iter(names(&CYCLIC_TYPE).iter().map(|it| it.symbol));
        let variables =
            Vec::from_iter(names(&TEXT).into_iter().filter(|it| seen.insert(it.symbol)));
        let has_blanks = variables.iter().any(|&name| tree.spelling(name) == self.blank);
        Ok(self
            .types
            .insert_full(key.clone(), WrittenType { term, text: key, variables, has_blanks })
            .0)
    }

    fn scheme(&mut self, syllabus: Syllabus, text: Snippet) -> Result<Scheme, Diagnostic> {
        let (mut names, mut body) = (Vec::new(), text);
        while let Some((own, rest)) = quantifiers(syllabus, body) {
            names.extend(own.text().split([' ', ',']).map(|name| mended(name).into_owned()));
            body = rest;
        }
        let r#type = self.r#type(syllabus, body)?;
        let is_quantified = |name: &&Name| names.iter().any(|it| it == self.tree.spelling(**name));
        let quantified = self.types[r#type].variables.iter().filter(is_quantified);
        Ok(Scheme { quantified: quantified.map(|name| name.symbol).collect(), r#type })
    }

    fn entry(&mut self, syllabus: Syllabus, text: Snippet) -> Result<EntryId, Diagnostic> {
        let key = single_spaced(text);
        if let Some(known) = self.entries.get_index_of(&key) {
            return Ok(known);
        }
        let (word, rest) = text.first_word();
        let spaced = [":", "<:", "="].into_iter().find(|sign| rest.first_word().0.text() == *sign);
        let start = spaced.map(|_| word.text().len()).or(text.text().find([':', '<', '=']));
        let (name, rest) =
            text.around(start.map_or(text.text().len()..text.text().len(), |it| it..it));
        let after =
            |sign: &str| rest.text().starts_with(sign).then(|| rest.around(0..sign.len()).1);
        // A type variable that hides another is printed with a number below it.
        let stem = name.text().trim_end_matches(|it| ('₀'..='₉').contains(&it));
        let has_type_variables = syllabus.notation.has_type_variables();
        let meaning = match (after(":"), after("<:"), after("=")) {
            _ if name.words().len() != 1 || name.text().starts_with(['Γ', '…']) => None,
            (Some(scheme), ..) => Some(Meaning::Value(self.scheme(syllabus, scheme)?)),
            _ if !has_type_variables || !syllabus.notation.can_name_type(stem) => None,
            (_, Some(bound), _) => Some(Meaning::TypeVariable(Some(self.r#type(syllabus, bound)?))),
            (.., Some(meant)) => Some(Meaning::Abbreviation(self.r#type(syllabus, meant)?)),
            _ => rest.is_empty().then_some(Meaning::TypeVariable(None)),
        };
        let Some(meaning) = meaning else {
            let help = "write the context out, or add a line `where NAME = x : TYPE, …`".to_owned();
            let message = "expected an entry of a context, such as `x : TYPE`";
            return Err(Diagnostic::new(Code::MalformedWork, message, text.span, "this is none")
                .with_help((start.is_none()).then_some(help)));
        };
        let spelling =
            if matches!(meaning, Meaning::Value(_)) { mended(name.text()) } else { stem.into() };
        // No field of a tree has this place, and no other entry.
        let place = u32::MAX - 1 - self.entries.len() as u32;
        let name = Name { symbol: self.tree.names.intern(&spelling), span: name.span, place };
        Ok(self.entries.insert_full(key, ContextEntry { name, meaning }).0)
    }

    /// A context as it is written.
    pub fn listed(&self, context: &[EntryId]) -> Vec<String> {
        context.iter().filter_map(|&entry| Some(self.entries.get_index(entry)?.0.clone())).collect()
    }

    pub fn has_blanks(&self, typing: &Typing) -> bool {
        let types = typing.context.iter().filter_map(|&entry| self.entries[entry].meaning.r#type());
        types.chain(typing.r#type).any(|written| self.types[written].has_blanks)
    }
}

impl Meaning {
    pub fn r#type(&self) -> Option<TypeId> {
        match *self {
            Self::Value(Scheme { r#type, .. }) | Self::Abbreviation(r#type) => Some(r#type),
            Self::TypeVariable(bound) => bound,
        }
    }
}

fn single_spaced(text: Snippet) -> String {
    Vec::from_iter(text.text().split_whitespace()).join(" ")
}

/// What stands before and after the turnstile.
fn turnstile(text: Snippet) -> Option<(Snippet, Snippet)> {
    let (at, sign) = TURNSTILES.iter().find_map(|sign| Some((text.text().find(sign)?, sign)))?;
    Some(text.around(at..at + sign.len()))
}

/// The variables and the rest, in `∀a b. TYPE`. Where `∀` makes a type, there are no schemes.
fn quantifiers<'t>(syllabus: Syllabus, text: Snippet<'t>) -> Option<(Snippet<'t>, Snippet<'t>)> {
    let sign = ["∀", "forall "].into_iter().find(|sign| text.text().starts_with(sign))?;
    let (names, rest) = text.around(0..sign.len()).1.cut(&["."])?;
    let is_a_type_variable =
        syllabus.notation.has_type_variables() && !names.text().starts_with('\'');
    (!is_a_type_variable).then_some((names, rest))
}

/// The entries of a context. A comma between angle brackets belongs to a type.
fn entries(context: Snippet) -> Vec<Snippet> {
    let (mut entries, mut open) = (Vec::<Snippet>::new(), 0);
    let commas = context.outer_offsets().filter(|&at| context.text()[at..].starts_with(','));
    let mut start = 0;
    for end in commas.chain([context.text().len()]) {
        let piece = context.part(start..end).trimmed();
        match entries.last_mut().filter(|_| open > 0) {
            Some(last) => *last = last.to(piece),
            None => entries.push(piece),
        }
        // A name may have any sign in it.
        let text = if open > 0 {
            piece.text()
        } else {
            piece.text().split_once([':', '=']).map_or("", |it| it.1)
        };
        let count = |sign: &str| text.matches(sign).count() as isize;
        open = (open + count("<") - count("<:") - count(">") + count("->") + count("=>")).max(0);
        start = end + 1;
    }
    entries
}
