//! Holding another checker, or another interpreter, against a language.

use rustc_hash::FxHashMap;

use super::suite::{Ban, Form, Rejection, Sample, on_one_line, samples};
use super::testing::TestCase;
use crate::engine::Search;
use crate::engine::variant::fuzzing::key;
use crate::language::Language;
use crate::runtime::Limits;

/// How many programs are sent, unless the search says otherwise.
const COUNT: u64 = 2_000;
/// The audit ends once the command has broken down in this many ways.
const BREAKDOWNS: usize = 5;
const SPARE_BRACKETS: usize = 50;

/// What the other implementation does with a program.
pub(crate) enum Reply {
    Answer(String),
    /// It crashed, hung or wrote too much, as this text says.
    Breakdown(String),
    /// It is not to be asked again.
    Gone,
}

/// The other implementation.
pub(crate) trait Peer {
    fn ask(&mut self, program: &str) -> Reply;

    /// Has it start afresh before the next question.
    fn restart(&mut self);

    /// Waits a moment for a line that was not asked for. If one comes, it is not to be asked again.
    fn is_in_step(&mut self) -> bool;
}

#[derive(Default)]
pub(crate) struct Audit {
    pub tried: u64,
    /// How many programs were not sent, since they were like one on which the command broke down.
    pub skipped: u64,
    /// How many it answered with `skip`.
    pub declined: u64,
    /// How many disagreements did not come again once it was started afresh.
    pub unconfirmed: u64,
    pub disagreements: Vec<Disagreement>,
}

pub(crate) struct Disagreement {
    pub sample: Sample,
    pub found: String,
    pub verdict: Verdict,
    /// The rule at stake.
    pub rule: String,
    /// How many of the programs that were tried seem to show it.
    pub count: usize,
    cause: Cause,
}

/// The gravest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Accepts,
    BreaksDown,
    Differs,
    Rejects,
    /// Its parser does not read the program, which is most likely a difference of dialect.
    CannotRead,
}

/// What the disagreements of one bug have in common.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// A form is treated wrongly, in a program that is right.
    Form(u64),
    /// A rule does not fail in this way.
    Premise(u64),
    /// Types are not compared in this argument of this constructor.
    Comparison((&'static str, Option<u32>)),
}

struct Auditor<'a> {
    language: &'a Language,
    peer: &'a mut dyn Peer,
    asks_values: bool,
    ban: &'a Ban,
    is_over: bool,
    /// Whether the last answer was `skip`.
    has_declined: bool,
    /// For each form, how many right programs have had it, and on how many of those the peer was wrong.
    record: FxHashMap<u64, (u32, u32)>,
    audit: Audit,
}

pub(crate) fn audit(
    language: &Language,
    search: &Search,
    asks_values: bool,
    ban: &Ban,
    peer: &mut dyn Peer,
) -> Audit {
    let count = search.count.unwrap_or(COUNT) as usize;
    let mut auditor = Auditor {
        language,
        peer,
        asks_values,
        ban,
        is_over: false,
        has_declined: false,
        record: FxHashMap::default(),
        audit: Audit::default(),
    };
    // Many a value is a function, which cannot be asked for.
    let mut suite =
        samples(language, search, if asks_values { 2 * count } else { count }, !asks_values, ban);
    suite.retain(|it| auditor.has_answer(it));
    let mut found = Vec::new();
    for sample in suite.into_iter().take(count) {
        search.report_progress(auditor.audit.tried + auditor.audit.skipped, count as u64);
        if auditor.is_like_a_breakdown(&sample) {
            auditor.audit.skipped += 1;
            continue;
        }
        let verdict = auditor.judge(&sample);
        // A late line is taken for the next answer, and so is first seen as a disagreement.
        auditor.is_over |=
            verdict.is_some() && (found.len() + 1).is_power_of_two() && !auditor.peer.is_in_step();
        if auditor.is_over {
            break;
        } else if auditor.has_declined {
            auditor.audit.declined += 1;
            continue;
        }
        auditor.audit.tried += 1;
        auditor.note(&sample, verdict.is_some());
        match verdict {
            // What it costs to break down again is spared by knowing the cause at once.
            Some(verdict @ (Verdict::BreaksDown, _)) => auditor.file(sample, verdict),
            Some(verdict) => found.push((sample, verdict)),
            None => {}
        }
        if auditor.audit.disagreements.len() >= BREAKDOWNS {
            break;
        }
    }
    auditor.is_over = auditor.is_over || !auditor.peer.is_in_step();
    // A wrong type for a form can make a wrong program pass, so those are explained first.
    found.sort_by_key(|(sample, _)| sample.rejection.as_ref().map(|it| it.inside.is_some()));
    found.into_iter().for_each(|(sample, verdict)| auditor.file(sample, verdict));
    auditor.audit.disagreements.sort_by_key(|it| (it.verdict, it.sample.forms.len()));
    auditor.audit
}

