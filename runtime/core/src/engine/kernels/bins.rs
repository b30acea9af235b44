//! The bins of a column, from a transform that takes real inputs.
//!
//! That gives the cosine sums A and the sine sums B of each lane. Complex data stays interleaved,
//! and its bins `k` and `n − k` are A ± iB.

use super::codelet::{Radix, RealCodelet};
use super::cursors::Cursors;
use super::lanes::{Lanes, alternating, constant};
use crate::engine::generated::steps::weighted_butterfly;

/// Turns B, its parts swapped, into iB, or into −iB for the inverse.
#[inline(always)]
pub fn quarter_turn<V: Lanes>(isa: V::Isa, inverse: bool) -> V {
    let [first, second] = turning_signs(inverse);
    alternating(isa, first, second)
}

/// The lanes of each pair of that.
#[inline(always)]
pub fn turning_signs(inverse: bool) -> [f64; 2] {
    if inverse { [1.0, -1.0] } else { [-1.0, 1.0] }
}

/// Bins `k` and `n − k` of complex data, from A and B.
#[inline(always)]
pub fn complex_bins<V: Lanes>([cosines, sines]: [V; 2], quarter_turn: V) -> [V; 2] {
    weighted_butterfly(cosines, sines.swap_parts(), quarter_turn)
}

/// The same for either data. A bin of real data is its two parts, and one of complex data is in the
/// first of its two vectors.
#[inline(always)]
pub fn mirrored_bins<V: Lanes, const COMPLEX: bool>(sums: [V; 2], quarter_turn: V) -> [[V; 2]; 2] {
    if COMPLEX {
        let [direct, mirrored] = complex_bins(sums, quarter_turn);
        [[direct, direct], [mirrored, mirrored]]
    } else {
        [sums, [sums[0], -sums[1]]]
    }
}

/// All `R` bins of the vectors that `read` gives, each as from [`mirrored_bins`]. A pass that transposes
/// them is slower if it collects them from [`each_bin`].
#[inline(always)]
pub fn column_bins<V: Lanes, const R: usize, const COMPLEX: bool>(
    isa: V::Isa,
    read: impl Fn(usize) -> V,
    quarter_turn: V,
) -> [[V; 2]; R]
where
    Radix<R>: RealCodelet,
{
    let mut bins = [[constant::<V>(isa, 0.0); 2]; R];
    Radix::<R>::real(
        isa,
        read,
        #[inline(always)]
        |at, value| bins[at / 2][at % 2] = value,
    );
    unrolled!(pair < (R - 1) / 2 => {
        let k = pair + 1;
        [bins[k], bins[R - k]] = mirrored_bins::<V, COMPLEX>(bins[k], quarter_turn);
    });
    bins
}

/// Gives `take`, which must be `#[inline(always)]`, each bin of the complex numbers at `rows` as soon
/// as it is ready, which frees its register. A bin depends on every row, so all are read by then.
///
/// # Safety
/// Each of the `rows` is valid for reading a vector.
#[inline(always)]
pub unsafe fn each_bin<V: Lanes, const R: usize>(
    isa: V::Isa,
    rows: Cursors<V, R>,
    quarter_turn: V,
    mut take: impl FnMut(usize, V),
) where
    Radix<R>: RealCodelet,
{
    let mut earlier = [None; R];
    Radix::<R>::real(
        isa,
        #[inline(always)]
        // SAFETY: the caller vouches for the rows.
        |row| unsafe { V::read(isa, rows.get(row)) },
        #[inline(always)]
        |at, sum| {
            let k = at / 2;
            if k == 0 || 2 * k == R {
                take(k, sum);
            } else if let Some(other) = earlier[k].replace(sum) {
                let sums = if at % 2 == 0 { [sum, other] } else { [other, sum] };
                let [direct, mirrored] = complex_bins(sums, quarter_turn);
                take(k, direct);
                take(R - k, mirrored);
            }
        },
    );
}
