//! The matrix itself. It has the most arithmetic and the fewest shuffles, so it wins at small and
//! prime sizes.
//!
//! Each lane of a register computes one output, and each multiply-add takes one column:
//!
//! ```text
//! [y0 y1 y2 y3] = [x0 x0 x0 x0] × [M00 M10 M20 M30] + [x1 x1 x1 x1] × [M01 M11 M21 M31] + …
//! ```
//!
//! The lanes need not take the columns in the same order. With a *spread* of two, the first two
//! operands are `[x0 x1 x0 x1]` and `[x1 x0 x1 x0]`, which is one broadcast and one cheap shuffle.
//! Rows and columns that mirror each other are folded: see [`mirrors`](super::mirrors).

use super::choices::{DenseForm, TurnTaking};
use super::lowering::{Instance, Lowering};
use super::mirrors::{Fold, MirroredMatrix};
use crate::collecting::Collecting;
use crate::definition::AxisMap;
use crate::real::Real;
use crate::vector::builder::Cell;
use crate::vector::combine::{LaneWeights, Scaled};
use crate::vector::sum::{Addend, Sum};

impl DenseForm {
    pub(super) fn is_folded(self) -> bool {
        self.fold_columns || self.fold_rows
    }

    pub(super) fn neighbours(self, instances: usize) -> Vec<DenseForm> {
        let spreads = [1, 2, 4].map(|spread| DenseForm { spread, ..self });
        let turns =
            [TurnTaking::Instance, TurnTaking::Item].map(|turns| DenseForm { turns, ..self });
        let refolded = DenseForm { fold_first: !self.fold_first, ..self };
        spreads
            .into_iter()
            .chain(turns.into_iter().filter(|_| instances > 1))
            .chain(self.fold_columns.then_some(refolded))
            .filter(|other| *other != self)
            .collect_vec()
    }
}

/// What one lane computes: a row of the matrix, for one instance.
#[derive(Clone, Copy)]
struct LaneResult {
    instance: usize,
    row: Fold,
}

/// The matrix, and where its work is done.
struct DenseLayout<'a> {
    matrix: &'a MirroredMatrix,
    /// The inputs of each instance.
    inputs: Vec<Vec<Addend>>,
    /// With `fold_first`, those inputs after folding: see [`DenseLayout::folds`].
    folded: Option<Vec<Sum>>,
    /// For each register of results, its lanes. The last may be short.
    registers: Vec<Vec<LaneResult>>,
    /// For each multiply-add of a register, the column that each lane takes, if any.
    products: Vec<Vec<Option<Fold>>>,
}

