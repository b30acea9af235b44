//! Columns so short that one codelet takes them from the input to the output.

use super::bins::each_bin;
use super::codelet::{CosineCodelet, Radix, RealCodelet};
use super::cursors::Cursors;
use super::lanes::{Lanes, constant};
use super::memory::{Band, Strip, require};
use super::prefetch::announce_stores;
use super::radices::RadixKernel;
use crate::simd::align_spills;

pub type ShortKernel<T> = fn(&ShortJob<T>);

/// Only [`run`] makes one, for the kernel that it has been checked for.
pub struct ShortJob<T> {
    from: *const T,
    to: *mut T,
    pitch: usize,
    /// The reals before the last vector of a row, and before the last row at which a matrix may start.
    last: [usize; 2],
    weights: [T; 2],
}

/// Transforms any number of matrices, one below the other. The last vector of a row steps back, so the
/// sides must be apart unless rows are whole vectors.
///
/// For [`fourier`], the `weights` are a [`quarter_turn`](super::bins::quarter_turn). For [`cosines`] they are the scale, and
/// what takes its place at the first output of type II, or multiplies the first input of type III.
#[inline(always)]
pub fn run<T: Copy>(
    kernel: &RadixKernel<ShortKernel<T>>,
    (from, to): (Band<'_, T>, Strip<'_, T>),
    weights: [T; 2],
) {
    let ([rows, width, pitch], [radix, lanes]) =
        (from.layout(), [kernel.radix, kernel.lanes].map(usize::from));
    require(rows == to.rows() && width == to.width() && pitch == to.pitch() && lanes <= width);
    if let Some(top) = rows.checked_sub(radix) {
        let (from, to, last) = (from.row(0).start(), to.start(), [width - lanes, top * pitch]);
        (kernel.run)(&ShortJob { from, to, pitch, last, weights });
    }
}

impl<T: Copy> ShortJob<T> {
    /// Gives `body`, which must be `#[inline(always)]`, each vector of columns of each matrix: its
    /// place in the `R` rows of the input, and in those of the output.
    #[inline(always)]
    fn each_vector<V: Lanes<Real = T>, const R: usize>(
        &self,
        body: impl Fn(Cursors<V, R>, Cursors<V, R>),
    ) {
        let &ShortJob { from, to, pitch, last, .. } = self;
        let (mut top, mut at) = (0, 0);
        loop {
            let x = Cursors::new(from.wrapping_add(top + at), pitch);
            let y = Cursors::new(to.wrapping_add(top + at), pitch);
            (top, at) = if at == last[0] {
                (top + R * pitch, 0)
            } else {
                (top, last[0].min(at + V::LANES))
            };
            body(x, y);
            if top > last[1] {
                break;
            }
        }
    }
}

#[inline(always)]
pub fn fourier<V: Lanes, const R: usize>(isa: V::Isa, job: &ShortJob<V::Real>)
where
    Radix<R>: RealCodelet,
{
    align_spills();
    let quarter_turn = V::splat_pair(isa, &job.weights);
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
    job: &ShortJob<V::Real>,
) where
    Radix<R>: CosineCodelet<TRANSPOSED>,
{
    align_spills();
    let (scale, end) = (V::splat(isa, job.weights[0]), V::splat(isa, job.weights[1]));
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
