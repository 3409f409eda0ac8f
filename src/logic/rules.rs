//! Rules and properties, as their file has them.

use super::grammar::Pattern;

/// A rule, or an equation of a function, as its file has it.
#[derive(Clone)]
pub(crate) struct Rule {
    pub name: String,
    pub premises: Vec<Pattern>,
    pub conclusion: Pattern,
}

impl Rule {
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        [&self.conclusion].into_iter().chain(&self.premises)
    }
}

/// A claim about all that the rules derive.
#[derive(Clone)]
pub(crate) struct Property {
    pub name: String,
    pub premises: Vec<Pattern>,
    /// All the parts of one of these hold.
    pub alternatives: Vec<Vec<Pattern>>,
}
