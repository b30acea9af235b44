//! The route that shuffles inside blocks, and then moves whole blocks to their places.
//!
//! Say a register is to hold `[a0 b0 a1 b1 | a2 b2 a3 b3]`, where `a` and `b` are the low blocks of
//! two registers. Two shuffles make each half, still in a low block, and a third joins them. The
//! high blocks of the first two come for free, and usually serve another target.
//!
//! So each block of a target must come from the same block of all its registers. Other targets go
//! by another route.

use super::blocks::{BlockSource, Joining};
use super::in_block::{BlockPattern, RegisterLane};
use super::target::{Cells, fill_gaps};
use crate::collecting::Collecting;
use crate::vector::builder::Builder;
use crate::vector::machine::Isa;
use crate::vector::program::Value;

/// One block of a target, after the first step.
#[derive(Clone, Copy)]
struct Shuffled {
    /// The index of the pattern that makes it.
    pattern: usize,
    /// The block of that pattern's result in which it is.
    block: usize,
}

impl Builder {
    pub(super) fn gather_blocks_last(&mut self, targets: &[&Cells]) -> Vec<Value> {
        let mut patterns: Vec<BlockPattern> = Vec::new();
        let plans: Vec<Option<[Option<Shuffled>; 4]>> =
            targets.iter().map(|target| self.shuffles_for(target, &mut patterns)).collect_vec();
        let shuffled = self.shuffle_in_blocks(&patterns);
        let block = |part: Shuffled| BlockSource::Register(shuffled[part.pattern], part.block);
        let registers =
            plans.iter().flatten().map(|plan| plan.map(|part| part.map(block))).collect_vec();
        let mut joined = self.join_all(&registers, Joining::ByShuffles).into_iter();
        let ready = plans.iter().map(|plan| plan.and_then(|_| joined.next())).collect_vec();

        let others = plans.iter().zip(targets).filter(|(plan, _)| plan.is_none());
        let others = others.map(|(_, &target)| target).collect_vec();
        let others = if self.machine.isa == Isa::Avx512 {
            self.gather_anywhere(&others)
        } else {
            self.gather_blocks_first(&others, Joining::ByLoads)
        };
        fill_gaps(ready, others)
    }

    /// Adds a pattern for each block of `target`, if this route can serve it.
    fn shuffles_for(
        &mut self,
        target: &Cells,
        patterns: &mut Vec<BlockPattern>,
    ) -> Option<[Option<Shuffled>; 4]> {
        let (width, located) = (self.machine.block, self.locate(target));
        let blocks: Vec<usize> =
            located.chunks(width).map(|part| self.common_block(part)).collect::<Option<_>>()?;
        let mut plan = [None; 4];
        for (place, (part, block)) in located.chunks(width).zip(blocks).enumerate() {
            if part.iter().any(Option::is_some) {
                let in_block = |(value, lane): RegisterLane| (value, lane % width);
                plan[place] = Some(Shuffled { pattern: patterns.len(), block });
                patterns.push(std::array::from_fn(|p| part.get(p)?.map(in_block)));
            }
        }
        Some(plan)
    }

    /// The block that all of `origins` are in. A zero is in every block.
    fn common_block(&self, origins: &[Option<RegisterLane>]) -> Option<usize> {
        let data = origins.iter().flatten().filter(|(value, _)| !self.is_zero(*value));
        let mut blocks = data.map(|(_, lane)| lane / self.machine.block);
        let first = blocks.next().unwrap_or(0);
        blocks.all(|other| other == first).then_some(first)
    }
}
