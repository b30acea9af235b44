//! Part of a block, held in registers: its loads and stores, and its changes of width.

use super::builder::LoopBuilder;
use super::gather::{Origins, gather, select};
use super::program::{
    Address, BLOCK_SHORTS, IntegerArray, IntegerOp, Interleave, Lane, Lanewise, RegisterId,
};
use super::task::{IntegerBlock, Position};
use crate::collecting::Collecting;
use crate::integer::interval::Interval;
use crate::sorted_map::SortedMap;
use crate::sorting::Sorting;

pub(super) struct Held {
    pub lane: Lane,
    /// Of the true values. Only an array's `u16`s leave the lane's own range.
    pub range: Interval,
    /// Each value's register and lane. Registers that come one after the other are packed together.
    pub places: Vec<(Position, RegisterId, usize)>,
}

/// The elements of an array that one turn of a loop reads or writes.
pub(super) struct Footprint {
    pub array: IntegerArray,
    pub block: IntegerBlock,
    pub positions: Vec<Position>,
    /// How many elements each turn moves it by.
    pub step: usize,
}

impl Footprint {
    pub fn lane(&self) -> Lane {
        if self.block.word.bits == 32 { Lane::I32 } else { Lane::I16 }
    }

    /// The runs of neighbours in memory that fill each register. Each is a power of two long.
    fn registers(&self, lanes: usize) -> Vec<Vec<Vec<Position>>> {
        let index = |position: &Position| self.block.index(*position);
        let mut positions = self.positions.clone();
        positions.order_by(index);
        let mut runs = Vec::new();
        let starts_row =
            |position: Position| self.block.row_len.is_some_and(|len| index(&position) % len == 0);
        for mut rest in positions.chunk_by(|a, b| index(a) + 1 == index(b) && !starts_row(*b)) {
            while !rest.is_empty() {
                let run;
                (run, rest) = rest.split_at(lanes.min(1 << rest.len().ilog2()));
                runs.push(run.to_vec());
            }
        }
        // Longest first, so that each starts at a multiple of its length.
        runs.order_by(|run| std::cmp::Reverse(run.len()));
        let (mut registers, mut filled) = (Vec::<Vec<_>>::new(), 0);
        for run in runs {
            registers.resize(filled / lanes + 1, Vec::new());
            filled += run.len();
            registers.last_mut().expect("one was made").push(run);
        }
        registers
    }

    fn address(&self, run: &[Position]) -> Address {
        Address { array: self.array, start: self.block.index(run[0]), step: self.step }
    }
}

impl Held {
    pub fn load(builder: &mut LoopBuilder, region: &Footprint, range: Interval) -> Held {
        let (lane, word) = (region.lane(), region.block.word);
        let lanes = builder.lanes(lane);
        let mut places = Vec::new();
        for runs in region.registers(lanes) {
            let mut origins = Origins::new();
            for run in &runs {
                let mut loaded =
                    builder.push(IntegerOp::Load { from: region.address(run), len: run.len() });
                if word.bits == 8 {
                    loaded =
                        builder.push(IntegerOp::WidenBytes { signed: word.signed, bytes: loaded });
                }
                origins.extend((0..run.len()).map(|lane| Some((loaded, lane))));
            }
            origins.resize(lanes, None);
            let register = gather(builder, lane, &[origins])[0];
            places
                .extend(runs.concat().into_iter().zip(0..).map(|(at, lane)| (at, register, lane)));
        }
        Held { lane, range, places }
    }

    /// Saturates the values to the region's type, and writes them.
    pub fn store(self, builder: &mut LoopBuilder, region: &Footprint) {
        let (lane, word) = (region.lane(), region.block.word);
        // The step to bytes saturates by itself.
        let fitted =
            self.fitted(builder, if word.bits == 8 { Interval::I16 } else { word.range() }, lane);
        let registers = region.registers(builder.lanes(lane));
        let layout = |runs: &Vec<Vec<Position>>| runs.concat().into_iter().map(Some).collect_vec();
        let values = fitted.arranged(builder, registers.iter().map(layout).collect_vec());
        for (runs, mut value) in registers.iter().zip(values) {
            if word.bits == 8 {
                value = builder.push(IntegerOp::NarrowToBytes { signed: word.signed, value });
            }
            let mut first = 0;
            for run in runs {
                builder.push(IntegerOp::Store {
                    value,
                    first,
                    len: run.len(),
                    to: region.address(run),
                });
                first += run.len();
            }
        }
    }

    /// Saturated to `limits`, which hold zero, in lanes that hold the result.
    pub fn fitted(mut self, builder: &mut LoopBuilder, limits: Interval, lane: Lane) -> Held {
        if (self.lane, lane) != (Lane::I32, Lane::I16) {
            return self.clamped(builder, limits).widened(builder, lane);
        }
        if self.range.clamped(limits).fits(Interval::I16) {
            return self.packed(builder).clamped(builder, limits);
        }
        // Packing is signed, so `u16`s go through it moved down by half their range.
        self = self.clamped(builder, limits).plus(builder, -0x8000);
        self.packed(builder).plus(builder, 0x8000)
    }

