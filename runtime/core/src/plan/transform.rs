//! What the user asks for, and whether it makes sense.

use crate::engine::LineRequest;
use crate::{Error, Kind, Norm, Window};
use alloc::vec::Vec;
use core::fmt;
use kronel_maths::{Divisor, Line};

/// The most points that a transform may have.
const MAX_POINTS: u64 = 1 << 30;
/// More than twice the axes that can be longer than 1.
const MAX_DIMENSIONS: usize = 64;

/// A length, or the lengths of a row-major array's axes: `8`, `[480, 640]`, a slice or a `Vec`.
pub trait Shape {
    /// The lengths, outermost first.
    fn lengths(&self) -> &[usize];
}

impl Shape for usize {
    fn lengths(&self) -> &[usize] {
        core::slice::from_ref(self)
    }
}

impl Shape for [usize] {
    fn lengths(&self) -> &[usize] {
        self
    }
}

impl<const N: usize> Shape for [usize; N] {
    fn lengths(&self) -> &[usize] {
        self
    }
}

impl Shape for Vec<usize> {
    fn lengths(&self) -> &[usize] {
        self
    }
}

impl<S: Shape + ?Sized> Shape for &S {
    fn lengths(&self) -> &[usize] {
        S::lengths(self)
    }
}

/// The description of a transform, from which to make a [`Plan`](crate::Plan).
///
/// Nothing is checked until [`plan`](Self::plan).
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Transform {
    pub(super) kind: Kind,
    pub(super) shape: Vec<usize>,
    pub(super) axes: Vec<usize>,
    pub(super) norm: Norm,
    pub(super) inverse: bool,
    pub(super) window: Option<Window>,
    scale: f64,
}

impl Transform {
    /// The forward transform along every axis, with the kind's default [`Norm`].
    ///
    /// In either direction, `shape` is that of the real side of an `Rdft`, and that of the
    /// coefficients of an `Mdct`.
    pub fn new(kind: Kind, shape: impl Shape) -> Self {
        let shape = bounded(shape.lengths());
        let norm = kind.default_norm();
        let axes = (0..shape.len()).collect();
        Transform { kind, shape, axes, norm, inverse: false, window: None, scale: 1.0 }
    }

    /// Sets the scaling.
    pub fn norm(self, norm: Norm) -> Self {
        Transform { norm, ..self }
    }

    /// Makes it the inverse transform.
    pub fn inverse(self) -> Self {
        Transform { inverse: true, ..self }
    }

    /// Transforms along only these axes, counted from 0. An `Rdft` halves the last one listed.
    pub fn axes(self, axes: &[usize]) -> Self {
        Transform { axes: bounded(axes), ..self }
    }

    /// Multiplies the time side along each transformed axis: a forward transform's input, or an
    /// inverse's output.
    pub fn window(self, window: Window) -> Self {
        Transform { window: Some(window), ..self }
    }

    /// Multiplies the output, on top of the [`norm`](Self::norm). It is folded into the plan's
    /// tables, and so takes no pass of its own.
    pub fn scale(self, scale: f64) -> Self {
        Transform { scale, ..self }
    }

    /// The engine checks the length of each transformed axis further.
    pub(super) fn check(&self, widths: [usize; 2]) -> Result<(), Error> {
        let dimensions = self.shape.len();
        if !(1..=MAX_DIMENSIONS).contains(&dimensions) {
            return Err(Error::Dimensions { limit: MAX_DIMENSIONS });
        }
        if let Some(axis) = self.shape.iter().position(|&len| len == 0) {
            return Err(Error::ZeroLength { axis });
        }
        check_points(&self.shape)?;
        if self.axes.is_empty() {
            return Err(Error::NoAxes);
        }
        for (index, &axis) in self.axes.iter().enumerate() {
            if axis >= dimensions {
                return Err(Error::NoSuchAxis { axis, dimensions });
            } else if self.axes[..index].contains(&axis) {
                return Err(Error::RepeatedAxis { axis });
            }
        }
        let line = self.line(self.axes[0]);
        let needed = [line.elements_in().1, line.elements_out().1];
        let plan = match needed {
            [1, 1] => "Plan<T>",
            [1, _] => "Plan<T, Complex<T>>",
            [_, 1] => "Plan<Complex<T>, T>",
            [_, _] => "Plan<Complex<T>>",
        };
        if widths == needed { Ok(()) } else { Err(Error::ElementTypes { plan }) }
    }

    /// The factor that the norm and the scale put on the whole transform.
    pub(super) fn factor(&self) -> f64 {
        // The engine refuses the lengths that have no gain, whatever their scale.
        let along = |&axis: &usize| self.line(axis).gain().max(1) as f64;
        let gain: f64 = self.axes.iter().map(along).product();
        self.scale * Divisor::of(self.norm, self.inverse).factor(gain)
    }

    /// What the engine does along one axis. An `Rdft` is complex along all but the last.
    #[inline(never)]
    pub(super) fn request(&self, axis: usize, scale: f64) -> LineRequest {
        let Line { kind, n, inverse } = self.line(axis);
        let is_complex = kind == Kind::Rdft && self.axes.last() != Some(&axis);
        let kind = if is_complex { Kind::Dft } else { kind };
        LineRequest { kind, n, inverse, scale, ortho_ends: self.norm == Norm::Ortho }
    }

    fn line(&self, axis: usize) -> Line {
        Line { kind: self.kind, n: self.shape[axis], inverse: self.inverse }
    }
}

impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.kind)?;
        for (axis, len) in self.shape.iter().enumerate() {
            write!(f, "{}{len}", if axis == 0 { ' ' } else { 'x' })?;
        }
        if !self.axes.iter().copied().eq(0..self.shape.len()) {
            write!(f, ", axes = {:?}", self.axes)?;
        }
        write!(f, "{}, norm = {}", if self.inverse { ", inverse" } else { "" }, self.norm)?;
        if self.scale != 1.0 {
            write!(f, ", scale = {}", self.scale)?;
        }
        self.window.iter().try_for_each(|window| write!(f, ", window = {window}"))
    }
}

/// Enough of a list to show that it is too long.
fn bounded(list: &[usize]) -> Vec<usize> {
    list[..list.len().min(MAX_DIMENSIONS + 1)].to_vec()
}

pub(crate) fn check_points(shape: &[usize]) -> Result<(), Error> {
    let points = shape.iter().fold(1, |points, &len| u64::saturating_mul(points, len as u64));
    if points <= MAX_POINTS { Ok(()) } else { Err(Error::TooManyPoints) }
}
