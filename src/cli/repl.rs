//! `gamut repl`.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::Ordering;

use super::arguments::{Bounds, DerivationFormat, InferenceFormat, SHOWN};
use super::console::{Done, Ink, Stop, caught};
use super::prompt::{Line, Prompt};
use super::{App, input, programs, views};
use crate::diagnostic::wording::{closest, quoted};
use crate::language::Language;
use crate::program::Outcome;
use crate::registry::is_file_name;
use crate::runtime::Limits;
use crate::source::Source;
use crate::tools;
use crate::tools::{Session, json};

/// The fuel of each entry, unless `--fuel` says otherwise: several seconds' worth.
const FUEL: u64 = 2_000_000_000;

/// An entry of more bytes than this is not parsed after every line, if more are waiting.
const LONG_ENTRY: usize = 1_000;

/// Each command, with its arguments and what it does.
const COMMANDS: [(&str, &str, &str); 12] = [
    (":let", "NAME EXPR", "define a name for later lines"),
    (":type", "EXPR", "show the type, without running"),
    (":derive", "EXPR", "draw the typing derivation"),
    (":infer", "EXPR", "show the equations of inference"),
    (":step", "EXPR", "evaluate one reduction at a time"),
    (":compare", "EXPR", "show what each language makes of it"),
    (":env", "", "list the names that are defined, with their types"),
    (":describe", "", "show the language's grammar and rules"),
    (":load", "FILE", "run the program in a file"),
    (":lang", "[NAME]", "change the language; each keeps its own definitions"),
    (":help", "", "show this list"),
    (":quit", "", "leave; so does Ctrl-D"),
];

struct Repl<'a> {
    app: &'a App<'a>,
    language: &'a Language,
    sessions: HashMap<*const Language, Session<'a>>,
    /// As they were asked for. Each command has its own bound where they give none.
    limits: Limits,
}

impl App<'_> {
    pub(super) fn repl(&self, bounds: &Bounds) -> Done {
        let language = self.language(None)?;
        let interrupt = caught(&[signal_hook::consts::SIGINT]);
        let mut prompt = Prompt::new(interrupt.clone());
        let mut repl = Repl {
            app: self,
            language,
            sessions: HashMap::new(),
            limits: bounds.limits().interrupted_by(interrupt.clone()),
        };
        if prompt.is_interactive() {
            self.console.say(format!(
                "{}: {}\n:help lists the commands; Ctrl-D leaves.",
                language.name(),
                language.summary()
            ))?;
        }
        while let Some(entry) = repl.read(&mut prompt).map(|entry| repl.as_meant(entry))
            && command_of(entry.trim()).0 != ":quit"
        {
            interrupt.store(false, Ordering::Relaxed);
            match repl.enter(entry.trim()) {
                Err(Stop::Usage(message)) => self.console.warn("error", &message),
                Err(faulty @ Stop::Faulty { .. }) => self.console.explain(faulty),
                done => drop(done?),
            }
            if self.console.is_closed() {
                break;
            }
        }
        Ok(true)
    }
}

/// The first word of `text`, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// The command of an entry, which is empty for a plain expression, and what follows it.
fn command_of(entry: &str) -> (&str, &str) {
    if !entry.starts_with(':') {
        return ("", entry);
    }
    let (word, rest) = first_word(entry);
    // `:d` and `:de` stand for `:derive`, which is wanted more often.
    let word = if [":d", ":de"].contains(&word) { ":derive" } else { word };
    let mut matching =
        COMMANDS.iter().map(|(name, ..)| *name).filter(|name| name.starts_with(word));
    (matching.next().filter(|_| matching.next().is_none()).unwrap_or(word), rest)
}

/// The name and the expression of a `:let`, which may have `=` between them.
fn definition(text: &str) -> (&str, &str) {
    let (name, rest) = first_word(text);
    match (name.split_once('='), rest.strip_prefix('=')) {
        (Some((name, _)), _)
            if name.starts_with(char::is_alphabetic)
                && text[name.len() + 1..].starts_with(|it| it != '?') =>
        {
            (name, text[name.len() + 1..].trim_start())
        }
        (_, Some(value)) => (name, value.trim_start()),
        _ => (name, rest),
    }
}

/// The part of an entry that may go on over more lines.
fn expression_of(entry: &str) -> &str {
    match command_of(entry.trim_start()) {
        (":let", rest) => definition(rest).1,
        (":load" | ":lang", _) => "",
        (_, rest) => rest,
    }
}

