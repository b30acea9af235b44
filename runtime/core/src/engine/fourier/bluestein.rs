//! Bluestein's algorithm: a transform of any length as a convolution of any sufficient length.
//!
//! With the chirp c(j) = e^(−πi j²/n), bin k is c(k) Σ x(j) c(j) conj c(k − j).

use super::convolution::{Convolution, ConvolutionKernel};
use super::method::{Data, DftProblem};
use crate::buffer::{OutOfMemory, zeros};
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::factors::FactorTable;
use crate::engine::kernels::Cpu;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::take;
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;
use kronel_maths::convolution;

struct Bluestein<T: 'static> {
    data: Data,
    n: usize,
    chirp: FactorTable<T>,
    convolution: Convolution<T>,
}

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    problem: DftProblem,
    len: usize,
) -> Result<Boxed<T>, OutOfMemory> {
    let DftProblem { data, n, inverse, scale } = problem;
    let mut chirp = zeros::<[f64; 2]>(n)?;
    for (j, value) in (0..).zip(&mut chirp) {
        *value = convolution::chirp::<f64>(j, n, inverse).into();
    }
    let weight = &|lag: i64| {
        let [re, im] = chirp[lag.unsigned_abs() as usize];
        [re, -im]
    };
    let outputs = data.bins(n);
    let kernel = ConvolutionKernel { inputs: n, outputs, weight, scale, conjugated: true };
    let convolution = Convolution::new(cpu, Data::Complex, len, &kernel)?;
    Ok(Box::new(Bluestein {
        data,
        n,
        chirp: FactorTable::new(cpu, 1, n, &|_, j| chirp[j])?,
        convolution,
    }))
}

impl<T: Float> Algorithm<T> for Bluestein<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (samples, scratch) = take(scratch, self.convolution.reals());
        let used = &mut samples[..2 * self.n];
        if self.data == Data::Complex {
            self.chirp.multiply(0, Io::apart(io.input(), used), false);
        } else {
            for (sample, &x) in used.as_chunks_mut().0.iter_mut().zip(io.input()) {
                *sample = [x, T::default()];
            }
            self.chirp.multiply(0, Io::in_place(used), false);
        }
        self.convolution.run((samples, 2 * self.n), [T::default(); 2], scratch, crew);
        let (used, y) = (&mut samples[..2 * self.n], io.output());
        if self.data == Data::Complex {
            self.chirp.multiply(0, Io::apart(used, y), true);
        } else {
            self.chirp.multiply(0, Io::in_place(used), true);
            y.copy_from_slice(&used[..y.len()]);
            y[1] = T::default();
        }
    }

    fn scratch_len(&self) -> usize {
        self.convolution.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.chirp.counts() * 2 + self.convolution.counts()
    }
}

impl<T: Float> fmt::Display for Bluestein<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bluestein({})", self.convolution)
    }
}
