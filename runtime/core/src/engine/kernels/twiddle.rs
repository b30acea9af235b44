//! The passes after the first, which merge transforms by decimation in time.
//!
//! Real and imaginary parts are in separate vectors, so these need no shuffles, and they work in
//! place. The last one also interleaves its results into the caller's array.
//!
//! A table of twiddle factors has, for each block of a transform, a block for each input of the
//! butterfly but the first.

use super::codelet::{Radix, TwiddleCodelet};
use super::cursors::{Cursors, RowWalk};
use super::entry::Token;
use super::lanes::{Lanes, constant};
use super::memory::{require, reread};
use super::merge_job::{LastJob, MergeJob, MergeShape};
use super::prefetch::announce_store;
use crate::simd::align_spills;
use core::hint::black_box;
use core::slice;

pub type MergeKernel<T> = fn(&MergeJob<'_, T>);
pub type LastKernel<T> = fn(&LastJob<'_, T>);

#[inline(always)]
pub fn in_place<V: Lanes, const R: usize>(isa: V::Isa, job: &MergeJob<'_, V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    align_spills();
    let (shape, table, [first, end]) = job.checked(R, V::LANES);
    let MergeShape { stride, row_len, gap, step, row_step, zero, .. } = shape;
    let (mut work, mut twiddle) = (Cursors::<V, R>::new(first, stride), table);
    // SAFETY: `work` is a block before `end`, and the codelet asks for the same block of `R`
    // transforms, and for `R - 1` factors. `twiddle` stays inside the table.
    unsafe {
        let (mut row_end, last_twiddle) = (first.add(row_len), table.add(shape.table_len));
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
                work.advance(gap);
                twiddle = twiddle.add(row_step);
                if twiddle == last_twiddle {
                    twiddle = table;
                    work.advance((R - 1) * stride);
                }
                row_end = work.get(0).wrapping_add(row_len);
            }
        }
    }
}

/// The largest radix of [`holding`] on any machine.
const LARGEST_HELD: usize = 6;

/// Takes the same block of every group in turn, with its twiddle factors held in registers.
#[inline(always)]
pub fn holding<V: Lanes, const R: usize>(isa: V::Isa, job: &MergeJob<'_, V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    let (MergeShape { stride, gap, step, .. }, mut twiddle, [work, end]) = job.checked(R, V::LANES);
    require(gap == 0 && step > 0);
    // SAFETY: as for `in_place`.
    unsafe {
        for block in 0..stride / (2 * V::LANES) {
            let mut factors = [constant::<V>(isa, 0.0); 2 * (LARGEST_HELD - 1)];
            for factor in &mut factors[..2 * (R - 1)] {
                *factor = V::read(isa, twiddle);
                twiddle = twiddle.add(V::LANES);
            }
            let mut first = work.wrapping_add(block * 2 * V::LANES);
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
    }
}

#[inline(always)]
pub fn last<V: Lanes, const R: usize>(isa: V::Isa, job: &LastJob<'_, V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    align_spills();
    let &LastJob { ref pass, output, scale } = job;
    let (shape, mut twiddle, [first, end]) = pass.checked(R, V::LANES);
    let (MergeShape { rows, row_len, gap, stride, step, zero, .. }, width) =
        (shape, output.width());
    require(output.rows().checked_mul(row_len + gap) == Some(pass.len()));
    require(width >= 2 * V::LANES && width.next_multiple_of(2 * V::LANES) == row_len);

    let (end, scale) = (end.wrapping_sub(gap), V::splat(isa, scale));
    let mut work = Cursors::<V, R>::new(first, stride);
    let mut bins = Cursors::<V, R>::new(output.start(), rows * output.pitch());
    let mut walk = RowWalk::new(width, 2 * V::LANES);
    // SAFETY: `work` visits the rows of the first transform of each group, before `end`. The other
    // transforms have them too, and they have factors. The output has a row for each of the work
    // array, and each block is written inside its row.
    unsafe {
        loop {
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
                    announce_store::<V>(bins.get(k));
                    announce_store::<V>(bins.get(k).add(V::LANES));
                    V::store_zipped([re, im], block, 0);
                },
            );
            work.advance(2 * V::LANES);
            bins.advance(2 * V::LANES);
            twiddle = twiddle.add(step);
            if walk.advance(2 * V::LANES, |reals| bins.advance(reals.wrapping_neg())) {
                continue;
            } else if work.get(0) >= end {
                break;
            }
            let LastJob { pass, output, .. } = reread(job);
            let (shape, table) = (pass.shape(), pass.table());
            bins.advance(output.pitch() - output.width());
            work.advance(shape.gap);
            twiddle = twiddle.add(shape.row_step);
            if twiddle == table.add(shape.table_len) {
                twiddle = table;
                bins.advance((R - 1) * bins.stride);
                work.advance((R - 1) * stride);
                require(work.get(0) < end);
            }
            walk = RowWalk::new(output.width(), 2 * V::LANES);
        }
    }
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
