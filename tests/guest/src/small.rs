use kronel::{Complex, Error, Linear};

/// A precision that only the compiler can see.
pub type Sample = f32;

#[transform(dct2, n = 8)]
pub fn undocumented(x: &[f32; 8]) -> [f32; 8];

/// With the user's own documentation and attributes.
#[transform(dft, n = 36)]
#[inline(never)]
#[must_use = "the input is left as it was"]
pub fn dft36(x: &[Complex<f32>; 36]) -> [Complex<f32>; 36];

#[transform(dft, n = 1)]
pub fn tiny(x: &[Complex<f32>; 1], y: &mut [Complex<f32>; 1]);

#[transform(rdft, n = 16, norm = ortho, window = hann)]
pub fn batch(x: &[f32], y: &mut [Complex<f32>]);

#[transform(hadamard, n = 4)]
pub fn fallible(x: &mut [Sample]) -> Result<(), Error>;

#[transform(dct2, n = [4, 4], outputs = [1, 2], output_scale = [0.5, 0])]
pub fn strided(image: &[f64], stride: usize) -> [[f64; 2]; 1];

#[transform(rdft, n = 6, optimize = ops)]
pub fn generic<T: Linear>(x: [T; 6]) -> [Complex<T>; 4];

impl Codec {
    #[transform(dct2, n = 4, inverse)]
    pub fn method(x: &mut [f32; 4]);
}
