//! The loop of a pass that takes each element with its mirror image.

use super::lanes::Lanes;
use super::memory::{Source, require};
use super::rows::block_count;
use core::ops::Range;

/// Runs of as many elements as a vector has lanes, which cover a range. The first may overlap the
/// second, or, if it is the only one, pass the end.
#[derive(Clone, Copy)]
pub struct Blocks {
    lanes: usize,
    count: usize,
    /// Where the first starts, and the second, if there is one.
    first: usize,
    second: usize,
}

impl Blocks {
    pub fn new(lanes: usize, range: Range<usize>) -> Self {
        require(lanes.is_power_of_two() && range.start < range.end && range.end < usize::MAX / 8);
        let count = block_count(range.len(), lanes);
        let second = range.end.max(range.start + lanes) - (count - 1) * lanes;
        Blocks { lanes, count, first: range.start, second }
    }

    pub fn count(self) -> usize {
        self.count
    }

    pub fn start(self, index: usize) -> usize {
        if index == 0 { self.first } else { self.second + (index - 1) * self.lanes }
    }

    /// Where the last one ends.
    #[inline(always)]
    pub fn end(self) -> usize {
        self.second + (self.count - 1) * self.lanes
    }

    /// Gives each block's start, and its so many complex `factors` in a table, to `begin` and then to
    /// `finish`. Both must be `#[inline(always)]`.
    ///
    /// A block finishes after the next has begun. So it may overwrite that one's inputs, and its
    /// instructions do not fill the CPU's queue while they wait on one long chain.
    #[inline(always)]
    pub(super) fn staggered<V: Lanes, S>(
        self,
        (table, factors): (&[V::Real], usize),
        begin: impl Fn(usize, Source<'_, V::Real>) -> S,
        finish: impl Fn(usize, Source<'_, V::Real>, S),
    ) {
        let len = 2 * factors * V::LANES;
        require(self.lanes == V::LANES && self.count * len <= table.len());
        // SAFETY: the table has been checked for every block.
        let factors = |index: usize| unsafe { Source::from(table).trusted(index * len, len) };
        let (mut at, mut begun) = (self.first, begin(self.first, factors(0)));
        let mut index = 1;
        while index < self.count {
            let next = self.second + (index - 1) * V::LANES;
            let pending = core::mem::replace(&mut begun, begin(next, factors(index)));
            finish(at, factors(index - 1), pending);
            (at, index) = (next, index + 1);
        }
        finish(at, factors(index - 1), begun);
    }
}
