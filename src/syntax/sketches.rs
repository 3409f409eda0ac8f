//! Writing a construct by itself, with stand-ins for its parts.

use super::notation::Notation;
use super::pattern::Item;
use crate::source::Span;
use crate::term::{Construct, Field, Part, Role, Term, Tree};

impl Notation {
    /// A construct with the given texts for its parts, in order.
    pub fn applied(&self, construct: &'static Construct, texts: &[&str]) -> String {
        let mut texts = texts.iter();
        self.sketch(construct, false, 1, &mut |_| texts.next().map_or("_", |text| text).to_owned())
    }

    /// The same for a construct whose last part is rows, with one text for each of them.
    pub fn applied_to_rows(
        &self,
        construct: &'static Construct,
        first: &[&str],
        rows: &[String],
    ) -> String {
        let mut texts = first.iter().copied().chain(rows.iter().map(String::as_str));
        self.sketch(construct, false, rows.len() as u32, &mut |_| {
            texts.next().unwrap_or("_").into()
        })
    }

    /// The same, with its annotations left out.
    pub fn applied_without_types(&self, construct: &'static Construct, texts: &[&str]) -> String {
        let (mut tree, mut texts) = (Tree::default(), texts.iter());
        let field = |part: &Part| match part.role {
            Role::Annotation => Field::Absent,
            _ => Field::Term(tree.text(texts.next().unwrap_or(&"_"))),
        };
        let fields = Vec::from_iter(construct.parts.iter().map(field));
        let term = tree.add_fields(construct, Span::default(), &fields);
        self.print_expanded(&tree, term)
    }

    /// A type constructor with `_` for each argument, and without a bound.
    pub fn outline(&self, construct: &'static Construct) -> String {
        let text = &mut |part: &Part| if part.names_a_type() { part.name } else { "_" }.to_owned();
        let (mut tree, term) = sketch_tree(construct, 1, text);
        let mut fields = tree.fields(term).to_vec();
        construct.bound().into_iter().for_each(|bound| fields[bound] = Field::Absent);
        let term = tree.rebuilt(term, &fields);
        self.print_expanded(&tree, term)
    }

    /// A construct as a rule shows it: each part by its name, and `…` where rows may go on.
    pub fn schematic(&self, construct: &'static Construct) -> String {
        let is_spelt = |&rows: &u32| {
            let (tree, term) = sketch_tree(construct, rows, &mut |_| String::new());
            self.best_match(&tree, term).is_some()
        };
        self.sketch(construct, true, (1..4).find(is_spelt).unwrap_or(1), &mut |part| {
            part.name.to_owned()
        })
    }

    /// The text before, between and after the two parts, or two rows, of a construct.
    pub fn punctuation(&self, construct: &'static Construct) -> [String; 3] {
        let text = self.sketch(construct, false, 2, &mut |_| "\0".into());
        let mut pieces = text.split('\0');
        std::array::from_fn(|_| pieces.next().unwrap_or("").to_owned())
    }

    /// The texts around the parts of a construct with one row of everything.
    pub fn frame(&self, construct: &'static Construct) -> Vec<String> {
        let text = self.sketch(construct, false, 1, &mut |_| "\0".into());
        text.split('\0').map(str::to_owned).collect()
    }

    /// Whether the `part` of `outer` needs brackets, where `inner` gives the construct that fills it.
    pub fn is_loose(
        &self,
        outer: &'static Construct,
        part: &str,
        inner: impl FnOnce() -> Option<&'static Construct>,
    ) -> bool {
        let slots = self.forms_of(outer).take(1).flat_map(|form| &form.items).flat_map(Item::slots);
        let least =
            slots.filter(|slot| slot.part.name == part).map(|slot| slot.least).max().unwrap_or(0);
        least > 0
            && inner()
                .and_then(|it| self.forms_of(it).next())
                .is_some_and(|it| it.standing.level < least)
    }

    fn sketch(
        &self,
        construct: &'static Construct,
        dots: bool,
        rows: u32,
        text: &mut dyn FnMut(&Part) -> String,
    ) -> String {
        let (tree, term) = sketch_tree(construct, rows, text);
        if dots { self.print_with_ellipses(&tree, term) } else { self.print_expanded(&tree, term) }
    }
}

fn sketch_tree(
    construct: &'static Construct,
    rows: u32,
    text: &mut dyn FnMut(&Part) -> String,
) -> (Tree, Term) {
    let (mut tree, mut fields) = (Tree::default(), Vec::new());
    sketch_fields(construct.parts, rows, &mut tree, text, &mut fields);
    let term = tree.add_fields(construct, Span::default(), &fields);
    (tree, term)
}

fn sketch_fields(
    parts: &[Part],
    rows: u32,
    tree: &mut Tree,
    text: &mut dyn FnMut(&Part) -> String,
    fields: &mut Vec<Field>,
) {
    for part in parts {
        if let Role::Rows(columns) = part.role {
            fields.push(Field::Rows(rows));
            (0..rows).for_each(|_| sketch_fields(columns, rows, tree, text, fields));
        } else {
            fields.push(Field::Term(tree.text(&text(part))));
        }
    }
}
