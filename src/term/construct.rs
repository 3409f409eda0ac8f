//! What a kind of node is made of, and which of its names are in scope where.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

pub(crate) type ConstructMap<T> = FxHashMap<&'static Construct, T>;

/// A kind of expression or type, whatever its spelling: `{call f x}` and `(f x)` are one construct.
///
/// Declare it as a `static`, since its address is its identity.
///
/// ```
/// use gamut::prelude::*;
///
/// static TWICE: Construct = Construct::expression(
///     "twice",
///     &[Part::binder("x", &["e2"]), Part::expression("e1"), Part::expression("e2")],
/// );
/// ```
#[derive(Debug)]
pub struct Construct {
    pub(crate) name: &'static str,
    pub(crate) sort: Sort,
    pub(crate) parts: &'static [Part],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Expression,
    Type,
}

impl Construct {
    /// A kind of expression. Reports use `name` where a language has no spelling for it.
    pub const fn expression(name: &'static str, parts: &'static [Part]) -> Self {
        Self { name, sort: Sort::Expression, parts }
    }

    /// A type constructor, whose arguments are its [`Part::annotation`]s. It may start with a
    /// [`Part::type_binder`], or be rows of a [`Part::label`] and an annotation.
    ///
    /// The drawing of a rule mentions it by `name`, as `List(A)`.
    pub const fn type_constructor(name: &'static str, parts: &'static [Part]) -> Self {
        Self { name, sort: Sort::Type, parts }
    }

    /// The Rust types of the parts, to hold against those of a rule or an expansion.
    pub(crate) fn signature(&self) -> Vec<String> {
        self.parts.iter().map(Part::rust_type).collect()
    }

    /// Whether its only part is the value of a literal.
    pub(crate) fn is_literal(&self) -> bool {
        matches!(self.parts, [only] if matches!(only.role, Role::Literal))
    }

    pub(crate) fn binds(&self) -> bool {
        self.has_part(&|role| matches!(role, Role::Binder { .. }))
    }

    /// Whether any part, in rows or not, has a role that passes the test.
    pub(crate) fn has_part(&self, test: &impl Fn(Role) -> bool) -> bool {
        fn has(parts: &[Part], test: &impl Fn(Role) -> bool) -> bool {
            parts.iter().any(|part| {
                if let Role::Rows(inner) = part.role { has(inner, test) } else { test(part.role) }
            })
        }
        has(self.parts, test)
    }

    /// Whether it is the use of a type's name.
    pub(crate) fn is_type_name(&self) -> bool {
        matches!(self.parts, [only] if matches!(only.role, Role::TypeName))
    }

    pub(crate) fn binds_a_type(&self) -> bool {
        self.parts.iter().any(|part| matches!(part.role, Role::TypeBinder { .. }))
    }

    pub(crate) fn binds_a_name_or_a_type(&self) -> bool {
        self.binds() || self.binds_a_type()
    }

    /// Whether it is rows of a label and one more part.
    pub(crate) fn is_labelled(&self) -> bool {
        matches!(self.parts, [Part { role: Role::Rows([Part { role: Role::Label, .. }, _]), .. }])
    }

    /// Whether the argument with this index is in the scope of the type's own binder.
    pub(crate) fn encloses(&self, argument: usize) -> bool {
        matches!(self.parts, [Part { role: Role::TypeBinder { scope, .. }, .. }, rest @ ..]
            if rest.get(argument).is_some_and(|part| scope.contains(&part.name)))
    }

    /// The index of the part that is the bound of a type binder.
    pub(crate) fn bound(&self) -> Option<usize> {
        let bound = self.parts.iter().find_map(|part| match part.role {
            Role::TypeBinder { bound, .. } => bound,
            _ => None,
        })?;
        self.parts.iter().position(|part| part.name == bound)
    }

