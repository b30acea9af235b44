//! Finds the rows, and the columns, of a transform's matrix that are equal but for signs.
//!
//! Two such columns `i` and `j` are *folded* into one: each row multiplies `x[i] + x[j]` or
//! `x[i] − x[j]`. Two such rows are folded too: with `e` the sum of the terms in which they agree
//! and `o` that of the others, they are `e + o` and `e − o`. Each fold halves the multiplications.

use crate::collecting::Collecting;
use crate::definition::AxisMap;
use crate::real::Real;
use crate::spec::Kind;

/// A row or a column, with the one that is folded into it.
#[derive(Clone, Copy)]
pub(super) struct Fold {
    pub index: usize,
    pub mirror: Option<usize>,
}

pub struct MirroredMatrix {
    pub(super) entries: Vec<Vec<Real>>,
    /// Reals in an element of the output, which stay side by side.
    pub(super) row_unit: usize,
    /// Plain, then folded. Columns of zeros are left out.
    columns: [Vec<Fold>; 2],
    rows: [Vec<Fold>; 2],
    /// Whether folded rows agree on the signs of folded columns, so that both folds can be made.
    folds_commute: bool,
}

impl MirroredMatrix {
    pub fn of(line: &AxisMap) -> Self {
        let entries = line.matrix();
        let rough = entries
            .iter()
            .map(|row| row.iter().map(|entry| entry.to_f64()).collect_vec())
            .collect_vec();
        let transposed =
            (0..rough[0].len()).map(|j| rough.iter().map(|row| row[j]).collect_vec()).collect_vec();
        let unit = |spectrum: bool| {
            if line.is(Kind::Dft) || line.is(Kind::Rdft) && spectrum { 2 } else { 1 }
        };
        // A user's entries may be of any size, and the reader has merged those that noise set apart.
        let (inverse, noise) = line.named().map_or((false, 0.0), |line| (line.inverse, 1e-14));
        let (mut columns, rows) =
            (folds(&transposed, unit(inverse), noise), folds(&rough, unit(!inverse), noise));
        for columns in &mut columns {
            columns.retain(|column| transposed[column.index].iter().any(|entry| *entry != 0.0));
        }
        let pairs = |folds: &[Fold]| -> Vec<(usize, usize)> {
            folds.iter().filter_map(|fold| Some((fold.index, fold.mirror?))).collect_vec()
        };
        let column_pairs = pairs(&columns[1]);
        let agree = |&(k, l): &(usize, usize)| {
            column_pairs.iter().all(|&(i, j)| {
                rough[k][i] * rough[k][j] * (rough[l][i] * rough[l][j]).signum() >= 0.0
            })
        };
        let folds_commute = pairs(&rows[1]).iter().all(agree);
        MirroredMatrix { entries, row_unit: unit(!inverse), columns, rows, folds_commute }
    }

    pub(super) fn rows(&self, folded: bool) -> &[Fold] {
        &self.rows[usize::from(folded)]
    }

    pub(super) fn columns(&self, folded: bool) -> &[Fold] {
        &self.columns[usize::from(folded)]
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

    /// Whether two entries, each given by row and column, differ in sign. `None` if one is zero.
    pub(super) fn opposed(&self, a: (usize, usize), b: (usize, usize)) -> Option<bool> {
        let product = self.entries[a.0][a.1].to_f64() * self.entries[b.0][b.1].to_f64();
        (product != 0.0).then_some(product < 0.0)
    }
}

/// The vectors plain, and under the reflection or shift that pairs most of them.
fn folds(vectors: &[Vec<f64>], unit: usize, noise: f64) -> [Vec<Fold>; 2] {
    let count = vectors.len() / unit;
    let alike = |a: usize, b: usize| {
        vectors[a].iter().zip(&vectors[b]).all(|(a, b)| (a.abs() - b.abs()).abs() <= noise)
    };
    let fold_by = |partner: &dyn Fn(usize) -> usize| -> Vec<Fold> {
        let fold = |index: usize| {
            let other = partner(index / unit) * unit + index % unit;
            if other == index || !alike(index, other) {
                Some(Fold { index, mirror: None })
            } else {
                (index < other).then_some(Fold { index, mirror: Some(other) })
            }
        };
        (0..vectors.len()).filter_map(fold).collect_vec()
    };
    let shift = if count.is_multiple_of(2) { count / 2 } else { 0 };
    let options = [
        fold_by(&|e| count - 1 - e),
        fold_by(&|e| (count - e) % count),
        fold_by(&|e| (e + shift) % count),
    ];
    [fold_by(&|e| e), options.into_iter().min_by_key(Vec::len).expect("there are options")]
}
