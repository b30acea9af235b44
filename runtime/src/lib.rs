//! Transforms compiled to SIMD kernels.
#![no_std]

#[cfg(feature = "plan")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod declared;
mod error;
mod linear;
mod simd;

#[cfg(feature = "plan")]
mod plan;

pub use error::Error;
pub use linear::Linear;
pub use num_complex::Complex;

/// What generated code calls. It changes with every version, and so do its callers.
#[doc(hidden)]
pub mod __private {
    pub use crate::Linear;
    pub use crate::declared::*;
    pub use crate::simd::*;
}
#[cfg(feature = "plan")]
pub use plan::{Kind, Norm};
