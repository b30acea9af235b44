//! A network's edges, sorted into bundles and ready to be rescaled in place.
//!
//! A *bundle* is the edges that carry one value, signs aside: a node itself, or one product of it.
//! If x has edges of weight 1, −1, c, −c and d, it has three bundles, and two multiplications.
//!
//! This is the planner's inner loop, and a macro runs unoptimized. So it keeps to boxed slices and
//! plain indices, which need no calls, and links its lists through them.

use super::network::{END, Network, Term};
use crate::real::Real;

/// Stands for every input and output at once, since none of them can be rescaled. It is the number
/// of the first input, so no sum has it.
pub(super) const FIXED: usize = 0;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// The node that it leaves.
    pub node: usize,
    /// The sum that it enters, or [`FIXED`] if it is an output.
    pub user: usize,
    pub weight: Real,
    /// The next edge that leaves the same node, or [`END`].
    pub sibling: usize,
    /// A node's own bundle has the node's number. That of a product has the number of nodes, plus
    /// the index of its first edge.
    pub bundle: usize,
}

pub(super) struct Bundles {
    pub inputs: usize,
    pub nodes: usize,
    /// The two operands of each sum in turn, and then the outputs.
    pub edges: Box<[Edge]>,
    /// For each node, the start of the list of edges that leave it.
    pub first_edge: Box<[usize]>,
}

impl Bundles {
    pub fn of(network: &Network) -> Bundles {
        let (inputs, nodes) = (network.inputs, network.nodes());
        let mut first_edge: Box<[usize]> = vec![END; nodes].into();
        let edge = |(index, &Term { node, weight }): (usize, &Term)| {
            let user = if index < network.operands.len() { inputs + index / 2 } else { FIXED };
            let sibling = std::mem::replace(&mut first_edge[node], index);
            Edge { node, user, weight, sibling, bundle: node }
        };
        let terms = network.operands.iter().chain(network.outputs.iter().flatten());
        let edges = terms.enumerate().map(edge).collect();
        let mut bundles = Bundles { inputs, nodes, edges, first_edge };
        (0..nodes).for_each(|node| bundles.regroup(node));
        bundles
    }

    /// Gives the weights to the network that they came from.
    pub fn write_back(&self, network: &mut Network) {
        let terms = network.operands.iter_mut().chain(network.outputs.iter_mut().flatten());
        terms.zip(&self.edges).for_each(|(term, edge)| term.weight = edge.weight);
    }

    /// The index of a sum's first operand. The second follows it.
    pub fn first_operand(&self, sum: usize) -> usize {
        2 * (sum - self.inputs)
    }

    /// Whether an edge is the first of a product's bundle, and so stands for the multiplication.
    pub fn is_product(&self, edge: usize) -> bool {
        self.edges[edge].bundle == self.nodes + edge
    }

    /// Divides the values of these sums by `factor`, and leaves all others as they are.
    pub fn divide(&mut self, sums: &[usize], factor: Real) {
        let mut is_inside = vec![false; self.nodes];
        sums.iter().for_each(|&sum| is_inside[sum] = true);
        debug_assert!(!is_inside[FIXED]);
        let mut touched = Vec::new();
        for &sum in sums {
            let first = self.first_operand(sum);
            for entering in &mut self.edges[first..first + 2] {
                if !is_inside[entering.node] {
                    entering.weight = entering.weight / factor;
                    touched.push(entering.node);
                }
            }
            let mut index = self.first_edge[sum];
            while index != END {
                let leaving = &mut self.edges[index];
                if !is_inside[leaving.user] {
                    leaving.weight = leaving.weight * factor;
                    touched.push(sum);
                }
                index = leaving.sibling;
            }
        }
        touched.into_iter().for_each(|node| self.regroup(node));
    }

    /// Sorts the edges that leave a node into bundles, by the sizes of their weights.
    fn regroup(&mut self, node: usize) {
        let (edges, first) = (&mut self.edges, self.first_edge[node]);
        let mut edge = first;
        while edge != END {
            edges[edge].bundle = if edges[edge].weight.is_unit() {
                node
            } else {
                let (size, mut first_alike) = (edges[edge].weight.abs(), first);
                while first_alike != edge && !edges[first_alike].weight.abs().same(size) {
                    first_alike = edges[first_alike].sibling;
                }
                self.nodes + first_alike
            };
            edge = edges[edge].sibling;
        }
    }
}
