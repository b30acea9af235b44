//! The Hadamard transform of a power of two: one pass inside short runs of vectors, then passes
//! across whole vectors, each part finished while it is in cache.

use crate::engine::Real;
use crate::engine::algorithm::{Algorithm, Counts, Io};
use crate::engine::kernels::hadamard::{Job, RUN_VECTORS};
use crate::engine::kernels::{Kernels, Machine};
use crate::engine::scratch::room;
use core::fmt;

/// Transforms up to this many bytes are done pass by pass.
const CACHED_BYTES: usize = 16 * 1024;

/// Up to this many bytes, passes over a misaligned output cost more than a detour through scratch.
const DETOUR_BYTES: usize = 1 << 20;

/// `count` transforms of `n` points, back to back.
pub struct Sylvester<T: 'static> {
    kernels: &'static Kernels<T>,
    n: usize,
    count: usize,
    scale: T,
}

impl<T: Real> Sylvester<T> {
    pub fn new(machine: Machine<T>, n: usize, count: usize, scale: f64) -> Self {
        Sylvester { kernels: machine.fitting(n), n, count, scale: T::from_f64(scale) }
    }

    /// Transforms each `n` of `len` reals, leaving all but the last pass's results in `work`.
    ///
    /// # Safety
    /// Each pointer is valid for `len` reals, any two are the same or apart, and `n` is a power of
    /// two that divides `len` and fills the first pass.
    unsafe fn passes(&self, n: usize, len: usize, from: *const T, work: *mut T, to: *mut T) {
        let scale = self.scale;
        // SAFETY: the caller's promise holds for each part too.
        unsafe {
            let (first, kernel) = match self.kernels.lanes {
                lanes if self.n < RUN_VECTORS * lanes => (lanes, self.kernels.within_vectors),
                lanes => (RUN_VECTORS * lanes, self.kernels.within_runs),
            };
            if n == first {
                return kernel(&Job { from, to, len, stride: 0, scale });
            }
            // Sixteen rows that are 4 KiB apart would not fit one set of the cache.
            let left = n.ilog2() - first.ilog2();
            let levels = if n >= 16 * 4096 / size_of::<T>() { 3 } else { left / left.div_ceil(4) };
            let stride = n >> levels;
            let part = stride.max(CACHED_BYTES / size_of::<T>());
            let mut done = 0;
            while done < len {
                let work = work.add(done);
                self.passes(stride, part.min(len - done), from.add(done), work, work);
                done += part;
            }
            (self.kernels.across[levels as usize - 1])(&Job { from: work, to, len, stride, scale });
        }
    }
}

impl<T: Real> Algorithm<T> for Sylvester<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let len = self.n * self.count;
        if self.n == 1 {
            return match io {
                Io::Apart(x, y) => y.iter_mut().zip(x).for_each(|(y, &x)| *y = x * self.scale),
                Io::InPlace(y) => y.iter_mut().for_each(|y| *y = *y * self.scale),
            };
        }
        let (from, to) = io.pointers(len, len);
        let misaligned = !self.kernels.are_aligned(to);
        let work =
            if misaligned && self.scratch_len() > 0 { scratch[..len].as_mut_ptr() } else { to };
        // SAFETY: the lengths have been checked, and the kernels were chosen to fit `n`.
        unsafe { self.passes(self.n, len, from, work, to) }
    }

    fn scratch_len(&self) -> usize {
        let len = self.n * self.count;
        if len <= DETOUR_BYTES / size_of::<T>() { room(len) } else { 0 }
    }

    fn counts(&self) -> Counts {
        Counts { adds: self.n.ilog2().into(), muls: 1 } * (self.n * self.count)
    }
}

impl<T> fmt::Display for Sylvester<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} sylvester {}", self.kernels.name, self.n)
    }
}
