//! A matrix with one value along each diagonal is a convolution, and so is its mirror image.
//!
//! If the diagonals wrap round, it is circulant: M = RDFTᵀ D RDFT, where D is the spectrum of its
//! first column. If not, Karatsuba's identity still halves it into three of its kind.

use super::eligible::{any_matrix, small_matrix};
use crate::collecting::Collecting;
use crate::definition::{Problem, spectrum};
use crate::formula::{Entry, Formula, ScaledSide, Scaling, Sparse, subscripted};
use crate::matrix::{Given, Matrix};
use crate::real::Real;
use crate::rules::convolution::{ConvolutionMatrix, PowerLevel};
use crate::rules::goal::Goal;
use crate::rules::pieces::rdft;

pub(in crate::rules) fn through_dft(goal: Goal) -> Vec<Formula> {
    let Some(matrix) = any_matrix(&goal) else { return Vec::new() };
    let (n, unit) = (matrix.rows(), Real::from(matrix.largest()));
    let Some((values, order)) = diagonals(matrix, n) else { return Vec::new() };
    // With its inputs reversed, the value at k + j is that at k − j + n − 1.
    let column = (0..n).map(|k| (values[(k + n - 1) % n] / unit, Real::ZERO)).collect_vec();
    let weights = Problem::Rdft(n).multiplicities(false);
    let bin = |(k, (re, im)): (usize, (Real, Real))| {
        let weight = unit * weights[2 * k];
        [(k, Entry::Complex(re * weight, im * weight))]
    };
    let bins = spectrum(&column).into_iter().take(n / 2 + 1).enumerate().map(bin);
    let dft = rdft(n).under(Scaling::Twiddled(ScaledSide::Outputs));
    vec![Formula::product([
        dft.transposed(),
        Sparse::complex(subscripted("D", n), n / 2 + 1, bins).into(),
        dft,
        Sparse::permutation(subscripted("J", n), order.into_iter().rev()).into(),
    ])]
}

pub(in crate::rules) fn karatsuba(goal: Goal) -> Vec<Formula> {
    let Some(matrix) = small_matrix(&goal) else { return Vec::new() };
    let n = matrix.rows();
    let Some((values, order)) = diagonals(matrix, 2 * n - 1) else { return Vec::new() };
    let matrix = values.windows(n).map(<[Real]>::to_vec).collect_vec();
    vec![Formula::product([
        ConvolutionMatrix { matrix, levels: vec![PowerLevel::Hankel(n)] }.factor(goal.aim, None),
        Sparse::permutation(subscripted("J", n), order).into(),
    ])]
}

/// The values v and the order of the columns, forward or back, for which entry (k, j) is
/// `v[(k + j) % period]`.
fn diagonals(matrix: &Matrix, period: usize) -> Option<(Vec<Real>, Vec<usize>)> {
    let n = matrix.rows();
    if n != matrix.columns() || n < 3 || matrix.nonzeros() == 0 {
        return None;
    }
    let in_order = |order: Vec<usize>| {
        let mut values: Vec<Given> = Vec::new();
        for k in 0..n {
            for (j, &column) in order.iter().enumerate() {
                match values.get_mut((k + j) % period) {
                    Some(value) => *value = value.meet(matrix.given(k, column))?,
                    None => values.push(matrix.given(k, column)),
                }
            }
        }
        Some((values.iter().map(|given| given.value).collect_vec(), order))
    };
    in_order((0..n).rev().collect_vec()).or_else(|| in_order((0..n).collect_vec()))
}
