//! The products and additions that make one register of sums.

use super::builder::LoopBuilder;
use super::program::{IntegerOp, Lane, Lanewise, RegisterId};
use super::tables::{UniformSum, tabulate};
use crate::collecting::Collecting;
use crate::vector::Isa;

/// A number for each lane, unless that lane does not matter.
type PerLane = Vec<Option<i64>>;

/// `constants + Σ weights · operand`.
pub(super) struct RegisterSum {
    pub operands: Vec<RegisterId>,
    pub weights: Vec<PerLane>,
    pub constants: PerLane,
}

impl RegisterSum {
    /// For operands that have the lanes of the sum.
    pub fn of_singles(&self, builder: &mut LoopBuilder, lane: Lane) -> RegisterId {
        self.accumulated(builder, lane, |builder, sum, mut operand, weights| {
            let subtracts = sum.is_some() && weights.iter().flatten().all(|&weight| weight <= 0);
            let (op, sign) = if subtracts { (Lanewise::Sub, -1) } else { (Lanewise::Add, 1) };
            if weights.iter().flatten().any(|&weight| weight != sign) {
                let factors: PerLane =
                    weights.iter().map(|weight| weight.map(|weight| sign * weight)).collect_vec();
                let by = builder.constant(lane, &factors);
                operand = builder.push(IntegerOp::Lanewise(Lanewise::Mul, lane, operand, by));
            }
            sum.map_or(operand, |sum| builder.push(IntegerOp::Lanewise(op, lane, sum, operand)))
        })
    }

    /// For operands that have two 16-bit lanes for each 32-bit lane of a sum.
    pub fn of_pairs(builder: &mut LoopBuilder, sums: &[RegisterSum]) -> Vec<RegisterId> {
        // AVX-512 adds as it multiplies, and has registers for the operands, so its code is short.
        let candidates = if builder.isa == Isa::Avx512 { &[] } else { sums };
        let uniform = |(number, sum): (usize, &RegisterSum)| Some((number, sum.uniform()?));
        let tabulated = tabulate(builder, candidates.iter().enumerate().filter_map(uniform));
        let add_pairs = |builder: &mut LoopBuilder, sum, pairs, weights: &PerLane| {
            // As 32-bit lanes, a pair that every line shares is one repeated value.
            let joined = |pair: &[Option<i64>]| Some(pair[0]? & 0xffff | pair[1]? << 16);
            let by =
                builder.constant(Lane::I32, &weights.chunks(2).map(joined).collect::<PerLane>());
            builder.push(IntegerOp::Dot { pairs, by, sum })
        };
        let total = |(number, sum): (usize, &RegisterSum)| match tabulated.get(&number) {
            Some(&total) => total,
            None => sum.accumulated(builder, Lane::I32, add_pairs),
        };
        sums.iter().enumerate().map(total).collect_vec()
    }

    fn accumulated(
        &self,
        builder: &mut LoopBuilder,
        lane: Lane,
        add_term: impl Fn(&mut LoopBuilder, Option<RegisterId>, RegisterId, &PerLane) -> RegisterId,
    ) -> RegisterId {
        let has_constant = self.constants.iter().flatten().any(|&constant| constant != 0);
        let mut total = has_constant.then(|| builder.constant(lane, &self.constants));
        for (&operand, weights) in self.operands.iter().zip(&self.weights) {
            total = Some(add_term(builder, total, operand, weights));
        }
        total.unwrap_or_else(|| builder.constant(lane, &self.constants))
    }

    fn uniform(&self) -> Option<UniformSum> {
        let pair = |weights: &PerLane| {
            let side = |side| only(weights.iter().skip(side).step_by(2));
            Some([side(0)?, side(1)?])
        };
        Some(UniformSum {
            pairs: self.operands.clone(),
            weights: self.weights.iter().map(pair).collect::<Option<_>>()?,
            constant: only(self.constants.iter())?,
        })
    }
}

/// The number that all the lanes which matter have, if they agree.
fn only<'a, T: TryFrom<i64>>(lanes: impl Iterator<Item = &'a Option<i64>>) -> Option<T> {
    let mut numbers = lanes.flatten();
    let first = *numbers.next()?;
    T::try_from(first).ok().filter(|_| numbers.all(|&number| number == first))
}
