//! Runs one step over many lines, wherever they lie and on however many threads.
//!
//! Lines that are not contiguous are copied to a tile, transformed there, and copied back. The step
//! therefore sees the same numbers in any layout and any share, and gives the same bits.

use super::buffer::aligned_len;
use super::element::Float;
use super::grid::{BLOCKS, Grid, GridMut, LINES, POINTS};
use super::scratch::Pool;

/// Short lines are gathered until a tile is this large, to spread the cost of a call.
const SMALL_TILE_BYTES: usize = 8 << 10;
/// Long lines are gathered 16 at a time, which uses whole cache lines of columns, up to this size.
const LARGE_TILE_BYTES: usize = 2 << 20;
/// Contiguous lines of this size or more are transformed where they lie, a call for each.
const LONG_LINE_BYTES: usize = 1 << 10;

/// Where other threads get their scratch, if they may help.
pub(super) type Helpers<'a> = Option<&'a Pool>;

/// A transform of contiguous lines.
pub(super) trait Step<T>: Sync {
    /// The reals in a line of the input, and of the output.
    fn reals(&self) -> [usize; 2];
    fn scratch_len(&self) -> usize;
    /// Transforms any number of lines back to back, in place if there is no `x`.
    fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], helpers: Helpers<'_>);
}

/// How many lines go in a tile.
fn tile_lines<T>(step: &dyn Step<T>) -> usize {
    let bytes = step.reals().into_iter().fold(0, usize::max).saturating_mul(size_of::<T>());
    let lines = (SMALL_TILE_BYTES / bytes).max(16).min(LARGE_TILE_BYTES / bytes);
    1 << lines.max(1).ilog2()
}

/// The scratch for `step` over up to `lines` lines that are not contiguous.
pub(super) fn tiled_scratch_len<T>(step: &dyn Step<T>, lines: usize) -> usize {
    let tiles = step.reals().map(|reals| aligned_len::<T>(reals * tile_lines(step).min(lines)));
    tiles[0] + tiles[1] + step.scratch_len()
}

/// Equally many lines to read and to write. With no `x`, they are the same lines.
pub struct Batch<'a, T> {
    pub(super) x: Option<Grid<'a, T>>,
    pub(super) y: GridMut<'a, T>,
}

impl<'a, T: Float> Batch<'a, T> {
    /// Lines back to back.
    #[cfg(feature = "rayon")]
    pub(super) fn contiguous(step: &dyn Step<T>, x: Option<&'a [T]>, y: &'a mut [T]) -> Self {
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

    pub(super) fn scratch_len(&self, step: &dyn Step<T>) -> usize {
        if self.is_contiguous() {
            step.scratch_len()
        } else {
            tiled_scratch_len(step, self.lines())
        }
    }

    pub(super) fn run(self, step: &dyn Step<T>, scratch: &mut [T], helpers: Helpers<'_>) {
        #[cfg(feature = "rayon")]
        if let Some(pool) = helpers
            && threads::would_help::<T>(self.y.as_grid().len())
            && self.lines() > 1
        {
            return threads::share(self, step, scratch, pool);
        }
        self.run_here(step, scratch, helpers);
    }

    fn run_here(self, step: &dyn Step<T>, scratch: &mut [T], helpers: Helpers<'_>) {
        let lines = self.lines_at_once(step);
        self.pieces(lines).for_each(|piece| piece.run_at_once(step, scratch, helpers));
    }

    fn lines_at_once(&self, step: &dyn Step<T>) -> usize {
        let long = step.reals()[0] >= LONG_LINE_BYTES / size_of::<T>();
        if self.is_contiguous() {
            usize::MAX
        } else if long && self.both(|grid| grid.is_packed(POINTS)) {
            1
        } else {
            tile_lines(step)
        }
    }

    fn run_at_once(mut self, step: &dyn Step<T>, mut scratch: &mut [T], helpers: Helpers<'_>) {
        let lines = self.lines();
        let mut tile = |side: usize| {
            let len = lines * step.reals()[side];
            let tile = scratch.split_off_mut(..aligned_len::<T>(len));
            &mut tile.expect("the scratch has room for both tiles")[..len]
        };
        let x = match self.x.unwrap_or(self.y.as_grid()) {
            grid if grid.as_slice().is_some() => self.x.and_then(|x| x.as_slice()),
            grid => Some(grid.gather(tile(0))),
        };
        if let Some(y) = self.y.as_slice() {
            step.run(x, y, scratch, helpers);
        } else {
            let y = tile(1);
            step.run(x, y, scratch, helpers);
            self.y.scatter(y);
        }
    }

    /// Parts of at most `lines` lines: whole blocks if they are that small, or else parts of one.
    fn pieces(self, lines: usize) -> impl Iterator<Item = Self> + Send {
        let blocks = (lines / self.shape()[LINES].max(1)).max(1);
        self.chunks(BLOCKS, blocks).flat_map(move |blocks| blocks.chunks(LINES, lines))
    }

    fn chunks(self, axis: usize, len: usize) -> impl Iterator<Item = Self> + Send {
        let mut rest = Some(self);
        core::iter::from_fn(move || {
            let batch = rest.take().filter(|batch| batch.lines() > 0)?;
            if batch.shape()[axis] <= len {
                return Some(batch);
            }
            let (x, x_rest) = batch.x.map(|x| x.split_at(axis, len)).unzip();
            let (y, y_rest) = batch.y.split_at(axis, len);
            rest = Some(Batch { x: x_rest, y: y_rest });
            Some(Batch { x, y })
        })
    }
}

#[cfg(feature = "rayon")]
pub(super) mod threads {
    use super::{Batch, Float, Pool, Step, tile_lines};
    use std::sync::Mutex;

    /// Less output than this is finished too soon after another thread could be woken.
    const MIN_BYTES: usize = 1 << 20;
    /// Shares are smaller than an even split, so that a thread that is late or slow takes fewer.
    const SHARES_FOR_EACH_THREAD: usize = 16;

    #[inline(always)]
    pub(in crate::plan) fn would_help<T>(reals: usize) -> bool {
        reals >= MIN_BYTES / size_of::<T>() && rayon_core::current_num_threads() > 1
    }

    /// The calling thread works too, so the batch is finished even if no helper gets any memory.
    pub(super) fn share<T: Float>(
        batch: Batch<'_, T>,
        step: &dyn Step<T>,
        scratch: &mut [T],
        pool: &Pool,
    ) {
        let threads = rayon_core::current_num_threads().min(batch.lines());
        let scratch_len = batch.scratch_len(step);
        let tile = if batch.is_contiguous() { 1 } else { tile_lines(step) };
        let lines = batch.lines().div_ceil(threads * SHARES_FOR_EACH_THREAD).next_multiple_of(tile);
        let shares = Mutex::new(batch.pieces(lines));
        let work = |scratch: &mut [T]| {
            let next = || shares.lock().ok()?.next();
            core::iter::from_fn(next).for_each(|share| share.run_here(step, scratch, Some(pool)));
        };
        rayon_core::in_place_scope(|scope| {
            for _ in 1..threads {
                scope.spawn(|_| _ = pool.with(scratch_len, work));
            }
            work(scratch);
        });
    }
}
