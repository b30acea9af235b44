//! How a matrix is cut into *strips* of adjacent columns, which are transformed one at a time.
//! Columns never meet, so threads may share the strips, and no cut changes any bits.

use super::method::Data;
use crate::engine::costs::Sizes;
use crate::engine::kernels::memory::{
    Band, CACHE_LINE, OwnedStrip, SharedBand, Strip, cells, reread,
};
use crate::engine::scratch::{room, take};

/// Rows of this many blocks repay the copying of one, which aligns the others. Half as many do if
/// every vector would straddle two cache lines.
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
    /// The least for a matrix whose rows have their ends joined into a block, to align the rest.
    aligned_from: usize,
}

impl StripCuts {
    /// For a work array of `rows`, and elements of `parts` reals.
    #[inline(never)]
    pub fn new<T>(sizes: &Sizes, rows: usize, lanes: usize, parts: usize) -> Self {
        let fitting = |bytes: usize| bytes / (2 * size_of::<T>() * rows);
        let wide = sizes.narrowest_strip / (parts * size_of::<T>());
        let columns = fitting(sizes.first_level).max(wide.min(fitting(sizes.largest_column_strip)));
        let whole_lines = lanes.max(CACHE_LINE / (parts * size_of::<T>()));
        let fills_a_line = lanes * size_of::<T>() >= CACHE_LINE;
        StripCuts {
            block: parts * lanes,
            width: parts * columns.max(1).next_multiple_of(whole_lines),
            in_output: 0,
            page: sizes.page / size_of::<T>(),
            aligned_from: parts * lanes * ALIGNED_FROM / if fills_a_line { 2 } else { 1 },
        }
    }

    /// Leaves every strip where it lies, with its columns in order.
    pub fn adjacent(self) -> Self {
        StripCuts { aligned_from: usize::MAX, ..self }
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

    /// The scratch for matrices of up to so many `rows` and this wide, given what a strip of each
    /// width needs.
    pub fn scratch_len(self, [rows, width]: [usize; 2], work: &dyn Fn(usize) -> usize) -> usize {
        let joined =
            (width >= self.aligned_from).then(|| room(rows * self.block) + work(self.block));
        work(self.widest(width)).max(joined.unwrap_or(0))
    }

    /// The strips of `y`, and of `x` unless the transform is in place.
    #[inline]
    pub fn cut<'a, T>(self, x: Option<SharedBand<'a, T>>, y: OwnedStrip<'a, T>) -> Strips<'a, T> {
        Strips { cuts: self, rest: Sides { x, y } }
    }

    /// The width of the first strip of `rest`, and whether it works in the output.
    #[inline(always)]
    fn first<T: Copy>(self, rest: &OwnedStrip<'_, T>) -> (usize, bool) {
        let (block, all) = (self.block, rest.width());
        if self.in_output > 0 && rest.lead(block) == Some(0) {
            let blocks = self.in_output.min(all & !(block - 1));
            let width = if (1..block).contains(&(all - blocks)) { blocks - block } else { blocks };
            // Short runs of an array that is not padded would have only a few of the cache's sets.
            if 4 * width > 3 * rest.pitch().min(self.page) {
                return (width, true);
            }
        }
        (if self.width + block > all { all } else { self.width }, false)
    }
}

/// The same columns of the input and of the output. With no `x`, those are one.
struct Sides<'a, T> {
    x: Option<SharedBand<'a, T>>,
    y: OwnedStrip<'a, T>,
}

impl<'a, T: Copy> Sides<'a, T> {
    #[inline(always)]
    fn split_off(&mut self, width: usize, at_end: bool) -> Self {
        let x = self.x.as_mut().map(|x| x.split_off(width, at_end));
        Sides { x, y: self.y.split_off(width, at_end) }
    }

    #[inline(always)]
    fn share(self) -> (Band<'a, T>, Strip<'a, T>) {
        let y = self.y.share();
        (self.x.map_or(y.into(), Band::from), y)
    }
}

/// What is left of a matrix.
pub struct Strips<'a, T> {
    cuts: StripCuts,
    rest: Sides<'a, T>,
}

/// One strip, which any thread may take.
pub struct StripTask<'a, T> {
    sides: Sides<'a, T>,
    /// The last columns of the matrix, if these are its first and too few for a block. Taken apart,
    /// each end would cost a block, and wait on memory for every row.
    far_end: Option<Sides<'a, T>>,
    in_output: bool,
}

/// A strip that is ready to be transformed.
pub struct OpenStrip<'a, T> {
    pub x: Band<'a, T>,
    pub y: Strip<'a, T>,
    /// Whether `y` is whole, aligned blocks, and may be the work array.
    pub in_output: bool,
}

impl<T: Copy> StripTask<'_, T> {
    /// Gives `transform` the strip, and the scratch that is left.
    #[inline(always)]
    pub fn run(self, mut scratch: &mut [T], transform: impl FnOnce(OpenStrip<'_, T>, &mut [T])) {
        let (mut x, mut y) = self.sides.share();
        let ends = self.far_end.map(|far| [(x, y), far.share()]);
        if let Some([(near_x, near_y), (far_x, far_y)]) = ends {
            let (inputs, outputs) = (near_x.rows(), near_y.rows());
            let (rows, width) = (inputs.max(outputs), near_y.width() + far_y.width());
            let joined;
            (joined, scratch) = take(scratch, rows * width);
            let joined = Strip::whole(cells(joined), rows, width);
            copy_pair([near_x, far_x], halves(joined.part(0..inputs), near_y.width()));
            (x, y) = (joined.part(0..inputs).into(), joined.part(0..outputs));
        }
        transform(OpenStrip { x, y, in_output: self.in_output }, scratch);
        if let Some([(_, near), (_, far)]) = ends {
            let [left, right] = halves(y, near.width());
            copy_pair([left.into(), right.into()], [near, far]);
        }
    }
}

fn halves<T: Copy>(strip: Strip<'_, T>, at: usize) -> [Strip<'_, T>; 2] {
    [strip.columns(0..at), strip.columns(at..strip.width())]
}

/// Copies both row by row, since the end of one row shares a cache line with the start of the next.
#[inline(never)]
fn copy_pair<T: Copy>(from: [Band<'_, T>; 2], to: [Strip<'_, T>; 2]) {
    for row in 0..to[0].rows() {
        // The compiler would otherwise copy the loop for each pair of widths.
        let (from, to) = (reread(&from), reread(&to));
        to[0].copy_row(from[0], row);
        to[1].copy_row(from[1], row);
    }
}

impl<'a, T: Copy> Iterator for Strips<'a, T> {
    type Item = StripTask<'a, T>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (cuts, rest) = (self.cuts, &mut self.rest);
        if rest.y.width() == 0 {
            return None;
        }
        // Whole elements only, which may be complex.
        let lead = rest.y.lead(cuts.block).unwrap_or(0) & !1;
        if lead > 0 && rest.y.width() >= cuts.aligned_from {
            let far_end = Some(rest.split_off(cuts.block - lead, true));
            return Some(StripTask {
                sides: rest.split_off(lead, false),
                far_end,
                in_output: false,
            });
        }
        let (width, in_output) = cuts.first(&rest.y);
        Some(StripTask { sides: rest.split_off(width, false), far_end: None, in_output })
    }
}
