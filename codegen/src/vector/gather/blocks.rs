//! The two routes that treat moving whole blocks and shuffling inside them as separate steps.

use super::in_block::Wish;
use super::{Target, mask_of};
use crate::real::Real;
use crate::vector::builder::{Builder, Cell};
use crate::vector::machine::Isa;
use crate::vector::program::{Op, Read, Shuffle, Value, ViewId};

#[derive(Clone, Copy, PartialEq)]
enum Block {
    /// The block at this offset.
    Memory(ViewId, usize),
    /// The block with this index.
    Register(Value, usize),
}

/// How blocks that are in memory are brought together in a register of four.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joins {
    /// Three inserts, wherever the blocks are.
    ByLoads,
    /// Two shuffles, if the other blocks of the same cache lines are wanted too.
    ByShuffles,
}

/// The block wanted at each place of a register.
type Layer = [Option<Block>; 4];

/// For each lane, a block and a position in it.
type Placed = Vec<Option<(Block, usize)>>;

/// For each block of a target: the index of its wish, and the block in which that comes true.
type Assembly = Vec<Option<(usize, usize)>>;

impl Builder {
    pub(super) fn gather_blocks_first(&mut self, targets: &[&Target], joins: Joins) -> Vec<Value> {
        let mut plans = Vec::new();
        let mut all_layers = Vec::new();
        for &target in targets {
            let placed = self.place(target);
            let (layers, layer_of) = self.layers(&placed);
            let count = layers.len();
            all_layers.extend(layers);
            plans.push((placed, count, layer_of));
        }
        let mut all_joined = self.join_all(&all_layers, joins).into_iter();
        let mut wishes = Vec::new();
        let mut values: Vec<Option<Value>> = Vec::new();
        for (placed, count, layer_of) in plans {
            let joined: Vec<Value> = all_joined.by_ref().take(count).collect();
            let source = |position: usize| layer_of[position].map(|layer| joined[layer]);
            if self.machine.block == 2 {
                values.push(Some(
                    self.pick_doubles(source(0), source(1), |lane| placed[lane].map(|p| p.1)),
                ));
            } else if let Some(positions) = common_positions(&placed) {
                wishes.push((values.len(), std::array::from_fn(|p| source(p).zip(positions[p]))));
                values.push(None);
            } else {
                values.push(Some(self.permute_and_blend(&placed, &joined, &layer_of)));
            }
        }
        let (wishers, wishes): (Vec<usize>, Vec<Wish>) = wishes.into_iter().unzip();
        for (index, value) in wishers.into_iter().zip(self.shuffle_in_blocks(&wishes)) {
            values[index] = Some(value);
        }
        values.into_iter().flatten().collect()
    }

    pub(super) fn gather_blocks_last(&mut self, targets: &[&Target]) -> Vec<Value> {
        let block = self.machine.block;
        let mut wishes: Vec<Wish> = Vec::new();
        let mut plans: Vec<Option<Assembly>> = Vec::new();
        for &target in targets {
            let located = self.locate(target);
            let home = |part: &[Option<(Value, usize)>]| {
                let mut homes = part
                    .iter()
                    .flatten()
                    .filter(|(value, _)| !self.is_zero(*value))
                    .map(|s| s.1 / block);
                let first = homes.next().unwrap_or(0);
                homes.all(|other| other == first).then_some(first)
            };
            let homes: Option<Vec<usize>> = located.chunks(block).map(home).collect();
            let wish_for = |(part, home): (&[Option<(Value, usize)>], usize)| {
                part.iter().flatten().next()?;
                wishes.push(std::array::from_fn(|p| {
                    (*part.get(p)?).map(|(value, lane)| (value, lane % block))
                }));
                Some((wishes.len() - 1, home))
            };
            plans.push(homes.map(|homes| located.chunks(block).zip(homes).map(wish_for).collect()));
        }
        let shuffled = if block == 2 {
            let pick = |w: &Wish| {
                self.pick_doubles(w[0].map(|s| s.0), w[1].map(|s| s.0), |lane| {
                    w[lane % 2].map(|s| s.1)
                })
            };
            wishes.iter().map(pick).collect()
        } else {
            self.shuffle_in_blocks(&wishes)
        };
        let layer = |plan: &Assembly| -> Layer {
            std::array::from_fn(|b| {
                (*plan.get(b)?).map(|(w, home)| Block::Register(shuffled[w], home))
            })
        };
        let layers: Vec<Layer> = plans.iter().flatten().map(layer).collect();
        let mut joined = self.join_all(&layers, Joins::ByShuffles).into_iter();
        let others = plans.iter().zip(targets).filter(|(plan, _)| plan.is_none());
        let others: Vec<&Target> = others.map(|(_, &target)| target).collect();
        let mut others = match self.machine.isa {
            Isa::Avx512 => self.gather_anywhere(&others),
            _ => self.gather_blocks_first(&others, Joins::ByLoads),
        }
        .into_iter();
        plans
            .iter()
            .filter_map(|plan| if plan.is_some() { joined.next() } else { others.next() })
            .collect()
    }

