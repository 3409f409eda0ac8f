//! Which places of a table are live, and where each goes when the dead ones are squeezed out.

const BLOCK: usize = u64::BITS as usize;

/// One bit for each place.
pub(super) struct Marks(Vec<u64>);

impl Marks {
    pub fn new(places: usize) -> Self {
        Self(vec![0; places / BLOCK + 1])
    }

    pub fn has(&self, place: usize) -> bool {
        self.0[place / BLOCK] & (1 << (place % BLOCK)) != 0
    }

    pub fn set(&mut self, place: usize) {
        self.0[place / BLOCK] |= 1 << (place % BLOCK);
    }

    /// Visits the marked places, in order.
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, mut block) in self.0.iter().copied().enumerate() {
            while block != 0 {
                visit(index * BLOCK + block.trailing_zeros() as usize);
                block &= block - 1;
            }
        }
    }
}

/// A marked place goes to the number of marked places before it.
pub(super) struct Destinations<'a> {
    blocks: &'a [u64],
    /// How many are marked before each block.
    before: Vec<usize>,
    /// All places before this one are marked, and so stay where they are.
    settled: usize,
}

impl<'a> Destinations<'a> {
    pub fn new(Marks(blocks): &'a Marks) -> Self {
        let running_total = |total: &mut usize, block: &u64| {
            Some(std::mem::replace(total, *total + block.count_ones() as usize))
        };
        let settled = blocks.iter().take_while(|&&block| block == u64::MAX).count() * BLOCK;
        Self { blocks, before: blocks.iter().scan(0, running_total).collect(), settled }
    }

    pub fn of(&self, place: usize) -> usize {
        if place < self.settled {
            return place;
        }
        let earlier = self.blocks[place / BLOCK] & ((1 << (place % BLOCK)) - 1);
        self.before[place / BLOCK] + earlier.count_ones() as usize
    }
}
