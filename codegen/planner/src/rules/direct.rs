//! The defining matrix. Entries of equal size in a row still share their multiplication.

use super::goal::Goal;
use crate::definition::Problem;
use crate::formula::{Entry, Formula, Sparse, name_of, subscripted};
use crate::integers::is_prime;

/// Beyond this length, a convolution always does better.
const LONGEST: usize = 32;

pub(super) fn is_worth_trying(goal: Goal) -> bool {
    let len = goal.problem.len();
    match goal.problem {
        Problem::Trig(trig) if trig.period % 2 == 1 => {
            len <= if is_prime(trig.period) { LONGEST } else { 5 }
        }
        Problem::Hadamard(n) => n == crate::definition::hadamard::paley_order(n) || n == 2,
        Problem::Matrix(matrix) => super::matrix::is_small(&matrix),
        _ => len <= 2,
    }
}

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let matrix = match goal.problem {
        Problem::Dft { n: 2, .. } => super::pieces::butterfly().on_complex(),
        Problem::Dft { n, inverse } => {
            let row = |k| (0..n).map(move |j| (j, Entry::root(j * k, n, inverse)));
            Sparse::complex(subscripted("F", n), n, (0..n).map(row))
        }
        Problem::Matrix(matrix) => return vec![super::matrix::written_out(&matrix)],
        problem => Sparse::dense(name_of(&problem), &problem.matrix()),
    };
    vec![matrix.into()]
}
