//! One-dimensional transforms of any kind and length, which plans are made of.
//!
//! A [`Line`] is a tree of [`algorithm::Algorithm`]s. The kinds in `cosine` and `hartley` reduce to those in
//! `fourier`, whose passes are the loops in `kernels` around the butterflies in `generated`.
//! `docs/plan-internals.md` gives the whole picture.

mod algorithm;
mod cosine;
mod dense;
mod factors;
mod fourier;
#[rustfmt::skip]
mod generated;
mod hadamard;
mod hartley;
mod kernels;
mod matrices;
mod permutation;
mod primes;
mod real;
mod scratch;
#[cfg(test)]
mod tests;
mod trig;

pub(crate) use algorithm::Counts;
pub(crate) use kernels::transpose::transpose;
pub use real::Real;
pub(crate) use trig::cos_sin;

use crate::Error;
use crate::plan::Kind;
use algorithm::{Boxed, Io};
use core::fmt;
use cosine::Wave;
use kernels::Machine;

/// A transform of contiguous reals, a complex number being its real and then its imaginary part.
pub(crate) struct Line<T> {
    algorithm: Boxed<T>,
    reals_in: usize,
    reals_out: usize,
}

/// What a [`Line`] computes.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    kind: Kind,
    n: usize,
    inverse: bool,
    scale: f64,
    ortho_ends: bool,
}

impl Request {
    /// The reals in the input, and in the output.
    fn reals(self) -> [usize; 2] {
        let n = self.n;
        let (time, frequency) = match self.kind {
            Kind::Dft => (2 * n, 2 * n),
            Kind::Rdft => (n, fourier::half_spectrum(n)),
            Kind::Mdct => (2 * n, n),
            _ => (n, n),
        };
        if self.inverse { [frequency, time] } else { [time, frequency] }
    }
}

impl<T: Real> Line<T> {
    /// Plans `scale` times the matrix that `norm = none` gives, with the end points weighted as
    /// `norm = ortho` weights them if `ortho_ends`.
    pub(crate) fn new(
        kind: Kind,
        n: usize,
        inverse: bool,
        scale: f64,
        ortho_ends: bool,
    ) -> Result<Self, Error> {
        let request = Request { kind, n, inverse, scale, ortho_ends };
        Ok(Self::around(T::plan(request)?, request))
    }

    fn around(algorithm: Boxed<T>, request: Request) -> Self {
        let [reals_in, reals_out] = request.reals();
        Line { algorithm, reals_in, reals_out }
    }

    /// How many reals one transform reads.
    pub(crate) fn reals_in(&self) -> usize {
        self.reals_in
    }

    /// How many reals one transform writes.
    pub(crate) fn reals_out(&self) -> usize {
        self.reals_out
    }

    /// The least length of the scratch, which must start on a cache line, and may be dirty.
    pub(crate) fn scratch_len(&self) -> usize {
        self.algorithm.scratch_len()
    }

    /// The real operations of one transform, before fusing, and without lanes that only pad.
    pub(crate) fn counts(&self) -> Counts {
        self.algorithm.counts()
    }

    /// Transforms any number of lines, back to back.
    #[inline]
    pub(crate) fn run(&self, x: &[T], y: &mut [T], scratch: &mut [T]) {
        self.run_lines(y.len(), Io::Apart(x, y), scratch);
    }

    /// Transforms any number of lines in place. Both sides must be equally long.
    #[inline]
    pub(crate) fn run_in_place(&self, x: &mut [T], scratch: &mut [T]) {
        self.run_lines(x.len(), Io::InPlace(x), scratch);
    }

    #[inline(always)]
    fn run_lines(&self, outputs: usize, io: Io<'_, T>, scratch: &mut [T]) {
        if outputs == self.reals_out {
            self.algorithm.run(io, scratch);
        } else {
            self.algorithm.run_lines(io, [self.reals_in, self.reals_out], scratch);
        }
    }
}

impl<T> fmt::Display for Line<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.algorithm.fmt(f)
    }
}

/// No table or scratch has this many reals for each point, so lengths cannot overflow.
const MOST_REALS_PER_POINT: usize = 48;

fn plan<T: Real>(machine: Machine<T>, request: Request) -> Result<Boxed<T>, Error> {
    let Request { kind, n, inverse, scale, ortho_ends } = request;
    let minimum = if kind == Kind::Dct1 { 2 } else { 1 };
    if n < minimum {
        return Err(Error::TooShort { n, minimum });
    }
    if kind == Kind::Mdct && n % 2 == 1 {
        return Err(Error::OddLength { n });
    }
    if n > usize::MAX / MOST_REALS_PER_POINT {
        return Err(Error::OutOfMemory { bytes: usize::MAX });
    }
    if dense::is_quicker(machine, request) {
        return dense::plan(machine, request);
    }
    let wave = match kind {
        Kind::Dst1 | Kind::Dst2 | Kind::Dst3 | Kind::Dst4 => Wave::Sine,
        _ => Wave::Cosine,
    };
    match kind {
        Kind::Dft => fourier::complex(machine, n, inverse, scale),
        Kind::Rdft => fourier::real(machine, n, inverse, scale),
        Kind::Dht => hartley::plan(machine, n, scale),
        Kind::Dct1 | Kind::Dst1 => cosine::one::plan(machine, wave, n, scale, ortho_ends),
        Kind::Dct2 | Kind::Dst2 => cosine::two::plan(machine, wave, n, inverse, scale, ortho_ends),
        Kind::Dct3 | Kind::Dst3 => cosine::two::plan(machine, wave, n, !inverse, scale, ortho_ends),
        Kind::Dct4 | Kind::Dst4 => cosine::four::plan(machine, wave, n, scale),
        Kind::Mdct => cosine::lapped::plan(machine, n, inverse, scale),
        Kind::Hadamard => hadamard::plan(machine, n, inverse, scale),
        Kind::Walsh => hadamard::walsh(machine, n, scale),
    }
}
