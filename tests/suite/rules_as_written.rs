//! What `describe` prints of a rule, which is read off what runs, is what its author wrote.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use crate::support::{REGISTRY, ROOT, folder, gamut};

/// A rule, with the text of its file before it and after it.
#[derive(Clone, Debug)]
struct Written {
    before: String,
    premises: Vec<String>,
    name: String,
    conclusion: String,
    after: String,
}

impl Written {
    fn file(&self) -> String {
        let Self { before, premises, name, conclusion, after } = self;
        format!("{before}\n\n  {}\n  --- {name}\n  {conclusion}\n\n{after}", premises.join("    "))
    }

    /// Whether the rule runs. If it does not, the file must be reported.
    fn runs(&self, scratch: &str) -> bool {
        let path = folder(scratch, &[("l.gamut", self.file().as_bytes())]).join("l.gamut");
        let described = gamut(&["describe", "--json", path.to_str().unwrap()]).json();
        if described["errors"][0]["labels"][0]["line"].is_number() {
            return false;
        }
        let printed: Vec<Self> = rules_of(&described).filter(|it| it.name == self.name).collect();
        assert!(
            printed.iter().any(|rule| rule.repeats(self)),
            "{self:#?}\nis printed as {printed:#?}"
        );
        true
    }

    /// Whether this has each line of `other`. It may add the dots that a part which repeats implies.
    fn repeats(&self, other: &Self) -> bool {
        let lines = |rule: &Self| {
            Vec::from_iter(rule.premises.iter().chain([&rule.conclusion]).map(|it| signs(it)))
        };
        let is_same = |(own, other): (&String, String)| {
            own.replace('…', "") == other.replace('…', "") && own.len() >= other.len()
        };
        self.premises.len() == other.premises.len()
            && lines(self).iter().zip(lines(other)).all(is_same)
    }

    fn mutated(mut self, random: &mut TestRng) -> Self {
        let mut one_of = |count: usize| random.random_range(0..count.max(1));
        let (from, to) = (one_of(self.premises.len()), one_of(self.premises.len()));
        match one_of(4) {
            0 if !self.premises.is_empty() => drop(self.premises.remove(from)),
            1 if from != to => self.premises.swap(from, to),
            2 => {
                let added = ["A = B", "B <: A", "Γ ⊢ e1 : A", "Γ ⊢ e : C", "Γ, x : A ⊢ e2 : B"];
                self.premises.insert(to, added[one_of(added.len())].to_owned());
            }
            _ => {
                let line = self.premises.get_mut(one_of(3)).unwrap_or(&mut self.conclusion);
                let changes = [("A", "B"), ("B", "A"), ("A", "C"), ("e1", "e2"), ("e2", "v")];
                let (old, new) = changes[one_of(changes.len())];
                *line = line.replacen(&format!(" {old}"), &format!(" {new}"), 1);
            }
        }
        self
    }
}

/// A claim without what may be written in more than one way: spaces, brackets and the twins of signs.
fn signs(claim: &str) -> String {
    let twins = [
        ("...", "…"),
        ("|-", "⊢"),
        ("G", "Γ"),
        ("~>", "⇝"),
        ("<=", "⇐"),
        ("=>", "⇒"),
        ("lambda", "λ"),
    ];
    let plain = twins.iter().fold(claim.to_owned(), |text, (one, other)| text.replace(one, other));
    plain.chars().filter(|it| !it.is_whitespace() && !"()".contains(*it)).collect()
}

fn rules_of(description: &Value) -> impl Iterator<Item = Written> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    description["typing_rules"].as_array().unwrap().iter().map(move |rule| Written {
        before: format!("language l extends {}\ntyping", text(&description["name"])),
        premises: rule["premises"].as_array().unwrap().iter().map(text).collect(),
        name: text(&rule["name"]),
        conclusion: text(&rule["conclusion"]),
        after: String::new(),
    })
}

