//! The matrix itself: each register of outputs is a sum of broadcast inputs times constant columns.
//!
//! It has the most arithmetic and the fewest shuffles, so it wins at small and prime sizes. Two
//! columns that are equal but for signs are *folded* into one, and likewise two rows.

use super::{Instance, Lowering, Turns};
use crate::definition::Line;
use crate::real::Real;
use crate::spec::Kind;
use crate::vector::builder::Cell;
use crate::vector::combine::{Lanes, Scaled, Weights};
use crate::vector::sum::{Sum, Term};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Options {
    pub fold_columns: bool,
    pub fold_rows: bool,
    /// How many adjacent inputs are broadcast together, to be shuffled into their other places.
    pub spread: usize,
    pub turns: Turns,
}

impl Options {
    pub(super) fn is_folded(self) -> bool {
        self.fold_columns || self.fold_rows
    }

    pub(super) fn neighbours(self, instances: usize) -> Vec<Options> {
        let spreads = [1, 2, 4].map(|spread| Options { spread, ..self });
        let turns = [Turns::Instance, Turns::Item].map(|turns| Options { turns, ..self });
        spreads
            .into_iter()
            .chain(turns.into_iter().filter(|_| instances > 1))
            .filter(|other| *other != self)
            .collect()
    }
}

/// A row or a column, with the one that is folded into it.
type Fold = (usize, Option<usize>);

pub(crate) struct Matrix {
    entries: Vec<Vec<Real>>,
    /// Reals in an element of the output, which stay side by side.
    row_unit: usize,
    /// Plain, then folded. Columns of zeros are left out.
    columns: [Vec<Fold>; 2],
    rows: [Vec<Fold>; 2],
    /// Whether folded rows agree on the signs of folded columns.
    folds_commute: bool,
}

impl Matrix {
    pub fn of(line: Line) -> Matrix {
        let entries = line.matrix();
        let rough: Vec<Vec<f64>> =
            entries.iter().map(|row| row.iter().map(|entry| entry.to_f64()).collect()).collect();
        let transposed: Vec<Vec<f64>> =
            (0..rough[0].len()).map(|j| rough.iter().map(|row| row[j]).collect()).collect();
        let unit = |spectrum: bool| {
            if line.kind == Kind::Dft || line.kind == Kind::Rdft && spectrum { 2 } else { 1 }
        };
        let (mut columns, rows) =
            (folds(&transposed, unit(line.inverse)), folds(&rough, unit(!line.inverse)));
        for columns in &mut columns {
            columns.retain(|&(j, _)| transposed[j].iter().any(|entry| *entry != 0.0));
        }
        let pairs =
            |folds: &[Fold]| folds.iter().filter_map(|&(a, b)| Some((a, b?))).collect::<Vec<_>>();
        let column_pairs = pairs(&columns[1]);
        let agree = |&(k, l): &(usize, usize)| {
            column_pairs
                .iter()
                .all(|&(i, j)| rough[k][i] * rough[k][j] * rough[l][i] * rough[l][j] >= 0.0)
        };
        let folds_commute = pairs(&rows[1]).iter().all(agree);
        Matrix { entries, row_unit: unit(!line.inverse), columns, rows, folds_commute }
    }

    /// The numbers of rows and columns that are left, if these folds exist.
    pub(super) fn size(&self, fold_rows: bool, fold_columns: bool) -> Option<(usize, usize)> {
        let left = |folds: &[Vec<Fold>; 2], fold: bool| {
            (!fold || folds[1].len() < folds[0].len()).then(|| folds[usize::from(fold)].len())
        };
        left(&self.rows, fold_rows)
            .zip(left(&self.columns, fold_columns))
            .filter(|_| self.folds_commute || !(fold_rows && fold_columns))
    }
}

