//! What every step of a plan can do.

use super::crew::Crew;
use super::fourier::line_columns::LineColumns;
use super::kernels::memory::{Source, cells};
use super::op_count::OpCount;
use super::request::LineRequest;
use crate::Error;
use alloc::boxed::Box;
use core::cell::Cell;
use core::fmt::Display;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// One way to compute one transform. It displays as the choices it made.
pub trait Algorithm<T>: Display + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Transforms one line. `scratch` starts on a cache line.
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]);
    /// [`Self::run`], with the same bits, on as many threads of `crew` as it has work for.
    fn run_shared(&self, io: Io<'_, T>, scratch: &mut [T], _crew: Crew<'_>) {
        self.run(io, scratch);
    }
    /// Whether a run takes any number of lines, back to back.
    fn takes_batches(&self) -> bool {
        false
    }
    /// The same transform down columns, with the same bits, if it has one.
    fn down_columns(&self) -> Option<LineColumns<'_, T>> {
        None
    }
    fn scratch_len(&self) -> usize;
    /// The scratch that is enough when the sides are apart.
    fn apart_scratch_len(&self) -> usize {
        self.scratch_len()
    }
    fn counts(&self) -> OpCount;
}

pub type Boxed<T> = Box<dyn Algorithm<T>>;

/// Plans the simpler transforms that one is made of.
pub type CorePlanner<'a, T> = &'a dyn Fn(LineRequest) -> Result<Boxed<T>, Error>;

/// The input and the output of one transform. Borrowing them in turn makes in-place runs safe.
pub enum Io<'a, T> {
    Apart(&'a [T], &'a mut [T]),
    InPlace(&'a mut [T]),
}

impl<'a, T> Io<'a, T> {
    /// In place if there is no `input`.
    #[inline]
    pub fn new(input: Option<&'a [T]>, output: &'a mut [T]) -> Self {
        match input {
            Some(input) => Io::Apart(input, output),
            None => Io::InPlace(output),
        }
    }

    #[inline]
    pub fn output_len(&self) -> usize {
        match self {
            Io::Apart(_, output) | Io::InPlace(output) => output.len(),
        }
    }

    #[inline]
    pub fn input(&self) -> &[T] {
        match self {
            Io::Apart(input, _) => input,
            Io::InPlace(both) => both,
        }
    }

    #[inline]
    pub fn output(self) -> &'a mut [T] {
        match self {
            Io::Apart(_, output) | Io::InPlace(output) => output,
        }
    }

    /// The input, unless it is the output, and the output.
    #[inline]
    pub fn split(self) -> (Option<&'a [T]>, &'a mut [T]) {
        match self {
            Io::Apart(input, output) => (Some(input), output),
            Io::InPlace(both) => (None, both),
        }
    }

    /// Both sides for a kernel.
    #[inline]
    pub fn sides(self) -> (Source<'a, T>, &'a [Cell<T>]) {
        let (input, output) = self.split();
        let output = cells(output);
        (input.map_or(output.into(), Source::from), output)
    }
}
