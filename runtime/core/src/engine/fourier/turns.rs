//! The twiddle factors between the two sweeps of a four-step transform: bin `b` of row `c` of the
//! middle matrix is multiplied by w^(c b). [`turn`](crate::engine::kernels::turn) says how they
//! are kept.

use super::method::{DftProblem, Merging};
use super::roots::less_one;
use crate::buffer::{AlignedVec, OutOfMemory, zeros};
use crate::engine::Float;
use crate::engine::kernels::memory::Source;
use crate::engine::kernels::turn::{SPAN, TurnJob};
use crate::engine::op_count::OpCount;
use crate::engine::trig::root;
use alloc::vec::Vec;
use core::cell::Cell;

pub struct Turns<T> {
    kernel: fn(&TurnJob<'_, T>),
    /// Those of each row.
    offsets: AlignedVec<T>,
    bases: Vec<[T; 2]>,
    bases_in_row: usize,
    /// Of all the rows.
    pub counts: OpCount,
}

impl<T: Float> Turns<T> {
    pub fn new(problem: DftProblem, merging: &Merging<T>) -> Result<Self, OutOfMemory> {
        let (kernels, rows) = (merging.kernels, problem.n / merging.height);
        let bins = problem.data.bins(merging.height);
        let factor =
            |row: usize, bin: usize| root((row * bin) as u64, problem.n as u64, problem.inverse);
        let mut offsets = AlignedVec::zeroed(rows * 2 * SPAN)?;
        for (row, span) in offsets.chunks_exact_mut(2 * SPAN).enumerate() {
            for first in (0..SPAN.min(bins)).step_by(kernels.lanes) {
                kernels
                    .fill_block(&mut span[2 * first..], |bin| less_one(factor(row, first + bin)));
            }
        }
        let bases_in_row = bins.div_ceil(SPAN) + 1;
        let mut bases = zeros(rows * bases_in_row)?;
        for (at, base) in bases.iter_mut().enumerate() {
            let first = (at % bases_in_row * SPAN).min(bins - kernels.lanes);
            *base = factor(at / bases_in_row, first).map(T::from_f64);
        }
        let counts = OpCount::ROTATION * (rows * bins);
        Ok(Turns { kernel: kernels.turn, offsets, bases, bases_in_row, counts })
    }

    /// Multiplies the bins of this row by their factors.
    #[inline]
    pub fn apply(&self, row: usize, from: Source<'_, T>, to: &[Cell<T>]) {
        let bases = &self.bases[row * self.bases_in_row..][..self.bases_in_row];
        (self.kernel)(&TurnJob { from, to, offsets: &self.offsets.as_chunks().0[row], bases });
    }
}
