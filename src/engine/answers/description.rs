//! A language's grammar and rules, as text.

use unicode_width::UnicodeWidthStr;

#[derive(Default)]
pub(crate) struct Description {
    /// Each nonterminal, with its forms.
    pub grammar: Vec<(String, Vec<String>)>,
    /// The sections of a calculus that come before its rules, each with its heading and its lines.
    pub listings: Vec<(&'static str, Vec<String>)>,
    /// In a calculus, the rules of all of its judgments.
    pub typing_rules: Vec<DrawnRule>,
    pub properties: Vec<DrawnRule>,
    /// The forms that the language declares to be values.
    pub values: Vec<String>,
    /// Each rule's name, its redex, and what that becomes.
    pub reductions: Vec<(String, String, String)>,
    /// What holds of the whole language, in sentences.
    pub remarks: Vec<String>,
    /// What is wrong with the pictures of its rules.
    pub faults: Vec<String>,
}

pub(crate) struct DrawnRule {
    pub name: String,
    pub premises: Vec<String>,
    pub conclusion: String,
}

impl DrawnRule {
    /// The premises side by side above the bar, or one above another where that is wider than `width`.
    pub fn figure(&self, width: usize) -> String {
        let side_by_side = self.premises.join("    ");
        let above = if side_by_side.width() + self.name.len() < width {
            vec![side_by_side]
        } else {
            self.premises.clone()
        };
        let bar =
            above.iter().chain([&self.conclusion]).map(|line| line.width()).max().unwrap_or(0);
        let centered = |line: &String| format!("{}{line}\n", " ".repeat((bar - line.width()) / 2));
        let above: String = above.iter().filter(|line| !line.is_empty()).map(centered).collect();
        format!(
            "{above}{} {}\n{}",
            "─".repeat(bar),
            self.name,
            centered(&self.conclusion).trim_end()
        )
    }
}
