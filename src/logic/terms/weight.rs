//! Counting the bytes that searches hold, so that a limit on memory can be kept.
//!
//! Terms are freed when their last user lets go, far from any search, so the count is the thread's.

use std::cell::Cell;

/// What the allocator and a reference count add to each thing.
pub(super) const OVERHEAD: usize = 32;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

#[inline]
pub(super) fn add(bytes: usize) {
    HELD.set(HELD.get().wrapping_add(bytes));
}

#[inline]
pub(super) fn remove(bytes: usize) {
    HELD.set(HELD.get().wrapping_sub(bytes));
}

/// Bytes that count as held for as long as this lives.
pub(crate) struct Weight(usize);

impl Weight {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        add(bytes + OVERHEAD);
        Self(bytes)
    }

    pub fn held() -> usize {
        HELD.get()
    }
}

impl Clone for Weight {
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl Drop for Weight {
    #[inline]
    fn drop(&mut self) {
        remove(self.0 + OVERHEAD);
    }
}
