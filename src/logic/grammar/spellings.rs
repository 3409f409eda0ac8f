//! The ways in which a token or a name may be typed.

use rustc_hash::FxHashMap;

use super::{Grammar, Kind, Mode, Production, Role, Slot, SortId, Sorts, Symbol, TokenId, only};

/// In each row, any spelling may be typed for any other, unless the file gives it its own meaning.
const TWINS: &[&[&str]] = &[
    &["⊢", "|-"],
    &["⊨", "|="],
    &["⊣", "-|"],
    &["→", "->"],
    &["⟶", "-->"],
    &["⟶", "→"],
    &["←", "<-"],
    &["↔", "<->"],
    &["⇒", "=>"],
    &["⇐", "<="],
    &["⇔", "<=>"],
    &["↦", "|->"],
    &["⇝", "↝", "~>"],
    &["⇓", "\\||/", "==>"],
    &["⊸", "-o"],
    &["λ", "\\", "lambda"],
    &["Λ", "/\\", "Lambda"],
    &["μ", "mu"],
    &["Π", "Pi"],
    &["∀", "forall"],
    &["∃", "exists"],
    &["≠", "!=", "/=", "<>"],
    &["≤", "<="],
    &["≥", ">="],
    &["≡", "=="],
    &["∼", "~"],
    &["⊑", "[="],
    &["⟨", "〈", "〈", "<", "<<", "<|"],
    &["⟩", "〉", "〉", ">", ">>", "|>"],
    &["⟦", "[["],
    &["⟧", "]]"],
    &["∪", "union"],
    &["∩", "inter"],
    &["⊆", "subset"],
    &["\\", "∖"],
    &["∈", "in"],
    &["∉", "notin"],
    &["∅", "{}", "·", "•", "ε", "empty"],
    &["□", "◻", "[.]", "[·]"],
    &["×", "*", "∗"],
    &["∧", "/\\"],
    &["∨", "\\/"],
    &["⊔", "\\/"],
    &["⊓", "/\\"],
    &["¬", "~"],
    &["⊤", "Top"],
    &["⊥", "Bot", "_|_"],
    &["▷", "|>"],
    &["◁", "<|"],
    &["·", "."],
    &["∷", "::"],
    &["-", "−", "–"],
    &["|", "∣"],
    &["...", "…"],
    &["mod", "%"],
    &["FV", "fv", "FTV", "ftv"],
];

const GREEK: [(&str, &str); 14] = [
    ("Gamma", "Γ"),
    ("Delta", "Δ"),
    ("Theta", "Θ"),
    ("Sigma", "Σ"),
    ("Psi", "Ψ"),
    ("alpha", "α"),
    ("beta", "β"),
    ("gamma", "γ"),
    ("kappa", "κ"),
    ("mu", "μ"),
    ("rho", "ρ"),
    ("sigma", "σ"),
    ("tau", "τ"),
    ("phi", "φ"),
];

/// The Greek letter that a word such as `Gamma` names.
pub(crate) fn symbol_for_word(word: &str) -> Option<&'static str> {
    GREEK.iter().find(|(name, _)| *name == word).map(|(_, letter)| *letter)
}

pub(crate) fn is_greek(character: char) -> bool {
    matches!(character, 'Α'..='ω' | 'ϑ'..='ϵ')
}

/// Whether a character may go on with a word. A Greek letter starts a new one.
pub(crate) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() && !is_greek(character) || matches!(character, '_' | '\'')
}

/// What the names of one sort look like, as a sample such as `'a` or `a-b?` shows.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct NameShape {
    pub sample: String,
    /// The shapes after `or`.
    pub others: Vec<NameShape>,
}

