//! `H(2n) = H(2) ⊗ H(n)`, a stage for each bit of the index. A stage whose partners share a
//! register costs one shuffle and one multiply-add, which is less than transposing.

use super::lowering::{Instance, Lowering};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::sorting::Sorting;
use crate::vector::machine::Machine;
use crate::vector::sum::Sum;

impl Lowering<'_> {
    pub(super) fn butterflies(&mut self, line: Line, instances: Vec<Instance>) -> Vec<Instance> {
        let Machine { lanes, block, .. } = self.builder.machine;
        let mut values = instances.concat();
        if values.iter().any(|sum| sum.single().is_none_or(|term| !term.weight.is_unit())) {
            values = self.builder.compute_in_order(&values);
        }
        // Loads can repeat a block for free, so a stage that pairs blocks comes first.
        let mut distances = (0..line.n.ilog2()).map(|bit| 1 << bit).collect_vec();
        distances.order_by(|distance| !(block..lanes).contains(distance));
        for (stage, distance) in distances.into_iter().enumerate() {
            let butterfly = |j: usize| {
                let (low, high) = (values[j & !distance].clone(), &values[j | distance]);
                match (j & distance == 0, stage == 0 && distance >= block) {
                    (false, _) => low.followed_by(high.negated()),
                    (true, true) => low.followed_by(high.clone()),
                    // Each lane's own value comes second, and is the one whose sign varies.
                    (true, false) => high.clone().followed_by(low),
                }
            };
            let sums = (0..values.len()).map(butterfly).collect_vec();
            values = self.builder.compute_in_order(&sums);
        }
        values.chunks(line.n).map(<[Sum]>::to_vec).collect_vec()
    }
}
