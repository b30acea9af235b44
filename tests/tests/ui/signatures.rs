//! Functions that no calling form fits.
#![deny(warnings)]

use kronel::transform;

#[transform(dct2, n = 8)]
pub struct NotAFunction;

#[transform(dct2, n = 8)]
fn has_body(x: &[f32; 8]) -> [f32; 8] {
    *x
}

#[transform(dct2, n = 8)]
const fn constant(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8)]
async fn asynchronous(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8)]
unsafe fn not_safe(x: &[f32; 8]) -> [f32; 8];

impl NotAFunction {
    #[transform(dct2, n = 8)]
    fn method(&self, x: &mut [f32; 8]);
}

#[transform(dct2, n = 8)]
fn pattern(mut x: [f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8)]
fn any_length<const N: usize>(x: &mut [f32; N]);

#[transform(dct2, n = 8)]
fn unbounded<T>(x: &mut [T; 8]);

#[transform(dct2, n = 8)]
fn two_types<T: kronel::Linear, U>(x: &[T; 8]) -> [U; 8];

#[transform(dct2, n = 8)]
fn no_input();

#[transform(dct2, n = 8)]
fn no_output(x: &[f32; 8]);

#[transform(dct2, n = 8)]
fn scratch(x: &[f32; 8], y: &mut [f32; 8], scratch: &mut [f32; 8]);

#[transform(dct2, n = 8)]
fn shared_output(x: &[f32; 8], y: &[f32; 8]);

#[transform(dct2, n = 8)]
fn two_outputs(x: &[f32; 8], y: &mut [f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8)]
fn mutable_input(x: &mut [f32; 8], y: &mut [f32; 8]);

#[transform(dct2, n = 8)]
fn returned_batch(x: &[f32]) -> Vec<f32>;

#[transform(dct2, n = 8)]
fn half_a_batch(x: &[f32], y: &mut [f32; 8]);

#[transform(dct2, n = 8)]
fn cannot_fail(x: &mut [f32; 8]) -> Result<(), kronel::Error>;

#[transform(rdft, n = 8)]
fn real_in_place(x: &mut [f32; 8]);

#[transform(mdct, n = 4)]
fn shrinking_in_place(x: &mut [f32; 8]);

#[transform(dct2, n = 8)]
fn stride_in_one_dimension(x: &mut [f32], stride: usize);

#[transform(dct2, n = [2, 4])]
fn signed_stride(x: &mut [f32], stride: isize);

#[transform(dct2, n = [2, 4])]
fn misplaced_stride(stride: usize, x: &mut [f32]);

fn main() {}
