//! Mirror symmetry: a x + a y = a (x + y), and a x − a y = a (x − y).
//!
//! Two columns that are equal but for signs fold into a sum and a difference, of which each row
//! needs only one. If every row is even or odd, the folded matrix falls into halves, and those may
//! fold again. That is the "partial butterfly" of video codecs.

use super::eligible::small_matrix;
use super::zeros;
use crate::collecting::Collecting;
use crate::formula::{Formula, Sparse, subscripted};
use crate::matrix::{Given, Matrix};
use crate::real::Real;
use crate::rules::goal::Goal;

/// Folds the columns or the rows, whichever leaves fewer entries.
pub(in crate::rules) fn one_side(goal: Goal) -> Vec<Formula> {
    let Some(matrix) = small_matrix(&goal) else { return Vec::new() };
    let sides = [(folded(matrix), false), (folded(&matrix.transposed()), true)];
    let sides = sides.into_iter().filter_map(|(folded, is_rows)| Some((folded?, is_rows)));
    let best = sides.min_by_key(|((folded, _), _)| folded.nonzeros());
    Vec::from_iter(best.map(|((folded, partners), is_rows)| {
        Formula::product([zeros::split(&folded), fold(&partners)]).transposed_if(is_rows)
    }))
}

/// A matrix that half a turn leaves the same, or negates, takes even inputs to even outputs and odd
/// to odd, or else across. So it falls into halves once both its sides are folded.
pub(in crate::rules) fn both_sides(goal: Goal) -> Vec<Formula> {
    let Some(matrix) = small_matrix(&goal) else { return Vec::new() };
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let symmetric = |is_negated| {
        Matrix::try_from_fn(rows, columns, |k, j| {
            // Both images come from one meeting, so that they are equal to the last bit.
            let (own, image) = ((k, j), (rows - 1 - k, columns - 1 - j));
            let [first, second] = [own.min(image), own.max(image)].map(|(k, j)| matrix.given(k, j));
            Some(first.meet(second.negated_if(is_negated))?.negated_if(is_negated && own > image))
        })
    };
    let is_worth_it = rows > 2 && columns > 2 && matrix.nonzeros() > 0;
    let found = [false, true].into_iter().filter(|_| is_worth_it).find_map(symmetric);
    let Some(matrix) = found else { return Vec::new() };
    let [down, across] = [rows, columns].map(|len| (0..len).rev().collect_vec());
    let folded = Matrix::from_fn(rows, columns, |k, j| {
        let corners = weights(&down, k)
            .flat_map(|(k, by)| weights(&across, j).map(move |(j, and)| (k, j, by * and)));
        let corners =
            corners.map(|(k, j, by)| matrix.given(k, j).negated_if(by.is_negative())).collect_vec();
        let value =
            corners.iter().map(|corner| corner.value).sum::<Real>() / Real::count(corners.len());
        // An entry is the sum of two folded ones.
        let slack =
            corners.iter().fold(f64::INFINITY, |least, corner| corner.slack.min(least)) / 2.0;
        if value.is_zero() { Given::ZERO } else { Given { value, slack } }
    });
    if folded.nonzeros() == 0 || !zeros::falls_apart(&folded) {
        return Vec::new();
    }
    vec![Formula::product([fold(&down).transposed(), zeros::split(&folded), fold(&across)])]
}

/// The first of two partners gets their sum, and the second their difference.
fn weights(partners: &[usize], index: usize) -> impl Iterator<Item = (usize, Real)> + use<> {
    let partner = partners[index];
    let second = (index.max(partner), Real::ONE.negated_if(partner < index));
    [(index.min(partner), Real::ONE)].into_iter().chain((partner != index).then_some(second))
}

fn fold(partners: &[usize]) -> Formula {
    let len = partners.len();
    Sparse::real(subscripted("Fold", len), len, (0..len).map(|index| weights(partners, index)))
        .into()
}

/// The matrix that acts on the folded inputs, and each column's partner, which may be itself.
fn folded(matrix: &Matrix) -> Option<(Matrix, Vec<usize>)> {
    let partners = partners(matrix);
    let folded = Matrix::from_fn(matrix.rows(), matrix.columns(), |k, j| {
        let (first, second) = (j.min(partners[j]), j.max(partners[j]));
        let (a, b) = (matrix.given(k, first), matrix.given(k, second));
        let is_odd = a.value.is_negative() != b.value.is_negative();
        // What is left in the middle of an odd row, or of a pair of zeros, is only noise.
        let shared = a.meet(b.negated_if(is_odd)).filter(|shared| !shared.allows(Real::ZERO));
        shared.filter(|_| is_odd == (j > first)).unwrap_or(Given::ZERO)
    });
    let has_pair = partners.iter().enumerate().any(|(j, &partner)| partner != j);
    (has_pair && (1..matrix.nonzeros()).contains(&folded.nonzeros())).then_some((folded, partners))
}

/// Pairs columns from the outside in, so that a column with a choice takes its mirror image.
fn partners(matrix: &Matrix) -> Vec<usize> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    // A weighted total of each column, and its slack, rule most pairs out at once.
    let total = |j| {
        (0..rows).fold((0.0, 0.0), |(size, slack), k| {
            let (entry, weight) = (matrix.given(k, j), (rows + k) as f64);
            (size + weight * entry.size(), slack + weight * (entry.slack + 1e-12 * entry.size()))
        })
    };
    let totals = (0..columns).map(total).collect_vec();
    let are_alike = |i: usize, j: usize| {
        (totals[i].0 - totals[j].0).abs() <= totals[i].1 + totals[j].1
            && (0..rows).all(|k| matrix.given(k, i).abs().meet(matrix.given(k, j).abs()).is_some())
    };
    let mut partners = (0..columns).collect_vec();
    for i in 0..columns {
        let mut later = (i + 1..columns).rev();
        if partners[i] == i
            && let Some(j) = later.find(|&j| partners[j] == j && are_alike(i, j))
        {
            partners.swap(i, j);
        }
    }
    partners
}
