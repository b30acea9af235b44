//! The sums that define a long transform, in O(n log n), so that checking it takes a moment.
//!
//! This reads the matrix from its definition, and shares no reduction with the kernels.

use kronel_maths::{Entries, Line, hadamard};

use super::spectrum::spectrum;
use crate::collecting::Collecting;
use crate::real::Real;

/// Transforms one vector.
pub(super) fn apply(line: Line, x: &[f64]) -> Vec<f64> {
    // A spectrum wants terms near 1.
    let size = x.iter().fold(f64::MIN_POSITIVE, |largest, x| largest.max(x.abs()));
    let x = x.iter().map(|&x| Real::from(x / size)).collect_vec();
    let rows: Option<Vec<usize>> = (0..line.n).map(|k| line.hadamard_row(k)).collect();
    let y = match rows {
        Some(rows) => {
            let natural = signs(line, x);
            rows.into_iter().map(|row| natural[row]).collect_vec()
        }
        None => waves(line, &x),
    };
    y.into_iter().map(|y| y.to_f64() * size).collect_vec()
}

/// With ω the root of the entries' period, row k is the real part of
/// `ω^first Σ x[j] ω^((start + k rise) j)`. That is a correlation, since `j k` is
/// `T(j + k) − T(j) − T(k)` for the triangular numbers T.
fn waves(line: Line, x: &[Real]) -> Vec<Real> {
    let entries = Entries::<Real>::of(line);
    let ((inputs, unit_in), (outputs, unit_out)) = (line.elements_in(), line.elements_out());
    let (period, amplitude) = (entries.values.len() as u64, entries.values[0]);
    let cos = |phase: u64| entries.values[(phase % period) as usize];
    let root = |phase: u64| (cos(phase) / amplitude, cos(phase + period / 4 * 3) / amplitude);
    let [start, next] = [0, unit_out].map(|row| entries.phases(row).1 as u64);
    let rise = (next + period - start) % period;
    let triangle = |j: usize| (j as u64 * (j as u64 + 1) / 2) % period * rise % period;

    let input = |j: usize| {
        let part = |real: usize| x[real] * Real::from(entries.weights[real]);
        let value = (part(j * unit_in), if unit_in == 2 { part(2 * j + 1) } else { Real::ZERO });
        product(value, root(start * j as u64 + period - triangle(j)))
    };
    let sums =
        correlation((0..inputs).map(input).collect_vec(), outputs, |lag| root(triangle(lag)));
    let result = |row: usize| {
        let (k, first) = (row / unit_out, entries.phases(row).0 as u64);
        product(sums[k], root(first + period - triangle(k))).0 * amplitude
    };
    (0..line.reals_out()).map(result).collect_vec()
}

/// Paley's matrix times Sylvester's.
fn signs(line: Line, mut x: Vec<Real>) -> Vec<Real> {
    let order = hadamard::paley_order(line.n);
    let len = line.n / order;
    for bit in (0..len.ilog2()).map(|power| 1 << power) {
        for j in (0..line.n).filter(|j| j & bit == 0) {
            (x[j], x[j | bit]) = (x[j] + x[j | bit], x[j] - x[j | bit]);
        }
    }
    if order == 1 {
        return x;
    }
    let column = |first| x[first..].iter().step_by(len).copied().collect_vec();
    let columns = (0..len).map(|first| paley(&column(first), line.inverse)).collect_vec();
    (0..line.n).map(|k| columns[k % len][k / len]).collect_vec()
}

/// Within its border, each quarter of the matrix, or all of it, is constant along diagonals.
fn paley(x: &[Real], transposed: bool) -> Vec<Real> {
    let prime = hadamard::paley_prime(x.len());
    let is_square = hadamard::squares(prime);
    let entry = |row: usize, column: usize| {
        let (row, column) = if transposed { (column, row) } else { (row, column) };
        Real::ONE.negated_if(hadamard::is_paley_negative(&is_square, row, column))
    };
    let (mut y, corners) = (vec![Real::ZERO; x.len()], (0..x.len()).step_by(prime + 1));
    for top in corners.clone() {
        y[top] = x.iter().enumerate().map(|(column, &x)| entry(top, column) * x).sum();
        for left in corners.clone() {
            let inner = x[left + 1..][..prime].iter().map(|&x| (x, Real::ZERO)).collect_vec();
            let diagonal = |lag: usize| (entry(top + prime, left + 1 + lag % prime), Real::ZERO);
            for (up, sum) in correlation(inner, prime, diagonal).into_iter().enumerate() {
                let row = top + prime - up;
                y[row] = y[row] + sum.0 + entry(row, left) * x[left];
            }
        }
    }
    y
}

/// `Σ x[j] h(j + k)`, for each `k` below `count`.
fn correlation(
    mut x: Vec<(Real, Real)>,
    count: usize,
    h: impl Fn(usize) -> (Real, Real),
) -> Vec<(Real, Real)> {
    let len = (x.len() + count - 1).next_power_of_two();
    x.resize(len, (Real::ZERO, Real::ZERO));
    let (x, h) = (spectrum(&x), spectrum(&(0..len).map(h).collect_vec()));
    let gain = (Real::count(len) * Real::count(len), Real::ZERO);
    // Read backward, a forward DFT is the inverse.
    let both = |k: usize| product(product(x[k], h[(len - k) % len]), gain);
    let mut sums = spectrum(&(0..len).map(both).collect_vec());
    sums.truncate(count);
    sums
}

fn product((a, b): (Real, Real), (c, d): (Real, Real)) -> (Real, Real) {
    (a * c - b * d, a * d + b * c)
}

#[test]
fn it_agrees_with_the_plain_sums() {
    use crate::spec::{Kind, Named, Spec};

    for (kind, n) in Kind::ALL.iter().flat_map(|kind| [16, 21, 24, 36, 56].map(|n| (*kind, n))) {
        if format!("{kind}, n = {n}").parse::<Spec>().is_err() {
            continue;
        }
        for line in [false, true].map(|inverse| Line { kind, n, inverse }) {
            let x: Vec<f64> =
                (0..line.reals_in()).map(|j| ((j * j % 17) as f64 - 7.5) * 1e-30).collect();
            for (got, row) in apply(line, &x).into_iter().zip(line.matrix::<Real>()) {
                let expected: Real = row.iter().zip(&x).map(|(&entry, &x)| entry * x.into()).sum();
                assert!((got - expected.to_f64()).abs() < 1e-43, "{line}: {got} for {expected:?}");
            }
        }
    }
}
