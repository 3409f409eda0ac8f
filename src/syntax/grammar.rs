//! How a language declares its forms.

use super::Precedence;
use crate::diagnostic::Diagnostic;
use crate::term::constructs::EMPTY;
use crate::term::internal::{GROUP, TYPE_GROUP};
use crate::term::{Annotation, Builder, Construct, Datum, Expander, Expansion, Parts, Sort, Term};

/// A language's table of forms. The parser, the printer, the grammar that `describe` shows, the
/// shapes in syntax errors and the programs of `fuzz` all come from it.
///
/// A form is a pattern of keywords, brackets and parts:
///
/// | In a pattern | Meaning |
/// |---|---|
/// | `<e1>` | the construct's part of that name |
/// | `<A?>` | the annotation `A`, or `?` in its place |
/// | `<e> ...`, `{<x> <e>} ...` | that, any number of times |
/// | `[<x> = <e>]...` | what is in the square brackets, any number of times |
/// | `[<x> : <A>],...` | the same, with commas between that may be left out |
/// | `[: <A>]?` | what is in the square brackets, or nothing |
///
/// A part in rows may stand alone in a pattern, for exactly one row; `<e> <e> ...` is one or more.
/// A form starts with a keyword or a bracket, or in the [`ml`](Self::ml) style with an operand. The
/// printer uses the first form that fits.
///
/// ```
/// use gamut::prelude::*;
///
/// let grammar = Grammar::brackets()
///     .form("{+ <e1> <e2>}", &ADD)
///     .form("{let {{<x> <e1>} ...} <e2>}", &LET);
/// ```
#[must_use]
pub struct Grammar {
    pub(super) style: Style,
    pub(super) entries: Vec<DeclaredForm>,
    pub(super) literals: Vec<Literal>,
    /// Each other spelling, with its keyword.
    pub(super) synonyms: Vec<(String, String)>,
    pub(super) problems: Vec<String>,
    pub(crate) refusals: Vec<Refusal>,
}

/// A rule of a language file that cannot be run as it is written. A program that needs it is refused.
#[derive(Clone)]
pub(crate) struct Refusal {
    pub trouble: Trouble,
    /// The report, which points into that file.
    pub error: Diagnostic,
}

/// Which programs a [`Refusal`] is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trouble {
    /// Those that have this construct, until another file gives it a typing rule.
    TypingRule(&'static Construct),
    /// Those that have this construct, until another file gives it a meaning.
    Meaning(&'static Construct),
    Every,
    /// None for what it holds: the parser or the solver says when the rule is needed, if it ever is.
    Elsewhere,
}

/// A way of cutting text into tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Brackets,
    Words,
    Ml,
}

pub(super) struct DeclaredForm {
    pub pattern: String,
    pub construct: &'static Construct,
    pub usage: Usage,
    pub precedence: Option<Precedence>,
    pub is_command: bool,
}

impl DeclaredForm {
    pub fn new(pattern: &str, construct: &'static Construct, usage: Usage) -> Self {
        Self { pattern: pattern.to_owned(), construct, usage, precedence: None, is_command: false }
    }
}

pub(super) enum Usage {
    ReadAndPrinted,
    OnlyPrinted,
    Shorthand(Expander),
    /// It is read only to give this report.
    Refused(Diagnostic),
}

impl Grammar {
    /// Names and numbers in the style of Racket: all brackets mean the same, a token ends at a
    /// space or a bracket, and a keyword is one only at the head of a form.
    pub fn brackets() -> Self {
        Self::new(Style::Brackets)
    }

    /// Names and integers in the style of EOPL: punctuation needs no spaces around it, keywords
    /// are reserved, and `%` starts a comment.
    pub fn words() -> Self {
        Self::new(Style::Words)
    }

    /// Names and natural numbers in the style of ML, where forms may be infix, postfix or side by
    /// side, and round brackets group. Keywords are reserved, a name with a capital is a type's,
    /// `_` binds nothing, and `/* … */` is a comment.
    ///
    /// ```
    /// use gamut::Precedence::Left;
    /// use gamut::prelude::*;
    ///
    /// let grammar = Grammar::ml()
    ///     .form("fun <x> -> <e>", &FUNCTION)
    ///     .form("<e1> + <e2>", &ADD).at(Left(6))
    ///     .form("<e1> <e2>", &CALL).at(Left(10));
    /// ```
    pub fn ml() -> Self {
        Self::new(Style::Ml)
            .shorthand("(<e>)", &GROUP, |_: &Builder, inside: Term| inside)
            .shorthand("(<A>)", &TYPE_GROUP, |build: &Builder, it: Annotation| build.written(it))
    }

    fn new(style: Style) -> Self {
        Self {
            style,
            entries: Default::default(),
            literals: Default::default(),
            synonyms: Default::default(),
            problems: Default::default(),
            refusals: Vec::new(),
        }
    }

