//! The `rdft` of an even length, through a complex transform of half that length.
//!
//! Adjacent samples are read as one complex number. With Z their transform, h = n/2 and
//! w = e^(−2πi/n), bin k is conj Z(h − k) + ½ (1 − i wᵏ) (Z(k) − conj Z(h − k)). Undoing that
//! takes the same step with the factor conjugated.

use super::mirror_table::{Circling, MirrorTable};
use crate::buffer::OutOfMemory;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::kernels::Cpu;
use crate::engine::kernels::mirror::MirrorKernel;
use crate::engine::op_count::OpCount;
use crate::engine::trig::cos_sin;
use crate::engine::wrapped::{Step, each_line, wrap};
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;

/// The operations that untangle a bin and its mirror image.
pub const UNTANGLING: OpCount = OpCount { adds: 8, muls: 4 };

/// Calls `body` with the factor ½ (1 − i wᵏ), or with its conjugate for the `inverse`. If the
/// spectrum is `conjugated`, so is w.
pub fn with_untangling<R>(
    n: usize,
    inverse: bool,
    conjugated: bool,
    body: impl FnOnce(Circling<'_>) -> R,
) -> R {
    let value = &|k: usize| {
        let (cos, sin) = cos_sin(k as u64, n as u64);
        let sin = if conjugated { -sin } else { sin };
        [0.5 * (1.0 - sin), if inverse { 0.5 * cos } else { -0.5 * cos }]
    };
    body(Circling { value, centre: 0.5, period: n, anticlockwise: inverse != conjugated })
}

/// Shorter lengths have too few bins to fill a vector.
pub const SHORTEST: usize = 6;

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, OutOfMemory> {
    let half = super::complex(cpu, n / 2, inverse, if inverse { 2.0 * scale } else { scale })?;
    let kernels = cpu.fitting(n / 4);
    let reals = if inverse { [n + 2, n] } else { [n, n + 2] };
    let factors = with_untangling(n, inverse, false, |factor| {
        MirrorTable::new((kernels, cpu.sizes), n / 2, reals, kernels.zip_order, &[factor])
    })?;
    let pass = Untangling { n, kernel: kernels.untangle, factors };
    let (counts, scratch_len) = (pass.counts(), pass.factors.scratch_len());
    Ok(if inverse {
        let step = Step::by_tile(reals, counts, move |bins, z, scratch| {
            pass.pairs(Io::apart(bins, z), scratch);
            each_line(reals, bins, z, |bins, z| first_of_half(bins, z));
        });
        wrap(cpu.sizes, "halved", Some(step.with_scratch(scratch_len)), half, None)
    } else if cpu.sizes.tile_lines::<T>(n + 2) > 1 {
        let step = Step::by_tile(reals, counts, move |z, bins, scratch| {
            pass.pairs(Io::apart(z, bins), scratch);
            each_line(reals, z, bins, |z, bins| real_bins([z[0], z[1]], bins));
        });
        wrap(cpu.sizes, "halved", None, half, Some(step.with_scratch(scratch_len)))
    } else {
        Box::new(InOutput { half, pass })
    })
}

/// Makes the first and last bins from the first of Z.
#[inline(always)]
fn real_bins<T: Float>([re, im]: [T; 2], bins: &mut [T]) {
    let [first, .., last] = bins.as_chunks_mut().0 else { unreachable!("there are two") };
    (*first, *last) = ([re + im, T::default()], [re - im, T::default()]);
}

/// The reverse.
#[inline(always)]
fn first_of_half<T: Float>(bins: &[T], z: &mut [T]) {
    let (&[first, .., last, _], half) = (bins, T::from_f64(0.5)) else {
        unreachable!("there are two")
    };
    z[..2].copy_from_slice(&[(first + last) * half, (first - last) * half]);
}

/// The step between Z and the other bins.
struct Untangling<T: 'static> {
    n: usize,
    kernel: MirrorKernel<T>,
    factors: MirrorTable<T>,
}

impl<T: Float> Untangling<T> {
    #[inline(always)]
    fn pairs(&self, io: Io<'_, T>, scratch: &mut [T]) {
        self.factors.pass(self.kernel, io.sides(), scratch);
    }

    fn counts(&self) -> OpCount {
        UNTANGLING * (self.n / 4) + OpCount::ADD * 2
    }
}

/// A long forward transform, whose Z takes no room beside the output.
struct InOutput<T: 'static> {
    half: Boxed<T>,
    pass: Untangling<T>,
}

impl<T: Float> Algorithm<T> for InOutput<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (Some(x), y) = io.split() else {
            unreachable!("the sides of an rdft differ in length")
        };
        self.half.run(Io::apart(x, &mut y[..self.pass.n]), scratch, crew);
        self.pass.pairs(Io::in_place(y), scratch);
        real_bins([y[0], y[1]], y);
    }

    fn scratch_len(&self) -> usize {
        self.half.apart_scratch_len().max(self.pass.factors.scratch_len())
    }

    fn counts(&self) -> OpCount {
        self.half.counts() + self.pass.counts()
    }
}

impl<T> fmt::Display for InOutput<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "halved({})", self.half)
    }
}
