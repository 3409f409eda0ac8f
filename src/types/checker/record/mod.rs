//! What the checker writes down when asked: the derivation, and the equations as they are solved.

mod hooks;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::term::{Name, Term, Tree};
use crate::types::store::{Type, Types, Writer};

/// How long a type may be in an equation.
pub(crate) const TYPE_WIDTH: usize = 200;

/// One line of a derivation. Its premises follow it, one level deeper.
pub(crate) struct Judgment {
    pub depth: usize,
    pub rule: &'static str,
    pub claim: Claim,
    pub ok: bool,
    /// What its place called for, if it is the premise that failed.
    pub needed: Option<Type>,
}

pub(crate) enum Claim {
    Has {
        context: Option<u32>,
        term: Term,
        /// `:`, or else `⇐` or `⇒`.
        relation: &'static str,
        r#type: Type,
    },
    Relation(Type, &'static str, Type),
    Generalized(Name, Type),
    /// The binder, its scheme, and the instance.
    Instance(Name, Type, Type),
}

/// A step of inference. Types change as it goes on, so these are written down at once.
pub(crate) enum Event {
    Equation {
        term: Term,
        left: String,
        right: String,
        /// The simpler equations that it was taken apart into.
        parts: Vec<String>,
        solved: Vec<(String, String)>,
        /// The variables that were solved last, oldest first.
        substitution: Vec<(String, String)>,
        failure: Option<String>,
    },
    Generalized {
        name: Name,
        scheme: String,
    },
    Instance {
        name: Name,
        scheme: String,
        instance: String,
    },
}

/// What a type variable stands for.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Name(Name),
    Expression(Term),
    /// Some part of the type of this expression.
    Inside(Term),
    /// A generic variable, at this use of a name.
    Instance(Name),
}

#[derive(Default)]
pub(crate) struct Record {
    pub judgments: Vec<Judgment>,
    /// The judgments whose rules are running.
    open: Vec<usize>,
    by_term: FxHashMap<Term, usize>,
    pub events: Vec<Event>,
    /// How many events to keep, and how many there were.
    pub event_limit: usize,
    pub event_count: usize,
    /// The variables that the events mention, with what they are called once they are.
    pub variables: IndexMap<Type, (Meaning, Option<String>), FxBuildHasher>,
    name_counts: FxHashMap<String, usize>,
    pub(crate) solved: Vec<Type>,
    /// For the place of each generalised binder, its variables. An outer binding may later
    /// generalise more of them.
    pub quantified: FxHashMap<u32, Vec<Type>>,
}

impl Record {
    pub fn with_events(event_limit: usize) -> Self {
        Self { event_limit, ..Self::default() }
    }

    pub(crate) fn open(
        &mut self,
        rule: &'static str,
        term: Term,
        relation: &'static str,
        context: Option<u32>,
    ) {
        self.add(0, rule, Claim::Has { context, term, relation, r#type: Type::ANYTHING });
        self.open.push(self.judgments.len() - 1);
        self.by_term.insert(term, self.judgments.len() - 1);
    }

    pub(crate) fn close(&mut self, found: Type) {
        let Some(judgment) = self.open.pop().map(|index| &mut self.judgments[index]) else {
            return;
        };
        let Claim::Has { term, r#type, .. } = &mut judgment.claim else { return };
        *r#type = found;
        if let Some((meaning @ Meaning::Inside(_), _)) = self.variables.get_mut(&found) {
            *meaning = Meaning::Expression(*term);
        }
        if !judgment.ok {
            self.fail();
        }
    }

    pub(crate) fn fail(&mut self) {
        if let Some(judgment) = self.judgments.get_mut(self.open.last().copied().unwrap_or(0)) {
            judgment.ok = false;
        }
    }

    pub(crate) fn add(&mut self, below: usize, rule: &'static str, claim: Claim) {
        self.judgments.push(Judgment {
            depth: self.open.len() + below,
            rule,
            claim,
            ok: true,
            needed: None,
        });
    }

    pub(crate) fn has_room(&self) -> bool {
        self.events.len() < self.event_limit
    }

    pub(crate) fn made(&mut self, variable: Type, term: Term) {
        if self.has_room() {
            self.variables.entry(variable).or_insert((Meaning::Inside(term), None));
        }
    }

    pub(crate) fn bound(&mut self, variable: Type, name: Name) {
        if let Some((meaning @ Meaning::Inside(_), _)) = self.variables.get_mut(&variable) {
            *meaning = Meaning::Name(name);
        }
    }

    pub(crate) fn fail_premise(&mut self, term: Term, needed: Type) {
        if let Some(&index) = self.by_term.get(&term) {
            (self.judgments[index].ok, self.judgments[index].needed) = (false, Some(needed));
        }
    }

    /// Names the variables in a type as a textbook would: `t_x` for the type of `x`, else `t1`, `t2`…
    pub fn name_variables(&mut self, types: &Types, tree: &Tree, within: Type, otherwise: Meaning) {
        let mut pending = vec![within];
        for _ in 0..TYPE_WIDTH {
            let Some(next) = pending.pop() else { break };
            pending.extend(types.arguments(next).iter().rev());
            for variable in
                [next, types.resolve(next)].into_iter().filter(|&it| types.is_variable(it))
            {
                let entry = self.variables.entry(variable).or_insert((otherwise, None));
                if let (meaning, name @ None) = entry {
                    let stem = match meaning {
                        Meaning::Name(name) => format!("t_{}", tree.spelling(*name)),
                        _ => "t".into(),
                    };
                    let count = self.name_counts.entry(stem.clone()).or_default();
                    *count += 1;
                    *name = Some(match (*count, stem.as_str()) {
                        (count, "t") => format!("t{count}"),
                        (1, _) => stem,
                        (count, _) => format!("{stem}'{count}"),
                    });
                }
            }
        }
    }

    /// Has `writer` call variables what the events call them.
    pub fn lend_names(&self, writer: &mut Writer) {
        writer.names.extend(
            self.variables
                .iter()
                .filter_map(|(&variable, (_, name))| Some((variable, name.clone()?))),
        );
    }
}
