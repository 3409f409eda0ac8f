//! How a language declares its typing rules.

mod calculus;
mod drawing;
mod picture;
mod standard;
mod subsumption;
mod variants;

use std::sync::Arc;

pub(crate) use drawing::{Drawing, DrawingReader};
pub(crate) use subsumption::Subsumption;

use super::checker::{Check, Checker, Coerce, RuleBook};
use super::relation::Fit;
use super::store::Type;
use crate::term::template::Rewrite;
use crate::term::{Construct, ConstructMap, Parts, Role, Term, built_in_types, for_each_arity};
use picture::{Picture, in_words};

/// A function that checks one construct.
///
/// It takes a [`&mut Checker`](Checker) and then the construct's parts, and gives their [`Type`].
#[diagnostic::on_unimplemented(
    message = "this function does not have the signature of a typing rule",
    label = "not a typing rule",
    note = "a rule takes `&mut Checker` and then the construct's parts, and returns `Type`",
    note = "a part is a `Term`, an `Annotation`, a `Name`, a `Datum`, or a `Vec` of rows of those"
)]
pub trait RuleFunction<P: Parts>: Send + Sync + 'static {
    #[doc(hidden)]
    fn check(&self, checker: &mut Checker, parts: P) -> Type;
}

macro_rules! rule_function {
    ($($Part:ident $part:ident),*) => {
        impl<Function, $($Part: Parts),*> RuleFunction<($($Part,)*)> for Function
        where
            Function: Fn(&mut Checker, $($Part),*) -> Type + Send + Sync + 'static,
        {
            fn check(&self, checker: &mut Checker, ($($part,)*): ($($Part,)*)) -> Type {
                self(checker, $($part),*)
            }
        }
    };
}
for_each_arity!(rule_function);

impl<Function: Fn(&mut Checker, Term) -> Type + Send + Sync> Check for Function {
    fn check(&self, checker: &mut Checker, term: Term) -> Type {
        self(checker, term)
    }
}

/// A typing rule. It is [`drawn`](Self::drawn) as in class, and runs as it is drawn; or, where a
/// drawing cannot say it, it is a [function](Self::new) with a picture beside it.
///
/// A drawing names parts as the construct does, and types by their constructors, as in
/// `Function(A, Number)`. `describe` shows both in the language's own syntax.
///
/// ```
/// use gamut::prelude::*;
///
/// let call = Rule::drawn("Call", &CALL, ["Γ ⊢ e1 : Function(A, B)", "Γ ⊢ e2 : A"], "B");
/// ```
#[must_use]
pub struct Rule {
    pub(crate) name: &'static str,
    pub(crate) construct: &'static Construct,
    function: Option<Box<dyn Check>>,
    pub(crate) picture: Option<Picture>,
    /// The picture, once it has been read, if it can run.
    pub(crate) drawing: Option<Drawing>,
    /// What is wrong with the picture of a function, which does not keep the function from running.
    pub(crate) fault: Option<String>,
    problem: Option<String>,
    /// The further conditions around it, innermost first, each with its sentence.
    pub(crate) around: Vec<(&'static str, Box<Around>)>,
}

type Around = dyn Fn(&mut Checker, &dyn Fn(&mut Checker) -> Type) -> Type + Send + Sync;

impl Rule {
    /// The rule called `name`, which gives `construct` the type `result` if the `premises` hold.
    ///
    /// | Premise | Meaning |
    /// |---|---|
    /// | `Γ, x : A ⊢ e : B` | the part `e` has the type `B`, with the form's binders in scope |
    /// | `Γ(x) = A` | the name `x` is bound at the type `A` |
    /// | `A = B`, `A <: B` | two types are equal, or the first fits the second |
    /// | `C is the wider of A and B` | as for the branches of a conditional |
    /// | `A is any type` | unification will find it |
    /// | `Γ, X <: A ⊢ e : B`, `X ∉ B` | a type variable is in scope; a type does not mention it |
    /// | `Γ ⊢ e ⇐ A`, `Γ ⊢ e ⇒ A` | `e` is checked against `A`; its type is inferred |
    ///
    /// A type that binds has its variable first, as in `All(X, B)`, and `B[X := A]` substitutes. A
    /// `result` that starts with `⇐` is the type that the term is checked against.
    ///
    /// Premises run in order. A metavariable is the annotation of its name, or else is bound where it
    /// first appears. A premise about a part in rows holds for each row.
    pub fn drawn<const COUNT: usize>(
        name: &'static str,
        construct: &'static Construct,
        premises: [&str; COUNT],
        result: &str,
    ) -> Self {
        Self::blank(name, construct).premises(premises).gives(result)
    }

