//! Which premise of which rule a program fails, without a word about it.

use std::hash::BuildHasher;
use std::mem::discriminant;

use rustc_hash::FxBuildHasher;

use super::checker::{Because, Checker, Context, Failure, Listener};
use super::job::Job;
use super::relation::Misfit;
use super::store::{Type, View};
use crate::term::{Field, Term};

/// One failure. Its numbers only tell it from others.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only `audit` reads all of it"))]
pub(crate) struct Breach {
    /// The expression whose rule it is.
    pub term: Term,
    pub rule: &'static str,
    /// The way in which it fails.
    pub kind: u64,
    /// The field of the part that is at fault, if one is.
    pub part: Option<usize>,
    /// Where two types differ only inside: the constructor, and the argument.
    pub inside: Option<(&'static str, Option<u32>)>,
    /// The constructors that differ.
    pub clash: [&'static str; 2],
}

impl Listener for Vec<Breach> {
    fn failed(&mut self, checker: &Checker, failure: Failure) {
        let head = |of: Type| {
            if let View::Apply(construct, _) = checker.types.view(of) { construct.name } else { "" }
        };
        let (mut culprit, mut inside, mut clash, mut detail) = (None, None, [""; 2], "");
        match failure {
            Failure::Misfit { term, misfit, .. } => {
                let path = checker.solver.failed_path();
                if let [.., outer, last] = path[..] {
                    inside = Some((head(outer.expected), last.places.map(|it| it[1])));
                }
                path.last().into_iter().for_each(|it| clash = [it.actual, it.expected].map(head));
                (culprit, detail) = (Some(term), misfit.name());
            }
            Failure::WrongShape { term, actual, wanted, .. } => {
                (culprit, clash) = (Some(term), [head(actual), wanted.name])
            }
            Failure::Rejected { message, .. } => {
                detail = message.split('`').next().unwrap_or(message)
            }
            _ => {}
        }
        let (term, rule) = (checker.running.term, checker.rule_name().unwrap_or_default());
        let part = checker
            .tree
            .fields(term)
            .iter()
            .position(|it| matches!(*it, Field::Term(it) if Some(it) == culprit));
        // A type of the wrong shape is a clash too.
        let way = match failure {
            Failure::WrongShape { .. } => {
                (Ok(discriminant(&Because::Operand)), Misfit::Clash.name())
            }
            Failure::Misfit { because, .. } => (Ok(discriminant(&because)), detail),
            _ => (Err(discriminant(&failure)), detail),
        };
        self.push(Breach { term, rule, kind: FxBuildHasher.hash_one(way), part, inside, clash });
    }
}

impl Job<'_> {
    pub fn breaches(self, root: Term, context: Context) -> Vec<Breach> {
        let mut breaches = Vec::new();
        if self.rules.typed {
            self.run(self.setting(), root, context, None, Some(&mut breaches));
        }
        breaches
    }
}
