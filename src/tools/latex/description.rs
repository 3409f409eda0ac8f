//! A language's grammar and rules as a handout.

use super::proof::{Label, Piece};
use super::{COLUMNS, listing, page, typewritten};
use crate::diagnostic::wording::cut;
use crate::engine::DrawnRule;
use crate::language::Language;

pub(crate) fn handout(language: &Language) -> String {
    let description = language.engine().description();
    let mut paragraphs = vec![
        format!("{{\\large {}}}\\par\\medskip", typewritten(&cut(language.name(), 40))),
        listing(language.summary()),
    ];
    paragraphs.extend(description.remarks.iter().map(|remark| listing(remark)));
    let grammar = description
        .grammar
        .iter()
        .map(|(name, forms)| listing(&format!("<{name}> ::= {}", forms.join("\n         | "))));
    let drawn = |rules: &[DrawnRule]| {
        let rows = Piece::rows(&Vec::from_iter(rules.iter().map(figure)), COLUMNS);
        Vec::from_iter(rows.into_iter().map(|row| format!("${}$\\par\\bigskip", row.text)))
    };
    let values = description.values.iter().map(|form| format!("{form} is a value"));
    let reductions =
        description.reductions.iter().map(|(name, from, to)| format!("{name:11} {from}  →  {to}"));
    let mut sections: Vec<(_, Vec<String>)> = description
        .listings
        .iter()
        .map(|(heading, lines)| (*heading, vec![listing(&lines.join("\n"))]))
        .collect();
    sections.extend(match sections.is_empty() {
        true => vec![
            ("Grammar", grammar.collect()),
            ("Typing rules", drawn(&description.typing_rules)),
            ("Evaluation rules", values.chain(reductions).map(|line| listing(&line)).collect()),
        ],
        false => vec![
            ("Rules", drawn(&description.typing_rules)),
            ("Properties", drawn(&description.properties)),
        ],
    });
    for (heading, body) in sections.into_iter().filter(|(_, body)| !body.is_empty()) {
        paragraphs.push(format!("\\subsection*{{{heading}}}"));
        paragraphs.extend(body);
    }
    page(paragraphs)
}

fn figure(rule: &DrawnRule) -> Piece {
    let label = Label::new(&rule.name, true);
    let premises: Vec<Piece> =
        rule.premises.iter().map(|premise| Piece::code(premise, label.room())).collect();
    label.beside(Piece::rows(&premises, label.room()), &Piece::code(&rule.conclusion, label.room()))
}
