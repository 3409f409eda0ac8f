//! Language files, and then programs of the language that one defines.

#![no_main]

use gamut::tools::{Extent, programs, respond, step};
use gamut::{Registry, Source};
use gamut_fuzz::limits;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode("fuzz.gamut", bytes);
    let language = match Registry::built_in().load(&source, |_| Ok(source.clone())) {
        Ok(language) => language,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    for program in programs(&language, 0).take(3) {
        language.run_unchecked(&program, &limits());
        step(&program, &language, true, &limits(), Extent::UpTo(4));
    }
    let request = format!(r#"{{"action": "describe", "lang": {:?}}}"#, language.name());
    let mut registry = Registry::new();
    registry.register(language).unwrap();
    respond(&registry, &request);
});
