//! The options that hold numbers. Each prints as a declaration spells it.

use std::fmt;

use super::Constant;
use crate::collecting::Collecting;
use crate::real::Real;
pub use kronel_maths::Window;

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
    #[doc(hidden)]
    pub fn columns(&self) -> usize {
        self.lengths[self.rank - 1]
    }

    /// How many runs of [`Shape::columns`] there are.
    #[doc(hidden)]
    pub fn rows(&self) -> usize {
        self.points() / self.columns()
    }

    /// With another length along one axis.
    pub(crate) fn with(mut self, axis: usize, length: usize) -> Self {
        self.lengths[axis] = length;
        self
    }

    pub(crate) fn transposed(mut self) -> Self {
        self.lengths[..self.rank].reverse();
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
pub enum Scale {
    Uniform(Constant),
    /// In memory order, over the elements that are passed or computed.
    Each(Vec<Constant>),
}

impl Scale {
    /// The factor of the element at an index in memory.
    pub fn at(&self, element: usize) -> Real {
        match self {
            Scale::Uniform(factor) => factor.value(),
            Scale::Each(factors) => factors[element].value(),
        }
    }

    pub(crate) fn factors(&self) -> &[Constant] {
        match self {
            Scale::Uniform(factor) => std::slice::from_ref(factor),
            Scale::Each(factors) => factors,
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Scale::Uniform(factor) => write!(f, "{factor}"),
            Scale::Each(factors) => {
                let factors = factors.iter().map(Constant::to_string).collect_vec();
                write!(f, "[{}]", factors.join(", "))
            }
        }
    }
}

/// The value of `shift`: the bits for each pass, in their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Shifts(pub Vec<u32>);

impl fmt::Display for Shifts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0[..] {
            [only] => only.fmt(f),
            each => write!(f, "{each:?}"),
        }
    }
}
