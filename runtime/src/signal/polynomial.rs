//! Arithmetic on polynomials and power series, given as lists of coefficients.

use super::Wide;
use super::polar::divide;
use alloc::vec::Vec;

/// Fills `quotient` with the first terms of the power series `b / a`, where `a[0]` is not zero.
pub(super) fn divide_series(b: &[Wide], a: &[Wide], quotient: &mut [Wide]) {
    for n in 0..quotient.len() {
        let known: Wide = a[1..].iter().zip(quotient[..n].iter().rev()).map(|(a, q)| a * q).sum();
        quotient[n] = divide(b.get(n).unwrap_or(&Wide::ZERO) - known, a[0]);
    }
}

/// Multiplies a truncated power series in `u` by `constant + slope * u`.
pub(super) fn multiply_by_linear(series: &mut [Wide], constant: Wide, slope: Wide) {
    let mut previous = Wide::ZERO;
    for term in series {
        (*term, previous) = (*term * constant + previous * slope, *term);
    }
}

/// The first `count` Taylor coefficients about `z` of a polynomial given highest power first.
///
/// They are as accurate as if worked in twice the precision, for near a root all else cancels.
pub(super) fn taylor(polynomial: impl Iterator<Item = Wide>, z: Wide, count: usize) -> Vec<Wide> {
    let mut sums = alloc::vec![Compensated::default(); count];
    for coefficient in polynomial {
        let mut addend = Compensated { value: coefficient, error: Wide::ZERO };
        for sum in &mut sums {
            (*sum, addend) = (sum.multiply_add(z, addend), *sum);
        }
    }
    sums.iter().map(|sum| sum.value + sum.error).collect()
}

/// A number, and what rounding has taken from it.
#[derive(Clone, Copy, Default)]
struct Compensated {
    value: Wide,
    error: Wide,
}

impl Compensated {
    fn multiply_add(self, z: Wide, addend: Self) -> Self {
        let Wide { re, im } = self.value;
        let (real, real_error) = dot_add([re, -im], [z.re, z.im], addend.value.re);
        let (imaginary, imaginary_error) = dot_add([re, im], [z.im, z.re], addend.value.im);
        let error = self.error * z + addend.error + Wide::new(real_error, imaginary_error);
        Compensated { value: Wide::new(real, imaginary), error }
    }
}

/// `a · b + addend` as it is rounded, and the rounding error.
fn dot_add(a: [f64; 2], b: [f64; 2], addend: f64) -> (f64, f64) {
    a.into_iter().zip(b).fold((addend, 0.0), |(sum, error), (a, b)| {
        let product = a * b;
        let total = sum + product;
        let absorbed = total - sum;
        let sum_error = (sum - (total - absorbed)) + (product - absorbed);
        (total, error + sum_error + libm::fma(a, b, -product))
    })
}
