//! Bluestein. With c[j] = e^(−πi j²/n), X[k] = c[k] Σ (x[j] c[j]) / c[k − j]: a convolution, which
//! is padded to a power of two of at least 2n − 1.

use super::Goal;
use super::pieces::{complex_diagonal, dft, spectrum};
use crate::definition::Problem;
use crate::formula::{Entry, Formula, Sparse, subscripted};
use crate::real::Real;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n: n @ 2.., inverse } = goal.problem else { return Vec::new() };
    let padded = (2 * n - 1).next_power_of_two();
    let chirp = |j: usize, inverse| Entry::root(j * j, 2 * n, inverse);
    let tap = |j: usize| match j.min(padded - j) {
        lag if lag < n => chirp(lag, !inverse).value(),
        _ => (Real::ZERO, Real::ZERO),
    };
    let kernel: Vec<_> = (0..padded).map(tap).collect();
    let modulated = |rows, columns| {
        let row = |j| (j < n).then(|| (j, chirp(j, inverse)));
        Formula::from(Sparse::complex(subscripted("C", n), columns, (0..rows).map(row)))
    };
    vec![Formula::product([
        modulated(n, padded),
        dft(padded, true),
        complex_diagonal(subscripted("D", padded), spectrum(&kernel)),
        dft(padded, false),
        modulated(padded, n),
    ])]
}