/// The vectors plain, and under the reflection or shift that pairs most of them.
fn folds(vectors: &[Vec<f64>], unit: usize) -> [Vec<Fold>; 2] {
    let count = vectors.len() / unit;
    let alike = |a: usize, b: usize| {
        vectors[a].iter().zip(&vectors[b]).all(|(a, b)| (a.abs() - b.abs()).abs() < 1e-14)
    };
    let fold_by = |partner: &dyn Fn(usize) -> usize| -> Vec<Fold> {
        let fold = |i: usize| {
            let other = partner(i / unit) * unit + i % unit;
            if other == i || !alike(i, other) {
                Some((i, None))
            } else {
                (i < other).then_some((i, Some(other)))
            }
        };
        (0..vectors.len()).filter_map(fold).collect()
    };
    let shift = if count.is_multiple_of(2) { count / 2 } else { 0 };
    let options = [
        fold_by(&|e| count - 1 - e),
        fold_by(&|e| (count - e) % count),
        fold_by(&|e| (e + shift) % count),
    ];
    [fold_by(&|e| e), options.into_iter().min_by_key(Vec::len).expect("there are options")]
}

/// What one lane of a register of outputs computes.
type Seat = Option<(usize, Fold)>;

impl Lowering<'_> {
    pub(super) fn dense(
        &mut self,
        line: Line,
        options: Options,
        instances: Vec<Instance>,
    ) -> Vec<Instance> {
        let (matrix, lanes) = (self.library.matrix(line), self.builder.machine.lanes);
        let inputs = self.as_terms(instances, options.fold_columns);
        let rows = &matrix.rows[usize::from(options.fold_rows)];
        let order = match options.turns {
            Turns::Instance => Turns::Instance.order(inputs.len(), rows.len(), 1),
            _ => Turns::Block.order(inputs.len(), rows.len(), matrix.row_unit),
        };
        let seat = |chunk: &[(usize, usize)]| {
            (0..lanes).map(|l| chunk.get(l).map(|&(t, row)| (t, rows[row]))).collect()
        };
        let registers: Vec<Vec<Seat>> = order.chunks(lanes).map(seat).collect();

        // Slot `s` of lane `l` is column `s ^ (l % spread)`. Folded columns keep to their own groups.
        let spread = options.spread.min(self.builder.machine.block);
        let mut slots: Vec<Option<Fold>> = Vec::new();
        for alike in matrix.columns[usize::from(options.fold_columns)]
            .chunk_by(|a, b| a.1.is_some() == b.1.is_some())
        {
            let groups =
                alike.chunks(spread).map(|group| (0..spread).map(move |i| group.get(i).copied()));
            slots.extend(groups.flatten());
        }
        let slots: Vec<Vec<Option<Fold>>> = (0..slots.len())
            .map(|s| (0..lanes).map(|l| slots[s ^ (l % spread)]).collect())
            .collect();

        let mut operands: Vec<Vec<Option<Sum>>> = Vec::new();
        for seats in &registers {
            operands.extend(
                slots.iter().map(|slot| broadcast(&matrix, &inputs, &registers, seats, slot)),
            );
        }
        let operands: Vec<Lanes> =
            operands.iter().map(|lanes| lanes.iter().map(Option::as_ref).collect()).collect();
        let operands = self.builder.combine(&operands);

        let mut outputs = vec![vec![Sum::zero(); matrix.entries.len()]; inputs.len()];
        for (seats, operands) in registers.iter().zip(operands.chunks(slots.len())) {
            let [even, odd] = [Real::ONE, -Real::ONE].map(|parity| {
                let term = |(slot, operand): (&Vec<Option<Fold>>, &Option<Scaled>)| {
                    let operand = (*operand)?;
                    let weights = column(&matrix, &inputs, seats, slot, parity);
                    weights.iter().flatten().find(|weight| !weight.is_zero())?;
                    Some((
                        operand.value,
                        weights.into_iter().map(|w| w.map(|w| w * operand.scale)).collect(),
                    ))
                };
                self.builder.dot(slots.iter().zip(operands).filter_map(term).collect())
            });
            let [own, partner] = self.sum_and_difference(even, odd);
            for (lane, &(t, (row, other))) in seats.iter().flatten().enumerate() {
                for (row, result) in [(Some(row), own), (other, partner)] {
                    if let (Some(row), Some(result)) = (row, result) {
                        outputs[t][row] = result.lane(lane);
                    }
                }
            }
        }
        outputs
    }

    /// Each input as one weighted cell. Folding needs the weights to be of one size.
    fn as_terms(&mut self, instances: Vec<Instance>, folding: bool) -> Vec<Vec<Term>> {
        let (len, mut sums) = (instances[0].len(), instances.concat());
        let size = sums
            .iter()
            .filter_map(Sum::single)
            .map(|term| term.weight.abs())
            .find(|size| !size.is_zero());
        let fits = |term: Term| {
            !folding
                || term.weight.is_zero()
                || size.is_some_and(|size| size.same(term.weight.abs()))
        };
        if !sums.iter().all(|sum| sum.single().is_some_and(fits)) {
            sums = self.builder.compute_in_order(&sums);
            self.builder.compute_at_home(&mut sums);
        }
        sums.chunks(len).map(|instance| instance.iter().filter_map(Sum::single).collect()).collect()
    }

    fn sum_and_difference(
        &mut self,
        even: Option<Scaled>,
        odd: Option<Scaled>,
    ) -> [Option<Scaled>; 2] {
        let minus = |odd: Scaled| Scaled { scale: -odd.scale, ..odd };
        let (Some(even), Some(odd)) = (even, odd) else {
            return [even.or(odd), even.or(odd.map(minus))];
        };
        let even = self.builder.settle(even);
        [odd, minus(odd)].map(|odd| Some(Scaled::exact(self.builder.add_scaled(even, odd))))
    }
}

