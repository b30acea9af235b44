//! Good–Thomas. For coprime r and m, the Chinese remainder theorem makes DFTᵣₘ a permuted
//! DFTᵣ ⊗ DFTₘ: input (i, j) is x[mi + rj], and bin k is at (k mod r, k mod m).

use super::goal::Goal;
use super::pieces::dft;
use crate::collecting::Collecting;
use crate::definition::Problem;
use crate::formula::{Formula, Sparse, subscripted};
use crate::integers::{gcd, proper_divisors};

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    let with_factor = |r: usize| {
        let m = n / r;
        let inputs = (0..n).map(|at| (at / m * m + at % m * r) % n);
        let outputs = (0..n).map(|k| k % r * m + k % m);
        Formula::product([
            Sparse::permutation(subscripted("Q", n), outputs).on_complex().into(),
            dft(r, inverse).repeated_complex(1, m),
            dft(m, inverse).repeated_complex(r, 1),
            Sparse::permutation(subscripted("P", n), inputs).on_complex().into(),
        ])
    };
    proper_divisors(n).filter(|&r| r * r > n && gcd(r, n / r) == 1).map(with_factor).collect_vec()
}
