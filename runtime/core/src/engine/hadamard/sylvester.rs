//! The Hadamard transform of a power of two: one pass inside short runs of vectors, then passes
//! across whole vectors, each part finished while it is in cache.

use crate::engine::algorithm::{Algorithm, Io};
use crate::engine::costs::Sizes;
use crate::engine::kernels::hadamard::{HadamardJob, RUN_VECTORS};
use crate::engine::kernels::memory::{Source, cells};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::room;
use crate::engine::{Crew, Float};
use core::cell::Cell;
use core::fmt;

/// `count` transforms of `n` points, back to back.
pub struct Sylvester<T: 'static> {
    kernels: &'static Kernels<T>,
    sizes: &'static Sizes,
    n: usize,
    count: usize,
    scale: T,
}

impl<T: Float> Sylvester<T> {
    pub fn new(cpu: Cpu<T>, n: usize, count: usize, scale: f64) -> Self {
        Sylvester { kernels: cpu.fitting(n), sizes: cpu.sizes, n, count, scale: T::from_f64(scale) }
    }

    /// Transforms each `n` reals, leaving all but the last pass's results in `work`. Any two of the
    /// three are the same or apart.
    fn passes(&self, n: usize, from: Source<'_, T>, work: &[Cell<T>], to: &[Cell<T>]) {
        let scale = self.scale;
        let (first, kernel) = match self.kernels.lanes {
            lanes if self.n < RUN_VECTORS * lanes => (lanes, self.kernels.within_vectors),
            lanes => (RUN_VECTORS * lanes, self.kernels.within_runs),
        };
        if n == first {
            return kernel(&HadamardJob { from, to, stride: 0, scale });
        }
        // Sixteen rows that are 4 KiB apart would not fit one set of the cache.
        let left = n.ilog2() - first.ilog2();
        let levels = if n >= 16 * 4096 / size_of::<T>() { 3 } else { left / left.div_ceil(4) };
        let stride = n >> levels;
        let (mut done, step) = (0, stride.max(self.sizes.first_level / size_of::<T>()));
        while done < work.len() {
            let part = &work[done..work.len().min(done + step)];
            self.passes(stride, from.part(done, part.len()), part, part);
            done += step;
        }
        let job = HadamardJob { from: work.into(), to, stride, scale };
        (self.kernels.across[levels as usize - 1])(&job);
    }
}

impl<T: Float> Algorithm<T> for Sylvester<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], _: Crew<'_>) {
        let (len, (x, y)) = (self.n * self.count, io.split());
        if self.n == 1 {
            return match x {
                Some(x) => y.iter_mut().zip(x).for_each(|(y, &x)| *y = x * self.scale),
                None => y.iter_mut().for_each(|y| *y = *y * self.scale),
            };
        }
        let detours = !self.kernels.are_aligned(y) && self.scratch_len() > 0;
        let (from, to) = Io::new(x, y).sides();
        self.passes(self.n, from, if detours { cells(&mut scratch[..len]) } else { to }, to);
    }

    fn scratch_len(&self) -> usize {
        let len = self.n * self.count;
        if len <= self.sizes.largest_detour / size_of::<T>() { room(len) } else { 0 }
    }

    fn counts(&self) -> OpCount {
        OpCount { adds: self.n.ilog2().into(), muls: 1 } * (self.n * self.count)
    }
}

impl<T> fmt::Display for Sylvester<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} sylvester {}", self.kernels.name, self.n)
    }
}
