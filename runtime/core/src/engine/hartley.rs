//! The Hartley transform, which is the real part of the Fourier transform less the imaginary part.

use super::algorithm::Boxed;
use super::fourier::even_cosine;
use super::kernels::Cpu;
use super::matrices::Matrices;
use super::wrapped::{Step, wrap};
use super::{Float, LineRequest, Whole, fourier};
use crate::buffer::OutOfMemory;
use kronel_maths::{Kind, Line};

pub fn plan<T: Float>(cpu: Cpu<T>, n: usize, scale: f64) -> Result<Boxed<T>, OutOfMemory> {
    let rdft = LineRequest::unscaled(Line::forward(Kind::Rdft, n));
    let is_halved = n.is_multiple_of(2) && n >= even_cosine::SHORTEST;
    if is_halved && Whole::generated(cpu, rdft, 1).is_none() {
        return even_cosine::hartley(cpu, n, scale);
    }
    let rdft = fourier::real(cpu, n, false, scale)?;
    Ok(wrap(cpu.sizes, "hartley", None, rdft, Some(from_fourier(cpu, n)?)))
}

/// The inverse `rdft`, as the Hartley transform of the Hartley spectrum.
pub fn inverse_rdft<T: Float>(cpu: Cpu<T>, n: usize, scale: f64) -> Result<Boxed<T>, OutOfMemory> {
    Ok(wrap(cpu.sizes, "inverse", Some(from_fourier(cpu, n)?), plan(cpu, n, scale)?, None))
}

fn from_fourier<T: Float>(cpu: Cpu<T>, n: usize) -> Result<Step<T>, OutOfMemory> {
    let sums = Matrices::repeating(cpu, (n - 1) / 2, [[1.0, -1.0], [1.0, 1.0]])?;
    Ok(Step::by_line([fourier::half_spectrum(n), n], sums.counts(), move |bins, y, _| {
        y[0] = bins[0];
        sums.unfold(&bins[2..], &mut y[1..]);
        if n.is_multiple_of(2) {
            y[n / 2] = bins[n];
        }
    }))
}
