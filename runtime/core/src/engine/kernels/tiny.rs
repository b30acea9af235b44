//! Lines of a few reals, as a product with a square matrix that stays in registers.
//!
//! The loops of a [dense](super::dense) product take longer to start than these take to finish.

use super::lanes::{Lanes, constant};
use super::whole::{WEIGHTED_REALS, Weights, each_transform};

/// The most reals in a line. The [`Weights`] hold so many for each column of the matrix.
pub const LONGEST: usize = WEIGHTED_REALS.isqrt();

/// A [`WholeFunction`](super::whole::WholeFunction) for lines of `N` reals.
#[inline(always)]
pub fn product<V: Lanes, const N: usize>(
    isa: V::Isa,
    x: Option<&[V::Real]>,
    y: &mut [V::Real],
    weights: &Weights<V::Real>,
) {
    let mut bands = [[constant::<V>(isa, 0.0); N]; LONGEST / 2];
    let bands = &mut bands[..N.div_ceil(V::LANES)];
    for (band, columns) in bands.iter_mut().enumerate() {
        for (j, column) in columns.iter_mut().enumerate() {
            *column = V::load(isa, &weights.0, j * LONGEST + band * V::LANES);
        }
    }
    each_transform::<V::Real, N, N>(
        x,
        y,
        #[inline(always)]
        |sides| {
            let (x, mut y) = (sides.input(), [V::Real::default(); LONGEST]);
            for (band, columns) in bands.iter().enumerate() {
                // Two sums hide the latency of an addition, and round less than one.
                let mut sums = [V::splat(isa, x[0]) * columns[0], V::splat(isa, x[1]) * columns[1]];
                for j in 2..N {
                    sums[j % 2] = V::splat(isa, x[j]).mul_add(columns[j], sums[j % 2]);
                }
                (sums[0] + sums[1]).store(&mut y, band * V::LANES);
            }
            sides.output().copy_from_slice(&y[..N]);
        },
    );
}
