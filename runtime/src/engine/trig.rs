//! Sines and cosines of fractions of a turn, with no libm.
//!
//! The angle is reduced to an eighth of a turn in integers, and carried in two floats from there,
//! so the error stays under one unit in the last place however large the denominator.

use core::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4};

/// π/4 less its nearest `f64`.
const FRAC_PI_4_REST: f64 = 3.061616997868383e-17;

/// The cosine and sine of `numerator / denominator` turns, for a denominator below 2^53.
pub(crate) fn cos_sin(numerator: u64, denominator: u64) -> (f64, f64) {
    let eighths = 8 * (numerator % denominator);
    let (octant, into) = (eighths / denominator, eighths % denominator);
    let from_axis = if octant % 2 == 0 { into } else { denominator - into };
    let (major, minor) = if from_axis == denominator {
        (FRAC_1_SQRT_2, FRAC_1_SQRT_2)
    } else {
        near_zero(from_axis as f64, denominator as f64)
    };
    let (cos, sin) = if matches!(octant, 0 | 3 | 4 | 7) { (major, minor) } else { (minor, major) };
    // Subtracting from zero never gives −0.
    (
        if (2..6).contains(&octant) { 0.0 - cos } else { cos },
        if octant >= 4 { 0.0 - sin } else { sin },
    )
}

/// The root of unity by which a forward Fourier transform multiplies, or its conjugate.
pub fn root(numerator: u64, denominator: u64, inverse: bool) -> [f64; 2] {
    let (cos, sin) = cos_sin(numerator, denominator);
    [cos, if inverse { sin } else { -sin }]
}

/// The cosine and sine of `part / whole` of π/4.
fn near_zero(part: f64, whole: f64) -> (f64, f64) {
    let ratio = part / whole;
    let (product, product_rest) = exact_product(ratio, whole);
    let ratio_rest = (part - product - product_rest) / whole;
    let (x, rest) = exact_product(ratio, FRAC_PI_4);
    let rest = rest + (ratio * FRAC_PI_4_REST + ratio_rest * FRAC_PI_4);

    let (square, square_rest) = exact_product(x, x);
    let (mut cos_tail, mut sin_tail) = (0.0, 0.0);
    for (cos_term, sin_term) in TAYLOR_TAILS {
        (cos_tail, sin_tail) = (cos_term - square * cos_tail, sin_term - square * sin_tail);
    }
    let head = 1.0 - 0.5 * square;
    let head_rest = (1.0 - head) - 0.5 * square - 0.5 * square_rest;
    let cos = head + (head_rest + (square * square * cos_tail - x * rest));
    (cos, x + (rest * head - x * square * sin_tail))
}

/// (1/18!, 1/17!), and so on down to (1/4!, 1/3!).
const TAYLOR_TAILS: [(f64, f64); 8] = {
    let (mut terms, mut odd_factorial, mut i) = ([(0.0, 0.0); 8], 1.0, 1);
    while i <= 8 {
        odd_factorial *= (2 * i * (2 * i + 1)) as f64;
        terms[8 - i] = (1.0 / (odd_factorial * (2 * i + 2) as f64), 1.0 / odd_factorial);
        i += 1;
    }
    terms
};

/// The rounded product and its rounding error, by Dekker's splitting.
fn exact_product(a: f64, b: f64) -> (f64, f64) {
    let halves = |value: f64| {
        let spread = value * ((1 << 27) + 1) as f64;
        let high = spread - (spread - value);
        (high, value - high)
    };
    let (product, (a_high, a_low), (b_high, b_low)) = (a * b, halves(a), halves(b));
    (product, (a_high * b_high - product) + a_high * b_low + a_low * b_high + a_low * b_low)
}
