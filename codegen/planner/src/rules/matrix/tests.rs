//! What the rules find in plain numbers, and what they must not.

use crate::definition::Task;
use crate::definition::signal;
use crate::matrix::samples::{
    self, SampleRows, circulant, dense, from_fn, h265, klt, kronecker, named,
};
use crate::planner::Planner;
use crate::real::Real;
use crate::rules::tests::multiply;
use crate::spec::{Kind, Optimize, Spec};

/// As NumPy saves numbers, as MATLAB does, and as `%g` does.
const DIGITS: [usize; 3] = [19, 8, 6];

/// Small matrices that between them suit every rule.
pub(in crate::rules) fn exact_examples() -> Vec<Spec> {
    let whole = |rows, columns, entry: fn(usize, usize) -> usize| {
        from_fn(rows, columns, |k, j| entry(k, j) as f64)
    };
    let all = [
        h265(8),
        named(Kind::Walsh, 8),
        whole(5, 5, |k, j| (5 + k - j) % 5 * 3 % 7),
        whole(4, 4, |k, j| (k + j) * (k + j) + 1),
        whole(5, 4, |k, j| (k * j).pow(2) + ((4 - k) * (3 - j)).pow(2)),
        whole(4, 6, |k, j| (k + j) % 2 * (k + 2 * j)),
        kronecker(&whole(2, 3, |k, j| 3 * k + j + 1), &whole(3, 2, |k, j| k * k + 4 * j + 1)),
    ];
    all.iter().map(|rows| samples::declared(rows, 6, "")).collect()
}

/// Additions plus multiplications. The factors must give what the digits do, to their last place.
fn operations(rows: &SampleRows, digits: usize) -> usize {
    let spec = samples::declared(rows, digits, "");
    let solution = Planner::new(Optimize::Ops).solve(&spec).unwrap();
    let x = signal(spec.reals_in());
    let got = multiply(&solution.formula, x.iter().map(|&x| Real::from(x)).collect());
    for ((got, expected), row) in got.iter().zip(Task::of(&spec).apply(&x)).zip(rows) {
        let size: f64 = row.iter().zip(&x).map(|(entry, x)| (entry * x).abs()).sum();
        let rounding = 5.0 * 0.1_f64.powi(digits as i32) + 1e-13;
        assert!((got.to_f64() - expected).abs() <= rounding * size, "{}", solution.tree);
    }
    solution.graph.counts().total()
}

fn assert_at_most(most: usize, rows: &SampleRows) {
    for digits in DIGITS {
        let found = operations(rows, digits);
        assert!(found <= most, "{}×{} to {digits} digits takes {found}", rows.len(), rows[0].len());
    }
}

fn direct(rows: usize, columns: usize) -> usize {
    rows * (2 * columns - 1)
}

#[test]
fn h265_takes_no_more_than_its_partial_butterflies() {
    for (n, most) in [(4, 14), (8, 50), (16, 186), (32, 714)] {
        let plain = h265(n);
        let transposed = from_fn(n, n, |k, j| plain[j][k]);
        for rows in [plain, transposed] {
            let found = operations(&rows, 6);
            assert!(found <= most, "{n} takes {found}");
        }
    }
}

#[test]
fn a_kind_in_disguise_takes_one_more_multiplication_for_each_row() {
    for (kind, n) in [
        (Kind::Dct2, 16),
        (Kind::Dct2, 12),
        (Kind::Dst4, 9),
        (Kind::Dht, 10),
        (Kind::Dct3, 8),
        (Kind::Dst7, 8),
    ] {
        let spec = format!("{kind}, n = {n}, norm = none").parse().unwrap();
        let own = Planner::new(Optimize::Ops).solve(&spec).unwrap().graph.counts().total();
        let (plain, scales) = (named(kind, n), dense(1, n, 3));
        assert_at_most(own + n, &from_fn(n, n, |k, j| scales[0][k] * plain[(7 * k + 3) % n][j]));
        assert_at_most(own + n, &from_fn(n, n, |k, j| scales[0][j] * plain[(7 * j + 3) % n][k]));
    }
}

#[test]
fn a_klt_folds_once() {
    assert_at_most(256, &klt(16, 0.95));
    assert_at_most(100, &klt(10, 0.6));
    assert_at_most(8 + direct(5, 5) + direct(4, 4), &klt(9, 0.9));
}

#[test]
fn a_kronecker_product_takes_its_two_passes() {
    assert_at_most(224, &kronecker(&dense(4, 4, 0), &dense(4, 4, 16)));
    assert_at_most(
        5 * direct(3, 3) + 3 * direct(5, 5),
        &kronecker(&dense(3, 3, 1), &dense(5, 5, 20)),
    );
    assert_at_most(
        3 * direct(2, 5) + 2 * direct(4, 3),
        &kronecker(&dense(2, 5, 2), &dense(4, 3, 30)),
    );
    let cube = kronecker(&dense(3, 3, 5), &kronecker(&dense(2, 2, 40), &dense(3, 3, 50)));
    assert!(operations(&cube, 19) <= 12 * direct(3, 3) + 9 * direct(2, 2));
}

#[test]
fn a_circulant_goes_through_the_dft() {
    for (n, most) in [(32, 600), (12, 130), (15, 210), (96, 2200)] {
        assert_at_most(most, &circulant(n));
    }
}

#[test]
fn zeros_and_repeats_cost_nothing() {
    let entries = dense(12, 12, 0);
    assert_at_most(
        3 * direct(4, 4),
        &from_fn(12, 12, |k, j| if k % 3 == j % 3 { entries[k][j] } else { 0.0 }),
    );
    assert_at_most(direct(3, 7), &from_fn(9, 7, |k, j| entries[k % 3][j]));
    // Running totals, whose rows share ever longer sums.
    assert_at_most(20, &from_fn(12, 12, |k, j| f64::from(j <= k)));
    assert_at_most(0, &from_fn(3, 4, |_, _| 0.0));
}

#[test]
fn nothing_takes_more_than_the_direct_product() {
    for (rows, columns) in [(1, 1), (1, 6), (6, 1), (2, 2), (3, 3), (5, 9), (11, 4), (16, 16)] {
        assert_at_most(direct(rows, columns), &dense(rows, columns, rows));
    }
}

#[test]
fn a_matrix_that_is_nearly_fast_is_not_approximated() {
    let structured = [
        named(Kind::Dct2, 8),
        klt(8, 0.9),
        circulant(8),
        kronecker(&dense(2, 2, 0), &dense(4, 4, 9)),
    ];
    for (mut rows, digits) in
        structured.into_iter().flat_map(|rows| [6, 12].map(|digits| (rows.clone(), digits)))
    {
        let error = 4.0 * 0.1_f64.powi(digits as i32 - 1);
        rows[3][5] *= 1.0 + 10.0 * error;
        let spec = samples::declared(&rows, digits, "");
        let formula = Planner::new(Optimize::Ops).solve(&spec).unwrap().formula;
        for j in 0..8 {
            let column =
                multiply(&formula, (0..8).map(|i| Real::count(usize::from(i == j))).collect());
            for (got, row) in column.iter().zip(&rows) {
                assert!((got.to_f64() - row[j]).abs() <= error * row[j].abs(), "{formula}");
            }
        }
    }
}
