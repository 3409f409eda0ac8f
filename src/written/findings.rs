//! What is asked of a check of written work, and what comes of it.

use super::Line;
use crate::diagnostic::wording::one_line;
use crate::diagnostic::{Code, Diagnostic, ErrorKind};
use crate::runtime::Limits;
use crate::source::{Source, Span};

/// How many mistakes are kept. To draw each takes a pass over the text.
const MISTAKE_LIMIT: usize = 200;
/// How many remarks, and how many unfinished parts, are given with their lines.
pub(crate) const NOTICE_LIMIT: usize = 200;

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub work: &'a Source,
    /// The judgment or the program that the work must be about.
    pub goal: Option<&'a Source>,
    pub wants_a_hint: bool,
    pub limits: &'a Limits,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub is_a_reduction: bool,
    /// How many steps were checked, whether they were right or not.
    pub checked: usize,
    /// Mistakes, and a limit if one was reached.
    pub errors: Vec<Diagnostic>,
    /// Each part that is not done yet, with what it lacks.
    pub unfinished: Vec<(Span, &'static str)>,
    /// What is odd, but not wrong.
    pub remarks: Vec<(Span, String)>,
    /// The rule for the first unfinished part that has been seen, if one applies.
    pub hint: Option<(Span, Option<String>)>,
    /// The premises that each step lacks, with `?` for what its rule leaves open.
    pub missing: Vec<(Span, Vec<String>)>,
    /// The first line of a reduction that skips steps with `-->*`.
    pub skips: Option<Span>,
    /// How many mistakes were not kept.
    pub omitted: usize,
}

impl Findings {
    pub fn of_error(error: Diagnostic) -> Self {
        Self { errors: vec![error], ..Self::default() }
    }

    pub fn of_a_reduction() -> Self {
        Self { is_a_reduction: true, ..Self::default() }
    }

    pub fn is_right(&self) -> bool {
        self.errors.is_empty() && self.unfinished.is_empty()
    }

    pub fn add(&mut self, error: Diagnostic) {
        match self.errors.len() < MISTAKE_LIMIT || ends_the_check(&error) {
            true => self.errors.push(error),
            false => self.omitted += 1,
        }
    }

    /// Whether a limit has ended the check.
    pub fn is_cut_short(&self) -> bool {
        self.errors.last().is_some_and(ends_the_check)
    }

    #[cfg(feature = "cli")]
    pub fn mistakes(&self) -> usize {
        self.errors.iter().filter(|error| !ends_the_check(error)).count() + self.omitted
    }

    /// A line for each remark, for each unfinished part, and for the hint.
    #[cfg(feature = "cli")]
    pub fn notices(&self, work: &Source) -> Vec<String> {
        let line = |span: Span| work.position(span.start()).line;
        let shown = |count: usize| {
            (count > NOTICE_LIMIT).then(|| format!("and {} more", count - NOTICE_LIMIT))
        };
        let remarks = self
            .remarks
            .iter()
            .take(NOTICE_LIMIT)
            .map(|(span, it)| format!("line {}: {it}", line(*span)));
        let unfinished = self.unfinished.iter().take(NOTICE_LIMIT);
        let unfinished =
            unfinished.map(|(span, lack)| format!("line {} is unfinished: it {lack}", line(*span)));
        let hint = self.hint.iter().map(|(span, rule)| match rule {
            Some(rule) if self.is_a_reduction => format!("hint: the next rule is {rule}"),
            Some(rule) => format!("hint: the rule for line {} is {rule}", line(*span)),
            None => format!("hint: no rule was found for line {}", line(*span)),
        });
        let remarks = remarks.chain(shown(self.remarks.len()));
        remarks.chain(unfinished).chain(shown(self.unfinished.len())).chain(hint).collect()
    }

    /// Notes a part that is not done. `rule` is asked only if it is the first.
    pub fn leave(
        &mut self,
        span: Span,
        lack: &'static str,
        task: Task,
        rule: impl FnOnce() -> Option<String>,
    ) {
        self.unfinished.push((span, lack));
        if task.wants_a_hint && self.hint.as_ref().is_none_or(|(earlier, _)| span < *earlier) {
            self.hint = Some((span, rule()));
        }
    }

    /// Notes where a reduction stops. `rule` is that of the step which could still be taken.
    ///
    /// With a goal it must go on to the end. Without one it may stop anywhere after its first step,
    /// since some terms have no end.
    pub fn end(&mut self, lines: &[Line], rule: Option<String>, task: Task) {
        self.skips = lines.iter().find(|line| line.skips).map(|line| line.term.span);
        let Some(last) = lines.last().filter(|it| rule.is_some() && !it.is_unfinished()) else {
            return;
        };
        if task.goal.is_some() || lines.len() == 1 {
            return self.leave(last.term.span, "can still take a step", task, || rule);
        }
        self.remarks.push((last.term.span, "this can still take a step".into()));
        if task.wants_a_hint {
            self.hint.get_or_insert((last.term.span, rule));
        }
    }

    pub fn miss_the_goal(&mut self, span: Span, goal: &Source) {
        let goal = one_line(&goal.text()[goal.start()..], 200);
        let (message, label) = match self.is_a_reduction {
            true => ("the reduction does not start from the goal", "this is another term"),
            false => ("the derivation does not conclude the goal", "this is another judgment"),
        };
        let error = Diagnostic::new(Code::OtherGoal, message, span, label);
        self.add(error.with_note(format!("the goal is `{goal}`")));
    }

    /// Puts everything in the order of the text, with a limit last.
    pub fn sorted(mut self) -> Self {
        self.errors.sort_by_key(|error| (ends_the_check(error), error.span().start()));
        self.errors.dedup();
        self.unfinished.sort();
        self.remarks.sort();
        if let Some(last) = self.errors.pop_if(|_| self.omitted > 0) {
            self.errors.push(last.with_note(format!("{} more are not shown", self.omitted)));
        }
        self
    }
}

fn ends_the_check(error: &Diagnostic) -> bool {
    error.kind() == ErrorKind::Limit || error.file().is_some()
}
