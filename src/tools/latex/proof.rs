//! Premises above a bar, in no more room than a line of the page has.

use super::{COLUMNS, lines, typewritten};

/// What is left of a line beside the name of a subtree.
const ROOM: usize = COLUMNS - 9;
/// The columns of a `\qquad`.
const GAP: usize = 5;
/// A longer name of a rule goes on over several lines.
const LABEL: usize = 24;

/// Mathematics, with the most that it takes in columns and lines.
#[derive(Clone)]
pub(super) struct Piece {
    pub text: String,
    pub width: usize,
    pub height: usize,
}

impl Piece {
    /// Program text, in lines of at most `room`.
    pub fn code(text: &str, room: usize) -> Self {
        let line =
            |line: &String| Self { text: typewritten(line), width: super::width(line), height: 1 };
        Self::stack(lines(text, room).iter().map(line).collect())
    }

    fn stack(mut rows: Vec<Self>) -> Self {
        if rows.len() == 1 {
            return rows.remove(0);
        }
        let texts: Vec<&str> = rows.iter().map(|row| row.text.as_str()).collect();
        Self {
            text: if rows.is_empty() {
                String::new()
            } else {
                format!("\\gamutstack{{{}}}", texts.join("\\\\\n"))
            },
            width: rows.iter().map(|row| row.width).max().unwrap_or(0),
            height: rows.iter().map(|row| row.height).sum(),
        }
    }

    /// `pieces` side by side, in as many rows as they need to stay within `room`.
    pub fn rows(pieces: &[Self], room: usize) -> Vec<Self> {
        let mut rows: Vec<Self> = Vec::new();
        for piece in pieces {
            match rows.last_mut().filter(|row| row.width + GAP + piece.width <= room) {
                Some(row) => {
                    row.text.extend(["\n\\qquad\n", &piece.text]);
                    (row.width, row.height) =
                        (row.width + GAP + piece.width, row.height.max(piece.height));
                }
                None => rows.push(piece.clone()),
            }
        }
        rows
    }
}

/// The name of a rule, beside its bar.
pub(super) struct Label {
    text: String,
    width: usize,
}

impl Label {
    pub fn new(name: &str, holds: bool) -> Self {
        // Only the typewriter font has every sign that a name may hold.
        let parts = lines(name, LABEL);
        let width = parts.iter().map(|part| super::width(part)).max().unwrap_or(0) + 1;
        let text = match &parts[..] {
            [only] => typewritten(only),
            _ => format!(
                "\\shortstack[l]{{{}}}",
                Vec::from_iter(parts.iter().map(|it| typewritten(it))).join("\\\\")
            ),
        };
        match holds {
            true => Self { text, width },
            false => Self { text: format!("\\gamutfailed{{{text} $\\times$}}"), width: width + 3 },
        }
    }

    /// The columns that are left for the bar.
    pub fn room(&self) -> usize {
        ROOM - self.width
    }

    pub fn beside(&self, rows: Vec<Piece>, conclusion: &Piece) -> Piece {
        let above = Piece::stack(rows);
        // The first line of the conclusion is the one that must clear the bar.
        let below = conclusion.text.replacen("\\gamutstack{", "\\gamutstack{\\rule{0pt}{2.4ex}", 1);
        Piece {
            text: format!("\\gamutrule{{{}}}{{{}}}{{{below}}}", self.text, above.text),
            width: above.width.max(conclusion.width) + self.width,
            height: above.height.max(1) + conclusion.height,
        }
    }
}
