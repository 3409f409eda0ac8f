//! What the tests share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use gamut::prelude::*;
use gamut::{Limits, Outcome, Source};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const GAMUT: &str = env!("CARGO_BIN_EXE_gamut");

pub static REGISTRY: LazyLock<Registry> = LazyLock::new(Registry::built_in);

pub fn language(name: &str) -> &'static Language {
    REGISTRY.get(name).unwrap_or_else(|| panic!("no language {name}"))
}

/// The language of a file of this project.
pub fn loaded(path: &str) -> Language {
    REGISTRY.load(&read(&Path::new(ROOT).join(path)).unwrap(), read).unwrap()
}

/// A language that extends `parent`, which may be a file in `examples/languages`, by these lines.
pub fn extended(parent: &str, lines: &str) -> Language {
    let (path, text) = (
        format!("{ROOT}/examples/languages/own"),
        format!("language own extends {parent}\n{lines}"),
    );
    REGISTRY.load(&Source::new(path, text), read).unwrap()
}

fn read(path: &Path) -> Result<Source, String> {
    Ok(Source::new(path.to_string_lossy(), std::fs::read_to_string(path).unwrap()))
}

pub fn run(name: &str, program: &str) -> Outcome {
    language(name).run(&program.into(), &Limits::default())
}

/// The value of an outcome, or else the code of its first error.
pub fn result(outcome: &Outcome) -> String {
    outcome
        .errors
        .first()
        .map_or_else(|| outcome.value.clone().unwrap_or_default(), |error| error.code())
}

/// What a process printed, and its exit status.
#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

impl Finished {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.output).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Finished {
    let piped = command
        .current_dir(ROOT)
        .env_remove("COLUMNS")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The child may rightly stop reading early.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished {
        status: output.status.code().unwrap_or(-1),
        output: text(output.stdout),
        errors: text(output.stderr),
    }
}

pub fn gamut(arguments: &[&str]) -> Finished {
    gamut_with_input(arguments, "")
}

pub fn gamut_with_input(arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
    finish(Command::new(GAMUT).args(arguments), input.as_ref())
}

/// A new folder with these files in it.
pub fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    for (name, contents) in files {
        std::fs::write(folder.join(name), contents).unwrap();
    }
    folder
}

/// Runs pdflatex on `document`, in a new folder called `name`.
pub fn assert_compiles_and_fits(name: &str, document: &str) {
    let folder = folder(name, &[("page.tex", document.as_bytes())]);
    let mut command = Command::new("pdflatex");
    command.args(["-halt-on-error", "-interaction=nonstopmode", "page.tex"]).current_dir(&folder);
    let Ok(output) = command.output() else {
        assert!(std::env::var_os("CI").is_none(), "pdflatex is missing");
        return eprintln!("skipped: pdflatex is not installed");
    };
    let log = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && folder.join("page.pdf").exists(), "{name}: {log}");
    assert!(!log.contains("Overfull"), "{name}: {log}");
}

/// A language that differs from another by a change to its tables.
pub struct Variant<Base> {
    base: Base,
    grammar: fn(Grammar) -> Grammar,
    rules: fn(Rules) -> Rules,
    semantics: fn(Semantics) -> Semantics,
}

impl<Base> Variant<Base> {
    pub fn of(base: Base) -> Self {
        Self { base, grammar: |same| same, rules: |same| same, semantics: |same| same }
    }

    pub fn grammar(self, grammar: fn(Grammar) -> Grammar) -> Self {
        Self { grammar, ..self }
    }

    pub fn rules(self, rules: fn(Rules) -> Rules) -> Self {
        Self { rules, ..self }
    }

    pub fn semantics(self, semantics: fn(Semantics) -> Semantics) -> Self {
        Self { semantics, ..self }
    }
}

impl<Base: Syntax> Syntax for Variant<Base> {
    fn grammar(&self) -> Grammar {
        (self.grammar)(self.base.grammar())
    }
}

impl<Base: TypeSystem> TypeSystem for Variant<Base> {
    fn rules(&self) -> Rules {
        (self.rules)(self.base.rules())
    }
}

impl<Base: Runtime> Runtime for Variant<Base> {
    fn semantics(&self) -> Semantics {
        (self.semantics)(self.base.semantics())
    }
}