impl Lowering<'_> {
    pub(super) fn dense(
        &mut self,
        line: &AxisMap,
        form: DenseForm,
        instances: Vec<Instance>,
        gain: Option<Real>,
    ) -> Vec<Instance> {
        let (matrix, machine) = (self.library.matrix(line), self.builder.machine);
        let spread = form.spread.min(machine.block);
        let mut layout = DenseLayout {
            matrix: &matrix,
            folded: None,
            registers: lay_out_rows(&matrix, form, instances.len(), machine.lanes),
            products: lay_out_columns(matrix.columns(form.fold_columns), spread, machine.lanes),
            inputs: self.as_addends(instances, form.fold_columns),
        };
        layout.folded = form.fold_first.then(|| self.builder.compute_in_order(&layout.folds()));

        // All operands are gathered at once, so that they share their shuffles.
        let operands_of = |outputs| {
            layout.products.iter().map(|columns| layout.operand(outputs, columns)).collect_vec()
        };
        let operands =
            layout.registers.iter().flat_map(|outputs| operands_of(outputs)).collect_vec();
        let operands = operands
            .iter()
            .map(|lanes| lanes.iter().map(Option::as_ref).collect_vec())
            .collect_vec();
        let operands = self.builder.combine(&operands);

        let gain = gain.unwrap_or(Real::ONE);
        let mut results = vec![vec![Sum::zero(); matrix.entries.len()]; layout.inputs.len()];
        for (outputs, operands) in
            layout.registers.iter().zip(operands.chunks(layout.products.len()))
        {
            let [agreeing, opposed] = [false, true].map(|opposed| {
                let product = |(columns, operand): (&Vec<Option<Fold>>, &Option<Scaled>)| {
                    let Scaled { value, scale } = (*operand)?;
                    Some((value, layout.constants(outputs, columns, opposed, scale * gain)?))
                };
                self.builder
                    .dot(layout.products.iter().zip(operands).filter_map(product).collect_vec())
            });
            let [own, mirrored] = self.sum_and_difference(agreeing, opposed).map(|register| {
                register.map(|register| Scaled { scale: register.scale / gain, ..register })
            });
            for (lane, &LaneResult { instance, row }) in outputs.iter().enumerate() {
                for (row, register) in [(Some(row.index), own), (row.mirror, mirrored)] {
                    if let (Some(row), Some(register)) = (row, register) {
                        results[instance][row] = register.lane(lane);
                    }
                }
            }
        }
        results
    }

    /// Each input as one weighted cell. Folding needs the weights to be of one size.
    pub(super) fn as_addends(
        &mut self,
        instances: Vec<Instance>,
        folding: bool,
    ) -> Vec<Vec<Addend>> {
        let (len, mut sums) = (instances[0].len(), instances.concat());
        let size = |instance: &[Sum]| {
            let sizes = instance.iter().filter_map(Sum::single).map(|addend| addend.weight.abs());
            sizes.into_iter().find(|size| !size.is_zero())
        };
        let is_ready = |instance: &Instance| {
            let size = size(instance).filter(|_| folding);
            let fits = |Addend { weight, .. }| {
                weight.is_zero() || size.is_none_or(|size| size.same(weight.abs()))
            };
            instance.iter().all(|sum| sum.single().is_some_and(fits))
        };
        if !instances.iter().all(is_ready) {
            sums = self.builder.compute_in_order(&sums);
            self.builder.compute_unmoved(&mut sums);
        }
        sums.chunks(len)
            .map(|instance| instance.iter().filter_map(Sum::single).collect_vec())
            .collect_vec()
    }

    fn sum_and_difference(&mut self, a: Option<Scaled>, b: Option<Scaled>) -> [Option<Scaled>; 2] {
        let minus = |b: Scaled| Scaled { scale: -b.scale, ..b };
        let (Some(a), Some(b)) = (a, b) else { return [a.or(b), a.or(b.map(minus))] };
        let a = self.builder.settle(a);
        [b, minus(b)].map(|b| Some(Scaled::exact(self.builder.add_scaled(a, b))))
    }
}

fn lay_out_rows(
    matrix: &MirroredMatrix,
    form: DenseForm,
    instances: usize,
    lanes: usize,
) -> Vec<Vec<LaneResult>> {
    let rows = matrix.rows(form.fold_rows);
    let order = match form.turns {
        TurnTaking::Instance => TurnTaking::Instance.order(instances, rows.len(), 1),
        TurnTaking::Block | TurnTaking::Item => {
            TurnTaking::Block.order(instances, rows.len(), matrix.row_unit)
        }
    };
    let output = |&(instance, row): &(usize, usize)| LaneResult { instance, row: rows[row] };
    order.chunks(lanes).map(|register| register.iter().map(output).collect_vec()).collect_vec()
}

/// Within each group of `spread` columns, lane `l` of product `p` takes column `p ^ l`. Folded
/// columns keep to groups of their own, so that an operand is all sums or all plain inputs.
fn lay_out_columns(columns: &[Fold], spread: usize, lanes: usize) -> Vec<Vec<Option<Fold>>> {
    let alike = columns.chunk_by(|a, b| a.mirror.is_some() == b.mirror.is_some());
    let products = alike.flat_map(|alike| alike.chunks(spread)).flat_map(|group| {
        (0..spread)
            .map(move |p| (0..lanes).map(|l| group.get(p ^ (l % spread)).copied()).collect_vec())
    });
    products.collect_vec()
}

