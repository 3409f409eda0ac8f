//! How much room a run gets after a collection.
//!
//! A collection costs as much as is live. Room in proportion to that keeps the cost of each
//! allocation constant.

use super::WORD;

/// The heap gets this many free words for each that the collection had to look at.
const ROOM_FOR_EACH_WORD: usize = 2;
/// Even if little is live, the heap doubles from the first of these to the second, in words. So a
/// short run clears little memory, and a long one collects seldom.
const FIRST_WORDS: usize = 256;
const COMFORTABLE_WORDS: usize = 1 << 16;
/// The least room for new externals.
pub(super) const EXTERNAL_BYTES: usize = 1 << 18;

/// The part of `size` that must be free, or else the run would do little but collect.
pub(super) fn margin(size: usize) -> usize {
    size / 16
}

/// What a collection found.
pub(super) struct Census {
    pub live_words: usize,
    pub root_words: usize,
    /// The size of the heap before it.
    pub former_words: usize,
    pub external_bytes: usize,
    /// Whether it was the externals that called for it.
    pub externals_ran_out: bool,
}

impl Census {
    /// The words of the heap and the bytes that externals may take, if `available` bytes will do.
    pub fn sizes(&self, available: usize) -> Option<(usize, usize)> {
        let free = available.checked_sub(self.live_words * WORD + self.external_bytes)?;
        if free < margin(available) {
            return None;
        }
        let scanned = self.live_words + self.root_words;
        let for_scanning = if self.externals_ran_out { scanned * WORD } else { 0 };
        let for_externals = (EXTERNAL_BYTES + self.external_bytes + for_scanning).min(free / 2);
        let doubled = (2 * self.former_words).clamp(FIRST_WORDS, COMFORTABLE_WORDS);
        let for_words =
            (ROOM_FOR_EACH_WORD * scanned).max(doubled).min((free - for_externals) / WORD);
        Some((self.live_words + for_words, self.external_bytes + for_externals))
    }
}
