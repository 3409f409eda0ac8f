//! The mutants of a calculus: its file with one small change to a rule, an equation or a context.

/// Each mutant's text, with the line that was changed.
pub fn mutants(file: &str) -> Vec<(String, String)> {
    let lines = Vec::from_iter(file.lines());
    let (mut section, mut all) = ("", Vec::new());
    for (index, &line) in lines.iter().enumerate().filter(|(_, line)| !line.trim().is_empty()) {
        section = if line.starts_with(' ') { section } else { line };
        let changed = match section {
            _ if line.trim().starts_with(['/', '─']) || section == line => continue,
            "grammar" if line.contains('□') => without_one(line, " | "),
            "rules" if lines.get(index + 1).is_some_and(|next| next.contains('─')) => {
                [without_one(&format!("      {}", line.trim()), "    "), with_another_name(line)]
                    .concat()
            }
            "rules" => [without_one(line, "  and "), with_another_name(line)].concat(),
            "functions" if line.contains(" = ") => {
                [vec![String::new()], with_another_name(line)].concat()
            }
            _ => continue,
        };
        for new in changed {
            let text = [&lines[..index], &[&new], &lines[index + 1..]].concat().join("\n");
            all.push((format!("`{}` becomes `{}`", line.trim(), new.trim()), text));
        }
    }
    all
}

/// The line without each of its parts but the first. The name of a rule stays.
fn without_one(line: &str, separator: &str) -> Vec<String> {
    let (body, name) =
        line.split_at(line.rfind("  (").filter(|_| line.ends_with(')')).unwrap_or(line.len()));
    let parts = Vec::from_iter(body.split(separator));
    let without = |index: usize| [&parts[..index], &parts[index + 1..]].concat().join(separator);
    (1..parts.len()).map(|index| format!("  {}{name}", without(index).trim())).collect()
}

/// The line with one metavariable in the place of another of the same letter, as `T1` for `T2`.
fn with_another_name(line: &str) -> Vec<String> {
    let is_a_mark = |character: char| !character.is_alphanumeric() && character != '\'';
    let words = Vec::from_iter(line.split_inclusive(is_a_mark));
    let stem = |word| str::trim_end_matches(word, |it: char| it.is_ascii_digit() || it == '\'');
    let mut names = Vec::from_iter(words.iter().map(|word| word.trim_end_matches(is_a_mark)));
    names.retain(|name| stem(name).chars().count() == 1);
    names.sort_unstable();
    names.dedup();
    let mut changed = Vec::new();
    for (index, word) in words.iter().enumerate() {
        let own = word.trim_end_matches(is_a_mark);
        for other in names.iter().filter(|other| **other != own && stem(other) == stem(own)) {
            changed.push(
                [&words[..index], &[&word.replacen(own, other, 1)], &words[index + 1..]]
                    .concat()
                    .concat(),
            );
        }
    }
    changed
}