impl Kind {
    /// The length of the name or the string of this kind that `text` starts with.
    pub fn length_in(&self, text: &str) -> Option<usize> {
        let mut is_escaped = false;
        let ends = |character| {
            let was_escaped = std::mem::replace(&mut is_escaped, false);
            is_escaped = character == '\\' && !was_escaped;
            character == '"' && !was_escaped
        };
        match self {
            Self::Name(shape) => {
                shape.others.iter().chain([shape]).filter_map(|it| it.length_in(text)).max()
            }
            Self::Text => Some(text.strip_prefix('"')?.split(['\n', '\r']).next()?.find(ends)? + 2),
            _ => None,
        }
    }
}

impl NameShape {
    pub fn samples(&self) -> impl Iterator<Item = &str> {
        [self].into_iter().chain(&self.others).map(|shape| shape.sample.as_str())
    }

    fn prefix(&self) -> &str {
        let rest = self.sample.trim_start_matches(|it: char| !it.is_alphanumeric());
        &self.sample[..self.sample.len() - rest.len()]
    }

    /// The length of the name of this shape that `text` starts with.
    pub fn length_in(&self, text: &str) -> Option<usize> {
        let prefix = self.prefix();
        let (body, sample) = (text.strip_prefix(prefix)?, &self.sample[prefix.len()..]);
        let first = body.chars().next()?;
        let starts = match sample.chars().next() {
            _ if !prefix.is_empty() => first.is_alphanumeric(),
            Some(own) if own.is_uppercase() => first.is_uppercase(),
            Some(_) => first.is_alphabetic() && !first.is_uppercase() || first == '_',
            None => first.is_alphabetic() || first == '_',
        };
        let goes_on = |it: char| is_word_character(it) || sample.contains(it) && !is_greek(it);
        let rest = body[first.len_utf8()..].trim_start_matches(goes_on);
        starts.then_some(text.len() - rest.len())
    }

    /// Names of this shape, in the order of the alphabet from the first letter of `metavariable`.
    pub fn spellings(&self, metavariable: &str) -> impl Iterator<Item = String> {
        let first = metavariable.to_ascii_lowercase().chars().next();
        let start = ('a'..='z').position(|letter| Some(letter) == first).unwrap_or(0);
        let model =
            if self.sample.is_empty() { metavariable } else { &self.sample[self.prefix().len()..] };
        let is_capital = model.starts_with(|it: char| it.is_ascii_uppercase());
        ('a'..='z').cycle().skip(start).enumerate().map(move |(index, letter)| {
            let letter = if is_capital { letter.to_ascii_uppercase() } else { letter };
            let round = Some(index / 26).filter(|&it| it > 0).map(|it| it.to_string());
            format!("{}{letter}{}", self.prefix(), round.unwrap_or_default())
        })
    }

    /// The same in words, for a report.
    pub fn described(&self) -> Option<String> {
        let start = match self.prefix() {
            _ if !self.others.is_empty() => return None,
            "" if self.sample.starts_with(char::is_uppercase) => "a capital".to_owned(),
            "" => self.sample.chars().next().map(|_| "a small letter".to_owned())?,
            prefix => format!("`{prefix}`"),
        };
        Some(format!("starts with {start}"))
    }
}

#[derive(Clone)]
pub(crate) struct Spelling {
    pub text: String,
    /// The tokens that it may stand for.
    pub tokens: Vec<TokenId>,
}

#[derive(Clone, Default)]
pub(crate) struct Spellings {
    /// By first character, the longest first.
    pub by_start: FxHashMap<char, Vec<Spelling>>,
    /// Whether each token ends some form, so that a `-` after it subtracts.
    pub ends_a_form: Vec<bool>,
    /// Whether a declared form has `-` after a part.
    pub subtracts: bool,
}

