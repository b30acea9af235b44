//! The ways to compute a Fourier transform, as plain data.

use crate::engine::kernels::Kernels;
use alloc::boxed::Box;
use alloc::vec::Vec;

/// What the samples are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Data {
    Complex,
    Real,
}

impl Data {
    /// The reals in a sample.
    pub(super) fn parts(self) -> usize {
        if self == Data::Complex { 2 } else { 1 }
    }

    /// How many bins of a transform of `n` samples say all there is.
    pub(super) fn bins(self, n: usize) -> usize {
        if self == Data::Complex { n } else { n / 2 + 1 }
    }
}

/// A transform of complex data, or a forward one of an odd number of reals.
#[derive(Clone, Copy)]
pub struct DftProblem {
    pub data: Data,
    pub n: usize,
    pub inverse: bool,
    pub scale: f64,
}

pub enum Method<T: 'static> {
    OnePoint,
    /// A first pass, whose results are then merged.
    Staged(Butterfly, Merging<T>),
    /// Each column by a method of its own, whose results are then merged.
    FourStep(Box<Method<T>>, Merging<T>),
    Rader(Padding<T>),
    Bluestein(Padding<T>),
}

/// How the first pass of a staged transform computes its columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Butterfly {
    Codelet,
    /// The same, from the samples of a DCT-II, which it reorders as it reads them.
    Folding,
    Matrix,
}

/// How the transforms of the columns become one.
pub struct Merging<T: 'static> {
    pub kernels: &'static Kernels<T>,
    /// The points in a column.
    pub height: usize,
    /// The radix of each pass, in the order that they run. Their product is the number of columns.
    /// In a four-step transform the first is that of a first pass down columns, and may be one.
    pub radices: Vec<usize>,
}

/// The length of a convolution, and how it transforms. For real data, that is how it transforms
/// half as many complex points.
pub struct Padding<T: 'static> {
    pub len: usize,
    pub method: Box<Method<T>>,
}

impl<T> Method<T> {
    /// Whether it holds a convolution.
    pub fn convolves(&self) -> bool {
        match self {
            Method::OnePoint | Method::Staged(..) => false,
            Method::FourStep(column, _) => column.convolves(),
            Method::Rader(_) | Method::Bluestein(_) => true,
        }
    }
}