    /// In `lane`, if that is wider.
    pub fn widened(self, builder: &mut LoopBuilder, lane: Lane) -> Held {
        if lane <= self.lane {
            return self;
        }
        let (shorts, half) = (builder.shorts, BLOCK_SHORTS / 2);
        let mut widened = SortedMap::default();
        let mut widen = |register, upper| {
            let interleave = Interleave { unit: 1, span: BLOCK_SHORTS };
            let picks = interleave.picks(upper, shorts).map(Some).collect_vec();
            if self.range.low >= 0 {
                let zero = builder.constant(Lane::I16, &vec![None; shorts]);
                return select(builder, Lane::I16, [register, zero], &picks);
            }
            let doubled = select(builder, Lane::I16, [register, register], &picks);
            builder.push(IntegerOp::Shift(Lane::I32, doubled, 16))
        };
        let moved = |&(position, register, from): &(Position, RegisterId, usize)| {
            let upper = from % BLOCK_SHORTS / half;
            let register = *widened.get_or_insert((register, upper), |_| widen(register, upper));
            (position, register, from / BLOCK_SHORTS * half + from % half)
        };
        Held { lane, range: self.range, places: self.places.iter().map(moved).collect_vec() }
    }

    pub fn plus(self, builder: &mut LoopBuilder, number: i128) -> Held {
        if number == 0 {
            return self;
        }
        let (lane, range) = (self.lane, self.range + Interval::only(number));
        self.map(range, |register| builder.with_number(Lanewise::Add, lane, register, number))
    }

    pub fn shifted_right(self, builder: &mut LoopBuilder, bits: u32) -> Held {
        if bits == 0 {
            return self;
        }
        let (lane, range) = (self.lane, self.range.shifted_right(bits));
        self.map(range, |register| {
            builder.push(IntegerOp::Shift(lane, register, bits.min(lane.bits() - 1)))
        })
    }

    /// The sums of the values at the same positions. Both have the same lanes.
    pub fn added_to(&self, builder: &mut LoopBuilder, other: Held) -> Held {
        let (registers, lane) = (other.registers(), other.lane);
        let mut layouts = vec![vec![None; builder.lanes(lane)]; registers.len()];
        let number =
            |register| registers.iter().position(|&known| known == register).expect("listed");
        for &(position, register, lane) in &other.places {
            layouts[number(register)][lane] = Some(position);
        }
        let (addends, range) = (self.arranged(builder, layouts), self.range + other.range);
        other.map(range, |register| {
            builder.push(IntegerOp::Lanewise(
                Lanewise::Add,
                lane,
                register,
                addends[number(register)],
            ))
        })
    }

    fn clamped(mut self, builder: &mut LoopBuilder, limits: Interval) -> Held {
        let (lane, before, after) = (self.lane, self.range, self.range.clamped(limits));
        for (exceeds, op, limit) in [
            (before.low < limits.low, Lanewise::Max, limits.low),
            (before.high > limits.high, Lanewise::Min, limits.high),
        ] {
            if exceeds {
                self = self.map(after, |register| builder.with_number(op, lane, register, limit));
            }
        }
        self
    }

    fn packed(self, builder: &mut LoopBuilder) -> Held {
        let half = BLOCK_SHORTS / 2;
        let mut packed = SortedMap::default();
        for pair in self.registers().chunks(2) {
            let both = builder.push(IntegerOp::Pack(pair[0], pair[pair.len() - 1]));
            packed.extend(
                pair.iter().zip([0, half]).map(|(&register, first)| (register, (both, first))),
            );
        }
        let moved = |(position, register, from): (Position, RegisterId, usize)| {
            let (both, first) = packed[&register];
            (position, both, from / half * BLOCK_SHORTS + first + from % half)
        };
        let places = self.places.into_iter().map(moved).collect_vec();
        Held { lane: Lane::I16, range: self.range.clamped(Interval::I16), places }
    }

    /// A register for each layout, which may leave out its last lanes.
    fn arranged(
        &self,
        builder: &mut LoopBuilder,
        layouts: Vec<Vec<Option<Position>>>,
    ) -> Vec<RegisterId> {
        let mut places = SortedMap::default();
        places.extend(self.places.iter().map(|&(at, register, lane)| (at, (register, lane))));
        let lanes = builder.lanes(self.lane);
        let origins = |layout: &Vec<Option<Position>>| {
            (0..lanes).map(|lane| Some(places[&(*layout.get(lane)?)?])).collect_vec()
        };
        gather(builder, self.lane, &layouts.iter().map(origins).collect_vec())
    }

    /// In the order of their first values.
    pub fn registers(&self) -> Vec<RegisterId> {
        let mut registers = Vec::new();
        for (_, register, _) in &self.places {
            if !registers.contains(register) {
                registers.push(*register);
            }
        }
        registers
    }

    fn map(mut self, range: Interval, mut change: impl FnMut(RegisterId) -> RegisterId) -> Held {
        let mut changed = SortedMap::default();
        for (_, register, _) in &mut self.places {
            *register = *changed.get_or_insert(*register, |_| change(*register));
        }
        Held { range, ..self }
    }
}
