//! One axis's transform, as the sums that define it.

use kronel_maths::{Entries, Line};

use super::long_line;
use crate::collecting::Collecting;
use crate::matrix::Matrix;
use crate::real::Real;

/// With more entries than this, a matrix is quicker to apply by convolution.
const MOST_ENTRIES: usize = 1 << 22;

/// Transforms vectors that lie back to back, with compensated sums.
pub(super) fn apply(line: Line, batch: &[f64]) -> Vec<f64> {
    if line.reals_in() * line.reals_out() > MOST_ENTRIES {
        return batch.chunks(line.reals_in()).flat_map(|x| long_line::apply(line, x)).collect_vec();
    }
    let entries = Entries::<Real>::of(line);
    let values = entries.values.iter().map(|value| value.to_f64()).collect_vec();
    let weighted = batch
        .iter()
        .zip(entries.weights.iter().cycle())
        .map(|(x, weight)| x * weight)
        .collect_vec();
    let (columns, rows) = (line.reals_in(), line.reals_out());
    let mut result = vec![0.0; batch.len() / columns * rows];
    for row in 0..rows {
        let places = entries.places(row);
        for (index, x) in weighted.chunks(columns).enumerate() {
            result[index * rows + row] = dot(&values, &places, x);
        }
    }
    result
}

/// The same for a user's matrix.
pub(super) fn apply_matrix(matrix: &Matrix, batch: &[f64]) -> Vec<f64> {
    let rough = |row: Vec<Real>| row.into_iter().map(Real::to_f64).collect_vec();
    let rows = matrix.values().into_iter().map(rough).collect_vec();
    let places = (0..matrix.columns()).collect_vec();
    batch
        .chunks(places.len())
        .flat_map(|x| rows.iter().map(|row| dot(row, &places, x)))
        .collect_vec()
}

/// Σ x[j] values[places[j]]. It indexes slices, since iterators are slow in a macro.
fn dot(values: &[f64], places: &[usize], x: &[f64]) -> f64 {
    let (mut sum, mut error, mut j, len) = (0.0, 0.0, 0, x.len());
    while j < len {
        let term = x[j] * values[places[j]];
        let next = sum + term;
        let share = next - sum;
        error += (sum - (next - share)) + (term - share);
        sum = next;
        j += 1;
    }
    sum + error
}
