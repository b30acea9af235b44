//! Type IV of even length, by [`kronel_maths::Identity::Rotated`]. The reflection that makes it a
//! DST-IV comes down to conjugates.

use super::Wave;
use crate::Error;
use crate::buffer::AlignedVec;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::pairs::{FactorJob, FactorKernel};
use crate::engine::kernels::rows::{block_start, row_len};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::trig::root;
use crate::engine::{Float, fourier};
use alloc::boxed::Box;
use core::fmt;

struct Rotated<T: 'static> {
    n: usize,
    before: Crossing<T>,
    dft: Boxed<T>,
    after: Crossing<T>,
}

pub fn plan<T: Float>(cpu: Cpu<T>, wave: Wave, n: usize, scale: f64) -> Result<Boxed<T>, Error> {
    let (kernels, sine) = (cpu.fitting(n / 2), wave == Wave::Sin);
    // A number with its parts exchanged is i times its conjugate.
    let before = Crossing::new((kernels, kernels.cross_in), n / 2, sine, &|j| {
        let [re, im] = root(4 * j as u64 + 1, 8 * n as u64, false);
        if sine { [-im, re] } else { [re, im] }
    })?;
    let after = Crossing::new((kernels, kernels.cross_out), n / 2, !sine, &|k| {
        root(k as u64, 2 * n as u64, !sine).map(|part| 2.0 * scale * part)
    })?;
    Ok(Box::new(Rotated { n, before, dft: fourier::complex(cpu, n / 2, false, 1.0)?, after }))
}

/// A pass of [`cross`](crate::engine::kernels::pairs::cross).
struct Crossing<T> {
    kernel: FactorKernel<T>,
    factors: AlignedVec<T>,
    conjugate: bool,
}

impl<T: Float> Crossing<T> {
    fn new(
        (kernels, kernel): (&Kernels<T>, FactorKernel<T>),
        pairs: usize,
        conjugate: bool,
        factor: &dyn Fn(usize) -> [f64; 2],
    ) -> Result<Self, Error> {
        let (lanes, half) = (kernels.lanes, pairs.div_ceil(2));
        let mut factors = AlignedVec::zeroed(2 * row_len(half, lanes))?;
        for (at, block) in factors.chunks_exact_mut(2 * lanes).enumerate() {
            let near = block_start(at / 2, half, lanes);
            let first = if at % 2 == 0 { near } else { pairs - lanes - near };
            kernels.fill_block(block, |j| factor(first + j));
        }
        Ok(Crossing { kernel, factors, conjugate })
    }

    #[inline]
    fn run(&self, from: &[T], to: &mut [T]) {
        let (factors, conjugate) = (&self.factors[..], self.conjugate);
        (self.kernel)(&FactorJob { from: from.into(), to: cells(to), factors, conjugate });
    }
}

impl<T: Float> Algorithm<T> for Rotated<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (samples, scratch) = take(scratch, self.n);
        let (bins, scratch) = take(scratch, self.n);
        self.before.run(io.input(), samples);
        self.dft.run(Io::Apart(samples, bins), scratch);
        self.after.run(bins, io.output());
    }

    fn scratch_len(&self) -> usize {
        2 * room(self.n) + self.dft.apart_scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.dft.counts() + OpCount::ROTATION * self.n
    }
}

impl<T> fmt::Display for Rotated<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rotated({})", self.dft)
    }
}
