//! M = P (A ⊕ B ⊕ …) Q, where zeros keep groups of rows and columns apart. Rows and columns that
//! are all zeros are in no group.

use super::parts::{is_small, part};
use crate::collecting::Collecting;
use crate::definition::Problem;
use crate::formula::{Formula, Sparse, subscripted};
use crate::matrix::Matrix;
use crate::real::Real;
use crate::rules::goal::Goal;

#[derive(Default)]
struct Component {
    rows: Vec<usize>,
    columns: Vec<usize>,
}

pub(in crate::rules) fn expand(goal: Goal) -> Vec<Formula> {
    match goal.problem {
        Problem::Matrix(matrix) if is_small(&matrix) && falls_apart(&matrix) => {
            vec![split(&matrix)]
        }
        _ => Vec::new(),
    }
}

pub(super) fn falls_apart(matrix: &Matrix) -> bool {
    let is_part = |group: &Component| {
        group.rows.len() < matrix.rows() || group.columns.len() < matrix.columns()
    };
    groups(matrix).first().is_some_and(is_part)
}

/// For a matrix that is not all zeros.
pub(super) fn split(matrix: &Matrix) -> Formula {
    let groups = groups(matrix);
    let picking = |name, len, indices: Vec<usize>| {
        let rows = indices.into_iter().map(|index| [(index, Real::ONE)]);
        Sparse::real(subscripted(name, len), len, rows)
    };
    let rows = groups.iter().flat_map(|group| group.rows.clone()).collect_vec();
    let columns = groups.iter().flat_map(|group| group.columns.clone()).collect_vec();
    Formula::product([
        picking("P", matrix.rows(), rows).transposed().into(),
        Formula::direct_sum(
            groups.iter().map(|group| part(matrix.part(&group.rows, &group.columns))),
        ),
        picking("Q", matrix.columns(), columns).into(),
    ])
}

/// A row and a column are in one group if the entry that they share is not zero.
fn groups(matrix: &Matrix) -> Vec<Component> {
    let mut other_rows = (0..matrix.rows()).rev().collect_vec();
    let mut other_columns = (0..matrix.columns()).collect_vec();
    let mut groups = Vec::new();
    while let Some(first) = other_rows.pop() {
        let (mut group, mut waiting) = (Component::default(), vec![first]);
        while let Some(row) = waiting.pop() {
            group.rows.push(row);
            for column in other_columns.extract_if(.., |&mut j| !matrix.given(row, j).is_zero()) {
                group.columns.push(column);
                waiting
                    .extend(other_rows.extract_if(.., |&mut k| !matrix.given(k, column).is_zero()));
            }
        }
        group.rows.sort_unstable();
        group.columns.sort_unstable();
        groups.extend((!group.columns.is_empty()).then_some(group));
    }
    groups
}
