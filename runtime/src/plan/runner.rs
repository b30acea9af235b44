//! The boundary behind which everything is compiled once, for `f32` and for `f64`.
//!
//! A generic function is compiled in the crate that calls it, but a trait object's methods are
//! compiled where the object is made.

use super::batch::{Batch, Helpers, Step, tiled_scratch_len};
use super::buffer::{line_len, misalignment};
use super::element::Float;
use super::passes::Passes;
use super::scratch::Pool;
use super::{Operations, Transform};
use crate::Error;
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
    /// The caller's scratch for contiguous data, or for any batch.
    fn scratch_len(&self, contiguous: bool) -> usize;
    fn run(&self, x: Option<&[T]>, y: &mut [T]) -> Result<(), Error>;
    fn run_with(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T]) -> Result<(), Error>;
    fn run_batch(&self, batch: Batch<'_, T>, scratch: Option<&mut [T]>) -> Result<(), Error>;
}

pub(super) struct Planned<T: Float> {
    transform: Transform,
    passes: Passes<T>,
    pool: Pool,
}

/// Only the pool ever changes, and a panic leaves nothing there but dirty scratch.
impl<T: Float> RefUnwindSafe for Planned<T> {}

impl<T: Float> Planned<T> {
    pub(super) fn new(transform: &Transform) -> Result<Self, Error> {
        let passes = Passes::new(transform)?;
        Ok(Planned { transform: transform.clone(), passes, pool: Pool::default() })
    }

    /// A single line needs none of the passes' bookkeeping.
    fn step(&self) -> &dyn Step<T> {
        self.passes.as_line().map_or(&self.passes, |axis| axis)
    }

    #[inline(always)]
    fn run_here(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], helpers: Helpers<'_>) {
        match self.passes.as_line() {
            Some(axis) => axis.run(x, y, scratch, helpers),
            None => self.passes.run(x, y, scratch, helpers),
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
        self.passes.operations()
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
        #[cfg(feature = "rayon")]
        if super::batch::threads::would_help::<T>(y.len()) {
            return self.run_batch(Batch::contiguous(self.step(), x, y), None);
        }
        self.pool.with(
            self.passes.scratch_len(),
            #[inline(always)]
            |scratch| self.run_here(x, y, scratch, None),
        )
    }

    fn run_with(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T]) -> Result<(), Error> {
        self.run_here(x, y, self.aligned(scratch, true)?, None);
        Ok(())
    }

    fn run_batch(&self, batch: Batch<'_, T>, scratch: Option<&mut [T]>) -> Result<(), Error> {
        let step = self.step();
        if let Some(scratch) = scratch {
            batch.run(step, self.aligned(scratch, false)?, None);
            return Ok(());
        }
        self.pool
            .with(batch.scratch_len(step), |scratch| batch.run(step, scratch, Some(&self.pool)))
    }
}

impl<T: Float> fmt::Display for Planned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}{}", self.transform, self.operations(), self.passes)
    }
}
