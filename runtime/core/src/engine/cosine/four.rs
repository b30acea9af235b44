//! Type IV of even length, by [`kronel_maths::Identity::Rotated`]. The reflection that makes it a
//! DST-IV goes into the same 2×2 matrices.

use super::Wave;
use crate::Error;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::kernels::Cpu;
use crate::engine::matrices::{Matrices, rotation, swap_inputs};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::trig::root;
use crate::engine::{Float, fourier};
use alloc::boxed::Box;
use core::fmt;

pub fn plan<T: Float>(cpu: Cpu<T>, wave: Wave, n: usize, scale: f64) -> Result<Boxed<T>, Error> {
    Ok(Box::new(Even::new(cpu, wave, n, scale)?))
}

struct Even<T: 'static> {
    n: usize,
    before: Matrices<T>,
    dft: Boxed<T>,
    after: Matrices<T>,
}

impl<T: Float> Even<T> {
    fn new(cpu: Cpu<T>, wave: Wave, n: usize, scale: f64) -> Result<Self, Error> {
        let before = Matrices::new(cpu, n / 2, &|j| {
            let turn = rotation(root(4 * j as u64 + 1, 8 * n as u64, false), 1.0);
            if wave == Wave::Cos { turn } else { swap_inputs(turn) }
        })?;
        let after = Matrices::new(cpu, n / 2, &|k| {
            let [re, im] = rotation(root(k as u64, 2 * n as u64, false), 2.0 * scale);
            [re, im.map(|entry| -wave.parity() * entry)]
        })?;
        Ok(Even { n, before, dft: fourier::complex(cpu, n / 2, false, 1.0)?, after })
    }
}

impl<T: Float> Algorithm<T> for Even<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (samples, scratch) = take(scratch, self.n);
        let (bins, scratch) = take(scratch, self.n);
        self.before.cross(io.input(), samples, true);
        self.dft.run(Io::Apart(samples, bins), scratch);
        self.after.cross(bins, io.output(), false);
    }

    fn scratch_len(&self) -> usize {
        2 * room(self.n) + self.dft.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.before.counts() + self.dft.counts() + self.after.counts()
    }
}

impl<T> fmt::Display for Even<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rotated({})", self.dft)
    }
}
