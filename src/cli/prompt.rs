//! Reading a REPL's lines: with editing, history and completion on a terminal, and plainly from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, IsTerminal, Stdin};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper, highlight, hint, validate};

use crate::source::Source;

pub(super) enum Line {
    Text(String),
    /// Ctrl-C.
    Cancelled,
    /// A line with bytes that are not UTF-8.
    Unreadable,
    End,
}

pub(super) struct Prompt {
    editor: Option<Editor<Completions, DefaultHistory>>,
    history: Option<PathBuf>,
    pipe: BufReader<Stdin>,
    /// Lines that came together, in a paste or from a pipe. They may hold several entries.
    waiting: VecDeque<String>,
    /// Set by Ctrl-C. A terminal without line editing sends no key for it.
    interrupt: Arc<AtomicBool>,
}

impl Prompt {
    pub fn new(interrupt: Arc<AtomicBool>) -> Self {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor =
            io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten();
        let history = editor.as_ref().and_then(|_| history_file());
        if let (Some(editor), Some(history)) = (&mut editor, &history) {
            // There is none the first time.
            let _ = editor.load_history(history);
        }
        Self {
            editor,
            history,
            pipe: BufReader::with_capacity(1 << 20, io::stdin()),
            waiting: VecDeque::new(),
            interrupt,
        }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// Sets what Tab completes: these words, and after `:lang` these languages.
    pub fn offer(&mut self, mut words: Vec<String>, languages: Vec<String>) {
        words.sort();
        words.dedup();
        if let Some(editor) = &mut self.editor {
            editor.set_helper(Some(Completions { words, languages }));
        }
    }

    pub fn line(&mut self, prompt: &str) -> Line {
        if self.waiting.is_empty() {
            self.interrupt.store(false, Ordering::Relaxed);
            match self.editor.as_mut().map(|editor| editor.readline(prompt)) {
                Some(Ok(text)) => {
                    self.waiting.extend(text.lines().map(str::to_owned));
                    // What was typed after Ctrl-C waits, and begins the next entry.
                    if self.interrupt.load(Ordering::Relaxed) {
                        return Line::Cancelled;
                    }
                }
                Some(Err(ReadlineError::Io(error))) if error.kind() == ErrorKind::InvalidData => {
                    return Line::Unreadable;
                }
                Some(Err(ReadlineError::Interrupted)) => return Line::Cancelled,
                None if self.read_pipe() => {}
                _ => return Line::End,
            }
        }
        Line::Text(self.waiting.pop_front().unwrap_or_default())
    }

    /// The lines that can be had without waiting.
    pub fn waiting(&self) -> impl Iterator<Item = &str> {
        self.waiting.iter().map(String::as_str)
    }

    pub fn take(&mut self, lines: usize) -> impl Iterator<Item = String> {
        self.waiting.drain(..lines.min(self.waiting.len()))
    }

    /// Waits for a line, and takes those that came with it too. It fails at the end of the input.
    fn read_pipe(&mut self) -> bool {
        while self.waiting.is_empty() || self.pipe.buffer().contains(&b'\n') {
            let mut bytes = Vec::new();
            if !matches!(self.pipe.read_until(b'\n', &mut bytes), Ok(1..)) {
                return false;
            }
            self.waiting.push_back(match bytes.contains(&0) {
                true => String::from_utf8_lossy(&bytes).trim_end().to_owned(),
                false => Source::decode("", &bytes).text().trim_end().to_owned(),
            });
        }
        true
    }

    /// Adds an entry to the history. A history that cannot be saved is no reason to stop.
    pub fn remember(&mut self, entry: &str) {
        let Some(editor) = &mut self.editor else { return };
        let _ = editor.add_history_entry(entry);
        if let Some(history) = &self.history {
            let _ = editor.append_history(history);
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").filter(|it| !it.is_empty()).map(PathBuf::from);
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("gamut");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

struct Completions {
    words: Vec<String>,
    languages: Vec<String>,
}

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line.starts_with(":load ") {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let start = line[..position]
            .trim_end_matches(|it: char| !it.is_whitespace() && !"()[]{},;".contains(it))
            .len();
        let words = if line.starts_with(":lang ") { &self.languages } else { &self.words };
        let matching = words.iter().filter(|word| word.starts_with(&line[start..position]));
        Ok((
            start,
            matching
                .map(|word| Pair { display: word.clone(), replacement: word.clone() })
                .collect(),
        ))
    }
}

impl hint::Hinter for Completions {
    type Hint = String;
}

impl highlight::Highlighter for Completions {}

impl validate::Validator for Completions {}

impl Helper for Completions {}
