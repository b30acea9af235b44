//! Fourier transforms of complex and of real data.

mod bluestein;
pub mod choice;
pub mod column_fft;
pub mod convolution;
pub mod estimate;
mod even;
pub mod even_cosine;
mod four_step;
pub mod line_columns;
mod line_merges;
mod long_cosine;
mod merges;
pub mod method;
mod mirror_table;
mod rader;
mod roots;
pub mod row_merges;
mod skew;
mod staged;
pub mod strips;
mod sweeps;
#[cfg(test)]
mod tests;
mod turns;

pub use merges::row_order;
pub use method::Data;

use super::algorithm::{Algorithm, Boxed, Io};
use super::kernels::Cpu;
use super::op_count::OpCount;
use super::{Crew, Float, LineRequest, Whole, hartley, reduced};
use crate::Kind;
use crate::buffer::OutOfMemory;
use alloc::boxed::Box;
use core::fmt;
use four_step::{ColumnDft, FourStep};
use kronel_maths::Line;
use method::{Butterfly, DftProblem, Merging, Method};
use staged::StagedFft;

/// The reals in the `rdft` of `n` points.
pub fn half_spectrum(n: usize) -> usize {
    2 * Data::Real.bins(n)
}

/// The `dft`.
pub fn complex<T: Float>(
    cpu: Cpu<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, OutOfMemory> {
    let request = LineRequest { kind: Kind::Dft, n, inverse, scale, ortho_ends: false };
    if let Some(whole) = Whole::find(cpu, request) {
        return Ok(Box::new(whole));
    }
    solve(cpu, DftProblem { data: Data::Complex, n, inverse, scale })
}

/// The `rdft`.
pub fn real<T: Float>(
    cpu: Cpu<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, OutOfMemory> {
    let request = LineRequest { kind: Kind::Rdft, n, inverse, scale, ortho_ends: false };
    if let Some(whole) = Whole::find(cpu, request) {
        Ok(Box::new(whole))
    } else if n.is_multiple_of(2) && n < even::SHORTEST {
        reduced::plan(cpu.sizes, request, &|half| complex(cpu, half.n, half.inverse, half.scale))
    } else if n.is_multiple_of(2) {
        even::plan(cpu, n, inverse, scale)
    } else if inverse {
        hartley::inverse_rdft(cpu, n, scale)
    } else {
        solve(cpu, DftProblem { data: Data::Real, n, inverse, scale })
    }
}

/// The unscaled `dft`, if it is long and takes four steps.
fn past_the_caches<T: Float>(
    cpu: Cpu<T>,
    n: usize,
    inverse: bool,
) -> Result<Option<FourStep<T>>, OutOfMemory> {
    let problem = DftProblem { data: Data::Complex, n, inverse, scale: 1.0 };
    let is_long = n > cpu.sizes.largest_staged / (2 * size_of::<T>());
    match is_long.then(|| choice::cheapest(cpu, problem.data, n)) {
        Some(Method::FourStep(column, merging)) => {
            four_steps(cpu, problem, &column, &merging).map(Some)
        }
        _ => Ok(None),
    }
}

/// The unscaled `dft` inside a DCT-II, and whether its first pass also reorders the samples.
fn folding<T: Float>(cpu: Cpu<T>, n: usize) -> Result<(Boxed<T>, bool), OutOfMemory> {
    if let Some(whole) = Whole::find(cpu, LineRequest::unscaled(Line::forward(Kind::Dft, n))) {
        return Ok((Box::new(whole), false));
    }
    let problem = DftProblem { data: Data::Complex, n, inverse: false, scale: 1.0 };
    let (mut method, mut folds) = (choice::cheapest(cpu, problem.data, n), false);
    if let Method::Staged(first @ Butterfly::Codelet, merging) = &mut method
        && merging.kernels.folding_first.get(merging.height).is_some()
    {
        (*first, folds) = (Butterfly::Folding, true);
    }
    Ok((build(cpu, problem, &method)?, folds))
}

fn solve<T: Float>(cpu: Cpu<T>, problem: DftProblem) -> Result<Boxed<T>, OutOfMemory> {
    build(cpu, problem, &choice::cheapest(cpu, problem.data, problem.n))
}

pub fn build<T: Float>(
    cpu: Cpu<T>,
    problem: DftProblem,
    method: &Method<T>,
) -> Result<Boxed<T>, OutOfMemory> {
    Ok(match method {
        Method::OnePoint => Box::new(OnePoint(T::from_f64(problem.scale), problem.data)),
        Method::Staged(first, merging) => {
            Box::new(StagedFft::new(cpu.sizes, problem, *first, merging)?)
        }
        Method::FourStep(column, merging) => Box::new(four_steps(cpu, problem, column, merging)?),
        Method::Rader(padding) => rader::plan(cpu, problem, padding.len)?,
        Method::Bluestein(padding) => bluestein::plan(cpu, problem, padding.len)?,
    })
}

fn four_steps<T: Float>(
    cpu: Cpu<T>,
    problem: DftProblem,
    column: &Method<T>,
    merging: &Merging<T>,
) -> Result<FourStep<T>, OutOfMemory> {
    let of_column = DftProblem { n: merging.height, ..problem };
    let column = match column {
        Method::Staged(first, merging) => {
            ColumnDft::Staged(Box::new(StagedFft::new(cpu.sizes, of_column, *first, merging)?))
        }
        other => ColumnDft::Other(build(cpu, of_column, other)?),
    };
    FourStep::new(cpu.sizes, problem, column, merging)
}

/// The transform of one sample, which only scales it.
struct OnePoint<T>(T, Data);

impl<T: Float> Algorithm<T> for OnePoint<T> {
    fn run(&self, io: Io<'_, T>, _: &mut [T], _: Crew<'_>) {
        let x = io.input();
        let bin = [x[0] * self.0, x.get(1).map_or(T::default(), |&im| im * self.0)];
        io.output().copy_from_slice(&bin);
    }

    fn scratch_len(&self) -> usize {
        0
    }

    fn counts(&self) -> OpCount {
        OpCount::MUL * self.1.parts()
    }
}

impl<T> fmt::Display for OnePoint<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one point")
    }
}
