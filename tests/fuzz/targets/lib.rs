//! What the fuzz targets share.

use std::sync::LazyLock;

use gamut::tools::{self, Extent};
use gamut::{Diagnostic, ErrorKind, Language, Limits, Registry, Source};

pub static REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::built_in);

pub fn language(name: &str) -> &'static Language {
    REGISTRY.get(name).expect("every language is enabled")
}

pub fn limits() -> Limits {
    Limits::default().fuel(300).memory(8 << 20)
}

/// Tries the text after the first byte in the one of `names` that the first byte picks.
pub fn exercise_one_of(names: &[&str], bytes: &[u8]) {
    if let [choice, text @ ..] = bytes {
        let own = language(names[usize::from(*choice) % names.len()]);
        let other =
            REGISTRY.iter().nth(text.len() % REGISTRY.iter().count()).expect("there are languages");
        exercise(own, other, &Source::new("fuzz", String::from_utf8_lossy(text)));
    }
}

/// Takes a text through every stage, and holds the stages against each other.
pub fn exercise(own: &Language, other: &Language, source: &Source) {
    let checked = own.run(source, &limits());
    assert!(checked.value.is_none() || checked.errors.is_empty());
    draw(&checked.errors, source);
    let Ok(laid_out) = tools::translate(source, own, own) else { return };
    let again = tools::translate(&laid_out.text.as_str().into(), own, own).expect("it reads back");
    assert_eq!(again.text, laid_out.text);

    let run = own.run_unchecked(source, &limits());
    let trace = tools::step(source, own, true, &limits().fuel(40), Extent::UpTo(4));
    draw(&run.errors, source);
    draw(&trace.errors, source);
    let is_comparable =
        |error: &Diagnostic| error.kind() != ErrorKind::Limit && error.code() != "E0406";
    if run.errors.iter().chain(&trace.errors).all(is_comparable) {
        assert_eq!(run.value, trace.value);
    }
    tools::derive(source, own, Extent::UpTo(10));
    tools::infer(source, own, Extent::UpTo(10));
    for row in tools::compare(source, own, [other], &limits()).expect("it parses") {
        let is_syntax = |error: &Diagnostic| error.kind() == ErrorKind::Syntax;
        assert!(row.program.is_none() || !row.outcome.errors.iter().any(is_syntax), "{row:?}");
    }
}

fn draw(errors: &[Diagnostic], source: &Source) {
    for error in errors {
        assert!(!error.report(source).contains('\u{1b}'));
        for label in error.labels() {
            assert!(source.text().get(label.span.start()..label.span.end()).is_some());
        }
    }
}
