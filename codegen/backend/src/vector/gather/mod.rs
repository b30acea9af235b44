//! Finds the loads and shuffles that bring cells together in registers.
//!
//! Transposes, reversals, broadcasts and interleavings are all this one problem. The registers that
//! one step needs are gathered together, since they share most of their intermediate shuffles.

mod anywhere;
mod blocks;
mod blocks_first;
mod blocks_last;
mod in_block;
mod memory;
mod neon;
mod target;

use super::builder::{Builder, Cell};
use super::machine::{Isa, MAX_LANES};
use super::program::{Shuffle, Value};
use crate::collecting::Collecting;
use crate::real::Real;
use crate::sorting::Sorting;
use blocks::Joining;
use in_block::RegisterLane;
use std::cmp::Reverse;
pub(crate) use target::Cells;

/// The register and lane that each lane of a target is to come from.
type Located = Vec<Option<RegisterLane>>;

#[derive(Clone, Copy)]
enum Route {
    /// For registers of one block.
    InBlock,
    /// Move whole blocks, which loads do almost for free, then shuffle inside them.
    BlocksFirst(Joining),
    /// Shuffle inside blocks, then move them.
    BlocksLast,
    /// Use shuffles that cross blocks.
    Anywhere,
}

/// How one target is served.
enum Supply {
    Ready(Value),
    /// By the route, as its target with this index.
    Routed(usize),
    /// By one shuffle of a routed target, with these picks.
    Derived(usize, Vec<Option<usize>>),
}

impl Builder {
    /// A register for each target.
    pub fn gather(&mut self, targets: &[Cells]) -> Vec<Value> {
        self.effort += targets.len();
        let (supplies, routed) = self.sort_out(targets);
        let from_memory =
            || routed.iter().any(|t| t.iter().any(|cell| matches!(cell, Some(Cell::Memory(..)))));
        let [by_loads, by_shuffles] =
            [Joining::ByLoads, Joining::ByShuffles].map(Route::BlocksFirst);
        let routes: &[Route] = match self.machine.isa {
            Isa::Scalar | Isa::V128 | Isa::Neon => &[Route::InBlock],
            Isa::Avx512 if from_memory() => {
                &[by_loads, by_shuffles, Route::BlocksLast, Route::Anywhere]
            }
            Isa::Avx2 | Isa::Avx512 => &[by_loads, Route::BlocksLast, Route::Anywhere],
        };
        let values = self.cheapest(routes, |builder, route| match route {
            Route::InBlock => builder.gather_in_block(&routed),
            Route::BlocksFirst(joining) => builder.gather_blocks_first(&routed, joining),
            Route::BlocksLast => builder.gather_blocks_last(&routed),
            Route::Anywhere => builder.gather_anywhere(&routed),
        });
        let serve = |supply| match supply {
            Supply::Ready(value) => value,
            Supply::Routed(index) => values[index],
            Supply::Derived(index, picks) => self.permute(values[index], &picks),
        };
        supplies.into_iter().map(serve).collect_vec()
    }

    fn gather_in_block(&mut self, targets: &[&Cells]) -> Vec<Value> {
        let pattern = |target: &&Cells| {
            let located = self.locate(target);
            std::array::from_fn(|lane| *located.get(lane)?)
        };
        let patterns = targets.iter().map(pattern).collect_vec();
        self.shuffle_in_blocks(&patterns)
    }

