//! What each transform is, straight from its formula. Every algorithm is checked against this.

pub(crate) mod hadamard;
mod line;
mod task;
mod window;

pub use line::Line;
pub(crate) use task::{Tap, Task};
