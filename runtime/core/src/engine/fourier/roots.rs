//! All the roots of unity of one order, for an eighth of the work of computing each.

use crate::buffer::{OutOfMemory, reserved};
use crate::engine::trig::cos_sin;
use alloc::vec::Vec;

pub struct Roots {
    order: usize,
    inverse: bool,
    /// The cosine and sine of each angle up to half a turn.
    upper: Vec<(f64, f64)>,
}

/// A root of unity less one, to full relative precision where that is small.
pub fn less_one([re, im]: [f64; 2]) -> [f64; 2] {
    [if re > 0.5 { -im * im / (1.0 + re) } else { re - 1.0 }, im]
}

impl Roots {
    pub fn new(order: usize, inverse: bool) -> Result<Self, OutOfMemory> {
        let mut upper: Vec<(f64, f64)> = reserved(order / 2 + 1)?;
        for k in 0..=order / 2 {
            upper.push(if order.is_multiple_of(2) && k > order / 4 {
                let (cos, sin) = upper[order / 2 - k];
                (-cos, sin)
            } else if order.is_multiple_of(4) && k > order / 8 {
                let (cos, sin) = upper[order / 4 - k];
                (sin, cos)
            } else {
                cos_sin(k as u64, order as u64)
            });
        }
        Ok(Roots { order, inverse, upper })
    }

    pub fn order(&self) -> usize {
        self.order
    }

    /// The root by which the transform multiplies, to a power below its order.
    pub fn power(&self, power: usize) -> [f64; 2] {
        let is_lower = power >= self.upper.len();
        let (cos, sin) = self.upper[if is_lower { self.order - power } else { power }];
        [cos, if is_lower == self.inverse { -sin } else { sin }]
    }
}
