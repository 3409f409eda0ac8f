//! The `programs` section: what a program is, and what its type and its value are.

use super::{Reader, malformed};
use crate::diagnostic::Diagnostic;
use crate::logic::Line;
use crate::logic::grammar::{Pattern, Slot};
use crate::source::Snippet;
use crate::syntax::Figure;

const LEADS: [&str; 3] = ["a program is ", "its type is ", "its value is "];

impl<'a> Reader<'a> {
    pub(super) fn read_programs(&mut self, lines: &[Snippet<'a>]) {
        let (mut types, mut values, mut has_its_own) = (Vec::new(), Vec::new(), false);
        let goes_on =
            |next: &Snippet| ["if", "and"].contains(&next.trimmed().first_word().0.text());
        for lines in lines.chunk_by(|_, next| goes_on(next)) {
            let whole = lines[0].to(lines[lines.len() - 1]).trimmed();
            let starts = |lead: &&str| {
                whole.text().get(..lead.len()).is_some_and(|it| it.eq_ignore_ascii_case(lead))
            };
            let Some(kind) = LEADS.iter().position(starts) else {
                let label =
                    "expected `a program is e`, `its type is T  if …` or `its value is v  if …`";
                self.errors.push(malformed("this says nothing about programs", whole, label));
                continue;
            };
            let figure = Figure::bare(whole.around(0..LEADS[kind].len()).1).with_inline_premises();
            let result = self.any_phrase(figure.conclusion);
            let Some(((slot, result), premises)) =
                self.keep(result).zip(self.premises(&figure.premises))
            else {
                continue;
            };
            let fault = match kind {
                0 if !premises.is_empty() => Some("what a program is can have no condition"),
                0 if std::mem::replace(&mut has_its_own, true) => {
                    Some("a calculus has one kind of program")
                }
                1 if !types.is_empty() => Some("a calculus has one line for the type of a program"),
                _ => None,
            };
            self.errors.extend(fault.map(|fault| malformed(fault, whole, "this line")));
            match kind {
                0 => self.written.program = Some((slot, result)),
                1 => types.push((whole, Line { result, slot, premises })),
                _ => values.push((whole, Line { result, slot, premises })),
            }
        }
        for (text, line) in types.iter().chain(&values) {
            let used: Vec<usize> =
                line.premises.iter().chain([&line.result]).flat_map(Pattern::uses).collect();
            let fault = match &self.written.program {
                None => {
                    "nothing says what a program is: add a line such as `a program is e`".to_owned()
                }
                Some((_, program)) if program.uses().iter().any(|it| used.contains(it)) => continue,
                Some((_, program)) => format!(
                    "this line is not about the program, which is `{}`",
                    self.written.grammar.written(program, None)
                ),
            };
            self.errors.push(malformed(fault, *text, "this line"));
        }
        for (inherited, own) in
            [(&mut self.written.types, types), (&mut self.written.values, values)]
        {
            if !own.is_empty() {
                *inherited = own.into_iter().map(|(_, line)| line).collect();
            }
        }
        if let Some((slot, _)) = self.written.program {
            self.written.grammar.reserve_for_programs(slot);
        }
    }

    /// A phrase of whatever sort it has.
    pub(super) fn any_phrase(&mut self, text: Snippet) -> Result<(Slot, Pattern), Diagnostic> {
        let grammar = &self.written.grammar;
        let own = grammar.metavariable_sort(text.text()).filter(|_| !text.text().contains(' '));
        let sorts =
            own.into_iter().chain(grammar.declared_sorts()).map(|sort| grammar.slot_of(sort));
        let goals: Vec<Slot> =
            sorts.chain(grammar.sequences().into_iter().map(Slot::Many)).collect();
        match goals.first() {
            Some(&first) => {
                self.phrase(text, &goals).map(|(slot, pattern)| (slot.unwrap_or(first), pattern))
            }
            None => Err(malformed("the grammar has no sorts", text, "so this cannot be read")),
        }
    }
}
