//! a x + a r y = a (x + r y), so rows that hold two inputs in one ratio r can share that sum.
//!
//! Each round takes the sums that most rows share, and makes them inputs of the next. It is greedy,
//! as in Paar's method for matrices of bits. Transposed, it shares sums of outputs.

use std::collections::BinaryHeap;

use super::eligible::small_matrix;
use crate::collecting::Collecting;
use crate::formula::{Formula, Sparse, sized, subscripted};
use crate::matrix::Matrix;
use crate::real::Real;
use crate::rules::goal::Goal;
use crate::rules::pieces::SparseRow;

/// The pairs of entries that all rounds together may look at.
const MOST_PAIRS: usize = 150_000;

pub(in crate::rules) fn expand(goal: Goal) -> Vec<Formula> {
    let Some(matrix) = small_matrix(&goal) else { return Vec::new() };
    let transposed = shared(&matrix.transposed()).map(|formula| formula.transposed());
    shared(matrix).into_iter().chain(transposed).collect_vec()
}

fn shared(matrix: &Matrix) -> Option<Formula> {
    let sparse = |row: Vec<Real>| {
        row.into_iter().enumerate().filter(|entry| !entry.1.is_zero()).collect_vec()
    };
    let mut rows = matrix.values().into_iter().map(sparse).collect_vec();
    let (mut columns, mut pairs, mut steps) = (matrix.columns(), 0, Vec::new());
    loop {
        pairs += rows.iter().map(|row| row.len() * row.len() / 2).sum::<usize>();
        let sums = if pairs <= MOST_PAIRS { take_sums(&mut rows, columns) } else { Vec::new() };
        if sums.is_empty() {
            break;
        }
        let step = (0..columns).map(|j| vec![(j, Real::ONE)]).chain(sums).collect_vec();
        let step = Sparse::real(subscripted("Sums", step.len()), columns, step);
        columns = step.rows.len();
        steps.push(Formula::from(step));
    }
    steps.first()?;
    steps.push(Sparse::real(sized("K", rows.len(), columns), columns, rows).into());
    Some(Formula::product(steps.into_iter().rev()))
}

/// One round. Gives the new sums, which the rows now hold as columns from `columns` on.
fn take_sums(rows: &mut [SparseRow], columns: usize) -> Vec<SparseRow> {
    let mut queue = candidates(rows, columns);
    let mut sums = Vec::new();
    while let Some((count, [i, j], mut users)) = queue.pop() {
        let find = |row: &SparseRow, column| {
            row.iter().find(|entry| entry.0 == column).map(|entry| entry.1)
        };
        let ratio_in = |k: usize| Some(find(&rows[k], j)? / find(&rows[k], i)?);
        let Some(ratio) = users.iter().find_map(|&k| ratio_in(k)) else { continue };
        users.retain(|&k| ratio_in(k).is_some_and(|other| other.same(ratio)));
        if users.len() < count {
            // Earlier sums took some of its entries, so it waits its turn again.
            queue.extend((users.len() > 1).then_some((users.len(), [i, j], users)));
            continue;
        }
        for k in users {
            let weight = find(&rows[k], i);
            rows[k].retain(|entry| entry.0 != i && entry.0 != j);
            rows[k].extend(weight.map(|weight| (columns + sums.len(), weight)));
        }
        sums.push(vec![(i, Real::ONE), (j, ratio)]);
    }
    sums
}

/// Each pair of columns with rows that hold them in about one ratio: how many, and which.
fn candidates(rows: &[SparseRow], columns: usize) -> BinaryHeap<(usize, [usize; 2], Vec<usize>)> {
    let mut all = BinaryHeap::new();
    // Where each row has got to, and for each later column the ratios to the present one.
    let (mut next, mut ratios) = (vec![0; rows.len()], vec![Vec::new(); columns]);
    for i in 0..columns {
        for (k, row) in rows.iter().enumerate() {
            let [(column, first), later @ ..] = &row[next[k]..] else { continue };
            if *column == i {
                next[k] += 1;
                for (j, second) in later {
                    ratios[*j].push((((second.to_f64() / first.to_f64()) as f32).to_bits(), k));
                }
            }
        }
        for (j, ratios) in ratios.iter_mut().enumerate().skip(i + 1) {
            ratios.sort_unstable();
            for alike in ratios.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
                all.push((alike.len(), [i, j], alike.iter().map(|ratio| ratio.1).collect_vec()));
            }
            ratios.clear();
        }
    }
    all
}
