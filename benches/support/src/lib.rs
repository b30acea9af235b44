//! What the benchmarks share: a way to time, and a way to write results into the manual.

mod page;
mod timing;

pub use page::{duration, in_repository, machine, publish, table};
pub use timing::{least_seconds, time};
