//! A calculus, and then a program or a judgment of it. A line `====` parts the two.

#![no_main]

use gamut::tools::{Extent, respond, step};
use gamut::{Registry, Source};
use gamut_fuzz::limits;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let whole = Source::decode("fuzz.gamut", bytes);
    let (file, text) = whole.text().split_once("\n====\n").unwrap_or((whole.text(), ""));
    let language = match Registry::built_in().load(&file.into(), |_| Err(String::new())) {
        Ok(language) => language,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let program = Source::from(text);
    let outcomes = [language.run(&program, &limits()), language.run_unchecked(&program, &limits())];
    for error in outcomes.iter().flat_map(|outcome| &outcome.errors) {
        assert!(!error.report(&program).is_empty());
    }
    step(&program, &language, true, &limits().fuel(5), Extent::UpTo(4));
    let request = format!(r#"{{"action": "starter", "lang": {:?}}}"#, language.name());
    let mut registry = Registry::new();
    registry.register(language).unwrap();
    respond(&registry, &request);
});
