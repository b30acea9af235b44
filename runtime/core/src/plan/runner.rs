//! The boundary that keeps the engine out of the code that runs a plan.
//!
//! A generic function is compiled in the crate that calls it, but a trait object's methods are
//! compiled where the object is made.

use super::batch::{Batch, LineStep, tiled_scratch_len};
use super::operations::Operations;
use super::passes::ArrayPlan;
use super::shared::Shared;
use super::transform::Transform;
use crate::Error;
use crate::buffer::{line_len, misalignment};
use crate::engine::{Crew, Float, Pool, Whole};
use core::fmt;
use core::panic::RefUnwindSafe;

/// A plan over flat reals. Its callers have checked that the data holds whole transforms.
///
/// With no `x` it runs in place. With `scratch` it uses no other memory and no other thread.
pub trait Runner<T>: fmt::Display + Send + Sync + RefUnwindSafe {
    fn transform(&self) -> &Transform;
    /// The reals in one transform's input, and in its output.
    fn reals(&self) -> [usize; 2];
    fn operations(&self) -> Operations;
    /// The one kernel that does the whole transform, if there is one.
    fn whole(&self) -> Option<Shared<Whole<T>>>;
    /// The caller's scratch for contiguous data, or for any batch.
    fn scratch_len(&self, contiguous: bool) -> usize;
    fn run(&self, x: Option<&[T]>, y: &mut [T]) -> Result<(), Error>;
    fn run_with(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T]) -> Result<(), Error>;
    fn run_batch(&self, batch: Batch<'_, T>, scratch: Option<&mut [T]>) -> Result<(), Error>;
}

pub(super) struct Planned<T: Float> {
    transform: Transform,
    passes: ArrayPlan<T>,
    pool: Pool,
}

/// Only the pool ever changes, and a panic leaves nothing there but dirty scratch.
impl<T: Float> RefUnwindSafe for Planned<T> {}

impl<T: Float> Planned<T> {
    pub(super) fn new(transform: &Transform) -> Result<Self, Error> {
        let passes = ArrayPlan::new(transform)?;
        Ok(Planned { transform: transform.clone(), passes, pool: Pool::default() })
    }

    /// A single line needs none of the passes' bookkeeping.
    fn step(&self) -> &dyn LineStep<T> {
        self.passes.as_line().map_or(&self.passes, |axis| axis)
    }

    #[inline(always)]
    fn run_here(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        match self.passes.as_line() {
            Some(axis) => axis.run(x, y, scratch, crew),
            None => self.passes.run(x, y, scratch, crew),
        }
    }

    #[inline(always)]
    fn aligned<'a>(&self, scratch: &'a mut [T], contiguous: bool) -> Result<&'a mut [T], Error> {
        let (len, needed) = (scratch.len(), self.scratch_len(contiguous));
        let start = misalignment(scratch).min(len);
        if len < needed {
            Err(Error::ShortScratch { len, needed })
        } else {
            Ok(&mut scratch[start..])
        }
    }
}

impl<T: Float> Runner<T> for Planned<T> {
    fn transform(&self) -> &Transform {
        &self.transform
    }

    fn reals(&self) -> [usize; 2] {
        self.passes.reals()
    }

    fn operations(&self) -> Operations {
        let counts = self.passes.counts();
        Operations { adds: counts.adds, muls: counts.muls }
    }

    fn whole(&self) -> Option<Shared<Whole<T>>> {
        self.passes.as_line()?.as_whole().cloned().map(Shared::new)
    }

    #[inline]
    fn scratch_len(&self, contiguous: bool) -> usize {
        let len = match contiguous {
            true => self.passes.scratch_len(),
            false => tiled_scratch_len(self.step(), usize::MAX),
        };
        if len == 0 { 0 } else { len + line_len::<T>() }
    }

    fn run(&self, x: Option<&[T]>, y: &mut [T]) -> Result<(), Error> {
        if Crew::drawing_on(&self.pool).shares::<T>(y.len()) > 1 {
            return self.run_batch(Batch::contiguous(self.step(), x, y), None);
        }
        Ok(self.pool.with(
            self.passes.scratch_len(),
            #[inline(always)]
            |scratch| self.run_here(x, y, scratch, Crew::ALONE),
        )?)
    }

    fn run_with(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T]) -> Result<(), Error> {
        self.run_here(x, y, self.aligned(scratch, true)?, Crew::ALONE);
        Ok(())
    }

    fn run_batch(&self, batch: Batch<'_, T>, scratch: Option<&mut [T]>) -> Result<(), Error> {
        let step = self.step();
        if let Some(scratch) = scratch {
            batch.run(step, self.aligned(scratch, false)?, Crew::ALONE);
            return Ok(());
        }
        Ok(self.pool.with(batch.scratch_len(step), |scratch| {
            batch.run(step, scratch, Crew::drawing_on(&self.pool))
        })?)
    }
}

impl<T: Float> fmt::Display for Planned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}{}", self.transform, self.operations(), self.passes)
    }
}
