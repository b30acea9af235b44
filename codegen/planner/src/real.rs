//! Constants in about 32 digits, so that any product of them is rounded to `f64` only once.
//!
//! A value is the unevaluated sum of two `f64`s. Only IEEE arithmetic and square roots are used,
//! never the host's libm, so every host gives the same bits.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use kronel_maths::Numeric;

/// Values that differ by less than this, relatively, are one number reached by two routes.
const SAME: f64 = 1e-24;

/// A real number in double-double precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Real {
    high: f64,
    low: f64,
}

impl Real {
    /// 0.
    pub const ZERO: Real = Real { high: 0.0, low: 0.0 };
    /// 1.
    pub const ONE: Real = Real { high: 1.0, low: 0.0 };
    pub const HALF: Real = Real { high: 0.5, low: 0.0 };
    pub(crate) const TWO: Real = Real { high: 2.0, low: 0.0 };
    pub(crate) const PI: Real =
        Real { high: std::f64::consts::PI, low: 1.224_646_799_147_353_2e-16 };

    pub fn count(n: usize) -> Real {
        Real::from(n as f64)
    }

    /// One of many numbers near 1 that have no relation to each other or to any transform.
    pub(crate) fn arbitrary(index: usize) -> Real {
        Real::from(1.1 + (0.1 + index as f64 * std::f64::consts::LN_2).fract() / 2.0)
            + Real::from(1e-18)
    }

    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        self.high
    }

    /// The nearest `f32`.
    pub fn to_f32(self) -> f32 {
        // Rounding to odd first keeps the second rounding from meeting a false tie.
        let is_inexact_and_even = self.low != 0.0 && self.high.to_bits() & 1 == 0;
        let odd = match is_inexact_and_even {
            true if self.low > 0.0 => self.high.next_up(),
            true => self.high.next_down(),
            false => self.high,
        };
        odd as f32
    }

    /// Whether it is exactly 0.
    pub fn is_zero(self) -> bool {
        self.high == 0.0
    }

    /// Whether it is 1, up to the rounding of this type.
    pub fn is_one(self) -> bool {
        self.high == 1.0 && self.low < SAME && self.low > -SAME
    }

    /// Whether it is 1 or −1, and so costs nothing to multiply by.
    pub fn is_unit(self) -> bool {
        (self.high == 1.0 || self.high == -1.0) && self.low < SAME && self.low > -SAME
    }

    pub fn is_negative(self) -> bool {
        self.high < 0.0
    }

    /// The whole number that it is, if an `f64` holds that exactly.
    pub fn to_whole(self) -> Option<i64> {
        let nearest = self.to_f64().round();
        let is_exact = nearest.abs() <= (1_u64 << f64::MANTISSA_DIGITS) as f64;
        (is_exact && self.same(nearest.into())).then_some(nearest as i64)
    }

    /// Whether the two are equal, up to the rounding of this type.
    pub fn same(self, other: Real) -> bool {
        ((self.high - other.high) + (self.low - other.low)).abs() <= SAME * self.high.abs()
    }

    /// The sum, which is exactly 0 if the two cancel up to rounding.
    pub fn plus(self, other: Real) -> Real {
        if self.same(-other) { Real::ZERO } else { self + other }
    }

    /// The magnitude.
    pub fn abs(self) -> Real {
        if self.high < 0.0 { -self } else { self }
    }

    pub fn negated_if(self, negated: bool) -> Real {
        if negated { -self } else { self }
    }

    pub fn recip(self) -> Real {
        Real::ONE / self
    }

    /// The square root.
    pub fn sqrt(self) -> Real {
        if self.is_zero() {
            return self;
        }
        let rough = Real::from(self.high.sqrt());
        rough + Real::from((self - rough * rough).high / (2.0 * rough.high))
    }

    /// The cosine and sine of `numerator / denominator` turns. Values of 0, ½ and 1 are exact.
    pub fn cos_sin(numerator: i64, denominator: u64) -> (Real, Real) {
        Real::of_turns(numerator.rem_euclid(denominator as i64) as u64, denominator)
    }

    /// The sine of an angle of at most π/2 radians, by its series.
    fn sin(self) -> Real {
        let square = self * self;
        let (mut term, mut sum, mut power) = (self, self, 1.0);
        while term.high.abs() > Real::NEGLIGIBLE * sum.high.abs() {
            term = term * square / Real::from(-(power + 1.0) * (power + 2.0));
            sum = sum + term;
            power += 2.0;
        }
        sum
    }
}

