//! What each transform is, straight from its formula. Every algorithm is checked against this.

mod axis_map;
mod line;
mod long_line;
mod problem;
mod spectrum;
mod surroundings;
mod task;
mod trial;
mod trig;

pub use axis_map::AxisMap;
pub use kronel_maths::Line;
pub use kronel_maths::{Family, Wave, hadamard};
pub(crate) use problem::Problem;
pub use spectrum::{mean, rader_response, roots, spectrum};
pub use surroundings::Surroundings;
pub use task::{Tap, Task, round_trip_gain};
pub use trial::{relative_error, signal};
pub(crate) use trig::{Points, Trig};
