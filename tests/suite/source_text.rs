//! Files as people save and paste them.

use gamut::{Limits, Source};

use crate::support::{language, result, run};

const PROGRAM: &str = "; café\n{with {é : num 5}\n  {+ é 1}}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_result() {
    for ending in ["\n", "\r\n", "\r"] {
        for (program, expected) in
            [(PROGRAM.to_owned(), "6"), (PROGRAM.replace('1', "true"), "E0301")]
        {
            let text = format!("#lang TRCFAE\n{program}").replace('\n', ending);
            let windows_1252 = text.chars().map(|character| character as u8).collect();
            let marked = format!("\u{feff}{text}").into_bytes();
            for bytes in [
                text.clone().into_bytes(),
                marked,
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                windows_1252,
            ] {
                let source = Source::decode("saved", &bytes);
                let outcome =
                    language(source.declared_language().unwrap()).run(&source, &Limits::default());
                assert_eq!(result(&outcome), expected);
                for error in outcome.errors {
                    let position = source.position(error.labels()[0].span.start());
                    assert_eq!((position.line, position.column), (4, 8));
                    assert!(error.report(&source).contains(" 4 │   {+ é true}}\n"));
                }
            }
        }
    }
}

#[test]
fn pasted_text_reads_as_what_it_looks_like() {
    let cases = [
        (
            "trcfae",
            "{with\u{a0}{ﬁrst : (num → num) {fun {n : num} {− n –2}}}\u{2003}{fi\u{200b}rst 1}}",
            "3",
        ),
        ("funpp", "{pair-case {pair 1 2} {ﬂy b ⇒ fly}}", "1"),
        ("checked", "(proc (f : (int→int)) (f −1) proc (n\u{feff} : int) –(n, 1\u{200b}0))", "-11"),
    ];
    for (name, program, expected) in cases {
        assert_eq!(result(&run(name, program)), expected, "{program}");
    }
}

#[test]
fn a_column_is_that_of_the_original() {
    let source = Source::from("{with {ﬁ : (num → num) \u{200b}true} 1}");
    let error = &language("trcfae").check(&source).errors[0];
    assert_eq!(source.position(error.labels()[0].span.start()).column, 25);
}

#[test]
fn what_is_not_a_program_says_so() {
    let cases: [(&[u8], &str); 5] = [
        (b"", "E0102"),
        (b" ; nothing\n#;1", "E0102"),
        (b"\x7fELF\0\0", "E0101"),
        (b"\xff\xfe1", "E0101"),
        (b"\xef\xbb\xbf\xff", "E0101"),
    ];
    for (bytes, code) in cases {
        assert_eq!(
            result(&language("flang").check(&Source::decode("file", bytes))),
            code,
            "{bytes:?}"
        );
    }
}
