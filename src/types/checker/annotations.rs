//! From written types to types.

use super::{Because, Checker, Failure, Generality, Space};
use crate::term::calculus::{TOP_TYPE, TYPE_NAME};
use crate::term::constructs::{CYCLIC_TYPE, NAMED_TYPE};
use crate::term::internal::{HOLE, TEXT, UNKNOWN};
use crate::term::{Annotation, Name, Term, descend};
use crate::types::store::{Content, Type, View};

impl Checker<'_> {
    /// The type that an annotation writes. If it is left out or is `?`, that is a new variable, or
    /// else the language's [dynamic](crate::Fit::dynamic) type.
    pub fn annotation(&mut self, annotation: Annotation) -> Type {
        let Some(written) = annotation.0 else { return self.unwritten() };
        let (tree, construct) = (self.tree, self.tree.construct(written));
        if *construct == UNKNOWN {
            let variable = self.unwritten();
            self.gathered.unknowns.insert(written, variable);
            variable
        } else if *construct == HOLE {
            Type::ANYTHING
        } else if *construct == NAMED_TYPE || *construct == TEXT {
            self.named_type(tree.parts(written))
        } else if *construct == CYCLIC_TYPE {
            self.cyclic(written)
        } else if *construct == TYPE_NAME {
            let name: Name = tree.parts(written);
            self.type_in_scope(name).unwrap_or_else(|| self.types.base(name))
        } else if construct.is_labelled() || construct.binds_a_type() {
            let r#type = if construct.is_labelled() {
                self.labelled(written)
            } else {
                self.binding(written)
            };
            if r#type != Type::ANYTHING {
                self.types.node_mut(r#type).written = Some(written);
            }
            r#type
        } else {
            let arguments: Vec<Type> =
                tree.children(written).map(|it| descend(|| self.annotation(it.into()))).collect();
            let r#type = self.types.apply(construct, arguments);
            self.types.node_mut(r#type).written = Some(written);
            r#type
        }
    }

    fn unwritten(&mut self) -> Type {
        match self.fit.dynamic {
            Some(dynamic) => self.make(dynamic, []),
            None => self.fresh(),
        }
    }

    /// The type of `term`, which must fit its annotation if it has one.
    pub fn annotated(&mut self, annotation: Annotation, term: Term) -> Type {
        if annotation.0.is_none() {
            return self.infer(term);
        }
        let r#type = self.annotation(annotation);
        self.expect(term, r#type, Because::Annotation(annotation));
        r#type
    }

    /// The same for the bound of a type variable, which is no bound at all if it is left out.
    pub(crate) fn bound(&mut self, annotation: Annotation) -> Type {
        if annotation.0.is_some() { self.annotation(annotation) } else { self.make(&TOP_TYPE, []) }
    }

    pub(crate) fn named_type(&mut self, name: Name) -> Type {
        self.type_in_scope(name).unwrap_or_else(|| self.report(Failure::UnboundType(name)))
    }

    fn type_in_scope(&mut self, name: Name) -> Option<Type> {
        let found = self.scope.find(Space::Types, name.symbol)?.r#type;
        Some(match self.types.view(found) {
            View::Bound(depth, symbol) => {
                self.types.add(Content::Bound(self.binder_depth - depth, symbol), 0)
            }
            _ => found,
        })
    }

    fn labelled(&mut self, written: Term) -> Type {
        let rows: Vec<(Name, Annotation)> = self.tree.parts(written);
        let field = |(label, it)| (label, descend(|| self.annotation(it)));
        let fields: Vec<(Name, Type)> = rows.into_iter().map(field).collect();
        self.make_labelled(self.tree.construct(written), fields)
    }

    /// While its body is read, the name stands for the depth of its binder.
    fn binding(&mut self, written: Term) -> Type {
        let (construct, name): (_, Name) = (self.tree.construct(written), self.tree.parts(written));
        let argument = |part: usize| {
            let (annotation, outer) = (self.tree.parts_at(written, part), self.binder_depth);
            let r#type = self.scoped(|checker| {
                if construct.encloses(part - 1) {
                    checker.binder_depth += 1;
                    let marker =
                        checker.types.add(Content::Bound(checker.binder_depth, name.symbol), 0);
                    checker.scope.push(Space::Types, name, marker, Generality::Single, 0);
                }
                let read =
                    if construct.bound() == Some(part) { Self::bound } else { Self::annotation };
                descend(|| read(checker, annotation))
            });
            self.binder_depth = outer;
            r#type
        };
        let arguments: Vec<Type> = (1..construct.parts.len()).map(argument).collect();
        self.types.apply_named(construct, [name].into(), arguments)
    }
}
