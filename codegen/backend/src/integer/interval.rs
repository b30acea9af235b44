//! The whole numbers that a value can take.

use std::ops::Add;

/// From `low` to `high`, both included. The arithmetic saturates, so an end of `i128` means "too large".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const I16: Interval = Interval::signed(16);
    pub const I32: Interval = Interval::signed(32);

    /// What so many bits hold, the sign included.
    pub const fn signed(bits: u32) -> Self {
        Interval { low: -1 << (bits - 1), high: !(-1 << (bits - 1)) }
    }

    pub const fn unsigned(bits: u32) -> Self {
        Interval { low: 0, high: (1 << bits) - 1 }
    }

    pub const fn only(value: i128) -> Self {
        Interval { low: value, high: value }
    }

    /// Of `Σ weights[j] x[j]`, where each `x[j]` is anywhere in `self`. Both ends are reached.
    pub fn weighted_sum(self, weights: &[i64]) -> Self {
        let term = |&weight: &i64| {
            let [a, b] = [self.low, self.high].map(|end| end.saturating_mul(weight.into()));
            Interval { low: a.min(b), high: a.max(b) }
        };
        weights.iter().map(term).fold(Interval::only(0), Add::add)
    }

    pub fn union(self, other: Self) -> Self {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn fits(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// Of the values once saturated to `limits`.
    pub fn clamped(self, limits: Self) -> Self {
        Interval { low: limits.clamp(self.low), high: limits.clamp(self.high) }
    }

    pub fn clamp(self, value: i128) -> i128 {
        value.clamp(self.low, self.high)
    }

    pub fn shifted_right(self, bits: u32) -> Self {
        Interval { low: self.low >> bits, high: self.high >> bits }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Interval {
            low: self.low.saturating_add(other.low),
            high: self.high.saturating_add(other.high),
        }
    }
}
