//! How a language declares its typing rules.

use super::checker::Checker;
use super::expectations::Because;
use super::fit::Fit;
use super::store::Type;
use crate::term::{Construct, ConstructMap, Parts, Role, Term, for_each_arity};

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

type Check = dyn Fn(&mut Checker, Term) -> Type + Send + Sync;

/// A typing rule: the function that checks a construct, and the rule as it is drawn in class.
///
/// A drawing names parts as the construct does, and types by their constructors, as in
/// `Function(A, Number)`. `describe` shows both in the language's own syntax.
///
/// ```
/// use gamut::prelude::*;
///
/// fn first(checker: &mut Checker, pair: Term) -> Type {
///     let [first, _] = checker.expect_shape(pair, &PAIR_TYPE);
///     first
/// }
///
/// let rule = Rule::new("Fst", &FIRST, first).premises(["Γ ⊢ e : Pair(A, B)"]).gives("A");
/// ```
#[must_use]
pub struct Rule {
    pub(crate) name: &'static str,
    pub(crate) construct: &'static Construct,
    pub(crate) premises: Vec<String>,
    pub(crate) result: String,
    pub(super) check: Result<Box<Check>, String>,
}

impl Rule {
    /// The rule called `name`, which checks `construct` with `function`.
    pub fn new<P: Parts>(
        name: &'static str,
        construct: &'static Construct,
        function: impl RuleFunction<P>,
    ) -> Self {
        let check = move |checker: &mut Checker, term| {
            let parts = checker.tree.parts(term);
            function.check(checker, parts)
        };
        let check = construct
            .takes::<P>(&format!("the rule {name}"))
            .map(|()| Box::new(check) as Box<Check>);
        Self { name, construct, premises: Vec::new(), result: "A".into(), check }
    }

    /// The whole rule, drawing included, for a literal or an operator of fixed types.
    pub fn operator<const COUNT: usize>(
        name: &'static str,
        construct: &'static Construct,
        operands: [&'static Construct; COUNT],
        result: &'static Construct,
    ) -> Self {
        let check = move |checker: &mut Checker, term| {
            let tree = checker.tree;
            for (operand, wanted) in tree.children(term).zip(operands) {
                let wanted = checker.make(wanted, []);
                checker.expect(operand, wanted, Because::Operand);
            }
            checker.make(result, [])
        };
        let parts: Vec<_> =
            construct.parts.iter().filter(|part| !matches!(part.role, Role::Literal)).collect();
        let check = match parts.len() == COUNT
            && parts.iter().all(|it| matches!(it.role, Role::Expression))
        {
            true => Ok(Box::new(check) as Box<Check>),
            false => Err(format!(
                "the rule {name} needs a type for each part of `{}`, all of them expressions",
                construct.name
            )),
        };
        let premises =
            parts.iter().zip(operands).map(|(part, it)| format!("Γ ⊢ {} : {}", part.name, it.name));
        Self { name, construct, premises: premises.collect(), result: result.name.into(), check }
    }

    /// What is drawn above the bar.
    pub fn premises<const COUNT: usize>(self, premises: [&str; COUNT]) -> Self {
        Self { premises: premises.map(str::to_owned).into(), ..self }
    }

    /// The type in the conclusion that is drawn below the bar.
    pub fn gives(self, result: &str) -> Self {
        Self { result: result.into(), ..self }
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
    pub(crate) problems: Vec<String>,
}

impl Rules {
    /// No checking at all: a program fails only when it runs into a fault.
    pub fn untyped() -> Self {
        let (rules, fit, problems) = Default::default();
        Self { typed: false, rules, fit, program_type: None, problems }
    }

    /// The simply typed rule of every built-in construct. A missing annotation is inferred.
    pub fn standard() -> Self {
        super::standard::rules()
            .into_iter()
            .fold(Self { typed: true, ..Self::untyped() }, Self::with)
    }

    /// Adds a rule, in place of any that its construct had.
    pub fn with(mut self, rule: Rule) -> Self {
        self.problems.extend(rule.check.as_ref().err().cloned());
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

    /// Says what it means for types to fit. The default is [`Fit::unification`].
    pub fn fit_by(self, fit: Fit) -> Self {
        Self { fit, ..self }
    }

    /// Makes `run` refuse a program of any other type. `check` still gives its type.
    pub fn running_only(self, program_type: &'static Construct) -> Self {
        Self { program_type: Some(program_type), ..self }
    }

    pub(crate) fn of(&self, construct: &'static Construct) -> Option<&Rule> {
        self.rules.get(construct)
    }
}
