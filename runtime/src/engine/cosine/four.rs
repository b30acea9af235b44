//! Type IV. The DST-IV is the DCT-IV of the reversed samples, with its odd outputs negated.

use super::Wave;
use crate::Error;
use crate::engine::algorithm::{Algorithm, Boxed, Counts, Io};
use crate::engine::kernels::Machine;
use crate::engine::matrices::{Matrices, rotation, swap_inputs};
use crate::engine::scratch::{room, take};
use crate::engine::trig::root;
use crate::engine::{Real, fourier, primes};
use crate::plan::buffer::zeros;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;
use core::fmt;

pub fn plan<T: Real>(
    machine: Machine<T>,
    wave: Wave,
    n: usize,
    scale: f64,
) -> Result<Boxed<T>, Error> {
    if n.is_multiple_of(2) {
        Ok(Box::new(Even::new(machine, wave, n, scale)?))
    } else {
        Ok(Box::new(Odd::new(machine, wave, n, scale)?))
    }
}

/// With z(j) = x(2j) + i x(n − 1 − 2j), outputs 2k and n − 1 − 2k are the real part and minus the
/// imaginary part of 2 Σ z(j) e^(−πi (4j + 1)(4k + 1)/4n): a `dft` of n/2 points between rotations.
struct Even<T: 'static> {
    n: usize,
    before: Matrices<T>,
    dft: Boxed<T>,
    after: Matrices<T>,
}

impl<T: Real> Even<T> {
    fn new(machine: Machine<T>, wave: Wave, n: usize, scale: f64) -> Result<Self, Error> {
        let before = Matrices::new(machine, n / 2, &|j| {
            let turn = rotation(root(4 * j as u64 + 1, 8 * n as u64, false), 1.0);
            if wave == Wave::Cosine { turn } else { swap_inputs(turn) }
        })?;
        let after = Matrices::new(machine, n / 2, &|k| {
            let [re, im] = rotation(root(k as u64, 2 * n as u64, false), 2.0 * scale);
            [re, im.map(|entry| -wave.parity() * entry)]
        })?;
        Ok(Even { n, before, dft: fourier::complex(machine, n / 2, false, 1.0)?, after })
    }
}

impl<T: Real> Algorithm<T> for Even<T> {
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

    fn counts(&self) -> Counts {
        self.before.counts() + self.dft.counts() + self.after.counts()
    }
}

impl<T> fmt::Display for Even<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rotated({})", self.dft)
    }
}

/// For odd n, the angle of (2j + 1)(2k + 1)/8n turns splits into eighths and n-ths of a turn, by
/// the Chinese remainder theorem. The cosine and sine of an odd eighth are ±√½, and their signs
/// are multiplicative. So the transform is an `rdft` between signed permutations.
struct Odd<T> {
    /// For each sample of the `rdft`, the input that it is, and its sign.
    sources: Vec<(u32, T)>,
    rdft: Boxed<T>,
    /// For each output, its bin, and the weights of that bin's parts.
    bins: Vec<(u32, [T; 2])>,
}

impl<T: Real> Odd<T> {
    fn new(machine: Machine<T>, wave: Wave, n: usize, scale: f64) -> Result<Self, Error> {
        let cos_sign = |eighths: usize| if matches!(eighths % 8, 1 | 7) { 1.0 } else { -1.0 };
        let sin_sign = |eighths: usize| if eighths % 8 < 4 { 1.0 } else { -1.0 };
        // An odd number is its own inverse modulo 8, which gives the inverse of 8 modulo n.
        let over_eight = (n * (8 - n % 8) + 1) / 8;
        let (mut sources, mut bins) = (zeros(n)?, zeros(n)?);
        for (j, output) in bins.iter_mut().enumerate() {
            let odd = 2 * j + 1;
            let at = if odd % 4 == 1 { odd % n } else { (2 * n - odd) % n };
            let source = if wave == Wave::Cosine { j } else { n - 1 - j };
            sources[at] = (source as u32, T::from_f64(cos_sign(odd)));

            let (bin, eighths) = (primes::product(odd, over_eight, n), odd % 8 * (n % 8));
            let weight = SQRT_2 * scale * if j % 2 == 1 { wave.parity() } else { 1.0 };
            let (bin, conjugation) = if bin <= n / 2 { (bin, 1.0) } else { (n - bin, -1.0) };
            let weights = [weight * cos_sign(eighths), weight * sin_sign(eighths) * conjugation];
            *output = (bin as u32, weights.map(T::from_f64));
        }
        Ok(Odd { sources, rdft: fourier::real(machine, n, false, 1.0)?, bins })
    }
}

impl<T: Real> Algorithm<T> for Odd<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (samples, scratch) = take(scratch, self.sources.len());
        let (spectrum, scratch) = take(scratch, self.sources.len() + 1);
        let x = io.input();
        for (sample, &(source, sign)) in samples.iter_mut().zip(&self.sources) {
            *sample = x[source as usize] * sign;
        }
        self.rdft.run(Io::Apart(samples, spectrum), scratch);
        let spectrum = spectrum.as_chunks().0;
        for (y, &(bin, weights)) in io.output().iter_mut().zip(&self.bins) {
            let [re, im] = spectrum[bin as usize];
            *y = re * weights[0] + im * weights[1];
        }
    }

    fn scratch_len(&self) -> usize {
        2 * room(self.sources.len() + 1) + self.rdft.scratch_len()
    }

    fn counts(&self) -> Counts {
        self.rdft.counts() + Counts { adds: 1, muls: 2 } * self.bins.len()
    }
}

impl<T> fmt::Display for Odd<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "permuted({})", self.rdft)
    }
}
