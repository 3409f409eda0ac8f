//! What `derive` and `step` print is accepted, and no seeded mutation of it is.

use gamut::tools::{Extent, Judgment, derive, programs, respond, step};
use gamut::{Language, Limits, Source};
use serde_json::{Value, json};

use crate::support::{REGISTRY, gamut, gamut_with_input};

const MUTANTS: usize = 12;

/// Every language that ships: by its name, or as a file among the examples.
fn shipped() -> Vec<(String, Value)> {
    let listed = gamut(&["langs", "--json"]).json();
    let names =
        listed["languages"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
    let named = names.map(|name| (name.to_owned(), json!({"lang": name})));
    let folder = format!("{}/examples/languages", crate::support::ROOT);
    let paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    let text = |path| Value::from(std::fs::read_to_string(path).unwrap());
    let files: serde_json::Map<_, _> = paths
        .iter()
        .map(|it| (it.file_name().unwrap().to_string_lossy().into(), text(it)))
        .collect();
    let own = files.iter().map(|(name, text)| {
        (format!("examples/languages/{name}"), json!({"definition": text, "files": files}))
    });
    named.chain(own).collect()
}

fn with_language<T>(name: &str, work: impl FnOnce(&Language) -> T) -> T {
    match REGISTRY.get(name) {
        Some(language) => work(language),
        None => work(&crate::support::loaded(name)),
    }
}

/// Its examples, and about `count` programs that it accepts.
fn samples(language: &Language, dialect: &Value, count: usize) -> Vec<Source> {
    let described = ask(dialect, json!({"action": "describe"}));
    let examples = described["examples"].as_array().unwrap().iter();
    let examples = examples.map(|it| Source::from(it["program"].as_str().unwrap()));
    // The calculi share one checker of steps, so each needs fewer programs.
    let count = if described["kind"] == "calculus" { count / 4 } else { count };
    examples
        .chain(
            (count > 0).then(|| programs(language, 23).skip(30).take(count)).into_iter().flatten(),
        )
        .collect()
}

fn ask(dialect: &Value, mut request: Value) -> Value {
    request.as_object_mut().unwrap().extend(dialect.as_object().unwrap().clone());
    serde_json::from_str(&respond(&REGISTRY, &request.to_string())).unwrap()
}

fn verify(dialect: &Value, goal: &Source, work: &str) -> Value {
    ask(dialect, json!({"action": "verify", "program": goal.text(), "work": work}))
}

fn indented(judgments: &[Judgment]) -> String {
    let line = |it: &Judgment| format!("{}{}  by {}\n", "  ".repeat(it.depth), it.text(), it.rule);
    judgments.iter().map(line).collect()
}

/// One wrong change, with the index of a step that must be blamed for it.
fn mutant(right: &[Judgment], random: &mut fastrand::Rng) -> Option<(Vec<Judgment>, [usize; 2])> {
    let (mut wrong, index) = (right.to_vec(), random.usize(..right.len()));
    let (own, other) = (&right[index], &right[random.usize(..right.len())]);
    let end =
        (index + 1..right.len()).find(|&it| right[it].depth <= own.depth).unwrap_or(right.len());
    let parent = (0..index).rfind(|&it| right[it].depth < own.depth);
    // Side conditions, and the claim that a type fits itself, need not be written.
    let is_needed = !["Gen", "Inst"].contains(&&own.rule[..]) && own.term != own.r#type;
    // Where a type has variables, another may do as well.
    let is_fixed = |text: &str| {
        !["ty", "'", "τ", "Rec ", "All ", "Some "].iter().any(|variable| text.contains(variable))
    };
    // An abbreviation may stand for the other type.
    let is_abbreviated = |step: &Judgment| {
        step.context.iter().flatten().any(|it| it.starts_with(&format!("{} = ", step.r#type)))
    };
    match random.u32(..7) {
        0 if is_needed && parent.is_some() => drop(wrong.drain(index..end)),
        1 if is_needed && parent.is_some() => {
            drop(wrong.splice(index..index, right[index..end].to_vec()))
        }
        2 if other.rule != own.rule => wrong[index].rule = other.rule.clone(),
        3 if other.r#type != own.r#type
            && is_fixed(&own.r#type)
            && !is_abbreviated(own)
            && !is_abbreviated(other)
            && own.context.is_some()
            && other.context.is_some() =>
        {
            wrong[index].r#type = other.r#type.clone()
        }
        4 if own.relation == ":" && own.context.is_some() => {
            wrong[index].context.as_mut()?.push(format!("zz : {}", own.r#type))
        }
        5 => {
            let context = wrong[index].context.as_mut()?;
            let last = context.pop().filter(|last| !last.is_empty())?;
            // Neither an entry that is hidden nor a predefined name of EOPL need be written.
            let is_implied = ["i : int", "v : int", "x : int"].contains(&&last[..]);
            (!is_implied && !context.contains(&last)).then_some(())?
        }
        6 if other.term != own.term && is_needed && is_fixed(&own.text()) => {
            wrong[index] = other.clone();
            wrong[index].depth = own.depth;
        }
        _ => return None,
    }
    Some((wrong, [index, parent.unwrap_or(index)]))
}

#[test]
fn no_mutant_of_a_derivation_passes() {
    assert!(reject_mutants_of_derivations(2) > 500);
}

#[test]
#[ignore = "it takes a minute, so only CI runs it"]
fn no_mutant_of_many_more_derivations_passes() {
    assert!(reject_mutants_of_derivations(14) > 1_500);
}

/// Gives how many mutants it has tried.
fn reject_mutants_of_derivations(programs: usize) -> usize {
    let (mut random, mut count) = (fastrand::Rng::with_seed(23), 0);
    for (name, dialect) in shipped() {
        with_language(&name, |language| {
            for goal in samples(language, &dialect, programs) {
                let derivation = derive(&goal, language, Extent::Whole);
                let right = derivation.judgments;
                if right.is_empty() || right.len() > 100 || !derivation.errors.is_empty() {
                    continue;
                }
                let found = verify(&dialect, &goal, &indented(&right));
                assert_eq!(found["ok"], true, "{name}:\n{}{found:#}", indented(&right));
                for (wrong, suspects) in (0..MUTANTS).filter_map(|_| mutant(&right, &mut random)) {
                    let found = verify(&dialect, &goal, &indented(&wrong));
                    let errors = found["errors"].as_array().unwrap();
                    let is_blamed = |error: &Value| {
                        suspects.iter().any(|it| error["labels"][0]["line"] == it + 1)
                    };
                    assert!(errors.iter().any(is_blamed), "{name}:\n{}{found:#}", indented(&wrong));
                    count += 1;
                }
            }
        });
    }
    count
}

#[test]
fn no_mutant_of_a_reduction_passes() {
    let (mut random, mut count) = (fastrand::Rng::with_seed(23), 0);
    for (name, dialect) in shipped() {
        with_language(&name, |language| {
            for goal in samples(language, &dialect, 8) {
                let trace =
                    step(&goal, language, false, &Limits::default().fuel(40), Extent::Whole);
                let right = Vec::from_iter(trace.steps.iter().map(|it| it.term.clone()));
                if right.len() < 3 || !trace.errors.is_empty() {
                    continue;
                }
                let found = verify(&dialect, &goal, &right.join("\n--> "));
                assert_eq!(found["ok"], true, "{name}:\n{}\n{found:#}", right.join("\n--> "));
                // `step` leaves out the unrolling of a name, so written work may too.
                let is_seen = |index: usize| {
                    let rule = trace.steps[index].rule.as_deref().unwrap();
                    right[index] != right[index - 1] && !["Unroll", "Fix", "Lookup"].contains(&rule)
                };
                for _ in 0..MUTANTS / 3 {
                    let (mut wrong, index) = (right.clone(), random.usize(1..right.len() - 1));
                    let is_unique = right.iter().filter(|it| **it == right[index + 1]).count() == 1;
                    match random.u32(..3) {
                        _ if !is_seen(index) || !is_seen(index + 1) || !is_unique => continue,
                        0 => drop(wrong.remove(index)),
                        1 => wrong.swap(index, index + 1),
                        _ if wrong[index].contains(" 1") => {
                            wrong[index] = wrong[index].replacen(" 1", " 71", 1)
                        }
                        _ => continue,
                    }
                    let found = verify(&dialect, &goal, &wrong.join("\n--> "));
                    let line = &found["errors"][0]["labels"][0]["line"];
                    assert_eq!(line, index + 1, "{name}:\n{}\n{found:#}", wrong.join("\n--> "));
                    count += 1;
                }
            }
        });
    }
    assert!(count > 300, "only {count} mutants were tried");
}

#[test]
fn what_the_tools_print_is_read_back() {
    let mut count = 0;
    let commands: [&[&str]; 3] = [
        &["derive", "--format", "indented"],
        &["derive", "--format", "tree", "--all"],
        &["step", "--all", "--fuel", "150"],
    ];
    let folder = std::fs::read_dir(format!("{}/examples", crate::support::ROOT)).unwrap();
    let files = folder.map(|it| it.unwrap().path()).filter_map(|path| {
        let name = REGISTRY.get(path.extension()?.to_str()?)?.name().to_owned();
        Some((name, std::fs::read_to_string(path).unwrap()))
    });
    let first_examples = shipped().into_iter().filter_map(|(name, dialect)| {
        let described = ask(&dialect, json!({"action": "describe"}));
        Some((name, described["examples"][0]["program"].as_str()?.to_owned()))
    });
    for (name, program) in files.chain(first_examples).collect::<std::collections::BTreeSet<_>>() {
        for command in commands {
            let printed = gamut_with_input(&[command, &["--lang", &name, "-"]].concat(), &program);
            if printed.status == 0 && !printed.output.contains("is untyped") {
                let checked = gamut_with_input(&["verify", "--lang", &name, "-"], &printed.output);
                assert_eq!(checked.status, 0, "{name}:\n{}\n{}", printed.output, checked.errors);
                count += 1;
            }
        }
    }
    assert!(count > 130, "only {count} outputs were read");
}
