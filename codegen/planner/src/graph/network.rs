//! A linear map as two-way sums joined by weighted edges.

use super::{Counts, Graph, Node, NodeId, Signed};
use crate::collecting::Collecting;
use crate::real::Real;

/// A weight times a node: an edge, seen from its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub node: usize,
    pub weight: Real,
}

/// A value, or an exact zero.
pub(crate) type Wire = Option<Term>;

impl Term {
    pub fn times(self, by: Real) -> Term {
        let weight = if by.is_one() { self.weight } else { self.weight * by };
        Term { node: self.node, weight }
    }
}

/// Each sum costs an addition. The edges that leave one node with one magnitude other than 1
/// share a multiplication.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    /// The first nodes are the inputs.
    pub inputs: usize,
    /// The operands of the remaining nodes, two for each. Every sum reaches an output.
    pub(super) operands: Vec<Term>,
    pub outputs: Vec<Wire>,
}

/// Ends a linked list of indices.
pub(super) const END: usize = usize::MAX;

/// The distinct products met so far, as a list for each node.
struct KnownProducts {
    latest: Vec<usize>,
    /// A magnitude, and the node's previous product.
    all: Vec<(Real, usize)>,
}

impl KnownProducts {
    fn new(nodes: usize) -> Self {
        KnownProducts { latest: vec![END; nodes], all: Vec::new() }
    }

    /// The number of the term's product, counting in order of first sight.
    fn number(&mut self, term: Term) -> Option<usize> {
        if term.weight.is_unit() {
            return None;
        }
        let (size, mut at) = (term.weight.abs(), self.latest[term.node]);
        while at != END && !self.all[at].0.same(size) {
            at = self.all[at].1;
        }
        if at == END {
            at = self.all.len();
            self.all.push((size, self.latest[term.node]));
            self.latest[term.node] = at;
        }
        Some(at)
    }
}

impl Network {
    pub(super) fn nodes(&self) -> usize {
        self.inputs + self.operands.len() / 2
    }

    pub fn counts(&self) -> Counts {
        let mut products = KnownProducts::new(self.nodes());
        for &term in self.operands.iter().chain(self.outputs.iter().flatten()) {
            products.number(term);
        }
        Counts { adds: self.operands.len() / 2, muls: products.all.len() }
    }

    /// The same with each output multiplied by a weight, which is not zero.
    pub fn weighted(&self, weight: impl Fn(usize) -> Real) -> Network {
        let mut weighted = self.clone();
        for (index, output) in weighted.outputs.iter_mut().enumerate() {
            *output = output.map(|term| term.times(weight(index)));
        }
        weighted
    }

    /// The outputs when one input is 1, and the others 0.
    pub fn column(&self, input: usize) -> Vec<Real> {
        let mut values = vec![Real::ZERO; self.nodes()];
        values[input] = Real::ONE;
        let along = |values: &[Real], edge: Term| {
            if values[edge.node].is_zero() { Real::ZERO } else { values[edge.node] * edge.weight }
        };
        for node in self.inputs..values.len() {
            let at = 2 * (node - self.inputs);
            values[node] =
                along(&values, self.operands[at]) + along(&values, self.operands[at + 1]);
        }
        self.outputs
            .iter()
            .map(|wire| wire.map_or(Real::ZERO, |edge| along(&values, edge)))
            .collect_vec()
    }

    /// Gives each multiplication a node, and pushes signs towards the outputs.
    pub fn to_graph(&self) -> Graph {
        let mut writer = GraphWriter {
            nodes: Vec::new(),
            values: vec![None; self.nodes()],
            products: KnownProducts::new(self.nodes()),
            scales: Vec::new(),
        };
        for (index, operands) in self.operands.chunks(2).enumerate() {
            let (a, b) = (writer.value(operands[0]), writer.value(operands[1]));
            let node = writer.push(match (a.negated, b.negated) {
                (false, true) => Node::Sub(a.node, b.node),
                (true, false) => Node::Sub(b.node, a.node),
                _ => Node::Add(a.node, b.node),
            });
            writer.values[self.inputs + index] =
                Some(Signed { node, negated: a.negated && b.negated });
        }
        let outputs =
            self.outputs.iter().map(|wire| wire.map(|term| writer.value(term))).collect_vec();
        Graph { inputs: self.inputs, nodes: writer.nodes, outputs }
    }
}

struct GraphWriter {
    nodes: Vec<Node>,
    /// For each node of the network. An input has none until it is used.
    values: Vec<Option<Signed>>,
    products: KnownProducts,
    scales: Vec<NodeId>,
}

impl GraphWriter {
    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn value(&mut self, term: Term) -> Signed {
        let source = self.values[term.node]
            .unwrap_or_else(|| Signed { node: self.push(Node::Input(term.node)), negated: false });
        self.values[term.node] = Some(source);
        let product = self.products.number(term);
        if product == Some(self.scales.len()) {
            let scale = self.push(Node::Scale(term.weight.abs(), source.node));
            self.scales.push(scale);
        }
        let node = product.map_or(source.node, |product| self.scales[product]);
        Signed { node, negated: source.negated != term.weight.is_negative() }
    }
}
