//! A user's own matrix: plain numbers, each known only as well as its digits say.
//!
//! [`file`](mod@file) decodes a file, [`table`] finds its cells, and [`number`] reads each of them.

pub mod file;
mod given;
mod number;
#[cfg(test)]
#[allow(dead_code, reason = "the back end's tests use the rest")]
pub(crate) mod samples;
mod table;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use crate::collecting::Collecting;
use crate::real::Real;
pub(crate) use given::Given;
pub(crate) use number::Written;

/// The most rows, and the most columns.
const LONGEST_SIDE: usize = 1024;
const MOST_ENTRIES: usize = 65_536;
/// The largest entry of each row stays this close to 1, so that it is a normal `f32`.
const MAGNITUDE_LIMIT: f64 = 1e30;

/// A real matrix with at least one entry.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Matrix {
    columns: usize,
    /// Row after row.
    entries: Vec<Given>,
}

/// What is wrong with a list of rows, and the index of the first row that shows it.
#[derive(Debug)]
pub struct BadRow {
    pub row: usize,
    pub cause: String,
}

impl Matrix {
    /// The matrix that a user wrote.
    pub fn of_written(rows: &[Vec<Written>]) -> Result<Matrix, BadRow> {
        let columns = rows.first().map_or(0, Vec::len);
        if columns == 0 {
            return Err(BadRow { row: 0, cause: "a matrix needs at least one entry".into() });
        }
        for (row, entries) in rows.iter().enumerate() {
            check_row(row, entries, columns).map_err(|cause| BadRow { row, cause })?;
        }
        Ok(Matrix { columns, entries: number::with_slack(rows) })
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Given) -> Matrix {
        let entries = (0..rows * columns).map(|at| entry(at / columns, at % columns));
        Matrix { columns, entries: entries.collect_vec() }
    }

    /// `None` if any entry is.
    pub fn try_from_fn(
        rows: usize,
        columns: usize,
        entry: impl Fn(usize, usize) -> Option<Given>,
    ) -> Option<Matrix> {
        let entries = (0..rows * columns).map(|at| entry(at / columns, at % columns));
        Some(Matrix { columns, entries: entries.collect::<Option<_>>()? })
    }

    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn row(&self, row: usize) -> &[Given] {
        &self.entries[row * self.columns..][..self.columns]
    }

    pub fn given(&self, row: usize, column: usize) -> Given {
        self.entries[row * self.columns + column]
    }

    pub fn at(&self, row: usize, column: usize) -> Real {
        self.given(row, column).value
    }

    /// The entries, with a list for each row.
    pub fn values(&self) -> Vec<Vec<Real>> {
        let row = |row: &[Given]| row.iter().map(|entry| entry.value).collect_vec();
        self.entries.chunks(self.columns).map(row).collect_vec()
    }

    /// The same as integers, if every entry is one.
    pub fn whole(&self) -> Option<Vec<Vec<i64>>> {
        let whole = |entry: &Given| entry.value.to_whole();
        self.entries.chunks(self.columns).map(|row| row.iter().map(whole).collect()).collect()
    }

    /// How many entries are not zero.
    pub fn nonzeros(&self) -> usize {
        self.entries.iter().filter(|entry| !entry.is_zero()).count()
    }

    pub fn transposed(&self) -> Matrix {
        Matrix::from_fn(self.columns, self.rows(), |row, column| self.given(column, row))
    }

    /// The entries in these rows and columns.
    pub fn part(&self, rows: &[usize], columns: &[usize]) -> Matrix {
        Matrix::from_fn(rows.len(), columns.len(), |k, j| self.given(rows[k], columns[j]))
    }

    /// The same, with no allowance for the rounding of its digits.
    pub fn exact(&self) -> Matrix {
        Matrix::from_fn(self.rows(), self.columns, |k, j| Given::exact(self.at(k, j)))
    }

