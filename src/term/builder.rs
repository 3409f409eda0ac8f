//! Making new terms, for shorthands and for constructs that mean what others mean.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use super::constructs::{LET, NUMBER, VARIABLE};
use super::internal::{HOLE, UNKNOWN};
use super::template::Rewrite;
use super::{Annotation, Construct, Datum, Name, Parts, Term, Tree, for_each_arity};
use crate::source::Span;

/// Makes the terms of an expansion. Errors in them point at the expression that was expanded.
pub struct Builder<'a> {
    tree: RefCell<&'a mut Tree>,
    span: Span,
    mistake: RefCell<Option<String>>,
}

impl<'a> Builder<'a> {
    /// A node of `construct`, from a tuple of its parts.
    pub fn node<P: Parts>(&self, construct: &'static Construct, parts: P) -> Term {
        let mut tree = self.tree.borrow_mut();
        match mismatch(construct, &P::signature()) {
            None => tree.add(construct, self.span, parts),
            mistake => {
                self.mistake.replace(mistake);
                tree.add(&HOLE, self.span, ())
            }
        }
    }

    /// A name that captures no other, spelt like `stem`.
    pub fn fresh(&self, stem: &str) -> Name {
        let symbol = self.tree.borrow_mut().names.fresh(stem);
        Name { symbol, span: self.span, place: u32::MAX }
    }

    /// A use of `name`.
    pub fn variable(&self, name: Name) -> Term {
        self.node(&VARIABLE, name)
    }

    /// An integer literal.
    pub fn number(&self, integer: i64) -> Term {
        self.node(&NUMBER, Datum::from(integer))
    }

    /// Binds `name` to `value`, for `body`.
    pub fn bind(&self, name: Name, value: Term, body: Term) -> Term {
        self.node(&LET, (vec![(name, Annotation::NONE, value)], body))
    }

    /// The type that an annotation holds, for a shorthand that stands for a type.
    pub fn written(&self, annotation: Annotation) -> Term {
        annotation.0.unwrap_or_else(|| self.node(&UNKNOWN, ()))
    }

    pub(crate) fn new(tree: &'a mut Tree, span: Span) -> Self {
        Self { tree: RefCell::new(tree), span, mistake: RefCell::new(None) }
    }

    /// What `build` makes, unless it makes a node from the wrong parts.
    pub(crate) fn checked(
        tree: &'a mut Tree,
        span: Span,
        build: impl FnOnce(&Self) -> Term,
    ) -> Result<Term, String> {
        let builder = Self::new(tree, span);
        let made = build(&builder);
        builder.mistake.into_inner().map_or(Ok(made), Err)
    }

    pub(crate) fn look<T>(&self, look: impl FnOnce(&Tree) -> T) -> T {
        look(&self.tree.borrow())
    }

    pub(crate) fn edit<T>(&self, edit: impl FnOnce(&mut Tree) -> T) -> T {
        edit(&mut self.tree.borrow_mut())
    }

    pub(crate) fn parts<P: Parts>(&self, term: Term) -> P {
        self.tree.borrow().parts(term)
    }
}

/// A function that rewrites a construct into others.
///
/// It takes a [`&Builder`](Builder) and then the construct's parts, and gives a [`Term`].
#[diagnostic::on_unimplemented(
    message = "this function does not have the signature of an expansion",
    label = "not an expansion",
    note = "an expansion takes `&Builder` and then the construct's parts, and returns `Term`",
    note = "a part is a `Term`, an `Annotation`, a `Name`, a `Datum`, or a `Vec` of rows of those"
)]
pub trait Expansion<P: Parts>: Send + Sync + 'static {
    #[doc(hidden)]
    fn expand(&self, builder: &Builder, parts: P) -> Term;
}

macro_rules! expansion {
    ($($Part:ident $part:ident),*) => {
        impl<Function, $($Part: Parts),*> Expansion<($($Part,)*)> for Function
        where
            Function: Fn(&Builder, $($Part),*) -> Term + Send + Sync + 'static,
        {
            fn expand(&self, builder: &Builder, ($($part,)*): ($($Part,)*)) -> Term {
                self(builder, $($part),*)
            }
        }
    };
}
for_each_arity!(expansion);

/// An [`Expansion`] whose signature has been checked and erased.
pub(crate) struct Expander(Box<Expand>);

type Expand = dyn Fn(&Builder, Term) -> Term + Send + Sync;

impl Expander {
    pub fn new<P: Parts>(
        construct: &Construct,
        expansion: impl Expansion<P>,
    ) -> Result<Self, String> {
        construct.takes::<P>("an expansion")?;
        Ok(Self(Box::new(move |builder, term| expansion.expand(builder, builder.parts(term)))))
    }

    /// Expands by a template, once that has been read.
    pub fn of_template(template: Arc<OnceLock<Rewrite>>) -> Self {
        Self(Box::new(move |builder, term| {
            let expanded =
                template.get().and_then(|it| it.expand(&mut builder.tree.borrow_mut(), term));
            expanded.unwrap_or_else(|| {
                builder.mistake.replace(Some("its meaning has not been read".into()));
                term
            })
        }))
    }

    /// Fails if the expansion builds a node from the wrong parts.
    pub fn expand(&self, tree: &mut Tree, term: Term) -> Result<Term, String> {
        let span = tree.span(term);
        Builder::checked(tree, span, |builder| (self.0)(builder, term))
    }
}

impl Construct {
    /// Checks that a rule or an expansion takes the parts that this construct has.
    pub(crate) fn takes<P: Parts>(&self, function: &str) -> Result<(), String> {
        let mistake = mismatch(self, &P::signature());
        mistake
            .map_or(Ok(()), |mistake| Err(format!("{function} has the wrong arguments: {mistake}")))
    }
}

fn mismatch(construct: &Construct, given: &[String]) -> Option<String> {
    let wanted = construct.signature();
    (wanted != given).then(|| {
        let (name, wanted, given) = (construct.name, wanted.join(", "), given.join(", "));
        format!("the parts of `{name}` are ({wanted}), not ({given})")
    })
}
