//! What every recipe works on. Each adds its own method to [`Lowering`].

use crate::vector::builder::Builder;
use crate::vector::library::Library;
use crate::vector::sum::Sum;

/// The reals of one transform's input or output.
pub(crate) type Instance = Vec<Sum>;

/// A pass under construction.
pub(crate) struct Lowering<'a> {
    pub builder: &'a mut Builder,
    pub library: &'a mut Library,
}
