//! The passes after the first, which merge transforms by decimation in time.
//!
//! Real and imaginary parts are in separate vectors, so these need no shuffles, and they work in
//! place. The last one also interleaves its results into the caller's array.

use super::codelet::{Radix, TwiddleCodelet};
use super::lanes::{Lanes, Token, constant};
use super::rows::write_both;
use crate::simd::align_spills;

/// The arguments of a pass that merges each group of `R` adjacent transforms into one.
///
/// The kernels require that the `len` reals from `work` on are either whole groups, or whole rows
/// of the first transform of a group, and that there are twiddle factors for those.
pub struct Job<T> {
    pub work: *mut T,
    /// For each block of a transform, a block for each input but the first.
    pub twiddles: *const T,
    /// Zero, which the compiler must not know. See [`factor`].
    pub apart: usize,
    /// The reals in each of the transforms that are merged.
    pub stride: usize,
    pub len: usize,
}

/// The arguments of a last pass, which takes rows of one group that each fill a block.
pub struct LastJob<T> {
    pub pass: Job<T>,
    /// Room for `R * points` complex numbers: either apart from `work`, or, if no blocks overlap,
    /// `work` itself.
    pub output: *mut T,
    /// The length of each of the transforms that are merged.
    pub points: usize,
    /// The bins in a row.
    pub bins: usize,
    /// Multiplies the first transform. The others have it in their twiddle factors.
    pub scale: T,
}

/// # Safety
/// `job` is as [`Job`] requires.
pub unsafe fn in_place<V: Lanes, const R: usize>(job: &Job<V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `work` visits each block of the first transform of each group, and the codelet
        // asks for the same block of the `R` transforms, and for `R - 1` factors.
        |isa, &Job { mut work, twiddles, apart, stride, len }, ()| unsafe {
            align_spills();
            let (end, last_twiddle) = (work.add(len), twiddles.wrapping_add((R - 1) * stride));
            let mut twiddle = twiddles;
            // One loop, since the early passes have only a block or two in each group.
            while work < end {
                Radix::<R>::twiddled(
                    isa,
                    #[inline(always)]
                    |at| V::read(isa, work.add(at / 2 * stride + at % 2 * V::LANES)),
                    #[inline(always)]
                    |at, again| factor::<V, R>(isa, twiddle, at, again, apart),
                    #[inline(always)]
                    |k, re, im| write_both([re, im], work.add(k * stride)),
                );
                work = work.add(2 * V::LANES);
                twiddle = twiddle.add((R - 1) * 2 * V::LANES);
                if twiddle == last_twiddle {
                    twiddle = twiddles;
                    work = work.add((R - 1) * stride);
                }
            }
        },
    );
}

/// The largest radix whose twiddle factors fit in registers beside its data.
pub const LARGEST_HELD: usize = 4;

/// Takes the same block of every group in turn, with its twiddle factors held in registers.
///
/// # Safety
/// `job` is as [`Job`] requires, and has whole groups.
pub unsafe fn holding<V: Lanes, const R: usize>(job: &Job<V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: as for `in_place`.
        |isa, &Job { work, twiddles: mut twiddle, stride, len, .. }, ()| unsafe {
            for block in 0..stride / (2 * V::LANES) {
                let mut factors = [constant::<V>(isa, 0.0); 2 * (LARGEST_HELD - 1)];
                for factor in &mut factors[..2 * (R - 1)] {
                    *factor = V::read(isa, twiddle);
                    twiddle = twiddle.add(V::LANES);
                }
                let (mut first, end) = (work.add(block * 2 * V::LANES), work.add(len));
                while first < end {
                    Radix::<R>::twiddled(
                        isa,
                        #[inline(always)]
                        |at| V::read(isa, first.add(at / 2 * stride + at % 2 * V::LANES)),
                        #[inline(always)]
                        |at, _| factors[at],
                        #[inline(always)]
                        |k, re, im| write_both([re, im], first.add(k * stride)),
                    );
                    first = first.wrapping_add(R * stride);
                }
            }
        },
    );
}

/// # Safety
/// `job` is as [`LastJob`] requires.
pub unsafe fn last<V: Lanes, const R: usize>(job: &LastJob<V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: as for `in_place`, and each block is written inside its row of the output. Every
        // output depends on every input, so a butterfly reads all before it writes any.
        |isa, job, ()| unsafe {
            align_spills();
            let &LastJob {
                pass: Job { mut work, twiddles, apart, stride, len }, points, bins, ..
            } = job;
            let (end, mut twiddle) = (work.add(len), twiddles);
            let (mut row, mut bin) = (job.output, 0);
            while work < end {
                let output = row.add(2 * bin.min(bins - V::LANES));
                Radix::<R>::twiddled(
                    isa,
                    #[inline(always)]
                    |at| {
                        let part = V::read(isa, work.add(at / 2 * stride + at % 2 * V::LANES));
                        if at < 2 { part * V::splat(isa, job.scale) } else { part }
                    },
                    #[inline(always)]
                    |at, again| factor::<V, R>(isa, twiddle, at, again, apart),
                    #[inline(always)]
                    |k, re, im| write_both(re.zip(im), output.add(2 * k * points)),
                );
                work = work.add(2 * V::LANES);
                twiddle = twiddle.add((R - 1) * 2 * V::LANES);
                bin += V::LANES;
                if bin >= bins {
                    (row, bin) = (row.add(2 * bins), 0);
                }
            }
        },
    );
}

/// Reads a part of a twiddle factor, for its first use or `again`.
///
/// Each part has two uses. Reading it for each lets both be memory operands, which frees registers
/// that the larger butterflies would spill. The compiler would merge reads that it knew were equal.
///
/// # Safety
/// The vector is in the table, and `apart` is zero.
#[inline(always)]
unsafe fn factor<V: Lanes, const R: usize>(
    isa: V::Isa,
    twiddle: *const V::Real,
    at: usize,
    again: bool,
    apart: usize,
) -> V {
    let reread = again && R > 4 && V::Isa::REREADS;
    // SAFETY: the caller vouches for the memory.
    unsafe { V::read(isa, twiddle.add(if reread { apart } else { 0 }).add(at * V::LANES)) }
}

/// The arguments for making the twiddle factors of a span from those of the first span.
pub struct Expansion<T> {
    /// The first span's factors less one, which are small: `len` reals.
    pub offsets: *const T,
    /// The factors of the span's first bin: `inputs` complex numbers.
    pub bases: *const T,
    pub inputs: usize,
    pub twiddles: *mut T,
    pub len: usize,
}

/// Each factor is `base + base * offset`, which loses almost nothing to rounding.
///
/// # Safety
/// The three arrays are valid, and `len` is a multiple of `inputs` blocks.
pub unsafe fn expand<V: Lanes>(job: &Expansion<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `at` is the start of a block below `len`.
        |isa, &Expansion { offsets, bases, inputs, twiddles, len }, ()| unsafe {
            for input in 0..inputs {
                let (cos, sin) = (
                    V::splat(isa, *bases.add(2 * input)),
                    V::splat(isa, *bases.add(2 * input + 1)),
                );
                let mut at = input * 2 * V::LANES;
                while at < len {
                    let (re, im) =
                        (V::read(isa, offsets.add(at)), V::read(isa, offsets.add(at + V::LANES)));
                    let change = [im.neg_mul_add(sin, re * cos), im.mul_add(cos, re * sin)];
                    write_both([cos + change[0], sin + change[1]], twiddles.add(at));
                    at += inputs * 2 * V::LANES;
                }
            }
        },
    );
}
