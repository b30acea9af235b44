//! Bluestein's convolution with a chirp, padded to a power of two. See [`chirp_turns`].

use kronel_maths::convolution::chirp_turns;

use super::goal::Goal;
use super::pieces::{complex_diagonal, dft};
use crate::collecting::Collecting;
use crate::definition::{Problem, spectrum};
use crate::formula::{Entry, Formula, Sparse, subscripted};
use crate::real::Real;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n: n @ 2.., inverse } = goal.problem else { return Vec::new() };
    let padded = (2 * n - 1).next_power_of_two();
    let chirp = |j: usize, inverse| {
        let (power, order) = chirp_turns(j, n);
        Entry::root(power as usize, order as usize, inverse)
    };
    let tap = |j: usize| match j.min(padded - j) {
        lag if lag < n => chirp(lag, !inverse).value(),
        _ => (Real::ZERO, Real::ZERO),
    };
    let kernel = (0..padded).map(tap).collect_vec();
    let response = spectrum(&kernel).into_iter().map(|(re, im)| Entry::Complex(re, im));
    let modulated = |rows, columns| {
        let row = |j| (j < n).then(|| (j, chirp(j, inverse)));
        Formula::from(Sparse::complex(subscripted("C", n), columns, (0..rows).map(row)))
    };
    vec![Formula::product([
        modulated(n, padded),
        dft(padded, true),
        complex_diagonal(subscripted("D", padded), response),
        dft(padded, false),
        modulated(padded, n),
    ])]
}
