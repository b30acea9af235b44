//! A table of 2×2 matrices, one for each pair of reals, and the passes that apply it.

use super::Float;
use super::kernels::lanes::MAX_LANES;
use super::kernels::memory::cells;
use super::kernels::pairs::{PairJob, PairKernel};
use super::kernels::{Cpu, Kernels};
use super::op_count::OpCount;
use crate::buffer::{AlignedVec, OutOfMemory};

/// Rows, then columns.
pub type PairMatrix = [[f64; 2]; 2];

/// `matrix`, with its two inputs exchanged.
pub fn swap_inputs([[a, b], [c, d]]: PairMatrix) -> PairMatrix {
    [[b, a], [d, c]]
}

/// `matrix`, with its two outputs exchanged.
pub fn swap_outputs([first, second]: PairMatrix) -> PairMatrix {
    [second, first]
}

pub struct Matrices<T: 'static> {
    kernels: &'static Kernels<T>,
    pairs: usize,
    direct: AlignedVec<T>,
    crossed: AlignedVec<T>,
    /// See [`PairJob::repeats`].
    repeats: bool,
}

impl<T: Float> Matrices<T> {
    /// `matrix(j)` for each pair `j`.
    pub fn new(
        cpu: Cpu<T>,
        pairs: usize,
        matrix: &dyn Fn(usize) -> PairMatrix,
    ) -> Result<Self, OutOfMemory> {
        let (mut direct, mut crossed) =
            (AlignedVec::zeroed(2 * pairs)?, AlignedVec::zeroed(2 * pairs)?);
        let entries = direct.as_chunks_mut().0.iter_mut().zip(crossed.as_chunks_mut().0);
        for (j, (direct, crossed)) in entries.enumerate() {
            let [[a, b], [c, d]] = matrix(j);
            (*direct, *crossed) =
                ([T::from_f64(a), T::from_f64(d)], [T::from_f64(b), T::from_f64(c)]);
        }
        Ok(Matrices { kernels: cpu.fitting(pairs), pairs, direct, crossed, repeats: false })
    }

    /// The same matrix for each pair, for [`Self::fold`] and [`Self::unfold`] alone.
    pub fn repeating(cpu: Cpu<T>, pairs: usize, matrix: PairMatrix) -> Result<Self, OutOfMemory> {
        let vector = Self::new(cpu, MAX_LANES / 2, &|_| matrix)?;
        Ok(Matrices { kernels: cpu.fitting(pairs), pairs, repeats: true, ..vector })
    }

    /// What any of the passes costs.
    pub fn counts(&self) -> OpCount {
        OpCount::ROTATION * self.pairs
    }

    /// Multiplies the leading pairs of `from`, and spreads the results inward from both ends of `to`.
    pub fn unfold(&self, from: &[T], to: &mut [T]) {
        let (from, len) = (&from[..2 * self.pairs], to.len());
        if self.pairs >= self.kernels.lanes {
            self.run(self.kernels.unfold, from, to);
        } else if let [first, second] = *from {
            [to[0], to[len - 1]] = self.only_product(first, second);
        }
    }

    /// Pairs up reals inward from both ends of `from`, and multiplies them into the start of `to`.
    pub fn fold(&self, from: &[T], to: &mut [T]) {
        let (to, len) = (&mut to[..2 * self.pairs], from.len());
        if self.pairs >= self.kernels.lanes {
            self.run(self.kernels.fold, from, to);
        } else if let [first, second] = to {
            [*first, *second] = self.only_product(from[0], from[len - 1]);
        }
    }

    /// A single pair is all that can be too few for the narrowest kernels.
    fn only_product(&self, a: T, b: T) -> [T; 2] {
        [a * self.direct[0] + b * self.crossed[0], b * self.direct[1] + a * self.crossed[1]]
    }

    #[inline]
    fn run(&self, kernel: PairKernel<T>, from: &[T], to: &mut [T]) {
        let (direct, crossed, repeats) = (&self.direct[..], &self.crossed[..], self.repeats);
        kernel(&PairJob {
            from: from.into(),
            to: cells(to),
            pairs: self.pairs,
            direct,
            crossed,
            repeats,
        });
    }
}
