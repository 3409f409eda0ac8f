//! Rules, the equations of functions, and properties.

use std::sync::Arc;

use super::{Reader, malformed};
use crate::diagnostic::wording::{quoted, suggestion};
use crate::diagnostic::{Code, Diagnostic};
use crate::logic::grammar::{JUDGMENTS, Slot, Symbol};
use crate::logic::rules::{Property, Rule};
use crate::source::Snippet;
use crate::syntax::{Figure, figures};

/// A rule of the file, with the text of its conclusion and then of each premise.
pub(super) struct Located<'a> {
    pub rule: Arc<Rule>,
    pub texts: Vec<Snippet<'a>>,
}

impl<'a> Reader<'a> {
    pub(super) fn drop_rules(&mut self, names: &[Snippet]) {
        for name in names {
            let rules = &mut self.written.rules;
            if rules.extract_if(.., |rule| rule.name == name.text()).count() == 0 {
                let help = suggestion(name.text(), rules.iter().map(|rule| rule.name.as_str()));
                let message = format!("no rule {} is inherited", quoted(name.text()));
                self.errors.push(
                    Diagnostic::new(
                        Code::UnknownInDefinition,
                        message,
                        name.span,
                        "nothing to drop",
                    )
                    .with_help(help),
                );
            }
        }
    }

