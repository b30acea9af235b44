//! `H(2n) = H(2) ⊗ H(n)`, a stage for each bit of the index. A stage whose partners share a
//! register costs one shuffle and one multiply-add, which is less than transposing.

use super::{Instance, Lowering};
use crate::definition::Line;
use crate::vector::sum::Sum;

impl Lowering<'_> {
    pub(super) fn butterflies(&mut self, line: Line, instances: Vec<Instance>) -> Vec<Instance> {
        let mut values = self.builder.compute_in_order(&instances.concat());
        let lanes = self.builder.machine.lanes;
        // Loads can swap blocks for free, so the stages that do come first.
        let mut distances: Vec<usize> = (0..line.n.ilog2()).map(|bit| 1 << bit).collect();
        distances
            .sort_by_key(|&distance| distance < self.builder.machine.block || distance >= lanes);
        for distance in distances {
            let butterfly = |j: usize| {
                let own = if j & distance == 0 { values[j].clone() } else { values[j].negated() };
                values[j ^ distance].clone().followed_by(own)
            };
            let sums: Vec<Sum> = (0..values.len()).map(butterfly).collect();
            values = self.builder.compute_in_order(&sums);
        }
        values.chunks(line.n).map(<[Sum]>::to_vec).collect()
    }
}
