//! Weighted sums of whole registers, whose weights may be loaded from tables.

use crate::real::Real;
use crate::sorting::Sorting;
use crate::vector::builder::Builder;
use crate::vector::combine::Scaled;
use crate::vector::lanewise::Fusion;
use crate::vector::program::{Fused, Op, Value};

/// A register that may stand for its negative.
#[derive(Clone, Copy)]
struct SignedValue {
    value: Value,
    negated: bool,
}

/// A weighted sum of registers, in which those of equal weight are added before they are scaled.
#[derive(Default)]
pub(super) struct Products {
    terms: Vec<(Option<Value>, SignedValue)>,
    /// The last weight that came from no table.
    constant: Option<(Value, Real)>,
}

impl Products {
    /// Adds `value` times `scale`, times a table's `entry` if there is one.
    pub fn add(
        &mut self,
        builder: &mut Builder,
        mut value: Value,
        scale: Real,
        entry: Option<Value>,
    ) {
        if scale.is_zero() {
            return;
        }
        let mut by = entry;
        if entry.is_some() {
            value = builder.settle(Scaled { value, scale: scale.abs() });
        } else if !scale.is_unit() {
            by = Some(builder.splat(scale.abs()));
            self.constant = by.zip(Some(scale.abs()));
        }
        let term = SignedValue { value, negated: scale.is_negative() };
        match self.terms.iter_mut().find(|(known, _)| *known == by) {
            Some((_, sum)) => *sum = signed_sum(builder, *sum, term),
            None => self.terms.push((by, term)),
        }
    }

    /// The sum, or `None` for zero. A sign, or a constant factor of it all, is left pending.
    pub fn finish(mut self, builder: &mut Builder, fusion: Fusion) -> Option<Scaled> {
        if let ([(by, term)], Some((constant, size))) = (&self.terms[..], self.constant)
            && *by == Some(constant)
        {
            return Some(Scaled { value: term.value, scale: size.negated_if(term.negated) });
        }
        // An unscaled first term saves a multiplication, and a positive one a negation.
        self.terms.order_by(|(by, term)| (by.is_some(), term.negated));
        let mut total: Option<SignedValue> = None;
        for (by, term) in self.terms {
            total = Some(match (total, by) {
                (Some(total), Some(by)) if fusion != Fusion::None => {
                    let signs = match (total.negated, term.negated) {
                        (false, true) => Fused::NegMulAdd,
                        (true, false) => Fused::MulSub,
                        _ => Fused::MulAdd,
                    };
                    let value = builder.push(Op::Fused(signs, term.value, by, total.value));
                    SignedValue { value, negated: total.negated && term.negated }
                }
                _ => {
                    let value = by.map_or(term.value, |by| builder.push(Op::Mul(term.value, by)));
                    let term = SignedValue { value, ..term };
                    total.map_or(term, |total| signed_sum(builder, total, term))
                }
            });
        }
        let pending =
            |SignedValue { value, negated }| Scaled { value, scale: Real::ONE.negated_if(negated) };
        total.map(pending)
    }
}

/// Puts the operands in one order, so that a sum that several outputs need is made once.
fn signed_sum(builder: &mut Builder, a: SignedValue, b: SignedValue) -> SignedValue {
    let (a, b) = if a.value <= b.value { (a, b) } else { (b, a) };
    let op = if a.negated == b.negated { Op::Add } else { Op::Sub };
    SignedValue { value: builder.push(op(a.value, b.value)), negated: a.negated }
}
