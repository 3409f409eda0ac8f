//! Plants a fault in each drawn rule in every way, and counts how many `fuzz` finds:
//! `cargo bench --bench mutants [LANG...]`. With `redex`, it plants those of that benchmark.

#[path = "mutants/calculi.rs"]
mod calculi;
#[path = "mutants/faults.rs"]
mod faults;

use std::error::Error;
use std::process::Command;

use gamut::tools::{Search, fuzz};
use gamut::{Language, Registry, Source};

const GAMUT: &str = env!("CARGO_BIN_EXE_gamut");
const LANGUAGES: [&str; 5] = ["trcfae", "funpp", "checked-ext", "stlc-rec", "system-fsub"];

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// A calculus has many mutants that are sound, and each of those takes the whole count.
const TRIES: u64 = 20_000;

fn main() -> Result<(), Box<dyn Error>> {
    let named: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let names: Vec<&str> = if named.is_empty() {
        LANGUAGES.into()
    } else {
        named.iter().map(String::as_str).collect()
    };
    let registry = Registry::built_in();
    println!(
        "| Language | Mutants | Caught | Median programs | Most programs |\n|---|---|---|---|---|"
    );
    let mut survivors = Vec::new();
    let mut row = |name: &str, mutants: Vec<(String, Language)>, count| {
        let mut needed = Vec::new();
        for ((rule, _), programs) in mutants.iter().zip(searched(&mutants, count)) {
            match programs {
                Some(programs) => needed.push(programs),
                None => survivors.push(format!("{name}: {}", rule.replace('\n', "  "))),
            }
        }
        needed.sort_unstable();
        let (median, most) =
            (needed.get(needed.len() / 2).unwrap_or(&0), needed.last().unwrap_or(&0));
        println!("| `{name}` | {} | {} | {median} | {most} |", mutants.len(), needed.len());
    };
    let load = |(change, text): (String, String)| {
        let language = registry.load(&Source::new("mutant", text), |_| Err(String::new()));
        Some((change, language.ok()?))
    };
    for name in names {
        if name == "redex" {
            let list = std::fs::read_to_string(format!("{ROOT}/benches/redex/faults.txt"))?;
            for model in faults::faults(&list).chunk_by(|one, other| one.name == other.name) {
                let planted = model.iter().map(|it| {
                    (it.description.into(), it.planted(&format!("{ROOT}/benches/redex")))
                });
                row(model[0].name, planted.collect(), None);
            }
        } else if let Ok(file) =
            std::fs::read_to_string(format!("{ROOT}/languages/calculi/{name}.gamut"))
        {
            row(name, calculi::mutants(&file).into_iter().filter_map(load).collect(), Some(TRIES));
        } else {
            let file =
                Command::new(GAMUT).args(["describe", name, "--format", "gamut"]).output()?.stdout;
            let file = String::from_utf8(file)?;
            let (rules, types) = (rules(&file), plain_types(&file));
            let as_a_file = |rule: String| {
                (rule.clone(), format!("language mutant extends {name}\ntyping\n{rule}\n"))
            };
            let texts = rules.iter().flat_map(|rule| mutants(rule, &types)).map(as_a_file);
            row(name, texts.filter_map(load).collect(), None);
        }
    }
    println!("\nNot caught:\n{}", survivors.join("\n"));
    Ok(())
}

/// For each mutant, how many programs were generated, if one of them was a counterexample.
fn searched(mutants: &[(String, Language)], count: Option<u64>) -> Vec<Option<u64>> {
    let search = |(_, language): &(String, Language)| {
        let report = fuzz(language, &count.into_iter().fold(Search::default(), Search::count));
        report.counterexample.map(|_| report.generated)
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut found = vec![None; mutants.len()];
    std::thread::scope(|scope| {
        let share = |first| {
            scope.spawn(move || {
                Vec::from_iter(mutants.iter().skip(first).step_by(threads).map(search))
            })
        };
        for (first, thread) in Vec::from_iter((0..threads).map(share)).into_iter().enumerate() {
            let places = found.iter_mut().skip(first).step_by(threads);
            places.zip(thread.join().unwrap_or_default()).for_each(|(place, it)| *place = it);
        }
    });
    found
}

/// The first two types that are one word.
fn plain_types(file: &str) -> Vec<&str> {
    let section =
        file.split("\ntypes\n").nth(1).and_then(|it| it.split("\n\n").next()).unwrap_or_default();
    let words = section.lines().filter_map(|line| line.trim().strip_prefix("// "));
    words.filter(|it| it.chars().all(char::is_alphabetic)).take(2).collect()
}

/// Each rule that the notation can say, as its premises and then its bar and conclusion.
fn rules(file: &str) -> Vec<(Vec<&str>, String)> {
    let section = file.split("\ntyping\n").nth(1).unwrap_or_default();
    let blocks =
        section.split("\n\n").take_while(|it| it.starts_with(' ')).filter(|it| !it.contains("//"));
    let rule = |block| {
        let lines: Vec<&str> = str::lines(block).map(str::trim).collect();
        let bar = lines.iter().position(|it| it.starts_with('─'))?;
        let premises =
            lines[..bar].iter().flat_map(|it| it.split("  ")).filter(|it| !it.is_empty());
        Some((
            premises.collect(),
            format!(
                "  --- {}\n  {}",
                lines[bar].trim_start_matches('─').trim(),
                lines[bar + 1..].join(" ")
            ),
        ))
    };
    blocks.filter_map(rule).collect()
}

/// The rule without one premise, or with one type or metavariable changed into another.
fn mutants((premises, conclusion): &(Vec<&str>, String), types: &[&str]) -> Vec<String> {
    let written = |premises: &[&str]| format!("  {}\n{conclusion}", premises.join("    "));
    let without = |index: usize| written(&[&premises[..index], &premises[index + 1..]].concat());
    let mut mutants: Vec<String> = (0..premises.len()).map(without).collect();
    let whole = written(premises);
    let words: Vec<&str> = whole.split_inclusive(|it: char| !it.is_alphanumeric()).collect();
    let bare = |word| str::trim_end_matches(word, |it: char| !it.is_alphanumeric());
    let is_type = |word: &&str| types.contains(word) || matches!(*word, "A" | "B" | "C" | "D");
    let mut others: Vec<&str> =
        words.iter().copied().map(bare).filter(is_type).chain([types[0], "Z"]).collect();
    others.sort_unstable();
    others.dedup();
    for (index, word) in words.iter().enumerate().filter(|(_, it)| is_type(&bare(it))) {
        for other in others.iter().filter(|&&it| it != bare(word)) {
            let changed = word.replacen(bare(word), other, 1);
            mutants.push([&words[..index], &[&changed], &words[index + 1..]].concat().concat());
        }
    }
    mutants
}
