//! What a signature says of each side, which the options leave open.

use super::Format;

/// How one side reaches a kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    /// The type of its reals. A generic function's are taken for `f64`.
    pub format: Format,
    /// Where they are.
    pub storage: Storage,
    /// The parameter that scales it, if the options name one.
    pub scale: Option<Factors>,
}

/// Where the reals of one side are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// Side by side, in an array or in a batch's slice.
    Array,
    /// In rows that are evenly spaced in a slice.
    Strided,
    /// In rows that are each borrowed alone.
    Separate,
    /// In the value that the function returns.
    Returned,
}

impl Storage {
    /// Whether only the reals of one row are sure to lie side by side.
    pub fn has_rows(self) -> bool {
        matches!(self, Storage::Strided | Storage::Separate)
    }
}

/// A scale that is passed at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factors {
    /// The type of its reals.
    pub format: Format,
    /// Whether a factor is two reals.
    pub complex: bool,
    /// Whether each element has its own, or all share one.
    pub each: bool,
}

impl Factors {
    /// How many reals it has, for a side of this many elements.
    pub fn reals(self, elements: usize) -> usize {
        (if self.each { elements } else { 1 }) * (1 + usize::from(self.complex))
    }
}