impl Auditor<'_> {
    fn has_answer(&self, sample: &Sample) -> bool {
        let has_value = sample.value.is_some() || sample.fails && self.language.engine().is_typed();
        self.ban.allows(sample) && (!self.asks_values || has_value && sample.rejection.is_none())
    }

    fn note(&mut self, sample: &Sample, is_wrong: bool) {
        for (index, form) in sample.forms.iter().enumerate().filter(|_| sample.rejection.is_none())
        {
            if sample.forms[..index].iter().all(|earlier| earlier.key != form.key) {
                let (all, wrong) = self.record.entry(form.key).or_default();
                (*all, *wrong) = (*all + 1, *wrong + u32::from(is_wrong));
            }
        }
    }

    fn is_like_a_breakdown(&self, sample: &Sample) -> bool {
        let mut breakdowns =
            self.audit.disagreements.iter().filter(|it| it.verdict == Verdict::BreaksDown);
        breakdowns.any(|it| self.explains(it, sample))
    }

    /// How the peer's answer is wrong, if it is, and what that answer was.
    fn judge(&mut self, sample: &Sample) -> Option<(Verdict, String)> {
        let reply = if self.is_over { Reply::Gone } else { self.peer.ask(&sample.program) };
        let is_a_skip = |answer: &str| answer.split([' ', ':']).next() == Some("skip");
        self.is_over = matches!(reply, Reply::Gone);
        self.has_declined = matches!(&reply, Reply::Answer(answer) if is_a_skip(answer));
        let answer = match reply {
            Reply::Answer(answer) if !self.has_declined => answer,
            Reply::Breakdown(breakdown) => return Some((Verdict::BreaksDown, breakdown)),
            _ => return None,
        };
        let is_error = answer.get(..5).is_some_and(|it| it.eq_ignore_ascii_case("error"));
        let is_a_type = |answer: &String| {
            let [program, stated] = [&sample.program, answer].map(|text| text[..].into());
            self.language.engine().check_against(&program, &stated, &Limits::brief(1_000)).is_ok()
        };
        let as_a_type = (!is_error && !self.asks_values)
            .then(|| without_spare_brackets(&answer).find(is_a_type))
            .flatten();
        if answer.is_empty()
            || !is_error && !self.asks_values && answer != "ok" && as_a_type.is_none()
        {
            self.peer.restart();
            let wanted = if self.asks_values { "a value" } else { "a type of the language, `ok`" };
            return Some((
                Verdict::BreaksDown,
                format!("answers `{answer}`, which is not {wanted} or an `error`"),
            ));
        }
        let is_right = || {
            let (r#type, value) = if self.asks_values {
                (None, Some(&*answer))
            } else {
                (as_a_type.as_deref(), None)
            };
            let case = TestCase::answered(0, &sample.program, r#type, value, false);
            answer == "ok" && !self.asks_values
                || case.run(self.language, &Limits::default()).is_ok()
        };
        let verdict =
            match (sample.rejection.is_some() || self.asks_values && sample.fails, is_error) {
                (true, true) => return None,
                (true, false) => Verdict::Accepts,
                (false, true) if is_about_syntax(&answer) => Verdict::CannotRead,
                (false, true) => Verdict::Rejects,
                (false, false) if is_right() => return None,
                (false, false) => Verdict::Differs,
            };
        Some((verdict, answer))
    }

    /// The form at stake in a right program is the one with which the peer is most often wrong.
    fn cause_of(&self, sample: &Sample) -> Cause {
        let rate = |form: &Form| {
            self.record
                .get(&form.key)
                .map_or(0.0, |&(all, wrong)| f64::from(wrong) / f64::from(all + 1))
        };
        let forms = sample.forms.iter().rev().filter(|form| form.is_expression);
        match &sample.rejection {
            Some(Rejection { inside: Some(inside), .. }) => Cause::Comparison(*inside),
            Some(rejection) => Cause::Premise(premise_of(rejection)),
            None => Cause::Form(
                forms
                    .max_by(|one, other| rate(one).total_cmp(&rate(other)))
                    .unwrap_or(&sample.forms[0])
                    .key,
            ),
        }
    }

    /// The same for a program that has been shrunk. If its type is wrong, the type of each of its
    /// parts is right, so the outermost form is at stake, unless that only binds names for it.
    fn cause_in_the_least(&self, sample: &Sample, verdict: Verdict) -> Cause {
        let outermost = sample.forms.iter().find(|form| form.is_expression && !form.binds);
        match outermost
            .filter(|form| form.has_parts && verdict == Verdict::Differs && !self.asks_values)
        {
            Some(form) => Cause::Form(form.key),
            None => self.cause_of(sample),
        }
    }

    /// Whether the bug behind `known` would do to explain a disagreement on `sample`.
    fn explains(&self, known: &Disagreement, sample: &Sample) -> bool {
        let count = |sample: &Sample, form| sample.forms.iter().filter(|it| it.key == form).count();
        match (known.cause, &sample.rejection) {
            (Cause::Form(form), _) if known.verdict == Verdict::BreaksDown => {
                let mut forms =
                    known.sample.forms.iter().filter(|it| it.has_parts || it.key == form);
                forms.all(|it| count(sample, it.key) > 0)
            }
            (Cause::Form(form), _) => count(sample, form) >= count(&known.sample, form),
            (Cause::Premise(premise), Some(rejection)) => premise == premise_of(rejection),
            (cause, _) => cause == self.cause_of(sample),
        }
    }

    /// Counts a disagreement with an earlier one, or else shrinks it and makes it an entry.
    fn file(&mut self, mut sample: Sample, mut verdict: (Verdict, String)) {
        let (is_breakdown, kind) = (verdict.0 == Verdict::BreaksDown, verdict.0.kind());
        let earlier = |auditor: &Self, sample: &Sample, is_shrunk: bool| {
            auditor.audit.disagreements.iter().position(|known| {
                // That a program has a faulty form is an explanation only if it cannot do without it.
                let is_certain = is_shrunk
                    || known.cause == auditor.cause_of(sample)
                    || matches!(known.cause, Cause::Premise(..));
                known.verdict.kind() == kind && is_certain && auditor.explains(known, sample)
            })
        };
        let mut known = earlier(self, &sample, false);
        if known.is_none() {
            self.shrink(&mut sample, &mut verdict);
            known = earlier(self, &sample, true);
        }
        // What it has read before may have left it in a state of its own.
        if known.is_none() && !self.is_over {
            self.peer.restart();
            match self.judge(&sample) {
                Some(again) if is_breakdown || self.peer.is_in_step() => verdict = again,
                _ if is_breakdown && self.is_over => {}
                _ => return self.audit.unconfirmed += 1,
            }
        } else if known.is_none() && !is_breakdown {
            return self.audit.unconfirmed += 1;
        }
        if let Some(index) = known {
            self.audit.disagreements[index].count += 1;
            return;
        }
        let (cause, (verdict, found)) = (self.cause_in_the_least(&sample, verdict.0), verdict);
        let at_stake = sample.forms.iter().find(|form| cause == Cause::Form(form.key));
        let rule = at_stake.map(|it| &it.rule).or(sample.rejection.as_ref().map(|it| &it.rule));
        let rule = rule.cloned().unwrap_or_default();
        self.audit.disagreements.push(Disagreement {
            sample,
            found,
            verdict,
            rule,
            count: 1,
            cause,
        });
    }

    fn shrink(&mut self, sample: &mut Sample, verdict: &mut (Verdict, String)) {
        let (language, kind) = (self.language, verdict.0.kind());
        language.engine().shrunk(&sample.program.clone(), &mut |program| {
            let (text, premise) =
                (on_one_line(program), |it: &Sample| it.rejection.as_ref().map(premise_of));
            // It may come to be right, but must not come to fail another premise.
            let is_alike = |it: &Sample| premise(it).is_none_or(|it| premise(sample) == Some(it));
            let smaller = Sample::of(language, &text)
                .filter(|it| it.program != sample.program && self.has_answer(it) && is_alike(it));
            let found = smaller.and_then(|it| Some((self.judge(&it)?, it)));
            let found = found.filter(|((it, _), _)| it.kind() == kind);
            found.map(|found| (*verdict, *sample) = found).is_some()
        });
    }
}

