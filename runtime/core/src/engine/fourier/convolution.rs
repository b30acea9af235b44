//! Convolution with a fixed kernel, by a product of spectra.

use super::choice;
use super::method::{Data, DftProblem, Method};
use super::staged::StagedFft;
use super::sweeps::Sweeps;
use crate::buffer::{AlignedVec, OutOfMemory};
use crate::engine::algorithm::{Boxed, Io};
use crate::engine::factors::FactorTable;
use crate::engine::kernels::Cpu;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;

/// A cyclic convolution, which is a linear one where it is long enough.
pub struct Convolution<T: 'static> {
    data: Data,
    len: usize,
    conjugated: bool,
    transforms: Transforms<T>,
    spectrum: FactorTable<T>,
}

enum Transforms<T: 'static> {
    /// The forward and the inverse transform of real data.
    Real(Boxed<T>, Boxed<T>),
    /// The forward transform of complex data, and the scratch that it needs between aligned arrays.
    Complex(Boxed<T>, usize),
    /// For complex data past the caches.
    Sweeps(Box<Sweeps<T>>),
}

/// What a convolution multiplies by.
pub struct ConvolutionKernel<'a> {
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
pub fn cyclic_length<T: Float>(cpu: Cpu<T>, data: Data, period: usize) -> usize {
    choice::cyclic_padding(cpu, data, period).len
}

impl<T: Float> Transforms<T> {
    fn new(cpu: Cpu<T>, data: Data, len: usize) -> Result<Self, OutOfMemory> {
        if data == Data::Real {
            let inverse = super::real(cpu, len, true, 1.0)?;
            return Ok(Self::Real(super::real(cpu, len, false, 1.0)?, inverse));
        }
        let problem = DftProblem { data, n: len, inverse: false, scale: 1.0 };
        let method = choice::for_convolution(cpu, len);
        if let Method::FourStep(row, merging) = &method {
            let row = super::build(cpu, DftProblem { n: merging.height, ..problem }, row)?;
            Ok(Self::Sweeps(Box::new(Sweeps::new(cpu.sizes, problem, row, merging)?)))
        } else if let Method::Staged(first, merging) = &method {
            let staged = StagedFft::new(cpu.sizes, problem, *first, merging)?;
            let scratch_len = staged.aligned_scratch_len();
            Ok(Self::Complex(Box::new(staged), scratch_len))
        } else {
            unreachable!("a convolution's length is even, and needs no convolution")
        }
    }

    /// The bins of `samples`, and in how many lines [`Convolution::run`] will meet them.
    fn spectrum(
        &self,
        mut samples: AlignedVec<T>,
        bins: usize,
    ) -> Result<(AlignedVec<T>, usize), OutOfMemory> {
        match self {
            Self::Real(forward, _) | Self::Complex(forward, _) => {
                let (mut spectrum, len) = (AlignedVec::zeroed(2 * bins)?, forward.scratch_len());
                let io = Io::apart(&samples, &mut spectrum);
                forward.run(io, &mut AlignedVec::zeroed(len)?, Crew::ALONE);
                Ok((spectrum, 1))
            }
            Self::Sweeps(sweeps) => {
                sweeps.transform(&mut samples, &mut AlignedVec::zeroed(sweeps.scratch_len())?);
                Ok((samples, sweeps.rows()))
            }
        }
    }
}

impl<T: Float> Convolution<T> {
    pub fn new(
        cpu: Cpu<T>,
        data: Data,
        len: usize,
        kernel: &ConvolutionKernel<'_>,
    ) -> Result<Self, OutOfMemory> {
        let transforms = Transforms::new(cpu, data, len)?;
        let mut weights = AlignedVec::zeroed(data.parts() * len)?;
        for (at, sample) in weights.chunks_exact_mut(data.parts()).enumerate() {
            if at < kernel.outputs || len - at < kernel.inputs {
                let lag = if at < kernel.outputs { at as i64 } else { at as i64 - len as i64 };
                sample.copy_from_slice(&(kernel.weight)(lag).map(T::from_f64)[..data.parts()]);
            }
        }
        let (bins, lines) = transforms.spectrum(weights, data.bins(len))?;
        let (&ConvolutionKernel { scale, conjugated, .. }, count) =
            (kernel, data.bins(len) / lines);
        let spectrum = FactorTable::new(cpu, lines, count, &|line, j| {
            let bin = &bins[2 * (line * count + j)..][..2];
            let [re, im] = [0, 1].map(|part| bin[part].to_f64() * (scale / len as f64));
            [re, if conjugated { -im } else { im }]
        })?;
        Ok(Convolution { data, len, conjugated, transforms, spectrum })
    }

    /// The reals that [`Self::run`] takes.
    pub fn reals(&self) -> usize {
        self.data.parts() * self.len
    }

    /// Convolves `samples`, of which the reals from `used` on count as zero, and adds `offset` to
    /// every result. The samples are aligned. Returns the sum of the samples.
    pub fn run(
        &self,
        (samples, used): (&mut [T], usize),
        offset: [T; 2],
        scratch: &mut [T],
        crew: Crew<'_>,
    ) -> [T; 2] {
        let filter = |line: usize, bins: &mut [T]| {
            self.spectrum.multiply(line, Io::in_place(bins), self.conjugated);
            if line == 0 {
                (bins[0], bins[1]) = (bins[0] + offset[0], bins[1] + offset[1]);
            }
        };
        samples[used..].fill(T::default());
        let (forward, backward) = match &self.transforms {
            Transforms::Real(forward, inverse) => (forward, inverse),
            Transforms::Complex(forward, _) => (forward, forward),
            Transforms::Sweeps(sweeps) => {
                return sweeps.run(samples, &filter, scratch, crew);
            }
        };
        let (bins, scratch) = take(scratch, 2 * self.data.bins(self.len));
        forward.run(Io::apart(samples, bins), scratch, crew);
        let sum = [bins[0], bins[1]];
        filter(0, bins);
        backward.run(Io::apart(bins, samples), scratch, crew);
        sum
    }

    /// The scratch for [`Self::run`], and for its samples.
    pub fn scratch_len(&self) -> usize {
        let bins = room(2 * self.data.bins(self.len));
        room(self.reals())
            + match &self.transforms {
                Transforms::Real(forward, inverse) => {
                    bins + forward.scratch_len().max(inverse.scratch_len())
                }
                Transforms::Complex(_, scratch_len) => bins + scratch_len,
                Transforms::Sweeps(sweeps) => sweeps.scratch_len(),
            }
    }

    pub fn counts(&self) -> OpCount {
        self.spectrum.counts()
            + match &self.transforms {
                Transforms::Real(forward, inverse) => forward.counts() + inverse.counts(),
                Transforms::Complex(forward, _) => forward.counts() * 2,
                Transforms::Sweeps(sweeps) => sweeps.counts() * 2,
            }
    }
}

impl<T: Float> fmt::Display for Convolution<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} points by ", self.len)?;
        match &self.transforms {
            Transforms::Real(forward, _) | Transforms::Complex(forward, _) => forward.fmt(f),
            Transforms::Sweeps(sweeps) => sweeps.fmt(f),
        }
    }
}
