//! The readers of test files.

#![no_main]

use gamut::tools::TestFile;
use gamut_fuzz::{language, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = gamut::Source::decode("fuzz", bytes);
    for language in ["flang", "poly"].map(language) {
        let files = [TestFile::from_scheme(&source), TestFile::from_program(&source, language)];
        for case in files.into_iter().flatten().flat_map(|file| file.cases) {
            assert!(case.line >= 1);
            assert!(
                case.run(language, &limits()).err().is_none_or(|failure| !failure.found.is_empty())
            );
        }
    }
});
