//! The words and signs of a declaration, and the notes after it.

use super::malformed;
use crate::diagnostic::Diagnostic;
use crate::logic::grammar::{is_greek, is_word_character};
use crate::logic::text::word_length;
use crate::source::Snippet;

/// The signs that are a token by themselves, whatever stands beside them.
const SINGLES: &str = "()[]{}⟨⟩⟦⟧,;□∅…";
const HOLES: [&str; 5] = ["□", "◻", "☐", "[·]", "[.]"];
const NOTES: [&str; 8] =
    ["precedence", "binds", "means", "unordered", "gives", "hidden", "caveat", "otherwise"];

#[derive(Clone, Copy)]
pub(super) struct Atom<'a> {
    /// Without its quotes.
    pub text: Snippet<'a>,
    pub is_quoted: bool,
    pub has_space_before: bool,
}

impl Atom<'_> {
    /// Whether it is one of these signs, with no quotes.
    pub fn is(&self, signs: &[&str]) -> bool {
        !self.is_quoted && signs.contains(&self.text.text())
    }

    pub fn is_dots(&self) -> bool {
        self.is(&["...", "…"])
    }

    pub fn is_hole(&self) -> bool {
        self.is(&HOLES)
    }
}

/// A form, as it is declared.
#[derive(Clone)]
pub(super) struct Declared<'a> {
    pub text: Snippet<'a>,
    pub atoms: Vec<Atom<'a>>,
    /// The first word of each note, and the rest.
    pub notes: Vec<(Snippet<'a>, Snippet<'a>)>,
}

fn atoms(text: Snippet) -> Result<Vec<Atom>, Diagnostic> {
    let (mut atoms, mut end) = (Vec::new(), 0);
    while let Some(start) =
        text.text()[end..].find(|it: char| !it.is_whitespace()).map(|it| end + it)
    {
        let (rest, has_space_before) = (&text.text()[start..], start > end);
        let is_a_sign = |character: char| {
            !character.is_whitespace()
                && !is_word_character(character)
                && !is_greek(character)
                && !SINGLES.contains(character)
                && character != '"'
        };
        let is_quoted = rest.starts_with('"');
        let length = match HOLES.iter().chain(&["..."]).find(|sign| rest.starts_with(*sign)) {
            _ if is_quoted => match rest[1..]
                .find('"')
                .filter(|&it| it > 0 && !rest[1..=it].contains(char::is_whitespace))
            {
                Some(inside) => inside + 2,
                None => {
                    return Err(malformed(
                        "quotes hold one token, with no space in it",
                        text.part(start..start + 1),
                        "this quote",
                    ));
                }
            },
            Some(sign) => sign.len(),
            None => word_length(rest)
                .max(rest.len() - rest.trim_start_matches(is_a_sign).len())
                .max(rest.ceil_char_boundary(1)),
        };
        end = start + length;
        let whole = text.part(start..end);
        atoms.push(Atom {
            text: if is_quoted { whole.inside() } else { whole },
            is_quoted,
            has_space_before,
        });
    }
    Ok(atoms)
}

pub(super) fn is_a_note(text: Snippet) -> bool {
    NOTES.contains(&text.first_word().0.text().to_lowercase().as_str())
}

/// The forms on these lines. With `has_alternatives`, a `|` parts them.
pub(super) fn declared<'a>(
    lines: &[Snippet<'a>],
    has_alternatives: bool,
) -> Result<Vec<Declared<'a>>, Diagnostic> {
    let (mut all, mut is_open) = (Vec::<Declared>::new(), false);
    for piece in lines.iter().flat_map(|line| line.split(&["  ", "\t"])) {
        if let Some(last) = all.last_mut().filter(|_| is_open) {
            if is_a_note(piece) {
                last.notes.push(piece.first_word());
                continue;
            }
            if let Some((_, note)) =
                last.notes.last_mut().filter(|_| !piece.text().starts_with('|'))
            {
                *note = note.to(piece);
                continue;
            }
        }
        for (index, atom) in atoms(piece)?.into_iter().enumerate() {
            let quotes = usize::from(atom.is_quoted);
            let (start, end) = (
                atom.text.span.start() - piece.span.start(),
                atom.text.span.end() - piece.span.start(),
            );
            let text = piece.part(start - quotes..end + quotes);
            let is_first = all.is_empty();
            match all.last_mut().filter(|_| is_open) {
                None if has_alternatives && atom.is(&["|"]) && !is_first => {
                    let error =
                        malformed("there is no form between these two bars", text, "a second bar");
                    return Err(
                        error.with_help("a `|` that is a token is written in quotes".to_owned())
                    );
                }
                _ if has_alternatives && atom.is(&["|"]) => is_open = false,
                Some(last) => {
                    last.atoms.push(Atom {
                        has_space_before: atom.has_space_before || index == 0,
                        ..atom
                    });
                    last.text = last.text.to(text);
                }
                None => {
                    all.push(Declared {
                        text,
                        atoms: vec![Atom { has_space_before: false, ..atom }],
                        notes: Vec::new(),
                    });
                    is_open = true;
                }
            }
        }
    }
    match lines.last().filter(|_| !is_open) {
        Some(&line) => Err(malformed(
            "a form is missing",
            line.part(line.text().len()..line.text().len()),
            "expected one here",
        )),
        None => Ok(all),
    }
}
