//! Convolution with a fixed kernel, by a product of spectra.

use super::staged::SPACED_BYTES;
use super::{Data, choice};
use crate::Error;
use crate::engine::Real;
use crate::engine::algorithm::{Boxed, Counts, Io};
use crate::engine::factors::Factors;
use crate::engine::kernels::Machine;
use crate::engine::scratch::{room, take};
use crate::plan::buffer::Buffer;
use core::fmt;

/// A cyclic convolution, which is a linear one where it is long enough.
pub struct Convolution<T: 'static> {
    data: Data,
    len: usize,
    conjugated: bool,
    forward: Boxed<T>,
    /// For real data.
    inverse: Option<Boxed<T>>,
    spectrum: Factors<T>,
}

/// What a convolution multiplies by.
pub struct Kernel<'a> {
    /// How many leading samples are not zero.
    pub inputs: usize,
    /// How many leading results are wanted.
    pub outputs: usize,
    /// The weight of input `j` in output `k`, given `k - j`.
    pub weight: &'a dyn Fn(i64) -> [f64; 2],
    pub scale: f64,
    /// Complex data goes through one forward plan twice, which leaves result `k` at `-k`.
    /// Conjugating in between leaves its conjugate at `k` instead.
    pub conjugated: bool,
}

/// The best length for a cyclic convolution of this period.
pub fn cyclic_length<T: Real>(machine: Machine<T>, data: Data, period: usize) -> usize {
    choice::cyclic_length(machine, data, period).0
}

impl<T: Real> Convolution<T> {
    pub fn new(
        machine: Machine<T>,
        data: Data,
        len: usize,
        kernel: &Kernel<'_>,
    ) -> Result<Self, Error> {
        let (forward, inverse) = match data {
            Data::Complex => (super::complex(machine, len, false, 1.0)?, None),
            Data::Real => (
                super::real(machine, len, false, 1.0)?,
                Some(super::real(machine, len, true, 1.0)?),
            ),
        };
        let mut bins = Buffer::zeroed(2 * data.bins(len))?;
        let mut weights = Buffer::zeroed(data.parts() * len)?;
        for (at, sample) in weights.chunks_exact_mut(data.parts()).enumerate() {
            if at < kernel.outputs || len - at < kernel.inputs {
                let lag = if at < kernel.outputs { at as i64 } else { at as i64 - len as i64 };
                sample.copy_from_slice(&(kernel.weight)(lag).map(T::from_f64)[..data.parts()]);
            }
        }
        forward.run(Io::Apart(&weights, &mut bins), &mut Buffer::zeroed(forward.scratch_len())?);
        drop(weights);
        let Kernel { scale, conjugated, .. } = *kernel;
        let spectrum = Factors::new(machine, data.bins(len), &|k| {
            let [re, im] = [0, 1].map(|part| bins[2 * k + part].to_f64() * (scale / len as f64));
            [re, if conjugated { -im } else { im }]
        })?;
        Ok(Convolution { data, len, conjugated, forward, inverse, spectrum })
    }

    /// The reals that [`Self::run`] takes.
    pub fn reals(&self) -> usize {
        self.data.parts() * self.len
    }

    /// Convolves `samples`, of which the reals from `used` on count as zero, and adds `offset` to
    /// every result. Returns the sum of the samples.
    pub fn run(&self, samples: &mut [T], used: usize, offset: [T; 2], scratch: &mut [T]) -> [T; 2] {
        samples[used..].fill(T::default());
        if self.is_in_place() {
            self.forward.run(Io::InPlace(samples), scratch);
            let sum = self.filter(samples, offset);
            self.forward.run(Io::InPlace(samples), scratch);
            return sum;
        }
        let (bins, scratch) = take(scratch, 2 * self.data.bins(self.len));
        self.forward.run(Io::Apart(samples, bins), scratch);
        let sum = self.filter(bins, offset);
        self.backward().run(Io::Apart(bins, samples), scratch);
        sum
    }

    /// Large transforms are quicker in place, where their work array can be spaced out.
    fn is_in_place(&self) -> bool {
        self.data == Data::Complex && self.reals() >= SPACED_BYTES / size_of::<T>()
    }

    /// Multiplies the spectrum, and returns what its first bin was.
    fn filter(&self, bins: &mut [T], offset: [T; 2]) -> [T; 2] {
        let sum = [bins[0], bins[1]];
        self.spectrum.multiply(Io::InPlace(bins), self.conjugated);
        (bins[0], bins[1]) = (bins[0] + offset[0], bins[1] + offset[1]);
        sum
    }

    fn backward(&self) -> &Boxed<T> {
        self.inverse.as_ref().unwrap_or(&self.forward)
    }

    /// The scratch for [`Self::run`], and for its samples.
    pub fn scratch_len(&self) -> usize {
        let transforms = self.forward.scratch_len().max(self.backward().scratch_len());
        let bins = if self.is_in_place() { 0 } else { 2 * self.data.bins(self.len) };
        room(self.reals()) + room(bins) + transforms
    }

    pub fn counts(&self) -> Counts {
        self.forward.counts() + self.spectrum.counts() + self.backward().counts()
    }
}

impl<T> fmt::Display for Convolution<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} points by {}", self.len, self.forward)
    }
}
