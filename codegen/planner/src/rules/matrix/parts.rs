//! The smaller matrices that a rule leaves.

use std::sync::Arc;

use crate::definition::Problem;
use crate::formula::{Formula, Sparse, sized};
use crate::matrix::Matrix;

/// With more entries than this that are not zero, a product is too long to write out.
const MOST_NONZEROS: usize = 4096;

pub(in crate::rules) fn is_small(matrix: &Matrix) -> bool {
    matrix.nonzeros() <= MOST_NONZEROS
}

/// A hole, unless there is plainly nothing to find.
pub(super) fn part(matrix: Matrix) -> Formula {
    if matrix.rows() == 1 || matrix.columns() == 1 {
        return written_out(&matrix);
    }
    Formula::hole(Problem::Matrix(Arc::new(matrix)))
}

pub(in crate::rules) fn written_out(matrix: &Matrix) -> Formula {
    Sparse::dense(sized("K", matrix.rows(), matrix.columns()), &matrix.values()).into()
}
