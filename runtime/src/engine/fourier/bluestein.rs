//! Bluestein's algorithm: a transform of any length as a convolution of any sufficient length.
//!
//! With the chirp c(j) = e^(−πi j²/n), bin k is c(k) Σ x(j) c(j) conj c(k − j).

use super::convolution::{Convolution, Kernel};
use super::{Data, Problem};
use crate::Error;
use crate::engine::Real;
use crate::engine::algorithm::{Algorithm, Boxed, Counts, Io};
use crate::engine::factors::Factors;
use crate::engine::kernels::Machine;
use crate::engine::scratch::take;
use crate::engine::trig::root;
use crate::plan::buffer::zeros;
use alloc::boxed::Box;
use core::fmt;

struct Bluestein<T: 'static> {
    data: Data,
    n: usize,
    chirp: Factors<T>,
    convolution: Convolution<T>,
}

pub fn plan<T: Real>(machine: Machine<T>, problem: Problem, len: usize) -> Result<Boxed<T>, Error> {
    let Problem { data, n, inverse, scale } = problem;
    let mut chirp = zeros::<[f64; 2]>(n)?;
    for (j, value) in (0..).zip(&mut chirp) {
        *value = root(j * j, 2 * n as u64, inverse);
    }
    let weight = &|lag: i64| {
        let [re, im] = chirp[lag.unsigned_abs() as usize];
        [re, -im]
    };
    let outputs = data.bins(n);
    let kernel = Kernel { inputs: n, outputs, weight, scale, conjugated: true };
    let convolution = Convolution::new(machine, Data::Complex, len, &kernel)?;
    Ok(Box::new(Bluestein {
        data,
        n,
        chirp: Factors::new(machine, n, &|j| chirp[j])?,
        convolution,
    }))
}

impl<T: Real> Algorithm<T> for Bluestein<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (samples, scratch) = take(scratch, self.convolution.reals());
        let used = &mut samples[..2 * self.n];
        if self.data == Data::Complex {
            self.chirp.multiply(Io::Apart(io.input(), used), false);
        } else {
            for (sample, &x) in used.as_chunks_mut().0.iter_mut().zip(io.input()) {
                *sample = [x, T::default()];
            }
            self.chirp.multiply(Io::InPlace(used), false);
        }
        self.convolution.run(samples, 2 * self.n, [T::default(); 2], scratch);
        let (used, y) = (&mut samples[..2 * self.n], io.output());
        if self.data == Data::Complex {
            self.chirp.multiply(Io::Apart(used, y), true);
        } else {
            self.chirp.multiply(Io::InPlace(used), true);
            y.copy_from_slice(&used[..y.len()]);
            y[1] = T::default();
        }
    }

    fn scratch_len(&self) -> usize {
        self.convolution.scratch_len()
    }

    fn counts(&self) -> Counts {
        self.chirp.counts() * 2 + self.convolution.counts()
    }
}

impl<T> fmt::Display for Bluestein<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bluestein({})", self.convolution)
    }
}
