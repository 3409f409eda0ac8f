//! The three traits that a language implements.

use crate::{Grammar, Rules, Semantics};

/// How a language is written.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a language yet: it has no syntax",
    label = "needs `impl Syntax for {Self}`",
    note = "a language implements `Syntax`, `TypeSystem` and `Runtime`",
    note = "start `fn grammar` from `Grammar::brackets()`, or from the grammar of a relative"
)]
pub trait Syntax {
    /// The language's forms.
    fn grammar(&self) -> Grammar;
}

/// Which programs a language accepts.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a language yet: it has no type system",
    label = "needs `impl TypeSystem for {Self}`",
    note = "a language implements `Syntax`, `TypeSystem` and `Runtime`",
    note = "`fn rules` may give `Rules::standard()`, or `Rules::untyped()` to check nothing"
)]
pub trait TypeSystem {
    /// The language's typing rules.
    fn rules(&self) -> Rules;
}

/// What a language's programs mean.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a language yet: it has no runtime",
    label = "needs `impl Runtime for {Self}`",
    note = "a language implements `Syntax`, `TypeSystem` and `Runtime`",
    note = "if it has only built-in constructs, an empty `impl Runtime for {Self} {{}}` will do"
)]
pub trait Runtime {
    /// The meanings of the language's constructs.
    fn semantics(&self) -> Semantics {
        Semantics::standard()
    }
}
