//! Putting a failed expectation into words.

use super::Scene;
use crate::diagnostic::wording::{counted, quoted, with_article};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::constructs::{FUNCTION_TYPE, NAMED_TYPE};
use crate::term::internal::UNKNOWN;
use crate::term::{Construct, Name, Sort, Term};
use crate::types::checker::Because;
use crate::types::relation::{Misfit, Step, Variance};
use crate::types::store::{Type, View, Writer};

/// How many of the uses that led to an infinite type get a label. More would not be read.
const CAUSES: usize = 4;

impl Scene<'_, '_> {
    /// The error for the equation that the solver has just failed on.
    pub(super) fn misfit(&self, term: Term, because: Because, misfit: Misfit) -> Diagnostic {
        let path = self.solver.failed_path();
        let mut writer = self.writer();
        let error = match misfit {
            Misfit::Occurs(variable, within) => {
                self.infinite_type(&mut writer, term, &path, variable, within)
            }
            Misfit::Clash | Misfit::Label { .. } => {
                let error = self.clash(&mut writer, term, because, &path);
                let error = self.with_origins(error, &mut writer, term, &path);
                let error = error.with_note(difference(&mut writer, &path));
                let help = self.missing_conversion(&mut writer, term, path[0]);
                let error = self.with_last_step(error.with_help(help), &mut writer, &path, misfit);
                self.with_declarations(error, &path)
            }
        };
        let guess = "`?` is a type that another error has left unknown".to_owned();
        self.with_single_type(error.with_note(writer.has_guessed.get().then_some(guess)), &path)
    }

    /// Says what is wrong with the two types that the solver came down to.
    fn with_last_step(
        &self,
        error: Diagnostic,
        writer: &mut Writer,
        path: &[Step],
        misfit: Misfit,
    ) -> Diagnostic {
        let (error, last) = (self.with_subtyping(error, writer, path), path[path.len() - 1]);
        let error = self.with_meanings(error, writer, last);
        match misfit {
            Misfit::Label { label, is_extra } => {
                self.with_odd_label(error, writer, last, label, is_extra)
            }
            _ => error,
        }
    }

    fn clash(
        &self,
        writer: &mut Writer,
        term: Term,
        because: Because,
        path: &[Step],
    ) -> Diagnostic {
        let actual = with_article(&writer.brief(path[0].actual));
        let mut expected = with_article(&writer.brief(path[0].expected));
        if expected == actual && !expected.ends_with('…') {
            expected = format!("a different {}", writer.brief(path[0].expected));
        }
        let (message, source) = match because {
            Because::Operand => {
                let form = self.notation.mention(self.tree.construct(self.running.term));
                let message = format!("this is {actual}, but {form} needs {expected} here");
                (message, self.keyword_span().map(|span| (span, format!("this needs {expected}"))))
            }
            Because::ArgumentOf(function) => {
                let message = format!(
                    "this argument is {actual}, but {} takes {expected}",
                    self.refer(function, "the function")
                );
                let origin = self.origin(writer, term, path.iter().map(|step| step.expected));
                (
                    message,
                    origin.or_else(|| {
                        Some((self.tree.span(function), format!("this takes {expected}")))
                    }),
                )
            }
            Because::Annotation(annotation) => {
                match annotation.0.filter(|&it| !self.tree.is(it, &UNKNOWN)) {
                    Some(written) if !self.tree.span(written).range().is_empty() => {
                        let message = format!(
                            "this is {actual}, but its annotation says {}",
                            writer.brief(path[0].expected)
                        );
                        (message, Some((self.tree.span(written), "the annotation".into())))
                    }
                    _ => (format!("this is {actual}, but its uses need {expected}"), None),
                }
            }
            Because::ContentsOf(place) => {
                let holding = match self.running.taken_apart.filter(|it| it.parts.len() == 1) {
                    Some(whole) => {
                        let (kind, held) =
                            (whole.name.to_lowercase(), writer.brief(path[0].expected));
                        format!("is {} of {}", with_article(&kind), quoted(&held))
                    }
                    None => format!("holds {expected} there"),
                };
                let message =
                    format!("this is {actual}, but {} {holding}", self.refer(place, "its place"));
                (message, Some((self.tree.span(place), format!("this {holding}"))))
            }
            Because::AssignedTo(name) => {
                let message = format!(
                    "this is {actual}, but {} holds {expected}",
                    quoted(self.tree.spelling(name))
                );
                (message, Some((name.span, format!("this holds {expected}"))))
            }
            Because::AgreesWith(other, kind) => {
                let message = format!(
                    "the {kind} disagree: this is {actual}, but an earlier one is {expected}"
                );
                (message, Some((self.tree.span(other), expected)))
            }
            Because::Premise => {
                let form = self.notation.mention(self.tree.construct(self.running.term));
                let relation = if self.fit.has_subtyping() { "a subtype of " } else { "" };
                let [found, needed] = [path[0].actual, path[0].expected].map(|it| writer.brief(it));
                let message = format!("{form} needs {found} to be {relation}{needed}");
                return Diagnostic::new(
                    Code::Mismatch,
                    message,
                    self.tree.span(term),
                    format!("{found} comes from here"),
                );
            }
            Because::Program => {
                (format!("a program must be {expected} to be run, but this is {actual}"), None)
            }
        };
        let code = match because {
            Because::AgreesWith(..) => Code::Disagreement,
            Because::Program => Code::ProgramType,
            _ if self.fit.has_subtyping() && path.len() > 1 => Code::NotSubtype,
            _ => Code::Mismatch,
        };
        let error = Diagnostic::new(code, message, self.tree.span(term), actual);
        let help = (code == Code::ProgramType)
            .then(|| "`gamut check` gives the type of any expression".to_owned());
        source
            .into_iter()
            .fold(error.with_help(help), |error, (span, label)| error.with_label(span, label))
    }

