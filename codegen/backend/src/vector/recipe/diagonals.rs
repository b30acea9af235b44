//! A square matrix by its diagonals, for lines that already lie along the lanes.
//!
//! *Diagonal* `d` has the entries `M[k][k ^ d]`. Its operand is the input with lane `k ^ d` in lane
//! `k`, so the first needs no shuffle, and most of the others one that stays inside blocks:
//!
//! ```text
//! [y0 y1 y2 y3] = [x0 x1 x2 x3] × [M00 M11 M22 M33] + [x1 x0 x3 x2] × [M01 M10 M23 M32] + …
//! ```
//!
//! A [fold](super::mirrors) is done in place, and leaves in each lane the sum or the difference that
//! the same lane needs on the other side. Half of a cosine transform's diagonals are then zero.

use super::choices::FoldedSide;
use super::lowering::{Instance, Lowering};
use super::mirrors::MirroredMatrix;
use crate::collecting::Collecting;
use crate::definition::AxisMap;
use crate::real::Real;
use crate::vector::sum::{Addend, Sum};

/// A fold in place. Each place takes its mirror image, and adds itself or subtracts itself.
#[derive(Clone, Copy)]
struct Reflection {
    mirror: usize,
    subtracts: bool,
}

/// What is left of a matrix after the fold, if it has one.
pub(super) struct Diagonals<'a> {
    matrix: &'a MirroredMatrix,
    folded: Option<FoldedSide>,
    /// One for each place, or none.
    reflections: Vec<Reflection>,
}

impl<'a> Diagonals<'a> {
    /// `None` unless the size is a power of two, and every place of the `folded` side has a partner
    /// that wants the other half of their fold.
    pub fn of(matrix: &'a MirroredMatrix, folded: Option<FoldedSide>) -> Option<Self> {
        let n = matrix.entries.len();
        if !n.is_power_of_two() || matrix.entries[0].len() != n {
            return None;
        }
        let mut diagonals = Diagonals { matrix, folded, reflections: Vec::new() };
        let folds = match folded {
            None => return Some(diagonals),
            Some(FoldedSide::Columns) => matrix.columns(true),
            Some(FoldedSide::Rows) => matrix.rows(true),
        };
        diagonals.reflections = vec![Reflection { mirror: 0, subtracts: false }; n];
        for fold in folds {
            let (place, mirror) = (fold.index, fold.mirror?);
            let subtracts = diagonals.are_opposed([place, mirror], place)?;
            if diagonals.are_opposed([place, mirror], mirror)? == subtracts {
                return None;
            }
            diagonals.reflections[place] = Reflection { mirror, subtracts };
            diagonals.reflections[mirror] = Reflection { mirror: place, subtracts: !subtracts };
        }
        (2 * folds.len() == n).then_some(diagonals)
    }

    /// The diagonals that are not zero.
    pub fn offsets(&self) -> Vec<usize> {
        let places = 0..self.matrix.entries.len();
        let is_used = |&d: &usize| places.clone().any(|k| !self.entry(k, k ^ d).is_zero());
        places.clone().filter(is_used).collect_vec()
    }

    /// Whether two folded places differ in sign where they meet place `other` of the other side.
    fn are_opposed(&self, [a, b]: [usize; 2], other: usize) -> Option<bool> {
        if self.folded == Some(FoldedSide::Rows) {
            self.matrix.opposed((a, other), (b, other))
        } else {
            self.matrix.opposed((other, a), (other, b))
        }
    }

    fn entry(&self, row: usize, column: usize) -> Real {
        let entries = &self.matrix.entries;
        let Some(folded) = self.folded else { return entries[row][column] };
        let (place, other) = if folded == FoldedSide::Rows { (row, column) } else { (column, row) };
        let Reflection { mirror, subtracts } = self.reflections[place];
        match folded {
            _ if self.are_opposed([place, mirror], other) != Some(subtracts) => Real::ZERO,
            FoldedSide::Rows => entries[mirror][column],
            FoldedSide::Columns => entries[row][mirror],
        }
    }

    /// Folds lines of single terms, which lie back to back.
    fn reflect(&self, lines: &[Sum]) -> Vec<Sum> {
        let n = self.reflections.len();
        let reflected = |(at, own): (usize, &Sum)| {
            let Reflection { mirror, subtracts } = self.reflections[at % n];
            let own = if subtracts { own.negated() } else { own.clone() };
            lines[at - at % n + mirror].clone().followed_by(own)
        };
        lines.iter().enumerate().map(reflected).collect_vec()
    }
}

impl Lowering<'_> {
    pub(super) fn diagonals(
        &mut self,
        line: &AxisMap,
        folded: Option<FoldedSide>,
        instances: Vec<Instance>,
        gain: Option<Real>,
    ) -> Vec<Instance> {
        let matrix = self.library.matrix(line);
        let diagonals = Diagonals::of(&matrix, folded).expect("it was offered");
        let (n, offsets, gain) =
            (instances[0].len(), diagonals.offsets(), gain.unwrap_or(Real::ONE));
        let single = |&Addend { cell, weight }: &Addend| Sum::scaled(cell, weight);
        let folds_inputs = folded == Some(FoldedSide::Columns);
        let mut inputs =
            self.as_addends(instances, folds_inputs).concat().iter().map(single).collect_vec();
        if folds_inputs {
            inputs = self.compute_unscaled(&diagonals.reflect(&inputs));
        }
        let product = |at: usize| {
            let term = |&d: &usize| {
                let Addend { cell, weight } = inputs[at ^ d].0[0];
                Addend { cell, weight: weight * diagonals.entry(at % n, (at ^ d) % n) * gain }
            };
            Sum(offsets.iter().map(term).collect_vec())
        };
        let products = (0..inputs.len()).map(product).collect_vec();
        let mut outputs = self.builder.compute_in_order(&products);
        if folded == Some(FoldedSide::Rows) {
            outputs = self.compute_unscaled(&diagonals.reflect(&outputs));
        }
        let unscaled =
            |line: &[Sum]| line.iter().map(|sum| sum.times(Real::ONE / gain)).collect_vec();
        outputs.chunks(n).map(unscaled).collect_vec()
    }

    /// Computes each sum over the weight of its first term, which then needs no multiplication.
    fn compute_unscaled(&mut self, sums: &[Sum]) -> Vec<Sum> {
        let scale =
            |sum: &Sum| Some(sum.0[0].weight).filter(|it| !it.is_zero()).unwrap_or(Real::ONE);
        let unscaled = sums.iter().map(|sum| sum.times(Real::ONE / scale(sum))).collect_vec();
        let computed = self.builder.compute_in_order(&unscaled);
        computed.iter().zip(sums).map(|(computed, sum)| computed.times(scale(sum))).collect_vec()
    }
}
