//! Numbers that may have been rounded.

use std::ops::Neg;

use crate::real::Real;

/// A number as it was given. It stands for any number within `slack` of `value`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Given {
    pub value: Real,
    pub slack: f64,
}

impl Given {
    pub const ZERO: Given = Given::exact(Real::ZERO);

    pub const fn exact(value: Real) -> Given {
        Given { value, slack: 0.0 }
    }

    pub fn is_zero(self) -> bool {
        self.value.is_zero()
    }

    /// The magnitude, roughly.
    pub fn size(self) -> f64 {
        self.value.to_f64().abs()
    }

    pub fn abs(self) -> Given {
        Given { value: self.value.abs(), ..self }
    }

    pub fn negated_if(self, negated: bool) -> Given {
        if negated { -self } else { self }
    }

    pub fn over(self, divisor: Real) -> Given {
        Given { value: self.value / divisor, slack: self.slack / divisor.to_f64().abs() }
    }

    /// Whether it may stand for this number.
    pub fn allows(self, number: Real) -> bool {
        self.value.plus(-number).to_f64().abs() <= self.slack
    }

    /// The numbers that both may stand for, if there are any.
    pub fn meet(self, other: Given) -> Option<Given> {
        let apart = other.value.plus(-self.value).to_f64();
        if apart.abs() + other.slack <= self.slack {
            return Some(other);
        }
        let low = (apart - other.slack).max(-self.slack);
        let high = (apart + other.slack).min(self.slack);
        let middle = self.value + Real::from((low + high) / 2.0);
        (low <= high).then_some(Given { value: middle, slack: (high - low) / 2.0 })
    }
}

impl Neg for Given {
    type Output = Given;

    fn neg(self) -> Given {
        Given { value: -self.value, ..self }
    }
}
