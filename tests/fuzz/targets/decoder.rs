//! Encodings, byte-order marks and `#lang` lines.

#![no_main]

use gamut_fuzz::{exercise, language};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = gamut::Source::decode("fuzz", bytes);
    assert!(source.declared_language().is_none_or(|name| !name.contains(['\n', '\r'])));
    exercise(language("trcfae"), language("poly"), &source);
    exercise(language("poly"), language("trcfae"), &source);
});
