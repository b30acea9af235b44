//! The Hadamard and Walsh transforms.

mod paley;
mod sylvester;

use super::Float;
use super::algorithm::{Algorithm, Boxed, Io};
use super::kernels::Cpu;
use super::op_count::OpCount;
use super::scratch::{room, take};
use crate::Error;
use alloc::boxed::Box;
use core::fmt;
use kronel_maths::hadamard::{paley_order, row_of_sequency};
use paley::Paley;
use sylvester::Sylvester;

pub fn plan<T: Float>(cpu: Cpu<T>, n: usize, inverse: bool, scale: f64) -> Result<Boxed<T>, Error> {
    match paley_order(n) {
        1 => Ok(Box::new(Sylvester::new(cpu, n, 1, scale))),
        order => Paley::of_order(order).plan(cpu, n, inverse, scale),
    }
}

pub fn walsh<T: Float>(cpu: Cpu<T>, n: usize, scale: f64) -> Boxed<T> {
    Box::new(Walsh { n, natural: Sylvester::new(cpu, n, 1, scale) })
}

struct Walsh<T: 'static> {
    n: usize,
    natural: Sylvester<T>,
}

/// The outputs in a run, which are picked from one short list of offsets.
const RUN: usize = 16;

impl<T> Walsh<T> {
    fn row(&self, k: usize) -> usize {
        row_of_sequency(k, self.n)
    }

    #[inline(never)]
    fn rows(&self, step: usize) -> [usize; RUN] {
        core::array::from_fn(|k| self.row(k * step))
    }
}

impl<T: Float> Algorithm<T> for Walsh<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (natural, scratch) = take(scratch, self.n);
        self.natural.run(Io::Apart(io.input(), natural), scratch);
        let y = io.output();
        if self.n < RUN * RUN {
            return y.iter_mut().enumerate().for_each(|(k, y)| *y = natural[self.row(k)]);
        }
        // `row` is linear over bits. Runs a sixteenth of the output apart share cache lines of the
        // input, so they are done together.
        let (offsets, spread) = (self.rows(1), self.rows(self.n / RUN));
        for start in (0..self.n / RUN).step_by(RUN) {
            let first = self.row(start);
            for (part, spread) in y.chunks_exact_mut(self.n / RUN).zip(spread) {
                for (y, offset) in part[start..start + RUN].iter_mut().zip(offsets) {
                    *y = natural[first ^ spread ^ offset];
                }
            }
        }
    }

    fn scratch_len(&self) -> usize {
        room(self.n) + self.natural.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.natural.counts()
    }
}

impl<T> fmt::Display for Walsh<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "sequency({})", self.natural)
    }
}
