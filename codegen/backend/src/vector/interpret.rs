//! Runs a program without compiling it, so that each is checked before it is emitted.

use super::machine::MAX_LANES;
use super::program::{Buffer, Fused, Op, Pass, Program, Unary};
use crate::collecting::Collecting;
use crate::definition::Surroundings;
use crate::spec::Precision;

type Register = [f64; MAX_LANES];

impl Program {
    /// The output for `input`, rounded after each operation as `precision` would be. Whatever the
    /// program reads before writing it is NaN. An access outside a buffer panics.
    pub fn run(&self, input: &[f64], precision: Precision) -> Vec<f64> {
        self.run_in(&Surroundings::default(), input, precision)
    }

    /// The same for a program that has ends. Its output is not yet rounded to its type.
    pub fn run_in(&self, around: &Surroundings, input: &[f64], precision: Precision) -> Vec<f64> {
        let mut output = if self.in_place { input } else { &around.old }.to_vec();
        output.resize(self.reals_out, f64::NAN);
        let mut buffers =
            vec![input.to_vec(), output, around.input_scale.clone(), around.output_scale.clone()];
        buffers.extend(self.scratch.iter().map(|&len| vec![f64::NAN; len]));
        buffers.extend(
            self.tables.iter().map(|table| table.iter().map(|entry| entry.get()).collect_vec()),
        );
        let longest = self.passes.iter().map(|pass| pass.ops.len()).max().unwrap_or(0);
        let mut registers = vec![[0.0; MAX_LANES]; longest];
        for (pass, turn) in self.turns() {
            self.run_turn(&self.passes[pass], turn, precision, &mut buffers, &mut registers);
        }
        buffers.swap_remove(1)
    }

    fn run_turn(
        &self,
        pass: &Pass,
        turn: usize,
        precision: Precision,
        buffers: &mut [Vec<f64>],
        registers: &mut [Register],
    ) {
        let indices = pass.views.iter().map(|view| self.index_of(view.buffer));
        let places = indices.zip(pass.places(turn)).collect_vec();
        let round = |x: f64| if precision == Precision::F32 { f64::from(x as f32) } else { x };
        let (machine, lanes) = (self.machine, self.machine.lanes);
        let multiply_add = |a: f64, b: f64, c: f64| {
            if machine.fuses() { a.mul_add(b, c) } else { round(a * b) + c }
        };
        // A lane holds a word as its place in this list, or in the input.
        let mut words: Vec<[f64; 4]> = Vec::new();
        for (index, op) in pass.ops.iter().enumerate() {
            if let Op::Store { value, first, len, view, offset } = *op {
                let (buffer, place) = places[view];
                let (to, from) =
                    (&mut buffers[buffer][place + offset..][..len], &registers[value.index()]);
                let Op::Unary(Unary::Unpack(format), _) = pass.ops[value.index()] else {
                    to.copy_from_slice(&from[first..first + len]);
                    continue;
                };
                for (real, at) in to.iter_mut().zip(first..) {
                    *real = words[from[at / format.per_word()] as usize][at % format.per_word()];
                }
                continue;
            }
            for lane in 0..lanes {
                let of = |value: &super::program::Value| registers[value.index()][lane];
                registers[index][lane] = round(match op {
                    Op::Load(view, read) if pass.views[*view].buffer == Buffer::InputWords => {
                        read.offset_of(lane, machine) as f64
                    }
                    Op::Unary(Unary::Part(format, part), a) => {
                        buffers[0][of(a) as usize * format.per_word() + part]
                    }
                    Op::Load(view, read) => {
                        buffers[places[*view].0][places[*view].1 + read.offset_of(lane, machine)]
                    }
                    Op::Constant(values) => values[lane % values.len()].get(),
                    Op::Add(a, b) => of(a) + of(b),
                    Op::Sub(a, b) => of(a) - of(b),
                    Op::Neg(a) => -of(a),
                    Op::Unary(Unary::Widen(_) | Unary::Narrow(_) | Unary::Unpack(_), a) => of(a),
                    Op::Pack(_, parts) => {
                        words.push(parts.each_ref().map(of));
                        (words.len() - 1) as f64
                    }
                    Op::Unary(Unary::Sqrt, a) => of(a).sqrt(),
                    Op::Mul(a, b) => of(a) * of(b),
                    Op::Fused(Fused::MulAdd, a, b, c) => multiply_add(of(a), of(b), of(c)),
                    Op::Fused(Fused::MulSub, a, b, c) => multiply_add(of(a), of(b), -of(c)),
                    Op::Fused(Fused::NegMulAdd, a, b, c) => multiply_add(-of(a), of(b), of(c)),
                    Op::Shuffle(_, a, b, picks) => {
                        let pick = usize::from(picks[lane]);
                        registers[if pick < lanes { a } else { b }.index()][pick % lanes]
                    }
                    Op::Store { .. } => unreachable!("stores are done above"),
                });
            }
        }
    }

    fn index_of(&self, buffer: Buffer) -> usize {
        match buffer {
            Buffer::Input | Buffer::InputWords => usize::from(self.in_place),
            Buffer::Output => 1,
            Buffer::InputScale => 2,
            Buffer::OutputScale => 3,
            Buffer::Scratch(index) => 4 + index,
            Buffer::Table(index) => 4 + self.scratch.len() + index,
        }
    }
}
