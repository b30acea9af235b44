//! Transforms too large for straight-line code, as loops over small graphs and static tables.
//!
//! From the outside in:
//!
//! - A [`block`] is a pass along each axis: a loop of [`tiles`] if the axis is short, and of
//!   [`strips`] if it is long.
//! - A long [`axis`] is a core between two [`sparse`] steps. Those come from its [`reduction`], and
//!   also take the norm, window, scales and pruning. A step is [`rolled`] into loops of its own,
//!   or joins a pass of the core if it is [`fusible`].
//! - The core is a [`fourier`] transform, a [`hadamard`] transform, or a [`rough`] DFT, which goes
//!   through [`rader`]'s or Bluestein's [`convolution`].
//! - A user's matrix is a [`product`] with a table of its entries.
//! - All the others are made of [`sweep`]s over [`lines`], which [`lower`] adds to an [`assembly`].

mod assembly;
mod axis;
pub(crate) mod block;
mod convolution;
mod fourier;
mod fusible;
mod hadamard;
mod lines;
mod lower;
mod plane;
mod product;
mod products;
mod rader;
mod reduction;
mod rolled;
mod rough;
mod sparse;
mod strips;
mod sweep;
#[cfg(test)]
mod tests;
mod tiles;

pub(crate) use assembly::Assembly;
pub(crate) use axis::LongAxis;
pub(crate) use lines::Lines;
pub(crate) use product::Tabled;

/// The longest axis that is done without these loops.
pub(crate) const LONGEST_STRAIGHT: usize = 64;
