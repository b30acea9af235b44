//! The two matrices of a [`Reduction`], applied to sums.

use kronel_maths::{Combination, Identity, Reduction};

use super::sum::Sum;
use crate::collecting::Collecting;
use crate::real::Real;

pub(crate) struct SparseStep {
    rows: Vec<Combination<Real>>,
    /// Whether a bin and its mirror image keep places of their own even where they are one bin.
    keeps_mirrors_apart: bool,
}

impl SparseStep {
    pub fn before(step: Reduction) -> Self {
        let rows = (0..step.core.reals_in()).map(|index| step.before(index)).collect_vec();
        SparseStep { rows, keeps_mirrors_apart: step.identity == Identity::Halved }
    }

    pub fn after(step: Reduction) -> Self {
        let rows = (0..step.line.reals_out()).map(|index| step.after(index)).collect_vec();
        SparseStep { rows, keeps_mirrors_apart: false }
    }

    /// The product with `x`.
    pub fn of(&self, x: &[Sum]) -> Vec<Sum> {
        let product = |&(index, weight): &(usize, Real)| x[index].times(weight);
        let join = if self.keeps_mirrors_apart { Sum::followed_by } else { Sum::plus };
        let row = |row: &Combination<Real>| {
            let bins = row.terms().chunks(2).map(|bin| bin.iter().map(product).reduce(Sum::plus));
            bins.flatten().reduce(join).unwrap_or_else(Sum::zero)
        };
        self.rows.iter().map(row).collect_vec()
    }
}
