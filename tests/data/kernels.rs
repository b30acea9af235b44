//! Declarations for the tests' build script.

use kronel::Complex;

type Sample = f32;
const TAPS: usize = 4;

/// The spectrum of four samples — no more.
#[transform(rdft, n = 4)]
fn spectrum(kernel: &[Sample; TAPS]) -> [Complex<Sample>; TAPS / 2 + 1]; // A comment stays.

mod blocks {
    #[kronel::transform(
        hadamard,
        n = [2, 2],
        norm = none,
    )]
    /// A block of an image.
    pub fn mix(image: &mut [f32], stride: usize) -> Result<(), kronel::Error>;
}
