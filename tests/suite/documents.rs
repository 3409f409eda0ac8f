//! The docs show what the program really prints. `UPDATE_DOCS=1 cargo test` brings them up to date.

#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{GAMUT, REGISTRY, ROOT, finish, gamut};

fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

fn pages() -> Vec<PathBuf> {
    let docs =
        std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([Path::new(ROOT).join("README.md")])
        .collect()
}

/// `page`, with the text of each fenced block replaced by what `fresh` makes of its tag and text.
fn with_blocks(page: &str, mut fresh: impl FnMut(&str, &str) -> Option<String>) -> String {
    let mut pieces: Vec<String> = page.split("\n```").map(str::to_owned).collect();
    for block in pieces.iter_mut().skip(1).step_by(2) {
        let (tag, text) = block.split_once('\n').unwrap_or((block, ""));
        if let Some(new) = fresh(tag, text) {
            *block = format!("{tag}\n{}", new.trim_end());
        }
    }
    pieces.join("\n```")
}

/// The commands of a console block, each with what it prints now.
fn replayed(block: &str) -> String {
    let replay = |command: &str| {
        // The tutorial's own crate is the `strings` example.
        let script = format!(
            "gamut() {{ '{GAMUT}' \"$@\"; }}; {{ {}; }} 2>&1",
            command.replace("cargo run -q --", "cargo run -q --example strings --")
        );
        format!(
            "$ {command}\n{}",
            finish(Command::new("sh").args(["-c", &script]).env("LC_ALL", "C"), b"").output
        )
    };
    block.lines().filter_map(|line| line.strip_prefix("$ ")).map(replay).collect()
}

/// The forms of a language; with a second name, only those that the second lacks.
fn grammar(names: &str) -> String {
    let forms = |name: &str| {
        gamut(&["describe", name, "--json"]).json()["grammar"].as_array().unwrap().clone()
    };
    let (own, base) = names
        .split_once(" beyond ")
        .map_or_else(|| (forms(names), Vec::new()), |(own, base)| (forms(own), forms(base)));
    let nonterminal = |(index, entry): (usize, &serde_json::Value)| {
        let is_new = |form: &&serde_json::Value| {
            base.get(index).is_none_or(|it| !it["forms"].as_array().unwrap().contains(form))
        };
        let new = entry["forms"]
            .as_array()
            .unwrap()
            .iter()
            .filter(is_new)
            .map(|form| form.as_str().unwrap());
        let forms: Vec<&str> = (!base.is_empty()).then_some("…").into_iter().chain(new).collect();
        (forms != ["…"]).then(|| {
            format!(
                "<{}> ::= {}\n",
                entry["name"].as_str().unwrap(),
                forms.join(&format!("\n{:1$}| ", "", entry["name"].as_str().unwrap().len() + 5))
            )
        })
    };
    own.iter().enumerate().filter_map(nonterminal).collect()
}

#[test]
fn commands_and_grammars_are_up_to_date() {
    let mut blocks = 0;
    for path in pages() {
        let page = std::fs::read_to_string(&path).unwrap();
        let fresh = with_blocks(&page, |tag, text| {
            let new = match tag.split_once(' ').unwrap_or((tag, "")) {
                ("console", _) => replayed(text),
                ("bnf", names) => grammar(names),
                ("gamut", path) => read(path),
                _ => return None,
            };
            blocks += 1;
            Some(new)
        });
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, &fresh).unwrap();
        } else {
            let stale = page.lines().zip(fresh.lines()).find(|(old, new)| old != new);
            assert!(page == fresh, "{} is out of date, first at {stale:#?}", path.display());
        }
    }
    assert!(blocks > 30, "only {blocks} blocks were found");
}

/// What a link to each heading of `page` has after its `#`.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|it| it.starts_with('#'));
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|it: char| !it.is_alphanumeric() && it != '-', "")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_somewhere_and_the_index_has_every_page() {
    let (index, mut links) = (read("docs/README.md"), 0);
    for path in pages() {
        let name = path.file_name().unwrap().to_string_lossy();
        assert!(name == "README.md" || index.contains(&format!("]({name})")), "{name}");
        let page = std::fs::read_to_string(&path).unwrap();
        let prose: String = page.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).map(|it| it.split(')').next().unwrap());
        for target in targets.filter(|it| !it.starts_with("https://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor =
                || anchors(&std::fs::read_to_string(&file).unwrap()).contains(&anchor.into());
            assert!(
                file.exists() && (anchor.is_empty() || has_anchor()),
                "{name} links to {target}"
            );
            links += 1;
        }
    }
    assert!(links > 200, "only {links} links were found");
}

#[test]
fn every_language_is_on_a_page() {
    let text: String = pages().iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for language in REGISTRY.iter() {
        assert!(text.contains(&format!("## `{}`", language.name())), "{language:?}");
    }
}

#[test]
fn the_tutorial_is_the_example_that_is_compiled() {
    let mut code = String::new();
    with_blocks(&read("docs/tutorial.md"), |tag, text| {
        code.extend((tag == "rust").then(|| format!("{text}\n\n")));
        None
    });
    let example = read("examples/strings.rs");
    assert_eq!(code.trim_end(), example[example.find("\nuse ").unwrap()..].trim());
}

#[test]
fn every_code_is_listed_with_a_wrong_program_and_its_fix() {
    let page = read("docs/errors.md");
    for line in read("src/diagnostic/code.rs").lines() {
        if let Some(number) = line
            .split_once(" = ")
            .and_then(|(_, number)| number.trim_end_matches(',').parse::<u16>().ok())
        {
            assert!(page.contains(&format!("| E{number:04} |")), "E{number:04}");
        }
    }
    let mut tried = 0;
    for row in page.lines().filter(|line| line.starts_with("| E0")) {
        let cells: Vec<&str> = row.split(" | ").map(|cell| cell.trim_matches(['|', ' '])).collect();
        let quoted = |cell: &str| cell.strip_prefix('`')?.strip_suffix('`').map(str::to_owned);
        let (Some(flags), Some(wrong), Some(fixed)) =
            (quoted(cells[2]), quoted(cells[3]), quoted(cells[4]))
        else {
            continue;
        };
        let errors = |program: &str| {
            gamut(&flags.split(' ').chain(["--json", "-e", program]).collect::<Vec<_>>()).json()["errors"].clone()
        };
        assert_eq!(errors(&wrong)[0]["code"], cells[0], "{row}");
        assert_eq!(errors(&fixed), serde_json::json!([]), "{row}");
        tried += 1;
    }
    assert!(tried >= 28, "only {tried} rows were tried");
}

#[test]
fn every_construct_that_a_file_can_borrow_is_listed() {
    let page = read("docs/language-files.md");
    let source = read("src/term/constructs.rs")
        + &read("src/term/calculus.rs")
        + &read("src/term/control.rs");
    let statics = source
        .lines()
        .filter_map(|line| Some(line.strip_prefix("pub static ")?.split_once(':')?.0));
    for name in statics.filter(|name| !["VARIABLE", "NUMBER", "CYCLIC_TYPE"].contains(name)) {
        let name = name.to_lowercase().replace('_', "-");
        let is_type = name.contains("type") && !["with-type", "declare-type"].contains(&&*name);
        let section = if is_type { "types" } else { "expressions" };
        let file = format!("language l\n{section}\n  {{it}}\n    is {name}");
        let error = REGISTRY.load(&file.as_str().into(), |_| Err(String::new())).err();
        assert!(error.is_none_or(|it| it.errors[0].code() != "E0203"), "{name}");
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}
