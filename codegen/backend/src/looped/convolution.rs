//! Cyclic convolutions of a smooth length, and Bluestein's DFT, which is one.

use super::assembly::Assembly;
use super::fourier::{Gain, RadixGoal, Reversed, StagedDft};
use super::lines::Lines;
use super::rolled::Rolled;
use super::sparse::{StepMatrix, element, parts, real};
use crate::collecting::Collecting;
use crate::definition::{Line, spectrum};
use crate::real::Real;
use crate::spec::Kind;
use crate::vector::sum::{ComplexSum, Sum};
use kronel_maths::convolution::chirp;
use std::ops::Range;

/// The length to pad a convolution to, if it needs at least `least`.
pub(super) fn padded_len(least: usize) -> usize {
    // These lengths fill whole registers, and are at most a quarter apart.
    let padded = |odd: usize| odd * least.div_ceil(odd).next_power_of_two().max(16);
    [1, 3, 5, 7, 9].map(padded).into_iter().min().expect("there are lengths")
}

/// The sequence of `len` that is `h` at these lags, and zero elsewhere.
pub(super) fn wrapped<T: Copy + Default>(
    lags: Range<isize>,
    len: usize,
    h: impl Fn(isize) -> T,
) -> Vec<T> {
    let mut sequence = vec![T::default(); len];
    lags.for_each(|lag| sequence[lag.rem_euclid(len as isize) as usize] = h(lag));
    sequence
}

/// The forward DFT that a convolution of `len` points goes through, there and back.
pub(super) fn dft_of(len: usize, goal: RadixGoal) -> StagedDft {
    StagedDft::new(Line::forward(Kind::Dft, len), goal, Reversed::Neither)
}

/// `y[k] = Σ h(k − j) x[j]`, on complex vectors.
pub(super) struct FastConvolution {
    dft: StagedDft,
    /// The DFT of `h`, over its length.
    response: Vec<(Real, Real)>,
}

impl FastConvolution {
    pub fn cyclic(response: Vec<(Real, Real)>, goal: RadixGoal) -> Self {
        FastConvolution { dft: dft_of(response.len(), goal), response }
    }

    /// For vectors padded with zeros, where `k − j` stays within `lags`.
    pub fn padded(lags: Range<isize>, goal: RadixGoal, h: impl Fn(isize) -> (Real, Real)) -> Self {
        let len = padded_len(lags.len());
        FastConvolution::cyclic(spectrum(&wrapped(lags, len, h)), goal)
    }

    /// Multiplies the result.
    pub fn times(mut self, gain: Real) -> Self {
        self.response.iter_mut().for_each(|(re, im)| (*re, *im) = (*re * gain, *im * gain));
        self
    }

    pub fn len(&self) -> usize {
        self.response.len()
    }

    /// The step that makes the padded vector whose first `n` elements are `x`.
    pub fn padding(&self, n: usize, x: impl Fn(usize) -> ComplexSum) -> Rolled {
        let zero = || ComplexSum { re: Sum::zero(), im: Sum::zero() };
        let padded = |j| parts(j, if j < n { x(j) } else { zero() });
        StepMatrix::new((0..self.len()).map(padded)).rolled()
    }

    /// The first half: the result's DFT, over its length.
    pub fn append_spectrum(&self, assembly: &mut Assembly, x: &Lines, spectrum: &Lines) {
        self.dft.append(assembly, x, spectrum, Gain::Each(&self.response));
    }

    /// The second half: the result, from that.
    pub fn append_result(&self, assembly: &mut Assembly, spectrum: &Lines, y: &Lines) -> String {
        let gain = Gain::Uniform(Real::ONE);
        let each = self.dft.append(assembly, &spectrum.swapped(), &y.swapped(), gain);
        format!("a convolution through {each}")
    }

    /// Both halves, in place. `spectrum` may be `data` too.
    pub fn append(&self, assembly: &mut Assembly, data: &Lines, spectrum: &Lines) -> String {
        self.append_spectrum(assembly, data, spectrum);
        self.append_result(assembly, spectrum, data)
    }
}

/// A forward `dft` or `rdft` of any length: a convolution between two [`chirp`]s. An `rdft` wants
/// only half of the results, and so a quarter less padding.
pub(super) struct BluesteinDft {
    before: Rolled,
    convolution: FastConvolution,
    after: Rolled,
}

impl BluesteinDft {
    pub fn new(line: Line, goal: RadixGoal, gain: Real) -> Self {
        let (n, bins) = (line.n, line.elements_out().0);
        let chirps = (0..n).map(|j| chirp(j, n, false)).collect_vec();
        let convolution = FastConvolution::padded(1 - n as isize..bins as isize, goal, |lag| {
            let (cos, sin) = chirps[lag.unsigned_abs()];
            (cos, -sin)
        });
        let sample = |j: usize| match line.kind == Kind::Rdft {
            true => ComplexSum { re: real(0, j), im: Sum::zero() },
            false => element(0, j),
        };
        let bin = |k: usize| {
            let ComplexSum { re, im } = element(0, k).times(chirps[k]);
            parts(
                k,
                ComplexSum { re, im: if line.is_absent(2 * k + 1) { Sum::zero() } else { im } },
            )
        };
        BluesteinDft {
            before: convolution.padding(n, |j| sample(j).times(chirps[j])),
            convolution: convolution.times(gain),
            after: StepMatrix::new((0..bins).map(bin)).rolled(),
        }
    }

    pub fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        let padded = assembly.complex_scratch(source, self.convolution.len());
        self.before.append(assembly, &[source], &padded);
        let strategy = self.convolution.append(assembly, &padded, &padded);
        self.after.append(assembly, &[&padded], target);
        assembly.release(&padded);
        format!("Bluestein's chirps round {strategy}")
    }
}
