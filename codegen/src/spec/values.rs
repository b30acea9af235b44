//! The options that hold numbers. Each prints as a declaration spells it.

use std::fmt;

/// A length, or rows and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape {
    lengths: [usize; 2],
    rank: usize,
}

impl Shape {
    /// The length of each axis, outermost first.
    pub fn dims(&self) -> &[usize] {
        &self.lengths[..self.rank]
    }

    /// The product of the lengths, or `usize::MAX` if that overflows.
    pub fn points(&self) -> usize {
        self.dims().iter().fold(1, |product, &length| product.saturating_mul(length))
    }

    /// The length of the innermost axis.
    pub(crate) fn columns(&self) -> usize {
        self.lengths[self.rank - 1]
    }

    pub(crate) fn with_columns(mut self, columns: usize) -> Self {
        self.lengths[self.rank - 1] = columns;
        self
    }

    pub(crate) fn map(mut self, change: impl Fn(usize) -> usize) -> Self {
        self.lengths[..self.rank].iter_mut().for_each(|length| *length = change(*length));
        self
    }
}

impl From<usize> for Shape {
    fn from(length: usize) -> Self {
        Shape { lengths: [length, 0], rank: 1 }
    }
}

impl From<[usize; 2]> for Shape {
    fn from(lengths: [usize; 2]) -> Self {
        Shape { lengths, rank: 2 }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.dims() {
            [length] => write!(f, "{length}"),
            dims => write!(f, "{dims:?}"),
        }
    }
}

/// Real factors for the elements of one side. A complex element takes one factor.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scale {
    Uniform(f64),
    /// Row-major, over the elements that are passed or computed.
    Each(Vec<f64>),
}

impl Scale {
    /// The factor of the element at a row-major index.
    pub(crate) fn at(&self, element: usize) -> f64 {
        match self {
            Scale::Uniform(factor) => *factor,
            Scale::Each(factors) => factors[element],
        }
    }

    pub(crate) fn factors(&self) -> &[f64] {
        match self {
            Scale::Uniform(factor) => std::slice::from_ref(factor),
            Scale::Each(factors) => factors,
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Scale::Uniform(factor) => write!(f, "{factor:?}"),
            Scale::Each(factors) => write!(f, "{factors:?}"),
        }
    }
}

/// Factors for each axis of the time side, whose whole length is M.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Window {
    /// sin(π (j+½)/M).
    Sine,
    /// sin²(π j/M), the periodic form.
    Hann,
    /// sin(π/2 sin²(π (j+½)/M)).
    Vorbis,
    /// Kaiser–Bessel derived, from a Kaiser window with β = π times this α. M is even.
    Kbd(f64),
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Window::Sine => f.write_str("sine"),
            Window::Hann => f.write_str("hann"),
            Window::Vorbis => f.write_str("vorbis"),
            Window::Kbd(alpha) => write!(f, "kbd({alpha:?})"),
        }
    }
}
