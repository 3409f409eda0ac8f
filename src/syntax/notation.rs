//! A grammar, checked and made ready for use.

use super::form::{Form, Position};
use super::grammar::{DeclaredForm, Grammar, Literal, Refusal, Style, Usage};
use super::pattern;
use super::pattern::Keywords;
use super::precedence::Standing;
use super::trie::{Edge, Forms, Reading};
use crate::term::calculus::VOID;
use crate::term::constructs::{NUMBER, VARIABLE};
use crate::term::internal::SHOW;
use crate::term::{Construct, ConstructMap, Datum, Number, Sort};

/// Symbols, each with the plain spellings that it may stand for. A language that has one of a
/// group as a keyword reads the symbol as that.
const SYMBOLS: [(&str, &[&str]); 3] =
    [("⟶", &["-->", "->"]), ("⊤", &["Top", "top"]), ("⊥", &["Bot", "bot", "Bottom", "bottom"])];

pub(crate) struct Notation {
    pub(super) style: Style,
    pub(super) keywords: Keywords,
    /// For each keyword, whether it can never be a name.
    pub(super) reserved: Vec<bool>,
    /// The keywords that start as a name does, and go on with a sign.
    pub(super) mixed_keywords: Vec<String>,
    pub(super) literals: Vec<Literal>,
    pub(super) synonyms: Vec<(String, String)>,
    pub(super) forms: Vec<Form>,
    by_construct: ConstructMap<Vec<usize>>,
    pub(super) expressions: Forms,
    pub(super) types: Forms,
    pub(super) commands: Forms,
    /// The same, with the types that are only ever printed.
    pub(super) printed_types: Forms,
    /// The author's mistakes. The forms that hold them are left out.
    pub problems: Vec<String>,
    /// Those of them that are in one form.
    pub faults: Vec<FormFault>,
    pub refusals: Vec<Refusal>,
}

pub(crate) struct FormFault {
    pub pattern: String,
    pub problem: String,
    /// The pattern of the earlier form that it clashes with.
    pub rival: Option<String>,
}

