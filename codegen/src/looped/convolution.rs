//! Toeplitz matrices as cyclic convolutions of a smooth length, and Bluestein's DFT, which is one.

use super::assembly::Assembly;
use super::fourier::{Complex, Fourier, Gain, Reversed};
use super::lines::Lines;
use super::radices::Goal;
use super::reduction::lag;
use super::sparse::{Rolled, Sparse, element, parts};
use crate::real::Real;
use crate::vector::sum::{ComplexSum, Sum};

/// `y[k] = Σ h(k − j) x[j]` for `j` and `k` below `n`, on vectors padded with zeros.
pub(super) struct Convolution {
    fourier: Fourier,
    /// The DFT of `h`, over the padded length.
    response: Vec<Complex>,
}

impl Convolution {
    /// Reads `h` from `1 − n` to `n`. The last of those changes only the spectrum.
    pub fn new(n: usize, goal: Goal, h: impl Fn(isize) -> Complex) -> Self {
        // These lengths fill whole registers, and are at most a quarter apart.
        let padded = |odd: usize| odd * (2 * n).div_ceil(odd).next_power_of_two().max(16);
        let len = [1, 3, 5, 7, 9].map(padded).into_iter().min().expect("there are lengths");
        let fourier = Fourier::new(len, goal, Reversed::Neither);
        let (mut wrapped, scale) = (vec![(Real::ZERO, Real::ZERO); len], Real::count(len).recip());
        for lag in 1 - n as isize..=n as isize {
            let (re, im) = h(lag);
            wrapped[lag.rem_euclid(len as isize) as usize] = (re * scale, im * scale);
        }
        Convolution { response: exact_dft(&wrapped, &fourier.roots), fourier }
    }

    pub fn padded_len(&self) -> usize {
        self.response.len()
    }

    /// The step that makes the padded vector whose first `n` elements are `x`.
    pub fn padding(&self, n: usize, x: impl Fn(usize) -> ComplexSum) -> Rolled {
        let zero = || ComplexSum { re: Sum::zero(), im: Sum::zero() };
        let padded = |j| parts(j, if j < n { x(j) } else { zero() });
        Sparse::new((0..self.padded_len()).map(padded)).rolled()
    }

    /// Convolves `padded` in place. The result's DFT, over its length, is left in `spectrum`,
    /// unless that is `padded` too.
    pub fn append(&self, assembly: &mut Assembly, padded: &Lines, spectrum: &Lines) -> String {
        self.fourier.append(assembly, padded, spectrum, Gain::Each(&self.response));
        let each = self.fourier.append(
            assembly,
            &spectrum.swapped(),
            &padded.swapped(),
            Gain::Uniform(Real::ONE),
        );
        format!("a convolution through {each}")
    }
}

/// The DFT in extended precision, split by the least factor. `roots` may be a multiple's.
fn exact_dft(x: &[Complex], roots: &[Complex]) -> Vec<Complex> {
    let n = x.len();
    let Some(radix) = (2..=n).find(|&radix| n.is_multiple_of(radix)) else { return x.to_vec() };
    let decimated = |first| x[first..].iter().step_by(radix).copied().collect::<Vec<_>>();
    let spectra: Vec<_> = (0..radix).map(|first| exact_dft(&decimated(first), roots)).collect();
    let bin = |k: usize| {
        let (mut re, mut im) = spectra[0][k % (n / radix)];
        for (first, spectrum) in spectra.iter().enumerate().skip(1) {
            let ((a, b), (cos, sin)) =
                (spectrum[k % (n / radix)], roots[first * k % n * (roots.len() / n)]);
            (re, im) = (re + a * cos - b * sin, im + a * sin + b * cos);
        }
        (re, im)
    };
    (0..n).map(bin).collect()
}

/// `y[k] = c[k] Σ x[j] c[j] / c[k − j]`, where `c[j] = e^(−πij²/n)`.
pub(super) struct Bluestein {
    before: Rolled,
    convolution: Convolution,
    after: Rolled,
}

impl Bluestein {
    /// For `gain` times the forward transform.
    pub fn new(n: usize, goal: Goal, gain: Real) -> Self {
        let chirp: Vec<Complex> = (0..=n).map(|j| lag(j * j % (2 * n), 2 * n)).collect();
        let convolution = Convolution::new(n, goal, |lag| {
            let (cos, sin) = chirp[lag.unsigned_abs()];
            (cos * gain, -sin * gain)
        });
        let chirped = |j: usize| element(0, j).times(chirp[j]);
        let after = Sparse::new((0..n).map(|k| parts(k, chirped(k)))).rolled();
        Bluestein { before: convolution.padding(n, chirped), convolution, after }
    }

    pub fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        let padded = assembly.complex_scratch(source, self.convolution.padded_len());
        self.before.append(assembly, &[source], &padded);
        let strategy = self.convolution.append(assembly, &padded, &padded);
        self.after.append(assembly, &[&padded], target);
        assembly.release(&padded);
        format!("Bluestein's chirps round {strategy}")
    }
}