impl Numeric for Real {
    const HALF_TURN: Real = Real::PI;
    const NEGLIGIBLE: f64 = 1e-32;

    fn square_root(self) -> Real {
        self.sqrt()
    }

    fn sin_of_quarters(self) -> Real {
        (Real::PI * Real::HALF * self).sin()
    }

    fn within_eighth(part: u64, whole: u64) -> (Real, Real) {
        let half_turns = Real::from(part as f64) / Real::from(4.0 * whole as f64);
        let sin = if 3 * part == 2 * whole { Real::HALF } else { (Real::PI * half_turns).sin() };
        (if part == whole { sin } else { (Real::ONE - sin * sin).sqrt() }, sin)
    }
}

impl From<f64> for Real {
    fn from(high: f64) -> Real {
        Real { high, low: 0.0 }
    }
}

// Macros run unoptimized, where a call costs more than the arithmetic. So the error-free sums and
// products of Knuth and Dekker are spelled out in each operator.

impl Add for Real {
    type Output = Real;

    fn add(self, other: Real) -> Real {
        let sum = self.high + other.high;
        let share = sum - self.high;
        let error = (self.high - (sum - share)) + (other.high - share) + (self.low + other.low);
        let high = sum + error;
        Real { high, low: error - (high - sum) }
    }
}

impl Mul for Real {
    type Output = Real;

    fn mul(self, other: Real) -> Real {
        /// 2²⁷ + 1, which splits an `f64` into halves whose products are exact.
        const SPLIT: f64 = 134_217_729.0;
        let (a, b) = (self.high, other.high);
        let (a_high, b_high) = (SPLIT * a - (SPLIT * a - a), SPLIT * b - (SPLIT * b - b));
        let (a_low, b_low) = (a - a_high, b - b_high);
        let product = a * b;
        let error = (a_high * b_high - product) + a_high * b_low + a_low * b_high + a_low * b_low;
        let error = error + (a * other.low + self.low * b);
        let high = product + error;
        Real { high, low: error - (high - product) }
    }
}

impl Div for Real {
    type Output = Real;

    fn div(self, other: Real) -> Real {
        let rough = self.high / other.high;
        let back = other * Real { high: rough, low: 0.0 };
        let error = ((self.high - back.high) + (self.low - back.low)) / other.high;
        let high = rough + error;
        Real { high, low: error - (high - rough) }
    }
}

impl Neg for Real {
    type Output = Real;

    fn neg(self) -> Real {
        Real { high: -self.high, low: -self.low }
    }
}

impl Sub for Real {
    type Output = Real;

    fn sub(self, other: Real) -> Real {
        self + -other
    }
}

impl Sum for Real {
    fn sum<I: Iterator<Item = Real>>(terms: I) -> Real {
        terms.fold(Real::ZERO, Real::plus)
    }
}

#[cfg(test)]
mod tests {
    use super::Real;

    #[test]
    fn angles_meet_their_closed_forms_in_thirty_digits() {
        let root = |n: f64| Real::from(n).sqrt();
        let close = |a: Real, b: Real| (a - b).abs().to_f64() < 1e-30;
        assert!(close(Real::cos_sin(1, 5).0, (root(5.0) - Real::ONE) / Real::from(4.0)));
        assert!(close(Real::cos_sin(-1, 8).1, -root(0.5)));
        assert!(close(Real::cos_sin(25, 24).1, (root(6.0) - root(2.0)) / Real::from(4.0)));
        assert!(close((0..97).map(|k| Real::cos_sin(k, 97).0).sum(), Real::ZERO));
    }

    #[test]
    fn rational_values_are_exact() {
        assert_eq!(Real::cos_sin(3, 4), (Real::ZERO, -Real::ONE));
        assert_eq!(Real::cos_sin(1, 3).0, -Real::HALF);
        assert_eq!(Real::cos_sin(1, 12).1, Real::HALF);
    }

    #[test]
    fn a_near_tie_is_rounded_once() {
        let tie = Real::from(1.0 + f64::from(f32::EPSILON) / 2.0);
        assert_eq!((tie + Real::from(1e-25)).to_f32(), 1.0 + f32::EPSILON);
        assert_eq!((tie - Real::from(1e-25)).to_f32(), 1.0);
    }
}
