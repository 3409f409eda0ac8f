//! The typing derivation that the checker built.

use crate::engine::{Derivation, Extent, Judgment};
use crate::program::Program;
use crate::types::{Binding, Checked, Claim, Demand, Job, Record, View, Writer};

/// A context shows this many of its newest bindings, unless the whole is asked for.
const BINDINGS: usize = 12;
const BINDING_WIDTH: usize = 120;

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
