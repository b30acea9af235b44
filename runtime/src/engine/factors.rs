//! A complex factor for each complex number. It takes half the memory of 2×2 matrices, which is
//! what the long products of a convolution wait on.

use super::Real;
use super::algorithm::{Counts, Io};
use super::kernels::pairs::ProductJob;
use super::kernels::{Kernels, Machine};
use crate::Error;
use crate::plan::buffer::Buffer;

pub struct Factors<T: 'static> {
    kernels: &'static Kernels<T>,
    count: usize,
    /// See [`ProductJob::factors`].
    table: Buffer<T>,
}

impl<T: Real> Factors<T> {
    /// `factor(j)` for each number `j`.
    pub fn new(
        machine: Machine<T>,
        count: usize,
        factor: &dyn Fn(usize) -> [f64; 2],
    ) -> Result<Self, Error> {
        let kernels = machine.fitting(count);
        let (lanes, mut table) = (kernels.lanes, Buffer::zeroed(2 * count)?);
        let (blocks, rest) = table.split_at_mut(2 * (count - count % lanes));
        for (block, parts) in blocks.chunks_exact_mut(2 * lanes).enumerate() {
            for lane in 0..lanes {
                let j = block * lanes + (kernels.zip_order)(lane);
                [parts[lane], parts[lanes + lane]] = factor(j).map(T::from_f64);
            }
        }
        for (parts, j) in rest.as_chunks_mut().0.iter_mut().zip(count - count % lanes..) {
            *parts = factor(j).map(T::from_f64);
        }
        Ok(Factors { kernels, count, table })
    }

    pub fn counts(&self) -> Counts {
        Counts::ROTATION * self.count
    }

    /// Multiplies each number, or its conjugate, by its factor.
    pub fn multiply(&self, io: Io<'_, T>, conjugate: bool) {
        let (from, to) = io.pointers(2 * self.count, 2 * self.count);
        let job =
            ProductJob { from, to, factors: self.table.as_ptr(), count: self.count, conjugate };
        // SAFETY: both sides and the table hold `count` numbers.
        unsafe { (self.kernels.multiply)(&job) }
    }
}
