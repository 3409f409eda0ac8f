//! Bounds on a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(super) const CALL_LIMIT: usize = 10_000_000;

/// How much a run may use. The default is 2 GiB of memory, and no bound on fuel.
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    pub(crate) fuel: Option<u64>,
    pub(crate) memory: usize,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { fuel: None, memory: 2 << 30, interrupt: None }
    }
}

impl Limits {
    /// Bounds the work. A call takes one unit, and long code or huge numbers take more. In
    /// [`step`](crate::tools::step), a unit is one reduction.
    pub fn fuel(self, fuel: u64) -> Self {
        Self { fuel: Some(fuel), ..self }
    }

    /// Bounds the bytes of values and stacks.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Stops the run soon after `flag` is set.
    pub fn interrupted_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// For a run that only looks at how a program goes, of which a search makes thousands.
    pub(crate) fn brief(fuel: u64) -> Self {
        Self::default().fuel(fuel).memory(4 << 20)
    }

    /// These limits, with `fuel` if they had no bound on it.
    pub(crate) fn or_fuel(&self, fuel: u64) -> Self {
        self.clone().fuel(self.fuel.unwrap_or(fuel))
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}