    fn place(&mut self, target: &Target) -> Placed {
        let block = self.machine.block;
        let place = |(lane, cell): (usize, &Option<Cell>)| {
            Some(match (*cell)? {
                Cell::Zero => (Block::Register(self.splat(Real::ZERO), lane / block), lane % block),
                Cell::Lane(value, from) => (Block::Register(value, from / block), from % block),
                Cell::Memory(view, offset) => {
                    let start =
                        self.window(view, offset, &target[lane - lane % block..][..block], block);
                    (Block::Memory(view, start), offset - start)
                }
            })
        };
        target.iter().enumerate().map(place).collect()
    }

    /// The registers to make from whole blocks, and which of them serves each position of a block.
    fn layers(&self, placed: &Placed) -> (Vec<Layer>, [Option<usize>; 4]) {
        let block = self.machine.block;
        let (mut layers, mut layer_of): (Vec<Layer>, _) = (Vec::new(), [None; 4]);
        for (position, slot) in layer_of.iter_mut().enumerate().take(block) {
            let needed: Layer =
                std::array::from_fn(|b| (*placed.get(b * block + position)?).map(|p| p.0));
            if needed == [None; 4] {
                continue;
            }
            let agrees = |layer: &Layer| {
                layer.iter().zip(&needed).all(|(a, b)| a.is_none() || b.is_none() || a == b)
            };
            let index = layers.iter().position(agrees).unwrap_or_else(|| {
                layers.push(needed);
                layers.len() - 1
            });
            layers[index] = std::array::from_fn(|b| layers[index][b].or(needed[b]));
            *slot = Some(index);
        }
        (layers, layer_of)
    }

    /// Makes a register of each layer. Those of four blocks share their shuffles, as in a transpose.
    fn join_all(&mut self, layers: &[Layer], joins: Joins) -> Vec<Value> {
        if self.machine.blocks() <= 2 {
            return layers.iter().map(|layer| self.join(layer)).collect();
        }
        let (mut values, mut targets) = (Vec::new(), Vec::new());
        for layer in layers {
            let target = self.cells_of(layer);
            let loaded = if joins == Joins::ByLoads { self.load_layer(layer) } else { None };
            let value = loaded.or_else(|| self.without_shuffles(&target));
            targets.extend(value.is_none().then_some(target));
            values.push(value);
        }
        let mut shuffled = self.gather_anywhere(&targets.iter().collect::<Vec<_>>()).into_iter();
        values.into_iter().filter_map(|value| value.or_else(|| shuffled.next())).collect()
    }

    fn cells_of(&self, layer: &Layer) -> Target {
        let block = self.machine.block;
        let cell = |lane: usize| {
            Some(match layer[lane / block]? {
                Block::Memory(view, offset) => Cell::Memory(view, offset + lane % block),
                Block::Register(value, index) => Cell::Lane(value, index * block + lane % block),
            })
        };
        (0..self.machine.lanes).map(cell).collect()
    }

