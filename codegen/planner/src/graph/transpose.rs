//! Transposition, which turns an algorithm for a matrix into one for its transpose.

use super::{Network, NetworkBuilder, Term};
use crate::collecting::Collecting;
use crate::real::Real;

impl Network {
    /// The transposed map, by reversing every edge.
    pub fn transposed(&self) -> Network {
        NetworkBuilder::build(self.outputs.len(), |builder, inputs| {
            let mut arriving: Vec<Vec<(Real, Term)>> = vec![Vec::new(); self.nodes()];
            for (output, input) in self.outputs.iter().zip(inputs) {
                if let (Some(edge), Some(input)) = (output, input) {
                    arriving[edge.node].push((edge.weight, *input));
                }
            }
            for (index, operands) in self.operands.chunks(2).enumerate().rev() {
                let Some(sum) = builder.combine(&arriving[self.inputs + index]) else { continue };
                operands.iter().for_each(|edge| arriving[edge.node].push((edge.weight, sum)));
            }
            arriving[..self.inputs].iter().map(|terms| builder.combine(terms)).collect_vec()
        })
    }
}
