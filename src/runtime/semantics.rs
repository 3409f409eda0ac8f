//! How a language declares what its constructs mean.

use super::declared::{Declaration, Declared, read_declaration};
use super::primitive::{self, Operation, Primitive};
use crate::source::{Snippet, Source};
use crate::syntax::{Figure, Grammar, Notation};
use crate::term::{Construct, ConstructMap, Datum, Expander, Expansion, Parts, Role};

/// When an argument, or an expression that a name is bound to, is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// At once.
    ByValue,
    /// Each time that its value is needed.
    ByName,
    /// The first time that its value is needed.
    ByNeed,
}

impl Order {
    pub(crate) const ALL: [Self; 3] = [Self::ByValue, Self::ByName, Self::ByNeed];

    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::ByValue => "by value",
            Self::ByName => "by name",
            Self::ByNeed => "by need",
        }
    }
}

/// What a language's programs mean. Scope is lexical, and evaluation goes from left to right.
///
/// The built-in constructs have their meanings already. A new one gets its own once, as a
/// primitive, as an expansion or by drawn rules, and both the machine and the stepper run that.
#[must_use]
pub struct Semantics {
    pub(super) primitives: ConstructMap<Box<Operation>>,
    pub(crate) expansions: ConstructMap<Expander>,
    pub(crate) declared: Declared,
    pub(crate) predefined: Vec<(&'static str, i64)>,
    /// Which plain values each of some types has.
    pub(crate) members: ConstructMap<fn(&Datum) -> bool>,
    pub(crate) order: Order,
    pub(crate) assignment_gives_value: bool,
    pub(crate) only_numbers: bool,
    pub(super) cell: &'static str,
    pub(crate) problems: Vec<String>,
}

impl Semantics {
    /// The meanings of the built-in constructs.
    pub fn standard() -> Self {
        Self {
            primitives: Default::default(),
            expansions: Default::default(),
            declared: Default::default(),
            predefined: Default::default(),
            members: Default::default(),
            order: Order::ByValue,
            assignment_gives_value: false,
            only_numbers: false,
            cell: "<box>",
            problems: Default::default(),
        }
    }

    /// Has `construct` evaluate its parts in order, and give what `primitive` makes of their values.
    pub fn primitive<Operands, P: Primitive<Operands>>(
        mut self,
        construct: &'static Construct,
        primitive: P,
    ) -> Self {
        let expressions = construct.parts.iter().all(|part| matches!(part.role, Role::Expression));
        if expressions && construct.parts.len() == P::ARITY {
            self.forget(construct);
            self.primitives.insert(construct, primitive::erased(primitive));
        } else {
            let name = construct.name;
            self.problems.push(format!("the primitive of `{name}` must take one operand for each part, all of them expressions"));
        }
        self
    }

    /// Says which plain values a type of the language's own has. `fuzz` then holds values against
    /// that, and need not take the word of the typing rules that it is testing.
    pub fn inhabiting(mut self, r#type: &'static Construct, is_member: fn(&Datum) -> bool) -> Self {
        self.members.insert(r#type, is_member);
        self
    }

    /// Has `construct` mean the term that `expansion` builds from its parts.
    pub fn expand<P: Parts>(
        mut self,
        construct: &'static Construct,
        expansion: impl Expansion<P>,
    ) -> Self {
        match Expander::new(construct, expansion) {
            Ok(expander) => {
                self.forget(construct);
                self.expansions.insert(construct, expander);
            }
            Err(problem) => self.problems.push(problem),
        }
        self
    }

    /// Adds values and reductions, written in the forms of `grammar` as in a language file.
    ///
    /// ```
    /// use gamut::prelude::*;
    ///
    /// static WRAP: Construct = Construct::expression("wrapping", &[Part::expression("e")]);
    /// static UNWRAP: Construct = Construct::expression("wrapping", &[Part::expression("e")]);
    ///
    /// let grammar = Grammar::brackets().form("{wrap <e>}", &WRAP).form("{unwrap <e>}", &UNWRAP);
    /// let rules = ["{wrap v} is a value", "{unwrap {wrap v}} --> v"];
    /// let semantics = Semantics::standard().drawn(grammar, rules);
    /// ```
    pub fn drawn<const COUNT: usize>(mut self, grammar: Grammar, lines: [&str; COUNT]) -> Self {
        let (notation, mut declarations, mut faults) =
            (Notation::new(grammar.for_rules()), Vec::new(), Vec::new());
        for line in lines {
            let source = Source::new("", line);
            match read_declaration(&notation, Figure::bare(Snippet::whole(&source).trimmed())) {
                Ok((declaration, _)) => declarations.extend(declaration.map(|it| (line, it))),
                Err(error) => faults.push((line, error.message().to_owned())),
            }
        }
        self.declare(&declarations.iter().map(|(_, it)| it.clone()).collect::<Vec<_>>());
        faults.extend(
            declarations
                .iter()
                .filter_map(|(line, it)| Some((*line, self.declared.fault_in(it, &notation)?))),
        );
        self.problems.extend(
            faults.into_iter().map(|(line, fault)| format!("the rule `{line}` is wrong: {fault}")),
        );
        self
    }

    pub(crate) fn declare(&mut self, declarations: &[Declaration]) {
        for construct in declarations.iter().map(Declaration::construct) {
            self.primitives.remove(construct);
            self.expansions.remove(construct);
        }
        self.declared.extend(declarations);
    }

    fn forget(&mut self, construct: &'static Construct) {
        self.primitives.remove(construct);
        self.expansions.remove(construct);
        self.declared.remove(construct);
    }

    /// Says when arguments and bound expressions are evaluated. The default is by value. Operands,
    /// and the parts of pairs, lists and records, are evaluated at once in every order.
    pub fn passing(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Has each kind of assignment give the value that it stores, and not void.
    pub fn assignments_giving_values(self) -> Self {
        Self { assignment_gives_value: true, ..self }
    }

    /// Starts every program with `name` bound to a number.
    pub fn predefine(mut self, name: &'static str, value: i64) -> Self {
        self.predefined.push((name, value));
        self
    }

    /// Makes it a runtime error for `run` to end in anything but a number.
    pub fn running_only_numbers(self) -> Self {
        Self { only_numbers: true, ..self }
    }

    /// Says how a mutable cell prints. Other data prints as the forms that make it.
    pub fn printing_cells_as(self, text: &'static str) -> Self {
        Self { cell: text, ..self }
    }

    pub(crate) fn is_custom(&self, construct: &'static Construct) -> bool {
        self.primitives.contains_key(construct)
            || self.expansions.contains_key(construct)
            || self.declared.has(construct)
    }
}