/// The weight that a fold's inputs share, which goes into the constants.
fn shared_weight(inputs: &[Term], (column, partner): Fold) -> Real {
    let own = inputs[column].weight;
    partner.filter(|_| own.is_zero()).map_or(own, |partner| inputs[partner].weight)
}

/// The lanes of the register that one slot multiplies: an input, or two folded together.
fn broadcast(
    matrix: &Matrix,
    inputs: &[Vec<Term>],
    registers: &[Vec<Seat>],
    seats: &[Seat],
    slot: &[Option<Fold>],
) -> Vec<Option<Sum>> {
    let lane = |l: usize| {
        // An empty lane copies a neighbour, so that all registers of outputs can share this one.
        let (t, _) = seats[l].or(seats[0])?;
        let Some((column, partner)) = slot[l] else { return seats[l].map(|_| Sum::zero()) };
        let weight = shared_weight(&inputs[t], (column, partner));
        let relative = |j: usize, flip: bool| match inputs[t][j] {
            Term { cell: Cell::Zero, .. } => Sum::zero(),
            term if term.weight.is_negative() ^ weight.is_negative() ^ flip => {
                Sum::of(term.cell).negated()
            }
            term => Sum::of(term.cell),
        };
        let Some(partner) = partner else { return Some(relative(column, false)) };
        // Where both entries are zero either sign will do, so again a neighbour's is taken.
        let nearby = registers
            .iter()
            .map(|seats| seats[l])
            .chain([seats[(l ^ 2) % seats.len()], seats[l ^ 1]]);
        let mut products = [seats[l]].into_iter().chain(nearby).flatten().map(|(_, (row, _))| {
            matrix.entries[row][column].to_f64() * matrix.entries[row][partner].to_f64()
        });
        let flip = products.find(|product| *product != 0.0).is_some_and(|product| product < 0.0);
        Some(relative(column, false).followed_by(relative(partner, flip)))
    };
    (0..seats.len()).map(lane).collect()
}

/// One slot's constants, in the part of the result that folded rows add or that they subtract.
fn column(
    matrix: &Matrix,
    inputs: &[Vec<Term>],
    seats: &[Seat],
    slot: &[Option<Fold>],
    parity: Real,
) -> Weights {
    let lane = |(seat, fold): (&Seat, &Option<Fold>)| {
        let (t, (row, partner)) = (*seat)?;
        let Some(fold) = *fold else { return Some(Real::ZERO) };
        let entry = matrix.entries[row][fold.0];
        let is_even = partner
            .is_none_or(|partner| entry.to_f64() * matrix.entries[partner][fold.0].to_f64() > 0.0);
        Some(if is_even == parity.is_one() {
            entry * shared_weight(&inputs[t], fold)
        } else {
            Real::ZERO
        })
    };
    seats.iter().zip(slot).map(lane).collect()
}
