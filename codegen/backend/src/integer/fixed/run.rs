//! Runs a scalar program on any fixed-point machine, and on whole numbers as the code does.

use super::format::{FixedMachine, FixedPoint};
use crate::collecting::Collecting;
use crate::integer::word::Word;
use crate::spec::Format;
use crate::vector::program::{Buffer, Op, Program, Read};

/// Something of each array that a call reads. One that the declaration has no use for is empty.
pub struct CallArrays<T> {
    pub input: T,
    /// What the output held before.
    pub old: T,
    pub input_scale: T,
    pub output_scale: T,
}

impl<T> CallArrays<T> {
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> CallArrays<U> {
        let [input, old, input_scale, output_scale] =
            [&self.input, &self.old, &self.input_scale, &self.output_scale].map(change);
        CallArrays { input, old, input_scale, output_scale }
    }
}

/// The output. Scratch starts as zeros, as in the code.
pub(super) fn run<M: FixedMachine>(
    machine: &M,
    numbers: &FixedPoint,
    program: &Program,
    given: CallArrays<Vec<M::Word>>,
) -> Vec<M::Word> {
    let zero = machine.literal(0.0, 0, 0);
    let mut buffers = vec![given.input, given.old, given.input_scale, given.output_scale];
    buffers[1].resize(program.reals_out, zero.clone());
    buffers.extend(program.scratch.iter().map(|&len| vec![zero.clone(); len]));
    for (table, &point) in program.tables.iter().zip(&numbers.table_points) {
        let held = table
            .iter()
            .map(|&entry| machine.literal(entry.get(), FixedPoint::held(entry, point), point));
        buffers.push(held.collect_vec());
    }
    let index_of = |buffer| match buffer {
        Buffer::Input | Buffer::InputWords => 0,
        Buffer::Output => usize::from(!program.in_place),
        Buffer::InputScale => 2,
        Buffer::OutputScale => 3,
        Buffer::Scratch(index) => 4 + index,
        Buffer::Table(index) => 4 + program.scratch.len() + index,
    };
    let mut values: Vec<M::Word> = Vec::new();
    for (pass, turn) in program.turns() {
        let pass = &program.passes[pass];
        let places = pass.places(turn);
        values.clear();
        for op in &pass.ops {
            values.push(match *op {
                Op::Load(view, Read::Run { offset, .. }) => {
                    buffers[index_of(pass.views[view].buffer)][places[view] + offset].clone()
                }
                Op::Store { value, view, offset, .. } => {
                    buffers[index_of(pass.views[view].buffer)][places[view] + offset] =
                        values[value.index()].clone();
                    zero.clone()
                }
                _ => numbers.evaluate(machine, pass, op, |value| values[value.index()].clone()),
            });
        }
    }
    buffers.swap_remove(index_of(Buffer::Output))
}

/// The arithmetic of the emitted code, bit for bit.
pub(super) struct Emulator<'a>(pub &'a FixedPoint);

impl FixedMachine for Emulator<'_> {
    type Word = i128;

    fn literal(&self, _: f64, held: i128, _: u32) -> i128 {
        held
    }

    fn widen(&self, element: i128, _: Format) -> i128 {
        element
    }

    fn add(&self, a: i128, b: i128) -> i128 {
        self.0.word.wrap(a.wrapping_add(b))
    }

    fn subtract(&self, a: i128, b: i128) -> i128 {
        self.0.word.wrap(a.wrapping_sub(b))
    }

    fn negate(&self, a: i128) -> i128 {
        self.subtract(0, a)
    }

    fn align(&self, a: i128, from: u32) -> i128 {
        match self.0.point.checked_sub(from) {
            Some(by) => self.0.word.wrap(a << by),
            None => self.product(a, 1, from - self.0.point),
        }
    }

    fn product(&self, a: i128, b: i128, shift: u32) -> i128 {
        let [a_low, b_low] = [a, b].map(|factor| factor & ((1 << shift) - 1));
        let whole = (a >> shift).wrapping_mul(b).wrapping_add(a_low.wrapping_mul(b >> shift));
        self.add(whole, (a_low * b_low + (1 << shift >> 1)) >> shift)
    }

    fn root(&self, a: i128) -> i128 {
        let point = self.0.point;
        self.0.word.wrap((a >> (point % 2)).max(0).isqrt() << point.div_ceil(2))
    }

    fn fit(&self, a: i128, format: Format) -> i128 {
        let rounded = |a, by: u32| self.add(a, 1 << by >> 1) >> by;
        Word::of(format).range().clamp(rounded(rounded(a, self.0.point), self.0.last_shift))
    }
}
