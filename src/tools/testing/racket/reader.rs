//! Enough of Racket's reader to find the tests in a file, and to pass over all else.

use super::document::{Document, Kind, Placed};

/// Each prefix, with the form that it is short for.
const PREFIXES: [(&str, &str); 7] = [
    ("'", "quote"),
    ("`", "quasiquote"),
    (",@", "unquote-splicing"),
    (",", "unquote"),
    ("#'", "syntax"),
    ("#`", "syntax"),
    ("#,", "syntax"),
];

/// A line, and what is wrong there.
type Fault = (usize, String);

/// A list that is being read.
#[derive(Default)]
struct Open {
    index: usize,
    items: Vec<usize>,
    /// How many `#;`s wait for a datum.
    skips: usize,
    /// Whether a prefix opened it, so that one datum ends it.
    is_prefixed: bool,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    line: usize,
}

pub(super) fn read(text: &str) -> Result<Document<'_>, Fault> {
    let mut reader = Reader { text, at: 0, line: 1 };
    let mut entries = vec![Placed { line: 1, range: 0..text.len(), kind: Kind::Atom("") }];
    let (mut current, mut outer) = (Open::default(), Vec::new());
    while let Some(first) = reader.skip_blanks()? {
        let (start, line, index) = (reader.at, reader.line, entries.len());
        let entry = |kind, end| Placed { line, range: start..end, kind };
        let mut finished = if reader.take("#;") {
            current.skips += 1;
            continue;
        } else if let Some((_, form)) = PREFIXES.into_iter().find(|(prefix, _)| reader.take(prefix))
        {
            entries.extend([(); 2].map(|()| entry(Kind::Atom(form), reader.at)));
            let prefixed = Open { index, items: vec![index + 1], skips: 0, is_prefixed: true };
            outer.push(std::mem::replace(&mut current, prefixed));
            continue;
        } else if ["(", "[", "{", "#("].into_iter().any(|opener| reader.take(opener)) {
            entries.push(entry(Kind::Atom(""), start));
            outer.push(std::mem::replace(&mut current, Open { index, ..Open::default() }));
            continue;
        } else if ")]}".contains(first) {
            reader.next();
            let enclosing = outer.pop().filter(|_| !current.is_prefixed);
            let enclosing = enclosing.ok_or((line, format!("this `{first}` closes nothing")))?;
            std::mem::replace(&mut current, enclosing).close(&mut entries, reader.at)
        } else {
            let unending =
                || (line, "a string or a `|` name starts here and never ends".to_owned());
            let kind = reader.string_or_atom().ok_or_else(unending)?;
            entries.push(entry(kind, reader.at));
            index
        };
        while current.skips == 0 && current.is_prefixed {
            current.items.push(finished);
            let enclosing = outer.pop().unwrap_or_default();
            finished = std::mem::replace(&mut current, enclosing).close(&mut entries, reader.at);
        }
        match current.skips {
            0 => current.items.push(finished),
            _ => current.skips -= 1,
        }
    }
    if !outer.is_empty() {
        return Err((
            entries[current.index].line,
            "a bracket opens here and is never closed".into(),
        ));
    }
    current.close(&mut entries, text.len());
    Ok(Document { text, entries })
}

impl Open {
    fn close(self, entries: &mut [Placed], end: usize) -> usize {
        (entries[self.index].kind, entries[self.index].range.end) = (Kind::List(self.items), end);
        self.index
    }
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.at += character.len_utf8();
        self.line +=
            usize::from(character == '\n' || character == '\r' && !self.rest().starts_with('\n'));
        Some(character)
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    /// The rest of the line, which is then passed.
    fn line_text(&mut self) -> String {
        let line = self.rest().split(['\n', '\r']).next().unwrap_or("").to_owned();
        self.at += line.len();
        self.at += usize::from(self.rest().starts_with("\r\n"));
        self.next();
        line
    }

    /// Passes spaces and comments, and gives the character after them.
    fn skip_blanks(&mut self) -> Result<Option<char>, Fault> {
        loop {
            let first = self.rest().chars().next();
            if first.is_some_and(|it| it.is_whitespace() || crate::source::is_invisible(it)) {
                self.next();
            } else if self.take(";")
                || self.take("#lang ")
                || self.take("#!") && !self.rest().starts_with(char::is_alphabetic)
            {
                self.line_text();
            } else if self.take("#|") {
                let (line, mut depth) = (self.line, 1);
                while depth > 0 {
                    if self.take("#|") {
                        depth += 1;
                    } else if self.take("|#") {
                        depth -= 1;
                    } else {
                        self.next()
                            .ok_or((line, "a comment starts here and never ends".to_owned()))?;
                    }
                }
            } else {
                return Ok(self.rest().chars().next());
            }
        }
    }

    fn string_or_atom(&mut self) -> Option<Kind<'a>> {
        let start = self.at;
        if self.take("#<<") {
            let (terminator, mut lines) = (self.line_text(), Vec::new());
            loop {
                self.rest().chars().next()?;
                match self.line_text() {
                    line if line == terminator => return Some(Kind::String(lines.join("\n"))),
                    line => lines.push(line),
                }
            }
        }
        if ["\"", "#\"", "#rx\"", "#px\""].into_iter().any(|opener| self.take(opener)) {
            return self.string().map(Kind::String);
        }
        // A character literal may be any character, a bracket or a quote too.
        if self.take("#\\") {
            self.next();
        }
        while self.rest().starts_with(|it: char| !it.is_whitespace() && !"()[]{}\";'".contains(it))
        {
            match self.next()? {
                '|' => while self.next()? != '|' {},
                '\\' => drop(self.next()),
                _ => {}
            }
        }
        Some(Kind::Atom(&self.text[start..self.at]))
    }

    fn string(&mut self) -> Option<String> {
        let mut string = String::new();
        loop {
            match self.next()? {
                '"' => return Some(string),
                '\\' => string.extend(self.escape()?),
                other => string.push(other),
            }
        }
    }

    /// What follows a backslash in a string. Before the end of a line it stands for nothing.
    fn escape(&mut self) -> Option<Option<char>> {
        let code = match self.digits(8, 3) {
            Some(code) => code,
            None => match self.next()? {
                '\r' if self.take("\n") => {
                    self.line += 1;
                    return Some(None);
                }
                '\n' | '\r' => return Some(None),
                letter @ 'x' => self.digits(16, 2).unwrap_or(letter.into()),
                letter @ 'U' => self.digits(16, 8).unwrap_or(letter.into()),
                letter @ 'u' => match self.digits(16, 4).unwrap_or(letter.into()) {
                    high @ 0xd800..0xdc00 if self.take("\\u") => {
                        0x10000 + ((high & 0x3ff) << 10) + (self.digits(16, 4).unwrap_or(0) & 0x3ff)
                    }
                    code => code,
                },
                'e' => 27,
                // These stand for the codes from 7 on.
                other => "abtnvfr".find(other).map_or(other.into(), |index| 7 + index as u32),
            },
        };
        Some(Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)))
    }

    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let count = self.rest().chars().take(most).take_while(|it| it.is_digit(radix)).count();
        let number = u32::from_str_radix(&self.rest()[..count], radix).ok()?;
        self.at += count;
        Some(number)
    }
}
