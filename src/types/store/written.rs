//! Types as the nodes that a program would write.

use super::{Type, Types, View};
use crate::source::Span;
use crate::term::calculus::{TOP_TYPE, TYPE_NAME};
use crate::term::constructs::{NAMED_TYPE, NUMBER_TYPE};
use crate::term::{Construct, Name, Symbol, Term, Tree, descend};

impl Types {
    /// Whether it stands in for a bound that was left out.
    pub(super) fn is_unwritten_bound(
        &self,
        construct: &Construct,
        index: usize,
        argument: Type,
    ) -> bool {
        construct.bound() == Some(index + 1)
            && self.arguments_of(argument, &TOP_TYPE).is_some()
            && self.node(argument).written.is_none()
    }

    /// A finite type as an annotation, with the number type where anything would do, and each
    /// constructor as `spelt` has it. It is `None` if it takes more nodes than there is `room` for.
    pub fn as_annotation(
        &self,
        of: Type,
        spelt: &dyn Fn(&'static Construct) -> &'static Construct,
        tree: &mut Tree,
        room: &mut usize,
    ) -> Option<Term> {
        *room = room.checked_sub(1)?;
        Some(match self.view(of) {
            View::Variable | View::Anything => tree.add_type(spelt(&NUMBER_TYPE), &[], &[]),
            View::Named(name) => tree.add(&NAMED_TYPE, name.span, name),
            View::Rigid(rigid) => tree.add(&TYPE_NAME, rigid.name.span, rigid.name),
            View::Bound(_, symbol) => {
                let name = Name { symbol, span: Span::default(), place: u32::MAX };
                tree.add(&TYPE_NAME, name.span, name)
            }
            View::Apply(construct, arguments) => {
                let written = |(index, &it)| match self.is_unwritten_bound(construct, index, it) {
                    true => Some(None),
                    false => descend(|| self.as_annotation(it, spelt, tree, room)).map(Some),
                };
                let written: Vec<_> =
                    arguments.iter().enumerate().map(written).collect::<Option<_>>()?;
                let names: Vec<Symbol> = self.names(of).iter().map(|name| name.symbol).collect();
                tree.add_type(spelt(construct), &names, &written)
            }
        })
    }
}
