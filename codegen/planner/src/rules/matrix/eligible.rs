//! Which matrices a rule looks at.

use super::parts::is_small;
use super::zeros;
use crate::definition::Problem;
use crate::matrix::Matrix;
use crate::rules::goal::Goal;

/// The longest side of a larger matrix that a fast transform may stand for.
const LONGEST_FAST: usize = 256;

/// The goal's matrix, if it is small. One that falls apart is left to [`zeros`].
pub(super) fn small_matrix(goal: &Goal) -> Option<&Matrix> {
    any_matrix(goal).filter(|matrix| is_small(matrix))
}

/// The same for the rules that leave little to write out, and so can take a large one.
pub(super) fn any_matrix(goal: &Goal) -> Option<&Matrix> {
    let Problem::Matrix(matrix) = &goal.problem else { return None };
    let is_open = if is_small(matrix) {
        !zeros::falls_apart(matrix)
    } else {
        matrix.rows().max(matrix.columns()) <= LONGEST_FAST
    };
    is_open.then_some(matrix)
}