fn premise_of(rejection: &Rejection) -> u64 {
    key((Some(&rejection.rule).filter(|_| !rejection.is_in_a_type), rejection.kind))
}

fn is_about_syntax(message: &str) -> bool {
    ["pars", "syntax", "lexi", "token"].iter().any(|word| message.to_lowercase().contains(word))
}

/// An answer, and then the same without each pair of brackets that it may not need.
fn without_spare_brackets(answer: &str) -> impl Iterator<Item = String> {
    let shorter = |text: &String| {
        let (mut open, mut pairs) = (Vec::new(), Vec::new());
        for (at, sign) in text.match_indices(['(', ')']) {
            match sign {
                "(" => open.push(at),
                _ => pairs.extend(open.pop().map(|start| (start, at))),
            }
        }
        // Those around an operator may matter, unless they are doubled or stand around everything.
        let is_spare = |&&(start, end): &&(usize, usize)| {
            let inner = pairs.iter().filter(|it| start < it.0 && it.1 < end);
            let is_own = |at: usize| inner.clone().all(|it| at < it.0 || it.1 < at);
            let has_an_operator =
                text[start..end].match_indices(['>', '*', '→']).any(|(at, _)| is_own(start + at));
            !has_an_operator || (start, end) == (0, text.len() - 1)
        };
        let &(start, end) = pairs.iter().find(is_spare)?;
        Some([&text[..start], &text[start + 1..end], &text[end + 1..]].concat())
    };
    std::iter::successors(Some(answer.to_owned()), shorter).take(SPARE_BRACKETS)
}

