//! How a matrix is cut into *strips* of adjacent columns, which are transformed one at a time.
//! Columns never meet, so threads may share the strips, and no cut changes any bits.

use super::method::Data;
use crate::engine::costs::Sizes;
use crate::engine::kernels::memory::{Band, CACHE_LINE, OwnedStrip, SharedBand, Strip};

/// Rows of this many blocks repay the one more that it takes to align the others.
const ALIGNED_FROM: usize = 16;

/// How many of `columns` the first of two sweeps takes at once: what fits the cache, or else what memory is
/// quick to give, unless that would be a large part of the data.
pub fn gathered_columns<T>(sizes: &Sizes, data: Data, height: usize, columns: usize) -> usize {
    let sample = data.parts() * size_of::<T>();
    let quick = (sizes.narrowest_gather / sample).min(columns / sizes.fewest_strips);
    columns.min(1 << (sizes.strip / height / sample).max(quick).max(1).ilog2())
}

/// The widths of strips, in reals of a row.
#[derive(Clone, Copy)]
pub struct StripCuts {
    /// What becomes a block of the work array, and so the least that a strip can be.
    block: usize,
    /// Of a strip whose work array is in scratch.
    width: usize,
    /// The most for one whose output is its work array, or zero if none may be.
    in_output: usize,
    page: usize,
    /// Whether the first strip may end inside a block, so that the others are aligned.
    aligns: bool,
}

impl StripCuts {
    /// For a work array of `rows`, and elements of `parts` reals.
    #[inline(never)]
    pub fn new<T>(sizes: &Sizes, rows: usize, lanes: usize, parts: usize) -> Self {
        let fitting = |bytes: usize| bytes / (2 * size_of::<T>() * rows);
        let wide = sizes.narrowest_strip / (parts * size_of::<T>());
        let columns = fitting(sizes.first_level).max(wide.min(fitting(sizes.largest_column_strip)));
        let whole_lines = lanes.max(CACHE_LINE / (parts * size_of::<T>()));
        StripCuts {
            block: parts * lanes,
            width: parts * columns.max(1).next_multiple_of(whole_lines),
            in_output: 0,
            page: sizes.page / size_of::<T>(),
            aligns: true,
        }
    }

    pub fn in_whole_blocks(self) -> Self {
        StripCuts { aligns: false, ..self }
    }

    /// Narrows the strips that work in scratch to the pairs of blocks that are nearest to this.
    pub fn at_most(self, width: usize) -> Self {
        let nearest = width.saturating_sub(self.block).max(1).next_multiple_of(2 * self.block);
        StripCuts { width: self.width.min(nearest), ..self }
    }

    /// Lets strips up to this wide work in their output.
    #[inline]
    pub fn in_output(self, width: usize) -> Self {
        StripCuts { in_output: (width + self.block - 1) & !(self.block - 1), ..self }
    }

    /// The widest strip that works in scratch, in a matrix this wide.
    pub fn widest(self, width: usize) -> usize {
        width.min(self.width.max(2 * self.block) + self.block)
    }

    /// The strips of `y`, and of `x` unless the transform is in place.
    #[inline]
    pub fn cut<'a, T>(self, x: Option<SharedBand<'a, T>>, y: OwnedStrip<'a, T>) -> Strips<'a, T> {
        Strips { cuts: self, x, rest: y }
    }

    /// The width of the first strip of `rest`, and whether it works in the output.
    #[inline(always)]
    fn first<T: Copy>(self, rest: &OwnedStrip<'_, T>) -> (usize, bool) {
        let (block, all, skew) = (self.block, rest.width(), rest.skew(self.block));
        if self.in_output > 0 && skew == Some(0) {
            let blocks = self.in_output.min(all & !(block - 1));
            let width = if (1..block).contains(&(all - blocks)) { blocks - block } else { blocks };
            // Short runs of an array that is not padded would have only a few of the cache's sets.
            if 4 * width > 3 * rest.pitch().min(self.page) {
                return (width, true);
            }
        }
        let skew =
            if self.aligns && all >= ALIGNED_FROM * block { skew.unwrap_or(0) & !1 } else { 0 };
        let wanted = if skew > 0 { 2 * block - skew } else { self.width };
        (if wanted + block > all { all } else { wanted }, false)
    }
}

/// What is left of a matrix.
pub struct Strips<'a, T> {
    cuts: StripCuts,
    x: Option<SharedBand<'a, T>>,
    rest: OwnedStrip<'a, T>,
}

/// One strip, which any thread may take.
pub struct StripTask<'a, T> {
    x: Option<SharedBand<'a, T>>,
    y: OwnedStrip<'a, T>,
    /// Whether `y` is whole, aligned blocks, and may be the work array.
    pub in_output: bool,
}

impl<'a, T: Copy> StripTask<'a, T> {
    /// The input and the output.
    #[inline]
    pub fn sides(self) -> (Band<'a, T>, Strip<'a, T>) {
        let y = self.y.share();
        (self.x.map_or(y.into(), Band::from), y)
    }
}

impl<'a, T: Copy> Iterator for Strips<'a, T> {
    type Item = StripTask<'a, T>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (width, in_output) = (self.rest.width() > 0).then(|| self.cuts.first(&self.rest))?;
        let x = self.x.as_mut().map(|x| x.split_off(width));
        Some(StripTask { x, y: self.rest.split_off(width), in_output })
    }
}
