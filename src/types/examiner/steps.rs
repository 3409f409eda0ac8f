//! One step: running its rule, with its written premises for the answers.

use super::Examiner;
use super::claims::{Claim, EntryId, Typing};
use crate::term::equivalence::Side;
use crate::term::{Term, Tree, descend};
use crate::types::checker::{Because, Checker, Failure, Guide, Record, RuleBook};
use crate::types::store::Type;
use crate::written::{By, Mistake, are_spaced_alike};

/// How many of a step's unused premises are looked through for the one that a rule asks for.
const LOOKED_AT: usize = 64;
/// What books call the rule that gives a term any supertype of its type.
pub(super) const SUBSUMPTION: [&str; 2] = ["T-Sub", "Sub"];
/// The rule that checks a term against a type by inferring its own.
pub(super) const SWITCH: &str = "Switch";

/// A step whose rule is running.
pub(super) struct Frame {
    pub index: usize,
    pub context: Vec<EntryId>,
    /// The innermost binding of its own context.
    mark: Option<u32>,
    /// Its premises about terms that the rule has not asked for. The first is last.
    unused: Vec<usize>,
    /// Those that it has asked for, each with its term and the type that was given back.
    pub used: Vec<(usize, Term, Type)>,
    /// What it has asked for in vain.
    missing: Vec<String>,
    mistake: Option<Mistake>,
    /// Whether it rests on a written relation that does not hold.
    pub has_a_false_relation: bool,
}

impl Frame {
    pub fn is_apart(&self) -> bool {
        self.index > 0
    }
}

impl Guide for Examiner<'_> {
    fn answer(&self, checker: &mut Checker, term: Term, expected: Option<Type>) -> Type {
        let (outer, mark) = self.with_frame(|frame| (frame.context.clone(), frame.mark));
        let sign = match (self.syllabus.is_bidirectional(), expected) {
            (false, _) => ":",
            (true, None) => "⇒",
            (true, Some(_)) => "⇐",
        };
        let text = self.syllabus.notation.print(&self.claims.tree, term, usize::MAX);
        let wanted = |checker: &Checker| {
            let known =
                expected.filter(|_| !checker.fit.has_subtyping() && checker.fit.dynamic.is_none());
            format!("{text} {sign} {}", self.shown(checker, known.unwrap_or(Type::ANYTHING)))
        };
        let Some((index, premise)) = self.take_premise(term, &text) else {
            let premise =
                format!("{} ⊢ {}", self.wanted_context(checker, (&outer, mark)), wanted(checker));
            self.with_frame(|frame| frame.missing.push(premise.trim_start().to_owned()));
            checker.infer_quietly(term);
            return Type::ANYTHING;
        };
        if premise.sign != sign {
            self.note(Mistake::Premise {
                index,
                wanted: wanted(checker),
                written: self.said(premise),
            });
        }
        let found = checker.scoped(|checker| {
            let before = checker.scope.innermost;
            let (context, is_right) = self.adopt(checker, (&outer, mark), &premise.context);
            if !is_right {
                let (inner, written) =
                    (checker.scope.innermost, self.claims.listed(&premise.context).join(", "));
                checker.scope.pop_to(before);
                self.note(Mistake::Context {
                    index,
                    wanted: self.wanted_context(checker, (&outer, mark)),
                    written,
                });
                inner
                    .into_iter()
                    .filter(|_| inner != before)
                    .for_each(|it| checker.scope.reopen(it));
            }
            descend(|| self.step(checker, index, context, term, expected))
        });
        self.with_frame(|frame| frame.used.push((index, term, found)));
        found
    }
}

impl<'a> Examiner<'a> {
    fn with_frame<T>(&self, work: impl FnOnce(&mut Frame) -> T) -> T {
        let mut state = self.state.borrow_mut();
        work(state.frames.last_mut().unwrap_or_else(|| unreachable!("a rule runs within its step")))
    }

    /// A step is blamed for its first mistake only.
    pub(super) fn note(&self, mistake: Mistake) {
        let mut state = self.state.borrow_mut();
        match state.frames.last_mut() {
            Some(frame) => drop(frame.mistake.get_or_insert(mistake)),
            None if self.work.steps.is_empty() => {}
            None => state.findings.blame((self.work, self.dialect), 0, mistake, None),
        }
    }

