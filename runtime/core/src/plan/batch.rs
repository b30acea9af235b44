//! Runs one step over many lines, wherever they lie and on however many threads.
//!
//! Lines that are not contiguous are copied to a tile, transformed there, and copied back, unless
//! they are adjacent columns and the step can do its arithmetic where they lie. Either way it gives
//! the same bits in any layout and any share.

use crate::buffer::{aligned_len, line_len};
use crate::engine::{Crew, Float, LineColumns, SpreadColumns};
use crate::strided::{BLOCKS, Grid, GridMut, LINES, POINTS};

/// Short lines are gathered until a tile is this large, to spread the cost of a call.
const SMALL_TILE_BYTES: usize = 8 << 10;
/// Long columns are gathered until they take this much from each row of reals, since memory is slow
/// to give less.
const TILE_ROW_BYTES: usize = 256;
/// Or until they fill this size.
const LARGE_TILE_BYTES: usize = 2 << 20;
/// Lines of this size or more repay a call for each. Contiguous ones are transformed where they lie.
const LONG_LINE_BYTES: usize = 1 << 10;

/// A transform of contiguous lines.
pub(super) trait LineStep<T>: Sync {
    /// The reals in a line of the input, and of the output.
    fn reals(&self) -> [usize; 2];
    fn scratch_len(&self) -> usize;
    /// Transforms any number of lines back to back, in place if there is no `x`.
    fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>);
    fn down_columns(&self) -> Option<LineColumns<'_, T>>;
}

fn is_long<T>(step: &dyn LineStep<T>) -> bool {
    step.reals()[0] >= LONG_LINE_BYTES / size_of::<T>()
}

/// How many lines go in a tile.
fn tile_lines<T>(step: &dyn LineStep<T>) -> usize {
    let bytes = step.reals().into_iter().fold(0, usize::max).saturating_mul(size_of::<T>());
    let wide = TILE_ROW_BYTES / size_of::<T>();
    let lines = (SMALL_TILE_BYTES / bytes).max(wide).min(LARGE_TILE_BYTES / bytes);
    1 << lines.max(1).ilog2()
}

/// The reals from one line of a tile to the next, for the input and for the output.
///
/// A transposition visits the same place in every line. Long lines are an odd number of cache lines
/// apart, so that those places do not compete for one set of the cache.
fn tile_pitches<T>(step: &dyn LineStep<T>) -> [usize; 2] {
    let padded = |reals: usize| (reals.div_ceil(line_len::<T>()) | 1) * line_len::<T>();
    if is_long(step) { step.reals().map(padded) } else { step.reals() }
}

/// Runs `step` on lines that start `pitches` apart.
fn run_spaced<T>(
    step: &dyn LineStep<T>,
    (x, y): (Option<&[T]>, &mut [T]),
    pitches: [usize; 2],
    scratch: &mut [T],
    crew: Crew<'_>,
) {
    let [inputs, outputs] = step.reals();
    if pitches == [inputs, outputs] {
        return step.run(x, y, scratch, crew);
    }
    for (index, y) in y.chunks_exact_mut(pitches[1]).enumerate() {
        step.run(x.map(|x| &x[index * pitches[0]..][..inputs]), &mut y[..outputs], scratch, crew);
    }
}

/// The scratch for `step` over up to `lines` lines that are not contiguous.
pub(super) fn tiled_scratch_len<T: Float>(step: &dyn LineStep<T>, lines: usize) -> usize {
    let tiles =
        tile_pitches(step).map(|pitch| aligned_len::<T>(pitch * tile_lines(step).min(lines)));
    let tiled = tiles[0] + tiles[1] + step.scratch_len();
    step.down_columns().map_or(tiled, |columns| {
        aligned_len::<T>(columns.table_len()) + tiled.max(columns.scratch_len(lines))
    })
}

/// Equally many lines to read and to write. With no `x`, they are the same lines.
pub struct Batch<'a, T> {
    pub(super) x: Option<Grid<'a, T>>,
    pub(super) y: GridMut<'a, T>,
}

impl<'a, T: Float> Batch<'a, T> {
    /// Lines back to back.
    pub(super) fn contiguous(step: &dyn LineStep<T>, x: Option<&'a [T]>, y: &'a mut [T]) -> Self {
        let [inputs, outputs] = step.reals();
        let count = y.len() / outputs;
        let x = x.map(|x| Grid::along(x, 1, [count, inputs, 1]));
        Batch { x, y: GridMut::along(y, 1, [count, outputs, 1]) }
    }

    fn shape(&self) -> [usize; 3] {
        self.y.as_grid().shape()
    }

    fn lines(&self) -> usize {
        self.y.as_grid().lines()
    }