impl DenseLayout<'_> {
    /// The data of one multiply-add: in each lane an input, or the sum or difference of two.
    fn operand(&self, outputs: &[LaneResult], columns: &[Option<Fold>]) -> Vec<Option<Sum>> {
        let in_lane = |(lane, column): (usize, &Option<Fold>)| {
            let Some(column) = *column else { return outputs.get(lane).map(|_| Sum::zero()) };
            // An empty lane copies the first, so that a short register shares the others' operands.
            let instance = outputs.get(lane).unwrap_or(&outputs[0]).instance;
            let subtracted =
                column.mirror.filter(|&at| self.subtracts(outputs, lane, column.index, at));
            Some(match &self.folded {
                Some(folded) => folded
                    [instance * self.inputs[0].len() + subtracted.unwrap_or(column.index)]
                .clone(),
                None => self.fold(instance, column, subtracted.is_some()),
            })
        };
        columns.iter().enumerate().map(in_lane).collect_vec()
    }

    /// A column's input, with its mirror image added or subtracted, if it has one.
    fn fold(&self, instance: usize, column: Fold, subtracts: bool) -> Sum {
        let is_negative = self.weight(instance, column).is_negative();
        let input = |j: usize, negated: bool| match self.inputs[instance][j] {
            Addend { cell: Cell::Zero, .. } => Sum::zero(),
            Addend { cell, weight } => Sum::scaled(
                cell,
                Real::ONE.negated_if(weight.is_negative() ^ is_negative ^ negated),
            ),
        };
        let own = input(column.index, false);
        match column.mirror {
            Some(mirror) => own.followed_by(input(mirror, subtracts)),
            None => own,
        }
    }

    /// The inputs of all instances, with each sum in its column's place, and each difference in the
    /// mirror image's. Each starts with the input that was there, which then need not move.
    fn folds(&self) -> Vec<Sum> {
        let of_instance = |instance: usize| {
            let mut sums = vec![Sum::zero(); self.inputs[instance].len()];
            for &column in self.matrix.columns(true) {
                sums[column.index] = self.fold(instance, column, false);
                if let Some(mirror) = column.mirror {
                    sums[mirror] = self.fold(instance, column, true);
                    sums[mirror].0.reverse();
                }
            }
            sums
        };
        (0..self.inputs.len()).flat_map(of_instance).collect_vec()
    }

    /// Whether a lane needs the difference of two folded inputs. Where its entries are zero either
    /// will do, and it follows the same lane of other registers, or else its neighbours.
    fn subtracts(&self, outputs: &[LaneResult], lane: usize, column: usize, mirror: usize) -> bool {
        let lanes = self.products[0].len();
        let same_lane = self.registers.iter().map(|outputs| outputs.get(lane));
        let neighbours = [(lane ^ 2) % lanes, lane ^ 1].map(|lane| outputs.get(lane));
        let mut nearest_first =
            [outputs.get(lane)].into_iter().chain(same_lane).chain(neighbours).flatten();
        let opposed = |LaneResult { row, .. }: &LaneResult| {
            self.matrix.opposed((row.index, column), (row.index, mirror))
        };
        nearest_first.find_map(opposed) == Some(true)
    }

    /// The constants of one multiply-add, times `scale`. They are those in which folded rows are
    /// `opposed`, or else all the others. `None` if that leaves only zeros.
    fn constants(
        &self,
        outputs: &[LaneResult],
        columns: &[Option<Fold>],
        opposed: bool,
        scale: Real,
    ) -> Option<LaneWeights> {
        let in_lane = |(lane, column): (usize, &Option<Fold>)| {
            let LaneResult { instance, row } = *outputs.get(lane)?;
            let Some(column) = *column else { return Some(Real::ZERO) };
            let signs = row.mirror.and_then(|mirror| {
                self.matrix.opposed((row.index, column.index), (mirror, column.index))
            });
            if signs.unwrap_or(false) != opposed {
                return Some(Real::ZERO);
            }
            Some(
                self.matrix.entries[row.index][column.index]
                    * self.weight(instance, column)
                    * scale,
            )
        };
        let weights: LaneWeights = columns.iter().enumerate().map(in_lane).collect_vec();
        weights.iter().flatten().any(|weight| !weight.is_zero()).then_some(weights)
    }

    /// The weight that the inputs of a column share, which goes into the constants.
    fn weight(&self, instance: usize, column: Fold) -> Real {
        let inputs = &self.inputs[instance];
        let own = inputs[column.index].weight;
        column.mirror.filter(|_| own.is_zero()).map_or(own, |mirror| inputs[mirror].weight)
    }
}
