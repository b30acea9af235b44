//! The MDCT: with the samples in quarters a, b, c and d, and r for a reversal, it is half the
//! DCT-IV of (−r c − d, a − r b). The inverse is the transpose.

use super::{Wave, four};
use crate::Error;
use crate::engine::Float;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::kernels::Cpu;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use alloc::boxed::Box;
use core::fmt;

struct Lapped<T> {
    n: usize,
    inverse: bool,
    dct4: Boxed<T>,
}

pub fn plan<T: Float>(cpu: Cpu<T>, n: usize, inverse: bool, scale: f64) -> Result<Boxed<T>, Error> {
    Ok(Box::new(Lapped { n, inverse, dct4: four::plan(cpu, Wave::Cos, n, 0.5 * scale)? }))
}

impl<T: Float> Algorithm<T> for Lapped<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (n, half) = (self.n, self.n / 2);
        let (folded, scratch) = take(scratch, n);
        if self.inverse {
            self.dct4.run(Io::Apart(io.input(), folded), scratch);
            let (late, early) = folded.split_at(half);
            let (ab, cd) = io.output().split_at_mut(n);
            let ((a, b), (c, d)) = (ab.split_at_mut(half), cd.split_at_mut(half));
            for ((a, b), &value) in a.iter_mut().zip(b.iter_mut().rev()).zip(early) {
                (*a, *b) = (value, -value);
            }
            for ((c, d), &value) in c.iter_mut().rev().zip(d).zip(late) {
                (*c, *d) = (-value, -value);
            }
        } else {
            let (late, early) = folded.split_at_mut(half);
            let (ab, cd) = io.input().split_at(n);
            let ((a, b), (c, d)) = (ab.split_at(half), cd.split_at(half));
            for ((&a, &b), value) in a.iter().zip(b.iter().rev()).zip(early) {
                *value = a - b;
            }
            for ((&c, &d), value) in c.iter().rev().zip(d).zip(late) {
                *value = -c - d;
            }
            self.dct4.run(Io::Apart(folded, io.output()), scratch);
        }
    }

    fn scratch_len(&self) -> usize {
        room(self.n) + self.dct4.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.dct4.counts() + OpCount::ADD * if self.inverse { 0 } else { self.n }
    }
}

impl<T> fmt::Display for Lapped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "lapped({})", self.dct4)
    }
}