    /// Whether it has the same name and the same parts as `other`.
    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        fn are_alike(ours: &[Part], theirs: &[Part]) -> bool {
            let is_alike = |(own, fellow): (&Part, &Part)| match (own.role, fellow.role) {
                (Role::Rows(ours), Role::Rows(theirs)) => are_alike(ours, theirs),
                (ours, theirs) => {
                    own.name == fellow.name && format!("{ours:?}") == format!("{theirs:?}")
                }
            };
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(is_alike)
        }
        (self.name, self.sort) == (other.name, other.sort) && are_alike(self.parts, other.parts)
    }

    /// A mistake in the declaration.
    pub(crate) fn problem(&self) -> Option<String> {
        let (name, leaves) = (self.name, self.leaves());
        let count = |name: &str| leaves.iter().filter(|part| part.name == name).count();
        let are_types =
            |parts: &[&Part]| parts.iter().all(|it| matches!(it.role, Role::Annotation));
        let binds_first = matches!(self.parts, [Part { role: Role::TypeBinder { .. }, .. }, ..])
            && leaves.len() == self.parts.len()
            && self.parts.iter().all(|it| !matches!(it.role, Role::Rows(_)));
        let names = usize::from(binds_first || self.is_labelled() || self.is_type_name());
        if self.sort == Sort::Type && !are_types(&leaves[names..]) {
            return Some(format!(
                "the parts of the type constructor `{name}` must all be annotations, but for a type binder before them, or a label in each row"
            ));
        }
        leaves.iter().find_map(|part| {
            let (scope, bound) = match part.role {
                _ if count(part.name) > 1 => {
                    return Some(format!("`{name}` has two parts called `{}`", part.name));
                }
                Role::Binder { scope, .. } => (scope, None),
                Role::TypeBinder { scope, bound } => (scope, bound),
                _ => return None,
            };
            let unknown = scope.iter().chain(&bound).find(|it| count(it) == 0)?;
            Some(format!(
                "in `{name}`, the scope of `{}` names `{unknown}`, which is not a part",
                part.name
            ))
        })
    }

    /// The fields of a type that has `count` arguments.
    ///
    /// The first rows take the arguments that the other parts leave over.
    pub(crate) fn layout(&self, count: usize) -> Vec<Place> {
        fn lay(
            parts: &'static [Part],
            first_leaf: usize,
            spare: &mut usize,
            places: &mut Vec<Place>,
        ) {
            let mut leaf = first_leaf;
            for part in parts {
                let Role::Rows(columns) = part.role else {
                    let is_type = matches!(part.role, Role::Annotation);
                    places.push(if is_type { Place::Argument { leaf } } else { Place::Name });
                    leaf += usize::from(is_type);
                    continue;
                };
                let rows = spare.checked_div(fixed(columns)).unwrap_or(1);
                *spare -= rows * fixed(columns);
                places.push(Place::Rows(rows as u32));
                (0..rows).for_each(|_| lay(columns, leaf, spare, places));
                leaf += leaves_of(columns)
                    .into_iter()
                    .filter(|it| matches!(it.role, Role::Annotation))
                    .count();
            }
        }
        fn fixed(parts: &[Part]) -> usize {
            parts.iter().filter(|part| matches!(part.role, Role::Annotation)).count()
        }
        let mut places = Vec::new();
        lay(self.parts, 0, &mut count.saturating_sub(fixed(self.parts)), &mut places);
        places
    }

    /// The parts that are not rows, however deep.
    pub(crate) fn leaves(&self) -> Vec<&'static Part> {
        leaves_of(self.parts)
    }
}

/// One field of a written type.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Rows(u32),
    /// A binder or a label.
    Name,
    /// `leaf` is the index of its part among the construct's annotations.
    Argument {
        leaf: usize,
    },
}

