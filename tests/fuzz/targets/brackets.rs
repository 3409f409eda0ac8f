//! The lexer and the parsers of the brace languages.

#![no_main]

const LANGUAGES: &[&str] = &[
    "flang",
    "picky-explicit",
    "picky-inferred",
    "picky-rec",
    "picky-sub",
    "rcfae",
    "trcfae",
    "tvrcfae",
    "funpp",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gamut_fuzz::exercise_one_of(LANGUAGES, bytes));
