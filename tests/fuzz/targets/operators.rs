//! The lexer and the parsers of the TAPL languages.

#![no_main]

const LANGUAGES: &[&str] = &["stlc", "stlc-rec", "stlc-sub", "system-f", "system-fsub"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gamut_fuzz::exercise_one_of(LANGUAGES, bytes));