    /// The same, with each entry that has any slack given at least this `share` of its neighbours' size.
    pub fn loosened(&self, share: f64) -> Matrix {
        let [rows, columns] = self.along_both(Given::size);
        Matrix::from_fn(self.rows(), self.columns, |k, j| {
            let entry = self.given(k, j);
            let least = if entry.slack > 0.0 { share * rows[k].min(columns[j]) } else { 0.0 };
            Given { slack: entry.slack.max(least), ..entry }
        })
    }

    /// The greatest share of a row's or a column's largest entry that any slack in it comes to.
    pub fn looseness(&self) -> f64 {
        let (slacks, sizes) =
            (self.along_both(|entry| entry.slack).concat(), self.along_both(Given::size).concat());
        slacks
            .into_iter()
            .zip(sizes)
            .filter(|&(_, size)| size > 0.0)
            .fold(0.0, |most, (slack, size)| (slack / size).max(most))
    }

    /// The greatest measure in each row, and in each column.
    fn along_both(&self, measure: impl Fn(Given) -> f64) -> [Vec<f64>; 2] {
        let (mut rows, mut columns) = (vec![0.0; self.rows()], vec![0.0; self.columns]);
        for (at, &entry) in self.entries.iter().enumerate() {
            let (k, j, measure) = (at / self.columns, at % self.columns, measure(entry));
            (rows[k], columns[j]) = (measure.max(rows[k]), measure.max(columns[j]));
        }
        [rows, columns]
    }

    /// Whether the entries may stand for the numbers in the columns that `column` gives.
    pub fn allows(&self, column: impl Fn(usize) -> Vec<Real>) -> bool {
        // What is beyond the slack is the rounding of the rules' own arithmetic.
        let [sizes, _] = self.along_both(Given::size);
        (0..self.columns).all(|j| {
            column(j).into_iter().enumerate().all(|(k, number)| {
                let entry = self.given(k, j);
                Given { slack: 1.001 * entry.slack + 1e-19 * sizes[k], ..entry }.allows(number)
            })
        })
    }

    /// The largest magnitude of an entry.
    pub fn largest(&self) -> f64 {
        self.entries.iter().fold(0.0, |largest, entry| entry.size().max(largest))
    }
}

impl Eq for Matrix {}

/// The planner keeps its plans in a sorted map.
#[expect(clippy::derive_ord_xor_partial_ord, reason = "this is the derived order")]
impl Ord for Matrix {
    fn cmp(&self, other: &Matrix) -> Ordering {
        self.partial_cmp(other).expect("entries are finite")
    }
}

/// Whether a gain of this magnitude leaves room for data in an `f32`.
pub(crate) fn is_moderate(gain: f64) -> bool {
    gain == 0.0 || (1.0 / MAGNITUDE_LIMIT..=MAGNITUDE_LIMIT).contains(&gain)
}

fn check_row(row: usize, entries: &[Written], columns: usize) -> Result<(), String> {
    check_shape(row, entries.len(), columns)?;
    let largest = entries.iter().map(|entry| entry.size).fold(0.0, f64::max);
    if !is_moderate(largest) {
        return Err(format!(
            "the largest entry of a row must be zero, or from 1e-30 to {MAGNITUDE_LIMIT:e} in magnitude"
        ));
    }
    Ok(())
}

/// Whether the row at an index may have `len` entries, when the first has `columns`.
fn check_shape(row: usize, len: usize, columns: usize) -> Result<(), String> {
    if len != columns {
        let entries = if len == 1 { "entry" } else { "entries" };
        Err(format!("this row has {len} {entries}, but the first has {columns}"))
    } else if columns > LONGEST_SIDE {
        Err(format!("a matrix has at most {LONGEST_SIDE} columns"))
    } else if row >= LONGEST_SIDE {
        Err(format!("a matrix has at most {LONGEST_SIDE} rows"))
    } else if (row + 1) * columns > MOST_ENTRIES {
        Err(format!("a matrix has at most {MOST_ENTRIES} entries"))
    } else {
        Ok(())
    }
}
