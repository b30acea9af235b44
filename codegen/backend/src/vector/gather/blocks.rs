//! Makes registers out of whole blocks, which may be in memory or in other registers.
//!
//! Both [`blocks_first`](super::blocks_first) and [`blocks_last`](super::blocks_last) take this
//! step. Two blocks are one load or one shuffle. Four are three insertions from memory, or two
//! rounds of shuffles that several registers share.

use super::target::Cells;
use crate::collecting::Collecting;
use crate::vector::builder::{Builder, Cell};
use crate::vector::program::{Op, Read, Shuffle, Value, ViewId};

/// Where 128 bits are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BlockSource {
    /// At this offset.
    Memory(ViewId, usize),
    /// The block with this index.
    Register(Value, usize),
}

/// A register to be made: the block wanted in each of its places, or `None` where any will do.
pub(super) type BlockSources = [Option<BlockSource>; 4];

/// How blocks that are in memory are brought together in a register of four.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joining {
    /// Three inserts, wherever the blocks are.
    ByLoads,
    /// Two shuffles, if the other blocks of the same cache lines are wanted too.
    ByShuffles,
}

impl Builder {
    /// Makes each of `registers`. Those of four blocks share their shuffles, as in a transpose.
    pub(super) fn join_all(&mut self, registers: &[BlockSources], joining: Joining) -> Vec<Value> {
        if self.machine.blocks() <= 2 {
            return registers.iter().map(|blocks| self.join_two(blocks)).collect_vec();
        }
        let (mut ready, mut to_shuffle) = (Vec::new(), Vec::new());
        for blocks in registers {
            let target = self.cells_of(blocks);
            let loaded = if joining == Joining::ByLoads { self.load_blocks(blocks) } else { None };
            let value = loaded.or_else(|| self.without_shuffles(&target));
            if value.is_none() {
                to_shuffle.push(target);
            }
            ready.push(value);
        }
        let shuffled = self.gather_anywhere(&to_shuffle.iter().collect_vec());
        super::target::fill_gaps(ready, shuffled)
    }

    /// Makes a register of two blocks, by a load or by one shuffle.
    fn join_two(&mut self, blocks: &BlockSources) -> Value {
        if let Some(value) = self.load_blocks(blocks) {
            return value;
        }
        let (lanes, block) = (self.machine.lanes, self.machine.block);
        let [low, high] = [0, 1].map(|place| match blocks[place]? {
            BlockSource::Register(value, index) => Some((value, index)),
            BlockSource::Memory(view, offset) => Some((self.load(view, offset, block), place)),
        });
        let (a, b) = low.or(high).zip(high.or(low)).expect("some block is wanted");
        let indices = [low.map_or(0, |low| low.1), high.map_or(1, |high| high.1)];
        let pick =
            |lane: usize| lane / block * lanes + indices[lane / block] * block + lane % block;
        self.shuffle(
            if indices == [0, 1] { Shuffle::Blend } else { Shuffle::Blocks },
            a.0,
            b.0,
            pick,
        )
    }

    /// One load, if the blocks are all in the same view.
    fn load_blocks(&mut self, blocks: &BlockSources) -> Option<Value> {
        let Some(&BlockSource::Memory(view, any)) = blocks.iter().flatten().next() else {
            return None;
        };
        let mut offsets = [any; 4];
        for (offset, block) in offsets.iter_mut().zip(blocks) {
            match *block {
                None => {}
                Some(BlockSource::Memory(from, at)) if from == view => *offset = at,
                Some(_) => return None,
            }
        }
        let side_by_side = self.load_directly(view, &self.cells_of(blocks));
        Some(side_by_side.unwrap_or_else(|| self.push(Op::Load(view, Read::Blocks(offsets)))))
    }

    fn cells_of(&self, blocks: &BlockSources) -> Cells {
        let block = self.machine.block;
        let cell = |lane: usize| {
            Some(match blocks[lane / block]? {
                BlockSource::Memory(view, offset) => Cell::Memory(view, offset + lane % block),
                BlockSource::Register(value, index) => {
                    Cell::Lane(value, index * block + lane % block)
                }
            })
        };
        (0..self.machine.lanes).map(cell).collect_vec()
    }
}
