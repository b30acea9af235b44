//! Fourier transforms of complex and of real data.

mod bluestein;
mod choice;
pub mod convolution;
mod even;
mod merges;
mod rader;
mod staged;

use super::algorithm::{Algorithm, Boxed, Counts, Io};
use super::kernels::Machine;
use super::{Real, hartley};
use crate::Error;
use alloc::boxed::Box;
use choice::Method;
use core::fmt;

/// What the samples are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Data {
    Complex,
    Real,
}

impl Data {
    /// The reals in a sample.
    fn parts(self) -> usize {
        if self == Data::Complex { 2 } else { 1 }
    }

    /// How many bins of a transform of `n` samples say all there is.
    fn bins(self, n: usize) -> usize {
        if self == Data::Complex { n } else { n / 2 + 1 }
    }
}

/// A transform of complex data, or a forward one of an odd number of reals.
#[derive(Clone, Copy)]
struct Problem {
    data: Data,
    n: usize,
    inverse: bool,
    scale: f64,
}

/// The reals in the `rdft` of `n` points.
pub fn half_spectrum(n: usize) -> usize {
    2 * Data::Real.bins(n)
}

/// The `dft`.
pub fn complex<T: Real>(
    machine: Machine<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, Error> {
    solve(machine, Problem { data: Data::Complex, n, inverse, scale })
}

/// The `rdft`.
pub fn real<T: Real>(
    machine: Machine<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, Error> {
    if n.is_multiple_of(2) {
        even::plan(machine, n, inverse, scale)
    } else if inverse {
        hartley::inverse_rdft(machine, n, scale)
    } else {
        solve(machine, Problem { data: Data::Real, n, inverse, scale })
    }
}

fn solve<T: Real>(machine: Machine<T>, problem: Problem) -> Result<Boxed<T>, Error> {
    match choice::cheapest(machine, problem.data, problem.n).method {
        Method::OnePoint => Ok(Box::new(OnePoint(T::from_f64(problem.scale), problem.data))),
        Method::Staged(stages) => staged::plan(machine, problem, &stages),
        Method::Rader { len } => rader::plan(machine, problem, len),
        Method::Bluestein { len } => bluestein::plan(machine, problem, len),
    }
}

/// The transform of one sample, which only scales it.
struct OnePoint<T>(T, Data);

impl<T: Real> Algorithm<T> for OnePoint<T> {
    fn run(&self, io: Io<'_, T>, _: &mut [T]) {
        let x = io.input();
        let bin = [x[0] * self.0, x.get(1).map_or(T::default(), |&im| im * self.0)];
        io.output().copy_from_slice(&bin);
    }

    fn scratch_len(&self) -> usize {
        0
    }

    fn counts(&self) -> Counts {
        Counts::MUL * self.1.parts()
    }
}

impl<T> fmt::Display for OnePoint<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one point")
    }
}
