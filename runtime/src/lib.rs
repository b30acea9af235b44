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
//! The attribute also takes your own matrix, integer pixels and samples, tables that are passed at
//! run time, and fixed point; its own page lists the options. For any other size, make a `Plan` from a `Transform`.
//!
//! # Features
//!
//! | Feature | Default | What it adds |
//! |---|---|---|
//! | `std` | yes | Picks the instruction set at run time, capped by the variable `KRONEL_ISA` |
//! | `macros` | yes | `#[transform]` |
//! | `plan` | yes | `Transform` and `Plan`, which need an allocator but not `std` |
//! | `precompile-f64` | no | Quicker release rebuilds of a crate that makes `f64` plans, for a slower first build |
//! | `signal` | no | Convolution, the z-transform and the chirp-z transform |
//! | `ndarray` | no | Plans that run along the axes of an `ndarray` view |
//! | `rayon` | no | Plans that spread their work over threads |
#![no_std]

pub use kronel_core::*;
#[cfg(all(feature = "macros", not(target_arch = "aarch64")))]
pub use kronel_macros::transform;
#[cfg(all(feature = "macros", target_arch = "aarch64"))]
pub use kronel_macros::transform_for_aarch64 as transform;
