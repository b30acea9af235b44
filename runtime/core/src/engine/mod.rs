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
mod line;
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
pub(crate) use kernels::transpose::Transposition;
pub(crate) use line::LinePlan;
pub(crate) use op_count::OpCount;
pub(crate) use pool::Pool;
pub(crate) use request::LineRequest;
pub(crate) use whole::Whole;

use crate::Kind;
use crate::buffer::OutOfMemory;
use algorithm::Boxed;
use alloc::boxed::Box;
use kernels::Cpu;
use kronel_maths::trig::{self, cos_sin};
use kronel_maths::{Family, integers as primes};

/// No table or scratch has this many reals for each point, so lengths cannot overflow.
const MOST_REALS_PER_POINT: usize = 48;

type Planner<'a, T> = &'a dyn Fn() -> Result<Boxed<T>, OutOfMemory>;

/// The kind must exist at this length.
pub(crate) fn plan_line<T: Float>(request: LineRequest) -> Result<LinePlan<T>, OutOfMemory> {
    Ok(LinePlan::around(plan(Cpu::detect(), request)?, request.reals()))
}

/// The last axes as one line, and how many they are: see [`block::plan`].
pub(crate) fn plan_block<T: Float>(
    axes: &[LineRequest],
) -> Result<Option<(LinePlan<T>, usize)>, OutOfMemory> {
    let cpu = Cpu::detect();
    block::plan(cpu, axes, &|line| plan(cpu, line))
}

fn plan<T: Float>(cpu: Cpu<T>, request: LineRequest) -> Result<Boxed<T>, OutOfMemory> {
    if request.n > usize::MAX / MOST_REALS_PER_POINT {
        return Err(OutOfMemory { bytes: usize::MAX });
    }
    match Whole::find(cpu, request) {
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
