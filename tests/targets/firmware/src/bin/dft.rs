//! Declared kernels with no standard library, allocator or libm.
#![no_std]
#![no_main]

use core::hint::black_box;

use kronel::{Complex, transform};

#[transform(dft, n = 128)]
fn dft128(x: &mut [Complex<f32>; 128]);

#[transform(dft, n = 36)]
fn dft36(x: &mut [Complex<f32>; 36]);

firmware::repeat!({
    dft128(black_box(&mut [Complex::ZERO; 128]));
    dft36(black_box(&mut [Complex::ZERO; 36]));
});
