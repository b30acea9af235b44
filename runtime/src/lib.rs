//! Transforms compiled to SIMD kernels.
#![no_std]

#[cfg(feature = "plan")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
pub mod simd;

#[cfg(feature = "plan")]
mod plan;

pub use num_complex::Complex;
#[cfg(feature = "plan")]
pub use plan::{Kind, Norm};
