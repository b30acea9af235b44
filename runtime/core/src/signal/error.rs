//! What can go wrong in the signal functions.

use crate::Complex;
use crate::buffer::OutOfMemory;
use core::fmt;

/// Why a signal function gave no result.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A sequence has no samples.
    Empty {
        /// The argument at fault.
        what: &'static str,
    },
    /// A slice has the wrong length.
    Length {
        /// The argument at fault.
        what: &'static str,
        /// The length it should have.
        expected: usize,
        /// The length it has.
        found: usize,
    },
    /// An argument is, or holds, a NaN or an infinity.
    NotFinite {
        /// The argument at fault.
        what: &'static str,
    },
    /// An argument that is divided by is zero.
    Zero {
        /// The argument at fault.
        what: &'static str,
    },
    /// A result is too large for its type, or was asked for at a pole.
    Overflow,
    /// A circulant matrix has no inverse, to working precision. It still has a
    /// [least-squares solution](super::Circulant::solve_least_squares).
    Singular {
        /// The index of the first eigenvalue that vanishes.
        eigenvalue: usize,
    },
    /// An annulus's radii do not satisfy `0 <= inner < outer`.
    EmptyRegion,
    /// A region of convergence holds a pole.
    PoleInRegion {
        /// One such pole.
        pole: Complex<f64>,
    },
    /// A denominator has more poles than are searched for.
    TooManyPoles {
        /// The denominator's degree.
        degree: usize,
        /// The highest degree that is accepted.
        limit: usize,
    },
    /// There are more zeros than poles, so no causal sequence has this transform.
    TooManyZeros {
        /// The number of zeros.
        zeros: usize,
        /// The number of poles.
        poles: usize,
    },
    /// The samples are real, but a complex zero or pole comes without its conjugate.
    Unpaired {
        /// The argument at fault.
        what: &'static str,
        /// One such zero or pole.
        root: Complex<f64>,
    },
    /// The result is so sensitive to rounding that it would be inaccurate.
    IllConditioned,
    /// A transform could not be planned or run: it is too long, or memory ran out.
    Transform(crate::Error),
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Error::Transform(error)
    }
}

impl From<OutOfMemory> for Error {
    fn from(error: OutOfMemory) -> Self {
        Error::Transform(error.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Empty { what } => write!(f, "the {what} is empty"),
            Error::Length { what, expected, found } => {
                write!(f, "the {what} has {found} samples, but needs {expected}")
            }
            Error::NotFinite { what } => write!(f, "there is a NaN or an infinity in the {what}"),
            Error::Zero { what } => write!(f, "the {what} is zero"),
            Error::Overflow => write!(f, "the result overflows, or was asked for at a pole"),
            Error::Singular { eigenvalue } => {
                write!(f, "the circulant matrix is singular: eigenvalue {eigenvalue} vanishes")
            }
            Error::EmptyRegion => write!(f, "an annulus needs 0 <= inner < outer"),
            Error::PoleInRegion { pole } => {
                write!(f, "the region of convergence holds the pole at {pole}")
            }
            Error::TooManyPoles { degree, limit } => {
                write!(f, "the denominator has degree {degree}, but poles are found up to {limit}")
            }
            Error::TooManyZeros { zeros, poles } => {
                write!(f, "there are {zeros} zeros but {poles} poles; add poles at 0 to delay it")
            }
            Error::Unpaired { what, root } => {
                write!(f, "the samples are real, but the {what} have {root} and not its conjugate")
            }
            Error::IllConditioned => write!(
                f,
                "the result is too sensitive to rounding: its terms cancel, or its poles are too close"
            ),
            Error::Transform(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

pub(super) fn check_not_empty<S>(what: &'static str, samples: &[S]) -> Result<(), Error> {
    if samples.is_empty() { Err(Error::Empty { what }) } else { Ok(()) }
}

pub(super) fn check_length(what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}
