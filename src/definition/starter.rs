//! A language file that changes nothing yet, to start a variant from.

use super::typing::reads_back;
use crate::engine::calculus;
use crate::engine::variant::description::drawn;
use crate::language::Language;
use crate::syntax::Form;
use crate::tables::Tables;
use crate::term::{Sort, built_in};

/// `parent` is how the file is to call `language`.
pub(crate) fn starter(language: &Language, parent: &str) -> String {
    match &language.calculus {
        Some(calculus) => calculus::description::starter(calculus, language.name(), parent),
        None => of_a_variant(language.tables(), language.name(), parent),
    }
}

fn of_a_variant(tables: &Tables, name: &str, parent: &str) -> String {
    let Tables { notation, rules, .. } = tables;
    let mut blocks = vec![format!(
        "// This is {0} as it is. Change a rule, or add to it; what you delete is inherited.\nlanguage my-{0} extends {parent}\nsummary a variant of {0}",
        name
    )];
    for (heading, sort) in
        [("types", Sort::Type), ("expressions", Sort::Expression), ("commands", Sort::Expression)]
    {
        let forms = notation.forms().filter(|form| {
            form.construct.sort == sort
                && form.is_command() == (heading == "commands")
                && (sort == Sort::Type || form.items.len() > 1 || form.construct.parts.is_empty())
        });
        let line = |form: &Form| match built_in().find(|&(_, it)| it == form.construct) {
            Some((name, _)) => format!("  // {}\n  //   is {name}", form.pattern),
            None => format!("  // {}", form.pattern),
        };
        let lines: Vec<String> = forms.map(line).collect();
        let advice = "  // These are inherited. To spell one anew, name its keyword on a `without` line above.";
        blocks.extend(
            (!lines.is_empty()).then(|| format!("{heading}\n{advice}\n{}", lines.join("\n"))),
        );
    }
    let figure = |rule| {
        let written = drawn(rule, notation);
        let runs = !rule.is_function()
            && reads_back(notation, rule.construct, &written.premises, &written.conclusion);
        let (margin, remark) = if runs {
            ("  ", "")
        } else {
            ("  // ", "  // This notation cannot say the next rule, so it is inherited.\n")
        };
        remark.to_owned()
            + &written
                .figure(74)
                .lines()
                .map(|line| format!("{margin}{line}"))
                .collect::<Vec<_>>()
                .join("\n")
    };
    blocks.extend(rules.typed.then(|| {
        format!("typing\n{}", tables.own_rules().map(figure).collect::<Vec<_>>().join("\n\n"))
    }));
    blocks.join("\n\n")
}
