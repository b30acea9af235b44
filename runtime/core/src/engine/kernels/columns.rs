//! Passes down the columns of a matrix. Each column keeps its lanes, so nothing is transposed, and
//! the weights are the same all along a row.

use super::bins::{column_bins, quarter_turn};
use super::codelet::{CosineCodelet, Radix, RealCodelet};
use super::cursors::Cursors;
use super::lanes::{Lanes, Token};
use super::memory::{Band, Strip, opaque, require, start};
use super::prefetch::announce_stores;
use crate::simd::align_spills;
use core::hint::black_box;
use core::mem::MaybeUninit;

pub type ColumnKernel<T> = fn(&ColumnJob<'_, T>);
pub type CosineKernel<T> = fn(&CosineJob<'_, T>);

/// The arguments of a first pass down columns.
pub struct ColumnJob<'a, T> {
    pub from: Band<'a, T>,
    /// The results of each butterfly in turn.
    pub to: Strip<'a, T>,
    /// The row of each butterfly's first input. The results are then blocks of a work array, and
    /// the last block of a row steps back in the input.
    ///
    /// With none, each butterfly starts at the row of its first result. Those are then interleaved,
    /// and step back as the input does. If nothing steps back, they may replace it.
    pub firsts: &'a [u32],
    /// The rows from one input to the next.
    pub step: usize,
    pub inverse: bool,
}

/// Has the arithmetic of a line's first pass.
pub fn butterflies<V: Lanes, const R: usize>(job: &ColumnJob<'_, V::Real>)
where
    Radix<R>: RealCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        |isa, &ColumnJob { from, to, firsts, step, inverse }, ()| {
            align_spills();
            let [height, width, pitch] = from.layout();
            // The bit of a place that marks the second vector of a block. If the compiler knew that
            // it may be zero, it would copy the loop for that.
            let second = black_box(if firsts.is_empty() { 0 } else { V::LANES });
            let unit = V::LANES + second;
            require(width >= unit && step < 1 << 24);
            require(if second == 0 { to.width() == width } else { to.width() & (unit - 1) == 0 });
            let (limit, stride) = (height.saturating_sub((R - 1) * step), step.wrapping_mul(pitch));
            let quarter_turn = quarter_turn::<V>(isa, inverse);
            // A block's first vector waits here, since the strip's rows may overfill a set of the cache.
            let mut waiting = MaybeUninit::<[V; R]>::uninit();
            let waiting = waiting.as_mut_ptr().cast::<V::Real>();
            for index in 0..to.rows() / R {
                let first = firsts.get(index).map_or(index * R, |&first| first as usize);
                require(first < limit);
                let (x, y) = (from.row(first).start(), start(to.row(index * R)));
                let mut at = 0;
                while at < to.width() {
                    let source = at.min(width - unit + (at & second));
                    let x = Cursors::<V, R>::new(x.wrapping_add(source), stride);
                    // SAFETY: the band has the butterfly's `R` rows, and the vector in each.
                    let bins = unsafe { column_bins::<V, R, true>(isa, x, quarter_turn) };
                    let own = (y.wrapping_add(if second == 0 { source } else { at }), to.pitch());
                    announce_stores::<V, R>(own.0, own.1);
                    let (y, pitch) = if !at & second != 0 { (waiting, V::LANES) } else { own };
                    let y = Cursors::<V, R>::new(y, pitch);
                    // SAFETY: the strip has `R` rows for each butterfly, and the vector in each. The
                    // second vector of a block follows the first, which has filled `waiting`.
                    unsafe {
                        if at & second == 0 {
                            for (k, [bin, _]) in bins.iter().enumerate() {
                                bin.write(y.get(k));
                            }
                        } else {
                            for (k, &[bin, _]) in bins.iter().enumerate() {
                                let [re, im] = V::read(isa, waiting.add(k * V::LANES)).unzip(bin);
                                re.write(y.get(k).sub(V::LANES));
                                im.write(y.get(k));
                            }
                        }
                    }
                    at += V::LANES;
                }
            }
        },
    );
}

/// The arguments of [`cosines`]. The last vector of a row steps back, so the sides must be apart
/// unless rows are whole vectors.
pub struct CosineJob<'a, T> {
    pub from: Band<'a, T>,
    pub to: Strip<'a, T>,
    /// Multiplies the first output of type II, or the first input of type III.
    pub end: T,
}

/// Transforms the columns of each `R` rows.
pub fn cosines<V: Lanes, const R: usize, const TRANSPOSED: bool>(job: &CosineJob<'_, V::Real>)
where
    Radix<R>: CosineCodelet<TRANSPOSED>,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        |isa, &CosineJob { from, to, end }, ()| {
            align_spills();
            let ([rows, width, pitch], end) = (from.layout(), V::splat(isa, end));
            require(rows == to.rows() && width == to.width() && pitch == to.pitch());
            require(width >= V::LANES);
            let (mut top, mut at) = (0, 0);
            while top + R <= rows {
                let x = opaque(from.row(top).start().wrapping_add(at).cast_mut());
                let y = opaque(start(to.row(top)).wrapping_add(at));
                let last = width - V::LANES;
                (top, at) = if at == last { (top + R, 0) } else { (top, last.min(at + V::LANES)) };
                // SAFETY: both sides have the `R` rows, and the vector in each.
                unsafe {
                    Radix::<R>::cosines(
                        isa,
                        #[inline(always)]
                        |j| {
                            let input = V::read(isa, x.add(j * pitch));
                            if TRANSPOSED && j == 0 { input * end } else { input }
                        },
                        #[inline(always)]
                        |k, output: V| {
                            let output = if !TRANSPOSED && k == 0 { output * end } else { output };
                            output.write(y.add(k * pitch));
                        },
                    );
                }
            }
        },
    );
}
