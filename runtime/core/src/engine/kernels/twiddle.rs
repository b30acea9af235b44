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
use super::merge_pass::{LastShape, MergeShape};
use super::prefetch::announce_store;
use crate::simd::align_spills;
use core::hint::black_box;
use core::ops::Range;
use core::slice;

/// # Safety
/// See [`MergeKernel`](super::merge_pass::MergeKernel).
#[inline(always)]
pub unsafe fn in_place<V: Lanes, const R: usize>(
    isa: V::Isa,
    shape: &MergeShape,
    starts: Range<*mut V::Real>,
    table: *const V::Real,
) where
    Radix<R>: TwiddleCodelet,
{
    align_spills();
    let Range { start: first, end } = starts;
    let &MergeShape { stride, row_len, gap, step, row_step, zero, .. } = shape;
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
///
/// # Safety
/// As for [`in_place`].
#[inline(always)]
pub unsafe fn holding<V: Lanes, const R: usize>(
    isa: V::Isa,
    shape: &MergeShape,
    starts: Range<*mut V::Real>,
    mut twiddle: *const V::Real,
) where
    Radix<R>: TwiddleCodelet,
{
    align_spills();
    // Only a line has a step, and it has no gaps.
    require(shape.step > 0);
    let (stride, mut block) = (shape.stride, starts.start);
    let last_block = block.wrapping_add(stride - 2 * V::LANES);
    // SAFETY: as for `in_place`.
    unsafe {
        loop {
            let mut factors = [constant::<V>(isa, 0.0); 2 * (LARGEST_HELD - 1)];
            for factor in &mut factors[..2 * (R - 1)] {
                *factor = V::read(isa, twiddle);
                twiddle = twiddle.add(V::LANES);
            }
            let mut first = block;
            loop {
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
                if first >= starts.end {
                    break;
                }
            }
            if block == last_block {
                break;
            }
            block = block.add(2 * V::LANES);
        }
    }
}

/// # Safety
/// See [`LastKernel`](super::merge_pass::LastKernel).
#[inline(always)]
pub unsafe fn last<V: Lanes, const R: usize>(
    isa: V::Isa,
    shape: &LastShape<V::Real>,
    starts: Range<*mut V::Real>,
    (table, output): (*const V::Real, *mut V::Real),
) where
    Radix<R>: TwiddleCodelet,
{
    align_spills();
    let MergeShape { gap, stride, step, zero, .. } = shape.merge;
    let (end, scale) = (starts.end.wrapping_sub(gap), V::splat(isa, shape.scale));
    let (mut work, mut twiddle) = (Cursors::<V, R>::new(starts.start, stride), table);
    let mut bins = Cursors::<V, R>::new(output, shape.stride);
    let mut walk = RowWalk::new(shape.width, 2 * V::LANES);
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
            let shape @ LastShape { merge, .. } = reread(shape);
            bins.advance(shape.gap);
            work.advance(merge.gap);
            twiddle = twiddle.add(merge.row_step);
            if twiddle == table.add(merge.table_len) {
                twiddle = table;
                bins.advance((R - 1) * shape.stride);
                work.advance((R - 1) * merge.stride);
            }
            walk = RowWalk::new(shape.width, 2 * V::LANES);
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