    fn both(&self, test: impl Fn(Grid<'_, T>) -> bool) -> bool {
        self.x.is_none_or(&test) && test(self.y.as_grid())
    }

    fn is_contiguous(&self) -> bool {
        self.both(|grid| grid.as_slice().is_some())
    }

    pub(super) fn scratch_len(&self, step: &dyn LineStep<T>) -> usize {
        if self.is_contiguous() {
            step.scratch_len()
        } else {
            tiled_scratch_len(step, self.lines())
        }
    }

    pub(super) fn run(self, step: &dyn LineStep<T>, mut scratch: &mut [T], crew: Crew<'_>) {
        let are_columns = !self.is_contiguous() && self.both(|grid| grid.matrix_layout().is_some());
        let columns = match step.down_columns() {
            Some(columns) if are_columns && self.shape()[LINES] >= columns.fewest() => {
                let table = scratch.split_off_mut(..aligned_len::<T>(columns.table_len()));
                Some(&columns.spread(table.expect("the scratch has room for the table")))
            }
            _ => None,
        };
        let (reals, blocks) = (self.y.as_grid().len(), self.shape()[BLOCKS]);
        let shares = crew.shares::<T>(reals);
        // A large matrix shares out its own strips, which start on cache lines.
        let has_strips = || columns.is_some() && crew.shares::<T>(reals / blocks) > 1;
        if shares == 1 || self.lines() == 1 || has_strips() {
            return self.run_here(step, columns, scratch, crew);
        }
        let scratch_len = self.scratch_len(step);
        let tile = if self.is_contiguous() { 1 } else { tile_lines(step) };
        let lines = self.lines().div_ceil(shares).next_multiple_of(tile);
        crew.share(self.pieces(lines), scratch, scratch_len, |piece, scratch| {
            piece.run_here(step, columns, scratch, crew);
        });
    }

    fn run_here(
        self,
        step: &dyn LineStep<T>,
        columns: Option<&SpreadColumns<'_, T>>,
        scratch: &mut [T],
        crew: Crew<'_>,
    ) {
        if self.is_contiguous() {
            return self.run_at_once(step, scratch, crew);
        }
        if let Some(columns) = columns.filter(|columns| self.shape()[LINES] >= columns.fewest()) {
            for Batch { x, y } in self.chunks(BLOCKS, 1) {
                let x = x.map(|x| x.band().expect("a matrix"));
                columns.run(x, y.strip().expect("a matrix"), scratch, crew);
            }
            return;
        }
        let lines = self.lines_at_once(step);
        for piece in self.pieces(lines) {
            piece.run_at_once(step, scratch, crew);
        }
    }

    fn lines_at_once(&self, step: &dyn LineStep<T>) -> usize {
        if is_long(step) && self.both(|grid| grid.is_packed(POINTS)) { 1 } else { tile_lines(step) }
    }

    fn run_at_once(mut self, step: &dyn LineStep<T>, mut scratch: &mut [T], crew: Crew<'_>) {
        let (lines, reals, pitches) = (self.lines(), step.reals(), tile_pitches(step));
        let mut tile = |side: usize| {
            let tile = scratch.split_off_mut(..aligned_len::<T>(lines * pitches[side]));
            &mut tile.expect("the scratch has room for both tiles")[..lines * pitches[side]]
        };
        let source = self.x.unwrap_or(self.y.as_grid());
        let is_tiled = [source, self.y.as_grid()].map(|grid| grid.as_slice().is_none());
        let spacing = [0, 1].map(|side| if is_tiled[side] { pitches[side] } else { reals[side] });
        if is_tiled == [true; 2] && reals[0] == reals[1] {
            // One tile leaves more of the cache than two.
            let both = tile(0);
            source.gather(both, spacing[0]);
            run_spaced(step, (None, both), spacing, scratch, crew);
            return self.y.scatter(both, spacing[1]);
        }
        let x = if is_tiled[0] {
            let x = tile(0);
            source.gather(x, spacing[0]);
            Some(&*x)
        } else {
            self.x.and_then(|x| x.as_slice())
        };
        if let Some(y) = self.y.as_slice() {
            run_spaced(step, (x, y), spacing, scratch, crew);
        } else {
            let y = tile(1);
            run_spaced(step, (x, y), spacing, scratch, crew);
            self.y.scatter(y, spacing[1]);
        }
    }

    /// Parts of at most `lines` lines: whole blocks if they are that small, or else parts of one.
    fn pieces(self, lines: usize) -> impl Iterator<Item = Self> + Send {
        let blocks = (lines / self.shape()[LINES].max(1)).max(1);
        // Pieces of adjacent columns that start on a cache line share none with their neighbours.
        let is_wide = self.shape()[LINES] / 2 > lines;
        let leading = if is_wide { self.y.as_grid().lines_before_cache_line() } else { 0 };
        let (first, rest) = self.split_at(LINES, leading);
        let (mut rest, mut group) = ([Some(first), Some(rest)], None);
        core::iter::from_fn(move || {
            loop {
                if let Some(piece) = Self::next_chunk(&mut group, LINES, lines) {
                    return Some(piece);
                }
                group =
                    Some(rest.iter_mut().find_map(|part| Self::next_chunk(part, BLOCKS, blocks))?);
            }
        })
    }

    #[inline(never)]
    fn split_at(self, axis: usize, at: usize) -> (Self, Self) {
        let (x, x_rest) = self.x.map(|x| x.split_at(axis, at)).unzip();
        let (y, y_rest) = self.y.split_at(axis, at);
        (Batch { x, y }, Batch { x: x_rest, y: y_rest })
    }

    fn chunks(self, axis: usize, len: usize) -> impl Iterator<Item = Self> + Send {
        let mut rest = Some(self);
        core::iter::from_fn(move || Self::next_chunk(&mut rest, axis, len))
    }

    #[inline(never)]
    fn next_chunk(rest: &mut Option<Self>, axis: usize, len: usize) -> Option<Self> {
        let batch = rest.take().filter(|batch| batch.lines() > 0)?;
        if batch.shape()[axis] <= len {
            return Some(batch);
        }
        let (first, after) = batch.split_at(axis, len);
        *rest = Some(after);
        Some(first)
    }
}
