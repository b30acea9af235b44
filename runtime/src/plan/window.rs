//! Tapers for the time side of a transform.

use super::buffer::zeros;
use super::sqrt;
use crate::Error;
use crate::engine::cos_sin;
use alloc::vec::Vec;
use core::f64::consts::PI;
use core::fmt;

/// The weight of sample `j` of `M`. All but `Hann` let overlapping `Mdct` frames add up exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Window {
    /// sin(π (j+½)/M).
    Sine,
    /// sin²(π j/M): the periodic form, as for a short-time Fourier transform.
    Hann,
    /// sin(π/2 sin²(π (j+½)/M)).
    Vorbis,
    /// Kaiser–Bessel derived, with this α from 0 to 100. SciPy's β is πα. `M` must be even.
    Kbd(f64),
}

impl Window {
    pub(super) fn weights(self, len: usize) -> Result<Vec<f64>, Error> {
        // The sine of `half_steps / 2` steps of π/len.
        let sine = |half_steps: usize| cos_sin(half_steps as u64, 4 * len as u64).1;
        let tabulate = |weight: &dyn Fn(usize) -> f64| {
            let mut weights = zeros(len)?;
            weights.iter_mut().enumerate().for_each(|(j, slot)| *slot = weight(j));
            Ok(weights)
        };
        let square = |value: f64| value * value;
        match self {
            Window::Sine => tabulate(&|j| sine(2 * j + 1)),
            Window::Hann => tabulate(&|j| square(sine(2 * j))),
            Window::Vorbis => tabulate(&|j| {
                const QUARTER: u64 = 1 << 56;
                cos_sin((square(sine(2 * j + 1)) * QUARTER as f64) as u64, 4 * QUARTER).1
            }),
            Window::Kbd(alpha) if (0.0..=100.0).contains(&alpha) && len.is_multiple_of(2) => {
                kaiser_bessel_derived(alpha, len)
            }
            Window::Kbd(_) => Err(Error::KbdWindow),
        }
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Window::Sine => f.write_str("sine"),
            Window::Hann => f.write_str("hann"),
            Window::Vorbis => f.write_str("vorbis"),
            Window::Kbd(alpha) => write!(f, "kbd({alpha:?})"),
        }
    }
}

/// The root of the running share of a Kaiser window of `len / 2 + 1` points, then its mirror image.
fn kaiser_bessel_derived(alpha: f64, len: usize) -> Result<Vec<f64>, Error> {
    let half = len / 2;
    let mut weights = zeros(len)?;
    let (mut total, mut lost) = (0.0, 0.0);
    for (j, running) in weights[..=half].iter_mut().enumerate() {
        // This product is the same from either end, so the Kaiser window is exactly symmetric.
        let bulge = j as f64 * (half - j) as f64 / (half as f64 * half as f64);
        let term = bessel(PI * PI * alpha * alpha * bulge) - lost;
        *running = total + term;
        (total, lost) = (*running, (*running - total) - term);
    }
    for j in 0..half {
        weights[j] = sqrt(weights[j] / total);
        weights[len - 1 - j] = weights[j];
    }
    Ok(weights)
}

/// The modified Bessel function I₀(x), given x²/4.
fn bessel(quarter_square: f64) -> f64 {
    let (mut sum, mut term, mut k) = (1.0, 1.0, 0.0);
    while term > sum * f64::EPSILON / 4.0 {
        k += 1.0;
        term *= quarter_square / (k * k);
        sum += term;
    }
    sum
}