impl Grammar {
    pub(super) fn index_spellings(&mut self) {
        let (mut is_own, mut ends_a_form) =
            (vec![false; self.tokens.len()], vec![false; self.tokens.len()]);
        for production in &self.productions {
            let symbols = self.symbols(production.form);
            for (index, symbol) in symbols.iter().enumerate() {
                if let Symbol::Token(token) | Symbol::Parts(Some(token)) = *symbol {
                    is_own[token] |= production.is_declared();
                    ends_a_form[token] |=
                        index + 1 == symbols.len() && *symbol == Symbol::Token(token);
                }
            }
        }
        let mut by_start = FxHashMap::<char, Vec<Spelling>>::default();
        let mut add = |text: &str, token: TokenId| {
            let all = by_start.entry(text.chars().next().unwrap_or(' ')).or_default();
            match all.iter_mut().find(|spelling| spelling.text == text) {
                Some(spelling) => spelling.tokens.push(token),
                None => all.push(Spelling { text: text.to_owned(), tokens: vec![token] }),
            }
        };
        for (token, text) in self.tokens.keys().enumerate() {
            add(text, token);
            // A starred arrow has the twins of its arrow.
            let (stem, star) = text
                .strip_suffix('*')
                .filter(|it| !it.is_empty())
                .map_or((&**text, ""), |it| (it, "*"));
            let twins = TWINS.iter().filter(|row| row.contains(&stem)).flat_map(|row| row.iter());
            for twin in twins.filter(|&&twin| twin != stem).map(|twin| format!("{twin}{star}")) {
                let is_taken = self.tokens.get_index_of(&twin).is_some_and(|other| is_own[other]);
                let is_built_in = !is_own[token] && self.tokens[token] == Mode::Rule;
                if is_built_in || !is_taken && !self.reads_apart(&twin, &is_own) {
                    add(&twin, token);
                }
            }
        }
        by_start
            .values_mut()
            .for_each(|all| all.sort_by_key(|it| std::cmp::Reverse(it.text.len())));
        let minus = self.tokens.get_index_of("-");
        let is_infix = |pair: &[Symbol]| match *pair {
            [Symbol::Part, Symbol::Token(token)] => Some(token) == minus,
            [first, second] => minus.is_some() && [first, second].contains(&Symbol::Parts(minus)),
            _ => false,
        };
        let mut declared = self.productions.iter().filter(|it| it.is_declared());
        let subtracts = declared.any(|it| self.symbols(it.form).windows(2).any(is_infix));
        self.spellings = Spellings { by_start, ends_a_form, subtracts };
    }

    /// Whether a twin such as `{}` or `>>` must be read as two brackets.
    fn reads_apart(&self, twin: &str, is_own: &[bool]) -> bool {
        let has = |text: &str| self.tokens.get_index_of(text).is_some_and(|token| is_own[token]);
        match twin {
            "{}" | "[[" | "]]" => has(&twin[..1]),
            // Where `<` is free to stand for `⟨`, two of them are two of those.
            "<<" | ">>" => !has("<") && !has(">"),
            _ => false,
        }
    }

    /// A sort, and those of all that its phrases can hold.
    pub fn sorts_inside(&self, sort: SortId) -> Sorts {
        Self::closure(sort, |sort| {
            let own = self.productions.iter().filter(|it| it.is_declared() && it.sort == sort);
            let slots = own.flat_map(|it| it.slots.iter().copied()).chain([self.slot_of(sort)]);
            slots.fold(self.tables.parts[sort], |all, slot| all | only(slot.sort()))
        })
    }

    /// Makes the tokens of the phrases that a program can have those of programs.
    pub fn reserve_for_programs(&mut self, program: Slot) {
        let sorts = self.sorts_inside(program.sort());
        let is_of_programs = |production: &&Production| {
            production.is_declared()
                && sorts & only(production.sort) != 0
                && !matches!(self.role(production.form), Role::Function(_))
        };
        let symbols =
            self.productions.iter().filter(is_of_programs).flat_map(|it| self.symbols(it.form));
        let mut tokens: Vec<TokenId> = symbols
            .filter_map(|symbol| match *symbol {
                Symbol::Token(token) | Symbol::Parts(Some(token)) => Some(token),
                _ => None,
            })
            .collect();
        tokens.extend(program.sequence().and_then(|sequence| sequence.separator));
        tokens.into_iter().for_each(|token| self.tokens[token] = Mode::Program);
    }
}
