//! One-dimensional transforms of any kind and length, which plans are made of.
//!
//! A [`LinePlan`] is a tree of [`algorithm::Algorithm`]s. The kinds in `cosine` and `hartley` reduce to those in
//! `fourier`, whose passes are the loops in `kernels` around the butterflies in `generated`.
//! `docs/plan-internals.md` gives the whole picture.

mod algorithm;
mod block;
#[cfg(feature = "calibrate")]
pub mod calibrate;
mod columns;
mod cosine;
mod costs;
mod crew;
mod dense;
mod factors;
mod fourier;
#[rustfmt::skip]
mod generated;
mod float;
mod hadamard;
mod hartley;
mod kernels;
mod matrices;
mod op_count;
#[cfg_attr(not(target_has_atomic = "ptr"), path = "no_pool.rs")]
mod pool;
mod reduced;
mod request;
mod scratch;
#[cfg(test)]
mod tests;
mod whole;
mod wrapped;

pub(crate) use algorithm::Io;
pub(crate) use columns::ColumnPlan;
pub(crate) use costs::SIZES;
pub(crate) use crew::Crew;
pub use float::Float;
pub(crate) use fourier::line_columns::{LineColumns, SpreadColumns};
pub(crate) use kernels::memory::{OwnedStrip, SharedBand, keep_rolled};
pub(crate) use kernels::transpose::transpose;
pub(crate) use op_count::OpCount;
pub(crate) use pool::Pool;
pub(crate) use request::LineRequest;
pub(crate) use whole::Whole;

use crate::Kind;
use crate::buffer::OutOfMemory;
use algorithm::Boxed;
use alloc::boxed::Box;
use core::fmt;
use kernels::Cpu;
use kernels::memory::prefetch;
use kronel_maths::trig::{self, cos_sin};
use kronel_maths::{Family, integers as primes};

/// A transform of contiguous reals, a complex number being its real and then its imaginary part.
pub(crate) struct LinePlan<T> {
    algorithm: Boxed<T>,
    reals_in: usize,
    reals_out: usize,
}

impl<T: Float> LinePlan<T> {
    /// The kind must exist at this length.
    pub(crate) fn new(request: LineRequest) -> Result<Self, OutOfMemory> {
        Ok(Self::around(T::plan(request)?, request))
    }

    /// The last axes as one line, and how many they are: see [`block::plan`].
    pub(crate) fn of_block(axes: &[LineRequest]) -> Result<Option<(Self, usize)>, OutOfMemory> {
        let Some((algorithm, taken)) = block::plan(Cpu::detect(), axes)? else { return Ok(None) };
        let [reals_in, reals_out] = block::reals(&axes[axes.len() - taken..]);
        Ok(Some((LinePlan { algorithm, reals_in, reals_out }, taken)))
    }

    fn around(algorithm: Boxed<T>, request: LineRequest) -> Self {
        let [reals_in, reals_out] = request.reals();
        LinePlan { algorithm, reals_in, reals_out }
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
    pub(crate) fn counts(&self) -> OpCount {
        self.algorithm.counts()
    }

    pub(crate) fn down_columns(&self) -> Option<LineColumns<'_, T>> {
        self.algorithm.down_columns()
    }

    /// Transforms any number of lines, back to back. A single one may be shared with `crew`.
    #[inline(always)]
    pub(crate) fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (x, y) = io.split();
        if y.len() == self.reals_out {
            self.algorithm.run(Io::new(x, y), scratch, crew);
        } else {
            self.run_batch(x, y, scratch);
        }
    }

    #[inline(never)]
    fn run_batch(&self, mut x: Option<&[T]>, mut y: &mut [T], scratch: &mut [T]) {
        let lines = self.algorithm.most_lines();
        let [inputs, outputs] = [self.reals_in, self.reals_out].map(|it| it.saturating_mul(lines));
        // Passes write a line in several places at once, which a CPU does not foresee.
        let bytes = x.map_or(0, size_of_val) + size_of_val(y);
        let looks_ahead =
            bytes > SIZES.largest_staged && outputs <= SIZES.first_level / size_of::<T>();
        while !y.is_empty() {
            let output;
            (output, y) = y.split_at_mut(outputs.min(y.len()));
            if looks_ahead {
                prefetch(&y[..outputs.min(y.len())]);
            }
            let input = x.as_mut().and_then(|x| x.split_off(..inputs.min(x.len())));
            self.algorithm.run(Io::new(input, output), scratch, Crew::ALONE);
        }
    }
}

impl<T> fmt::Display for LinePlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.algorithm.fmt(f)
    }
}

/// No table or scratch has this many reals for each point, so lengths cannot overflow.
const MOST_REALS_PER_POINT: usize = 48;

type Planner<'a, T> = &'a dyn Fn() -> Result<Boxed<T>, OutOfMemory>;

fn plan<T: Float>(cpu: Cpu<T>, request: LineRequest) -> Result<Boxed<T>, OutOfMemory> {
    if request.n > usize::MAX / MOST_REALS_PER_POINT {
        return Err(OutOfMemory { bytes: usize::MAX });
    }
    match Whole::find(cpu, request, 1) {
        Some(whole) => Ok(Box::new(whole)),
        None => in_passes(cpu, request),
    }
}

fn in_passes<T: Float>(cpu: Cpu<T>, request: LineRequest) -> Result<Boxed<T>, OutOfMemory> {
    let LineRequest { kind, n, inverse, scale, ortho_ends } = request;
    let plan_core = &|core| plan(cpu, core);
    if let Family::Sinusoid(sinusoid) = Family::of(kind) {
        let (wave, number) = (sinusoid.wave, sinusoid.number());
        if number == 1 && n >= cosine::SHORTEST {
            return cosine::one::plan(cpu, wave, request, plan_core);
        } else if number == 2 || number == 3 {
            return cosine::two::plan(cpu, wave, n, inverse != (number == 3), scale, ortho_ends);
        } else if number == 4 && n.is_multiple_of(2) && n >= cosine::SHORTEST {
            return cosine::four::plan(cpu, wave, n, scale);
        }
    } else if kind == Kind::Mdct && n >= cosine::SHORTEST {
        return cosine::lapped::plan(cpu, request, plan_core);
    }
    let with_passes: [(Kind, Planner<'_, T>); 5] = [
        (Kind::Dft, &|| fourier::complex(cpu, n, inverse, scale)),
        (Kind::Rdft, &|| fourier::real(cpu, n, inverse, scale)),
        (Kind::Dht, &|| hartley::plan(cpu, n, scale)),
        (Kind::Hadamard, &|| hadamard::plan(cpu, n, inverse, scale)),
        (Kind::Walsh, &|| Ok(hadamard::walsh(cpu, n, scale))),
    ];
    match with_passes.into_iter().find(|&(own, _)| own == kind) {
        Some((_, plan)) => plan(),
        // Whatever has no passes of its own runs the rows of its reduction.
        None => reduced::plan(cpu.sizes, request, plan_core),
    }
}
