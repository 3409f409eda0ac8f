//! The typing derivation that the checker built.

use super::Extent;
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::program::Program;
use crate::runtime::Limits;
use crate::source::{Source, Span};
use crate::types::{Binding, Checked, Claim, Demand, Job, Record, View, Writer};

/// A context shows this many of its newest bindings, unless the whole is asked for.
const BINDINGS: usize = 12;
const BINDING_WIDTH: usize = 120;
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

/// Checks a program, and gives the derivation with its final types. In a calculus the text may also
/// be any judgment, with `?` for what is to be found.
pub fn derive(source: &Source, language: &Language, extent: Extent) -> Derivation {
    language.engine().derivation(source, &Limits::default(), extent)
}

impl Program<'_> {
    pub(crate) fn derivation(&self, extent: Extent) -> Derivation {
        self.derivation_for(Demand::Nothing, extent)
    }

    pub(crate) fn derivation_for(&self, demand: Demand, extent: Extent) -> Derivation {
        if !self.tables.rules.typed {
            return Derivation::default();
        }
        let checked = self.explained(Job { demand, ..self.job() }, Some(Record::default()));
        let Some(record) = &checked.record else { return Derivation::default() };
        let mut writer = self.writer(&checked);
        // The root's variables are named first, so that its type is the one that `check` prints.
        let whole = writer.whole(checked.r#type);

        let all = &record.judgments;
        let deepest =
            deepest_that_fits(all.iter().map(|judgment| judgment.depth), extent.entries());
        let kept = (0..all.len()).filter(|&index| all[index].depth <= deepest || !all[index].ok);
        let kept: Vec<usize> = kept.take(extent.entries().max(1)).collect();
        let (mut judgments, mut written) = (Vec::<Judgment>::new(), 0);
        for (position, &index) in kept.iter().enumerate() {
            let skipped = &all[index + 1..kept.get(position + 1).copied().unwrap_or(all.len())];
            let mut judgment =
                self.judgment(&checked, record, &mut writer, index, (extent, written));
            let context = judgment
                .context
                .iter()
                .flatten()
                .map(|binding| binding.len() + size_of::<String>());
            written += judgment.term.len() + judgment.r#type.len() + context.sum::<usize>();
            judgment.elided = skipped.first().is_some_and(|next| next.depth > judgment.depth);
            judgments.push(judgment);
        }
        if let Some(root) = judgments.first_mut() {
            root.r#type = whole;
        }
        Derivation {
            omitted: all.len() - judgments.len(),
            judgments,
            errors: checked.errors.clone(),
        }
    }

    fn judgment(
        &self,
        checked: &Checked,
        record: &Record,
        writer: &mut Writer,
        index: usize,
        (extent, written): (Extent, usize),
    ) -> Judgment {
        let (own, width) = (
            &record.judgments[index],
            extent.width(written).min(if extent == Extent::Whole { 100_000 } else { 1_000 }),
        );
        let quantified = |place| record.quantified.get(&place).map_or(&[][..], Vec::as_slice);
        let mut context = None;
        let (term, relation, r#type, span) = match own.claim {
            Claim::Has { context: innermost, term, relation, r#type } => {
                // A predefined name that the program never uses would only be noise.
                let types = &checked.context.types;
                let shown = |binding: &&Binding| match types.view(binding.r#type) {
                    View::Named(_) | View::Bound(..) if binding.is_of_a_type() => false,
                    _ => binding.uses > 0 || !binding.name.span.range().is_empty(),
                };
                let (limit, binding_width) = if extent.is_generous(written) {
                    (usize::MAX, width)
                } else {
                    (BINDINGS, BINDING_WIDTH)
                };
                let newest: Vec<_> = checked
                    .context
                    .scope
                    .all(innermost)
                    .filter(shown)
                    .take(limit.saturating_add(1))
                    .collect();
                let bindings = newest.iter().enumerate().rev().map(
                    |(age, binding @ Binding { name, r#type, .. })| {
                        // One binder may be bound first to one type, and later to a scheme.
                        let variables =
                            if binding.is_polymorphic() { quantified(name.place) } else { &[] };
                        match age < limit {
                            true if binding.is_of_a_type() => {
                                writer.declaration(*r#type, binding_width)
                            }
                            true => format!(
                                "{} : {}",
                                self.tree.spelling(*name),
                                writer.quantified(*r#type, variables, binding_width)
                            ),
                            false => "…".into(),
                        }
                    },
                );
                context = Some(bindings.collect());
                let text = self.tables.notation.print(&self.tree, term, extent.width(written));
                (text, relation, writer.cut_to(r#type, width), Some(self.tree.span(term)))
            }
            Claim::Relation(left, relation, right) => {
                (writer.cut_to(left, width), relation, writer.cut_to(right, width), None)
            }
            Claim::Generalized(name, scheme) => (
                self.tree.spelling(name).to_owned(),
                ":",
                writer.quantified(scheme, quantified(name.place), width),
                Some(name.span),
            ),
            Claim::Instance(name, scheme, instance) => (
                writer.quantified(scheme, quantified(name.place), width),
                "≥",
                writer.cut_to(instance, width),
                Some(name.span),
            ),
        };
        let needed = own.needed.map(|needed| writer.brief(needed));
        Judgment {
            depth: own.depth,
            rule: own.rule.to_owned(),
            context,
            turnstile: "⊢",
            term,
            relation,
            r#type,
            ok: own.ok,
            needed,
            elided: false,
            span,
        }
    }
}

/// The greatest depth up to which there are at most `limit` judgments, and at least 1.
fn deepest_that_fits(depths: impl Iterator<Item = usize>, limit: usize) -> usize {
    let mut counts = Vec::new();
    for depth in depths {
        counts.resize(counts.len().max(depth + 1), 0usize);
        counts[depth] += 1;
    }
    let totals = counts.into_iter().scan(0, |total, count| {
        *total += count;
        Some(*total)
    });
    totals.take_while(|&total| total <= limit).count().max(2) - 1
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
