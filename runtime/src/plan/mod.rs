//! Transforms whose size is known only at run time.

mod kind;

pub use kind::{Kind, Norm};
