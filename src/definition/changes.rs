//! What a file says, as changes to the three tables of the language that it extends.

use std::sync::{Arc, OnceLock};

use super::Errors;
use super::outline::{Outline, malformed};
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::runtime::Declaration;
use crate::syntax::{Refusal, Trouble};
use crate::term::template::Rewrite;
use crate::term::{Construct, Expander};
use crate::types::{Drawing, Subsumption};
use crate::{Fit, Grammar, Precedence, Rule, Rules, Runtime, Semantics, Syntax, TypeSystem};

pub(super) type SemanticsChange = Box<dyn Fn(Semantics) -> Semantics + Send + Sync>;

/// What a shorthand means. It can be read only once the grammar is whole.
pub(super) type Meaning = Arc<OnceLock<Rewrite>>;

type Style = fn() -> Grammar;

const STYLES: [(&str, Style); 3] =
    [("brackets", Grammar::brackets), ("words", Grammar::words), ("ml", Grammar::ml)];

#[derive(Clone)]
pub(super) struct NewForm {
    pub pattern: String,
    pub construct: &'static Construct,
    /// It has one if it is a shorthand.
    pub meaning: Option<Meaning>,
    pub precedence: Option<Precedence>,
    pub is_command: bool,
    pub is_hidden: bool,
    /// The report for a program that uses it, if it cannot be read as it is written.
    pub flaw: Option<Diagnostic>,
}

pub(super) struct Changes {
    parent: Option<Arc<Language>>,
    style: Style,
    /// The patterns of the parent's forms that are left out.
    pub dropped: Vec<String>,
    pub forms: Vec<NewForm>,
    /// Whether programs are checked, if the file decides that.
    pub is_typed: Option<bool>,
    pub rules: Vec<(&'static str, &'static Construct, Drawing)>,
    /// How types fit, once the typing rules have been read.
    pub fit: Option<Fit>,
    pub subsumptions: Vec<Arc<Subsumption>>,
    pub refusals: Vec<Refusal>,
    pub declarations: Vec<Declaration>,
    pub settings: Vec<SemanticsChange>,
}

impl Changes {
    pub fn new(parent: Option<Arc<Language>>, outline: &Outline) -> Result<Self, Errors> {
        let style = match outline.syntax {
            None => STYLES[0].1,
            Some(name) if parent.is_some() => {
                return Err(vec![malformed(
                    "a language has the syntax of the one that it extends",
                    name,
                    "only a language from nothing chooses",
                )]);
            }
            Some(name) => {
                let unknown = || {
                    vec![malformed(
                        "there is no such style of syntax",
                        name,
                        &format!("expected one of: {}", STYLES.map(|it| it.0).join(", ")),
                    )]
                };
                STYLES
                    .into_iter()
                    .find(|(known, _)| *known == name.text().to_lowercase())
                    .ok_or_else(unknown)?
                    .1
            }
        };
        let is_typed = (!outline.typing.is_empty() || !outline.types.is_empty()).then_some(true);
        Ok(Self {
            parent,
            style,
            dropped: Vec::new(),
            forms: Vec::new(),
            is_typed,
            rules: Vec::new(),
            fit: None,
            subsumptions: Vec::new(),
            refusals: Vec::new(),
            declarations: Vec::new(),
            settings: Vec::new(),
        })
    }

    pub fn parent(&self) -> Option<&Language> {
        self.parent.as_deref()
    }

    pub fn inherited_fit(&self) -> Fit {
        self.parent().map(|parent| parent.tables().rules.fit.clone()).unwrap_or_default()
    }

    /// Whether the file has a rule of its own in the place of an inherited one that is refused.
    fn replaces(&self, trouble: Trouble) -> bool {
        match trouble {
            Trouble::TypingRule(construct) => self.rules.iter().any(|rule| rule.1 == construct),
            Trouble::Meaning(construct) => {
                self.declarations.iter().any(|it| it.construct() == construct)
            }
            Trouble::Every | Trouble::Elsewhere => false,
        }
    }
}

impl Syntax for Changes {
    fn grammar(&self) -> Grammar {
        let mut inherited =
            self.parent.as_ref().map_or_else(self.style, |parent| parent.definition.grammar());
        inherited.refusals.retain(|refusal| !self.replaces(refusal.trouble));
        inherited.refusals.extend(self.refusals.iter().cloned());
        if self.is_typed == Some(false) {
            inherited.refusals.retain(|refusal| !matches!(refusal.trouble, Trouble::TypingRule(_)));
        }
        self.forms.iter().fold(inherited.without_patterns(&self.dropped), |grammar, form| {
            let NewForm { pattern, construct, meaning, precedence, is_command, is_hidden, flaw } =
                form;
            let grammar = match meaning {
                _ if let Some(error) = flaw => grammar.refusing(pattern, construct, error.clone()),
                Some(meaning) => {
                    grammar.shorthand_by(pattern, construct, Expander::of_template(meaning.clone()))
                }
                None if *is_hidden => grammar.printed_as(pattern, construct),
                None => grammar.form(pattern, construct),
            };
            let grammar = precedence.iter().copied().fold(grammar, Grammar::at);
            if *is_command { grammar.as_command() } else { grammar }
        })
    }
}

impl TypeSystem for Changes {
    fn rules(&self) -> Rules {
        let inherited = self.parent.as_ref().map_or_else(Rules::untyped, |parent| {
            parent.definition.linked_rules(&parent.tables().notation)
        });
        let rules = match self.is_typed {
            Some(false) => return Rules::untyped(),
            Some(true) if !inherited.typed => Rules::standard(),
            _ => inherited,
        };
        let fit = self.fit.clone().unwrap_or_else(|| rules.fit.clone());
        let own = self
            .rules
            .iter()
            .map(|(name, construct, drawing)| Rule::of_drawing(name, construct, drawing.clone()));
        let mut rules = own.fold(rules.fit_by(fit), Rules::with);
        if self.subsumptions.iter().any(|rule| rule.is_for_all_types()) {
            (rules.coercion, rules.subsumptions) = (None, Vec::new());
        }
        rules.subsumptions.splice(..0, self.subsumptions.iter().cloned());
        rules
    }
}

impl Runtime for Changes {
    fn semantics(&self) -> Semantics {
        let mut semantics = self
            .parent
            .as_ref()
            .map_or_else(Semantics::standard, |parent| parent.definition.semantics());
        semantics.declare(&self.declarations);
        self.settings.iter().fold(semantics, |semantics, change| change(semantics))
    }
}
