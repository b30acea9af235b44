//! Winograd's nesting, for any two networks.
//!
//! To compute A ⊗ B, run A on whole rows and apply B once on every path through it. Where B lands
//! on a row that A multiplies by a constant, B's own multiplications take the constant in. The best
//! place for B is a minimum cut of A.

use super::builder::follow;
use super::flow::{Flow, SINK, SOURCE, UNLIMITED};
use super::{Network, NetworkBuilder, Term, Wire};
use crate::collecting::Collecting;
use crate::real::Real;

/// Where the inner transform goes.
struct Cut {
    /// The operations of the whole product.
    cost: usize,
    /// For each node of the outer network, whether it comes before the inner one.
    is_early: Vec<bool>,
}

impl NetworkBuilder {
    /// Applies `a ⊗ b`, both square, with whichever inside the other costs less.
    pub fn nest(&mut self, a: &Network, b: &Network, x: &[Wire]) -> Vec<Wire> {
        let (of_a, of_b) = (cut(a, b), cut(b, a));
        if of_a.cost <= of_b.cost {
            let rows = x.chunks(b.inputs).map(<[Wire]>::to_vec).collect_vec();
            return self.nest_at(&of_a, a, b, rows).concat();
        }
        let column = |j: usize| x[j..].iter().step_by(b.inputs).copied().collect_vec();
        let columns = self.nest_at(&of_b, b, a, (0..b.inputs).map(column).collect_vec());
        (0..a.inputs).flat_map(|i| columns.iter().map(move |column| column[i])).collect_vec()
    }

    fn nest_at(
        &mut self,
        cut: &Cut,
        outer: &Network,
        inner: &Network,
        mut rows: Vec<Vec<Wire>>,
    ) -> Vec<Vec<Wire>> {
        // The factor that a crossing row takes in: 1 if any later sum wants it unscaled.
        let mut factors: Vec<Option<Real>> = vec![None; outer.nodes()];
        for (edge, _) in
            edges(outer).filter(|&(_, head)| head.is_none_or(|head| !cut.is_early[head]))
        {
            if edge.weight.is_unit() || factors[edge.node].is_none() {
                factors[edge.node] = Some(edge.weight.abs());
            }
        }
        let mut crossed: Vec<Option<Vec<Wire>>> = vec![None; outer.nodes()];
        let mut read =
            |builder: &mut NetworkBuilder, rows: &[Vec<Wire>], edge: Term, is_late: bool| {
                let (row, weight) = match factors[edge.node] {
                    Some(factor) if is_late && cut.is_early[edge.node] => {
                        let cross = || builder.apply(&inner.with_gain(factor), &rows[edge.node]);
                        (&*crossed[edge.node].get_or_insert_with(cross), edge.weight / factor)
                    }
                    _ => (&rows[edge.node], edge.weight),
                };
                (0..row.len()).map(|node| follow(row, Term { node, weight })).collect_vec()
            };
        for operands in outer.operands.chunks(2) {
            let is_late = !cut.is_early[rows.len()];
            let [a, b] = [0, 1].map(|side| read(self, &rows, operands[side], is_late));
            rows.push(a.into_iter().zip(b).map(|(a, b)| self.add(a, b)).collect_vec());
        }
        let zeros = || vec![None; inner.inputs];
        let output = |wire: &Wire| wire.map_or_else(zeros, |edge| read(self, &rows, edge, true));
        outer.outputs.iter().map(output).collect_vec()
    }
}

/// Each edge, with the sum that it enters. An output enters none.
fn edges(network: &Network) -> impl Iterator<Item = (Term, Option<usize>)> {
    let operands = network.operands.iter().enumerate();
    let inner = operands.map(|(index, &edge)| (edge, Some(network.inputs + index / 2)));
    inner.chain(network.outputs.iter().flatten().map(|&edge| (edge, None)))
}

/// A node pays for the inner transform if it is early and one of its users is late. It is spared
/// a row of multiplications, less what the inner one spends on the factor, unless a late user has
/// weight 1.
fn cut(outer: &Network, inner: &Network) -> Cut {
    let plain = inner.counts().total();
    let scaled = inner.with_gain(Real::arbitrary(0)).counts().total();
    let saving = (plain + inner.inputs).saturating_sub(scaled).min(plain);
    let [itself, any_user, unit_user] = [2, 3, 4].map(|first| move |node: usize| first + 3 * node);
    let mut flow = Flow::new(itself(outer.nodes()));
    for node in 0..outer.nodes() {
        flow.connect(itself(node), any_user(node), plain - saving);
        flow.connect(itself(node), unit_user(node), saving);
    }
    (0..outer.inputs).for_each(|input| flow.connect(SOURCE, itself(input), UNLIMITED));
    for (edge, head) in edges(outer) {
        let user = head.map_or(SINK, itself);
        flow.connect(any_user(edge.node), user, UNLIMITED);
        if edge.weight.is_unit() {
            flow.connect(unit_user(edge.node), user, UNLIMITED);
        }
        // A late node has only late users.
        flow.connect(user, itself(edge.node), UNLIMITED);
    }
    let (cost, is_reached) = flow.minimum_cut();
    let is_early = (0..outer.nodes()).map(|node| is_reached[itself(node)]).collect_vec();
    Cut { cost: cost + outer.counts().total() * inner.inputs, is_early }
}
