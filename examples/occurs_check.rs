//! A changed rule: `picky-inferred` with the occurs check that its course leaves out.
//!
//!     cargo run --example occurs_check -- compare --find picky-inferred picky-occurs

use gamut::languages::picky_inferred::PickyInferred;
use gamut::prelude::*;

struct PickyOccurs;

impl Syntax for PickyOccurs {
    fn grammar(&self) -> Grammar {
        PickyInferred.grammar()
    }
}

impl TypeSystem for PickyOccurs {
    fn rules(&self) -> Rules {
        PickyInferred.rules().fit_by(Fit::unification())
    }
}

impl Runtime for PickyOccurs {}

fn main() -> Result<std::process::ExitCode, gamut::RegistrationError> {
    let mut registry = Registry::built_in();
    registry.register(
        Language::new("picky-occurs", PickyOccurs)
            .summarized("picky-inferred with an occurs check")
            .example("identity", "{call {fun {x} x} 1}"),
    )?;
    Ok(gamut::cli::main(registry))
}
