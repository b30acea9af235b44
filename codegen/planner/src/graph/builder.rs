//! The one maker of sums. It folds zeros, merges constants, and never makes a sum twice.

use super::network::END;
use super::{Network, Term, Wire};
use crate::collecting::Collecting;
use crate::real::Real;

/// Sums of up to this many products are chains, which become multiply-adds with the constants as
/// they are. Longer ones are split, for depth and accuracy.
const LONGEST_CHAIN: usize = 4;

pub(crate) struct NetworkBuilder {
    inputs: usize,
    operands: Vec<Term>,
    /// For each node, the latest sum whose later operand it is.
    latest_sum: Vec<usize>,
    /// For each sum, the one before it in that list.
    previous_sum: Vec<usize>,
}

impl NetworkBuilder {
    /// The network that `outputs` builds from the inputs, without the sums that go unused.
    pub fn build(
        inputs: usize,
        outputs: impl FnOnce(&mut NetworkBuilder, &[Wire]) -> Vec<Wire>,
    ) -> Network {
        let latest_sum = vec![END; inputs];
        let mut builder =
            NetworkBuilder { inputs, operands: Vec::new(), latest_sum, previous_sum: Vec::new() };
        let wires: Vec<Wire> =
            (0..inputs).map(|node| Some(Term { node, weight: Real::ONE })).collect_vec();
        let outputs = outputs(&mut builder, &wires);
        builder.finish(outputs)
    }

    pub fn add(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = match (a, b) {
            (Some(a), Some(b)) if a.node < b.node => (a, b),
            (Some(a), Some(b)) if a.node > b.node => (b, a),
            (Some(a), Some(b)) => {
                let weight = a.weight.plus(b.weight);
                return (!weight.is_zero()).then_some(Term { node: a.node, weight });
            }
            (None, only) | (only, None) => return only,
        };
        let mut sum = self.latest_sum[b.node];
        while sum != END {
            let (first, second) = (self.operands[2 * sum], self.operands[2 * sum + 1]);
            if first.node == a.node && (a.weight * second.weight).same(b.weight * first.weight) {
                return Some(Term { node: self.inputs + sum, weight: a.weight / first.weight });
            }
            sum = self.previous_sum[sum];
        }
        sum = self.previous_sum.len();
        self.previous_sum.push(self.latest_sum[b.node]);
        self.latest_sum[b.node] = sum;
        self.latest_sum.push(END);
        self.operands.push(a);
        self.operands.push(b);
        Some(Term { node: self.inputs + sum, weight: Real::ONE })
    }

    /// Σ coefficient × term. Terms whose coefficients have one magnitude are added up first.
    pub fn combine(&mut self, terms: &[(Real, Term)]) -> Wire {
        match *terms {
            [] => return None,
            [(by, term)] => return Some(term.times(by)),
            [(p, a), (q, b)] if p.is_unit() || !p.abs().same(q.abs()) => {
                return self.add(Some(a.times(p)), Some(b.times(q)));
            }
            _ => {}
        }
        let mut groups: Vec<(Real, Vec<Wire>)> = vec![(Real::ONE, Vec::new())];
        for &(by, Term { node, weight }) in terms {
            let signed = Some(Term { node, weight: weight.negated_if(by.is_negative()) });
            let size = by.abs();
            match groups.iter_mut().find(|(other, _)| size.same(*other)) {
                Some((_, members)) => members.push(signed),
                None => groups.push((size, vec![signed])),
            }
        }
        let products = groups
            .iter()
            .filter_map(|(size, members)| Some(Some(self.sum(members, 2)?.times(*size))))
            .collect_vec();
        self.sum(&products, LONGEST_CHAIN)
    }

    /// Splits at a power of two, so that the rows of a matrix of signs share partial sums.
    fn sum(&mut self, wires: &[Wire], longest_chain: usize) -> Wire {
        if wires.len() <= longest_chain {
            return wires.iter().fold(None, |sum, &wire| self.add(sum, wire));
        }
        let (left, right) = wires.split_at(wires.len().next_power_of_two() / 2);
        let (left, right) = (self.sum(left, longest_chain), self.sum(right, longest_chain));
        self.add(left, right)
    }

    /// Copies a network in.
    pub fn apply(&mut self, network: &Network, inputs: &[Wire]) -> Vec<Wire> {
        let mut values = inputs.to_vec();
        for operands in network.operands.chunks(2) {
            let sum = self.add(follow(&values, operands[0]), follow(&values, operands[1]));
            values.push(sum);
        }
        network.outputs.iter().map(|output| follow(&values, (*output)?)).collect_vec()
    }

    fn finish(self, mut outputs: Vec<Wire>) -> Network {
        let NetworkBuilder { inputs, operands: all, latest_sum, .. } = self;
        let mut is_live = vec![false; latest_sum.len()];
        outputs.iter().flatten().for_each(|term| is_live[term.node] = true);
        for (sum, pair) in all.chunks(2).enumerate().rev() {
            if is_live[inputs + sum] {
                (is_live[pair[0].node], is_live[pair[1].node]) = (true, true);
            }
        }
        if !is_live[inputs..].contains(&false) {
            return Network { inputs, operands: all, outputs };
        }
        let mut places = (0..inputs).collect_vec();
        let mut operands = Vec::new();
        for (pair, &is_live) in all.chunks(2).zip(&is_live[inputs..]) {
            places.push(inputs + operands.len() / 2);
            if is_live {
                operands.extend(pair.iter().map(|&term| Term { node: places[term.node], ..term }));
            }
        }
        outputs.iter_mut().flatten().for_each(|term| term.node = places[term.node]);
        Network { inputs, operands, outputs }
    }
}

/// What an edge carries, given the value of each node.
pub(super) fn follow(values: &[Wire], edge: Term) -> Wire {
    Some(values[edge.node]?.times(edge.weight))
}
