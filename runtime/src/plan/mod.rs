//! Transforms whose size is known only at run time.

pub(crate) mod buffer;
mod kind;

pub use kind::{Kind, Norm};
