//! A derivation, as a list of judgments.

use crate::diagnostic::Diagnostic;
#[cfg(feature = "cli")]
use crate::source::Source;
use crate::source::Span;

/// A longer context goes by a name: in a drawing, and where each judgment has a line to itself.
const DRAWN_CONTEXT: usize = 12;
#[cfg(feature = "cli")]
const WRITTEN_CONTEXT: usize = 40;

/// A typing derivation, or as much of one as a rejected program has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Derivation {
    /// The root first, and each judgment before its premises. There are none if the language is
    /// untyped or the program does not parse.
    pub judgments: Vec<Judgment>,
    /// How many judgments were left out.
    pub omitted: usize,
    /// Why the program is rejected.
    pub errors: Vec<Diagnostic>,
}

/// One line of a derivation: `context ⊢ term : type`, or a side premise such as `Int <: Num`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgment {
    /// How many judgments lie between it and the root. Its premises follow it, one deeper.
    pub depth: usize,
    /// The name of the rule that concludes it.
    pub rule: String,
    /// The entries of Γ, such as `x : A` or `X <: A`, oldest first. A side premise has no context.
    pub context: Option<Vec<String>>,
    pub(crate) turnstile: &'static str,
    /// The expression; in a side premise, what is on the left. In a calculus, it is all of the
    /// judgment but its context, and the next two are empty.
    pub term: String,
    /// What stands between the two: `:`, `⇐`, `⇒`, `<:`, `=`, or `≥` for an instance.
    pub relation: &'static str,
    /// The type.
    pub r#type: String,
    /// False from a failed premise down to the root.
    pub ok: bool,
    /// If it is the failed premise, the type that its place needed.
    pub needed: Option<String>,
    /// Whether some of its premises were left out.
    pub elided: bool,
    /// Where the expression is written.
    pub span: Option<Span>,
}

impl Judgment {
    /// The judgment as it is written, with `context` for Γ.
    pub(crate) fn written(&self, context: &str, term: &str) -> String {
        let turnstile = self.context.as_ref().map(|_| format!("{context} {} ", self.turnstile));
        format!("{}{term} {} {}", turnstile.unwrap_or_default(), self.relation, self.r#type)
            .trim()
            .to_owned()
    }

    /// The whole judgment, as it is written.
    pub fn text(&self) -> String {
        self.written(&self.context.as_deref().unwrap_or_default().join(", "), &self.term)
    }
}

#[cfg(feature = "cli")]
impl Derivation {
    /// It as `verify` reads it, a judgment to a line; and whether it is too long to be read back.
    pub(crate) fn indented(&self) -> (String, bool) {
        let (mut contexts, mut text) = (Contexts::for_longer_than(WRITTEN_CONTEXT), String::new());
        for judgment in &self.judgments {
            if text.len() > Source::SIZE_LIMIT {
                return (text, true);
            }
            let claim = judgment.written(&contexts.abbreviated(judgment), &judgment.term);
            let rule = if judgment.ok && !judgment.elided { &judgment.rule } else { "?" };
            text.extend([&"  ".repeat(judgment.depth), &claim, "  by ", rule, "\n"]);
        }
        text.extend(contexts.definitions().iter().map(|it| format!("where {it}\n")));
        (text.trim_end().to_owned(), false)
    }
}

/// Folds judgments into a tree, from the leaves to the root, without recursion.
pub(crate) fn fold<T>(
    judgments: &[Judgment],
    mut conclude: impl FnMut(&Judgment, Vec<T>) -> T,
) -> Option<T> {
    let mut done: Vec<(usize, T)> = Vec::new();
    for judgment in judgments.iter().rev() {
        let premises = std::iter::from_fn(|| done.pop_if(|(depth, _)| *depth > judgment.depth))
            .map(|(_, it)| it)
            .collect();
        done.push((judgment.depth, conclude(judgment, premises)));
    }
    done.pop().map(|(_, root)| root)
}

/// Short names for the contexts of a derivation, which would otherwise fill each line.
pub(crate) struct Contexts {
    named: indexmap::IndexSet<Vec<String>>,
    longest: usize,
}

impl Default for Contexts {
    fn default() -> Self {
        Self::for_longer_than(DRAWN_CONTEXT)
    }
}

impl Contexts {
    fn for_longer_than(longest: usize) -> Self {
        Self { named: indexmap::IndexSet::new(), longest }
    }

    /// A context as it is, if that is short, and else `Γ1`, `Γ2`…
    pub fn abbreviated(&mut self, judgment: &Judgment) -> String {
        let bindings = judgment.context.as_deref().unwrap_or(&[]);
        let text = bindings.join(", ");
        if text.chars().count() <= self.longest {
            text
        } else {
            format!("Γ{}", self.named.insert_full(bindings.to_vec()).0 + 1)
        }
    }

    /// What each name stands for, in terms of an earlier one where it can be.
    pub fn definitions(&self) -> Vec<String> {
        let define = |(index, bindings): (usize, &Vec<String>)| {
            let extends = (1..bindings.len())
                .rev()
                .find_map(|length| Some((self.named.get_index_of(&bindings[..length])?, length)));
            let (earlier, length) = extends.map_or((String::new(), 0), |(index, length)| {
                (format!("Γ{}, ", index + 1), length)
            });
            format!("Γ{} = {earlier}{}", index + 1, bindings[length..].join(", "))
        };
        self.named.iter().enumerate().map(define).collect()
    }
}
