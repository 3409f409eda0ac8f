//! The `grammar` section: sorts, and what each is made of.

use super::atoms::{Atom, Declared, declared, is_a_note};
use super::{Errors, Reader, malformed};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::quoted;
use crate::logic::grammar::*;
use crate::logic::text::word_length;
use crate::source::Snippet;

/// A line `e ::= …`, with those that go on with it.
pub(super) struct SortEntry<'a> {
    pub name: Snippet<'a>,
    pub sort: SortId,
    pub forms: Vec<Declared<'a>>,
}

impl<'a> Reader<'a> {
    pub(super) fn read_grammar(&mut self, lines: &[Snippet<'a>]) -> Result<(), Errors> {
        let goes_on =
            |line: Snippet| line.trimmed().text().starts_with('|') || is_a_note(line.trimmed());
        let mut entries = Vec::new();
        for lines in lines.chunk_by(|&line, &next| {
            goes_on(next)
                || line.trimmed().text().ends_with(" |")
                || line.trimmed().text().ends_with("::=")
        }) {
            let entry = self.declare_sort(lines);
            entries.extend(self.keep(entry).flatten());
        }
        self.end_stage()?;
        let mut with_forms = Vec::new();
        for entry in entries {
            let entry = self.as_a_sequence(entry);
            with_forms.extend(self.keep(entry).flatten());
        }
        // A context is read last, since it takes the forms that terms have.
        let contexts = self.contexts_among(&with_forms);
        with_forms.sort_by_key(|entry| contexts & only(entry.sort) != 0);
        for SortEntry { sort, forms, .. } in &with_forms {
            for form in forms {
                let added = self.add_alternative(*sort, form, contexts);
                self.keep(added);
            }
        }
        self.end_stage()?;
        self.written.grammar.complete();
        self.check_grammar(&with_forms);
        self.end_stage()
    }

    fn add_sort(
        &mut self,
        names: Vec<String>,
        kind: Kind,
        place: Snippet,
    ) -> Result<SortId, Diagnostic> {
        let sorts = &mut self.written.grammar.sorts;
        if sorts.len() >= SORT_LIMIT {
            let message =
                format!("a calculus may have at most {} sorts", SORT_LIMIT - FIRST_DECLARED);
            return Err(malformed(message, place, "this is one more"));
        }
        sorts.push(Sort { names, kind, includes: Vec::new() });
        Ok(sorts.len() - 1)
    }

    fn declare_sort(&mut self, lines: &[Snippet<'a>]) -> Result<Option<SortEntry<'a>>, Diagnostic> {
        let (first, signs) = (lines[0].trimmed(), ["::=", "∷=", "⩴", ":"]);
        let sign = first.text().char_indices().find_map(|(at, _)| {
            Some((at, signs.into_iter().find(|it| first.text()[at..].starts_with(it))?))
        });
        let Some((at, sign)) = sign.filter(|&(at, _)| at > 0) else {
            let label = "expected `e ::= FORMS`, `n : number` or `x : name`";
            return Err(malformed("this line declares no sort", first, label)
                .with_help("a line that goes on with more forms starts with `|`".to_owned()));
        };
        let (left, right) = first.around(at..at + sign.len());
        let names = left.split(&[","]);
        if let Some(&name) = names.iter().find(|written| {
            word_length(written.text()) < written.text().len()
                || !written.text().starts_with(char::is_alphabetic)
        }) {
            return Err(malformed(
                "the name of a sort is one word, or one Greek letter",
                name,
                "this is not one",
            ));
        }
        let Some(&name) = names.first() else {
            return Err(malformed("this sort has no name", first, "expected one first"));
        };
        let grammar = &mut self.written.grammar;
        let sort_named = |name: &Snippet| {
            grammar
                .declared_sorts()
                .find(|&it| grammar.sorts[it].names.iter().any(|it| it == name.text()))
        };
        let known = names.iter().find_map(|name| Some((*name, sort_named(name)?)));
        let new: Vec<String> = names
            .iter()
            .filter(|it| sort_named(it).is_none())
            .map(|it| it.text().to_owned())
            .collect();
        let mut forms = if sign == ":" {
            Vec::new()
        } else {
            declared(&[&[right], &lines[1..]].concat(), true)?
        };
        let extends =
            forms.first().is_some_and(|form| matches!(&form.atoms[..], [only] if only.is_dots()));
        match known {
            Some((_, sort)) if extends && grammar.sorts[sort].kind == Kind::Forms => {
                grammar.sorts[sort].names.extend(new);
                return Ok(Some(SortEntry { name, sort, forms: forms.split_off(1) }));
            }
            Some((name, _)) if extends => {
                return Err(malformed(
                    "only a sort of forms can have more",
                    name,
                    "this is of numbers, names or sequences",
                ));
            }
            Some((name, _)) => {
                let help = format!("to give it more forms, write `{} ::= ... | FORM`", name.text());
                return Err(malformed(
                    format!("the sort {} is declared already", quoted(name.text())),
                    name,
                    "a second time",
                )
                .with_help(help));
            }
            None if extends => {
                return Err(malformed(
                    format!("there is no sort {} to add to", quoted(name.text())),
                    forms[0].text,
                    "these dots stand for its forms",
                ));
            }
            None => {}
        }
        if sign != ":" {
            return Ok(Some(SortEntry {
                name,
                sort: self.add_sort(new, Kind::Forms, name)?,
                forms,
            }));
        }
        if let Some(&line) = lines.get(1) {
            return Err(malformed(
                "a sort of numbers or names has no forms",
                line.trimmed(),
                "this goes on with one",
            ));
        }
        self.declare_leaves(new, right).map(|()| None)
    }

    /// Reads `number`, or `name like a, including this`.
    fn declare_leaves(&mut self, names: Vec<String>, text: Snippet) -> Result<(), Diagnostic> {
        let (description, constants) = text
            .cut(&[" including "])
            .map_or((text, Vec::new()), |(it, rest)| (it, rest.split(&[",", " "])));
        let words = description.strip_suffix(",").unwrap_or(description).words();
        let is_a_sample = |sample: &str| sample.contains(char::is_alphabetic);
        let kind = match Vec::from_iter(words.iter().map(|word| word.text()))[..] {
            ["number" | "numbers" | "integer"] if constants.is_empty() => Kind::Number,
            ["name" | "names"] => Kind::Name(NameShape::default()),
            ["string" | "strings"] => Kind::Text,
            ["name" | "names", "like", sample, ref others @ ..]
                if is_a_sample(sample)
                    && others
                        .chunks(2)
                        .all(|it| matches!(it, ["or", other] if is_a_sample(other))) =>
            {
                let shape =
                    |sample: &str| NameShape { sample: sample.to_owned(), others: Vec::new() };
                let others = others.chunks(2).map(|pair| shape(pair[1])).collect();
                Kind::Name(NameShape { others, ..shape(sample) })
            }
            _ => {
                let error = malformed(
                    "after `:` stands `number`, `string`, `name`, or `name like SAMPLE`",
                    text,
                    "this is none of those",
                );
                return Err(error.with_help("a sort of forms is declared with `::=`".to_owned()));
            }
        };
        let sort = self.add_sort(names, kind.clone(), text)?;
        for constant in constants {
            if kind.length_in(constant.text()) != Some(constant.text().len()) {
                return Err(malformed(
                    "this does not look like a name of its sort",
                    constant,
                    "it could not be written",
                ));
            }
            self.written.grammar.constants.insert((constant.text().to_owned(), sort));
        }
        Ok(())
    }

    pub(super) fn sort_of(&self, atom: &Atom) -> Option<SortId> {
        let sort =
            self.written.grammar.metavariable_sort(atom.text.text()).filter(|_| !atom.is_quoted);
        sort.or(atom.is_hole().then_some(HOLES))
    }

    /// Takes `Γ ::= b, ...` and `Γ ::= ∅ | Γ, x : T` for sequences, and gives the forms that are left.
    fn as_a_sequence(&mut self, entry: SortEntry<'a>) -> Result<Option<SortEntry<'a>>, Diagnostic> {
        let grammar = &self.written.grammar;
        if grammar.productions.iter().any(|it| it.sort == entry.sort)
            || !grammar.sorts[entry.sort].includes.is_empty()
        {
            return Ok(Some(entry));
        }
        let is_empty =
            |form: &&Declared| matches!(&form.atoms[..], [only] if only.is(&["∅", "·", "•", "ε"]));
        let item_of = |form: &Declared<'a>| match &form.atoms[..] {
            [own, comma, first, rest @ ..]
                if self.sort_of(own) == Some(entry.sort) && comma.is(&[","]) =>
            {
                let atoms = [&[Atom { has_space_before: false, ..*first }], rest].concat();
                Some(Declared { text: first.text.to(form.text), atoms, notes: form.notes.clone() })
            }
            _ => None,
        };
        let items: Option<Vec<_>> =
            entry.forms.iter().filter(|it| !is_empty(it)).map(item_of).collect();
        let (item, separator, forms) = match (&entry.forms[..], items) {
            ([Declared { atoms, notes, .. }], _) if notes.is_empty() => match &atoms[..] {
                [item, between @ .., dots]
                    if dots.is_dots()
                        && between.len() < 2
                        && between.iter().all(|it| self.sort_of(it).is_none()) =>
                {
                    let Some(item) = self.sort_of(item) else { return Ok(Some(entry)) };
                    (item, between.first().map(|it| it.text.text()), Vec::new())
                }
                _ => return Ok(Some(entry)),
            },
            (all, Some(forms)) if !forms.is_empty() && forms.len() + 1 == all.len() => (
                self.add_sort(
                    vec![format!("item of {}", entry.name.text())],
                    Kind::Forms,
                    entry.name,
                )?,
                Some(","),
                forms,
            ),
            _ => return Ok(Some(entry)),
        };
        let separator = separator.map(|text| self.written.grammar.token(text, Mode::Goal));
        self.written.grammar.sorts[entry.sort].kind =
            Kind::Sequence(Sequence { item, separator, sort: Some(entry.sort) });
        Ok(Some(SortEntry {
            sort: if forms.is_empty() { entry.sort } else { item },
            forms,
            ..entry
        }))
    }

    /// The sorts whose forms are written with a hole, or with a sort that is.
    fn contexts_among(&self, entries: &[SortEntry]) -> Sorts {
        let inherited = self.written.grammar.tables.contexts | only(HOLES);
        let has = |form: &Declared, sorts: Sorts| {
            form.atoms.iter().filter_map(|it| self.sort_of(it)).any(|it| sorts & only(it) != 0)
        };
        self.written.grammar.least(|sort, known| {
            let mut forms = entries
                .iter()
                .filter(|entry| entry.sort == sort)
                .flat_map(|entry| &entry.forms)
                .peekable();
            inherited & only(sort) != 0
                || forms.clone().any(|form| has(form, only(HOLES)))
                || forms.peek().is_some() && forms.all(|form| has(form, known))
        })
    }

    fn add_alternative(
        &mut self,
        sort: SortId,
        form: &Declared<'a>,
        contexts: Sorts,
    ) -> Result<(), Diagnostic> {
        let Some(inner) = self.sort_of(&form.atoms[0]).filter(|_| form.atoms.len() == 1) else {
            let contexts = if contexts & only(sort) != 0 { contexts } else { 0 };
            return self.add_form(sort, form, Role::Phrase, contexts).map(drop);
        };
        let grammar = &mut self.written.grammar;
        if let Some(&(word, _)) = form.notes.first() {
            return Err(malformed(
                "a sort that stands alone takes no note",
                word,
                "a note follows its own form",
            ));
        }
        if inner == sort {
            let error =
                malformed("a sort cannot be one of its own forms", form.text, "this adds nothing");
            return Err(error
                .with_help("`//` starts a comment; a token `//` is written in quotes".to_owned()));
        }
        if grammar.slot_of(inner).sequence().is_some() {
            let message = "a sequence cannot stand alone among forms, since it may be empty";
            return Err(malformed(message, form.text, "put brackets or a keyword around this"));
        }
        grammar.sorts[sort].includes.push(inner);
        Ok(())
    }
}