    /// The rule called `name`, which checks `construct` with `function`.
    pub fn new<P: Parts>(
        name: &'static str,
        construct: &'static Construct,
        function: impl RuleFunction<P>,
    ) -> Self {
        let check = move |checker: &mut Checker, term: Term| {
            let parts = checker.tree.parts(term);
            function.check(checker, parts)
        };
        match construct.takes::<P>(&format!("the rule {name}")) {
            Ok(()) => Self { function: Some(Box::new(check)), ..Self::blank(name, construct) },
            Err(problem) => Self { problem: Some(problem), ..Self::blank(name, construct) },
        }
    }

    /// The whole rule, drawing included, for a literal or an operator of fixed types.
    pub fn operator<const COUNT: usize>(
        name: &'static str,
        construct: &'static Construct,
        operands: [&'static Construct; COUNT],
        result: &'static Construct,
    ) -> Self {
        let parts: Vec<_> =
            construct.parts.iter().filter(|part| !matches!(part.role, Role::Literal)).collect();
        let fits =
            parts.len() == COUNT && parts.iter().all(|it| matches!(it.role, Role::Expression));
        let problem = (!fits).then(|| {
            format!(
                "the rule {name} needs a type for each part of `{}`, all of them expressions",
                construct.name
            )
        });
        let premise = |(part, r#type): (&&crate::Part, &Construct)| {
            format!("Γ ⊢ {} : {}", part.name, r#type.name)
        };
        let premises = parts.iter().zip(operands).map(premise).collect();
        let (picture, types) =
            (Picture { premises, result: result.name.into() }, [&operands[..], &[result]].concat());
        let drawing = picture.read(construct, &types, false).ok().filter(|_| fits);
        Self { drawing, problem, ..Self::blank(name, construct) }
    }

    /// What the picture of a function has above the bar. It may hold sentences too.
    pub fn premises<const COUNT: usize>(self, premises: [&str; COUNT]) -> Self {
        let picture = Picture {
            premises: premises.map(str::to_owned).into(),
            ..self.picture.unwrap_or_default()
        };
        Self { picture: Some(picture), ..self }
    }

    /// The type in the conclusion of that picture.
    pub fn gives(self, result: &str) -> Self {
        Self {
            picture: Some(Picture { result: result.into(), ..self.picture.unwrap_or_default() }),
            ..self
        }
    }

    fn blank(name: &'static str, construct: &'static Construct) -> Self {
        Self {
            name,
            construct,
            function: None,
            picture: None,
            drawing: None,
            fault: None,
            problem: None,
            around: Vec::new(),
        }
    }

    pub(crate) fn of_drawing(
        name: &'static str,
        construct: &'static Construct,
        drawing: Drawing,
    ) -> Self {
        Self { drawing: Some(drawing), ..Self::blank(name, construct) }
    }

    pub(crate) fn is_function(&self) -> bool {
        self.function.is_some()
    }

    /// Reads the picture, in which `types` may be named.
    fn link(&mut self, types: &[&'static Construct], infers: bool) {
        let Some(picture) =
            self.picture.as_ref().filter(|_| self.drawing.is_none() && self.problem.is_none())
        else {
            return;
        };
        match picture.read(self.construct, types, infers) {
            Ok(drawing) => self.drawing = Some(drawing),
            Err(_) if self.is_function() => self.fault = picture.fault(self.construct, types),
            Err(error) => {
                self.problem =
                    Some(format!("the rule {} is wrong: {}", self.name, in_words(&error)))
            }
        }
    }

    fn check(&self) -> Option<&dyn Check> {
        self.own_check().map(|own| if self.around.is_empty() { own } else { self })
    }

    fn own_check(&self) -> Option<&dyn Check> {
        self.function.as_deref().or(self.drawing.as_ref().map(|drawing| drawing as _))
    }

    /// Runs the rule inside the first `count` of the conditions around it.
    fn check_within(&self, count: usize, checker: &mut Checker, term: Term) -> Type {
        match count.checked_sub(1) {
            Some(last) => {
                self.around[last].1(checker, &|checker| self.check_within(last, checker, term))
            }
            None => self.own_check().map_or(Type::ANYTHING, |own| own.check(checker, term)),
        }
    }
}

impl Check for Rule {
    fn check(&self, checker: &mut Checker, term: Term) -> Type {
        self.check_within(self.around.len(), checker, term)
    }

    fn is_given_its_type(&self) -> bool {
        self.own_check().is_some_and(Check::is_given_its_type)
    }
}

/// A language's type system: a rule for each construct, and what it means for types to fit.
#[must_use]
pub struct Rules {
    pub(crate) typed: bool,
    pub(crate) rules: ConstructMap<Rule>,
    pub(crate) fit: Fit,
    /// The type that a program must have to be run.
    pub(crate) program_type: Option<&'static Construct>,
    /// For a type that binds, how a value of it is made and how it is opened.
    pub(crate) conversions: ConstructMap<[&'static str; 2]>,
    /// What goes around a term whose type fits without being equal, and the picture of that.
    pub(crate) coercion: Option<(&'static str, Box<Coerce>)>,
    /// The same as language files draw it. These are tried first, in order.
    pub(crate) subsumptions: Vec<Arc<Subsumption>>,
    /// For each form that the language declares to be a value, the parts that must be values too.
    pub(crate) values: ConstructMap<Vec<&'static str>>,
    pub(crate) problems: Vec<String>,
}

impl Rules {
    /// No checking at all: a program fails only when it runs into a fault.
    pub fn untyped() -> Self {
        Self {
            typed: false,
            rules: ConstructMap::default(),
            fit: Fit::default(),
            program_type: None,
            conversions: ConstructMap::default(),
            coercion: None,
            subsumptions: Vec::new(),
            values: ConstructMap::default(),
            problems: Vec::new(),
        }
    }

    /// The simply typed rule of every built-in construct. A missing annotation is inferred.
    pub fn standard() -> Self {
        let mut rules = standard::rules()
            .into_iter()
            .chain(calculus::rules())
            .fold(Self { typed: true, ..Self::untyped() }, Self::with);
        rules.link([], false);
        rules
    }

    /// Adds a rule, in place of any that its construct had.
    pub fn with(mut self, mut rule: Rule) -> Self {
        self.problems.extend(rule.problem.take());
        self.rules.insert(rule.construct, rule);
        self
    }

    /// Calls the rule of `construct` what the course calls it.
    pub fn named(mut self, construct: &'static Construct, name: &'static str) -> Self {
        match self.rules.get_mut(construct) {
            Some(rule) => rule.name = name,
            None => self.problems.push(format!("`{}` has no rule to call {name}", construct.name)),
        }
        self
    }

    /// Adds a `condition` to the rule that `construct` has. `check` is given that rule, to call when
    /// it likes, and gives the type.
    pub fn around(
        mut self,
        construct: &'static Construct,
        condition: &'static str,
        check: impl Fn(&mut Checker, &dyn Fn(&mut Checker) -> Type) -> Type + Send + Sync + 'static,
    ) -> Self {
        match self.rules.get_mut(construct) {
            Some(rule) => rule.around.push((condition, Box::new(check))),
            None => self
                .problems
                .push(format!("`{}` has no rule to add a condition to", construct.name)),
        }
        self
    }

    /// Gives the advice for making a value of a type that binds, and for using one. A report offers it where that would give the kind of type that is needed,
    /// with the expression for `<e>` and the type for `<A>`.
    pub fn converting(
        mut self,
        constructor: &'static Construct,
        into: &'static str,
        out_of: &'static str,
    ) -> Self {
        self.conversions.insert(constructor, [into, out_of]);
        self
    }

    /// Says what it means for types to fit. The default is [`Fit::unification`].
    pub fn fit_by(self, fit: Fit) -> Self {
        Self { fit, ..self }
    }

    /// Has `coerce` called for each expression whose type fits where it is used without being equal,
    /// with its own type and then the other. It says what the expression [becomes](Checker::becomes).
    /// `describe` shows the `picture` of that, in which `e` has type `A` and is used as `B`.
    pub fn coercing(
        self,
        picture: &'static str,
        coerce: impl Fn(&mut Checker, Term, Type, Type) + Send + Sync + 'static,
    ) -> Self {
        Self { coercion: Some((picture, Box::new(coerce))), ..self }
    }

    /// Makes `run` refuse a program of any other type. `check` still gives its type.
    pub fn running_only(self, program_type: &'static Construct) -> Self {
        Self { program_type: Some(program_type), ..self }
    }

    /// Reads the drawings that have not been read, in which the language's `own` types may be named.
    pub(crate) fn link(&mut self, own: impl IntoIterator<Item = &'static Construct>, infers: bool) {
        let types: Vec<_> = own.into_iter().chain(built_in_types()).collect();
        let mut problems = Vec::new();
        for rule in self.rules.values_mut() {
            rule.link(&types, infers);
            problems.extend(rule.problem.take());
        }
        problems.sort();
        self.problems.extend(problems);
    }

    /// What the rule of `construct` says that its term becomes, if it is drawn with that.
    pub(crate) fn rewrite(&self, construct: &'static Construct) -> Option<&Rewrite> {
        self.of(construct)?.drawing.as_ref()?.becoming()
    }

    pub(crate) fn of(&self, construct: &'static Construct) -> Option<&Rule> {
        self.rules.get(construct)
    }
}

impl RuleBook for Rules {
    fn rule(&self, construct: &'static Construct) -> Option<(&'static str, &dyn Check)> {
        self.of(construct).and_then(|rule| Some((rule.name, rule.check()?)))
    }

    fn is_bidirectional(&self) -> bool {
        self.rules.values().any(Check::is_given_its_type)
    }

    fn has_coercions(&self) -> bool {
        self.coercion.is_some() || self.subsumptions.iter().any(|rule| rule.becoming.is_some())
    }

    fn coerce(&self, checker: &mut Checker, term: Term, [own, wanted]: [Type; 2]) {
        if !self.subsumptions.iter().any(|rule| rule.coerce(checker, term, [own, wanted])) {
            self.coercion.iter().for_each(|(_, coerce)| coerce(checker, term, own, wanted));
        }
    }

    fn evaluated_parts(&self, construct: &'static Construct) -> Option<&[&'static str]> {
        self.values.get(construct).map(Vec::as_slice)
    }
}

/// The rules, with the picture of one in place of its function.
pub(crate) struct AsDrawn<'a>(pub &'a Rules, pub &'static Construct);

impl RuleBook for AsDrawn<'_> {
    fn rule(&self, construct: &'static Construct) -> Option<(&'static str, &dyn Check)> {
        let drawn = self.0.of(construct).filter(|_| construct == self.1);
        drawn
            .and_then(|rule| Some((rule.name, rule.drawing.as_ref()? as _)))
            .or_else(|| self.0.rule(construct))
    }

    fn is_bidirectional(&self) -> bool {
        self.0.is_bidirectional()
    }

    fn evaluated_parts(&self, construct: &'static Construct) -> Option<&[&'static str]> {
        self.0.evaluated_parts(construct)
    }
}
