//! The passes after the first, which merge transforms by decimation in time.
//!
//! Real and imaginary parts are in separate vectors, so these need no shuffles, and they work in
//! place. The last one also interleaves its results into the caller's array.
//!
//! A table of twiddle factors has, for each block of a transform, a block for each input of the
//! butterfly but the first.

use super::codelet::{Radix, TwiddleCodelet};
use super::lanes::{Lanes, Token, constant};
use super::memory::{Strip, opaque, prefetch_rows, require, start};
use super::rows::block_count;
use crate::simd::align_spills;
use core::cell::Cell;
use core::hint::black_box;
use core::slice;

pub type MergeKernel<T> = fn(&MergeJob<'_, T>);
pub type LastKernel<T> = fn(&LastJob<'_, T>);

/// The arguments of a pass that merges each group of `R` adjacent transforms into one.
pub struct MergeJob<'a, T> {
    /// Whole groups.
    work: &'a [Cell<T>],
    /// The reals from each of the transforms that are merged to the next.
    stride: usize,
    /// Each is so many rows of `row_len` reals, with `gap` after each row.
    rows: usize,
    row_len: usize,
    gap: usize,
    /// It starts with the pass's table.
    twiddles: &'a [T],
    /// All ones, or zero if the table has only a block of factors for each row.
    stepping: usize,
    /// Zero, which the compiler must not know. See [`factor`].
    zero: usize,
}

impl<'a, T> MergeJob<'a, T> {
    /// A job whose transforms have no gaps, and factors for each block.
    #[inline(always)]
    pub fn new(work: &'a [Cell<T>], stride: usize, twiddles: &'a [T]) -> Self {
        let stepping = usize::MAX;
        MergeJob { work, stride, rows: 1, row_len: stride, gap: 0, twiddles, stepping, zero: 0 }
    }

    /// A job whose blocks have the same factors all along a row. It is not for [`holding`].
    #[inline(always)]
    pub fn by_rows(
        work: &'a [Cell<T>],
        [rows, row_len, pitch]: [usize; 3],
        twiddles: &'a [T],
    ) -> Self {
        require(row_len > 0 && row_len <= pitch);
        let (stride, gap) = (rows.saturating_mul(pitch), pitch - row_len);
        MergeJob { work, stride, rows, row_len, gap, twiddles, stepping: 0, zero: 0 }
    }

    /// How far the table moves on after each block, and after each row. It is checked to cover
    /// `rows` rows of a transform, which hold `reals`.
    #[inline(always)]
    fn table_steps(&self, radix: usize, lanes: usize, [rows, reals]: [usize; 2]) -> [usize; 2] {
        let covered = (reals & self.stepping).max(rows * 2 * lanes);
        require(covered.checked_mul(radix - 1).is_some_and(|len| len <= self.twiddles.len()));
        let step = (radix - 1) * 2 * lanes;
        [step & self.stepping, step & !self.stepping]
    }

    /// How far into the work array a butterfly may start and still have all its inputs inside.
    #[inline(always)]
    fn reach(&self, radix: usize, lanes: usize) -> usize {
        let (len, stride) = (self.work.len(), self.stride);
        require((len | stride | self.row_len | self.gap).is_multiple_of(2 * lanes));
        let (others, overflows) = stride.overflowing_mul(radix - 1);
        require(!overflows && stride > 0 && others <= len);
        len - others
    }
}

/// The arguments of a last pass, which takes one group.
pub struct LastJob<'a, T> {
    pub pass: MergeJob<'a, T>,
    /// A row for each row of the group, of at least a block. It is either apart from the work
    /// array, or, if no blocks overlap, the work array itself.
    pub output: Strip<'a, T>,
    /// How many reals after each result is a place that will soon be written, or zero.
    pub ahead: usize,
    /// Multiplies the first transform. The others have it in their twiddle factors.
    pub scale: T,
}

