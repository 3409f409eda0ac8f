//! What is wrong with a name.

use super::Scene;
use crate::diagnostic::wording::{closest, quoted};
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::term::{Name, Sort};
use crate::types::checker::{Binding, Space};

impl Scene<'_, '_> {
    pub(super) fn unbound(&self, name: Name) -> Diagnostic {
        self.notation.unbound(self.tree.spelling(name), name.span, &self.visible(Space::Values))
    }

    pub(super) fn unbound_type(&self, name: Name) -> Diagnostic {
        let spelling = self.tree.spelling(name);
        let known = self.visible(Space::Types).into_iter().chain(self.notation.heads(Sort::Type));
        let fix = closest(spelling, known).map(|it| Fix::respelling(name.span, it));
        let message = format!("there is no type {} here", quoted(spelling));
        Diagnostic::new(Code::UnboundType, message, name.span, "no declaration of it is in scope")
            .with_fix(fix)
    }

    pub(super) fn assigned_scheme(&self, name: Name, binding: Binding) -> Diagnostic {
        let message = format!(
            "{} was generalised, so it cannot be assigned",
            quoted(self.tree.spelling(name))
        );
        let scheme = format!("this has the type {}", self.writer().scheme(binding.r#type));
        Diagnostic::new(Code::Rejected, message, name.span, "assigned here")
            .with_label(binding.name.span, scheme)
    }
}
