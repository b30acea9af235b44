//! What a declaration asks for, checked: the first stage of the compiler.
//!
//! The attribute, build scripts and the command all spell a [`Spec`] the same way:
//!
//! ```
//! use kronel_codegen::spec::Spec;
//!
//! let spec: Spec = "rdft, n = 16, norm = ortho".parse()?;
//! assert_eq!((spec.reals_in(), spec.reals_out()), (16, 18));
//! # Ok::<(), kronel_codegen::spec::Error>(())
//! ```

mod names;
pub(crate) mod parse;
mod suggest;
#[cfg(test)]
mod tests;
mod validate;
mod values;

use std::fmt;

pub use names::{Algorithm, Key, Kind, Named, Norm, Optimize, Order, Precision};
pub use suggest::kind_spelling;
pub use values::Shape;
pub(crate) use values::{Scale, Window};

/// The most points that a declaration may have.
pub const MAX_POINTS: usize = 4096;

/// A transform that exists, with every option that affects its code.
///
/// Make one with [`str::parse`]. It prints as the shortest text that parses to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    pub(crate) kind: Kind,
    pub(crate) shape: Shape,
    pub(crate) inverse: bool,
    pub(crate) norm: Norm,
    pub(crate) optimize: Optimize,
    pub(crate) algorithm: Option<Algorithm>,
    pub(crate) order: Order,
    pub(crate) input_scale: Option<Scale>,
    pub(crate) output_scale: Option<Scale>,
    pub(crate) window: Option<Window>,
    /// The leading elements that are passed, with the rank of `shape`.
    pub(crate) inputs: Option<Shape>,
    /// The leading elements that are computed, with the rank of `shape`.
    pub(crate) outputs: Option<Shape>,
    pub(crate) reproducible: bool,
}

/// The input or the output of a transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Side {
    /// The elements before pruning.
    pub whole: Shape,
    /// The leading elements that the function takes or gives.
    pub kept: Shape,
    /// Whether an element is two reals.
    pub complex: bool,
}

impl Side {
    pub(crate) fn reals_per_element(&self) -> usize {
        if self.complex { 2 } else { 1 }
    }

    pub(crate) fn reals(&self) -> usize {
        self.kept.points() * self.reals_per_element()
    }
}

impl Spec {
    /// The forward transform with every default. The caller vouches that the size exists.
    pub(crate) fn new(kind: Kind, shape: impl Into<Shape>) -> Self {
        Spec {
            kind,
            shape: shape.into(),
            inverse: false,
            norm: kind.default_norm(),
            optimize: Optimize::Speed,
            algorithm: None,
            order: Order::Natural,
            input_scale: None,
            output_scale: None,
            window: None,
            inputs: None,
            outputs: None,
            reproducible: false,
        }
    }

    /// The family of the transform.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The value of `n`.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Whether it is the inverse transform.
    pub fn is_inverse(&self) -> bool {
        self.inverse
    }

    /// What the planner minimizes.
    pub fn optimize(&self) -> Optimize {
        self.optimize
    }

    /// The factorization that is forced, if any.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.algorithm
    }

    /// How many reals one transform reads. A complex value is two.
    pub fn reals_in(&self) -> usize {
        self.input().reals()
    }

    /// How many reals one transform writes. A complex value is two.
    pub fn reals_out(&self) -> usize {
        self.output().reals()
    }

    /// What it reads.
    #[doc(hidden)]
    pub fn input(&self) -> Side {
        if self.inverse { self.frequency_side(self.inputs) } else { self.time_side(self.inputs) }
    }

    /// What it writes.
    #[doc(hidden)]
    pub fn output(&self) -> Side {
        if self.inverse { self.time_side(self.outputs) } else { self.frequency_side(self.outputs) }
    }

    /// Why the output cannot overwrite the input, if it cannot.
    pub(crate) fn in_place_obstacle(&self) -> Option<&'static str> {
        let (input, output) = (self.input(), self.output());
        if input.complex != output.complex {
            Some("this transform cannot run in place, since only one of its sides is complex")
        } else if input.kept != output.kept {
            Some("this transform cannot run in place, since its sides differ in length")
        } else {
            None
        }
    }

    fn time_side(&self, kept: Option<Shape>) -> Side {
        let whole = if self.kind == Kind::Mdct { self.shape.map(|n| 2 * n) } else { self.shape };
        Side { whole, kept: kept.unwrap_or(whole), complex: self.kind == Kind::Dft }
    }

    fn frequency_side(&self, kept: Option<Shape>) -> Side {
        let whole = match self.kind {
            Kind::Rdft => self.shape.with_columns(self.shape.columns() / 2 + 1),
            _ => self.shape,
        };
        let complex = matches!(self.kind, Kind::Dft | Kind::Rdft);
        Side { whole, kept: kept.unwrap_or(whole), complex }
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn option(
            f: &mut fmt::Formatter<'_>,
            key: Key,
            value: Option<impl fmt::Display>,
        ) -> fmt::Result {
            value.map_or(Ok(()), |value| write!(f, ", {key} = {value}"))
        }
        write!(f, "{}, n = {}", self.kind, self.shape)?;
        if self.inverse {
            write!(f, ", {}", Key::Inverse)?;
        }
        option(f, Key::Norm, Some(self.norm).filter(|&norm| norm != self.kind.default_norm()))?;
        option(f, Key::Optimize, Some(self.optimize).filter(|&goal| goal != Optimize::Speed))?;
        option(f, Key::Algorithm, self.algorithm)?;
        option(f, Key::Order, Some(self.order).filter(|&order| order != Order::Natural))?;
        option(f, Key::InputScale, self.input_scale.as_ref())?;
        option(f, Key::OutputScale, self.output_scale.as_ref())?;
        option(f, Key::Window, self.window)?;
        option(f, Key::Inputs, self.inputs)?;
        option(f, Key::Outputs, self.outputs)?;
        if self.reproducible {
            write!(f, ", {}", Key::Reproducible)?;
        }
        Ok(())
    }
}

/// Why a transform cannot be compiled as asked. The message is one line, and says what would work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    key: Key,
    message: String,
}

impl Error {
    pub(crate) fn new(key: Key, message: impl Into<String>) -> Self {
        Error { key, message: message.into() }
    }

    /// The option at fault, or [`Key::Kind`] if it is none in particular.
    pub fn key(&self) -> Key {
        self.key
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
