//! Enough of Racket's reader to find the tests in a file, and to pass over all else.

/// The data of a file, flat so that no nesting can overflow the stack. The first is a list of the
/// top-level ones.
pub(super) struct Data<'a> {
    pub text: &'a str,
    pub all: Vec<Datum>,
}

pub(super) struct Datum {
    pub line: usize,
    /// Its bytes in the text, without any quote before it.
    pub range: std::ops::Range<usize>,
    pub is_quoted: bool,
    pub kind: Kind,
}

pub(super) enum Kind {
    Atom,
    String(String),
    /// The indexes of the elements.
    List(Vec<usize>),
}

/// A list that is being read.
struct Open {
    index: usize,
    elements: Vec<usize>,
    /// How many `#;`s wait for a datum.
    skips: usize,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    line: usize,
}

pub(super) fn read(text: &str) -> Result<Data<'_>, (usize, String)> {
    let mut reader = Reader { text, at: 0, line: 1 };
    let mut all = vec![Datum { line: 1, range: 0..text.len(), is_quoted: false, kind: Kind::Atom }];
    let mut current = Open { index: 0, elements: Vec::new(), skips: 0 };
    let (mut outer, mut is_quoted) = (Vec::new(), false);
    while let Some(first) = reader.skip_blanks()? {
        let (start, line) = (reader.at, reader.line);
        let mut add = |kind, end| {
            all.push(Datum {
                line,
                range: start..end,
                is_quoted: std::mem::take(&mut is_quoted),
                kind,
            });
            all.len() - 1
        };
        let finished = if reader.take("#;") {
            current.skips += 1;
            continue;
        } else if ["'", "`", ",@", ",", "#'", "#`", "#,"]
            .into_iter()
            .any(|quote| reader.take(quote))
        {
            is_quoted = true;
            continue;
        } else if ["(", "[", "{", "#("].into_iter().any(|opener| reader.take(opener)) {
            outer.push(std::mem::replace(
                &mut current,
                Open { index: add(Kind::Atom, start), elements: Vec::new(), skips: 0 },
            ));
            continue;
        } else if ")]}".contains(first) {
            reader.next();
            let list = std::mem::replace(
                &mut current,
                outer.pop().ok_or((line, format!("this `{first}` closes nothing")))?,
            );
            (all[list.index].kind, all[list.index].range.end) =
                (Kind::List(list.elements), reader.at);
            list.index
        } else {
            let kind = reader
                .string_or_atom()
                .ok_or((line, "a string or a `|` name starts here and never ends".to_owned()))?;
            add(kind, reader.at)
        };
        match current.skips {
            0 => current.elements.push(finished),
            _ => current.skips -= 1,
        }
    }
    if !outer.is_empty() {
        return Err((all[current.index].line, "a bracket opens here and is never closed".into()));
    }
    all[0].kind = Kind::List(current.elements);
    Ok(Data { text, all })
}

impl Reader<'_> {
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
    fn skip_blanks(&mut self) -> Result<Option<char>, (usize, String)> {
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

    fn string_or_atom(&mut self) -> Option<Kind> {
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
        while self.rest().starts_with(|it: char| !it.is_whitespace() && !"()[]{}\";".contains(it)) {
            match self.next()? {
                '|' => while self.next()? != '|' {},
                '\\' => drop(self.next()),
                _ => {}
            }
        }
        Some(Kind::Atom)
    }

    fn string(&mut self) -> Option<String> {
        let mut string = String::new();
        loop {
            match self.next()? {
                '"' => return Some(string),
                '\\' => match self.next()? {
                    'n' | '\n' | '\r' => string.push('\n'),
                    't' => string.push('\t'),
                    'r' => string.push('\r'),
                    other => string.push(other),
                },
                other => string.push(other),
            }
        }
    }
}
