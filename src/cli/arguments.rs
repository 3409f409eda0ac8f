//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::engine::{Extent, Search};
use crate::runtime::Limits;

/// Run, explain and compare the small typed languages of programming-language courses
#[derive(Parser)]
#[command(
    name = "gamut",
    version,
    override_usage = "gamut [OPTIONS] <COMMAND>\n       gamut [OPTIONS] [FILE]      (the same as `gamut run`)",
    after_help = "A program's language is --lang, or else its first line `#lang NAME`, or else its\nfile's extension. `gamut langs` lists the languages."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten, next_help_heading = "Without a command")]
    pub run: Run,
    #[command(flatten, next_help_heading = "Common options")]
    pub common: Common,
}

#[derive(Args)]
pub(super) struct Common {
    /// The language of the program: a name, or a .gamut file
    #[arg(short, long, global = true, value_name = "NAME")]
    pub lang: Option<String>,
    /// Print one JSON object in place of text and reports
    #[arg(long, global = true)]
    pub json: bool,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Check a program, run it, and print its value
    Run(Run),
    /// Print a program's type
    Check {
        #[command(flatten)]
        input: Input,
        /// Fail unless the program has this type; an instance or a supertype of its own will do
        #[arg(long = "type", value_name = "TYPE", allow_hyphen_values = true)]
        stated: Option<String>,
        #[command(flatten)]
        bounds: Bounds,
    },
    /// Show what each type system makes of a program
    Compare(Compare),
    /// Write a program in another language
    Translate {
        #[command(flatten)]
        input: Input,
        /// The language to write it in
        #[arg(long, value_name = "LANG")]
        to: String,
    },
    /// Draw a program's typing derivation, or that of a judgment
    Derive {
        #[command(flatten)]
        input: Input,
        /// How to draw it; text is bars if they fit the terminal, and else a tree
        #[arg(long, default_value = "text")]
        format: DerivationFormat,
        #[command(flatten)]
        bounds: Bounds,
        #[command(flatten)]
        amount: Amount,
    },
    /// Show the equations of type inference, and how each was solved
    Infer {
        #[command(flatten)]
        input: Input,
        /// How to write them
        #[arg(long, default_value = "text")]
        format: InferenceFormat,
        #[command(flatten)]
        amount: Amount,
    },
    /// Evaluate a program one reduction at a time
    Step {
        #[command(flatten)]
        run: Run,
        #[command(flatten)]
        amount: Amount,
    },
    /// Check a derivation or a reduction that is written by hand
    Verify(Verify),
    /// Make a handout from a sheet of exercises, with room for the answers or with the key
    Sheet(Handout),
    /// Score filled-in copies of a sheet
    Grade(Grading),
    /// Enter expressions and definitions one at a time
    Repl(Bounds),
    /// List the languages, with what sets each apart
    Langs,
    /// Show a language's grammar and rules
    Describe {
        /// The language [default: --lang]
        #[arg(value_name = "LANG")]
        name: Option<String>,
        /// For a terminal, as a language file to change, or as a handout
        #[arg(long, default_value = "text")]
        format: DescriptionFormat,
    },
    /// Run a course's test files, and programs with `expect:` comments
    Test {
        /// Files, and folders of them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        bounds: Bounds,
    },
    /// Look for a well-typed program that goes wrong, or test the properties of a calculus
    Fuzz {
        /// The language [default: --lang]
        #[arg(value_name = "LANG")]
        name: Option<String>,
        #[command(flatten)]
        chance: Chance,
    },
    /// Write a suite of well- and ill-typed programs, with their answers
    Generate {
        /// The language [default: --lang]
        #[arg(value_name = "LANG")]
        name: Option<String>,
        /// JSON lines, a plai file, or EOPL's lists
        #[arg(long, default_value = "jsonl")]
        format: SuiteFormat,
        /// Forms to leave out, by their keywords or their rules
        #[arg(long, value_name = "FORM,...", value_delimiter = ',', allow_hyphen_values = true)]
        without: Vec<String>,
        #[command(flatten)]
        chance: Chance,
    },
    /// Hold another checker or interpreter against a language
    Audit(Audit),
    /// Serve the playground to a browser on this computer
    Serve {
        /// Sheets, whose exercises the page then offers
        #[arg(value_name = "SHEET")]
        sheets: Vec<PathBuf>,
        /// The port to listen on; 0 picks a free one
        #[arg(long, default_value_t = 7470)]
        port: u16,
        /// Open the page in a browser
        #[arg(long)]
        open: bool,
    },
    /// Print a script that completes gamut's commands in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Default, PartialEq)]
pub(super) struct Input {
    /// The program's file, or - for standard input
    pub file: Option<PathBuf>,
    /// The program itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    pub expression: Option<String>,
}

#[derive(Args, Default, PartialEq)]
pub(super) struct Run {
    #[command(flatten)]
    pub input: Input,
    /// Skip the type checker
    #[arg(long)]
    pub unchecked: bool,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args, Default, PartialEq)]
pub(super) struct Bounds {
    /// Stop after about this many calls, steps, or rules of a calculus
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
    /// A run's memory, such as 512M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<usize>,
}