    /// The error for a program whose type, written `own`, the solver has just held against a stated one.
    pub(super) fn not_as_stated(&self, program: Term, own: &str, misfit: Misfit) -> Diagnostic {
        let (path, mut writer) = (self.solver.failed_path(), self.writer());
        let (stated, last) = (writer.brief(path[0].expected), path[path.len() - 1]);
        let message = format!("this program has the type {own}, not {stated}");
        let error =
            Diagnostic::new(Code::NotAsStated, message, self.tree.span(program), with_article(own));
        let is_too_general = matches!(self.types.view(last.expected), View::Named(_))
            && !self.notation.has(&NAMED_TYPE);
        let error =
            error.with_note(difference(&mut writer, &path)).with_note(is_too_general.then(|| {
                format!(
                    "{} stands for every type, and the program does not work for every one",
                    writer.brief(last.expected)
                )
            }));
        self.with_last_step(error, &mut writer, &path, misfit)
    }

    pub(super) fn wrong_shape(
        &self,
        term: Term,
        actual: Type,
        wanted: &'static Construct,
        count: usize,
    ) -> Diagnostic {
        let mut writer = self.writer();
        let (span, found) = (self.tree.span(term), with_article(&writer.brief(actual)));
        let error = match self.types.view(actual) {
            View::Apply(construct, arguments)
                if *construct == FUNCTION_TYPE && construct == wanted =>
            {
                let (takes, function) =
                    (counted(arguments.len() - 1, "argument"), self.refer(term, "this function"));
                let message = format!("{function} takes {takes}, but is given {}", count - 1);
                let given = format!("this call gives {}", count - 1);
                Diagnostic::new(
                    Code::ArgumentCount,
                    message,
                    self.tree.span(self.running.term),
                    given,
                )
                .with_label(span, found)
            }
            _ if *wanted == FUNCTION_TYPE => {
                let message = format!(
                    "{} is {found}, not a function, so it cannot be called",
                    self.refer(term, "this")
                );
                Diagnostic::new(Code::WrongShape, message, span, found)
            }
            _ => {
                let form = self.notation.mention(self.tree.construct(self.running.term));
                let (needed, is_written) =
                    (self.kind_of(wanted), self.tree.construct(term).sort == Sort::Type);
                let (found, needed) = match is_written {
                    true if wanted.is_labelled() => {
                        (writer.brief(actual), format!("{needed} type"))
                    }
                    true => (
                        writer.brief(actual),
                        format!("a type like {}", self.notation.outline(wanted)),
                    ),
                    false => (found, needed),
                };
                let message = format!("this is {found}, but {form} needs {needed}");
                let error = Diagnostic::new(Code::WrongShape, message, span, found);
                self.keyword_span().into_iter().fold(error, |error, span| {
                    error.with_label(span, format!("this needs {needed}"))
                })
            }
        };
        let path = [Step::new(actual, Type::ANYTHING, Variance::Invariant)];
        let error = error.with_help(self.opening(&mut writer, term, actual, wanted));
        let error = self.with_meanings(error, &mut writer, path[0]);
        let error = self.with_origins(error, &mut writer, term, &path);
        self.with_single_type(error, &path)
    }

    /// Any type that `constructor` makes, as in "a record" or "a (_ * _)".
    fn kind_of(&self, constructor: &'static Construct) -> String {
        with_article(&match constructor.is_labelled() {
            true => constructor.name.to_lowercase(),
            false => self.notation.outline(constructor),
        })
    }

    fn infinite_type(
        &self,
        writer: &mut Writer,
        term: Term,
        path: &[Step],
        variable: Type,
        within: Type,
    ) -> Diagnostic {
        let (name, whole) = (writer.brief(variable), writer.brief(within));
        let message = format!("this needs an infinite type: {name} = {whole}");
        let (actual, expected) = (writer.brief(path[0].actual), writer.brief(path[0].expected));
        let label =
            format!("{} where {} is needed", with_article(&actual), with_article(&expected));
        let error = Diagnostic::new(Code::InfiniteType, message, self.tree.span(term), label)
            .with_note(occurrence(writer, variable, within));
        let sides = path.iter().flat_map(|step| [step.actual, step.expected]);
        let involved = sides.chain(self.route(within, variable));
        let causes: Vec<_> =
            involved.filter_map(|it| self.cause_label(writer, it, None)).take(CAUSES).collect();
        causes.into_iter().fold(error, |error, (span, label)| error.with_label(span, label))
    }