    fn figures(&mut self, paragraphs: &[Vec<Snippet<'a>>]) -> Vec<Figure<'a>> {
        let all = paragraphs.iter().flat_map(|lines| figures(lines, &|_| false));
        Vec::from_iter(all).into_iter().filter_map(|figure| self.keep(figure)).collect()
    }

    /// Takes the name out of `CONCLUSION  (name)`. One such as `→I` is a name since it is no phrase.
    fn named(&mut self, figure: Figure<'a>) -> Figure<'a> {
        let pieces = figure.conclusion.split(&["  ", "\t", "\n", "\r"]);
        let (None, [first, .., last]) = (figure.name, &pieces[..]) else { return figure };
        let is_bracketed = last.text().starts_with(['(', '[']) && last.text().ends_with([')', ']']);
        let Some(name) = is_bracketed
            .then(|| last.inside())
            .filter(|it| !it.is_empty() && !it.text().contains([' ', '(']))
        else {
            return figure;
        };
        let is_a_word = name.text().starts_with(char::is_alphabetic)
            && (self.written.grammar.metavariable_sort(name.text()).is_none()
                || !name.text().is_ascii());
        match is_a_word || self.any_phrase(*last).is_err() {
            true => Figure {
                name: Some(name),
                conclusion: first.to(pieces[pieces.len() - 2]),
                ..figure
            },
            false => figure,
        }
    }

    pub(super) fn read_rules(&mut self, paragraphs: &[Vec<Snippet<'a>>]) {
        let mut own: Vec<Arc<Rule>> = Vec::new();
        for figure in self.figures(paragraphs) {
            let figure = self.named(figure).with_inline_premises();
            let conclusion = self.phrase(figure.conclusion, &[Slot::One(JUDGMENTS)]);
            let conclusion =
                conclusion.map_err(|error| match self.phrase(figure.conclusion, &[]) {
                    Ok(_) => malformed(
                        "a rule concludes a judgment",
                        figure.conclusion,
                        "this is a side condition",
                    )
                    .with_help("an equation stands under `functions`".to_owned()),
                    Err(_) => error,
                });
            let (conclusion, premises) =
                (self.keep(conclusion), self.premises(&figure.all_premises()));
            let Some(((_, conclusion), premises)) = conclusion.zip(premises) else { continue };
            let line = || figure.conclusion.source.position(figure.conclusion.span.start()).line;
            let name = figure
                .name
                .map_or_else(|| format!("Line-{}", line()), |name| name.text().to_owned());
            let rule = Arc::new(Rule { name, premises, conclusion });
            own.push(rule.clone());
            self.own_rules.push(Located {
                rule,
                texts: [vec![figure.conclusion], figure.all_premises()].concat(),
            });
        }
        // A file that has rules for `-->*` means those, and not the usual two.
        let written = &mut self.written;
        for relation in own.iter().filter_map(|rule| written.grammar.relation_of(&rule.conclusion))
        {
            if written.declarations[relation].repeats.take().is_some() {
                written
                    .rules
                    .retain(|rule| written.grammar.relation_of(&rule.conclusion) != Some(relation));
            }
        }
        // A rule that replaces another takes its place in the order.
        let replaced: Vec<String> = own
            .iter()
            .map(|rule| rule.name.clone())
            .filter(|it| !it.starts_with("Line-"))
            .collect();
        for inherited in std::mem::take(&mut written.rules) {
            match replaced.contains(&inherited.name) {
                true => {
                    written.rules.extend(own.extract_if(.., |rule| rule.name == inherited.name))
                }
                false => written.rules.push(inherited),
            }
        }
        written.rules.extend(own);
    }

    /// A file's equations are tried before the inherited ones.
    pub(super) fn read_equations(&mut self, equations: &[Snippet<'a>]) {
        let mut own = Vec::new();
        for &text in equations {
            let figure = Figure::bare(text).with_inline_premises();
            let texts = [vec![figure.conclusion], figure.all_premises()].concat();
            let Some(mut premises) = self.premises(&texts) else { continue };
            let (conclusion, grammar) = (premises.remove(0), &self.written.grammar);
            let function = grammar.relation_of(&conclusion).filter(|_| {
                conclusion
                    .form()
                    .is_some_and(|it| grammar.productions_of(it).all(|it| it.sort != JUDGMENTS))
            });
            let Some(function) = function else {
                let label = "expected `f(PATTERN) = RESULT`, or `f(e) gives T`";
                self.errors.push(malformed(
                    "this is no equation of a function",
                    figure.conclusion,
                    label,
                ));
                continue;
            };
            let mut symbols = grammar.symbols(self.written.declarations[function].form).iter();
            let name = symbols.find_map(|symbol| {
                if let Symbol::Token(it) = *symbol { Some(grammar.spelling(it)) } else { None }
            });
            let name = figure.name.map(Snippet::text).or(name).unwrap_or_default().to_owned();
            let rule = Arc::new(Rule { name, premises, conclusion });
            own.push(rule.clone());
            self.own_rules.push(Located { rule, texts });
        }
        self.written.rules.splice(..0, own);
    }

    pub(super) fn read_properties(&mut self, paragraphs: &[Vec<Snippet<'a>>]) {
        for figure in self.figures(paragraphs) {
            let figure = self.named(figure);
            let figure = if figure.has_bar { figure } else { figure.with_inline_premises() };
            let mut texts = vec![Vec::new()];
            for piece in figure.conclusion.split(&["  ", "\t"]) {
                let (first, rest) = piece.first_word();
                texts.extend((first.text() == "or").then(Vec::new));
                let claim = if ["or", "and"].contains(&first.text()) { rest } else { piece };
                texts
                    .last_mut()
                    .into_iter()
                    .for_each(|all| all.extend((!claim.is_empty()).then_some(claim)));
            }
            if texts.iter().any(Vec::is_empty) {
                self.errors.push(malformed(
                    "a claim is missing beside `or`",
                    figure.conclusion,
                    "in this conclusion",
                ));
            }
            let alternatives: Vec<_> = texts.iter().map(|texts| self.premises(texts)).collect();
            let (premises, alternatives) =
                (self.premises(&figure.all_premises()), alternatives.into_iter().collect());
            let Some((premises, alternatives)) = premises.zip(alternatives) else { continue };
            let name = figure.name.map_or("", Snippet::text).to_owned();
            self.written.properties.retain(|it| it.name != name || name.is_empty());
            self.written.properties.push(Property { name, premises, alternatives });
        }
    }
}