impl Verdict {
    /// One bug can give a wrong verdict or a wrong type, but a crash and a dialect are other matters.
    fn kind(self) -> Self {
        if matches!(self, Self::Differs | Self::Rejects) { Self::Accepts } else { self }
    }
}

impl Disagreement {
    /// Our answer, as the command should have written it.
    pub fn expected(&self, asks_values: bool) -> &str {
        let answer = if asks_values { &self.sample.value } else { &self.sample.r#type };
        answer.as_deref().unwrap_or("error")
    }

    pub fn sentence(&self, asks_values: bool) -> String {
        let (Self { found, rule, .. }, expected) = (self, self.expected(asks_values));
        let ours = match &self.sample.rejection {
            Some(Rejection { inside: Some(_), error, .. }) => {
                format!(
                    "the rule {rule} rejects it, for types that differ only inside: {}",
                    error.message()
                )
            }
            Some(Rejection { error, .. }) => {
                format!("the rule {rule} rejects it: {}", error.message())
            }
            None if expected == "error" => format!("by the rule {rule} it fails as it runs"),
            // An untyped language has no rule of that name, only the form.
            None if self.sample.r#type.is_none() => {
                format!("by the rule for {rule} its value is {expected}")
            }
            None if asks_values => format!("by the rule {rule} its value is {expected}"),
            None => format!("by the rule {rule} its type is {expected}"),
        };
        match self.verdict {
            Verdict::Accepts if !asks_values => format!("yours accepts this; {ours}"),
            Verdict::Rejects => format!("yours says `{found}`; {ours}"),
            Verdict::CannotRead => {
                format!("yours says `{found}`, so its dialect may be another; {ours}")
            }
            Verdict::BreaksDown => format!("yours {found}; {ours}"),
            _ => format!("yours gives {found}; {ours}"),
        }
    }
}
