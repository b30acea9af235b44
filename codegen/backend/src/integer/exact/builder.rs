//! Makes the operations of one loop, each distinct one once, and puts them in order.

use std::collections::HashMap;

use super::program::{IntegerLoop, IntegerOp, Lane, Lanewise, RegisterId};
use crate::collecting::Collecting;
use crate::sorting::Sorting;
use crate::vector::Isa;

pub(super) struct LoopBuilder {
    pub isa: Isa,
    pub shorts: usize,
    ops: Vec<IntegerOp>,
    known: HashMap<IntegerOp, RegisterId>,
}

impl LoopBuilder {
    pub fn new(isa: Isa, shorts: usize) -> Self {
        LoopBuilder { isa, shorts, ops: Vec::new(), known: HashMap::new() }
    }

    pub fn lanes(&self, lane: Lane) -> usize {
        self.shorts / lane.shorts()
    }

    pub fn push(&mut self, op: IntegerOp) -> RegisterId {
        *self.known.entry(op).or_insert_with_key(|op| {
            self.ops.push(op.clone());
            self.ops.len() - 1
        })
    }

    /// Lanes that do not matter copy one that does, so that more constants are one repeated value.
    pub fn constant(&mut self, lane: Lane, values: &[Option<i64>]) -> RegisterId {
        let filler = values.iter().find_map(|value| *value).unwrap_or(0);
        let lanes = values.iter().map(|value| lane.wrap(value.unwrap_or(filler))).collect_vec();
        self.push(IntegerOp::Constant(lane, lanes))
    }

    /// `op` between `value` and one number in every lane.
    pub fn with_number(
        &mut self,
        op: Lanewise,
        lane: Lane,
        value: RegisterId,
        number: i128,
    ) -> RegisterId {
        let number = self.constant(lane, &vec![Some(number as i64); self.lanes(lane)]);
        self.push(IntegerOp::Lanewise(op, lane, value, number))
    }

    /// Orders the operations depth first from the stores, which keeps few values alive.
    pub fn finish(self, turns: usize, loads_first: bool) -> IntegerLoop {
        let ops = self.ops;
        let is_first = |op: &IntegerOp| loads_first && matches!(op, IntegerOp::Load { .. });
        let stores = (0..ops.len()).rev().filter(|&op| matches!(ops[op], IntegerOp::Store { .. }));
        let mut pending = stores.collect_vec();
        let (mut order, mut is_placed) = (Vec::new(), vec![false; ops.len()]);
        while let Some(&op) = pending.last() {
            match ops[op].operands().into_iter().find(|&operand| !is_placed[operand]) {
                Some(operand) => pending.push(operand),
                None => {
                    is_placed[op] = true;
                    order.push(op);
                    pending.pop();
                }
            }
        }
        order.order_by(|&op| !is_first(&ops[op]));
        let (cost, spills) = super::cost::of_run(&ops, &order, self.isa);
        IntegerLoop { turns, ops, order, cost, spills }
    }
}
