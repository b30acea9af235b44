//! Rader's algorithm: a transform of prime length as a cyclic convolution one point shorter.
//!
//! With g a generator of the nonzero residues, input g⁻ᵖ reaches output g^q by the root of unity
//! to the power g^(q − p). Real data is convolved with the Hartley kernel, which is real too, and
//! the Fourier bins are the even and odd parts of the result.

use super::convolution::{Convolution, Kernel};
use super::{Data, Problem};
use crate::Error;
use crate::engine::algorithm::{Algorithm, Boxed, Counts, Io};
use crate::engine::kernels::Machine;
use crate::engine::permutation::Permutation;
use crate::engine::scratch::take;
use crate::engine::trig::root;
use crate::engine::{Real, primes};
use crate::plan::buffer::zeros;
use alloc::boxed::Box;
use core::fmt;

struct Rader<T: 'static> {
    data: Data,
    scale: T,
    /// g⁻ᵖ for each p.
    sources: Permutation,
    /// For each output but the first, where the convolution leaves its q.
    results: Permutation,
    convolution: Convolution<T>,
}

pub fn plan<T: Real>(machine: Machine<T>, problem: Problem, len: usize) -> Result<Boxed<T>, Error> {
    let Problem { data, n, inverse, scale } = problem;
    let (period, generator) = (n - 1, primes::generator(n));
    let (mut sources, mut results) = (zeros::<u32>(period)?, zeros::<u32>(period)?);
    let mut power = 1;
    for q in 0..period {
        sources[(period - q) % period] = power as u32;
        results[power - 1] = if data == Data::Complex { (len - q) % len } else { q } as u32;
        power = primes::product(power, generator, n);
    }
    let weight = &|lag: i64| {
        let power = sources[(-lag).rem_euclid(period as i64) as usize];
        let [re, im] = root(power.into(), n as u64, inverse);
        if data == Data::Complex { [re, im] } else { [0.5 * (re - im), 0.0] }
    };
    let convolution = Convolution::new(
        machine,
        data,
        len,
        &Kernel { inputs: period, outputs: period, weight, scale, conjugated: false },
    )?;
    let (sources, results) = (Permutation::new(sources), Permutation::new(results));
    Ok(Box::new(Rader { data, scale: T::from_f64(scale), sources, results, convolution }))
}

impl<T: Real> Algorithm<T> for Rader<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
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
        let sum = self.convolution.run(samples, self.data.parts() * period, offset, scratch);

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

    fn counts(&self) -> Counts {
        let adds =
            if self.data == Data::Complex { 2 } else { self.sources.sources().len() / 2 * 3 };
        self.convolution.counts() + Counts::ADD * (adds + 2) + Counts::MUL * 4
    }
}

impl<T> fmt::Display for Rader<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rader({})", self.convolution)
    }
}