#[derive(Args)]
#[command(mut_arg("file", |it| it.value_name("WORK").help("The work's file, or - for standard input")))]
#[command(mut_arg("expression", |it| it.help("The work itself")))]
pub(super) struct Verify {
    #[command(flatten)]
    pub input: Input,
    /// The judgment that it must conclude, or the program that it must be about
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// Name the rule for the first unfinished part
    #[arg(long)]
    pub hint: bool,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args)]
pub(super) struct Handout {
    /// The sheet: Markdown, with a fenced block for each exercise
    pub sheet: PathBuf,
    /// Fill in the answers
    #[arg(long)]
    pub key: bool,
    /// To fill in at a computer, or to print
    #[arg(long, default_value = "markdown")]
    pub format: SheetFormat,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum SheetFormat {
    Markdown,
    Latex,
}

#[derive(Args)]
pub(super) struct Grading {
    /// The instructor's sheet
    pub sheet: PathBuf,
    /// The students' copies, and folders of them
    #[arg(required = true)]
    pub answers: Vec<PathBuf>,
    /// A table, a spreadsheet, or Gradescope's results.json for one student
    #[arg(long, default_value = "text")]
    pub format: GradeFormat,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum GradeFormat {
    Text,
    Csv,
    Gradescope,
}

#[derive(Args)]
pub(super) struct Amount {
    /// Show everything, however long
    #[arg(long)]
    all: bool,
}

#[derive(Args)]
pub(super) struct Chance {
    /// The seed of the random search
    #[arg(long, value_name = "N", default_value_t = Search::default().seed)]
    pub seed: u64,
    /// How many programs to generate
    #[arg(long, value_name = "N")]
    pub count: Option<u64>,
}

#[derive(Args)]
pub(super) struct Audit {
    /// The language [default: --lang]
    #[arg(value_name = "LANG")]
    pub name: Option<String>,
    /// It reads a program a line, and writes a line for each: its type, `ok`, `skip`, or `error…`
    #[arg(last = true, required = true, value_name = "COMMAND")]
    pub command: Vec<String>,
    /// Ask for each program's value, and not its type
    #[arg(long)]
    pub values: bool,
    /// Forms to leave out, by their keywords or their rules
    #[arg(long, value_name = "FORM,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub without: Vec<String>,
    /// How long to wait for each answer
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    pub timeout: Duration,
    #[command(flatten)]
    pub chance: Chance,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.parse().ok().filter(|it| (0.001..=86_400.0).contains(it));
    number
        .map(Duration::from_secs_f64)
        .ok_or("write a number of seconds, from 0.001 to 86400".into())
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum SuiteFormat {
    Jsonl,
    Rkt,
    Scm,
}

#[derive(Args)]
pub(super) struct Compare {
    /// The programs' files, or - for standard input; several give a grid
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The program itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    pub expression: Vec<String>,
    /// The languages to compare [default: all]
    #[arg(long, value_name = "LANG,...", value_delimiter = ',')]
    pub with: Vec<String>,
    /// Add each translation, and its full report
    #[arg(short, long)]
    pub verbose: bool,
    /// The kind of table
    #[arg(long, default_value = "text")]
    pub format: TableFormat,
    /// Search for a small program that one of two languages accepts and the other rejects
    #[arg(long, num_args = 2, value_names = ["A", "B"], action = clap::ArgAction::Set, conflicts_with_all = ["files", "expression", "with"])]
    pub find: Vec<String>,
    /// How many programs to find, each rejected for another reason
    #[arg(long, value_name = "N", default_value_t = 1, requires = "find", value_parser = clap::value_parser!(u16).range(1..))]
    pub show: u16,
    #[command(flatten)]
    pub bounds: Bounds,
    #[command(flatten)]
    pub chance: Chance,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum DerivationFormat {
    // Bars if they fit the terminal, and else a tree.
    Text,
    Bars,
    Tree,
    // What `verify` reads.
    Indented,
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum InferenceFormat {
    Text,
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum DescriptionFormat {
    Text,
    Gamut,
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum TableFormat {
    Text,
    Markdown,
    Latex,
}

impl Bounds {
    pub fn limits(&self) -> Limits {
        let limits = self.fuel.into_iter().fold(Limits::default(), Limits::fuel);
        self.memory.into_iter().fold(limits, Limits::memory)
    }
}

/// How many entries a person is shown without `--all`.
pub(super) const SHOWN: Extent = Extent::UpTo(200);

impl Amount {
    pub fn extent(&self, json: bool) -> Extent {
        match (self.all, json) {
            (true, _) => Extent::Whole,
            (false, true) => Extent::UpTo(1_000),
            (false, false) => SHOWN,
        }
    }
}

fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text
        .split_at(text.find(|it: char| !it.is_ascii_digit() && it != '.').unwrap_or(text.len()));
    let shift = match unit.trim().to_lowercase().as_str() {
        "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        // No one means that many mebibytes.
        "" if number.len() > 5 && !number.contains('.') => Some(0),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let bytes = number
        .parse::<f64>()
        .ok()
        .zip(shift)
        .map(|(number, shift)| (number * f64::from(1 << shift)) as usize);
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| "expected a size such as 512M or 4G".into())
}
