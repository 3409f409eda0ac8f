//! Repairs to functions: the order and the number of their parameters.

use super::calls::{MOST, pairs};
use super::site::Site;
use super::{Kind, Repair};
use crate::diagnostic::wording::quoted;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::constructs::{CALL, FUNCTION, LETREC};
use crate::term::rows::RecursiveFunction;
use crate::term::scope::free_names;
use crate::term::{Annotation, Name, Term, Tree};

type Function = (Vec<(Name, Annotation)>, Annotation, Term);
type Parameter<'a> = (&'a str, Annotation);

/// The parameter that a repair adds.
const ADDED: Parameter = ("unused", Annotation::NONE);

impl Site<'_> {
    pub(super) fn with_parameters_swapped(&self, term: Term) -> Vec<Repair> {
        let functions = match self.tree.construct(term) {
            construct if *construct == FUNCTION => {
                vec![(self.this_function(), Vec::new(), term)]
            }
            construct if *construct == LETREC => {
                let own = |(name, parameters, _, body): RecursiveFunction| {
                    (quoted(self.tree.spelling(name)), parameters, body)
                };
                self.tree.parts::<Vec<RecursiveFunction>>(term).into_iter().map(own).collect()
            }
            _ => Vec::new(),
        };
        let receiver = self.receiver_of(term).map(|it| self.tree.span(it));
        let receiver =
            receiver.filter(|&it| [it, self.tree.span(term)].contains(&self.error.span()));
        let mut repairs = Vec::new();
        for (subject, mut parameters, mut body) in functions.into_iter().take(MOST) {
            while self.tree.is(body, &FUNCTION) && parameters.len() <= MOST {
                let (own, _, inner): Function = self.tree.parts(body);
                parameters.extend(own);
                body = inner;
            }
            let place = |index: usize| match parameters[index] {
                (name, Annotation(Some(written))) => name.span.to(self.grouped(written)),
                (name, _) => name.span,
            };
            repairs.extend(pairs(parameters.len()).filter_map(|(one, other)| {
                let cause = format!("{subject} may have its parameters the wrong way round");
                let places = [place(one), place(other)];
                let repair = self.swapping(term, places, Kind::ParameterOrder, cause)?;
                let Some(receiver) = receiver else { return Some(repair) };
                let message = format!("{subject} has its parameters the wrong way round");
                let label = "it is called with them in the other order";
                let report = Diagnostic::new(Code::Mismatch, message, repair.span, label)
                    .with_label(receiver, "it is passed to this");
                Some(Repair { kind: Kind::PassedParameterOrder, report: Some(report), ..repair })
            }));
        }
        repairs
    }

    /// The function `term` without a parameter that it never uses.
    pub(super) fn with_fewer_parameters(&self, term: Term) -> Vec<Repair> {
        let Some((parameters, result, body)) = self.function(term) else { return Vec::new() };
        let used = free_names(self.tree, body);
        let without = |index: usize| {
            let mut rest = self.spelt(&parameters);
            let name = quoted(rest.remove(index).0);
            let written = match rest.is_empty() {
                true => (self.tree.construct(body), self.text(body).to_owned()),
                false => (&FUNCTION, self.function_text(&rest, result, body)),
            };
            let cause = format!("{name} is never used");
            self.replacing(term, written, Kind::ParameterCount, cause)
        };
        let is_unused = |&index: &usize| !used.contains(&parameters[index].0.symbol);
        (0..parameters.len()).rev().filter(is_unused).map(without).collect()
    }

    /// A function that is passed to another, with one more parameter: among its own, or before them.
    pub(super) fn with_another_parameter(&self, term: Term) -> Vec<Repair> {
        let may_grow = self.receiver_of(term).is_some() && !self.text(term).contains(ADDED.0);
        let Some((parameters, result, body)) = self.function(term).filter(|_| may_grow) else {
            return Vec::new();
        };
        let among = (0..=parameters.len()).rev().map(|index| {
            let mut all = self.spelt(&parameters);
            all.insert(index, ADDED);
            self.function_text(&all, result, body)
        });
        let before = self.function_text(&[ADDED], Annotation::NONE, term);
        let cause = format!("{} may need one more parameter", self.this_function());
        let repair = |text| self.replacing(term, (&FUNCTION, text), Kind::ParameterCount, &cause);
        among.chain([before]).map(repair).collect()
    }

    /// The function to which `term` is passed, if it is an argument.
    fn receiver_of(&self, term: Term) -> Option<Term> {
        let call = self.parent(term).filter(|&it| self.tree.is(it, &CALL))?;
        Some(self.spine(call).0).filter(|&it| it != term)
    }

    fn function(&self, term: Term) -> Option<Function> {
        let is_one = self.tree.is(term, &FUNCTION) && self.is_written(term);
        is_one.then(|| self.tree.parts::<Function>(term)).filter(|it| it.0.len() <= MOST)
    }

    fn spelt(&self, parameters: &[(Name, Annotation)]) -> Vec<Parameter<'_>> {
        parameters.iter().map(|&(name, written)| (self.tree.spelling(name), written)).collect()
    }

    /// A function in the language's syntax. Its annotations and its body keep their text.
    fn function_text(&self, parameters: &[Parameter], result: Annotation, body: Term) -> String {
        let mut tree = Tree::default();
        let copied = |tree: &mut Tree, Annotation(written)| {
            Annotation(written.map(|it| tree.text(self.program.source.slice(self.grouped(it)))))
        };
        let parameters =
            parameters.iter().map(|&(name, it)| (tree.name(name), copied(&mut tree, it)));
        let parts =
            (Vec::from_iter(parameters), copied(&mut tree, result), tree.text(self.text(body)));
        let function = tree.add(&FUNCTION, Span::default(), parts);
        self.notation.print_expanded(&tree, function)
    }

    fn this_function(&self) -> String {
        format!("this {}", self.notation.keyword_of(&FUNCTION).map_or("function".into(), quoted))
    }
}
