//! What every step of a plan can do.

use super::crew::Crew;
use super::fourier::line_columns::LineColumns;
use super::kernels::memory::{Source, cells};
use super::op_count::OpCount;
use super::request::LineRequest;
use super::whole::Whole;
use crate::buffer::OutOfMemory;
use alloc::boxed::Box;
use core::cell::Cell;
use core::fmt::Display;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// What all that is in a plan must be, since users share plans among threads and across panics.
pub trait Shareable: Send + Sync + UnwindSafe + RefUnwindSafe {}
impl<S: Send + Sync + UnwindSafe + RefUnwindSafe> Shareable for S {}

/// One way to compute one transform. It displays as the choices it made.
pub trait Algorithm<T>: Display + Shareable {
    /// Transforms from one to [`Self::most_lines`] lines, back to back, on as many threads of `crew`
    /// as it has work for. Neither number changes the bits. `scratch` starts on a cache line.
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>);
    fn most_lines(&self) -> usize {
        1
    }
    /// The same transform down columns, with the same bits, if it has one.
    fn down_columns(&self) -> Option<LineColumns<'_, T>> {
        None
    }
    /// Itself, if it is one kernel.
    fn as_whole(&self) -> Option<&Whole<T>> {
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
pub type CorePlanner<'a, T> = &'a dyn Fn(LineRequest) -> Result<Boxed<T>, OutOfMemory>;

/// How many lines of `each` there are among `reals`. A single one would notice a division.
#[inline(always)]
pub fn count_lines<T>(reals: &[T], each: usize) -> usize {
    if reals.len() <= each { 1 } else { reals.len() / each }
}

/// The input and the output of a run. Borrowing them in turn makes in-place runs safe.
pub struct Io<'a, T> {
    /// Nothing, for a run in place.
    input: Option<&'a [T]>,
    output: &'a mut [T],
}

impl<'a, T> Io<'a, T> {
    /// In place if there is no `input`.
    #[inline]
    pub fn new(input: Option<&'a [T]>, output: &'a mut [T]) -> Self {
        Io { input, output }
    }

    #[inline]
    pub fn apart(input: &'a [T], output: &'a mut [T]) -> Self {
        Io { input: Some(input), output }
    }

    #[inline]
    pub fn in_place(both: &'a mut [T]) -> Self {
        Io { input: None, output: both }
    }

    #[inline]
    pub fn input(&self) -> &[T] {
        self.input.unwrap_or(self.output)
    }

    #[inline]
    pub fn output(self) -> &'a mut [T] {
        self.output
    }

    /// The input, unless it is the output, and the output.
    #[inline]
    pub fn split(self) -> (Option<&'a [T]>, &'a mut [T]) {
        (self.input, self.output)
    }

    /// Both sides for a kernel.
    #[inline]
    pub fn sides(self) -> (Source<'a, T>, &'a [Cell<T>]) {
        let (input, output) = self.split();
        let output = cells(output);
        (input.map_or(output.into(), Source::from), output)
    }
}