/// The same place in each of `R` arrays, which are `stride` reals apart.
struct Cursors<V: Lanes, const R: usize> {
    /// Only the first is kept up, unless [`Lanes::STEPS_POINTERS`].
    places: [*mut V::Real; R],
    stride: usize,
}

impl<V: Lanes, const R: usize> Cursors<V, R> {
    #[inline(always)]
    fn new(first: *mut V::Real, stride: usize) -> Self {
        let mut places = [first; R];
        if V::STEPS_POINTERS {
            unrolled!(index < R - 1 => {
                places[index + 1] = opaque(places[index].wrapping_add(stride));
            });
        }
        Cursors { places, stride }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> *mut V::Real {
        if V::STEPS_POINTERS {
            self.places[index]
        } else {
            self.places[0].wrapping_add(index * self.stride)
        }
    }

    #[inline(always)]
    fn advance(&mut self, reals: usize) {
        unrolled!(index < if V::STEPS_POINTERS { R } else { 1 } => {
            let place = self.places[index].wrapping_add(reals);
            self.places[index] = if V::STEPS_POINTERS { opaque(place) } else { place };
        });
    }
}

pub fn in_place<V: Lanes, const R: usize>(job: &MergeJob<'_, V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `work` is a block before `end`, and the codelet asks for the same block of `R`
        // transforms, and for `R - 1` factors. `twiddle` stays inside the table.
        |isa, job, ()| unsafe {
            align_spills();
            let &MergeJob { work, stride, rows, row_len, twiddles, zero, .. } = job;
            let reach = job.reach(R, V::LANES);
            let [step, row_step] = job.table_steps(R, V::LANES, [rows, stride]);
            let (mut work, end) =
                (Cursors::<V, R>::new(start(work), stride), start(work).add(reach));
            let (mut twiddle, mut row_end) = (twiddles.as_ptr(), work.get(0).wrapping_add(row_len));
            let last_twiddle = twiddle.add((R - 1) * (stride & job.stepping) + rows * row_step);
            // One loop, since the early passes have only a block or two in each group.
            while work.get(0) < end {
                Radix::<R>::twiddled(
                    isa,
                    #[inline(always)]
                    |at| V::read(isa, work.get(at / 2).add(at % 2 * V::LANES)),
                    #[inline(always)]
                    |at, again| V::read(isa, factor::<V, R>(twiddle, at, again, zero)),
                    #[inline(always)]
                    |k, re, im| {
                        re.write(work.get(k));
                        im.write(work.get(k).add(V::LANES));
                    },
                );
                work.advance(2 * V::LANES);
                twiddle = twiddle.add(step);
                if work.get(0) == row_end {
                    // As selects, this would delay the addresses of every block.
                    black_box(());
                    work.advance(job.gap);
                    twiddle = twiddle.add(row_step);
                    if twiddle == last_twiddle {
                        twiddle = twiddles.as_ptr();
                        work.advance((R - 1) * stride);
                    }
                    row_end = work.get(0).wrapping_add(row_len);
                }
            }
        },
    );
}

/// The largest radix of [`holding`] on any machine.
const LARGEST_HELD: usize = 6;

/// Takes the same block of every group in turn, with its twiddle factors held in registers.
pub fn holding<V: Lanes, const R: usize>(job: &MergeJob<'_, V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: as for `in_place`.
        |isa, job, ()| unsafe {
            let &MergeJob { work, stride, twiddles, .. } = job;
            let (end, mut twiddle) = (start(work).add(job.reach(R, V::LANES)), twiddles.as_ptr());
            require((R - 1) * stride <= twiddles.len());
            for block in 0..stride / (2 * V::LANES) {
                let mut factors = [constant::<V>(isa, 0.0); 2 * (LARGEST_HELD - 1)];
                for factor in &mut factors[..2 * (R - 1)] {
                    *factor = V::read(isa, twiddle);
                    twiddle = twiddle.add(V::LANES);
                }
                let mut first = start(work).wrapping_add(block * 2 * V::LANES);
                while first < end {
                    Radix::<R>::twiddled(
                        isa,
                        #[inline(always)]
                        |at| V::read(isa, first.add(at / 2 * stride + at % 2 * V::LANES)),
                        #[inline(always)]
                        |at, _| factors[at],
                        #[inline(always)]
                        |k, re, im| {
                            re.write(first.add(k * stride));
                            im.write(first.add(k * stride + V::LANES));
                        },
                    );
                    first = first.wrapping_add(R * stride);
                }
            }
        },
    );
}

