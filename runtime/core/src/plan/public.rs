//! The typed face of a plan. It only checks lengths, since users' crates compile it.

use super::batch::Batch;
use super::element::{Element, Engine};
use super::operations::Operations;
use super::runner::Runner;
use super::shared::Shared;
use super::transform::Transform;
use super::view::{View, ViewMut};
use crate::Error;
use crate::engine::Whole;
use crate::plain::{cast, cast_mut};
use core::fmt;
use core::marker::PhantomData;

/// A transform from elements `I` to elements `O`, ready to run.
///
/// ```
/// use kronel::{Complex, Kind, Plan, Transform};
///
/// let fft: Plan<f32, Complex<f32>> = Transform::new(Kind::Rdft, 4).plan()?;
/// let mut spectrum = vec![Complex::ZERO; fft.output_len()];
/// fft.run(&[1.0, 2.0, 3.0, 4.0], &mut spectrum)?;
/// assert_eq!(spectrum[1], Complex::new(-2.0, 2.0));
/// # Ok::<(), kronel::Error>(())
/// ```
///
/// Threads can share a plan, and clones share its tables. It finds its own working memory, which it
/// allocates on a first run and then reuses. Printing it shows the algorithms that it chose.
#[cfg_attr(target_has_atomic = "ptr", derive(Clone))]
pub struct Plan<I: Element, O: Element<Real = I::Real> = I> {
    pub(super) runner: Shared<dyn Runner<I::Real>>,
    /// The way past the runner, for a transform that is one kernel.
    whole: Option<Shared<Whole<I::Real>>>,
    input_len: usize,
    output_len: usize,
    output: PhantomData<O>,
}

impl Transform {
    /// Chooses the algorithms and computes their tables, for input `I` and output `O`.
    ///
    /// # Errors
    /// If the kind has no such length, the types do not fit the kind, there are more than 2^30
    /// points, the axes, the window or the scale are invalid, or memory runs out.
    pub fn plan<I: Element, O: Element<Real = I::Real>>(&self) -> Result<Plan<I, O>, Error> {
        self.check([I::FLOATS, O::FLOATS])?;
        Ok(Plan::new(I::Real::runner(self)?))
    }
}

#[cfg(not(target_has_atomic = "ptr"))]
impl<I: Element, O: Element<Real = I::Real>> Clone for Plan<I, O> {
    fn clone(&self) -> Self {
        self.runner.transform().plan().expect("there is memory for another plan")
    }
}

impl<I: Element, O: Element<Real = I::Real>> Plan<I, O> {
    fn new(runner: Shared<dyn Runner<I::Real>>) -> Self {
        let [inputs, outputs] = runner.reals();
        Plan {
            whole: runner.whole(),
            runner,
            input_len: inputs / I::FLOATS,
            output_len: outputs / O::FLOATS,
            output: PhantomData,
        }
    }

    /// How many elements one transform reads.
    pub fn input_len(&self) -> usize {
        self.input_len
    }

    /// How many elements one transform writes.
    pub fn output_len(&self) -> usize {
        self.output_len
    }

    /// The operations in one transform.
    pub fn operations(&self) -> Operations {
        self.runner.operations()
    }

    /// Transforms `x` into `y`: one transform, or any number back to back.
    ///
    /// # Errors
    /// If the slices do not hold the same whole number of transforms, or memory runs out.
    #[inline]
    pub fn run(&self, x: &[I], y: &mut [O]) -> Result<(), Error> {
        if x.len() != self.input_len || y.len() != self.output_len {
            self.check_lengths(x.len(), y.len())?;
        } else if let Some(whole) = &self.whole {
            whole.transform(Some(cast(x)), cast_mut(y));
            return Ok(());
        }
        self.runner.run(Some(cast(x)), cast_mut(y))
    }

    /// [`run`](Self::run) for real-time threads: it never allocates, locks or uses another thread.
    ///
    /// # Errors
    /// If the lengths do not fit, or `scratch` is shorter than [`scratch_len`](Self::scratch_len).
    #[inline]
    pub fn run_with_scratch(
        &self,
        x: &[I],
        y: &mut [O],
        scratch: &mut [I::Real],
    ) -> Result<(), Error> {
        if self.whole_for(x.len(), y.len()).is_some() {
            return self.run(x, y);
        }
        self.check_lengths(x.len(), y.len())?;
        self.runner.run_with(Some(cast(x)), cast_mut(y), scratch)
    }

    /// The least scratch for slices of any number of transforms. It may hold anything.
    pub fn scratch_len(&self) -> usize {
        self.runner.scratch_len(true)
    }

    /// Transforms strided or split data, with the same bits as [`run`](Self::run) gives.
    ///
    /// # Errors
    /// If a layout leaves its slice, outputs overlap, the counts differ, or memory runs out.
    pub fn run_views(&self, x: View<'_, I>, y: ViewMut<'_, O>) -> Result<(), Error> {
        self.runner.run_batch(self.batch(x, y)?, None)
    }

