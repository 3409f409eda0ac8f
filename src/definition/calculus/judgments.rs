//! The `judgments` and `functions` sections: what is declared there.

use std::sync::Arc;

use super::atoms::{Declared, declared, is_a_note};
use super::forms::{Piece, part_named};
use super::{Reader, malformed};
use crate::diagnostic::Diagnostic;
use crate::logic::compile::Purpose;
use crate::logic::grammar::{Pattern, *};
use crate::logic::rules::Rule;
use crate::logic::{Complaint, Declaration};
use crate::source::Snippet;

impl<'a> Reader<'a> {
    /// Gives each new judgment, with where it is declared.
    pub(super) fn read_judgments(&mut self, lines: &[Snippet<'a>]) -> Vec<(usize, Snippet<'a>)> {
        let mut new = Vec::new();
        for lines in
            lines.chunk_by(|line, next| is_a_note(next.trimmed()) && next.indent() > line.indent())
        {
            let judgment =
                declared(lines, false).and_then(|forms| self.declare_judgment(&forms[0]));
            new.extend(
                self.keep(judgment).flatten().map(|relation| (relation, lines[0].trimmed())),
            );
        }
        new.iter().for_each(|&(relation, _)| self.add_any_number_of_steps(relation));
        new
    }

    /// The judgment or the function that has these tokens and these sorts already.
    fn known(&mut self, form: &Declared<'a>, mode: Mode) -> Result<Option<usize>, Diagnostic> {
        let warnings = self.warnings.len();
        let pieces = self.pieces(form, mode, 0)?;
        self.warnings.truncate(warnings);
        if pieces.iter().all(|piece| piece.slot.is_some()) {
            return Err(malformed("this needs a token of its own", form.text, "it has only parts"));
        }
        let (grammar, slots) =
            (&self.written.grammar, Vec::from_iter(pieces.iter().filter_map(|it| it.slot)));
        Ok(self.written.declarations.iter().position(|declaration| {
            grammar.symbols(declaration.form).iter().eq(pieces.iter().map(|piece| &piece.symbol))
                && grammar
                    .productions
                    .iter()
                    .any(|it| it.form == declaration.form && it.slots == slots)
        }))
    }

    fn declare_judgment(&mut self, form: &Declared<'a>) -> Result<Option<usize>, Diagnostic> {
        if self.known(form, Mode::Goal)?.is_some() {
            return match form.notes.first() {
                Some(&(word, _)) => Err(malformed(
                    "this judgment is declared already",
                    word,
                    "its notes cannot be changed",
                )),
                None => Ok(None),
            };
        }
        let relation = self.written.declarations.len();
        let (index, parts) = self.add_form(JUDGMENTS, form, Role::Judgment(relation), 0)?;
        let grammar = &self.written.grammar;
        if grammar.role(index) != Role::Judgment(relation) {
            return Ok(None);
        }
        let symbols = grammar.symbols(index);
        let is_a_part = |symbol: &&Symbol| !matches!(symbol, Symbol::Token(_));
        let state = grammar
            .arrow_in(symbols)
            .map(|(arrow, _)| symbols[arrow..].iter().filter(is_a_part).count());
        let sorts = Vec::from_iter(parts.iter().map(|part| part.slot));
        let state = state.filter(|&width| {
            sorts[sorts.len() - 2 * width..][..width] == sorts[sorts.len() - width..]
        });
        let last: Vec<bool> =
            (0..parts.len()).map(|part| part + state.unwrap_or(1) >= parts.len()).collect();
        let (mut outputs, mut is_hidden, mut caveat) = (last.clone(), false, None);
        for &(word, text) in &form.notes {
            match word.text().to_lowercase().as_str() {
                "hidden" if text.is_empty() => is_hidden = true,
                "caveat" => caveat = Some(text.text().trim_matches('"').to_owned()),
                "otherwise" => {}
                "hidden" => {
                    return Err(malformed(
                        "nothing follows `hidden`",
                        text,
                        "put two spaces before another note",
                    ));
                }
                _ => {
                    outputs.fill(false);
                    for name in
                        text.split(&[",", " and "]).into_iter().filter(|_| text.text() != "nothing")
                    {
                        outputs[part_named(&parts, name)?] = true;
                    }
                }
            }
        }
        let (purpose, state) = (Purpose::Judgment { is_hidden }, state.filter(|_| outputs == last));
        self.written.declarations.push(Declaration {
            form: index,
            purpose,
            outputs,
            state,
            repeats: None,
            caveat,
            complaint: complaint(form, &parts)?,
        });
        Ok(Some(relation))
    }

    /// Declares `k -->* k'` for a judgment `k --> k'`, with its two rules, unless the file has it.
    fn add_any_number_of_steps(&mut self, step: usize) {
        let (own, grammar) = (self.written.declarations[step].clone(), &mut self.written.grammar);
        let mut symbols = grammar.symbols(own.form).to_vec();
        let production = grammar.productions.iter().find(|it| it.form == own.form).cloned();
        let (Some(width), Some((arrow, _)), Some(production)) =
            (own.state, grammar.arrow_in(&symbols), production)
        else {
            return;
        };
        let Symbol::Token(token) = symbols[arrow] else { return };
        let (plain, starred) =
            (grammar.spelling(token).to_owned(), format!("{}*", grammar.spelling(token)));
        if plain.ends_with('*') {
            return;
        }
        symbols[arrow] = Symbol::Token(grammar.token(&starred, Mode::Goal));
        if grammar
            .productions
            .iter()
            .any(|it| grammar.symbols(it.form) == symbols && it.slots == production.slots)
        {
            return;
        }
        let form = grammar.form(symbols, Role::Judgment(self.written.declarations.len()));
        let written = production
            .written
            .as_ref()
            .map(|(text, _)| (text.replacen(&plain, &starred, 1), Vec::new()));

        let mut parts = |range: std::ops::Range<usize>, primes: usize| -> Vec<Pattern> {
            let part = |index: usize| {
                let slot = production.slots[index];
                let sort = slot.sequence().and_then(|it| it.sort).unwrap_or(slot.sort());
                let name =
                    format!("{}{}{}", grammar.sort_name(sort), index + 1, "'".repeat(primes));
                let variable = Pattern::Variable(grammar.metavariables.insert_full(name, sort).0);
                if grammar.slot_of(sort) == slot {
                    variable
                } else {
                    Pattern::Node(EACH, vec![variable])
                }
            };
            range.map(part).collect()
        };
        let shared = own.outputs.len() - 2 * width;
        let (fixed, states) =
            (parts(0..shared, 0), [0, 1, 2].map(|primes| parts(shared..shared + width, primes)));
        let claim = |form, from: usize, to: usize| {
            Pattern::Node(form, [&fixed[..], &states[from], &states[to]].concat())
        };
        let premises = vec![claim(own.form, 0, 1), claim(form, 1, 2)];
        self.written.rules.push(Arc::new(Rule {
            name: "No-Steps".into(),
            premises: Vec::new(),
            conclusion: claim(form, 0, 0),
        }));
        self.written.rules.push(Arc::new(Rule {
            name: "More-Steps".into(),
            premises,
            conclusion: claim(form, 0, 2),
        }));
        grammar.productions.push(Production { form, written, ..production });
        self.written.declarations.push(Declaration {
            form,
            repeats: Some(step),
            complaint: None,
            ..own
        });
    }

    /// Declares the functions, and gives their equations, each with the lines that go on with it.
    pub(super) fn read_functions(&mut self, lines: &[Snippet<'a>]) -> Vec<Snippet<'a>> {
        let mut equations: Vec<Snippet> = Vec::new();
        let joined = lines.chunk_by(|_, next| next.trimmed().text().starts_with("otherwise \""));
        for line in joined.map(|lines| lines[0].to(lines[lines.len() - 1]).trimmed()) {
            let goes_on = ["if ", "and ", "= "].iter().any(|lead| line.text().starts_with(lead));
            let declared = line.cut(&["otherwise \""]).map_or(line, |(declared, _)| declared);
            let cut =
                declared.cuts(&[" gives "]).last().map(|(form, result)| (form, result.to(line)));
            match (cut, equations.last_mut()) {
                (_, Some(last)) if goes_on || last.text().ends_with(" =") => *last = last.to(line),
                (Some((form, result)), _) => {
                    let function = self.declare_function(form, result);
                    self.keep(function);
                }
                _ => equations.push(line),
            }
        }
        equations
    }

    fn declare_function(
        &mut self,
        form: Snippet<'a>,
        result: Snippet<'a>,
    ) -> Result<(), Diagnostic> {
        let (mut form, result) = (
            declared(&[form], false)?.remove(0),
            declared(&Vec::from_iter(result.lines()), false)?.remove(0),
        );
        let Some(sort) = self.sort_of(&result.atoms[0]).filter(|_| result.atoms.len() == 1) else {
            return Err(malformed(
                "a function gives one sort",
                result.text,
                "expected a metavariable",
            ));
        };
        form.notes.extend(result.notes);
        if self.known(&form, Mode::Rule)?.is_none() {
            let (index, parts) =
                self.add_form(sort, &form, Role::Function(self.written.declarations.len()), 0)?;
            let outputs = (0..=parts.len()).map(|part| part == parts.len()).collect();
            self.written.declarations.push(Declaration {
                form: index,
                purpose: Purpose::Function,
                outputs,
                state: None,
                repeats: None,
                caveat: None,
                complaint: complaint(&form, &parts)?,
            });
        }
        Ok(())
    }
}

/// Reads the note `otherwise "the class {c} has no method {m}"`.
fn complaint(form: &Declared, parts: &[Piece]) -> Result<Option<Complaint>, Diagnostic> {
    let is_own = |(word, _): &&(Snippet, Snippet)| word.text().eq_ignore_ascii_case("otherwise");
    let Some(&(word, text)) = form.notes.iter().find(is_own) else { return Ok(None) };
    if text.text().len() < 3 || !text.text().starts_with('"') || !text.text().ends_with('"') {
        let label = "expected `otherwise \"{x} is not allowed\"`";
        return Err(malformed("a sentence in quotes follows `otherwise`", word.to(text), label));
    }
    let (mut pieces, mut rest) = (Vec::new(), text.inside());
    while let Some((open, length)) =
        rest.text().find('{').and_then(|it| Some((it, rest.text()[it..].find('}')?)))
    {
        let part = part_named(parts, rest.part(open + 1..open + length))?;
        pieces.push((rest.text()[..open].to_owned(), part));
        rest = rest.part(open + length + 1..rest.text().len());
    }
    Ok(Some(Complaint { pieces, end: rest.text().to_owned() }))
}
