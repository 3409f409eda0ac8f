//! The lexer and the parsers of the EOPL languages.

#![no_main]

const LANGUAGES: &[&str] = &["checked", "inferred", "checked-ext", "inferred-ext", "poly"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gamut_fuzz::exercise_one_of(LANGUAGES, bytes));
