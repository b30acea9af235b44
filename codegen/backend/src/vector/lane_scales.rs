//! Puts off a multiplication whose constant differs between lanes, as a twiddle factor's does.
//!
//! A butterfly `t ± (c x + s y)` takes four instructions, and `t ± c (x + (s/c) y)` three. Graphs
//! get this from their pending scales, but those are the same in every lane.

use super::builder::Builder;
use super::program::{Fused, Op, Rounded, Value, users};
use crate::collecting::Collecting;
use crate::real::Real;

/// Dividing by a constant much smaller than its partners would bring the data nearer to overflow.
const LARGEST_RATIO: f64 = 16.0;

/// A sum of products with constants, of which the first is a plain multiplication.
struct Chain {
    /// The data of the first product, and its constant.
    first: Value,
    scale: Value,
    /// The data of the others, with their constants over the first's.
    rest: Vec<(Value, Vec<Rounded>)>,
}

impl Builder {
    /// The same results in fewer instructions, if there is a multiplication to put off.
    pub fn with_lane_scales_pending(&self) -> Option<Builder> {
        let chains = self.chains_that_are_only_added();
        chains.iter().flatten().next()?;
        let (mut new, mut names) = (Builder::new(self.machine, self.views.clone()), Vec::new());
        for (op, chain) in self.ops().iter().zip(&chains) {
            let name = |value: Value| -> Value { names[value.index()] };
            let pending = |value: Value| Some(name(chains[value.index()].as_ref()?.scale));
            let fused = |signs, scaled, other| {
                Some(Op::Fused(signs, name(scaled), pending(scaled)?, name(other)))
            };
            let fused = match *op {
                Op::Add(a, b) => fused(Fused::MulAdd, a, b).or(fused(Fused::MulAdd, b, a)),
                Op::Sub(a, b) => fused(Fused::MulSub, a, b).or(fused(Fused::NegMulAdd, b, a)),
                _ => None,
            };
            let Some(Chain { first, rest, .. }) = chain else {
                names.push(new.append(fused.unwrap_or_else(|| op.clone_with(name))));
                continue;
            };
            let mut total = name(*first);
            for (data, ratios) in rest {
                let ratios = new.push(Op::Constant(ratios.clone()));
                total = new.push(Op::Fused(Fused::MulAdd, name(*data), ratios, total));
            }
            names.push(total);
        }
        Some(new)
    }

    /// For each operation, the chain that it ends, if its users can all take the scale over.
    fn chains_that_are_only_added(&self) -> Vec<Option<Chain>> {
        let (ops, users) = (self.ops(), users(self.ops()));
        let mut chains = ops.iter().map(|_| None).collect_vec();
        // The later operand of a butterfly goes first, since a multiply-add scales only one.
        for end in (0..ops.len()).rev().filter(|&end| !users[end].is_empty()) {
            let is_free = |&user: &usize| match ops[user] {
                Op::Add(a, b) | Op::Sub(a, b) => {
                    a != b && chains[a.index()].is_none() && chains[b.index()].is_none()
                }
                _ => false,
            };
            if users[end].iter().all(is_free) {
                chains[end] = self.chain_ending(Value(end as u32), &users);
            }
        }
        chains
    }

    fn chain_ending(&self, mut link: Value, users: &[Vec<usize>]) -> Option<Chain> {
        let mut later = Vec::new();
        while let Op::Fused(Fused::MulAdd, data, by, before) = *self.op(link) {
            later.push((data, by));
            link = Some(before).filter(|before| users[before.index()].len() == 1)?;
        }
        let Op::Mul(first, scale) = *self.op(link) else { return None };
        // A lone product that rounds must go on doing so, or equal ones would not cancel.
        let is_sign = |lane: &Rounded| lane.get().abs() == 1.0;
        if later.is_empty() && !matches!(self.op(scale), Op::Constant(by) if by.iter().all(is_sign))
        {
            return None;
        }
        let mut rest = Vec::new();
        while let Some((data, by)) = later.pop() {
            rest.push((data, self.ratios(by, scale)?));
        }
        Some(Chain { first, scale, rest })
    }

    /// The lanes of one constant over those of another, if all are moderate.
    fn ratios(&self, above: Value, below: Value) -> Option<Vec<Rounded>> {
        let (Op::Constant(above), Op::Constant(below)) = (self.op(above), self.op(below)) else {
            return None;
        };
        let mut ratios = Vec::new();
        for lane in 0..above.len().max(below.len()) {
            let [above, below] = [above, below].map(|lanes| lanes[lane % lanes.len()].get());
            let ratio = if above == 0.0 { 0.0 } else { above / below };
            if ratio.abs() > LARGEST_RATIO {
                return None;
            }
            ratios.push(Rounded::new(Real::from(ratio), self.machine.precision));
        }
        Some(ratios)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::Precision;
    use crate::vector::machine::{Isa, Machine};
    use crate::vector::program::{Buffer, BufferView, Program};

    /// `t ± (c x + s y)` on four lanes.
    fn butterfly(c: [f64; 4], s: [f64; 4]) -> Builder {
        let views = [(Buffer::Input, 12), (Buffer::Output, 8)];
        let views = views.map(|(buffer, reals)| BufferView::fixed(buffer, reals, 4));
        let mut builder = Builder::new(Machine::new(Isa::Avx2, Precision::F64), views.into());
        let [t, x, y] = [0, 4, 8].map(|offset| builder.load(0, offset, 4));
        let [c, s] = [c, s].map(|lanes| lanes.map(|lane| Some(Real::from(lane))).to_vec());
        let sum = builder.dot(vec![(x, c), (y, s)]).unwrap().value;
        for (op, offset) in [(Op::Add(t, sum), 0), (Op::Sub(t, sum), 4)] {
            let value = builder.push(op);
            builder.push(Op::Store { value, first: 0, len: 4, view: 1, offset });
        }
        builder
    }

    #[test]
    fn a_twiddled_butterfly_loses_an_instruction_and_keeps_its_results() {
        let plain = butterfly([1.0, 0.5, -2.0, 0.0], [0.0, 3.0, 1.0, 0.0]);
        let input = (1..=12).map(f64::from).collect_vec();
        let [shorter, plain] = [plain.with_lane_scales_pending().unwrap(), plain].map(|builder| {
            let mut program = Program::new(builder.machine, 12, 8, false);
            program.passes.push(builder.finish(Vec::new()));
            (program.cost().instructions, program.run(&input, Precision::F64))
        });
        assert_eq!(shorter, (plain.0 - 1, plain.1));
    }

    #[test]
    fn a_tiny_or_zero_constant_is_not_divided_by() {
        for small in [0.0, 0.01] {
            let plain = butterfly([1.0, small, 2.0, 3.0], [0.5, 1.0, 1.0, 1.0]);
            assert!(plain.with_lane_scales_pending().is_none(), "{small}");
        }
    }
}
