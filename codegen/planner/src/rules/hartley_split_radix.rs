//! The split-radix Hartley transform. The even bins are the transform of x[j] + x[j + n/2]. Bins
//! 4k ± 1 are transforms of length n/4 of the differences, rotated by
//!
//! cas(α + β) = cos β cas α + sin β cas(−α).

use super::goal::Goal;
use super::pieces::{SparseRow, butterfly, collect, dht, spread};
use crate::definition::Problem;
use crate::formula::Formula;
use crate::real::Real;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Dht(n) = goal.problem else { return Vec::new() };
    if !n.is_multiple_of(4) {
        return Vec::new();
    }
    let (half, quarter) = (n / 2, n / 4);
    let difference = |j: usize| -> SparseRow {
        let (cos, sin) = Real::cos_sin(j as i64, n as u64);
        let (at, mirror) = (j % quarter, (half - j) % quarter);
        vec![(at, cos), (mirror, sin), (quarter + at, cos), (quarter + mirror, -sin)]
    };
    let bin = |k: usize| match k % 4 {
        1 => half + k / 4,
        3 => half + quarter + (k + 1) / 4 % quarter,
        _ => k / 2,
    };
    let odd = Formula::product([
        dht(quarter).repeated(2, 1),
        spread("R", half, (0..half).map(difference)),
    ]);
    vec![Formula::product([
        collect("P", n, (0..n).map(|k| vec![(bin(k), Real::ONE)])),
        Formula::direct_sum([dht(half), odd]),
        Formula::from(butterfly()).repeated(1, half),
    ])]
}
