//! The Hartley transform, which is the real part of the Fourier transform less the imaginary part.

use super::algorithm::{Algorithm, Boxed, Io};
use super::kernels::Cpu;
use super::matrices::Matrices;
use super::op_count::OpCount;
use super::scratch::{room, take};
use super::{Float, fourier};
use crate::Error;
use alloc::boxed::Box;
use core::fmt;

pub fn plan<T: Float>(cpu: Cpu<T>, n: usize, scale: f64) -> Result<Boxed<T>, Error> {
    Ok(Box::new(Hartley::new(cpu, n, scale)?))
}

/// The inverse `rdft`, as the Hartley transform of the Hartley spectrum.
pub fn inverse_rdft<T: Float>(cpu: Cpu<T>, n: usize, scale: f64) -> Result<Boxed<T>, Error> {
    Ok(Box::new(InverseRdft(Hartley::new(cpu, n, scale)?)))
}

struct Hartley<T: 'static> {
    n: usize,
    rdft: Boxed<T>,
    sums: Matrices<T>,
}

impl<T: Float> Hartley<T> {
    fn new(cpu: Cpu<T>, n: usize, scale: f64) -> Result<Self, Error> {
        let sums = Matrices::repeating(cpu, (n - 1) / 2, [[1.0, -1.0], [1.0, 1.0]])?;
        Ok(Hartley { n, rdft: fourier::real(cpu, n, false, scale)?, sums })
    }

    fn spectrum_from_fourier(&self, bins: &[T], y: &mut [T]) {
        y[0] = bins[0];
        self.sums.unfold(&bins[2..], &mut y[1..]);
        if self.n.is_multiple_of(2) {
            y[self.n / 2] = bins[self.n];
        }
    }
}

impl<T: Float> Algorithm<T> for Hartley<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (bins, scratch) = take(scratch, fourier::half_spectrum(self.n));
        self.rdft.run(Io::Apart(io.input(), bins), scratch);
        self.spectrum_from_fourier(bins, io.output());
    }

    fn scratch_len(&self) -> usize {
        room(fourier::half_spectrum(self.n)) + self.rdft.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.rdft.counts() + self.sums.counts()
    }
}

impl<T> fmt::Display for Hartley<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "hartley({})", self.rdft)
    }
}

struct InverseRdft<T: 'static>(Hartley<T>);

impl<T: Float> Algorithm<T> for InverseRdft<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (spectrum, scratch) = take(scratch, self.0.n);
        self.0.spectrum_from_fourier(io.input(), spectrum);
        self.0.run(Io::Apart(spectrum, io.output()), scratch);
    }

    fn scratch_len(&self) -> usize {
        room(self.0.n) + self.0.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.0.counts() + self.0.sums.counts()
    }
}

impl<T> fmt::Display for InverseRdft<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "inverse({})", self.0)
    }
}
