//! Cooley–Tukey. For n = rm, decimation in time is
//!
//! DFTₙ = (DFTᵣ ⊗ Iₘ) Tⁿₘ (Iᵣ ⊗ DFTₘ) Lⁿᵣ,
//!
//! where L reads at stride r and T holds wₙ^(jk). Decimation in frequency is its transpose.

use super::goal::Goal;
use super::pieces::{butterfly, complex_diagonal, dft, stride};
use crate::collecting::Collecting;
use crate::definition::Problem;
use crate::formula::{Entry, Formula, subscripted, superscripted};
use crate::integers::proper_divisors;

pub(super) fn any_radix(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    let with_radix = |radix| in_time(dft(radix, inverse), dft(n / radix, inverse), inverse);
    proper_divisors(n).map(with_radix).collect_vec()
}

pub(super) fn radix2_in_time(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    Vec::from_iter(n.is_multiple_of(2).then(|| in_time(two(), dft(n / 2, inverse), inverse)))
}

pub(super) fn radix2_in_frequency(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    let formula = || {
        let stages = passes(two(), dft(n / 2, inverse), inverse).into_iter().rev();
        Formula::product([stride(n, n / 2).on_complex().into()].into_iter().chain(stages))
    };
    Vec::from_iter(n.is_multiple_of(2).then(formula))
}

pub(super) fn radix4(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    let formula = || in_time(in_time(two(), two(), inverse), dft(n / 4, inverse), inverse);
    Vec::from_iter(n.is_multiple_of(4).then(formula))
}

fn two() -> Formula {
    butterfly().on_complex().into()
}

fn in_time(outer: Formula, inner: Formula, inverse: bool) -> Formula {
    let (r, m) = (outer.shape().0 / 2, inner.shape().0 / 2);
    Formula::product(
        passes(outer, inner, inverse).into_iter().chain([stride(r * m, r).on_complex().into()]),
    )
}

/// The factors of decimation in time, but for the permutation.
fn passes(outer: Formula, inner: Formula, inverse: bool) -> Vec<Formula> {
    let (r, m) = (outer.shape().0 / 2, inner.shape().0 / 2);
    if m == 1 {
        return vec![outer];
    }
    let twiddles = (0..r).flat_map(|j| (0..m).map(move |k| Entry::root(j * k, r * m, inverse)));
    vec![
        outer.repeated_complex(1, m),
        complex_diagonal(subscripted(&superscripted("T", r * m), m), twiddles),
        inner.repeated_complex(r, 1),
    ]
}
