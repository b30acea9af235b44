//! Transforms compiled to SIMD kernels.
#![no_std]

#[cfg(feature = "plan")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
pub mod simd;

pub use num_complex::Complex;
