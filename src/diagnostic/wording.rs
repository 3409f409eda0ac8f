//! Small helpers for the English of reports.

/// Cuts `text` to `limit` characters, the last of them an ellipsis.
pub(crate) fn cut(text: &str, limit: usize) -> String {
    match text.chars().nth(limit) {
        Some(_) => text.chars().take(limit.saturating_sub(1)).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// Program text on one line, with single spaces, cut to `limit` characters.
pub(crate) fn one_line(text: &str, limit: usize) -> String {
    cut(&Vec::from_iter(text.split_whitespace()).join(" "), limit)
}

/// Program text as a sentence quotes it.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", cut(text, 40))
}

pub(crate) fn with_article(noun: &str) -> String {
    let is_a_letter = noun.chars().nth(1).is_none_or(|second| !second.is_alphabetic());
    let vowels = if is_a_letter && noun.starts_with(char::is_uppercase) {
        "AEFHILMNORSX"
    } else {
        "aeiouAEIOU"
    };
    let vowel =
        noun.starts_with(|first| vowels.contains(first)) && !noun.to_lowercase().starts_with("uni");
    format!("{} {noun}", if vowel { "an" } else { "a" })
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// A number with commas between its thousands.
pub(crate) fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

/// "a, b or c", for the conjunction "or".
pub(crate) fn listed<T: AsRef<str>>(items: &[T], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = word.chars().count();
    if length > 40 {
        return None;
    }
    let lowered = word.to_lowercase();
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let swapped = length == 2 && candidate.chars().rev().eq(lowered.chars());
        let distance = strsim::osa_distance(&lowered, &candidate);
        (swapped || distance <= length / 3).then_some(distance)
    };
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len() <= 4 * length + 4)
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The advice for a `word` that is not among the `candidates`, if one of them is close.
pub(crate) fn suggestion<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    closest(word, candidates).map(|near| format!("did you mean {}?", quoted(near)))
}

pub(crate) fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Replaces what a terminal would act on rather than show.
pub(crate) fn harmless(character: char) -> char {
    match character {
        _ if character.is_whitespace() && character != '\t' => ' ',
        _ if character.is_control() && character != '\t' => '\u{fffd}',
        _ => character,
    }
}

/// `text` with each character made [`harmless`], but for its line ends.
pub(crate) fn harmless_lines(text: &str) -> String {
    text.chars().map(|it| if it == '\n' { it } else { harmless(it) }).collect()
}

/// Breaks each line of `text` at spaces, to fit `width`. Lines that start with a space are
/// drawings or code, and stay whole.
pub(crate) fn wrapped(text: &str, width: usize) -> String {
    let mut lines = Vec::new();
    for line in text.lines() {
        if line.starts_with(' ') {
            lines.push(line.to_owned());
            continue;
        }
        let mut current = String::new();
        for word in line.split(' ') {
            if !current.is_empty() && current.chars().count() + 1 + word.chars().count() > width {
                lines.push(std::mem::take(&mut current));
            } else if !current.is_empty() {
                current.push(' ');
            }
            current.push_str(word);
        }
        lines.push(current);
    }
    lines.join("\n")
}

/// A number of bytes, in the largest unit that divides it.
pub(crate) fn size(bytes: usize) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let unit = units.into_iter().find(|&(shift, _)| bytes > 0 && bytes.trailing_zeros() >= shift);
    unit.map_or_else(
        || counted(bytes, "byte"),
        |(shift, unit)| format!("{} {unit}", bytes >> shift),
    )
}
