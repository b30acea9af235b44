//! The `rdft` of an even length, through a complex transform of half that length.
//!
//! Adjacent samples are read as one complex number. With Z their transform, h = n/2 and
//! w = e^(−2πi/n), bin k is conj Z(h − k) + ½ (1 − i wᵏ) (Z(k) − conj Z(h − k)). Undoing that
//! takes the same step with the factor conjugated.

use super::mirror_table::{Circling, MirrorTable};
use crate::Error;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::trig::cos_sin;
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;

/// The operations that untangle a bin and its mirror image.
pub const UNTANGLING: OpCount = OpCount { adds: 8, muls: 4 };

struct Halved<T: 'static> {
    kernels: &'static Kernels<T>,
    n: usize,
    inverse: bool,
    half: Boxed<T>,
    factors: MirrorTable<T>,
}

/// Calls `body` with the factor ½ (1 − i wᵏ), or with its conjugate.
pub fn with_untangling<R>(n: usize, inverse: bool, body: impl FnOnce(Circling<'_>) -> R) -> R {
    let value = &|k: usize| {
        let (cos, sin) = cos_sin(k as u64, n as u64);
        [0.5 * (1.0 - sin), if inverse { 0.5 * cos } else { -0.5 * cos }]
    };
    body(Circling { value, centre: 0.5, period: n, anticlockwise: inverse })
}

pub fn plan<T: Float>(cpu: Cpu<T>, n: usize, inverse: bool, scale: f64) -> Result<Boxed<T>, Error> {
    let half = super::complex(cpu, n / 2, inverse, if inverse { 2.0 * scale } else { scale })?;
    let kernels = cpu.fitting(n / 4);
    let factors = with_untangling(n, inverse, |factor| {
        MirrorTable::new((kernels, cpu.sizes), n / 2, kernels.zip_order, &[factor])
    })?;
    Ok(Box::new(Halved { kernels, n, inverse, half, factors }))
}

impl<T: Float> Halved<T> {
    #[inline]
    fn untangle(&self, io: Io<'_, T>, scratch: &mut [T]) {
        if self.n > 2 {
            self.factors.pass(self.kernels.untangle, io.sides(), false, scratch);
        }
    }
}

impl<T: Float> Algorithm<T> for Halved<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        self.run_shared(io, scratch, Crew::ALONE);
    }

    fn run_shared(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let Io::Apart(x, y) = io else { unreachable!("the sides of an rdft differ in length") };
        let n = self.n;
        if self.inverse {
            let (z, scratch) = take(scratch, n + 2);
            self.untangle(Io::Apart(x, z), scratch);
            let half = T::from_f64(0.5);
            (z[0], z[1]) = ((x[0] + x[n]) * half, (x[0] - x[n]) * half);
            self.half.run_shared(Io::Apart(&z[..n], y), scratch, crew);
        } else {
            self.half.run_shared(Io::Apart(x, &mut y[..n]), scratch, crew);
            let ends = (y[0] + y[1], y[0] - y[1]);
            self.untangle(Io::InPlace(y), scratch);
            (y[0], y[n]) = ends;
            (y[1], y[n + 1]) = (T::default(), T::default());
        }
    }

    fn scratch_len(&self) -> usize {
        self.half.apart_scratch_len().max(self.factors.scratch_len())
            + if self.inverse { room(self.n + 2) } else { 0 }
    }

    fn counts(&self) -> OpCount {
        self.half.counts() + UNTANGLING * (self.n / 4) + OpCount::ADD * 2
    }
}

impl<T> fmt::Display for Halved<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "halved({})", self.half)
    }
}
