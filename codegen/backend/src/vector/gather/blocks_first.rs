//! The route that moves whole blocks to their places, and then shuffles inside the blocks.
//!
//! Say a register of two blocks is to hold `[a0 b0 a1 b1 | c0 d0 c1 d1]`, where `a` to `d` are
//! blocks anywhere. The route makes the *operands* `[a | c]` and `[b | d]`, which loads do almost
//! for free, and then one shuffle interleaves them in both blocks at once.

use super::blocks::{BlockSource, BlockSources, Joining};
use super::in_block::BlockPattern;
use super::mask_of;
use super::target::{Cells, fill_gaps};
use crate::collecting::Collecting;
use crate::real::Real;
use crate::vector::builder::{Builder, Cell};
use crate::vector::program::Value;

/// How one target is made.
struct TwoSteps {
    operands: Vec<BlockSources>,
    /// For each position of a block, the operand that serves it, in every block.
    operand_at: [Option<usize>; 4],
    /// For each lane, its position in the block that it comes from.
    positions: Vec<Option<usize>>,
}

impl Builder {
    pub(super) fn gather_blocks_first(
        &mut self,
        targets: &[&Cells],
        joining: Joining,
    ) -> Vec<Value> {
        let plans = targets.iter().map(|target| self.in_two_steps(target)).collect_vec();
        let operands = plans.iter().flat_map(|plan| &plan.operands).copied().collect_vec();
        let mut joined = &self.join_all(&operands, joining)[..];

        // Targets whose blocks all shuffle alike can share shuffles, so they are done together.
        let (mut ready, mut patterns) = (Vec::new(), Vec::<BlockPattern>::new());
        for plan in &plans {
            let operands = joined.split_off(..plan.operands.len()).expect("each was joined");
            let operand = |position: usize| plan.operand_at[position].map(|i| operands[i]);
            ready.push(if self.machine.block == 2 {
                Some(self.pick_doubles(operand(0), operand(1), |lane| plan.positions[lane]))
            } else if let Some(positions) = common_positions(&plan.positions) {
                patterns.push(std::array::from_fn(|p| operand(p).zip(positions[p])));
                None
            } else {
                Some(self.permute_and_blend(plan, operands))
            });
        }
        fill_gaps(ready, self.shuffle_in_blocks(&patterns))
    }

    fn in_two_steps(&mut self, target: &Cells) -> TwoSteps {
        let block = self.machine.block;
        let mut positions = vec![None; target.len()];
        let mut needed_at: [BlockSources; 4] = [[None; 4]; 4];
        for (lane, position) in positions.iter_mut().enumerate() {
            if let Some((from, at)) = self.block_of(target, lane) {
                (needed_at[lane % block][lane / block], *position) = (Some(from), Some(at));
            }
        }
        // Positions that do not disagree on any block share an operand.
        let (mut operands, mut operand_at) = (Vec::<BlockSources>::new(), [None; 4]);
        for (position, needed) in needed_at.into_iter().enumerate() {
            if needed.iter().all(Option::is_none) {
                continue;
            }
            let agrees = |operand: &BlockSources| {
                operand.iter().zip(&needed).all(|(a, b)| a.is_none() || b.is_none() || a == b)
            };
            let index = operands.iter().position(agrees).unwrap_or(operands.len());
            match operands.get_mut(index) {
                Some(operand) => *operand = std::array::from_fn(|b| operand[b].or(needed[b])),
                None => operands.push(needed),
            }
            operand_at[position] = Some(index);
        }
        TwoSteps { operands, operand_at, positions }
    }

    /// The block that a lane of `target` comes from, and its position there.
    fn block_of(&mut self, target: &Cells, lane: usize) -> Option<(BlockSource, usize)> {
        let block = self.machine.block;
        Some(match target[lane]? {
            Cell::Zero => {
                (BlockSource::Register(self.splat(Real::ZERO), lane / block), lane % block)
            }
            Cell::Lane(value, from) => (BlockSource::Register(value, from / block), from % block),
            Cell::Memory(view, offset) => {
                let neighbours = &target[lane - lane % block..][..block];
                let start = self.window(view, offset, neighbours, block);
                (BlockSource::Memory(view, start), offset - start)
            }
        })
    }

    /// For a target whose blocks shuffle differently: rearranges each operand, and blends them.
    fn permute_and_blend(&mut self, plan: &TwoSteps, operands: &[Value]) -> Value {
        let arrange = |(index, &operand): (usize, &Value)| {
            let pick = |(lane, position): (usize, &Option<usize>)| {
                let position = position.filter(|_| plan.operand_at[lane % 4] == Some(index))?;
                Some(lane - lane % 4 + position)
            };
            let picks = plan.positions.iter().enumerate().map(pick).collect_vec();
            (self.permute(operand, &picks), mask_of(&picks))
        };
        let parts = operands.iter().enumerate().map(arrange).collect_vec();
        self.blend_all(&parts)
    }
}

/// The position that each position of a block comes from, if all blocks agree.
fn common_positions(positions: &[Option<usize>]) -> Option<[Option<usize>; 4]> {
    let mut common = [None; 4];
    let agrees = |(lane, from): (usize, &Option<usize>)| {
        from.is_none_or(|from| *common[lane % 4].get_or_insert(from) == from)
    };
    positions.iter().enumerate().all(agrees).then_some(common)
}
