//! The test suite, in one binary so that it is linked once.

/// A snapshot whose header does not repeat the test's source.
macro_rules! snapshot {
    ($text:expr) => {{
        let text = $text;
        insta::assert_snapshot!(text);
    }};
}

mod auditing;
mod calculi;
mod calculus_reports;
mod calculus_search;
mod claims;
mod command_line;
mod documents;
mod extending;
mod gradual;
mod language_files;
mod layout;
mod limits;
mod mistakes;
mod notation;
mod planted;
mod properties;
mod repl;
mod reports;
mod rule_meanings;
mod rules;
mod rules_as_written;
mod runtimes;
mod semantics;
mod server;
mod sheets;
mod smallest;
mod soundness;
mod source_text;
mod support;
mod tapl;
mod test_files;
mod tools;
mod translation;
mod working;
mod written_mutants;
mod written_work;

// Compiling the built-in languages here, outside the library, shows that they use only its public API.
#[allow(dead_code, reason = "only the list of languages is called")]
#[path = "../../languages/mod.rs"]
mod languages;