impl Notation {
    pub fn new(grammar: Grammar) -> Self {
        let Grammar { style, entries, literals, synonyms, problems, refusals } = grammar;
        let mut notation = Self {
            style,
            keywords: Keywords::from_iter(["?".to_owned()]),
            reserved: Vec::new(),
            mixed_keywords: Vec::new(),
            refusals,
            literals,
            synonyms,
            forms: Vec::new(),
            by_construct: ConstructMap::default(),
            expressions: Forms::default(),
            types: Forms::default(),
            commands: Forms::default(),
            printed_types: Forms::default(),
            problems,
            faults: Vec::new(),
        };
        let atom = |construct: &'static Construct| {
            let pattern: String =
                construct.parts.iter().map(|part| format!("<{}>", part.name)).collect();
            DeclaredForm::new(&pattern, construct, Usage::ReadAndPrinted)
        };
        let own_literals: Vec<_> =
            notation.literals.iter().map(|literal| literal.construct).collect();
        let atoms = [&NUMBER].into_iter().chain(own_literals).chain([&VARIABLE]).map(atom);
        for entry in atoms.chain(entries) {
            let pattern = entry.pattern.clone();
            if let Err(problem) = notation.add(entry) {
                notation.note_fault(pattern, problem, None);
            }
        }
        if let Some(separator) = notation.separator() {
            let pattern = format!("<e1>{} <e2>", notation.keywords[separator]);
            let show = DeclaredForm {
                is_command: true,
                ..DeclaredForm::new(&pattern, &SHOW, Usage::ReadAndPrinted)
            };
            let added = notation.add(show);
            notation.problems.extend(added.err());
        }
        notation.merge_forms();
        notation.reserve_keywords();
        notation.add_spellings();
        notation.check_literals();
        notation
    }

    fn add(&mut self, entry: DeclaredForm) -> Result<(), String> {
        let DeclaredForm { pattern, construct, usage, precedence, is_command } = entry;
        let mut items = pattern::read(&pattern, construct, &mut self.keywords)?;
        let standing = match self.style {
            Style::Ml if !is_command => Standing::assign(&mut items, construct.sort, precedence)?,
            _ if precedence.is_none() => Standing::CLOSED,
            _ => {
                return Err(
                    "only an expression or a type in the `ml` style has a precedence".into()
                );
            }
        };
        let position = match standing.left {
            _ if is_command => Position::Command,
            Some(_) => Position::AfterOperand,
            None => Position::Start,
        };
        let form = Form { construct, pattern, items, usage, standing, position };
        if form.is_parsed() {
            self.examine(&form)?;
        }
        if form.is_read() {
            pattern::fills_its_rows(&form.items, construct)?;
        }
        if form.refusal().is_none() {
            let siblings = self.by_construct.entry(construct).or_default();
            siblings.insert(if form.is_read() { siblings.len() } else { 0 }, self.forms.len());
        }
        self.forms.push(form);
        Ok(())
    }

    /// Whether the parser could tell where the form starts.
    fn examine(&self, form: &Form) -> Result<(), String> {
        use Edge::{Literal, Name, Open, Phrase, TypeName, Word};
        match (form.position, &Edge::all(&form.items, form.construct, self.style)[..]) {
            (Position::Start, [Word(_) | Open(_), ..] | [Name | TypeName | Literal(_)])
            | (Position::AfterOperand, [_, Word(_) | Open(_) | Phrase { .. }, ..]) => Ok(()),
            (Position::Start, _) => Err("it must start with a keyword or a bracket".into()),
            (Position::AfterOperand, _) => {
                Err("a keyword, a bracket or an operand must follow its first operand".into())
            }
            (_, [first, .., Word(separator), Phrase { sort: Sort::Expression, .. }])
                if (first.is_one_token() || *form.construct == SHOW)
                    && self.separator().is_none_or(|it| it == *separator) =>
            {
                Ok(())
            }
            _ => Err("a command starts with a keyword, a name or a bracket, and ends as every other does, as in `; <e>`".into()),
        }
    }

    fn note_fault(&mut self, pattern: String, problem: String, rival: Option<String>) {
        self.problems.push(format!("the form `{pattern}` is wrong: {problem}"));
        self.faults.push(FormFault { pattern, problem, rival });
    }

    fn merge_forms(&mut self) {
        let readings = |test: &dyn Fn(&Form) -> bool| -> Vec<Reading> {
            let chosen = self.forms.iter().enumerate().filter(|(_, form)| test(form));
            chosen.map(|(index, form)| Reading::of(index, form)).collect()
        };
        let is_type = |form: &Form| form.construct.sort == Sort::Type;
        let (expressions, mut clashes) = Forms::merged(
            readings(&|it| it.is_parsed() && !is_type(it) && !it.is_command()),
            self.style,
        );
        let commands = readings(&|it| it.is_parsed() && it.is_command() && *it.construct != SHOW);
        let (commands, among_commands) = Forms::merged(commands, self.style);
        let (types, more) =
            Forms::merged(readings(&|it| it.is_parsed() && is_type(it)), self.style);
        let printed = readings(&|it| is_type(it) && (it.is_parsed() || !self.has(it.construct)));
        (self.expressions, self.types, self.printed_types) =
            (expressions, types, Forms::merged(printed, self.style).0);
        self.commands = commands;
        for reading in self.expressions.trie.open_ended() {
            self.forms[self.expressions.readings[reading].form].standing.right = Some(0);
        }
        clashes.extend(more.into_iter().chain(among_commands));
        for (form, rival) in clashes {
            let [pattern, rival] = [form, rival].map(|it| self.forms[it].pattern.clone());
            self.note_fault(pattern, format!("it clashes with `{rival}`"), Some(rival));
        }
    }

    fn reserve_keywords(&mut self) {
        self.reserved = vec![self.style != Style::Brackets; self.keywords.len()];
        // A keyword that is a whole expression, as `true` is, could never be used as a name.
        for branch in &self.expressions.trie.branches {
            if let Edge::Word(keyword) = branch.edge {
                self.reserved[keyword] = true;
            }
        }
    }

    fn add_spellings(&mut self) {
        for (symbol, spellings) in SYMBOLS {
            let keyword = spellings.iter().find(|&&spelling| self.keywords.contains(spelling));
            if let Some(keyword) = keyword.filter(|_| self.spellings().all(|it| it != symbol)) {
                self.synonyms.push((symbol.into(), (*keyword).into()));
            }
        }
        let is_mixed = |word: &&String| {
            let is_projection = word.starts_with('.') && word[1..].starts_with(char::is_numeric);
            let is_word = word.starts_with(char::is_alphanumeric) && Number::read(word).is_none();
            self.style != Style::Brackets && (is_projection || is_word && !self.style.is_name(word))
        };
        self.mixed_keywords = self.keywords.iter().filter(is_mixed).cloned().collect();
    }

    fn check_literals(&mut self) {
        for literal in &self.literals {
            let name = literal.construct.name;
            let round_trips = |sample: &&str| {
                let written = literal.scan(sample).and_then(|(datum, _)| (literal.write)(&datum));
                written.as_deref() == Some(sample)
            };
            if !literal.construct.is_literal() {
                self.problems
                    .push(format!("the literal `{name}` must have one part, a `Part::literal`"));
            } else if literal.samples.is_empty() || !literal.samples.iter().all(round_trips) {
                self.problems
                    .push(format!("the literal `{name}` needs samples that read and print back"));
            }
        }
    }

    /// The forms that a program may use, in the order of their declaration.
    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.forms.iter().filter(|form| form.is_read())
    }

    /// The spellings of a construct, in the order that the printer tries them.
    pub fn forms_of(&self, construct: &'static Construct) -> impl Iterator<Item = &Form> {
        self.by_construct.get(construct).into_iter().flatten().map(|&index| &self.forms[index])
    }

    pub fn has(&self, construct: &'static Construct) -> bool {
        self.forms_of(construct).any(Form::is_read)
    }

    pub fn can_print(&self, construct: &'static Construct) -> bool {
        self.by_construct.contains_key(construct)
    }

    /// The constructs that programs are made of once shorthands are expanded, each once.
    pub fn constructs(&self) -> Vec<&'static Construct> {
        let plain = self.forms().filter(|form| form.shorthand().is_none());
        plain.map(|form| form.construct).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// The keyword that a construct's form is known by. Where forms can be infix, a mark at the
    /// start of one is only its bracket.
    pub fn keyword_of(&self, construct: &'static Construct) -> Option<&str> {
        let word = |keyword: usize| self.keywords[keyword].as_str();
        let is_telling =
            |head: &&str| self.style != Style::Ml || head.starts_with(char::is_alphabetic);
        self.forms_of(construct)
            .find_map(|form| form.head().map(word).filter(is_telling).or(form.operator().map(word)))
    }

    /// The keywords that forms of this sort are known by.
    pub fn heads(&self, sort: Sort) -> impl Iterator<Item = &str> {
        let forms = self.forms().filter(move |form| form.construct.sort == sort);
        forms.filter_map(Form::head).map(|keyword| self.keywords[keyword].as_str())
    }

    pub fn keywords(&self) -> impl Iterator<Item = &str> {
        self.keywords.iter().map(String::as_str)
    }

    /// Splits a keyword that ends in `_` from the keyword that is written against it.
    pub(super) fn glued_keywords<'a>(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let (prefix, rest) = text.split_at(text.bytes().position(|byte| byte == b'_')? + 1);
        (self.keywords.contains(prefix) && self.keywords.contains(rest)).then_some((prefix, rest))
    }

    /// Whether `text` would be read as a name wherever it stood.
    pub fn can_name(&self, text: &str) -> bool {
        let is_taken = |keyword: usize| {
            // Where a bracket may open with any expression, a keyword there would take it over.
            let calls_bare = self.forms().any(|form| {
                form.construct.sort == Sort::Expression
                    && form.items.len() > 1
                    && form.head().is_none()
            });
            self.reserved[keyword]
                || calls_bare && self.heads(Sort::Expression).any(|head| head == text)
        };
        self.style.is_name(text)
            && !(self.style == Style::Ml
                && (text == "_"
                    || text.starts_with(char::is_uppercase)
                    || self.starts_with_a_symbol(text)))
            && !self.keywords.get_index_of(text).is_some_and(is_taken)
            && self.glued_keywords(text).is_none()
            && self.literals.iter().all(|literal| literal.scan(text).is_none())
    }

    /// The keywords, and their other spellings.
    pub(super) fn spellings(&self) -> impl Iterator<Item = &str> {
        self.keywords().chain(self.synonyms.iter().map(|(other, _)| other.as_str()))
    }

    /// Whether `text` starts with a keyword such as `λ`, which needs no space after it.
    pub(super) fn starts_with_a_symbol(&self, text: &str) -> bool {
        let first = text.chars().next().filter(|it| !it.is_ascii());
        first.is_some_and(|first| self.spellings().any(|word| word.chars().eq([first])))
    }

    /// As [`can_name`](Self::can_name), for the name of a type.
    pub fn can_name_type(&self, text: &str) -> bool {
        match self.style {
            Style::Ml => {
                text.starts_with(char::is_uppercase)
                    && self.style.is_name(text)
                    && !self.keywords.contains(text)
                    && !self.starts_with_a_symbol(text)
            }
            _ => self.can_name(text),
        }
    }

    pub fn has_number(&self, number: &Number) -> bool {
        match self.style {
            Style::Brackets => true,
            Style::Words => number.is_integer(),
            Style::Ml => number.is_integer() && *number >= 0.into(),
        }
    }

    /// A value that is not a boolean or void, as a literal of this language.
    pub fn spell(&self, datum: &Datum) -> String {
        let own = || self.literals.iter().find_map(|literal| (literal.write)(datum));
        match datum {
            Datum::Number(number) if self.has_number(number) => number.to_string(),
            Datum::Number(number) => own().unwrap_or_else(|| number.to_string()),
            Datum::Boolean(boolean) => boolean.to_string(),
            Datum::Text(text) => own().unwrap_or_else(|| format!("{text:?}")),
            Datum::Void if self.can_print(&VOID) => self.applied(&VOID, &[]),
            Datum::Void => "void".into(),
        }
    }

    /// The kind of literal that spells `datum`.
    pub fn literal_for(&self, datum: &Datum) -> Option<&'static Construct> {
        let own = self.literals.iter().find(|literal| (literal.write)(datum).is_some());
        own.map(|literal| literal.construct)
            .or(matches!(datum, Datum::Number(_)).then_some(&NUMBER))
    }

    /// Values to try for a kind of literal, the plainest first.
    pub fn samples(&self, construct: &'static Construct) -> Vec<Datum> {
        match self.literals.iter().find(|literal| literal.construct == construct) {
            Some(literal) => {
                literal.samples.iter().filter_map(|text| Some(literal.scan(text)?.0)).collect()
            }
            None => {
                let numbers = ["0", "1", "2", "1/2", "2.5"]
                    .into_iter()
                    .filter_map(|text| Number::read(text)?.ok());
                numbers.filter(|number| self.has_number(number)).map(Datum::from).collect()
            }
        }
    }

    /// The name of the type variable with this index.
    pub fn type_variable(&self, index: usize) -> String {
        let letter = char::from(b'a' + (index % 26) as u8);
        match (self.style, index / 26) {
            (Style::Words, _) => format!("ty{}", index + 1),
            (_, 0) => format!("'{letter}"),
            (_, round) => format!("'{letter}{round}"),
        }
    }
}
