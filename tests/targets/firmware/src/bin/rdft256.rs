//! One kernel and next to nothing else, so that the program's size is the kernel's.
#![no_std]
#![no_main]

use core::hint::black_box;

use kronel::{Complex, transform};

#[transform(rdft, n = 256)]
fn rdft256(x: &[f32; 256], y: &mut [Complex<f32>; 129]);

firmware::repeat!(rdft256(black_box(&[0.0; 256]), black_box(&mut [Complex::ZERO; 129])));
