//! The command line. All input and output is here.

mod arguments;
mod auditing;
mod comparing;
mod console;
mod fuzzing;
mod grading;
mod input;
mod peer;
mod programs;
mod progress;
mod prompt;
mod repl;
mod server;
mod sheets;
mod testing;
mod verifying;
mod views;

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{ColorChoice, CommandFactory, Parser};
use serde_json::{Value, json};

use crate::diagnostic::wording::closest;
use crate::engine::Extent;
use crate::language::Language;
use crate::registry::{Registry, is_file_name};
use crate::tools::{json, latex};
use arguments::{Arguments, Command, DerivationFormat, DescriptionFormat, Run};
use console::{Console, Done, Stop, choose_color};

/// Runs the whole `gamut` command line, on the process's arguments, with these languages.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     gamut::cli::main(gamut::Registry::built_in())
/// }
/// ```
pub fn main(registry: Registry) -> ExitCode {
    let Arguments { command, run, common } = Arguments::try_parse().unwrap_or_else(|error| {
        color_flag().into_iter().for_each(choose_color);
        // clap takes a misspelt command for the program's file, and so blames the argument after it.
        let misspelt =
            std::env::args_os().nth(1).and_then(|first| misspelt_command(Path::new(&first)));
        misspelt
            .map_or(error, |message| {
                Arguments::command().error(ErrorKind::InvalidSubcommand, message)
            })
            .exit()
    });
    choose_color(common.color);
    let app = App {
        registry: &registry,
        lang: common.lang,
        console: Console::new(common.json),
        loaded: RefCell::default(),
    };
    match app.dispatch(command, run) {
        Ok(succeeded) => ExitCode::from(u8::from(!succeeded)),
        Err(stop) => {
            app.console.explain(stop);
            ExitCode::from(2)
        }
    }
}

/// The value of `--color`, from arguments that clap did not read to their end.
fn color_flag() -> Option<ColorChoice> {
    let arguments: Vec<_> =
        std::env::args_os().map(|it| it.to_string_lossy().into_owned()).collect();
    arguments.iter().enumerate().rev().find_map(|(index, argument)| {
        match argument.strip_prefix("--color")? {
            "" => arguments.get(index + 1)?.parse().ok(),
            attached => attached.strip_prefix('=')?.parse().ok(),
        }
    })
}

fn misspelt_command(argument: &Path) -> Option<String> {
    let word = argument.to_str().filter(|word| !word.starts_with('-') && !argument.exists())?;
    let commands = Arguments::command();
    let near = closest(word, commands.get_subcommands().map(clap::Command::get_name));
    let near = near.filter(|_| commands.find_subcommand(word).is_none())?;
    Some(format!("there is no command or file `{word}`; did you mean `{near}`?"))
}

/// What every command works with.
/// What is said to someone who has typed only `gamut`.
const FIRST_COMMANDS: &str = "no command or program was given. To start, try one of these:
  gamut langs                              list the languages
  gamut run --lang trcfae -e '{+ 1 2}'     check a program and run it
  gamut serve                              open every tool in a browser
`gamut --help` lists all the commands.";

struct App<'a> {
    registry: &'a Registry,
    lang: Option<String>,
    console: Console,
    /// The languages of files, by the texts that they came from.
    loaded: RefCell<HashMap<Vec<String>, &'static Arc<Language>>>,
}

