//! Which declarations are exact, and their passes.

use kronel_maths::hadamard::paley_order;

use super::task::{ExactPass, ExactTask, IntegerBlock};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::integer::interval::Interval;
use crate::integer::word::Word;
use crate::real::Real;
use crate::spec::{Basis, Constant, Kind, Layout, Norm, Port, Side, Spec};

/// The longest line whose matrix is written out. A user's own always is.
const LONGEST_DENSE: usize = 256;
/// A longer line of Sylvester's matrix is quicker as a block.
const LONGEST_UNSPLIT: usize = 32;

/// What keeps the options from being exact, in words.
pub(crate) fn obstacle(spec: &Spec) -> Option<&'static str> {
    let ends = &spec.ends;
    let is_whole = |axis| match spec.kind_along(axis) {
        Basis::Named(kind) => matches!(kind, Kind::Hadamard | Kind::Walsh),
        Basis::Matrix(matrix) => matrix.entries.whole().is_some(),
    };
    let has_scale = spec.input_scale.is_some()
        || spec.output_scale.is_some()
        || ends.input_parameter.is_some()
        || ends.output_parameter.is_some();
    [
        (!spec.axes().all(is_whole), "its matrix has entries that are not whole numbers"),
        (spec.norm != Norm::None, "it lacks `norm = none`"),
        (has_scale, "it has a scale"),
        (spec.window.is_some(), "it has a window"),
        (
            offset(&ends.input_offset).and(offset(&ends.output_offset)).is_none(),
            "it has an offset that is not whole",
        ),
    ]
    .into_iter()
    .find_map(|(applies, words)| applies.then_some(words))
}

impl ExactTask {
    /// For integers on both sides, and options with no [`obstacle`].
    /// `None` if a line is too long for its matrix to be written out.
    pub fn of(spec: &Spec, ports: [Port; 2], in_place: bool) -> Option<ExactTask> {
        let block = |side: Side, port: Port| IntegerBlock {
            word: Word::of(port.format),
            dims: [side.kept.rows(), side.kept.columns()],
            is_column_major: side.layout == Layout::ColumnMajor,
            row_len: port.storage.has_rows().then_some(side.row_reals()),
        };
        let mut task = ExactTask {
            input: block(spec.input(), ports[0]),
            output: block(spec.output(), ports[1]),
            inputs: Word::of(ports[0].format).narrowed(spec.input_bits).range(),
            input_offset: offset(&spec.ends.input_offset)?,
            passes: Vec::new(),
            output_offset: offset(&spec.ends.output_offset)?,
            accumulates: spec.ends.accumulate,
            in_place,
        };
        let shift = |pass: usize| spec.shift.as_ref().map(|shifts| shifts.0[pass]);
        if let Some(dims) = kronecker_factors(spec) {
            (task.input.dims, task.output.dims) = (dims, dims);
            for (axis, shift) in [(0, None), (1, shift(0))] {
                let line = Line { kind: Kind::Hadamard, n: dims[axis], inverse: spec.inverse };
                task.passes.push(ExactPass { axis, matrix: whole_matrix(line.matrix())?, shift });
            }
            return Some(task);
        }
        let mut axes = spec.axes().rev().collect_vec();
        if spec.inverse || spec.matrix().is_some_and(|matrix| matrix.is_transposed) {
            axes.reverse();
        }
        for (index, declared) in axes.into_iter().enumerate() {
            let axis = declared + 2 - spec.shape.dims().len();
            let mut matrix = matrix_along(spec, declared)?;
            matrix.truncate(task.output.dims[axis]);
            matrix.iter_mut().for_each(|row| row.truncate(task.input.dims[axis]));
            task.passes.push(ExactPass { axis, matrix, shift: shift(index) });
        }
        if let [ExactPass { axis, .. }] = task.passes[..]
            && task.in_place
            && task.input.is_column_major != task.output.is_column_major
        {
            // One line's results would land on the inputs of others, so they wait in between.
            let len = task.input.dims[1 - axis];
            let matrix =
                (0..len).map(|k| (0..len).map(|j| i64::from(j == k)).collect_vec()).collect_vec();
            task.passes.push(ExactPass { axis: 1 - axis, matrix, shift: None });
        }
        Some(task)
    }

    /// Whether every sum fits a word.
    pub fn is_in_range(&self) -> bool {
        let passes = self.bounded_passes();
        let totals = self.totals(passes[passes.len() - 1].results);
        let all = passes.iter().map(|pass| pass.sums).fold(totals, Interval::union);
        Word::holding(all, 8).is_some()
    }
}

/// A long Hadamard matrix is the Kronecker product of a shorter one and Sylvester's. So its line is
/// a block with these rows and columns.
fn kronecker_factors(spec: &Spec) -> Option<[usize; 2]> {
    let [n] = *spec.shape.dims() else { return None };
    let is_whole_line = spec.reals_in() == n && spec.reals_out() == n;
    if spec.kind != Kind::Hadamard || n <= LONGEST_UNSPLIT || !is_whole_line {
        return None;
    }
    let columns = (n / paley_order(n)).min(1 << n.ilog2().div_ceil(2));
    (columns > 1 && n / columns <= LONGEST_DENSE).then_some([n / columns, columns])
}

fn matrix_along(spec: &Spec, axis: usize) -> Option<Vec<Vec<i64>>> {
    let n = spec.shape.dims()[axis];
    match spec.kind_along(axis) {
        Basis::Matrix(matrix) => matrix.entries.whole(),
        Basis::Named(kind) if n <= LONGEST_DENSE => {
            whole_matrix(Line { kind, n, inverse: spec.inverse }.matrix())
        }
        Basis::Named(_) => None,
    }
}

fn whole_matrix(rows: Vec<Vec<Real>>) -> Option<Vec<Vec<i64>>> {
    rows.into_iter().map(|row| row.into_iter().map(Real::to_whole).collect()).collect()
}

fn offset(offset: &Option<Constant>) -> Option<i64> {
    offset.as_ref().map_or(Some(0), |offset| offset.value().to_whole())
}