impl<'a> Repl<'a> {
    fn session(&mut self) -> &mut Session<'a> {
        self.sessions.entry(self.language).or_insert_with(|| Session::new(self.language))
    }

    /// Takes a word that other programs answer to for its command, unless it has been defined.
    fn as_meant(&mut self, entry: String) -> String {
        let word = entry.trim().trim_end_matches(';').trim_matches(['(', ')', '{', '}']);
        match word.trim_start_matches([':', ',']) {
            _ if self.session().names().any(|name| name == word) => entry,
            "exit" | "quit" => ":quit".into(),
            "help" | "?" => ":help".into(),
            _ => entry,
        }
    }

    /// Reads lines until they make a whole entry.
    fn read(&mut self, prompt: &mut Prompt) -> Option<String> {
        let language = self.language;
        let keywords =
            language.engine().keywords().into_iter().chain(COMMANDS.map(|(name, ..)| name));
        let languages = self
            .app
            .registry
            .iter()
            .map(Language::name)
            .chain(self.app.registry.shelved_names())
            .map(str::to_owned)
            .collect();
        prompt
            .offer(keywords.chain(self.session().names()).map(str::to_owned).collect(), languages);
        let mut entry = String::new();
        loop {
            let name = language.name();
            match prompt.line(&if entry.is_empty() {
                format!("{name}> ")
            } else {
                format!("{:>1$} ", "…", name.len() + 1)
            }) {
                Line::Text(line) => entry.extend([&line, "\n"]),
                Line::Cancelled => entry.clear(),
                Line::Unreadable => {
                    let problem = "that entry has a byte that is not UTF-8, so it was not read; \
                                   set the terminal's encoding to UTF-8";
                    self.app.console.warn("error", problem);
                    entry.clear();
                }
                Line::End => return Some(entry).filter(|entry| !entry.is_empty()),
            }
            if entry.len() > LONG_ENTRY {
                self.catch_up(&mut entry, prompt);
            }
            if !entry.is_empty() && !self.session().is_unfinished(expression_of(&entry).trim()) {
                prompt.remember(entry.trim_end());
                return Some(entry);
            }
        }
    }

    /// Adds as many of the lines that are waiting as belong to `entry`. Parsing a long entry anew
    /// after each line would take quadratic time.
    fn catch_up(&mut self, entry: &mut String, prompt: &mut Prompt) {
        let mut text = expression_of(entry).to_owned();
        let (known, mut offered) = (text.matches('\n').count(), 0);
        for line in prompt.waiting() {
            if text.len() > 4 * entry.len() {
                break;
            }
            text.extend([line, "\n"]);
            offered += 1;
        }
        let lines = (offered > 0).then(|| self.session().lines_of_entry(&text)).flatten();
        let wanted = lines.map_or(offered, |lines| lines.saturating_sub(known));
        entry.extend(prompt.take(wanted).map(|line| line + "\n"));
    }

    fn enter(&mut self, entry: &str) -> Done {
        let (app, language, limits) = (self.app, self.language, self.limits.clone());
        let (command, rest) = command_of(entry);
        let source = Source::new("repl", rest);
        if let Some((_, arguments, _)) = COMMANDS.iter().find(|(name, arguments, _)| {
            *name == command && arguments.starts_with(char::is_alphabetic)
        }) && (rest.is_empty() || command == ":let" && definition(rest).1.is_empty())
        {
            return Err(Stop::Usage(format!("write {command} {arguments}")));
        }
        match command {
            "" if language.engine().highlights(&source).iter().all(|it| it.class == "comment")
                && language.constructs().is_err() =>
            {
                Ok(true)
            }
            "" if language.constructs().is_ok_and(|it| it.notation.is_blank(&source)) => Ok(true),
            ":let" if let Err(why) = language.constructs() => Err(Stop::Usage(why)),
            "" => self.evaluate(None, &source),
            ":let" => {
                self.evaluate(Some(definition(rest).0), &Source::new("repl", definition(rest).1))
            }
            ":load" => self.load(Path::new(rest.trim_matches('"'))),
            ":type" => {
                let outcome = self.session().check(&source);
                let line = programs::type_line(language, &outcome);
                self.show(outcome, line)
            }
            ":derive" => {
                let derivation = self.session().derive(&source, SHOWN);
                app.show_derivation(
                    language,
                    self.session().source(),
                    &derivation,
                    DerivationFormat::Text,
                    SHOWN,
                )
            }
            ":infer" => {
                let inference = self.session().infer(&source, SHOWN);
                app.show_inference(
                    language,
                    self.session().source(),
                    &inference,
                    InferenceFormat::Text,
                    SHOWN,
                )
            }
            ":step" => self.with_whole_program(&source, |whole| {
                app.show_trace(whole, &tools::step(whole, language, false, &limits, SHOWN), SHOWN)
            }),
            ":compare" => self.with_whole_program(&source, |whole| {
                match tools::compare(whole, language, app.all_languages([language]), &limits) {
                    Ok(rows) => app.console.show(
                        &[],
                        whole,
                        || json::rows(&rows, whole),
                        || Some(views::comparison::table(&rows, app.console.style)),
                    ),
                    Err(errors) => Ok(app.console.report(&errors, whole)),
                }
            }),
            ":env" => {
                let lines = self.session().environment();
                app.console.say(if lines.is_empty() {
                    "nothing is defined".into()
                } else {
                    lines.join("\n")
                })?;
                Ok(true)
            }
            ":describe" => {
                app.console.say(views::languages::description(language, app.console.style))?;
                Ok(true)
            }
            ":lang" => {
                self.switch(if rest.is_empty() { language } else { app.language(Some(rest))? })
            }
            ":help" => {
                let lines = COMMANDS.map(|(name, arguments, purpose)| {
                    format!("  {:16} {purpose}", format!("{name} {arguments}"))
                });
                app.console.say(format!(
                    "  {:16} show its value and type\n{}",
                    "EXPR",
                    lines.join("\n")
                ))?;
                Ok(true)
            }
            _ => {
                let near = closest(command, COMMANDS.map(|(name, ..)| name))
                    .map(|near| format!("did you mean `{near}`?"));
                Err(Stop::Usage(format!(
                    "there is no command {}; {}",
                    quoted(command),
                    near.as_deref().unwrap_or(":help lists them")
                )))
            }
        }
    }

    fn evaluate(&mut self, name: Option<&str>, source: &Source) -> Done {
        let limits = self.limits.or_fuel(FUEL);
        let outcome = match name {
            Some(name) => self.session().define(name, source, &limits),
            None => self.session().evaluate(source, &limits),
        };
        let (name, style) =
            (name.map(|name| format!("{name} = ")).unwrap_or_default(), self.app.console.style);
        let line = |value: &Option<String>, r#type: &Option<String>| {
            let r#type = r#type.as_ref().map(|it| style.paint(Ink::Cyan, format!(" : {it}")));
            Some(format!("{name}{}{}", value.as_ref()?, r#type.unwrap_or_default()))
        };
        let mut lines = std::mem::take(&mut self.session().bound);
        match &outcome.results[..] {
            [] => lines.extend(line(&outcome.value, &outcome.r#type)),
            results => lines.extend(results.iter().filter_map(|it| line(&it.value, &it.r#type))),
        }
        self.show(outcome, (!lines.is_empty()).then(|| lines.join("\n")))
    }

    fn show(&mut self, mut outcome: Outcome, line: Option<String>) -> Done {
        let (app, language, session) = (self.app, self.language, &*self.session());
        let (source, known) = (session.source(), Vec::from_iter(session.names()));
        app.registry.advise_within(language, source, &known, &mut outcome.errors);
        app.console.show(
            &outcome.errors,
            source,
            || json::outcome(language, &outcome, source),
            || line,
        )
    }

    /// Runs a file in its own language if it names one, and else in the current one.
    fn load(&mut self, path: &Path) -> Done {
        if is_file_name(&path.to_string_lossy()) {
            return self.switch(self.app.load(path)?);
        }
        let source = input::read(path)?;
        let named = input::declared_language(&source)
            .or(path.extension().map(|it| it.to_string_lossy().into()));
        let named =
            named.filter(|name| is_file_name(name) || self.app.registry.get(name).is_some());
        if let Some(other) = named.map(|name| self.app.language(Some(&name))).transpose()?
            && !std::ptr::eq(other, self.language)
        {
            self.switch(other)?;
        }
        // Errors that need no definition are reported against the file, with its own line numbers.
        let alone = self.language.check(&source);
        if alone.errors.iter().any(|error| error.kind() == crate::ErrorKind::Syntax)
            || self.session().names().next().is_none() && !alone.errors.is_empty()
        {
            return Ok(self.app.console.report(&alone.errors, &source));
        }
        self.evaluate(None, &source)
    }

    fn switch(&mut self, language: &'a Language) -> Done {
        self.language = language;
        self.app.console.say(format!("{}: {}", language.name(), language.summary()))?;
        Ok(true)
    }

    fn with_whole_program(&mut self, entry: &Source, show: impl FnOnce(&Source) -> Done) -> Done {
        match self.session().closed(entry) {
            Ok(whole) => show(&whole),
            Err(errors) => self.show(Outcome::failed(errors), None),
        }
    }
}
