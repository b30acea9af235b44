//! Runs a program without compiling it, so that each is checked before it is emitted.

use super::machine::MAX_LANES;
use super::program::{Buffer, Fused, Op, Pass, Program};
use crate::spec::Precision;

type Register = [f64; MAX_LANES];

impl Program {
    /// The output for `input`, rounded after each operation as `precision` would be. Whatever the
    /// program reads before writing it is NaN. An access outside a buffer panics.
    pub fn run(&self, input: &[f64], precision: Precision) -> Vec<f64> {
        let output = if self.in_place { input.to_vec() } else { vec![f64::NAN; self.reals_out] };
        let mut buffers = vec![input.to_vec(), output];
        buffers.extend(self.scratch.iter().map(|&len| vec![f64::NAN; len]));
        buffers.extend(
            self.tables.iter().map(|table| table.iter().map(|entry| entry.get()).collect()),
        );
        for pass in &self.passes {
            let mut registers = vec![[0.0; MAX_LANES]; pass.ops.len()];
            for turn in 0..pass.loops.iter().product() {
                self.run_turn(pass, turn, precision, &mut buffers, &mut registers);
            }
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
        let places: Vec<(usize, usize)> = pass
            .views
            .iter()
            .map(|view| {
                let (mut place, mut rest) = (view.start as isize, turn);
                for (level, trips) in pass.loops.iter().enumerate().rev() {
                    place += (rest % trips) as isize * view.steps.get(level).unwrap_or(&0);
                    rest /= trips;
                }
                (self.index_of(view.buffer), place as usize)
            })
            .collect();
        let round = |x: f64| if precision == Precision::F32 { f64::from(x as f32) } else { x };
        let (machine, lanes) = (self.machine, self.machine.lanes);
        let multiply_add = |a: f64, b: f64, c: f64| {
            if machine.fuses() { a.mul_add(b, c) } else { round(a * b) + c }
        };
        for (index, op) in pass.ops.iter().enumerate() {
            if let Op::Store { value, first, len, view, offset } = *op {
                let (buffer, place) = places[view];
                buffers[buffer][place + offset..][..len]
                    .copy_from_slice(&registers[value.index()][first..first + len]);
                continue;
            }
            for lane in 0..lanes {
                let of = |value: &super::program::Value| registers[value.index()][lane];
                registers[index][lane] = round(match op {
                    Op::Load(view, read) => {
                        buffers[places[*view].0][places[*view].1 + read.offset_of(lane, machine)]
                    }
                    Op::Constant(values) => values[lane % values.len()].get(),
                    Op::Add(a, b) => of(a) + of(b),
                    Op::Sub(a, b) => of(a) - of(b),
                    Op::Neg(a) => -of(a),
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
            Buffer::Input => usize::from(self.in_place),
            Buffer::Output => 1,
            Buffer::Scratch(index) => 2 + index,
            Buffer::Table(index) => 2 + self.scratch.len() + index,
        }
    }
}
