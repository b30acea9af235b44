//! Computes sums, a register at a time: gather each term, then multiply and add.

use super::builder::{Builder, Cell};
use super::gather::Cells;
use super::program::{Fused, Op, Value};
use super::sum::{Addend, Sum};
use crate::collecting::Collecting;
use crate::real::Real;
use crate::sorted_map::SortedMap;

/// The sum wanted in each lane of a register, or `None` where anything will do.
pub(crate) type LaneSums<'a> = Vec<Option<&'a Sum>>;

/// A weight for each lane, or `None` where anything will do.
pub(crate) type LaneWeights = Vec<Option<Real>>;

/// A register whose lanes are all still to be multiplied by `scale`.
#[derive(Clone, Copy, Debug)]
pub struct Scaled {
    pub value: Value,
    pub scale: Real,
}

impl Scaled {
    pub fn exact(value: Value) -> Self {
        Scaled { value, scale: Real::ONE }
    }

    pub fn lane(self, lane: usize) -> Sum {
        Sum::scaled(Cell::Lane(self.value, lane), self.scale)
    }
}

/// How a lane whose whole sum is zero may be made.
#[derive(Clone, Copy, PartialEq)]
pub enum Zeros {
    /// As a product with zero, which an infinity turns into NaN.
    Multiplied,
    /// From zeros alone, as results must be.
    Exact,
}

/// Longer chains of multiply-adds wait on each other, and their rounding errors grow.
const LONGEST_CHAIN: usize = 6;

impl Builder {
    /// A register for each of `registers`, or `None` if all its lanes are zero.
    pub fn combine(&mut self, registers: &[LaneSums]) -> Vec<Option<Scaled>> {
        self.combine_with(registers, Zeros::Multiplied)
    }

    pub fn combine_with(&mut self, registers: &[LaneSums], zeros: Zeros) -> Vec<Option<Scaled>> {
        let mut targets = Vec::new();
        let mut weights: Vec<Vec<LaneWeights>> = Vec::new();
        for lanes in registers {
            let (more_targets, own): (Vec<Cells>, _) =
                self.terms_of(lanes, zeros).into_iter().unzip();
            targets.extend(more_targets);
            weights.push(own);
        }
        let mut gathered = self.gather(&targets).into_iter();
        let add_up = |own: Vec<LaneWeights>| {
            let terms = gathered.by_ref().take(own.len()).zip(own).collect_vec();
            self.dot(terms)
        };
        weights.into_iter().map(add_up).collect_vec()
    }

    /// The cells and weights of each term of a register.
    fn terms_of(&self, lanes: &LaneSums, zeros: Zeros) -> Vec<(Cells, LaneWeights)> {
        let singles: Option<Vec<Option<Addend>>> =
            lanes.iter().map(|sum| sum.map_or(Some(None), |sum| sum.single().map(Some))).collect();
        if let Some(singles) = singles {
            let weights: LaneWeights =
                singles.iter().map(|t| t.map(|t| t.weight).filter(|w| !w.is_zero())).collect_vec();
            if weights.iter().all(Option::is_none) {
                return Vec::new();
            }
            // Real zeros in the other lanes save the multiplication.
            if uniform(&weights).is_some() {
                return vec![(
                    singles.iter().map(|term| term.map(|term| term.cell)).collect_vec(),
                    weights,
                )];
            }
            return self.term_across(lanes, &singles, zeros).into_iter().collect_vec();
        }
        let longest = lanes.iter().flatten().map(|sum| sum.0.len()).max().unwrap_or(0);
        let absent = Sum::zero().0[0];
        let nth = |n: usize| {
            lanes.iter().map(|sum| sum.map(|sum| *sum.0.get(n).unwrap_or(&absent))).collect_vec()
        };
        (0..longest).filter_map(|n| self.term_across(lanes, &nth(n), zeros)).collect_vec()
    }

    fn term_across(
        &self,
        lanes: &LaneSums,
        terms: &[Option<Addend>],
        zeros: Zeros,
    ) -> Option<(Cells, LaneWeights)> {
        terms.iter().flatten().find(|term| !term.weight.is_zero())?;
        let cell = |(term, sum): (&Option<Addend>, &Option<&Sum>)| match sum {
            Some(sum) if zeros == Zeros::Exact && sum.is_zero() => Some(Cell::Zero),
            _ => term.map(|term| term.cell).filter(|cell| self.strict || *cell != Cell::Zero),
        };
        Some((
            terms.iter().zip(lanes).map(cell).collect_vec(),
            terms.iter().map(|term| term.map(|term| term.weight)).collect_vec(),
        ))
    }

