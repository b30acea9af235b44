//! Mistakes behind aliases and constants, which only the compiler can see.
#![deny(warnings)]

use kronel::transform;

type Sample = f32;
type Integer = i32;
const N: usize = 3;

#[transform(dht, n = 2)]
fn wrong_length(x: &[f32; N]) -> [f32; N];

#[transform(dft, n = 3)]
fn not_complex(x: &mut [Sample]);

#[transform(dht, n = 3)]
fn not_a_float(x: &[Integer; N]) -> [Integer; N];

#[transform(dht, n = 3)]
fn two_precisions(x: &[f64; N]) -> [Sample; N];

#[transform(dht, n = 3, crate = elsewhere)]
fn wrong_crate(x: &mut [f32; N]);

fn main() {}
