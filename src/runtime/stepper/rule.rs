//! What a reduction gives, and how its rule is described.

use crate::runtime::fault::Fault;
use crate::term::Term;

/// The name of a rule that is called after its form's keyword, which differs among languages.
pub(super) const KEYWORD: &str = "";

/// A reduction rule, as `step` names it and `describe` words it.
pub(super) struct Rule {
    pub name: &'static str,
    /// What the form becomes.
    pub result: &'static str,
}

/// What a redex becomes.
pub(super) struct Reduct {
    pub term: Term,
    /// The rule that applied, unless that is the usual one of the redex's construct.
    pub rule: Option<&'static Rule>,
}

pub(super) type Reduced = Result<Reduct, Fault>;

impl Rule {
    pub fn gives(&'static self, term: Term) -> Reduct {
        Reduct { term, rule: Some(self) }
    }
}

impl From<Term> for Reduct {
    fn from(term: Term) -> Self {
        Self { term, rule: None }
    }
}

pub(super) fn meaningless() -> Fault {
    Fault::Failed("the language gives this no meaning".into())
}