    /// Makes a register of one or two blocks.
    fn join(&mut self, layer: &Layer) -> Value {
        let (lanes, block) = (self.machine.lanes, self.machine.block);
        if let Some(value) = self.load_layer(layer) {
            return value;
        }
        let in_registers = |b: usize| match layer[b]? {
            Block::Register(value, index) => Some((value, index)),
            Block::Memory(view, offset) => Some((self.load(view, offset, block), b)),
        };
        let parts: [Option<(Value, usize)>; 4] = std::array::from_fn(in_registers);
        let a = parts.iter().flatten().next().expect("a layer is not empty").0;
        let b = parts.iter().flatten().map(|part| part.0).find(|value| *value != a).unwrap_or(a);
        let stay = parts
            .iter()
            .enumerate()
            .all(|(place, part)| part.is_none_or(|(_, index)| index == place));
        let pick = |lane: usize| match parts[lane / block] {
            Some((value, index)) => index * block + lane % block + lanes * usize::from(value != a),
            None => lane,
        };
        self.shuffle(if stay { Shuffle::Blend } else { Shuffle::Blocks }, a, b, pick)
    }

    /// One load for a layer whose blocks are all in the same view.
    fn load_layer(&mut self, layer: &Layer) -> Option<Value> {
        let Some(&Block::Memory(view, any)) = layer.iter().flatten().next() else { return None };
        let mut offsets = [any; 4];
        for (offset, part) in offsets.iter_mut().zip(layer) {
            match *part {
                None => {}
                Some(Block::Memory(from, at)) if from == view => *offset = at,
                Some(_) => return None,
            }
        }
        let direct = self.load_directly(view, &self.cells_of(layer));
        Some(direct.unwrap_or_else(|| self.push(Op::Load(view, Read::Blocks(offsets)))))
    }

    /// Even lanes from `even` and odd lanes from `odd`, each from its own block.
    fn pick_doubles(
        &mut self,
        even: Option<Value>,
        odd: Option<Value>,
        position: impl Fn(usize) -> Option<usize>,
    ) -> Value {
        let lanes = self.machine.lanes;
        let either = even.or(odd).expect("a target is not empty");
        let pick =
            |lane: usize| lane - lane % 2 + position(lane).unwrap_or(lane % 2) + lanes * (lane % 2);
        let stay =
            (0..lanes).all(|lane| pick(lane) % lanes == lane) && self.machine.isa >= Isa::Avx2;
        let kind = if stay { Shuffle::Blend } else { Shuffle::Halves };
        self.shuffle(kind, even.unwrap_or(either), odd.unwrap_or(either), pick)
    }

    /// Serves a target whose blocks want different patterns.
    fn permute_and_blend(
        &mut self,
        placed: &Placed,
        joined: &[Value],
        layer_of: &[Option<usize>; 4],
    ) -> Value {
        let arrange = |(layer, &value): (usize, &Value)| {
            let pick = |lane: usize| {
                placed[lane]
                    .filter(|_| layer_of[lane % 4] == Some(layer))
                    .map(|p| lane - lane % 4 + p.1)
            };
            let picks: Vec<Option<usize>> = (0..placed.len()).map(pick).collect();
            (self.permute(value, &picks), mask_of(&picks))
        };
        let parts: Vec<(Value, u32)> = joined.iter().enumerate().map(arrange).collect();
        self.blend_all(&parts)
    }
}

/// The position that each position of a block comes from, if all blocks agree.
fn common_positions(placed: &Placed) -> Option<[Option<usize>; 4]> {
    let mut positions = [None; 4];
    let agrees = |(lane, part): (usize, &Option<(Block, usize)>)| {
        part.is_none_or(|(_, from)| *positions[lane % 4].get_or_insert(from) == from)
    };
    placed.iter().enumerate().all(agrees).then_some(positions)
}
