//! Holding the picture of a rule against its function, where the picture can run too.

use super::shrunk;
use crate::diagnostic::wording::one_line;
use crate::program::Program;
use crate::tables::Tables;
use crate::term::{Term, Tree};
use crate::types::{Job, Purpose, Rule, Writer};

pub(super) struct Pictures<'a> {
    tables: &'a Tables,
    /// The rules whose pictures have agreed with them so far.
    standing: Vec<&'a Rule>,
}

impl<'a> Pictures<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        let rules = tables.own_rules();
        Self {
            tables,
            standing: rules.filter(|rule| rule.is_function() && rule.drawing.is_some()).collect(),
        }
    }

    /// Says of each picture that gives this program another type than its function does, that it does.
    pub fn refuted_by(&mut self, tree: &mut Tree, root: Term) -> Vec<(&'a str, String)> {
        let tables = self.tables;
        let refuted: Vec<&Rule> =
            self.standing.extract_if(.., |rule| disagree(tables, rule, tree, root)).collect();
        let word = |rule: &Rule| {
            let (_, program) = shrunk(tables, tree, root, |program: &mut Program| {
                disagree(tables, rule, &mut program.tree, program.root)
            });
            format!(
                "the picture of {} and its function disagree on `{}`",
                rule.name,
                one_line(&program, 200)
            )
        };
        refuted.into_iter().map(|rule| (rule.name, word(rule))).collect()
    }
}

fn disagree(tables: &Tables, rule: &Rule, tree: &mut Tree, root: Term) -> bool {
    if !tree.descendants(root).any(|term| tree.is(term, rule.construct)) {
        return false;
    }
    let context = tables.context(tree);
    let r#type = |purpose| {
        let checked = Job { purpose, ..Job::new(&tables.rules, &tables.notation, tree) }.check(
            root,
            context.clone(),
            None,
        );
        checked.accepted.then(|| {
            Writer::new(&checked.context.types, &tables.notation, tree).whole(checked.r#type)
        })
    };
    r#type(Purpose::Verdict) != r#type(Purpose::Picture(rule.construct))
}
