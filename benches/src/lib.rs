//! What the benchmarks time: kronel and its peers, set up on the same memory and checked.
//!
//! The criterion benchmarks and the `compare` command run the same [`Race`]s.

mod buffer;
mod call;
mod case;
mod cases;
mod fftw;
mod peers;
mod race;
mod variations;

pub use case::{Case, Suite};
pub use cases::cases;
pub use fftw::version as fftw_version;
pub use race::{COPY, Entrant, FFTW, KRONEL, Race};
pub use variations::{Variation, variations};