pub fn last<V: Lanes, const R: usize>(job: &LastJob<'_, V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `work` visits `taken` reals of the first transform, which the others have too, and
        // which have factors. Each block is written inside its row, in each `R`th of the output.
        |isa, job, ()| unsafe {
            align_spills();
            let &LastJob { ref pass, output, scale, .. } = job;
            let &MergeJob { stride, gap, zero, .. } = pass;
            let (width, rows_each) = (output.width(), output.rows() / R);
            require(width >= 2 * V::LANES && rows_each > 0 && gap < stride);
            let row_len = block_count(width, 2 * V::LANES) * 2 * V::LANES;
            let taken = rows_each.saturating_mul(row_len + gap) - gap;
            require(taken <= pass.reach(R, V::LANES));

            let [step, row_step] = pass.table_steps(R, V::LANES, [rows_each, taken]);
            let mut twiddle = pass.twiddles.as_ptr();
            let mut work = Cursors::<V, R>::new(start(pass.work), stride);
            let (end, scale) = (start(pass.work).add(taken), V::splat(isa, scale));
            let mut bins = Cursors::<V, R>::new(output.start(), rows_each * output.pitch());
            // The reals of the row that follow this block.
            let mut left = width - 2 * V::LANES;
            loop {
                if job.ahead > 0 {
                    // Hiding the operands keeps this from taking registers from the butterfly.
                    let (first, pitch) = black_box((bins.get(0), bins.stride));
                    prefetch_rows(first.wrapping_add(job.ahead), 2 * V::LANES, R, pitch);
                }
                Radix::<R>::twiddled(
                    isa,
                    #[inline(always)]
                    |at| {
                        let part = V::read(isa, work.get(at / 2).add(at % 2 * V::LANES));
                        if at < 2 { part * scale } else { part }
                    },
                    #[inline(always)]
                    |at, again| V::read(isa, factor::<V, R>(twiddle, at, again, zero)),
                    #[inline(always)]
                    |k, re, im| {
                        let block = slice::from_raw_parts(bins.get(k).cast(), 2 * V::LANES);
                        V::store_zipped([re, im], block, 0);
                    },
                );
                work.advance(2 * V::LANES);
                bins.advance(2 * V::LANES);
                twiddle = twiddle.add(step);
                if left >= 2 * V::LANES {
                    left -= 2 * V::LANES;
                } else if left > 0 {
                    bins.advance(left.wrapping_sub(2 * V::LANES));
                    left = 0;
                } else if work.get(0) < end {
                    bins.advance(output.pitch() - width);
                    if step == 0 {
                        work.advance(gap);
                        twiddle = twiddle.add(row_step);
                    }
                    left = width - 2 * V::LANES;
                } else {
                    break;
                }
            }
        },
    );
}

/// Where to read a part of a twiddle factor, for its first use or `again`.
///
/// Each part has two uses. Reading it for each lets both be memory operands, which frees registers
/// that the larger butterflies would spill. The compiler would merge reads that it knew were equal.
#[inline(always)]
fn factor<V: Lanes, const R: usize>(
    twiddle: *const V::Real,
    at: usize,
    again: bool,
    zero: usize,
) -> *const V::Real {
    let reread = again && R > 4 && V::Isa::REREADS;
    twiddle.wrapping_add(if reread { zero } else { 0 }).wrapping_add(at * V::LANES)
}
