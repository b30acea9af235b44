//! Proves how large each value of a fixed-point kernel can be, and how far from the exact one.
//!
//! The program is run once on bounds in place of numbers. It follows every turn of every loop with
//! that turn's own constants, and assumes that all errors add up.

use std::cell::Cell;

use super::format::{FixedMachine, FixedPoint, unit};
use crate::integer::interval::Interval;
use crate::integer::word::Word;
use crate::spec::Format;

/// Covers the roundings of the `f64` arithmetic below, over any number of steps that a program has.
const MARGIN: f64 = 1.0 + 1e-9;

/// What holds for one value, whatever the input.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ValueBound {
    /// The exact value's greatest magnitude.
    size: f64,
    /// The most that the held value is off by.
    error: f64,
    /// For a sum of squares, what its root is off by besides. Its own error then grows with it, and
    /// stays small wherever the result does not saturate.
    root_error: f64,
}

impl ValueBound {
    pub fn of_element(range: Interval) -> ValueBound {
        ValueBound { size: range.high.max(-range.low) as f64, ..ValueBound::default() }
    }

    /// The whole error, as long as the exact value is no larger than `limit`.
    fn error_below(self, limit: f64) -> f64 {
        self.error + self.root_error * (2.0 * self.size.min(limit).sqrt() + self.root_error)
    }

    fn whole_error(self) -> f64 {
        self.error_below(f64::INFINITY)
    }
}

pub(super) struct Prover<'a> {
    numbers: &'a FixedPoint,
    /// The greatest magnitude that a computed value is held at.
    pub peak: Cell<f64>,
    /// Whether a constant is too large for the word.
    pub overflows: Cell<bool>,
    /// The most that an output is off by, before it is rounded to a whole number.
    pub deviation: Cell<f64>,
}

impl<'a> Prover<'a> {
    pub fn new(numbers: &'a FixedPoint) -> Self {
        Prover {
            numbers,
            peak: Cell::new(1.0),
            overflows: Cell::new(false),
            deviation: Cell::new(0.0),
        }
    }

    fn noted(&self, bound: ValueBound) -> ValueBound {
        self.peak.set(self.peak.get().max((bound.size + bound.whole_error()) * MARGIN));
        bound
    }

    /// What is lost by rounding, if any bits are shifted out.
    fn rounding(&self, shift: u32) -> f64 {
        if shift == 0 { 0.0 } else { unit(self.numbers.point) / 2.0 }
    }
}

impl FixedMachine for Prover<'_> {
    type Word = ValueBound;

    fn literal(&self, exact: f64, held: i128, point: u32) -> ValueBound {
        self.overflows.set(
            self.overflows.get()
                || Word::holding(Interval::only(held), 8)
                    .is_none_or(|word| word.bits > self.numbers.word.bits),
        );
        // `exact` has itself been rounded once, to an `f64`.
        let error = (held as f64 * unit(point) - exact).abs() + exact.abs() * f64::EPSILON / 2.0;
        ValueBound { size: exact.abs() * (1.0 + f64::EPSILON), error, root_error: 0.0 }
    }

    fn widen(&self, element: ValueBound, _: Format) -> ValueBound {
        self.noted(element)
    }

    fn add(&self, a: ValueBound, b: ValueBound) -> ValueBound {
        let size = a.size + b.size;
        self.noted(if a.root_error > 0.0 && b.root_error > 0.0 {
            ValueBound { size, error: a.error + b.error, root_error: a.root_error + b.root_error }
        } else {
            ValueBound { size, error: a.whole_error() + b.whole_error(), root_error: 0.0 }
        })
    }

    fn subtract(&self, a: ValueBound, b: ValueBound) -> ValueBound {
        self.add(a, self.negate(b))
    }

    fn negate(&self, a: ValueBound) -> ValueBound {
        ValueBound { size: a.size, error: a.whole_error(), root_error: 0.0 }
    }

    fn align(&self, a: ValueBound, from: u32) -> ValueBound {
        self.noted(ValueBound {
            error: a.error + self.rounding(from.saturating_sub(self.numbers.point)),
            ..a
        })
    }

    fn product(&self, a: ValueBound, b: ValueBound, shift: u32) -> ValueBound {
        let (off_a, off_b) = (a.whole_error(), b.whole_error());
        let error = a.size * off_b + off_a * (b.size + off_b) + self.rounding(shift);
        self.noted(ValueBound { size: a.size * b.size, error, root_error: 0.0 })
    }

    fn square(&self, a: ValueBound, shift: u32) -> ValueBound {
        self.noted(ValueBound {
            size: a.size * a.size,
            error: self.rounding(shift),
            root_error: a.whole_error(),
        })
    }

    fn root(&self, a: ValueBound) -> ValueBound {
        // |√x − √y| ≤ √|x − y|, and the whole root of a word has half as many fraction bits.
        let error = a.root_error + a.error.sqrt() + unit(self.numbers.point / 2);
        self.noted(ValueBound { size: a.size.sqrt(), error, root_error: 0.0 })
    }

    fn fit(&self, a: ValueBound, format: Format) -> ValueBound {
        let limit = ValueBound::of_element(Word::of(format).range()).size;
        let shift = unit(self.numbers.last_shift).recip();
        self.noted(ValueBound { size: a.size + shift, ..a });
        self.deviation.set(self.deviation.get().max(a.error_below(limit) * MARGIN));
        ValueBound::default()
    }
}
