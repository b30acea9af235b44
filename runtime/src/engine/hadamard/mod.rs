//! The Hadamard and Walsh transforms.

mod paley;
mod sylvester;

use super::Real;
use super::algorithm::{Algorithm, Boxed, Counts, Io};
use super::kernels::Machine;
use super::scratch::{room, take};
use crate::Error;
use alloc::boxed::Box;
use core::fmt;
use paley::Paley;
use sylvester::Sylvester;

pub fn plan<T: Real>(
    machine: Machine<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, Error> {
    if n.is_power_of_two() {
        Ok(Box::new(Sylvester::new(machine, n, 1, scale)))
    } else if let Some(paley) = Paley::dividing(n) {
        paley.plan(machine, n, inverse, scale)
    } else {
        Err(nearest(n, |n| n.is_power_of_two() || Paley::dividing(n).is_some()))
    }
}

pub fn walsh<T: Real>(machine: Machine<T>, n: usize, scale: f64) -> Result<Boxed<T>, Error> {
    if n.is_power_of_two() {
        Ok(Box::new(Walsh { n, natural: Sylvester::new(machine, n, 1, scale) }))
    } else {
        Err(Error::NoHadamard { n, below: 1 << n.ilog2(), above: n.next_power_of_two() })
    }
}

fn nearest(n: usize, exists: fn(usize) -> bool) -> Error {
    let below = (1..n).rev().find(|&n| exists(n)).expect("1 is a power of two");
    let above = (n..).find(|&n| exists(n)).expect("a power of two follows");
    Error::NoHadamard { n, below, above }
}

/// The row with `k` sign changes is the one whose number is the Gray code of `k`, bit-reversed.
struct Walsh<T: 'static> {
    n: usize,
    natural: Sylvester<T>,
}

/// The outputs in a run, which are picked from one short list of offsets.
const RUN: usize = 16;

impl<T> Walsh<T> {
    fn row(&self, k: usize) -> usize {
        (k ^ (k >> 1)).reverse_bits().unbounded_shr(usize::BITS - self.n.ilog2())
    }
}

impl<T: Real> Algorithm<T> for Walsh<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (natural, scratch) = take(scratch, self.n);
        self.natural.run(Io::Apart(io.input(), natural), scratch);
        let y = io.output();
        if self.n < RUN * RUN {
            return y.iter_mut().enumerate().for_each(|(k, y)| *y = natural[self.row(k)]);
        }
        // `row` is linear over bits. Runs a sixteenth of the output apart share cache lines of the
        // input, so they are done together.
        let offsets: [usize; RUN] = core::array::from_fn(|k| self.row(k));
        let spread: [usize; RUN] = core::array::from_fn(|part| self.row(part * (self.n / RUN)));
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

    fn counts(&self) -> Counts {
        self.natural.counts()
    }
}

impl<T> fmt::Display for Walsh<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "sequency({})", self.natural)
    }
}
