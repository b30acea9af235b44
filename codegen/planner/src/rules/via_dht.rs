//! The DFT from the Hartley transform H: 2 X[k] = (H[k] + H[−k]) − i (H[k] − H[−k]).

use super::goal::Goal;
use super::pieces::{SparseRow, collect, dht};
use super::via_dft::from_two_real;
use crate::definition::Problem;
use crate::formula::Formula;
use crate::real::Real;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    match goal.problem {
        Problem::Rdft(n) => vec![real(n)],
        Problem::Dft { n, inverse } => vec![from_two_real(real(n), n, inverse)],
        _ => Vec::new(),
    }
}

fn real(n: usize) -> Formula {
    let bin = |k: usize| -> [SparseRow; 2] {
        [Real::HALF, -Real::HALF].map(|weight| vec![(k, weight), ((n - k) % n, Real::HALF)])
    };
    Formula::product([collect("B", n, (0..=n / 2).flat_map(bin)), dht(n)])
}
