//! Options that are unknown, repeated, malformed or out of place.
#![deny(warnings)]

use kronel::transform;

#[transform(dct2, n = 8, inverce)]
fn misspelled(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, size = 8)]
fn foreign(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, threads = 2)]
fn far(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, dct3)]
fn second_kind(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, f32)]
fn precision(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, 8)]
fn unnamed(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, n = 8)]
fn repeated(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, inverse = true)]
fn flag_with_value(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, norm)]
fn no_value(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, norm = orhto)]
fn misspelled_value(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, norm = "ortho")]
fn quoted_value(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, optimize = size)]
fn far_value(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 7, algorithm = radix4)]
fn algorithm_does_not_apply(x: &mut [f32; 7]);

#[transform(dct2, n = 8, order = bit_reversed)]
fn not_a_dft(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, output_scale = [1, 2, 3])]
fn short_list(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, input_scale = SQRT_2)]
fn named_scale(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, input_scale = 1 / 0)]
fn infinite_scale(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, input_scale = 1e-20, output_scale = 1e-20)]
fn vanishing_scales(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, window = hanning)]
fn misspelled_window(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, window = hann(2))]
fn window_with_argument(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, window = kbd)]
fn no_alpha(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, window = kbd(-1.0))]
fn negative_alpha(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 7, window = kbd(4.0))]
fn odd_kbd(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, inputs = 9)]
fn too_many_inputs(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = [8, 8], outputs = 8)]
fn outputs_of_another_rank(x: &[f32; 8]) -> [f32; 8];

#[transform(dct2, n = 8, crate = "kronel")]
fn quoted_crate(x: &[f32; 8]) -> [f32; 8];

fn main() {}