    /// Says how tightly the form that was just added binds.
    pub fn at(mut self, precedence: Precedence) -> Self {
        if let Some(last) = self.entries.last_mut() {
            last.precedence = Some(precedence);
        }
        self
    }

    /// Makes the form that was just added a command. Its pattern ends with a separator and the
    /// rest of the program, as in `<x> = <e1>; <e2>`.
    ///
    /// A program is then any number of commands and expressions, and has a result for each of those
    /// expressions.
    pub fn as_command(mut self) -> Self {
        if let Some(last) = self.entries.last_mut() {
            last.is_command = true;
        }
        self
    }

    /// Reads the symbol `other` as `keyword`, as `λ` for `lambda`.
    pub fn synonym(mut self, other: &str, keyword: &str) -> Self {
        self.synonyms.push((other.to_owned(), keyword.to_owned()));
        self
    }

    /// Adds a spelling of `construct`.
    pub fn form(self, pattern: &str, construct: &'static Construct) -> Self {
        self.entry(pattern, construct, Usage::ReadAndPrinted)
    }

    /// Says how to print `construct`, in a way that other forms already read. If it has no others,
    /// programs cannot write it, but reductions can and steps show it, as they do a cast.
    pub fn printed_as(self, pattern: &str, construct: &'static Construct) -> Self {
        self.entry(pattern, construct, Usage::OnlyPrinted)
    }

    /// Adds a form that is expanded as it is read, and so needs no typing rule and no meaning.
    pub fn shorthand<P: Parts>(
        mut self,
        pattern: &str,
        construct: &'static Construct,
        expansion: impl Expansion<P>,
    ) -> Self {
        match Expander::new(construct, expansion) {
            Ok(expander) => return self.entry(pattern, construct, Usage::Shorthand(expander)),
            Err(problem) => self.problems.push(problem),
        }
        self
    }

    /// Adds a kind of literal.
    pub fn literal(mut self, literal: Literal) -> Self {
        self.literals.push(literal);
        self
    }

    /// Removes every spelling of `construct`, so that a relative can drop it or spell it anew.
    pub fn without(mut self, construct: &'static Construct) -> Self {
        self.entries.retain(|entry| entry.construct != construct);
        self.literals.retain(|literal| literal.construct != construct);
        self
    }

    /// The grammar of rules, which can write the expressions that are otherwise only printed.
    pub(crate) fn for_rules(mut self) -> Self {
        self.refusals.clear();
        let is_read = |entry: &&DeclaredForm| !matches!(entry.usage, Usage::OnlyPrinted);
        let read: Vec<_> = self.entries.iter().filter(is_read).map(|it| it.construct).collect();
        for entry in &mut self.entries {
            let is_new = !read.contains(&entry.construct)
                || *entry.construct == EMPTY && matches!(entry.usage, Usage::OnlyPrinted);
            if entry.construct.sort == Sort::Expression && is_new {
                entry.usage = Usage::ReadAndPrinted;
            }
        }
        self
    }

    pub(crate) fn shorthand_by(
        self,
        pattern: &str,
        construct: &'static Construct,
        expander: Expander,
    ) -> Self {
        self.entry(pattern, construct, Usage::Shorthand(expander))
    }

    /// Adds a form that no program may use, with the report that says why.
    pub(crate) fn refusing(
        self,
        pattern: &str,
        construct: &'static Construct,
        error: Diagnostic,
    ) -> Self {
        self.entry(pattern, construct, Usage::Refused(error))
    }

    /// Removes the forms with these patterns.
    pub(crate) fn without_patterns(mut self, patterns: &[String]) -> Self {
        self.entries.retain(|entry| !patterns.contains(&entry.pattern));
        self
    }

    fn entry(mut self, pattern: &str, construct: &'static Construct, usage: Usage) -> Self {
        self.entries.push(DeclaredForm::new(pattern, construct, usage));
        self
    }
}

/// A new kind of literal, such as a string.
pub struct Literal {
    pub(super) construct: &'static Construct,
    pub(super) read: fn(&str) -> Option<(Datum, usize)>,
    pub(super) write: fn(&Datum) -> Option<String>,
    pub(super) samples: &'static [&'static str],
}

impl Literal {
    /// A literal that is held in the only part of `construct`.
    ///
    /// `read` is given the rest of the program, and returns the value and the length in bytes of a
    /// literal that starts there. `write` spells a value of this kind. `fuzz` and error reports
    /// use the `samples`, of which there must be at least one.
    pub fn new(
        construct: &'static Construct,
        read: fn(&str) -> Option<(Datum, usize)>,
        write: fn(&Datum) -> Option<String>,
        samples: &'static [&'static str],
    ) -> Self {
        Self { construct, read, write, samples }
    }

    /// Reads a literal at the start of `text`, and ignores a length that the text cannot have.
    pub(super) fn scan(&self, text: &str) -> Option<(Datum, usize)> {
        (self.read)(text).filter(|&(_, length)| length > 0 && text.is_char_boundary(length))
    }
}
