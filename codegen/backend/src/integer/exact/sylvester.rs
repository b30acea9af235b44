//! Sylvester's Hadamard matrix on a block that is held in registers.
//!
//! It is one butterfly for each bit of an element's index, in any order. A bit that tells registers
//! apart costs only the sums. Each bit that tells lanes apart is first turned into one of those, by
//! a cheap shuffle that, done once more than there are such bits, puts everything back.

use super::builder::LoopBuilder;
use super::gather::select;
use super::held::Held;
use super::program::{BLOCK_SHORTS, IntegerOp, Interleave, Lane, Lanewise, RegisterId};
use super::task::{ExactPass, ExactTask};
use crate::collecting::Collecting;

/// The bits of the index, counting row by row, that the passes transform, if all are Sylvester's.
pub(super) fn transformed_bits(task: &ExactTask) -> Option<usize> {
    let [rows, columns] = task.input.dims;
    let bits = |pass: &ExactPass| {
        let n = task.input.dims[pass.axis];
        let sign = |k: usize, j: usize| 1 - 2 * i64::from((k & j).count_ones() % 2);
        let is_row =
            |(k, row): (usize, &Vec<i64>)| row.iter().copied().eq((0..n).map(|j| sign(k, j)));
        let is_sylvester = pass.matrix.len() == n && pass.matrix.iter().enumerate().all(is_row);
        (is_sylvester && pass.shift.is_none()).then_some((n - 1) * [columns, 1][pass.axis])
    };
    (rows * columns).is_power_of_two().then(|| task.passes.iter().map(bits).sum())?
}

/// `None` unless the values fill at least two registers, in an order that bits describe.
pub(super) fn transform(
    builder: &mut LoopBuilder,
    held: Held,
    columns: usize,
    bits: usize,
) -> Option<Held> {
    let (lane, lanes) = (held.lane, builder.lanes(held.lane));
    let mut registers: Vec<(RegisterId, Vec<usize>)> =
        held.registers().into_iter().map(|id| (id, vec![0; lanes])).collect_vec();
    (registers.len() >= 2 && registers.len() * lanes == held.places.len()).then_some(())?;
    for &([row, column], id, at) in &held.places {
        registers.iter_mut().find(|register| register.0 == id)?.1[at] = row * columns + column;
    }
    let mut network = Butterflies { builder, lane, registers, pending: bits };
    for bit in 0..network.registers.len().ilog2() {
        network.sum_pairs(1 << bit);
    }
    let block = BLOCK_SHORTS / lane.shorts();
    let zip = |result| Interleave { unit: 1, span: block }.picks(result, lanes).collect_vec();
    let unzip_blocks = |result| {
        (0..lanes).map(|at| (2 * (at / block) + result) * block + at % block).collect_vec()
    };
    network.rotate(1..block, [0, 1].map(zip));
    network.rotate(block..lanes, [0, 1].map(unzip_blocks));
    let places = network.registers.iter().flat_map(|(id, indices)| {
        indices
            .iter()
            .enumerate()
            .map(move |(at, index)| ([index / columns, index % columns], *id, at))
    });
    (network.pending == 0).then(|| Held { places: places.collect_vec(), ..held })
}

struct Butterflies<'a> {
    builder: &'a mut LoopBuilder,
    lane: Lane,
    /// Each with the index of the element in each of its lanes.
    registers: Vec<(RegisterId, Vec<usize>)>,
    /// The bits that have not had their butterfly.
    pending: usize,
}

impl Butterflies<'_> {
    /// The butterflies between registers so far `apart`, if one pending bit tells them all apart.
    fn sum_pairs(&mut self, apart: usize) {
        let firsts = (0..self.registers.len()).filter(|first| first & apart == 0).collect_vec();
        let indices = |register: usize| &self.registers[register].1;
        let bit = indices(0)[0] ^ indices(apart)[0];
        let differ_by_it = |&first: &usize| {
            indices(first)
                .iter()
                .zip(indices(first + apart))
                .all(|(&a, &b)| a & bit == 0 && b == a | bit)
        };
        if !bit.is_power_of_two() || self.pending & bit == 0 || !firsts.iter().all(differ_by_it) {
            return;
        }
        self.pending ^= bit;
        for first in firsts {
            let (a, b) = (self.registers[first].0, self.registers[first + apart].0);
            for (register, op) in [(first, Lanewise::Add), (first + apart, Lanewise::Sub)] {
                self.registers[register].0 =
                    self.builder.push(IntegerOp::Lanewise(op, self.lane, a, b));
            }
        }
    }

    /// Takes each bit of a lane's number that is worth one of `distances` through the place of the
    /// bit that tells neighbouring registers apart. `picks` are the two results of one such turn.
    fn rotate(&mut self, distances: std::ops::Range<usize>, picks: [Vec<usize>; 2]) {
        let distances = distances.filter(|distance| distance.is_power_of_two()).collect_vec();
        let indices = &self.registers[0].1;
        if distances.iter().all(|&distance| (indices[0] ^ indices[distance]) & self.pending == 0) {
            return;
        }
        for _ in 0..=distances.len() {
            for pair in self.registers.chunks_mut(2) {
                let (sources, both) =
                    ([pair[0].0, pair[1].0], [&pair[0].1[..], &pair[1].1[..]].concat());
                for (register, picks) in pair.iter_mut().zip(&picks) {
                    let wanted = picks.iter().copied().map(Some).collect_vec();
                    let indices = picks.iter().map(|&pick| both[pick]).collect_vec();
                    *register = (select(self.builder, self.lane, sources, &wanted), indices);
                }
            }
            self.sum_pairs(1);
        }
    }
}
