//! The causes of errors in a program that parses: a name that is not bound, or an annotation of the
//! wrong thing.

use super::Adviser;
use super::edits::lacks;
use super::search::Draft;
use super::text::Text;
use crate::diagnostic::wording::{one_line, quoted};
use crate::diagnostic::{Code, Diagnostic, ErrorKind, Fix};
use crate::program::Program;
use crate::source::{Source, Span};
use crate::term::calculus::DEFINE;
use crate::term::constructs::{FIX, LET, REC};
use crate::term::{Annotation, Name, Sort, Term};
use crate::translation::{bridged, naturalized};
use crate::types::{Job, Purpose};

/// How many annotations are tried in another way.
const ANNOTATIONS: usize = 8;

impl Adviser<'_> {
    pub(super) fn explain_names(&self, source: &Source, errors: &mut Vec<Diagnostic>) {
        let Ok(mut program) = self.language.program(source) else { return };
        if let Some(error) = self.whole_for_part(&program, errors) {
            *errors = vec![error];
        }
        for error in errors.iter_mut().filter(|it| it.kind() == ErrorKind::Unbound) {
            let better =
                self.with_comma(source, error).or_else(|| self.own_right_side(&mut program, error));
            let tried = error.clone().keeping_fix_if(|fix| self.resolves(source, fix));
            *error = better.or_else(|| self.foreign(source, &tried)).unwrap_or(tried);
        }
    }

    /// Whether the program parses after `fix`, with each name in the new text bound.
    fn resolves(&self, source: &Source, fix: &Fix) -> bool {
        let new = Span::new(fix.span.start(), fix.span.start() + fix.text.len());
        let mended = fix.applied(source);
        self.language.program(&mended).is_ok_and(|program| {
            let types = program
                .check(None)
                .into_iter()
                .flat_map(|it| it.errors)
                .filter(|it| it.is(Code::UnboundType));
            !self
                .unbound_in(&program)
                .into_iter()
                .chain(types.map(|it| it.span()))
                .any(|it| new.contains(it))
        })
    }

    /// Says so if the name is an operand and a comma, which are one word where a comma is a letter.
    fn with_comma(&self, source: &Source, error: &Diagnostic) -> Option<Diagnostic> {
        let text = source.slice(error.span()).strip_suffix(',').filter(|it| !it.is_empty())?;
        let advice = format!("there is no `,` between operands; write {}", quoted(text));
        let fix = Fix { advice, span: error.span(), text: text.to_owned() };
        self.resolves(source, &fix).then(|| error.clone().with_fix(fix))
    }

    /// Says so if the name is a keyword elsewhere, and how to say it here.
    fn foreign(&self, source: &Source, error: &Diagnostic) -> Option<Diagnostic> {
        let text = Text::new(&self.language.tables().notation, source);
        let at = Some(text.at(error.span().start()))
            .filter(|&at| error.help().is_none() && text.is_word(at))?;
        let (word, scene) = (text.word(at), self.scene(&text));
        let is_head = at > 0 && text.opens(at - 1) || error.is(Code::UnboundType);
        (is_head && self.vocabulary.has(word)).then_some(())?;
        let mut fixes = scene.own_keyword(at).into_iter().map(|edit| {
            let (span, message) = (edit.home, edit.error.message().to_owned());
            let mended = Draft::new(source, Vec::new()).edited(edit).source;
            let text = mended.text()
                [span.start()..mended.text().len() - (source.text().len() - span.end())]
                .to_owned();
            Fix { advice: format!("{message}; write {}", quoted(&one_line(&text, 60))), span, text }
        });
        Some(match fixes.find(|fix| self.resolves(source, fix)) {
            Some(fix) => error.clone().with_fix(fix),
            None => error.clone().with_help(lacks(word)),
        })
    }

    /// Says so if the name is used in what it is being bound to, and how to make that recursive.
    fn own_right_side(&self, program: &mut Program, error: &Diagnostic) -> Option<Diagnostic> {
        let Program { tree, root, tables, source, .. } = program;
        let (used, notation) = (source.slice(error.span()), &tables.notation);
        let rows = |term| match term {
            _ if tree.is(term, &LET) => tree.parts(term),
            _ if tree.is(term, &DEFINE) => {
                vec![(tree.parts(term), Annotation::NONE, tree.parts_at(term, 1))]
            }
            _ => Vec::<(Name, Annotation, Term)>::new(),
        };
        let all = tree
            .descendants(*root)
            .flat_map(|term| rows(term).into_iter().map(move |row| (term, row)));
        let is_own = |(_, (name, _, value)): &(Term, (Name, Annotation, Term))| {
            tree.spelling(*name) == used && tree.span(*value).contains(error.span())
        };
        let (form, (name, annotation, value)) = all.filter(is_own).last()?;
        let is_whole = tree.is(form, &LET) && rows(form).len() == 1;
        let (body, outer) =
            (tree.children(form).next_back()?, notation.mention(tree.construct(form)));
        let cause = format!("{outer} does not bind {} in its own right side", quoted(used));
        let error = error
            .clone()
            .without_fix()
            .with_label(name.span, "it is bound only after its definition");

        let (span, inner) = (tree.span(form), tree.span(value));
        let whole = is_whole.then(|| tree.add(&REC, span, (name, annotation, value, body)));
        let ways = whole.into_iter().chain([tree.add(&FIX, inner, (name, annotation, value))]);
        let ways: Vec<Term> = ways.collect();
        let keywords = tables.recursive_keywords();
        let Some(recursive) = ways.into_iter().find_map(|it| bridged(tree, it, tables)) else {
            let has_any =
                [&REC, &FIX].into_iter().any(|it| notation.has(it)) || !keywords.is_empty();
            let lack = if has_any { "" } else { ", and this language has no recursion" };
            return Some(error.with_help(format!("{cause}{lack}")));
        };
        let (span, recursive) = (tree.span(recursive), naturalized(tree, recursive, tables));
        let binds_again = |&form: &Term| {
            notation.keyword_of(tree.construct(form)).is_some_and(|word| keywords.contains(&word))
        };
        let keyword =
            notation.mention(tree.construct(tree.descendants(recursive).find(binds_again)?));
        let text = notation.lay_out(tree, recursive).trim_end_matches(';').to_owned();
        let fix = Fix {
            advice: format!("{cause}; use {keyword}:\n  {}", one_line(&text, 60)),
            span,
            text,
        };
        Some(if self.resolves(source, &fix) {
            error.with_fix(fix)
        } else {
            error.with_help(format!("{cause}; use {keyword}"))
        })
    }

    /// The one error, if all come of a form like `empty` that is given its own type, and not its elements'.
    fn whole_for_part(&self, program: &Program, errors: &[Diagnostic]) -> Option<Diagnostic> {
        let Program { tree, root, tables, source, context, .. } = program;
        errors.iter().all(|it| it.kind() == ErrorKind::Type).then_some(())?;
        let annotated = tree.descendants(*root).filter_map(|form| {
            let [written] = <[Term; 1]>::try_from(Vec::from_iter(tree.children(form))).ok()?;
            let [part] = <[Term; 1]>::try_from(Vec::from_iter(tree.children(written))).ok()?;
            let sorts = [form, written].map(|it| tree.construct(it).sort);
            (sorts == [Sort::Expression, Sort::Type]).then_some((form, written, part))
        });
        annotated.take(ANNOTATIONS).find_map(|(form, written, part)| {
            let alone = Job { purpose: Purpose::Verdict, ..program.job() }.check(
                form,
                context.clone(),
                None,
            );
            alone.context.types.arguments_of(alone.r#type, tree.construct(written))?;
            let text =
                tables.notation.applied(tree.construct(form), &[source.slice(tree.span(part))]);
            let fix =
                Fix { advice: format!("write {}", quoted(&text)), span: tree.span(form), text };
            self.language.program(&fix.applied(source)).ok().filter(Program::is_accepted)?;
            let kind = tree.construct(written).name.to_lowercase();
            let keyword = tables.notation.mention(tree.construct(form));
            let message =
                format!("{keyword} takes the type of the elements, not that of the {kind}");
            let error = Diagnostic::new(
                Code::Mismatch,
                message,
                tree.span(written),
                format!("the type of a {kind}"),
            );
            Some(error.with_fix(fix).in_rule_of(&errors[0]))
        })
    }
}
