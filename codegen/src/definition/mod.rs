//! What each transform is, straight from its formula. Every algorithm is checked against this.

pub(crate) mod hadamard;
mod line;
mod problem;
mod task;
mod trig;
mod window;

pub use line::Line;
pub(crate) use problem::Problem;
pub(crate) use task::{Tap, Task, round_trip_gain};
pub(crate) use trig::{Points, Trig, Wave};