fn leaves_of(parts: &'static [Part]) -> Vec<&'static Part> {
    let mut leaves = Vec::with_capacity(8);
    for part in parts {
        match part.role {
            Role::Rows(parts) => leaves.extend(leaves_of(parts)),
            _ => leaves.push(part),
        }
    }
    leaves
}

impl PartialEq for Construct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Construct {}

impl Hash for Construct {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

/// One part of a [`Construct`], named by the metavariable that stands for it in class: `x`, `A`, `e1`.
///
/// Forms mention a part as `<e1>`. Rules and expansions take the parts as arguments, in order.
#[derive(Debug)]
pub struct Part {
    pub(crate) name: &'static str,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Expression,
    Annotation,
    Binder {
        scope: &'static [&'static str],
        every_row: bool,
    },
    /// A use of a bound name.
    Reference,
    TypeName,
    TypeBinder {
        scope: &'static [&'static str],
        bound: Option<&'static str>,
    },
    Label,
    /// The name of a variant, where an arm tests for it.
    Tag,
    Literal,
    Rows(&'static [Part]),
}

impl Part {
    /// A subexpression, passed as a [`Term`](super::Term).
    pub const fn expression(name: &'static str) -> Self {
        Self { name, role: Role::Expression }
    }

    /// A written type, which a form may leave out. It is passed as an
    /// [`Annotation`](super::Annotation).
    pub const fn annotation(name: &'static str) -> Self {
        Self { name, role: Role::Annotation }
    }

    /// A new name, passed as a [`Name`](super::Name), that is visible in the parts listed in `scope`.
    ///
    /// In a row, it reaches the listed parts of its own row and those outside the rows. Of two
    /// binders with one name, the later part wins.
    pub const fn binder(name: &'static str, scope: &'static [&'static str]) -> Self {
        Self { name, role: Role::Binder { scope, every_row: false } }
    }

    /// A [`binder`](Self::binder) that reaches the listed parts of every row, as in `letrec`.
    pub const fn recursive_binder(name: &'static str, scope: &'static [&'static str]) -> Self {
        Self { name, role: Role::Binder { scope, every_row: true } }
    }

    /// A use of a name that is bound elsewhere, such as the target of an assignment. It is passed
    /// as a [`Name`](super::Name).
    pub const fn variable(name: &'static str) -> Self {
        Self { name, role: Role::Reference }
    }

    /// The value of a literal, passed as a [`Datum`](super::Datum).
    pub const fn literal(name: &'static str) -> Self {
        Self { name, role: Role::Literal }
    }

    /// Any number of rows of these parts, passed as a `Vec` of tuples (or of the part, if it is alone).
    pub const fn rows(parts: &'static [Part]) -> Self {
        Self { name: "", role: Role::Rows(parts) }
    }

    /// A new type variable, passed as a [`Name`](super::Name), that is visible in the parts listed
    /// in `scope`.
    pub const fn type_binder(name: &'static str, scope: &'static [&'static str]) -> Self {
        Self { name, role: Role::TypeBinder { scope, bound: None } }
    }

    /// A [`type_binder`](Self::type_binder) for the subtypes of the annotation `bound`. Where that
    /// is left out, it is for every type.
    pub const fn bounded_type_binder(
        name: &'static str,
        bound: &'static str,
        scope: &'static [&'static str],
    ) -> Self {
        Self { name, role: Role::TypeBinder { scope, bound: Some(bound) } }
    }

    /// The label of a field or a variant, passed as a [`Name`](super::Name). Where a form leaves it
    /// out, it is the position of its row, from 1.
    pub const fn label(name: &'static str) -> Self {
        Self { name, role: Role::Label }
    }

    /// The sort of phrase that fills it, if one does.
    pub(crate) fn sort(&self) -> Option<Sort> {
        match self.role {
            Role::Expression => Some(Sort::Expression),
            Role::Annotation => Some(Sort::Type),
            _ => None,
        }
    }

    pub(crate) fn names_a_type(&self) -> bool {
        matches!(self.role, Role::TypeName | Role::TypeBinder { .. })
    }

    pub(crate) const fn type_name(name: &'static str) -> Self {
        Self { name, role: Role::TypeName }
    }

    pub(crate) const fn tag(name: &'static str) -> Self {
        Self { name, role: Role::Tag }
    }

    fn rust_type(&self) -> String {
        match self.role {
            Role::Expression => "Term".into(),
            Role::Annotation => "Annotation".into(),
            Role::Literal => "Datum".into(),
            Role::Rows(parts) => rows_type(&parts.iter().map(Part::rust_type).collect::<Vec<_>>()),
            _ => "Name".into(),
        }
    }
}

pub(super) fn rows_type(columns: &[String]) -> String {
    match columns {
        [only] => format!("Vec<{only}>"),
        _ => format!("Vec<({})>", columns.join(", ")),
    }
}
