//! A complex factor for each complex number. It takes half the memory of 2×2 matrices, which is
//! what the long products of a convolution wait on.

use super::Float;
use super::algorithm::Io;
use super::kernels::pairs::FactorJob;
use super::kernels::{Cpu, Kernels};
use super::op_count::OpCount;
use super::scratch::room;
use crate::buffer::{AlignedVec, OutOfMemory};

/// The factors of some equally long lines.
pub struct FactorTable<T: 'static> {
    kernels: &'static Kernels<T>,
    lines: usize,
    /// The numbers in each.
    count: usize,
    /// [`FactorJob::factors`] for each, starting on a cache line.
    table: AlignedVec<T>,
}

impl<T: Float> FactorTable<T> {
    /// `factor(line, j)` for each number `j` of each line.
    pub fn new(
        cpu: Cpu<T>,
        lines: usize,
        count: usize,
        factor: &dyn Fn(usize, usize) -> [f64; 2],
    ) -> Result<Self, OutOfMemory> {
        let kernels = cpu.fitting(count);
        let (lanes, mut table) = (kernels.lanes, AlignedVec::zeroed(lines * room(2 * count))?);
        for (line, factors) in table.chunks_exact_mut(room(2 * count)).enumerate() {
            let (blocks, rest) = factors.split_at_mut(2 * (count - count % lanes));
            for (block, parts) in blocks.chunks_exact_mut(2 * lanes).enumerate() {
                kernels.fill_block(parts, |j| factor(line, block * lanes + j));
            }
            for (parts, j) in rest.as_chunks_mut().0.iter_mut().zip(count - count % lanes..count) {
                *parts = factor(line, j).map(T::from_f64);
            }
        }
        Ok(FactorTable { kernels, lines, count, table })
    }

    pub fn counts(&self) -> OpCount {
        OpCount::ROTATION * (self.lines * self.count)
    }

    /// Multiplies each number of a line, or its conjugate, by its factor.
    pub fn multiply(&self, line: usize, io: Io<'_, T>, conjugate: bool) {
        let factors = &self.table[line * room(2 * self.count)..][..2 * self.count];
        let (from, to) = io.sides();
        (self.kernels.multiply)(&FactorJob { from, to, factors, conjugate });
    }
}
