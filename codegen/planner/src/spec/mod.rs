//! What a declaration asks for, checked: the first stage of the compiler.
//!
//! The attribute, build scripts and the command all spell a [`Spec`] the same way:
//!
//! ```
//! # use kronel_planner as kronel_codegen;
//! use kronel_codegen::spec::Spec;
//!
//! let spec: Spec = "rdft, n = 16, norm = ortho".parse()?;
//! assert_eq!((spec.reals_in(), spec.reals_out()), (16, 18));
//! # Ok::<(), kronel_codegen::spec::Error>(())
//! ```

mod aliases;
mod basis;
mod constant;
mod display;
mod fault;
mod format;
mod integers;
mod literal;
mod names;
#[doc(hidden)]
pub mod parse;
mod port;
mod side;
mod suggest;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod tokens;
mod validate;
mod value;
mod values;

use std::ops::Range;

pub use aliases::Spelling;
#[doc(hidden)]
pub use basis::{Basis, OwnMatrix};
#[doc(hidden)]
pub use constant::Constant;
pub use fault::Error;
#[doc(hidden)]
pub use fault::Fault;
pub use names::{Algorithm, Key, Kind, Named, Norm, Optimize, Order, Precision};
#[doc(hidden)]
pub use names::{Arithmetic, Format, Layout, Spectrum};
#[doc(hidden)]
pub use port::{Factors, Port, Storage};
pub use side::Side;
pub use values::Shape;
#[doc(hidden)]
pub use values::{Scale, Window};

/// The most points that a declaration may have, unless it is a block of up to 256×256.
pub const MAX_POINTS: usize = 16384;

/// A transform that exists, with every option that affects its code.
///
/// Make one with [`str::parse`]. It prints as the shortest text that parses to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    /// The kind along the last axis that is transformed, or the matrix along each.
    #[doc(hidden)]
    pub kind: Basis,
    /// The kind down the columns, if the declaration names another.
    #[doc(hidden)]
    pub column_kind: Option<Kind>,
    #[doc(hidden)]
    pub shape: Shape,
    /// The axis of a block that is transformed, if the other is not.
    #[doc(hidden)]
    pub only_axis: Option<usize>,
    #[doc(hidden)]
    pub inverse: bool,
    #[doc(hidden)]
    pub norm: Norm,
    #[doc(hidden)]
    pub optimize: Optimize,
    #[doc(hidden)]
    pub algorithm: Option<Algorithm>,
    #[doc(hidden)]
    pub order: Order,
    #[doc(hidden)]
    pub input_scale: Option<Scale>,
    #[doc(hidden)]
    pub output_scale: Option<Scale>,
    #[doc(hidden)]
    pub window: Option<Window>,
    /// The leading elements that are passed, with the rank of `shape`.
    #[doc(hidden)]
    pub inputs: Option<Shape>,
    /// The leading elements that are computed, with the rank of `shape`.
    #[doc(hidden)]
    pub outputs: Option<Shape>,
    #[doc(hidden)]
    pub reproducible: bool,
    #[doc(hidden)]
    pub input_layout: Layout,
    #[doc(hidden)]
    pub output_layout: Layout,
    /// `None` leaves it to the signature.
    #[doc(hidden)]
    pub arithmetic: Option<Arithmetic>,
    #[doc(hidden)]
    pub shift: Option<values::Shifts>,
    #[doc(hidden)]
    pub input_bits: Option<u32>,
    #[doc(hidden)]
    pub ends: Ends,
}

/// The options that no constant matrix can hold, and that a kernel's loads and stores do instead.
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Ends {
    pub input_offset: Option<Constant>,
    /// The parameter that holds the input's scale.
    pub input_parameter: Option<String>,
    pub spectrum: Option<Spectrum>,
    /// The parameter that holds the output's scale.
    pub output_parameter: Option<String>,
    pub output_offset: Option<Constant>,
    pub accumulate: bool,
}

impl Spec {
    /// The forward transform with every default. The caller vouches that the size exists.
    #[doc(hidden)]
    pub fn new(kind: Kind, shape: impl Into<Shape>) -> Self {
        Spec { norm: kind.default_norm(), ..Spec::unscaled(Basis::Named(kind), shape) }
    }

    fn unscaled(kind: Basis, shape: impl Into<Shape>) -> Self {
        Spec {
            kind,
            column_kind: None,
            shape: shape.into(),
            only_axis: None,
            inverse: false,
            norm: Norm::None,
            optimize: Optimize::Speed,
            algorithm: None,
            order: Order::Natural,
            input_scale: None,
            output_scale: None,
            window: None,
            inputs: None,
            outputs: None,
            reproducible: false,
            input_layout: Layout::RowMajor,
            output_layout: Layout::RowMajor,
            arithmetic: None,
            shift: None,
            input_bits: None,
            ends: Ends::default(),
        }
    }

    /// The family of the transform. With one for each axis, it is the one along the rows.
    ///
    /// # Panics
    /// If it [is a matrix](Spec::is_matrix), which has none.
    pub fn kind(&self) -> Kind {
        match self.kind {
            Basis::Named(kind) => kind,
            Basis::Matrix(_) => panic!("a user's matrix has no kind; ask `is_matrix` first"),
        }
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

    /// The kind along an axis that is transformed.
    #[doc(hidden)]
    pub fn kind_along(&self, axis: usize) -> Basis {
        match self.column_kind {
            _ if axis + 1 == self.axes().end => self.kind.clone(),
            Some(kind) => Basis::Named(kind),
            None if self.kind == Kind::Rdft => Basis::Named(Kind::Dft),
            None => self.kind.clone(),
        }
    }

    /// The axes that are transformed.
    #[doc(hidden)]
    pub fn axes(&self) -> Range<usize> {
        self.only_axis.map_or(0..self.shape.dims().len(), |axis| axis..axis + 1)
    }

    /// The norm that may be left out. Two kinds may not agree on one.
    fn default_norm(&self) -> Option<Norm> {
        let Basis::Named(kind) = self.kind else { return Some(Norm::None) };
        let norm = kind.default_norm();
        self.column_kind.is_none_or(|kind| kind.default_norm() == norm).then_some(norm)
    }

    /// The part that is one constant matrix, which is all that the planner and the recipes see.
    #[doc(hidden)]
    pub fn linear(&self) -> Spec {
        let output_scale = self.output_scale.clone().filter(|_| self.ends.spectrum.is_none());
        Spec { output_scale, ends: Ends::default(), ..self.clone() }
    }

    /// One transformed axis as a transform of its own, with its norm, window, order and pruning,
    /// but without the user's scales.
    #[doc(hidden)]
    pub fn along(&self, axis: usize) -> Spec {
        let along = |shape: Shape| Shape::from(shape.dims()[axis]);
        Spec {
            kind: self.kind_along(axis),
            column_kind: None,
            shape: along(self.shape),
            only_axis: None,
            inputs: self.inputs.map(along),
            outputs: self.outputs.map(along),
            input_scale: None,
            output_scale: None,
            input_layout: Layout::RowMajor,
            output_layout: Layout::RowMajor,
            ..self.linear()
        }
    }
}
