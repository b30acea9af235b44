//! Folds the multiplications that a graph's outputs end with into earlier multiply-adds.
//!
//! A multiply-add scales only one of its operands. The other, its *leader*, sets the scale of the
//! result. So `s (a + t b)` and `s (a − t b)` take two multiplications last, or one of `a` first.
//! Leaders form trees from the inputs to the outputs, and a scale moves up its tree for as long as
//! it meets equal ones. A norm of `1/n` on an FFT's outputs ends as one or two multiplications.

use crate::graph::{Graph, Node};
use crate::real::Real;

/// Factoring out a constant further from its partner than this could overflow an `f32`.
const WIDEST_RATIO: f64 = 1e6;

/// Whether a sum of terms with these pending scales can be led by the first.
pub(super) fn can_lead(leader: Real, other: Real) -> bool {
    (1.0 / WIDEST_RATIO..WIDEST_RATIO).contains(&(other.to_f64() / leader.to_f64()).abs())
}

/// Whether the second term of a sum leads: one that needs no scaling does, or else the larger.
pub(super) fn second_leads(a: Real, b: Real) -> bool {
    !a.is_unit() && (b.is_unit() || b.abs() > a.abs())
}

/// What a node does first so that outputs after it need no multiplication.
#[derive(Clone, Copy)]
pub(super) struct Rescaling {
    /// Whether its leader is its second operand.
    pub second: bool,
    /// The size of the pending scale that it gives its leader, if it changes that.
    pub size: Option<Real>,
}

/// The pending scale that the nodes which follow a leader would have it take.
#[derive(Clone, Copy)]
enum Demand {
    None,
    Agreed(Real),
    Mixed,
}

impl Demand {
    fn add(&mut self, other: Demand) {
        *self = match (*self, other) {
            (only, Demand::None) | (Demand::None, only) => only,
            (Demand::Agreed(a), Demand::Agreed(b)) if a.same(b) => *self,
            _ => Demand::Mixed,
        };
    }
}

/// A rescaling for each node. `inputs` are the pending scales of the graph's inputs, and output `i`
/// is to be multiplied by `gain(i)`, if that is known. `None` if nothing is gained.
pub(super) fn fold(
    graph: &Graph,
    inputs: &[Option<Real>],
    gain: impl Fn(usize) -> Option<Real>,
) -> Option<Vec<Rescaling>> {
    let (leaders, sizes) = lead(graph, inputs);
    let mut demands = vec![Demand::None; graph.nodes.len()];
    for (index, output) in graph.outputs.iter().enumerate() {
        if let (Some(output), Some(gain)) = (output, gain(index)) {
            demands[output.node.index()].add(Demand::Agreed(gain.abs().recip()));
        }
    }
    // What each node asks of its leader, where that is not what the leader has.
    let mut asks: Vec<Option<Real>> = vec![None; graph.nodes.len()];
    let mut askers: Vec<Vec<Real>> = vec![Vec::new(); graph.nodes.len()];
    for (index, node) in graph.nodes.iter().enumerate().rev() {
        let Some(leader) = leaders[index] else { continue };
        let demand = match (demands[index], *node) {
            (Demand::Agreed(size), Node::Scale(by, _)) => Demand::Agreed(size / by.abs()),
            (demand, _) => demand,
        };
        demands[leader].add(demand);
        if let (Demand::Agreed(size), Some(has)) = (demand, sizes[leader])
            && !size.same(has)
            && can_lead(has, size)
        {
            asks[index] = Some(size);
            askers[leader].push(size);
        }
    }
    let mut plan: Vec<Rescaling> = Vec::with_capacity(graph.nodes.len());
    for (index, node) in graph.nodes.iter().enumerate() {
        let pays = |size: &Real| {
            leaders[index].is_some_and(|leader| {
                plan[leader].size.is_some()
                    || askers[leader].iter().filter(|a| a.same(*size)).count() > 1
            })
        };
        let second =
            matches!(*node, Node::Add(_, b) | Node::Sub(_, b) if leaders[index] == Some(b.index()));
        plan.push(Rescaling { second, size: asks[index].filter(pays) });
    }
    plan.iter().any(|rescaling| rescaling.size.is_some()).then_some(plan)
}

/// Each node's leader, and the size of its pending scale, if no scale is folded. Zeros have neither.
fn lead(graph: &Graph, inputs: &[Option<Real>]) -> (Vec<Option<usize>>, Vec<Option<Real>>) {
    let (mut leaders, mut sizes) = (Vec::new(), Vec::<Option<Real>>::new());
    for node in &graph.nodes {
        let (leader, size) = match *node {
            Node::Input(input) => (None, inputs[input].map(Real::abs)),
            Node::Scale(by, a) => (Some(a.index()), sizes[a.index()].map(|size| size * by.abs())),
            Node::Add(a, b) | Node::Sub(a, b) => match (sizes[a.index()], sizes[b.index()]) {
                (Some(x), Some(y)) if !can_lead(x, y) => (None, Some(Real::ONE)),
                (Some(x), y) if y.is_none_or(|y| !second_leads(x, y)) => (Some(a.index()), Some(x)),
                (_, y) => (Some(b.index()), y),
            },
        };
        leaders.push(leader.filter(|_| size.is_some()));
        sizes.push(size);
    }
    (leaders, sizes)
}
