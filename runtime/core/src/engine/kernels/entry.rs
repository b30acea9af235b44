//! The passes that apply the twiddle factors between the two sweeps of a four-step transform.
//!
//! A table of those would be as large as the data, and slower to fetch than to make. So a row is
//! cut into *spans*. The factor of a bin is `base + base * offset`, where the *base* is the factor
//! of the span's first bin, and the *offset* is small and depends only on the place in the span.

use super::codelet::{Radix, TwiddleCodelet};
use super::lanes::{Lanes, Token, constant, inlined};
use super::memory::{Source, Strip, prefetch_rows, require, start};
use super::rows::{block_count, row_len};
use crate::engine::generated::steps::{nudge, product};
use crate::simd::align_spills;
use core::cell::Cell;

/// The bins in a span, which every vector divides.
pub const SPAN: usize = 32;

/// The spans of a row. A last block that steps back is in one of its own.
pub const fn span_count(bins: usize) -> usize {
    bins.div_ceil(SPAN) + 1
}

/// The factors of some adjacent rows, from the start of a span on.
#[derive(Clone, Copy)]
pub struct RowFactors<'a, T> {
    /// For each row, the blocks of a span.
    pub offsets: &'a [T],
    /// For each span, a base for each row.
    pub bases: &'a [[T; 2]],
    /// How far apart the bases of one row are.
    pub pitch: usize,
}

/// Where a block is in a row.
struct SpanPlace {
    first_bin: usize,
    span: usize,
    /// Where its offsets start.
    in_span: usize,
}

impl SpanPlace {
    #[inline(always)]
    fn new(index: usize, bins: usize, lanes: usize) -> Self {
        let first_bin = index * lanes;
        if first_bin + lanes <= bins {
            SpanPlace { first_bin, span: first_bin / SPAN, in_span: 2 * (first_bin % SPAN) }
        } else {
            SpanPlace { first_bin: bins - lanes, span: first_bin.div_ceil(SPAN), in_span: 0 }
        }
    }
}

pub type EntryKernel<T> = fn(&EntryJob<'_, T>);

/// The arguments of [`enter`].
pub struct EntryJob<'a, T> {
    /// Rows of interleaved bins, each of at least a block. The last stands for any that follow.
    pub from: Strip<'a, T>,
    /// The row that each input of the butterfly is.
    pub order: &'a [u32],
    /// How many rows after those are the ones that will be wanted next.
    pub ahead: isize,
    pub factors: RowFactors<'a, T>,
    /// It starts with a row for each result, `stride` reals apart.
    pub work: &'a [Cell<T>],
    pub stride: usize,
}

/// Multiplies `R` rows by their factors, and writes the transforms of their columns as blocks.
pub fn enter<V: Lanes, const R: usize>(job: &EntryJob<'_, V::Real>)
where
    Radix<R>: TwiddleCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        |isa, &EntryJob { from, order, ahead, factors, work, stride }, ()| {
            align_spills();
            let (bins, RowFactors { offsets, bases, pitch }) = (from.width() / 2, factors);
            require(bins >= V::LANES && offsets.len() >= R * 2 * SPAN);
            require(pitch.saturating_mul(span_count(bins) - 1).saturating_add(R) <= bases.len());
            require(
                stride.saturating_mul(R - 1).saturating_add(row_len(bins, V::LANES)) <= work.len(),
            );
            let mut rows = [Source::<V::Real>::from(work); R];
            for (row, &index) in rows.iter_mut().zip(&order[..R]) {
                *row = from.row(from.rows().wrapping_sub(1).min(index as usize)).into();
            }
            let ahead = ahead.wrapping_mul(from.pitch() as isize);
            for index in 0..block_count(bins, V::LANES) {
                let SpanPlace { first_bin, span, in_span } = SpanPlace::new(index, bins, V::LANES);
                unrolled!(j < R => {
                    let later = rows[j].start().wrapping_offset(ahead).wrapping_add(2 * first_bin);
                    prefetch_rows(later, 2 * V::LANES, 1, 0);
                });
                // Each span's bases are a stream of their own, too slow for the CPU to notice.
                prefetch_rows(bases.as_ptr().wrapping_add(span * pitch + 4 * R), 1, 1, 0);
                // SAFETY: the codelet has `R` inputs and results. The block is inside each row, of
                // `from` and of `work`, and its span is one of those that have been checked.
                unsafe {
                    let sample = inlined(
                        #[inline(always)]
                        |j: usize| {
                            V::load_unzipped(isa, rows[j].trusted(2 * first_bin, 2 * V::LANES), 0)
                        },
                    );
                    let factor = inlined(
                        #[inline(always)]
                        |j: usize| {
                            let [cos, sin] = *bases.as_ptr().add(span * pitch + j);
                            let base = [V::splat(isa, cos), V::splat(isa, sin)];
                            let offset = offsets.as_ptr().add(j * 2 * SPAN + in_span);
                            let offset = [V::read(isa, offset), V::read(isa, offset.add(V::LANES))];
                            nudge(base, base, offset)
                        },
                    );
                    // Unoptimized, each use of a closure takes stack of its own.
                    let mut factors = [[constant::<V>(isa, 0.0); 2]; R];
                    unrolled!(j < R => {
                        factors[j] = factor(j);
                    });
                    let (first, to) = (product(sample(0), factors[0]), start(work));
                    Radix::<R>::twiddled(
                        isa,
                        #[inline(always)]
                        |at| if at < 2 { first[at] } else { sample(at / 2)[at % 2] },
                        #[inline(always)]
                        |at, _| factors[at / 2 + 1][at % 2],
                        #[inline(always)]
                        |k, re, im| {
                            re.write(to.add(k * stride + 2 * index * V::LANES));
                            im.write(to.add(k * stride + (2 * index + 1) * V::LANES));
                        },
                    );
                }
            }
        },
    );
}

/// The arguments of [`turn`].
pub struct TurnJob<'a, T> {
    /// Interleaved bins, at least a block of them.
    pub row: &'a [Cell<T>],
    pub factors: RowFactors<'a, T>,
}

/// Multiplies a row by its factors.
pub fn turn<V: Lanes>(job: &TurnJob<'_, V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        |isa, &TurnJob { row, factors }, ()| {
            let bins = row.len() / 2;
            require(bins >= V::LANES);
            let turned = inlined(
                #[inline(always)]
                |index: usize| {
                    let SpanPlace { first_bin, span, in_span } =
                        SpanPlace::new(index, bins, V::LANES);
                    let [cos, sin] = factors.bases[span * factors.pitch];
                    let base = [V::splat(isa, cos), V::splat(isa, sin)];
                    let offset = Source::from(factors.offsets).load_block(isa, in_span);
                    let sample = V::load_unzipped(isa, row.into(), 2 * first_bin);
                    product(sample, nudge(base, base, offset))
                },
            );
            // The last block may overlap another, so it is read before any is written.
            let last = block_count(bins, V::LANES) - 1;
            let end = turned(last);
            for index in 0..last {
                V::store_zipped(turned(index), row, 2 * index * V::LANES);
            }
            V::store_zipped(end, row, 2 * (bins - V::LANES));
        },
    );
}
