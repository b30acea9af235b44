//! What each operation of a scalar program becomes in fixed point.
//!
//! A value with its *point* at p is held as the whole number nearest to 2^p times it. All that is
//! computed has one point, so that additions need no shift. Inputs have theirs at 0, and each
//! constant or table has as many bits as it can. Only products and the last step round.
//!
//! This is said once, over a [`FixedMachine`]: one writes the code, one bounds its
//! errors, and one runs it.

use crate::collecting::Collecting;
use crate::integer::word::Word;
use crate::spec::Format;
use crate::vector::program::{Buffer, Fused, Op, Pass, Program, Rounded, Unary, Value};

/// Two fractions of this many bits have a product that fits `i128`.
pub(super) const MOST_FRACTION_BITS: u32 = 62;

/// The numbers of one fixed-point kernel.
#[derive(Clone, Debug, PartialEq)]
pub struct FixedPoint {
    pub word: Word,
    /// The point of every computed value.
    pub point: u32,
    pub table_points: Vec<u32>,
    /// An exact kernel's `shift`, which follows the rounding to a whole number.
    pub last_shift: u32,
}

/// Operations on words. They wrap, and a right shift rounds halves up.
pub trait FixedMachine {
    type Word: Clone;

    /// `held`, which stands for `exact` with its point at `point`.
    fn literal(&self, exact: f64, held: i128, point: u32) -> Self::Word;
    fn widen(&self, element: Self::Word, format: Format) -> Self::Word;
    fn add(&self, a: Self::Word, b: Self::Word) -> Self::Word;
    fn subtract(&self, a: Self::Word, b: Self::Word) -> Self::Word;
    fn negate(&self, a: Self::Word) -> Self::Word;
    /// The same number, with its point moved from `from` to that of computed values.
    fn align(&self, a: Self::Word, from: u32) -> Self::Word;
    /// The product in twice the width, shifted right.
    fn product(&self, a: Self::Word, b: Self::Word, shift: u32) -> Self::Word;
    fn square(&self, a: Self::Word, shift: u32) -> Self::Word {
        self.product(a.clone(), a, shift)
    }
    fn root(&self, a: Self::Word) -> Self::Word;
    /// Rounded to a whole number, and saturated.
    fn fit(&self, a: Self::Word, format: Format) -> Self::Word;
}

impl FixedPoint {
    pub(super) fn new(program: &Program, word: Word, point: u32, last_shift: u32) -> Self {
        let table_points =
            program.tables.iter().map(|table| finest_point(table, word)).collect_vec();
        FixedPoint { word, point, table_points, last_shift }
    }

    /// The whole number that stands for `exact`.
    pub fn held(exact: Rounded, point: u32) -> i128 {
        (exact.get() * unit(point).recip()).round() as i128
    }

    /// The result of an operation other than a load or a store. `earlier` gives those before it.
    pub fn evaluate<M: FixedMachine>(
        &self,
        machine: &M,
        pass: &Pass,
        op: &Op,
        earlier: impl Fn(Value) -> M::Word,
    ) -> M::Word {
        let literal =
            |exact: Rounded, point| machine.literal(exact.get(), Self::held(exact, point), point);
        let aligned = |value: Value| match self.point_of(pass, value) {
            from if from != self.point => machine.align(earlier(value), from),
            _ => earlier(value),
        };
        let factor = |value: Value| match &pass.ops[value.index()] {
            Op::Constant(lanes) => {
                let point = finest_point(lanes, self.word);
                (literal(lanes[0], point), point)
            }
            _ => (earlier(value), self.point_of(pass, value)),
        };
        let product = |a: Value, b: Value| {
            let ((x, x_point), (y, y_point)) = (factor(a), factor(b));
            match (x_point + y_point).checked_sub(self.point) {
                Some(shift) if a == b => machine.square(x, shift),
                Some(shift) if shift <= MOST_FRACTION_BITS => machine.product(x, y, shift),
                _ => machine.product(aligned(a), y, y_point),
            }
        };
        match *op {
            Op::Constant(ref lanes) => literal(lanes[0], self.point),
            Op::Add(a, b) => machine.add(aligned(a), aligned(b)),
            Op::Sub(a, b) => machine.subtract(aligned(a), aligned(b)),
            Op::Neg(a) => machine.negate(aligned(a)),
            Op::Mul(a, b) => product(a, b),
            Op::Fused(Fused::MulAdd, a, b, c) => machine.add(aligned(c), product(a, b)),
            Op::Fused(Fused::MulSub, a, b, c) => machine.subtract(product(a, b), aligned(c)),
            Op::Fused(Fused::NegMulAdd, a, b, c) => machine.subtract(aligned(c), product(a, b)),
            Op::Unary(Unary::Widen(format), a) => {
                let element = machine.widen(earlier(a), format);
                if self.is_factor(pass, a) { element } else { machine.align(element, 0) }
            }
            Op::Unary(Unary::Narrow(format), a) => machine.fit(aligned(a), format),
            Op::Unary(Unary::Sqrt, a) => machine.root(aligned(a)),
            _ => unreachable!("a scalar program computes nothing else"),
        }
    }

    fn point_of(&self, pass: &Pass, value: Value) -> u32 {
        match pass.ops[value.index()] {
            Op::Load(view, _) => match pass.views[view].buffer {
                Buffer::Table(index) => self.table_points[index],
                _ => self.point,
            },
            Op::Unary(Unary::Widen(_), load) if self.is_factor(pass, load) => 0,
            _ => self.point,
        }
    }

    /// Whether it is loaded from a scale, which is only ever multiplied by, and so stays whole.
    fn is_factor(&self, pass: &Pass, load: Value) -> bool {
        let is_scale = |buffer| matches!(buffer, Buffer::InputScale | Buffer::OutputScale);
        matches!(pass.ops[load.index()], Op::Load(view, _) if is_scale(pass.views[view].buffer))
    }
}

/// What the last bit is worth.
pub(super) fn unit(point: u32) -> f64 {
    0.5_f64.powi(point as i32)
}

/// The point that keeps the most of these constants. A point past the word's width would gain less
/// than the product's own rounding loses, and at the width the product's upper word is its result.
fn finest_point(constants: &[Rounded], word: Word) -> u32 {
    if constants.iter().all(|constant| constant.get().fract() == 0.0) {
        return 0;
    }
    let by_size = |a: &&Rounded, b: &&Rounded| a.get().abs().total_cmp(&b.get().abs());
    let largest = *constants.iter().max_by(by_size).expect("one is not whole");
    let fits =
        |&point: &u32| FixedPoint::held(largest, point).unsigned_abs() < 1 << (word.bits - 1);
    (0..=word.bits.min(MOST_FRACTION_BITS)).rev().find(fits).unwrap_or(0)
}
