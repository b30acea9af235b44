//! What a result is tried on, and how it is judged against the definition.

use crate::collecting::Collecting;

/// Seeded values in (−1, 1) that `f32` holds exactly.
pub fn signal(len: usize) -> Vec<f64> {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let next = |_| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 40) as f64 / f64::from(1 << 23) - 1.0
    };
    (0..len).map(next).collect_vec()
}

/// Relative RMS error. NaN if any value is.
pub fn relative_error(got: &[f64], expected: &[f64]) -> f64 {
    // Squares of very large or small values would leave the range of `f64`.
    let unit = expected.iter().fold(f64::MIN_POSITIVE, |largest, y| largest.max(y.abs()));
    let off: f64 =
        got.iter().zip(expected).map(|(got, expected)| ((got - expected) / unit).powi(2)).sum();
    let size: f64 = expected.iter().map(|y| (y / unit).powi(2)).sum();
    (off / size.max(1.0)).sqrt()
}
