//! Runs a vector program of integers as the CPU would, on registers of plain bytes.

use super::program::{
    Address, BLOCK_SHORTS, IntegerArray, IntegerOp, IntegerProgram, Lane, Lanewise,
};
use super::task::ExactTask;
use crate::collecting::Collecting;
use crate::integer::word::Word;

/// What the lanes that a program must not depend on hold.
const NOISE: u8 = 0x5b;

impl IntegerProgram {
    /// The output, from the input and the old output.
    pub fn run(&self, task: &ExactTask, input: &[i128], old: &[i128]) -> Vec<i128> {
        let (lane, len) = self.between.unwrap_or((Lane::I16, 0));
        let words = [task.input.word, task.output.word, word_of(lane)];
        let output = if task.in_place { input } else { old };
        let mut arrays = [input.to_vec(), output.to_vec(), vec![NOISE.into(); len]];
        let size = 2 * self.shorts;
        for each in &self.loops {
            for turn in 0..each.turns {
                let locate = |Address { array, start, step }| {
                    let array = if task.in_place && array == IntegerArray::Input {
                        IntegerArray::Output
                    } else {
                        array
                    };
                    (array as usize, start + turn * step)
                };
                let mut registers = vec![Vec::new(); each.ops.len()];
                for &index in &each.order {
                    registers[index] = match each.ops[index] {
                        IntegerOp::Load { from, len } => {
                            let (array, at) = locate(from);
                            bytes(words[array], arrays[array][at..at + len].iter().copied())
                        }
                        IntegerOp::Store { value, first, len, to } => {
                            let (array, at) = locate(to);
                            let lanes = lanes(words[array], &registers[value]);
                            arrays[array][at..at + len].copy_from_slice(&lanes[first..first + len]);
                            Vec::new()
                        }
                        // Each of its sums is worked out where it is taken.
                        IntegerOp::Products(_) => Vec::new(),
                        ref op => computed(op, &each.ops, &registers),
                    };
                    registers[index].resize(size, NOISE);
                }
            }
        }
        let [_, output, _] = arrays;
        output
    }
}

/// Adds the products of each two neighbours to their sum. `by` repeats if it is shorter.
fn add_dot(sums: &mut [i128], pairs: &[i128], by: &[i128]) {
    for (lane, (value, weight)) in pairs.iter().zip(by.iter().cycle()).enumerate() {
        sums[lane / 2] += value * weight;
    }
}

fn computed(op: &IntegerOp, ops: &[IntegerOp], registers: &[Vec<u8>]) -> Vec<u8> {
    let read = |lane, register: usize| lanes(word_of(lane), &registers[register]);
    let (lane, values): (Lane, Vec<i128>) = match *op {
        IntegerOp::Constant(lane, ref values) => {
            (lane, values.iter().map(|&value| value.into()).collect_vec())
        }
        IntegerOp::Lanewise(op, lane, a, b) => {
            let apply = |(a, b): (i128, i128)| match op {
                Lanewise::Add => a + b,
                Lanewise::Sub => a - b,
                Lanewise::Mul => a * b,
                Lanewise::Min => a.min(b),
                Lanewise::Max => a.max(b),
            };
            (lane, read(lane, a).into_iter().zip(read(lane, b)).map(apply).collect_vec())
        }
        IntegerOp::Shift(lane, a, bits) => {
            (lane, read(lane, a).iter().map(|a| a >> bits).collect_vec())
        }
        IntegerOp::Dot { pairs, by, sum } => {
            let (a, b) = (read(Lane::I16, pairs), read(Lane::I16, by));
            let mut sums = sum.map_or(vec![0; a.len() / 2], |sum| read(Lane::I32, sum));
            add_dot(&mut sums, &a, &b);
            (Lane::I32, sums)
        }
        IntegerOp::RowSum { table, row, group } => {
            let IntegerOp::Products(table) = &ops[table] else { unreachable!("it names a table") };
            let mut sums = vec![table.constant.into(); registers[table.groups[0][0]].len() / 4];
            for (&pairs, weights) in table.groups[group].iter().zip(&table.weights[row]) {
                add_dot(&mut sums, &read(Lane::I16, pairs), &weights.map(i128::from));
            }
            (Lane::I32, sums)
        }
        IntegerOp::Pack(a, b) => {
            let [a, b] = [a, b].map(|register| read(Lane::I32, register));
            let blocks = a.chunks(BLOCK_SHORTS / 2).zip(b.chunks(BLOCK_SHORTS / 2));
            let packed = blocks.flat_map(|(a, b)| a.iter().chain(b));
            (Lane::I16, packed.map(|&value| Lane::I16.range().clamp(value)).collect_vec())
        }
        IntegerOp::WidenBytes { signed, bytes } => {
            (Lane::I16, lanes(Word { bits: 8, signed }, &registers[bytes]))
        }
        IntegerOp::NarrowToBytes { signed, value } => {
            let byte = Word { bits: 8, signed };
            return bytes(
                byte,
                read(Lane::I16, value).into_iter().map(|value| byte.range().clamp(value)),
            );
        }
        IntegerOp::Select(lane, a, b, ref picks) => {
            let both = [read(lane, a), read(lane, b)].concat();
            (lane, picks.iter().map(|&pick| both[usize::from(pick)]).collect_vec())
        }
        IntegerOp::Load { .. } | IntegerOp::Store { .. } | IntegerOp::Products(_) => {
            unreachable!("the caller runs these")
        }
    };
    bytes(word_of(lane), values.into_iter())
}

fn word_of(lane: Lane) -> Word {
    Word::signed(lane.bits())
}

fn bytes(word: Word, values: impl Iterator<Item = i128>) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(64);
    values
        .for_each(|value| bytes.extend_from_slice(&value.to_le_bytes()[..word.bits as usize / 8]));
    bytes
}

fn lanes(word: Word, bytes: &[u8]) -> Vec<i128> {
    let value = |lane: &[u8]| lane.iter().rfold(0, |high, &byte| high << 8 | i128::from(byte));
    bytes.chunks(word.bits as usize / 8).map(|lane| word.wrap(value(lane))).collect_vec()
}