    /// Separates the targets that need a route from those that are there already, are one load, or
    /// are a rearrangement of another.
    fn sort_out<'t>(&mut self, targets: &'t [Cells]) -> (Vec<Supply>, Vec<&'t Cells>) {
        let mut fullest_first = (0..targets.len()).collect_vec();
        fullest_first.order_by(|&i| Reverse(targets[i].iter().flatten().count()));
        let mut supplies = targets.iter().map(|_| None).collect_vec();
        let mut routed: Vec<&Cells> = Vec::new();
        // The routed targets that may hold a cell are among those in its bucket.
        let mut holders: Vec<Vec<usize>> =
            vec![Vec::new(); 2 * targets.len() * self.machine.lanes + 1];
        let buckets = holders.len();
        let bucket = |cell: &Cell| match *cell {
            Cell::Zero => 0,
            Cell::Memory(_, offset) => offset % buckets,
            Cell::Lane(value, lane) => (value.index() * MAX_LANES + lane) % buckets,
        };
        for i in fullest_first {
            let target = &targets[i];
            let supply = self.without_shuffles(target).map(Supply::Ready).or_else(|| {
                let first = target.iter().flatten().find(|cell| **cell != Cell::Zero)?;
                let derive = |&j: &usize| {
                    Some(Supply::Derived(j, self.picks_within_blocks(routed[j], target)?))
                };
                holders[bucket(first)].iter().find_map(derive)
            });
            supplies[i] = Some(supply.unwrap_or_else(|| {
                for cell in target.iter().flatten() {
                    holders[bucket(cell)].push(routed.len());
                }
                routed.push(target);
                Supply::Routed(routed.len() - 1)
            }));
        }
        (supplies.into_iter().flatten().collect_vec(), routed)
    }

    fn without_shuffles(&mut self, target: &Cells) -> Option<Value> {
        match target.iter().flatten().next().copied().unwrap_or(Cell::Zero) {
            Cell::Zero => {
                let all_zero = target.iter().flatten().all(|cell| *cell == Cell::Zero);
                all_zero.then(|| self.splat(Real::ZERO))
            }
            Cell::Memory(view, _) => self.load_directly(view, target),
            Cell::Lane(value, _) => {
                let is_in_place = |(lane, cell): (usize, &Option<Cell>)| {
                    cell.is_none_or(|c| c == Cell::Lane(value, lane))
                };
                target.iter().enumerate().all(is_in_place).then_some(value)
            }
        }
    }

    /// Where each cell of `target` is in `source`, if all are in the right block already.
    fn picks_within_blocks(&self, source: &Cells, target: &Cells) -> Option<Vec<Option<usize>>> {
        let block = self.machine.block;
        let find = |(lane, cell): (usize, &Option<Cell>)| match cell {
            None => Some(None),
            Some(_) if source[lane] == *cell => Some(Some(lane)),
            Some(_) => {
                (lane - lane % block..).take(block).find(|&from| source[from] == *cell).map(Some)
            }
        };
        target.iter().enumerate().map(find).collect()
    }

    /// Rearranges one register with the cheapest shuffle that can.
    fn permute(&mut self, value: Value, picks: &[Option<usize>]) -> Value {
        let block = self.machine.block;
        if self.machine.isa == Isa::Neon && block == 4 {
            return self.shuffle_on_neon(&[std::array::from_fn(|l| Some((value, picks[l]?)))])[0];
        }
        let wanted = || picks.iter().enumerate().filter_map(|(lane, pick)| Some((lane, (*pick)?)));
        if wanted().all(|(lane, pick)| lane / block == pick / block) {
            let mut pattern = [None; 4];
            let alike = wanted().all(|(lane, pick)| {
                *pattern[lane % block].get_or_insert(pick % block) == pick % block
            });
            if alike {
                let pick = |lane: usize| {
                    lane - lane % block + pattern[lane % block].unwrap_or(lane % block)
                };
                return self.shuffle(Shuffle::Halves, value, value, pick);
            }
            // The shuffle of doubles has a pick for every lane anyway.
            let kind = if block == 2 { Shuffle::Halves } else { Shuffle::WithinBlocks };
            return self.shuffle(kind, value, value, |lane| picks[lane].unwrap_or(lane));
        }
        self.shuffle(Shuffle::Anywhere, value, value, |lane| picks[lane].unwrap_or(lane))
    }

    /// Merges registers that each have some lanes in place, as their masks say.
    fn blend_all(&mut self, parts: &[(Value, u32)]) -> Value {
        let lanes = self.machine.lanes;
        parts[1..].iter().fold(parts[0].0, |merged, &(part, mask)| {
            self.shuffle(Shuffle::Blend, merged, part, |lane| {
                lane + lanes * (mask as usize >> lane & 1)
            })
        })
    }
}

/// The lanes for which `picks` has something.
fn mask_of<T>(picks: &[Option<T>]) -> u32 {
    picks.iter().enumerate().map(|(lane, pick)| u32::from(pick.is_some()) << lane).sum()
}
