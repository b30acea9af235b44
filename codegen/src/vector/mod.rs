//! Turns a transform into a program on one machine's registers.
//!
//! - [`recipe`] holds the ways to spread a transform over lanes, and [`search`] tries the likely ones.
//! - Recipes speak of [`sum::Sum`]s of cells, and leave the instructions to the [`builder`]:
//!   [`gather`] finds shuffles, [`combine`] and [`lanewise`] do arithmetic, and [`store`] writes.
//! - [`schedule`] orders the result, [`cost`] prices it and [`interpret`] runs it.

pub(crate) mod builder;
pub(crate) mod combine;
mod cost;
mod gather;
mod interpret;
pub(crate) mod lanewise;
pub(crate) mod library;
pub(crate) mod machine;
pub(crate) mod program;
pub(crate) mod recipe;
mod schedule;
pub(crate) mod search;
mod split;
pub(crate) mod store;
pub(crate) mod sum;
pub(crate) mod tile;
pub(crate) mod two_passes;

pub use cost::Cost;
pub use machine::Isa;