impl App<'_> {
    fn dispatch(&self, command: Option<Command>, run: Run) -> Done {
        let Some(command) = command else { return self.without_command(run) };
        if run != Run::default() {
            return Err(Stop::Usage("the program and its options go after the command".into()));
        }
        let json = self.console.json;
        match command {
            Command::Run(run) => self.run(&run),
            Command::Check { input, stated, bounds } => {
                self.check(&input, stated.as_deref(), &bounds.limits())
            }
            Command::Compare(compare) => self.compare(&compare),
            Command::Translate { input, to } => self.translate(&input, &to),
            Command::Derive { input, format, bounds, amount } => {
                // What is cut short could not be read back.
                let is_whole = format == DerivationFormat::Indented;
                let extent = if is_whole { Extent::Whole } else { amount.extent(json) };
                self.derive(&input, format, &bounds.limits(), extent)
            }
            Command::Infer { input, format, amount } => {
                self.infer(&input, format, amount.extent(json))
            }
            Command::Step { run, amount } => self.step(&run, amount.extent(json)),
            Command::Verify(verify) => self.verify(&verify),
            Command::Sheet(handout) => self.sheet(&handout),
            Command::Grade(grading) => self.grade(&grading),
            Command::Repl(bounds) => self.repl(&bounds),
            Command::Langs => self.langs(),
            Command::Describe { name, format } => self.describe(name.as_deref(), format),
            Command::Test { paths, bounds } => self.test(&paths, &bounds.limits()),
            Command::Fuzz { name, chance } => self.fuzz(name.as_deref(), &chance),
            Command::Generate { name, format, without, chance } => {
                self.generate(name.as_deref(), format, &without, &chance)
            }
            Command::Audit(audit) => self.audit(&audit),
            Command::Serve { sheets, port, open } => self.serve(&sheets, port, open),
            Command::Completions { shell } => self.completions(shell),
        }
    }

    fn without_command(&self, mut run: Run) -> Done {
        if let Some(message) = run.input.file.as_deref().and_then(misspelt_command) {
            return Err(Stop::Usage(message));
        }
        if run.input == Default::default() {
            if self.lang.is_none() {
                return Err(Stop::Usage(FIRST_COMMANDS.into()));
            }
            if io::stdin().is_terminal() {
                return self.repl(&run.bounds);
            }
            run.input.file = Some("-".into());
        }
        self.run(&run)
    }

    fn langs(&self) -> Done {
        let registry = self.with_own_language()?;
        self.console.say(match self.console.json {
            true => {
                json!({"languages": registry.everything().map(json::language).collect::<Value>()})
                    .to_string()
            }
            false => views::languages::table(&registry, self.console.style),
        })?;
        Ok(true)
    }

    /// The registry, with the language of `--lang` if that is a file.
    fn with_own_language(&self) -> Result<Registry, Stop> {
        let file = self.lang.as_deref().filter(|name| is_file_name(name));
        Ok(self.registry.with(file.map(|file| self.load(Path::new(file))).transpose()?.cloned()))
    }

    fn describe(&self, name: Option<&str>, format: DescriptionFormat) -> Done {
        let language = self.language(name)?;
        let file = name.or(self.lang.as_deref()).filter(|name| is_file_name(name));
        self.console.say(match format {
            _ if self.console.json => json::description(language).to_string(),
            DescriptionFormat::Text => views::languages::description(language, self.console.style),
            DescriptionFormat::Gamut => {
                crate::definition::starter(language, file.unwrap_or(language.name()))
            }
            DescriptionFormat::Latex => latex::handout(language).trim_end().to_owned(),
        })?;
        if !self.console.json {
            self.console.report(&language.tables().flaws(), &"".into());
        }
        for fault in language.tables().faulty_pictures().iter().filter(|_| !self.console.json) {
            self.console.warn("warning", fault);
        }
        Ok(true)
    }

    /// The registered languages, and those of `others` that come from files.
    fn all_languages<'b>(
        &'b self,
        others: impl IntoIterator<Item = &'b Language>,
    ) -> Vec<&'b Language> {
        let mut all: Vec<&Language> = self.registry.iter().collect();
        for other in others {
            all.extend(all.iter().all(|&known| !std::ptr::eq(known, other)).then_some(other));
        }
        all
    }

    fn completions(&self, shell: clap_complete::Shell) -> Done {
        let names = PossibleValuesParser::new(
            self.registry
                .iter()
                .map(Language::name)
                .chain(self.registry.shelved_names())
                .map(str::to_owned),
        );
        let offer = |argument: clap::Arg| match argument.get_id().as_str() {
            "lang" | "to" | "name" | "with" | "find" => argument.value_parser(names.clone()),
            _ => argument,
        };
        let mut command =
            Arguments::command().mut_args(offer).mut_subcommands(|command| command.mut_args(offer));
        // Into memory first, since the generator panics on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "gamut", &mut script);
        self.console.say(String::from_utf8_lossy(&script).trim_end())?;
        Ok(true)
    }
}
