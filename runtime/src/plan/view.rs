//! Transforms that are not back to back: strides, distances, and split complex arrays.

use super::element::{Element, Real};
use super::grid::{Grid, GridMut};
use crate::{Complex, Error};

/// The input of [`Plan::run_views`](crate::Plan::run_views).
///
/// ```
/// use kronel::{Kind, Norm, Plan, Transform, View, ViewMut};
///
/// // The two channels of an interleaved signal, to one spectrum after the other.
/// let stereo = [1.0, 10.0, 2.0, 20.0];
/// let plan: Plan<f32> = Transform::new(Kind::Hadamard, 2).norm(Norm::None).plan()?;
/// let mut y = [0.0; 4];
/// plan.run_views(View::new(&stereo).strided(2, 2, 1), ViewMut::new(&mut y))?;
/// assert_eq!(y, [3.0, -1.0, 30.0, -10.0]);
/// # Ok::<(), kronel::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct View<'a, E: Element> {
    parts: Parts<&'a [E], &'a [E::Real]>,
    layout: Option<Layout>,
}

/// The output of [`Plan::run_views`](crate::Plan::run_views).
#[derive(Debug)]
pub struct ViewMut<'a, E: Element> {
    parts: Parts<&'a mut [E], &'a mut [E::Real]>,
    layout: Option<Layout>,
}

#[derive(Clone, Copy, Debug)]
enum Parts<Elements, Reals> {
    Whole(Elements),
    Split(Reals, Reals),
}

impl<'a, E: Element> View<'a, E> {
    /// Transforms back to back, until [`strided`](Self::strided) says otherwise.
    pub fn new(elements: &'a [E]) -> Self {
        View { parts: Parts::Whole(elements), layout: None }
    }

    /// Makes it `count` transforms, with element `j` of transform `t` at index
    /// `t * distance + j * stride`. Inputs may overlap, as the frames of a spectrogram do.
    #[must_use]
    pub fn strided(self, count: usize, stride: usize, distance: usize) -> Self {
        View { layout: Some(Layout { count, stride, distance }), ..self }
    }

    /// Checks that it holds transforms of `each` elements.
    pub(super) fn grid(self, each: usize) -> Result<Grid<'a, E::Real>, Error> {
        let layout = Layout::checked(self.layout, self.len()?, each)?;
        // SAFETY: the layout has been checked against slices that are borrowed for `'a`.
        Ok(unsafe {
            match self.parts {
                Parts::Whole(elements) => layout.grid(elements.as_ptr(), None, each),
                Parts::Split(re, im) => layout.grid(re.as_ptr(), Some(im.as_ptr()), each),
            }
        })
    }

    fn len(&self) -> Result<usize, Error> {
        match self.parts {
            Parts::Whole(elements) => Ok(elements.len()),
            Parts::Split(re, im) => common_len(re, im),
        }
    }
}

impl<'a, T: Real> View<'a, Complex<T>> {
    /// Complex elements whose real and imaginary parts are in two slices of one length.
    pub fn split(re: &'a [T], im: &'a [T]) -> Self {
        View { parts: Parts::Split(re, im), layout: None }
    }
}

impl<'a, E: Element> ViewMut<'a, E> {
    /// Transforms back to back, until [`strided`](Self::strided) says otherwise.
    pub fn new(elements: &'a mut [E]) -> Self {
        ViewMut { parts: Parts::Whole(elements), layout: None }
    }

    /// Makes it `count` transforms, with element `j` of transform `t` at index
    /// `t * distance + j * stride`. No two may share an index. The gaps are never touched.
    #[must_use]
    pub fn strided(self, count: usize, stride: usize, distance: usize) -> Self {
        ViewMut { layout: Some(Layout { count, stride, distance }), ..self }
    }

    /// Checks that it holds distinct transforms of `each` elements.
    pub(super) fn grid(self, each: usize) -> Result<GridMut<'a, E::Real>, Error> {
        let len = match &self.parts {
            Parts::Whole(elements) => elements.len(),
            Parts::Split(re, im) => common_len(re, im)?,
        };
        let layout @ Layout { count, stride, distance } = Layout::checked(self.layout, len, each)?;
        if layout.overlaps(each) {
            return Err(Error::LayoutOverlap { count, each, stride, distance });
        }
        // SAFETY: the layout stays inside slices that are borrowed exclusively for `'a`, and gives
        // each element an index of its own.
        Ok(unsafe {
            GridMut::new(match self.parts {
                Parts::Whole(elements) => layout.grid(elements.as_mut_ptr(), None, each),
                Parts::Split(re, im) => layout.grid(re.as_mut_ptr(), Some(im.as_mut_ptr()), each),
            })
        })
    }
}

impl<'a, T: Real> ViewMut<'a, Complex<T>> {
    /// Complex elements whose real and imaginary parts are in two slices of one length.
    pub fn split(re: &'a mut [T], im: &'a mut [T]) -> Self {
        ViewMut { parts: Parts::Split(re, im), layout: None }
    }
}

fn common_len<T>(re: &[T], im: &[T]) -> Result<usize, Error> {
    let (real, imaginary) = (re.len(), im.len());
    if real == imaginary { Ok(real) } else { Err(Error::SplitLengths { real, imaginary }) }
}

#[derive(Clone, Copy, Debug)]
struct Layout {
    count: usize,
    stride: usize,
    distance: usize,
}

impl Layout {
    /// A layout, back to back by default, for transforms of `each` elements in a slice of `len`.
    fn checked(layout: Option<Layout>, len: usize, each: usize) -> Result<Layout, Error> {
        let Some(layout @ Layout { count, stride, distance }) = layout else {
            let packed = Layout { count: len / each, stride: 1, distance: each };
            return len
                .is_multiple_of(each)
                .then_some(packed)
                .ok_or(Error::ViewLength { len, each });
        };
        let last =
            || (count - 1).checked_mul(distance)?.checked_add((each - 1).checked_mul(stride)?);
        if count == 0 || last().is_some_and(|last| last < len) {
            Ok(layout)
        } else {
            Err(Error::LayoutBounds { len, count, each, stride, distance })
        }
    }

    /// Two indices first meet after `stride / g` transforms and `distance / g` elements, where `g`
    /// is the greatest common divisor.
    fn overlaps(self, each: usize) -> bool {
        let Layout { count, stride, distance } = self;
        let (mut divisor, mut rest) = (stride, distance);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        match divisor {
            0 => count > 1 || (count == 1 && each > 1),
            _ => stride / divisor < count && distance / divisor < each,
        }
    }

    /// # Safety
    /// As for [`Grid::new`].
    unsafe fn grid<'a, E: Element>(
        self,
        first: *const E,
        split: Option<*const E::Real>,
        each: usize,
    ) -> Grid<'a, E::Real> {
        let strides = [0, self.distance as isize, self.stride as isize];
        // SAFETY: the caller vouches for it.
        unsafe { Grid::new(first, split, [1, self.count, each], strides) }
    }
}
