//! The split radix: one transform of half the length, and two of a quarter.

use super::goal::Goal;
use super::pieces::{bin_of_waves, both_waves, butterfly, collect, complex_diagonal, dft, rdft};
use crate::definition::{Problem, Trig, Wave};
use crate::formula::{Entry, Formula, Sparse, subscripted};
use crate::real::Real;

/// X[k] = U[k] + wᵏ Z[k] + w⁻ᵏ Z′[k], from the inputs 2j, 4j + 1 and 4j − 1. The conjugate pair of
/// twiddles shares its constants, which is what lets rescaling remove some.
pub(super) fn complex(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    if !n.is_multiple_of(4) {
        return Vec::new();
    }
    let quarter = n / 4;
    let sources =
        (0..n).step_by(2).chain((1..n).step_by(4)).chain((0..quarter).map(|j| (4 * j + n - 1) % n));
    let twiddles = [inverse, !inverse]
        .into_iter()
        .flat_map(|way| (0..quarter).map(move |k| Entry::root(k, n, way)));
    let turn =
        (0..n / 2).map(|k| if k < quarter { Entry::ONE } else { Entry::root(quarter, n, inverse) });
    let butterflies = |count| Formula::from(butterfly().on_complex()).repeated_complex(1, count);
    let odd = Formula::product([
        complex_diagonal(subscripted("Q", n / 2), turn),
        butterflies(quarter),
        complex_diagonal(subscripted("T", n / 2), twiddles),
        dft(quarter, inverse).repeated_complex(2, 1),
    ]);
    vec![Formula::product([
        butterflies(n / 2),
        Formula::direct_sum([dft(n / 2, inverse), odd]),
        Sparse::permutation(subscripted("P", n), sources).on_complex().into(),
    ])]
}

/// The even bins are the real DFT of x[j] + x[j + n/2]. The odd bins are a DCT-III and a DST-III
/// of x[j] − x[j + n/2], each of length n/4.
pub(super) fn real(goal: Goal) -> Vec<Formula> {
    let Problem::Rdft(n) = goal.problem else { return Vec::new() };
    if !n.is_multiple_of(4) {
        return Vec::new();
    }
    let (cosines, even_len) = (Trig::type3(Wave::Cos, n), n / 2 + 2);
    let bin = |k: usize| match k % 2 {
        0 => [k, k + 1].map(|part| vec![(part, Real::ONE)]),
        _ => bin_of_waves(cosines, k, even_len),
    };
    vec![Formula::product([
        collect("P", even_len + n / 2, (0..=n / 2).flat_map(bin)),
        Formula::direct_sum([rdft(n / 2), both_waves(cosines, n / 2)]),
        Formula::from(butterfly()).repeated(1, n / 2),
    ])]
}
