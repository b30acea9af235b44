//! The reductions that all back ends share, as factors of a formula.

use kronel_maths::{Combination, Reduction};

use crate::collecting::Collecting;
use crate::definition::Line;
use crate::formula::{Formula, Sparse, subscripted};
use crate::real::Real;

pub(super) fn next_step(line: Line) -> Reduction {
    Reduction::of(line).expect("only `dft` and `hadamard` reduce to nothing")
}

/// `core` between the two matrices of a reduction.
pub(super) fn through(step: Reduction, core: Formula) -> Formula {
    Formula::product([after(step, Real::ONE), core, before(step, |_| Real::ONE)])
}

/// The matrix before the core, with a weight on each row.
pub(super) fn before(step: Reduction, weight: impl Fn(usize) -> Real) -> Formula {
    let (name, columns) = (step.identity.matrix_names()[0], step.line.reals_in());
    let rows = (0..step.core.reals_in()).map(|index| weighted(step.before(index), weight(index)));
    Sparse::real(subscripted(name, columns), columns, rows).into()
}

/// `gain` times the matrix after the core.
pub(super) fn after(step: Reduction, gain: Real) -> Formula {
    let (name, len) = (step.identity.matrix_names()[1], step.line.reals_out());
    let rows = (0..len).map(|index| weighted(step.after(index), gain));
    Sparse::real(subscripted(name, len), step.core.reals_out(), rows).into()
}

fn weighted(row: Combination<Real>, by: Real) -> Vec<(usize, Real)> {
    row.terms().iter().map(|&(index, weight)| (index, weight * by)).collect_vec()
}
