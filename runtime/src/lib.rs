//! Fourier, cosine, sine, Hartley and Hadamard transforms, compiled to SIMD kernels.
//!
//! For a size that is known when you build, declare a function and let `#[transform]` write its
//! body. The body is safe Rust that allocates nothing, with a variant for each instruction set.
//!
//! ```
//! # #[cfg(feature = "macros")] {
//! #[kronel::transform(dct2, n = 8)]
//! fn dct8(x: &[f32; 8]) -> [f32; 8];
//!
//! assert!((dct8(&[1.0; 8])[0] - 8_f32.sqrt()).abs() < 1e-6);
//! # }
//! ```
//!
//! For any other size, make a `Plan` from a `Transform`.
//!
//! # Features
//!
//! | Feature | Default | What it adds |
//! |---|---|---|
//! | `std` | yes | Picks the instruction set at run time, capped by the variable `KRONEL_ISA` |
//! | `macros` | yes | `#[transform]` |
//! | `plan` | yes | `Transform` and `Plan`, which need an allocator but not `std` |
//! | `signal` | no | Convolution, the z-transform and the chirp-z transform |
//! | `ndarray` | no | Plans that run along the axes of an `ndarray` view |
//! | `rayon` | no | Plans that spread their work over threads |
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
mod engine;
#[cfg(feature = "plan")]
mod plan;
#[cfg(feature = "signal")]
pub mod signal;

pub use error::Error;
#[cfg(feature = "macros")]
pub use kronel_macros::transform;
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
pub use plan::{
    Element, Kind, Norm, Operations, Plan, Real, Shape, Transform, View, ViewMut, Window,
};
