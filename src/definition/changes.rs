//! What a file says, as changes to the three tables of the language that it extends.

use std::sync::{Arc, OnceLock};

use super::Errors;
use super::outline::{Outline, malformed};
use crate::language::Language;
use crate::runtime::Declaration;
use crate::term::template::Rewrite;
use crate::term::{Construct, Expander};
use crate::types::{Coerce, Drawing};
use crate::{Fit, Grammar, Precedence, Rule, Rules, Runtime, Semantics, Syntax, TypeSystem};

pub(super) type FitChange = Box<dyn Fn(Fit) -> Fit + Send + Sync>;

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
    pub fit: Vec<FitChange>,
    pub coercion: Option<(&'static str, Arc<Coerce>)>,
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
                STYLES.into_iter().find(|(known, _)| *known == name.text()).ok_or_else(unknown)?.1
            }
        };
        let is_typed = (!outline.typing.is_empty() || !outline.types.is_empty()).then_some(true);
        let (dropped, forms, rules, fit, coercion, declarations, settings) = Default::default();
        Ok(Self {
            parent,
            style,
            dropped,
            forms,
            is_typed,
            rules,
            fit,
            coercion,
            declarations,
            settings,
        })
    }
}

impl Syntax for Changes {
    fn grammar(&self) -> Grammar {
        let inherited =
            self.parent.as_ref().map_or_else(self.style, |parent| parent.definition.grammar());
        self.forms.iter().fold(inherited.without_patterns(&self.dropped), |grammar, form| {
            let NewForm { pattern, construct, meaning, precedence, is_command, is_hidden } = form;
            let grammar = match meaning {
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
        let fit = self.fit.iter().fold(rules.fit.clone(), |fit, change| change(fit));
        let own = self
            .rules
            .iter()
            .map(|(name, construct, drawing)| Rule::of_drawing(name, construct, drawing.clone()));
        let rules = own.fold(rules.fit_by(fit), Rules::with);
        self.coercion.clone().into_iter().fold(rules, |rules, (picture, coerce)| {
            rules.coercing(picture, move |checker, term, from, to| coerce(checker, term, from, to))
        })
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