    /// The sum of registers times their weights, lane by lane.
    pub fn dot(&mut self, mut terms: Vec<(Value, LaneWeights)>) -> Option<Scaled> {
        if let [(value, weights)] = &terms[..]
            && let Some(scale) = uniform(weights)
        {
            return Some(Scaled { value: *value, scale });
        }
        // A chain that starts from a weight of one saves a multiplication.
        if let Some(unit) =
            terms.iter().position(|(_, weights)| uniform(weights).is_some_and(Real::is_one))
        {
            terms[..=unit].rotate_right(1);
        }
        let chain = terms.len().div_ceil(terms.len().div_ceil(LONGEST_CHAIN).max(1)).max(1);
        let mut sums = terms.chunks(chain).map(|chain| self.chain(chain)).collect_vec();
        while sums.len() > 1 {
            let add = |pair: &[Value]| {
                if let [a, b] = *pair { self.push(Op::Add(a, b)) } else { pair[0] }
            };
            sums = sums.chunks(2).map(add).collect_vec();
        }
        sums.first().copied().map(Scaled::exact)
    }

    fn chain(&mut self, terms: &[(Value, LaneWeights)]) -> Value {
        let mut total = None;
        for (value, weights) in terms {
            let value = *value;
            total = Some(match (total, uniform(weights)) {
                (None, Some(scale)) => self.settle(Scaled { value, scale }),
                (Some(total), Some(scale)) => self.add_scaled(total, Scaled { value, scale }),
                (total, None) => {
                    let by = self.constant(weights);
                    self.push(total.map_or(Op::Mul(value, by), |total| {
                        Op::Fused(Fused::MulAdd, value, by, total)
                    }))
                }
            });
        }
        total.expect("a chain is not empty")
    }

    pub fn add_scaled(&mut self, total: Value, Scaled { value, scale }: Scaled) -> Value {
        let negative = scale.is_negative();
        if scale.is_unit() {
            return self.push(if negative { Op::Sub(total, value) } else { Op::Add(total, value) });
        }
        let by = self.splat(scale.abs());
        self.push(Op::Fused(
            if negative { Fused::NegMulAdd } else { Fused::MulAdd },
            value,
            by,
            total,
        ))
    }

    /// Does a pending multiplication.
    pub fn settle(&mut self, Scaled { value, scale }: Scaled) -> Value {
        if scale.is_one() {
            return value;
        }
        if scale.is_unit() {
            return self.push(Op::Neg(value));
        }
        let by = self.splat(scale);
        self.push(Op::Mul(value, by))
    }

    pub fn settle_or_zero(&mut self, register: Option<Scaled>) -> Value {
        match register {
            Some(register) => self.settle(register),
            None => self.splat(Real::ZERO),
        }
    }

    /// Computes `sums` side by side, in their order.
    pub fn compute_in_order(&mut self, sums: &[Sum]) -> Vec<Sum> {
        let lanes = self.machine.lanes;
        let registers = sums
            .chunks(lanes)
            .map(|chunk| (0..lanes).map(|l| chunk.get(l)).collect_vec())
            .collect_vec();
        let computed = self.combine(&registers);
        (0..sums.len())
            .map(|i| {
                computed[i / lanes].map_or_else(Sum::zero, |register| register.lane(i % lanes))
            })
            .collect_vec()
    }

    /// Computes each sum in the lane where its first term is, so that this term needs no shuffle.
    /// A sum that has no such lane to itself is left as it is.
    pub fn compute_unmoved<'s>(&mut self, sums: impl IntoIterator<Item = &'s mut Sum>) {
        let lanes = self.machine.lanes;
        let mut by_register: SortedMap<Value, Vec<Option<&mut Sum>>> = SortedMap::default();
        for sum in sums {
            if let Cell::Lane(value, lane) = sum.0[0].cell {
                by_register.get_or_insert(value, |_| (0..lanes).map(|_| None).collect_vec())[lane]
                    .get_or_insert(sum);
            }
        }
        let registers = by_register
            .entries()
            .iter()
            .map(|(_, sums)| sums.iter().map(|sum| sum.as_deref()).collect_vec())
            .collect_vec();
        let computed = self.combine(&registers);
        for ((_, sums), register) in by_register.into_entries().into_iter().zip(computed) {
            let value = register.map(|register| self.settle(register));
            for (lane, sum) in sums.into_iter().enumerate() {
                if let Some(sum) = sum {
                    *sum = value.map_or_else(Sum::zero, |value| Sum::of(Cell::Lane(value, lane)));
                }
            }
        }
    }
}

/// The weight that all lanes have, if they have the same.
pub(crate) fn uniform(weights: &[Option<Real>]) -> Option<Real> {
    let first = *weights.iter().flatten().next()?;
    weights.iter().flatten().all(|weight| weight.same(first)).then_some(first)
}