    /// Says which step of a subtyping check failed, and why it had to hold.
    fn with_subtyping(
        &self,
        mut error: Diagnostic,
        writer: &mut Writer,
        path: &[Step],
    ) -> Diagnostic {
        if !self.fit.has_subtyping() {
            return error;
        }
        let turns = path.windows(2).filter(|pair| pair[0].direction != pair[1].direction);
        for pair in turns.collect::<Vec<_>>().into_iter().rev().take(2).rev() {
            let View::Apply(construct, _) = self.types.view(pair[0].actual) else { continue };
            let (low, high) = pair[0].ordered();
            let (low, high) = (writer.brief(low), writer.brief(high));
            let shape = self.notation.outline(construct);
            let needed = pair[1].claim(writer);
            error = error.with_note(match pair[1].direction {
                Variance::Invariant if construct.binds_a_type() => format!(
                    "the bounds of the two variables must be the same, so\n  {low} <: {high}  needs  {needed}"
                ),
                Variance::Invariant => format!(
                    "{shape} is invariant: what can be written as well as read is safe only at its own type. So\n  {low} <: {high}  needs  {needed}"
                ),
                _ if *construct == FUNCTION_TYPE => format!(
                    "a function must accept every argument that it may be given, so parameters are compared the other way round:\n  {low} <: {high}  needs  {needed}"
                ),
                _ => format!("{shape} is contravariant, so\n  {low} <: {high}  needs  {needed}"),
            });
        }
        let others = path.windows(2).filter(|pair| pair[1].places.is_none());
        for pair in others.collect::<Vec<_>>().into_iter().rev().take(2).rev() {
            let (claim, needed) = (pair[0].claim(writer), pair[1].claim(writer));
            error = error.with_note(match self.types.view(pair[0].ordered().0) {
                View::Rigid(_) => format!(
                    "all that is known of a variable is its bound, so\n  {claim}  needs  {needed}"
                ),
                _ => format!("by the rule {},\n  {claim}  needs  {needed}", pair[0].rule),
            });
        }
        let last = path[path.len() - 1];
        let (low, high) = last.ordered();
        let relation =
            if last.direction == Variance::Invariant { "the same as" } else { "a subtype of" };
        error.with_note(format!("{} is not {relation} {}", writer.brief(low), writer.brief(high)))
    }

    /// Shows both declarations where two types of one name differ.
    fn with_declarations(&self, error: Diagnostic, path: &[Step]) -> Diagnostic {
        let last = path[path.len() - 1];
        match (self.types.view(last.actual), self.types.view(last.expected)) {
            (View::Named(found), View::Named(wanted)) if found.symbol == wanted.symbol => {
                let name = |name: Name| quoted(self.tree.spelling(name));
                error
                    .with_label(
                        found.span,
                        format!("the {} that was found is declared here", name(found)),
                    )
                    .with_label(
                        wanted.span,
                        format!("the {} that was expected is declared here", name(wanted)),
                    )
                    .with_note(
                        "each declaration makes a new type, even if its name is in use".to_owned(),
                    )
            }
            _ => error,
        }
    }

    pub(super) fn refer(&self, term: Term, otherwise: &str) -> String {
        self.notation.refer(self.tree, term, otherwise)
    }

    /// Where the keyword of the expression being checked is written.
    pub(super) fn keyword_span(&self) -> Option<Span> {
        let span = self.tree.span(self.running.term);
        let keyword = self.notation.keyword_of(self.tree.construct(self.running.term))?;
        let text = self.reporter.source.text().get(span.range())?;
        let rest = text.trim_start_matches(|it: char| it.is_whitespace() || "([{".contains(it));
        let start = span.end() - rest.len();
        rest.starts_with(keyword).then(|| Span::new(start, start + keyword.len()))
    }
}

pub(in crate::types) fn occurrence(writer: &mut Writer, variable: Type, within: Type) -> String {
    let (name, whole) = (writer.brief(variable), writer.brief(within));
    format!(
        "the occurs check failed: {name} occurs in {whole}, so no finite type solves the equation"
    )
}

/// The two types one above the other, with the part that differs marked.
pub(in crate::types) fn difference(writer: &mut Writer, path: &[Step]) -> Option<String> {
    let places: Vec<[u32; 2]> = path[1..].iter().map_while(|step| step.places).collect();
    if places.is_empty() {
        return None;
    }
    let mut line = |title: &str, whole: Type, side: usize| {
        let indexes: Vec<usize> = places.iter().map(|both| both[side] as usize).collect();
        let (text, marked) = writer.marked(whole, &indexes);
        format!(
            "\n  {title:9}{text}\n  {:9}{}{}",
            "",
            " ".repeat(marked.start),
            "^".repeat(marked.len())
        )
    };
    Some(format!(
        "the types differ here:{}{}",
        line("found", path[0].actual, 0),
        line("expected", path[0].expected, 1)
    ))
}