    fn typing(&self, index: usize) -> Option<&'a Typing> {
        self.read[index].as_ref()?.typing()
    }

    /// A type with a blank for each part that is not known.
    pub(super) fn shown(&self, checker: &Checker, r#type: Type) -> String {
        checker.writer().asking_with(self.claims.blank).whole(r#type)
    }

    /// A judgment as it is written, without its context.
    fn said(&self, typing: &Typing) -> String {
        let r#type = typing.r#type.map_or("", |it| &self.claims.types[it].text);
        format!("{} {} {type}", typing.term.text(), typing.sign)
    }

    /// The first unused premise that is about `term`, which is printed as `text`.
    fn take_premise(&self, term: Term, text: &str) -> Option<(usize, &'a Typing)> {
        let is_spelt_so = |typing: &Typing| are_spaced_alike(typing.term.text(), text);
        let means_it = |typing: &Typing| {
            let mut tree = Tree::default();
            self.syllabus.notation.parse(&typing.term.source, &mut tree).is_ok_and(|own| {
                Side::new(&tree, None).agrees_with(Side::new(&self.claims.tree, None), [own, term])
            })
        };
        self.with_frame(|frame| {
            let first = |is_it: &dyn Fn(&Typing) -> bool| {
                let mut unused = frame.unused.iter().enumerate().rev().take(LOOKED_AT);
                unused.find_map(|(position, &index)| {
                    Some((position, self.typing(index).filter(|it| is_it(it))?))
                })
            };
            let (position, typing) = first(&is_spelt_so).or_else(|| first(&means_it))?;
            Some((frame.unused.remove(position), typing))
        })
    }

    /// A failure as a premise that should say something else, if it is that.
    pub(super) fn mistake_in_a_premise(
        &self,
        checker: &Checker,
        failure: &Failure,
    ) -> Option<Mistake> {
        let (term, actual, wanted) = match *failure {
            Failure::Misfit { term, .. } => {
                let step = checker.solver.steps.first()?;
                (term, step.actual, self.shown(checker, step.expected))
            }
            Failure::WrongShape { term, actual, wanted, .. } => {
                (term, actual, checker.notation.outline(wanted))
            }
            _ => return None,
        };
        let state = self.state.borrow();
        let &(index, ..) =
            state.frames.last()?.used.iter().rfind(|it| (it.1, it.2) == (term, actual))?;
        let typing = self.typing(index)?;
        let wanted = format!("{} {} {wanted}", typing.term.text(), typing.sign);
        Some(Mistake::Premise { index, wanted, written: self.said(typing) })
    }

    /// Checks the step at `index`, which is about `term`, and gives the type that is written for it.
    pub(super) fn step(
        &self,
        checker: &mut Checker,
        index: usize,
        context: Vec<EntryId>,
        term: Term,
        expected: Option<Type>,
    ) -> Type {
        let (step, rules) = (&self.work.steps[index], self.syllabus.rules);
        let Some((typing, written)) = self.typing(index).and_then(|it| Some((it, it.r#type?)))
        else {
            return Type::ANYTHING;
        };
        let own = rules.rule(self.claims.tree.construct(term));
        let is_given_its_type = own.is_some_and(|(_, rule)| rule.is_given_its_type());
        let switches = typing.sign == "⇐" && !is_given_its_type;
        let own = own.map_or("", |(name, _)| if switches { SWITCH } else { name });
        let has_blanks = self.claims.has_blanks(typing);
        let is_unproved = matches!(step.by, By::Unfinished)
            || step.by.name().is_none()
                && (typing.is_marked || has_blanks && step.premises.is_empty());
        if is_unproved || has_blanks || typing.is_marked {
            let lack = if is_unproved { "has no rule yet" } else { "has a `?` to fill in" };
            self.state
                .borrow_mut()
                .findings
                .leave(step.claim.span, lack, self.task, || Some(own.to_owned()));
        }
        if is_unproved {
            self.state.borrow_mut().orphans.extend(&step.premises);
            let found = checker.infer_quietly(term);
            return self.as_written(checker, found, written).0;
        }

        let unused =
            step.premises.iter().rev().copied().filter(|&it| self.typing(it).is_some()).collect();
        let (used, missing, mark) = (Vec::new(), Vec::new(), checker.scope.innermost);
        self.state.borrow_mut().frames.push(Frame {
            index,
            context,
            mark,
            unused,
            used,
            missing,
            mistake: None,
            has_a_false_relation: false,
        });
        let subsumption = self.subsumption(index, own).filter(|_| !switches);
        let outer_record = checker.gathered.record.replace(Record::default());
        let given = (typing.sign == "⇐" || subsumption.is_some())
            .then(|| self.as_written(checker, expected.unwrap_or(Type::ANYTHING), written).0);
        let found = match given.filter(|_| switches || subsumption.is_some()) {
            Some(given) => {
                let narrower = self.answer(checker, term, expected.filter(|_| !switches));
                checker.require(term, narrower, given, Because::Operand);
                given
            }
            None => checker.apply_rule(term, given.or(expected)),
        };
        let record =
            std::mem::replace(&mut checker.gathered.record, outer_record).unwrap_or_default();
        let concluded = self.shown(checker, found);
        let (result, agrees) = self.as_written(checker, found, written);
        let sign = if self.syllabus.is_bidirectional() {
            if is_given_its_type || switches { "⇐" } else { "⇒" }
        } else {
            ":"
        };
        let conclusion = (!agrees || typing.sign != sign).then(|| Mistake::Conclusion {
            wanted: format!("{} {sign} {concluded}", typing.term.text()),
            written: self.said(typing),
        });
        self.finish(checker, &record, conclusion, subsumption.unwrap_or(own));
        result
    }

    /// The written type, and whether it is `found`. If so, `found` knows best what its names mean.
    fn as_written(&self, checker: &mut Checker, found: Type, written: usize) -> (Type, bool) {
        let agrees = self.agrees(checker, found, written);
        let is_known = agrees
            && !self.claims.types[written].has_blanks
            && !self.shown(checker, found).contains(self.claims.blank);
        (if is_known { found } else { self.build(checker, written, &[]) }, agrees)
    }

    /// The name by which a step gives its term a supertype, if it does. `own` is the term's rule.
    fn subsumption(&self, index: usize, own: &str) -> Option<&'a str> {
        let (step, rules) = (&self.work.steps[index], self.syllabus.rules);
        let (text, first) =
            (self.typing(index)?.term.text(), step.premises.iter().find_map(|&it| self.typing(it)));
        let is_meant = match step.by.name() {
            Some(_) => !step.by.allows(own),
            None => first.is_some_and(|first| are_spaced_alike(first.term.text(), text)),
        };
        let is_allowed = rules.fit.has_subtyping() && !self.syllabus.is_bidirectional();
        let mut names = rules.subsumptions.iter().map(|rule| rule.name).chain(SUBSUMPTION);
        names.find(|name| is_meant && is_allowed && step.by.allows(name))
    }

    /// Gives the verdict on the step whose rule has run. That rule is called `rule`.
    fn finish(
        &self,
        checker: &mut Checker,
        record: &Record,
        conclusion: Option<Mistake>,
        rule: &str,
    ) {
        let Some(mut frame) = self.state.borrow_mut().frames.pop() else { return };
        let (index, step) = (frame.index, &self.work.steps[frame.index]);
        let is_unread = |&premise: &usize| match &self.read[premise] {
            Some(Claim::Typing(typing)) => {
                frame.unused.contains(&premise)
                    && self.syllabus.term_of(typing, &mut Tree::default()).is_err()
            }
            claim => claim.is_none(),
        };
        // A step is not blamed for a premise that cannot be read.
        let is_checked = !step.premises.iter().any(is_unread) && checker.stopped_at.is_none();
        let mistake = match (frame.missing.first(), frame.unused.last()) {
            (Some(wanted), Some(&index)) => self.typing(index).map(|typing| {
                let wanted =
                    wanted.split_once('⊢').map_or(&wanted[..], |(_, rest)| rest.trim()).to_owned();
                Mistake::Premise { index, wanted, written: self.said(typing) }
            }),
            (Some(_), None) => Some(Mistake::Missing(std::mem::take(&mut frame.missing))),
            (None, extra) => frame.mistake.take().or(extra.map(|&index| Mistake::Extra(index))),
        };
        let mistake =
            mistake.or(conclusion).or_else(|| self.side_premises(checker, &frame, record));
        let mistake = match (mistake, step.by.allows(rule)) {
            (None, false) if self.typing(index).is_some_and(|it| !self.claims.has_blanks(it)) => {
                Some(Mistake::Misnamed(rule.to_owned()))
            }
            (_, false) => Some(Mistake::OtherForm(None)),
            (mistake, true) => mistake,
        };
        let mut state = self.state.borrow_mut();
        let unread = step.premises.iter().filter(|&&premise| self.read[premise].is_none());
        state.orphans.extend(frame.unused.iter().chain(unread));
        state.findings.checked += usize::from(is_checked);
        match mistake.filter(|_| is_checked) {
            Some(mistake) => state.findings.blame((self.work, self.dialect), index, mistake, None),
            None if !frame.used.is_sorted_by_key(|it| it.0) => {
                state.findings.remark_on_order(self.work, index)
            }
            None => {}
        }
    }
}
