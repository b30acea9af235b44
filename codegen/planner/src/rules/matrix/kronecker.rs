//! M = A ⊗ B, if every block of M is a multiple of one block B. It is B along the rows of the input
//! laid out as a table, and A down its columns, in either order.

use super::eligible::any_matrix;
use super::parts::{is_small, part};
use crate::collecting::Collecting;
use crate::formula::Formula;
use crate::matrix::{Given, Matrix};
use crate::real::Real;
use crate::rules::goal::{Aim, Goal};
use crate::sorting::Sorting;

/// A product of many factors splits in many ways, which all lead to much the same.
const MOST_SPLITS: usize = 2;
/// Rounds of adjustment. A fit that exists takes a few.
const MOST_ROUNDS: usize = 24;

pub(in crate::rules) fn expand(goal: Goal) -> Vec<Formula> {
    let Some(matrix) = any_matrix(&goal) else { return Vec::new() };
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let divisors = |n: usize| (1..=n).filter(move |&divisor| n.is_multiple_of(divisor));
    let mut blocks =
        divisors(rows).flat_map(|r| divisors(columns).map(move |c| (r, c))).collect_vec();
    blocks.retain(|&(r, c)| r * c > 1 && r * c < rows * columns);
    // The fewest products first, were both factors dense.
    blocks
        .order_by(|&(r, c)| (r * columns + rows * columns / c).min(rows * c + rows * columns / r));
    let size = |at: &usize| matrix.given(at / columns, at % columns).size().to_bits();
    let pivot = (0..rows * columns).rev().max_by_key(size).filter(|pivot| size(pivot) > 0);
    let Some(pivot) = pivot else { return Vec::new() };

    let splits = blocks.into_iter().filter_map(|block| Partition { matrix, block }.factors(pivot));
    let mut formulas = Vec::new();
    for [a, b] in splits.filter(|factors| factors.iter().all(is_small)).take(MOST_SPLITS) {
        let are_square = a.rows() == a.columns() && b.rows() == b.columns();
        let (a, b) = (part(a), part(b));
        formulas.push(a.clone().kronecker(b.clone()));
        if !are_square {
            formulas.push(a.transposed().kronecker(b.transposed()).transposed());
        } else if goal.aim != Aim::Speed {
            formulas.push(a.nested(b));
        }
    }
    formulas
}

/// A matrix, cut into blocks of so many rows and columns.
struct Partition<'a> {
    matrix: &'a Matrix,
    block: (usize, usize),
}

/// The least and the most by which a product of A's and B's entries may grow, as a share of itself.
struct Bounds {
    a: usize,
    b: usize,
    miss: f64,
    slack: f64,
}

impl Partition<'_> {
    /// What should be entry `a` of A times entry `b` of B, both counted row after row.
    fn entry(&self, a: usize, b: usize) -> Given {
        let ((rows, columns), across) = (self.block, self.matrix.columns() / self.block.1);
        self.matrix.given(a / across * rows + b / columns, a % across * columns + b % columns)
    }

    /// B starts as the block with the largest entry, and A as the entries in its place in each block.
    fn factors(&self, pivot: usize) -> Option<[Matrix; 2]> {
        let (rows, columns) = self.block;
        let (down, across) = (self.matrix.rows() / rows, self.matrix.columns() / columns);
        let (k, j) = (pivot / self.matrix.columns(), pivot % self.matrix.columns());
        let (home, place) = (k / rows * across + j / columns, k % rows * columns + j % columns);
        let largest = self.entry(home, place);
        let of_a =
            (0..down * across).map(|a| self.entry(a, place).over(largest.value)).collect_vec();
        let of_b = (0..rows * columns).map(|b| self.entry(home, b)).collect_vec();
        let mut all = Vec::new();
        for (a, first) in of_a.iter().enumerate() {
            for (b, second) in of_b.iter().enumerate() {
                let (entry, product) = (self.entry(a, b), first.value * second.value);
                let doubt =
                    entry.slack + first.slack * largest.size() + second.slack + largest.slack;
                let miss = entry.value.plus(-product).to_f64();
                if miss.abs() > if product.is_zero() { entry.slack } else { 2.0 * doubt } {
                    return None;
                }
                let product = product.to_f64();
                all.extend((product != 0.0).then(|| Bounds {
                    a,
                    b,
                    miss: miss / product,
                    slack: entry.slack / product.abs(),
                }));
            }
        }
        // A fit that needs only part of the slack leaves the rest for the factors' own structure.
        let lengths = [of_a.len(), of_b.len()];
        let (share, growth) =
            [0.25, 1.0].into_iter().find_map(|share| Some((share, fit(&all, lengths, share)?)))?;
        let mut spare = lengths.map(|len| vec![f64::MAX; len]);
        for &Bounds { a, b, slack, .. } in &all {
            (spare[0][a], spare[1][b]) = (slack.min(spare[0][a]), slack.min(spare[1][b]));
        }
        let factor = |side: usize, start: &[Given], rows, columns| {
            Matrix::from_fn(rows, columns, |k, j| {
                let at = k * columns + j;
                let value = start[at].value * (Real::ONE + Real::from(growth[side][at]));
                Given { value, slack: (1.0 - share) / 3.0 * (spare[side][at] * start[at].size()) }
            })
        };
        Some([factor(0, &of_a, down, across), factor(1, &of_b, rows, columns)])
    }
}

/// How much each entry of A and of B must grow for all products to be within a `share` of their
/// slack. In logarithms these are bounds on differences, so Bellman and Ford's relaxation finds a
/// solution if there is one: A's entries only shrink, and B's only grow.
fn fit(all: &[Bounds], lengths: [usize; 2], share: f64) -> Option<[Vec<f64>; 2]> {
    let [mut of_a, mut of_b] = lengths.map(|len| vec![0.0; len]);
    for _ in 0..MOST_ROUNDS {
        let mut has_moved = false;
        for &Bounds { a, b, miss, slack } in all {
            let (low, high) = (miss - share * slack, miss + share * slack);
            let growth = of_a[a] + of_b[b] + of_a[a] * of_b[b];
            // Beyond the rounding of this arithmetic, so that the moves come to an end.
            let margin = 1e-6 * slack + 1e-20;
            if growth > high + margin {
                (of_a[a], has_moved) = ((high - of_b[b]) / (1.0 + of_b[b]), true);
            } else if growth < low - margin {
                (of_b[b], has_moved) = ((low - of_a[a]) / (1.0 + of_a[a]), true);
            }
        }
        if !has_moved {
            return of_a
                .iter()
                .chain(&of_b)
                .all(|growth| growth.abs() < 0.5)
                .then_some([of_a, of_b]);
        }
    }
    None
}