/// The named rules of the files that we ship.
fn rules_of_files() -> Vec<Written> {
    let mut rules = Vec::new();
    for folder in ["examples/languages", "tests/files"].map(|it| format!("{ROOT}/{it}")) {
        let mut paths: Vec<_> = std::fs::read_dir(&folder).unwrap().flatten().collect();
        paths.sort_by_key(|entry| entry.path());
        for entry in paths.iter().filter(|it| it.path().extension().unwrap() == "gamut") {
            let text = std::fs::read_to_string(entry.path()).unwrap();
            let text = text.replace("extends curly.", &format!("extends {folder}/curly."));
            let lines: Vec<&str> = text.lines().collect();
            for (at, line) in lines.iter().enumerate() {
                let name = line.trim().trim_start_matches(['-', '─']);
                if name.len() + 3 > line.trim().len() || !name.starts_with(' ') {
                    continue;
                }
                let above = lines[..at].iter().rev().take_while(|it| it.starts_with("  "));
                let first = at - above.take_while(|it| !it.trim().starts_with("//")).count();
                let premises = lines[first..at].iter().flat_map(|line| line.split("  "));
                rules.push(Written {
                    before: lines[..first].join("\n"),
                    premises: premises.filter(|it| !it.is_empty()).map(str::to_owned).collect(),
                    name: name.trim_matches([' ', '(', ')']).to_owned(),
                    conclusion: lines[at + 1].trim().to_owned(),
                    after: lines[at + 2..].join("\n"),
                });
            }
        }
    }
    rules
}

/// The rules of the built-in languages, each written again in a file that extends its language.
fn rules_of_languages() -> Vec<Written> {
    let mut rules: Vec<Written> = Vec::new();
    for language in REGISTRY.iter() {
        for rule in rules_of(&gamut(&["describe", "--json", language.name()]).json()) {
            let is_new = rules.iter().all(|known| known.conclusion != rule.conclusion);
            rules.extend(is_new.then_some(rule));
        }
    }
    rules
}

#[test]
fn every_rule_of_a_file_is_printed_as_it_is_written() {
    let rules = rules_of_files();
    assert!(rules.len() > 15, "only {} rules were found", rules.len());
    for rule in rules {
        assert!(rule.runs("written-in-files"), "{rule:?}");
    }
}

#[test]
fn a_built_in_rule_means_the_same_in_a_file_or_is_refused() {
    let rules = rules_of_languages();
    let running = rules.iter().filter(|rule| rule.runs("written-again")).count();
    assert!(2 * running > rules.len(), "only {running} of {} run", rules.len());
}

#[test]
fn a_changed_rule_is_printed_as_changed_or_is_refused() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let rules = [rules_of_files(), rules_of_languages()].concat();
    let cases = std::env::var("PROPTEST_CASES").map_or(300, |cases| cases.parse().unwrap());
    let mutants = rules.into_iter().cycle().take(cases).map(|rule| rule.mutated(&mut random));
    let running = mutants.filter(|mutant| mutant.runs("written-mutants")).count();
    assert!(running > cases / 5 && running < cases, "{running} of {cases} run");
}

#[test]
fn every_reduction_of_a_file_is_printed_as_it_is_written() {
    let mut count = 0;
    for entry in std::fs::read_dir(format!("{ROOT}/examples/languages")).unwrap().flatten() {
        let described = gamut(&["describe", "--json", entry.path().to_str().unwrap()]).json();
        let printed: Vec<String> = (described["evaluation_rules"].as_array().unwrap().iter())
            .map(|rule| signs(&format!("{}-->{}", rule["from"], rule["to"]).replace('"', "")))
            .collect();
        let text = std::fs::read_to_string(entry.path()).unwrap();
        for line in text.lines().filter(|it| it.contains(" --> ") && !it.contains("//")) {
            let written = signs(line.trim().split("  ").next().unwrap());
            assert!(printed.iter().any(|it| it.starts_with(&written)), "{line}\n{printed:#?}");
            count += 1;
        }
    }
    assert!(count > 10);
}
