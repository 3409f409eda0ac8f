//! What sets a language apart from the others.

use crate::tables::Tables;
use crate::term::Construct;
use crate::term::calculus::{FIXPOINT, RECORD, TAG};
use crate::term::constructs::*;

impl Tables {
    pub fn infers(&self) -> bool {
        self.rules.infers(&self.notation)
    }

    /// The keywords of the forms that make a definition recursive.
    pub fn recursive_keywords(&self) -> Vec<&str> {
        let forms = [&REC, &FIX, &LETREC, &FIXPOINT].into_iter();
        forms.filter_map(|construct| self.notation.keyword_of(construct)).collect()
    }

    /// What sets the type system apart, under the headings of `langs`.
    pub fn features(&self) -> [(&'static str, String); 5] {
        let Self { notation, rules, .. } = self;
        let annotations = match (
            &notation.annotations_of(&FUNCTION)[..],
            notation.annotations_of(&LET).is_empty(),
        ) {
            ([], _) => "none",
            ([true, ..], _) => "optional",
            ([_, _, ..], false) => "all",
            (_, false) => "binders",
            (_, true) => "params",
        };
        let inference = match () {
            () if !rules.typed => "untyped",
            () if rules.fit.dynamic.is_some() => "dynamic",
            () if !self.infers() => "none",
            () if rules.fit.cycles => "cyclic",
            () => "unify",
        };
        let or_none =
            |words: Vec<&str>| if words.is_empty() { "none".to_owned() } else { words.join(", ") };
        let is_abstraction =
            |it: &&'static Construct| it.binds_a_type() && self.semantics.declared.is_value(it);
        let (has_forall, has_subtypes) =
            (notation.constructs().iter().any(is_abstraction), rules.fit.has_subtyping());
        let polymorphism = [
            (rules.typed && rules.generalizes(notation), "let"),
            (has_forall && !has_subtypes, "forall"),
            (has_subtypes, if has_forall { "bounded" } else { "subtypes" }),
        ];
        let kinds = [
            (&PAIR, "pair"),
            (&IS_EMPTY, "list"),
            (&LIST_CASE, "list"),
            (&BOX, "ref"),
            (&RECORD, "record"),
            (&WITH_TYPE, "variant"),
            (&TAG, "variant"),
        ];
        let literals = notation
            .constructs()
            .into_iter()
            .filter(|it| it.is_literal() && **it != NUMBER)
            .map(|it| it.name);
        let declared = self
            .semantics
            .declared
            .values
            .keys()
            .filter(|construct| !construct.binds_a_type())
            .map(|construct| notation.keyword_of(construct).unwrap_or(construct.name));
        let data: indexmap::IndexSet<_> = kinds
            .into_iter()
            .filter(|(it, _)| notation.has(it))
            .map(|(_, name)| name)
            .chain(literals)
            .chain(declared.collect::<std::collections::BTreeSet<_>>())
            .collect();
        [
            ("annotations", annotations.to_owned()),
            ("inference", inference.to_owned()),
            (
                "polymorphism",
                or_none(
                    polymorphism
                        .into_iter()
                        .filter_map(|(has, word)| has.then_some(word))
                        .collect(),
                ),
            ),
            ("recursion", or_none(self.recursive_keywords())),
            ("data", or_none(data.into_iter().collect())),
        ]
    }
}
