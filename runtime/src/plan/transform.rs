//! What the user asks for, and whether it makes sense.

use super::element::{Element, Precompiled};
use super::{Kind, Norm, Plan, Window, sqrt};
use crate::Error;
use alloc::vec::Vec;
use core::fmt;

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

/// The description of a transform, from which to make a [`Plan`].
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
}

impl Transform {
    /// The forward transform along every axis, with the kind's default [`Norm`].
    ///
    /// In either direction, `shape` is that of the real side of an `Rdft`, and that of the
    /// coefficients of an `Mdct`.
    pub fn new(kind: Kind, shape: impl Shape) -> Self {
        let shape = bounded(shape.lengths());
        let fourier = matches!(kind, Kind::Dft | Kind::Rdft | Kind::Dht);
        let norm = if fourier { Norm::Backward } else { Norm::Ortho };
        let axes = (0..shape.len()).collect();
        Transform { kind, shape, axes, norm, inverse: false, window: None }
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

    /// Chooses the algorithms and computes their tables, for input `I` and output `O`.
    ///
    /// # Errors
    /// If the kind has no such length, the types do not fit the kind, there are more than 2^30
    /// points, the axes or the window are invalid, or memory runs out.
    pub fn plan<I: Element, O: Element<Real = I::Real>>(&self) -> Result<Plan<I, O>, Error> {
        self.check([I::FLOATS, O::FLOATS])?;
        Ok(Plan::new(I::Real::runner(self)?))
    }

    /// The engine checks the length of each transformed axis further.
    fn check(&self, widths: [usize; 2]) -> Result<(), Error> {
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
        let (needed, plan) = match (self.kind, self.inverse) {
            (Kind::Dft, _) => ([2, 2], "Plan<Complex<T>>"),
            (Kind::Rdft, false) => ([1, 2], "Plan<T, Complex<T>>"),
            (Kind::Rdft, true) => ([2, 1], "Plan<Complex<T>, T>"),
            _ => ([1, 1], "Plan<T>"),
        };
        if widths == needed { Ok(()) } else { Err(Error::ElementTypes { plan }) }
    }

    /// The factor that the norm puts on the whole transform.
    pub(super) fn scale(&self) -> f64 {
        let along = |&axis: &usize| {
            let n = self.shape[axis] as f64;
            match self.kind {
                Kind::Dft | Kind::Rdft | Kind::Dht | Kind::Hadamard | Kind::Walsh => n,
                // The engine refuses a `dct1` of one point, whatever its scale.
                Kind::Dct1 => 2.0 * (n - 1.0).max(1.0),
                Kind::Dst1 => 2.0 * (n + 1.0),
                Kind::Mdct => n / 2.0,
                Kind::Dct2 | Kind::Dct3 | Kind::Dct4 => 2.0 * n,
                Kind::Dst2 | Kind::Dst3 | Kind::Dst4 => 2.0 * n,
            }
        };
        let reciprocal = 1.0 / self.axes.iter().map(along).product::<f64>();
        match (self.norm, self.inverse) {
            (Norm::Ortho, _) => sqrt(reciprocal),
            (Norm::Backward, true) | (Norm::Forward, false) => reciprocal,
            _ => 1.0,
        }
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