    /// [`run_views`](Self::run_views) for real-time threads.
    ///
    /// # Errors
    /// If the views do not fit, or `scratch` is shorter than
    /// [`view_scratch_len`](Self::view_scratch_len).
    pub fn run_views_with_scratch(
        &self,
        x: View<'_, I>,
        y: ViewMut<'_, O>,
        scratch: &mut [I::Real],
    ) -> Result<(), Error> {
        self.runner.run_batch(self.batch(x, y)?, Some(scratch))
    }

    /// The least scratch for views of any layout and any number of transforms.
    pub fn view_scratch_len(&self) -> usize {
        self.runner.scratch_len(false)
    }

    /// The kernel, if there is one and these are the lengths of a single transform.
    #[inline(always)]
    fn whole_for(&self, input: usize, output: usize) -> Option<&Whole<I::Real>> {
        self.whole.as_deref().filter(|_| (input, output) == (self.input_len, self.output_len))
    }

    #[inline]
    fn check_lengths(&self, input: usize, output: usize) -> Result<(), Error> {
        let (each_input, each_output) = (self.input_len, self.output_len);
        // A single transform is recognized without dividing.
        let fits = (input, output) == (each_input, each_output)
            || (input.is_multiple_of(each_input)
                && (input / each_input).checked_mul(each_output) == Some(output));
        if fits {
            Ok(())
        } else {
            Err(Error::BatchLengths { input, output, each_input, each_output })
        }
    }

    fn batch<'a>(&self, x: View<'a, I>, y: ViewMut<'a, O>) -> Result<Batch<'a, I::Real>, Error> {
        let (x, y) = (x.grid(self.input_len)?, y.grid(self.output_len)?);
        let (inputs, outputs) = (x.lines(), y.as_grid().lines());
        if inputs == outputs {
            Ok(Batch { x: Some(x), y })
        } else {
            Err(Error::ViewCounts { inputs, outputs })
        }
    }
}

impl<E: Element> Plan<E> {
    /// Replaces each transform in `x` by its result.
    ///
    /// # Errors
    /// If `x` does not hold a whole number of transforms, memory runs out, or the kind is `Mdct`,
    /// whose sides differ in length.
    #[inline]
    pub fn run_in_place(&self, x: &mut [E]) -> Result<(), Error> {
        if let Some(whole) = self.whole_for(x.len(), x.len()) {
            whole.transform(None, cast_mut(x));
            return Ok(());
        }
        self.check_in_place()?;
        self.check_lengths(x.len(), x.len())?;
        self.runner.run(None, cast_mut(x))
    }

    /// [`run_in_place`](Self::run_in_place) for real-time threads.
    ///
    /// # Errors
    /// If `x` does not fit, or `scratch` is shorter than [`scratch_len`](Self::scratch_len).
    #[inline]
    pub fn run_in_place_with_scratch(
        &self,
        x: &mut [E],
        scratch: &mut [E::Real],
    ) -> Result<(), Error> {
        if self.whole_for(x.len(), x.len()).is_some() {
            return self.run_in_place(x);
        }
        self.check_in_place()?;
        self.check_lengths(x.len(), x.len())?;
        self.runner.run_with(None, cast_mut(x), scratch)
    }

    /// [`run_in_place`](Self::run_in_place) for strided or split data.
    ///
    /// # Errors
    /// If the layout leaves its slice or overlaps, memory runs out, or the kind is `Mdct`.
    pub fn run_view_in_place(&self, x: ViewMut<'_, E>) -> Result<(), Error> {
        self.check_in_place()?;
        self.runner.run_batch(Batch { x: None, y: x.grid(self.input_len)? }, None)
    }

    /// [`run_view_in_place`](Self::run_view_in_place) for real-time threads.
    ///
    /// # Errors
    /// If the view does not fit, or `scratch` is shorter than
    /// [`view_scratch_len`](Self::view_scratch_len).
    pub fn run_view_in_place_with_scratch(
        &self,
        x: ViewMut<'_, E>,
        scratch: &mut [E::Real],
    ) -> Result<(), Error> {
        self.check_in_place()?;
        self.runner.run_batch(Batch { x: None, y: x.grid(self.input_len)? }, Some(scratch))
    }

    #[inline]
    pub(super) fn check_in_place(&self) -> Result<(), Error> {
        let (each_input, each_output) = (self.input_len, self.output_len);
        if each_input == each_output {
            Ok(())
        } else {
            Err(Error::NotInPlace { each_input, each_output })
        }
    }
}

impl<I: Element, O: Element<Real = I::Real>> fmt::Display for Plan<I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.runner.fmt(f)
    }
}

impl<I: Element, O: Element<Real = I::Real>> fmt::Debug for Plan<I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plan({})", self.runner.transform())
    }
}
