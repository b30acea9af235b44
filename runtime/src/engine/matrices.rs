//! A table of 2×2 matrices, one for each pair of reals, and the passes that apply it.

use super::Real;
use super::algorithm::{Counts, Io};
use super::kernels::lanes::MAX_LANES;
use super::kernels::pairs::Job;
use super::kernels::{Kernels, Machine};
use crate::Error;
use crate::plan::buffer::Buffer;

/// Rows, then columns.
pub type Matrix = [[f64; 2]; 2];

/// The matrix that multiplies by `scale` times a complex number.
pub fn rotation([re, im]: [f64; 2], scale: f64) -> Matrix {
    [[re * scale, -im * scale], [im * scale, re * scale]]
}

/// `matrix`, with its two inputs exchanged.
pub fn swap_inputs([[a, b], [c, d]]: Matrix) -> Matrix {
    [[b, a], [d, c]]
}

/// `matrix`, with its two outputs exchanged.
pub fn swap_outputs([first, second]: Matrix) -> Matrix {
    [second, first]
}

pub struct Matrices<T: 'static> {
    kernels: &'static Kernels<T>,
    pairs: usize,
    direct: Buffer<T>,
    crossed: Buffer<T>,
    /// See [`Job::mask`].
    mask: usize,
}

impl<T: Real> Matrices<T> {
    /// `matrix(j)` for each pair `j`.
    pub fn new(
        machine: Machine<T>,
        pairs: usize,
        matrix: &dyn Fn(usize) -> Matrix,
    ) -> Result<Self, Error> {
        let (mut direct, mut crossed) = (Buffer::zeroed(2 * pairs)?, Buffer::zeroed(2 * pairs)?);
        let entries = direct.as_chunks_mut().0.iter_mut().zip(crossed.as_chunks_mut().0);
        for (j, (direct, crossed)) in entries.enumerate() {
            let [[a, b], [c, d]] = matrix(j);
            (*direct, *crossed) =
                ([T::from_f64(a), T::from_f64(d)], [T::from_f64(b), T::from_f64(c)]);
        }
        Ok(Matrices { kernels: machine.fitting(pairs), pairs, direct, crossed, mask: usize::MAX })
    }

    /// The same matrix for each pair, for [`Self::fold`] and [`Self::unfold`] alone.
    pub fn repeating(machine: Machine<T>, pairs: usize, matrix: Matrix) -> Result<Self, Error> {
        let vector = Self::new(machine, MAX_LANES / 2, &|_| matrix)?;
        Ok(Matrices { kernels: machine.fitting(pairs), pairs, mask: 0, ..vector })
    }

    /// What any of the passes but [`Self::untangle`] costs.
    pub fn counts(&self) -> Counts {
        Counts::ROTATION * self.pairs
    }

    /// See [`super::kernels::pairs::untangle`].
    pub fn untangle(&self, io: Io<'_, T>) {
        let len = io.input().len();
        assert!(len.is_multiple_of(2) && len.div_ceil(4) == self.pairs && self.mask != 0);
        // SAFETY: both sides hold `len` reals, of which the matrices cover half.
        unsafe { (self.kernels.untangle)(&self.job(io, len, len)) }
    }

    /// Multiplies the leading pairs of `from`, and spreads the results inward from both ends of `to`.
    pub fn unfold(&self, from: &[T], to: &mut [T]) {
        let (from, len) = (&from[..2 * self.pairs], to.len());
        if self.pairs >= self.kernels.lanes {
            // SAFETY: the pairs fill a vector, and `job` has checked the lengths.
            unsafe { (self.kernels.unfold)(&self.job(Io::Apart(from, to), from.len(), len)) }
        } else if let [first, second] = *from {
            [to[0], to[len - 1]] = self.only_product(first, second);
        }
    }

    /// Pairs up reals inward from both ends of `from`, and multiplies them into the start of `to`.
    pub fn fold(&self, from: &[T], to: &mut [T]) {
        let (to, len) = (&mut to[..2 * self.pairs], from.len());
        if self.pairs >= self.kernels.lanes {
            // SAFETY: the pairs fill a vector, and `job` has checked the lengths.
            unsafe { (self.kernels.fold)(&self.job(Io::Apart(from, to), len, 2 * self.pairs)) }
        } else if let [first, second] = to {
            [*first, *second] = self.only_product(from[0], from[len - 1]);
        }
    }

    /// See [`super::kernels::pairs::cross`].
    pub fn cross(&self, from: &[T], to: &mut [T], entering: bool) {
        assert!(self.mask != 0);
        let kernel = if entering { self.kernels.cross_in } else { self.kernels.cross_out };
        // SAFETY: `job` has checked the lengths. Any pairs fill a vector of the kernels chosen.
        unsafe { kernel(&self.job(Io::Apart(from, to), 2 * self.pairs, 2 * self.pairs)) }
    }

    /// A single pair is all that can be too few for the narrowest kernels.
    fn only_product(&self, a: T, b: T) -> [T; 2] {
        [a * self.direct[0] + b * self.crossed[0], b * self.direct[1] + a * self.crossed[1]]
    }

    #[inline]
    fn job(&self, io: Io<'_, T>, reals_in: usize, reals_out: usize) -> Job<T> {
        assert!(reals_in.min(reals_out) >= 2 * self.pairs);
        let (from, to) = io.pointers(reals_in, reals_out);
        let (direct, crossed) = (self.direct.as_ptr(), self.crossed.as_ptr());
        Job {
            from,
            to,
            len: reals_in.max(reals_out),
            pairs: self.pairs,
            direct,
            crossed,
            mask: self.mask,
        }
    }
}
