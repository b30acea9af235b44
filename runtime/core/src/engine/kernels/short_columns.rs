//! Columns so short that one codelet takes them from the input to the output.

use super::bins::{each_bin, quarter_turn};
use super::codelet::{CosineCodelet, Radix, RealCodelet};
use super::cursors::Cursors;
use super::lanes::{Lanes, constant};
use super::memory::{Band, Strip, require, start};
use super::prefetch::announce_stores;
use crate::simd::align_spills;

pub type ShortKernel<T> = fn(&ShortJob<'_, T>);

/// Any number of matrices, one below the other. The last vector of a row steps back, so the sides
/// must be apart unless rows are whole vectors.
pub struct ShortJob<'a, T> {
    pub from: Band<'a, T>,
    pub to: Strip<'a, T>,
    /// For [`fourier`].
    pub inverse: bool,
    /// For [`cosines`]. The second takes the scale's place at the first output of type II, and
    /// multiplies the first input of type III.
    pub scale: T,
    pub end: T,
}

impl<T: Copy> ShortJob<'_, T> {
    /// Gives `body`, which must be `#[inline(always)]`, each vector of columns of each matrix: its
    /// place in the `R` rows of the input, and in those of the output.
    #[inline(always)]
    fn each_vector<V: Lanes<Real = T>, const R: usize>(
        &self,
        body: impl Fn(Cursors<V, R>, Cursors<V, R>),
    ) {
        let (&ShortJob { from, to, .. }, [rows, width, pitch]) = (self, self.from.layout());
        require(rows == to.rows() && width == to.width() && pitch == to.pitch());
        require(width >= V::LANES);
        let (mut top, mut at, last) = (0, 0, width - V::LANES);
        while top + R <= rows {
            let x = Cursors::new(from.row(top).start().wrapping_add(at), pitch);
            let y = Cursors::new(start(to.row(top)).wrapping_add(at), pitch);
            (top, at) = if at == last { (top + R, 0) } else { (top, last.min(at + V::LANES)) };
            body(x, y);
        }
    }
}

#[inline(always)]
pub fn fourier<V: Lanes, const R: usize>(isa: V::Isa, job: &ShortJob<'_, V::Real>)
where
    Radix<R>: RealCodelet,
{
    align_spills();
    let quarter_turn = quarter_turn::<V>(isa, job.inverse);
    job.each_vector::<V, R>(
        #[inline(always)]
        // SAFETY: both sides have the `R` rows, and the vector in each.
        |x, y| unsafe {
            announce_stores::<V, R>(y.get(0), y.stride);
            each_bin(
                isa,
                x,
                quarter_turn,
                #[inline(always)]
                |k, bin| bin.write(y.get(k)),
            );
        },
    );
}

#[inline(always)]
pub fn cosines<V: Lanes, const R: usize, const TRANSPOSED: bool>(
    isa: V::Isa,
    job: &ShortJob<'_, V::Real>,
) where
    Radix<R>: CosineCodelet<TRANSPOSED>,
{
    align_spills();
    let (scale, end) = (V::splat(isa, job.scale), V::splat(isa, job.end));
    job.each_vector::<V, R>(
        #[inline(always)]
        // SAFETY: as in `fourier`.
        |x, y| unsafe {
            Radix::<R>::cosines(
                isa,
                #[inline(always)]
                |j| {
                    let input = V::read(isa, x.get(j));
                    if TRANSPOSED && j == 0 { input * end } else { input }
                },
                #[inline(always)]
                |k, value: V, factor| {
                    let weight = if !TRANSPOSED && k == 0 { end } else { scale };
                    (value * (weight * constant(isa, factor))).write(y.get(k));
                },
            );
        },
    );
}
