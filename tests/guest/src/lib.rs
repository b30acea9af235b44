//! Declarations in a crate that has no allocator and tolerates no warning.
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

pub use kronel as runtime;

/// Through the attribute.
pub mod by_attribute {
    use kronel::transform;

    /// A home for methods.
    pub struct Codec;

    include!("small.rs");
    #[cfg(feature = "large")]
    include!("codec.rs");
}

/// Through the build script.
pub mod by_build_script {
    /// A home for methods.
    pub struct Codec;

    include!(concat!(env!("OUT_DIR"), "/kernels.rs"));
}

/// Declares an in-place cosine transform, in a crate that need not depend on kronel itself.
#[macro_export]
macro_rules! declare_dct {
    ($name:ident, $n:literal, $real:ty) => {
        #[$crate::runtime::transform(dct2, n = $n, crate = $crate::runtime)]
        pub fn $name(x: &mut [$real; $n]);
    };
}

declare_dct!(from_a_macro, 6, f64);

/// The declarations that come nearest to their limits of stack.
#[cfg(feature = "large")]
pub mod deep {
    use kronel::{Complex, transform};

    #[transform(dft, n = 256)]
    pub fn dft256(x: &[Complex<f64>], y: &mut [Complex<f64>]);

    #[transform(dft, n = 251)]
    pub fn dft251(x: &[Complex<f64>; 251]) -> [Complex<f64>; 251];

    #[transform(dft, n = [16, 16])]
    pub fn dft16x16(x: &mut [Complex<f64>], stride: usize);

    #[transform(dft, n = 4093)]
    pub fn dft4093(x: &[Complex<f64>; 4093]) -> [Complex<f64>; 4093];

    #[transform(dft, n = [64, 64])]
    pub fn dft64x64(x: &[Complex<f64>], y: &mut [Complex<f64>]);
}
