//! Types II and III of an even length, past the caches.
//!
//! There a second array of scratch would cost more than the output's alignment does, so the middle
//! matrix of the four steps is kept in the output.

use super::four_step::FourStep;
use crate::engine::algorithm::{Algorithm, Io};
use crate::engine::kernels::Cpu;
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::prefetch::prefetch;
use crate::engine::kernels::reorder::ShuffleJob;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::wrapped::Step;
use crate::engine::{Crew, Float};
use core::fmt;
use core::ops::Range;

/// How many rows ahead [`LongCosine::reorder_columns`] prefetches.
const ROWS_AHEAD: usize = 8;

pub struct LongCosine<T: 'static> {
    pub cpu: Cpu<T>,
    pub n: usize,
    pub sine: bool,
    /// Whether the first sweep reorders the samples of a type II transform, in place of `before`.
    /// That saves a trip through memory.
    pub folds: bool,
    pub before: Step<T>,
    pub half: FourStep<T>,
    pub after: Step<T>,
}

impl<T: Float> LongCosine<T> {
    /// Fills `matrix` for [`FourStep::run_folded`].
    ///
    /// Four samples make two complex numbers. The even ones go to the upper half of the rows, and
    /// the odd ones to the mirror image of that place, in both directions.
    fn reorder_columns(&self, x: &[T], columns: Range<usize>, matrix: &mut [T]) {
        let all = self.half.columns();
        let (rows, len, matrix) = (self.n / 2 / all, 2 * columns.len(), cells(matrix));
        let (pitch, shuffle) = (matrix.len() / rows, self.cpu.fitting(len).shuffle);
        // Each row of the upper half has a run of samples for the columns, and one for their images.
        let start = |run: usize| 4 * (run / 2 * all + [columns.start, all - columns.end][run % 2]);
        for run in 0..rows {
            if run + ROWS_AHEAD < rows {
                prefetch(&x[start(run + ROWS_AHEAD)..][..2 * len]);
            }
            let (row, side) = (run / 2, run % 2);
            let evens = &matrix[row * pitch + side * len..][..len];
            let odds = &matrix[(rows - 1 - row) * pitch + (1 - side) * len..][..len];
            let samples = &x[start(run)..][..2 * len];
            shuffle(&ShuffleJob { samples, halves: [evens, odds], sine: self.sine });
        }
    }
}

impl<T: Float> Algorithm<T> for LongCosine<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let ((z, scratch), (x, y)) = (take(scratch, self.n), io.split());
        let x = x.unwrap_or(y);
        if self.folds {
            let fill = |columns, matrix: &mut [T]| self.reorder_columns(x, columns, matrix);
            self.half.run_folded(&fill, z, scratch, crew);
        } else {
            self.before.run(1, x, z, scratch);
            self.half.run_through(z, y, scratch, crew);
        }
        self.after.run(1, z, y, scratch);
    }

    fn scratch_len(&self) -> usize {
        let half =
            if self.folds { self.half.folded_scratch_len() } else { self.half.apart_scratch_len() };
        room(self.n) + half.max(self.before.scratch_len).max(self.after.scratch_len)
    }

    fn counts(&self) -> OpCount {
        self.before.counts + self.half.counts() + self.after.counts
    }
}

impl<T: Float> fmt::Display for LongCosine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "halved makhoul({})", self.half)
    }
}
