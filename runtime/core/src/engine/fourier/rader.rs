//! Rader's algorithm: a transform of prime length as a cyclic convolution one point shorter.
//!
//! With g a generator of the nonzero residues, input g⁻ᵖ reaches output g^q by the root of unity
//! to the power g^(q − p). Real data is convolved with the Hartley kernel, which is real too, and
//! the Fourier bins are the even and odd parts of the result.

use super::convolution::{Convolution, ConvolutionKernel};
use super::method::{Data, DftProblem};
use crate::buffer::{OutOfMemory, zeros};
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::kernels::Cpu;
use crate::engine::kernels::permutation::Permutation;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::take;
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;
use kronel_maths::convolution::RaderMap;

struct Rader<T: 'static> {
    data: Data,
    scale: T,
    /// g⁻ᵖ for each p.
    sources: Permutation,
    /// For each output but the first, where the convolution leaves its q.
    results: Permutation,
    convolution: Convolution<T>,
}

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    problem: DftProblem,
    len: usize,
) -> Result<Boxed<T>, OutOfMemory> {
    let DftProblem { data, n, inverse, scale } = problem;
    let (period, rader) = (n - 1, RaderMap::new(n, inverse).expect("it is a prime"));
    let (mut sources, mut results) = (zeros::<u32>(period)?, zeros::<u32>(period)?);
    for (q, power) in rader.powers().enumerate() {
        sources[(period - q) % period] = power as u32;
        results[power - 1] = if data == Data::Complex { (len - q) % len } else { q } as u32;
    }
    let weight = &|lag: i64| {
        let power = sources[(-lag).rem_euclid(period as i64) as usize];
        let (re, im): (f64, f64) = rader.weight(power as usize);
        if data == Data::Complex { [re, im] } else { [0.5 * (re - im), 0.0] }
    };
    let convolution = Convolution::new(
        cpu,
        data,
        len,
        &ConvolutionKernel { inputs: period, outputs: period, weight, scale, conjugated: false },
    )?;
    let (sources, results) = (Permutation::new(sources), Permutation::new(results));
    Ok(Box::new(Rader { data, scale: T::from_f64(scale), sources, results, convolution }))
}

impl<T: Float> Algorithm<T> for Rader<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (samples, scratch) = take(scratch, self.convolution.reals());
        let (x, zero) = (io.input(), T::default());
        let period = self.sources.sources().len();
        let first = if self.data == Data::Complex {
            self.sources.gather::<T, 2>(x, samples);
            [x[0] * self.scale, x[1] * self.scale]
        } else {
            self.sources.gather::<T, 1>(x, samples);
            [x[0] * self.scale, zero]
        };
        let offset = if self.data == Data::Complex { first } else { [zero; 2] };
        let sum =
            self.convolution.run((samples, self.data.parts() * period), offset, scratch, crew);

        let (total, bins) = io.output().split_at_mut(2);
        total[0] = first[0] + sum[0] * self.scale;
        if self.data == Data::Complex {
            total[1] = first[1] + sum[1] * self.scale;
            self.results.gather::<T, 2>(samples, bins);
        } else {
            total[1] = zero;
            let places = self.results.sources().iter();
            for (bin, (&near, &far)) in
                bins.as_chunks_mut().0.iter_mut().zip(places.clone().zip(places.rev()))
            {
                let (near, far) = (samples[near as usize], samples[far as usize]);
                *bin = [near + far + first[0], far - near];
            }
        }
    }

    fn scratch_len(&self) -> usize {
        self.convolution.scratch_len()
    }

    fn counts(&self) -> OpCount {
        let adds =
            if self.data == Data::Complex { 2 } else { self.sources.sources().len() / 2 * 3 };
        self.convolution.counts() + OpCount::ADD * (adds + 2) + OpCount::MUL * 4
    }
}

impl<T: Float> fmt::Display for Rader<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rader({})", self.convolution)
    }
}
