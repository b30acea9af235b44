//! A Cooley–Tukey step on `n = radix × rest` points:
//!
//! `X[k + radix l] = Σ(j < rest) w(rest)^(j l) w(n)^(j k) Σ(i < radix) w(radix)^(i k) x[rest i + j]`
//!
//! The inner sums are `rest` transforms on adjacent columns, which need no shuffle. The outer ones
//! are `radix` transforms with adjacent outputs. A real signal needs those only for `k ≤ radix / 2`.

use super::choices::{Factoring, Recipe, TurnTaking};
use super::lowering::{Instance, Lowering};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::real::Real;
use crate::spec::Kind;
use crate::vector::sum::{ComplexSum, turn};

/// The transforms of the columns and the rows, and how many rows an instance has.
pub(super) fn parts(line: Line, radix: usize) -> (Line, Line, usize) {
    let rows = if line.kind == Kind::Rdft { radix / 2 + 1 } else { radix };
    (Line { n: radix, ..line }, Line { kind: Kind::Dft, n: line.n / radix, ..line }, rows)
}

impl Factoring {
    pub(super) fn neighbours(&self, line: Line, instances: usize, blocks: usize) -> Vec<Factoring> {
        let (_, row, rows) = parts(line, self.radix);
        let mut all = vec![Factoring { twiddle_early: !self.twiddle_early, ..self.clone() }];
        if instances > 1 {
            use TurnTaking::{Block, Instance, Item};
            let others = [
                (Instance, Instance),
                (Block, Block),
                (Instance, Item),
                (Block, Item),
                (Item, Item),
            ];
            all.extend(
                others
                    .into_iter()
                    .filter(|&turns| turns != self.turns)
                    .map(|turns| Factoring { turns, ..self.clone() }),
            );
        }
        if !matches!(self.rows, Recipe::Across(_) | Recipe::Interleaved(_)) {
            all.extend(
                self.rows
                    .neighbours(row, instances * rows, blocks)
                    .into_iter()
                    .map(|rows| Factoring { rows, ..self.clone() }),
            );
        }
        all
    }

    pub(super) fn describe(&self, line: Line) -> String {
        let (column, row, _) = parts(line, self.radix);
        format!("{}; {}", self.columns.describe(column), self.rows.describe(row))
    }
}

/// Sub-transforms in lane order, with a way back from an instance's item to its place.
struct SubTransforms {
    order: Vec<(usize, usize)>,
    places: Vec<Vec<usize>>,
}

impl Lowering<'_> {
    pub(super) fn factored(
        &mut self,
        line: Line,
        step: &Factoring,
        instances: &[Instance],
        gain: Option<Real>,
    ) -> Vec<Instance> {
        let (n, radix) = (line.n, step.radix);
        let (column, row, row_count) = parts(line, radix);
        let columns = self.sub_transforms(step.turns.0, &step.columns, instances.len(), row.n);
        let rows = self.sub_transforms(step.turns.1, &step.rows, instances.len(), row_count);
        let real = line.kind == Kind::Rdft;

        if real && line.inverse {
            // The transpose of the forward step, so that the real transforms come last.
            let bin = |t: usize, k: usize| {
                if k <= n / 2 {
                    ComplexSum::at(&instances[t], k)
                } else {
                    ComplexSum::at(&instances[t], n - k).conjugate()
                }
            };
            let inputs = rows.each(row.n, |t, k, l| bin(t, k + radix * l));
            let outputs = self.apply(&step.rows, row, inputs);
            let twiddled = self.twiddle(line, step, outputs, &rows, &columns, row_count);
            let outputs = self.apply_before(&step.columns, column, twiddled, gain);
            let sample =
                |t: usize, j: usize| outputs[columns.places[t][j % row.n]][j / row.n].clone();
            return (0..instances.len())
                .map(|t| (0..n).map(|j| sample(t, j)).collect_vec())
                .collect_vec();
        }

        let inputs = if real {
            columns
                .order
                .iter()
                .map(|&(t, j)| instances[t].iter().skip(j).step_by(row.n).cloned().collect_vec())
                .collect_vec()
        } else {
            columns.each(radix, |t, j, i| ComplexSum::at(&instances[t], row.n * i + j))
        };
        let outputs = self.apply(&step.columns, column, inputs);
        let twiddled = self.twiddle(line, step, outputs, &columns, &rows, row.n);
        let outputs = self.apply_before(&step.rows, row, twiddled, gain);
        let computed =
            |t: usize, k: usize| ComplexSum::at(&outputs[rows.places[t][k % radix]], k / radix);
        let bin = |t: usize, k: usize| {
            if k % radix < row_count { computed(t, k) } else { computed(t, n - k).conjugate() }
        };
        let bins = if real { n / 2 + 1 } else { n };
        (0..instances.len())
            .map(|t| (0..bins).flat_map(|k| bin(t, k).into_parts()).collect_vec())
            .collect_vec()
    }

    /// Multiplies element `k` of sub-transform `j` by `w(n)^(j k)`, and makes it element `j` of
    /// sub-transform `k`, which has `len` of them.
    fn twiddle(
        &mut self,
        line: Line,
        step: &Factoring,
        outputs: Vec<Instance>,
        from: &SubTransforms,
        to: &SubTransforms,
        len: usize,
    ) -> Vec<Instance> {
        let sign = if line.inverse { 1 } else { -1 };
        let element = |t: usize, k: usize, j: usize| {
            let twiddle = turn(sign * (j * k) as isize, line.n);
            ComplexSum::at(&outputs[from.places[t][j]], k).times(twiddle)
        };
        let mut inputs = to.each(len, element);
        if step.twiddle_early {
            self.builder.compute_unmoved(inputs.iter_mut().flatten());
        }
        inputs
    }

    fn sub_transforms(
        &self,
        turns: TurnTaking,
        recipe: &Recipe,
        instances: usize,
        items: usize,
    ) -> SubTransforms {
        let block = self.builder.machine.block;
        let order = turns.order(
            instances,
            items,
            if matches!(recipe, Recipe::Across(_)) { block } else { block / 2 },
        );
        let mut places = vec![vec![0; items]; instances];
        for (place, &(t, item)) in order.iter().enumerate() {
            places[t][item] = place;
        }
        SubTransforms { order, places }
    }
}

impl SubTransforms {
    /// The sub-transforms' inputs, from `element(instance, item, index)`.
    fn each(
        &self,
        len: usize,
        element: impl Fn(usize, usize, usize) -> ComplexSum,
    ) -> Vec<Instance> {
        self.order
            .iter()
            .map(|&(t, item)| (0..len).flat_map(|i| element(t, item, i).into_parts()).collect_vec())
            .collect_vec()
    }
}
