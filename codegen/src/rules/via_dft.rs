//! Transforms that are a DFT with a little work before and after.

use super::Goal;
use super::pieces::{Row, at, bin, collect, complex_diagonal, dft, rdft, spread, stride};
use crate::definition::{Problem, Trig, Wave};
use crate::formula::{Entry, Formula, Scaling, Side, subscripted};
use crate::real::Real;

/// The DFT of a + ib is A + iB.
pub(super) fn complex_from_real(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n: n @ 2.., inverse } = goal.problem else { return Vec::new() };
    vec![from_two_real(rdft(n), n, inverse)]
}

pub(super) fn from_two_real(real: Formula, n: usize, inverse: bool) -> Formula {
    let len = real.shape().0;
    let output = |k: usize| -> [Row; 2] {
        let k = if inverse { n - k } else { k };
        let of_b = |(index, weight)| (len + index, weight);
        [
            vec![bin(n, k, false, Real::ONE), of_b(bin(n, k, true, -Real::ONE))],
            vec![bin(n, k, true, Real::ONE), of_b(bin(n, k, false, Real::ONE))],
        ]
    };
    Formula::product([
        collect("B", 2 * len, (0..n).flat_map(output)),
        real.repeated(2, 1),
        stride(2 * n, 2).into(),
    ])
}

/// The imaginary inputs are zero, and only half of the bins are kept.
pub(super) fn real_from_complex(goal: Goal) -> Vec<Formula> {
    let Problem::Rdft(n) = goal.problem else { return Vec::new() };
    let output = |part: usize| {
        Vec::from_iter(
            (part != 1 && part != n + 1 || part.is_multiple_of(2)).then_some((part, Real::ONE)),
        )
    };
    vec![Formula::product([
        collect("Half", 2 * n, (0..2 * (n / 2 + 1)).map(output)),
        dft(n, false),
        spread("Re", 2 * n, (0..n).map(|j| vec![(2 * j, Real::ONE)])),
    ])]
}

/// H[k] = Re X[k] − Im X[k].
pub(super) fn hartley_from_real(goal: Goal) -> Vec<Formula> {
    let Problem::Dht(n @ 2..) = goal.problem else { return Vec::new() };
    let output = |k| vec![bin(n, k, false, Real::ONE), bin(n, k, true, -Real::ONE)];
    vec![Formula::product([collect("B", 2 * (n / 2 + 1), (0..n).map(output)), rdft(n)])]
}

pub(super) fn trig_from_fourier(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    let n = whole.len();
    vec![match whole.number() {
        1 => zero_padded(whole),
        4 if n.is_multiple_of(2) => half_length(whole),
        _ => reordered(whole, if n % 2 == 1 { n } else { 1 }),
    }]
}

/// Type I is the real or imaginary part of the DFT of a whole period.
fn zero_padded(whole: Trig) -> Formula {
    let is_sine = whole.wave == Wave::Sin;
    let output = |b| vec![bin(whole.period, b, is_sine, Real::ONE.negated_if(is_sine))];
    Formula::product([
        collect("Part", 2 * (whole.period / 2 + 1), whole.outputs().iter().map(output)),
        rdft(whole.period),
        spread("Pad", whole.period, whole.inputs().iter().map(|a| vec![(a, Real::ONE)])),
    ])
}

/// Makhoul's order. The points a = first + jN/n mirror each input once, so output b is the real
/// part of bin b times w^(first b). For an odd n, first = n makes that an eighth root of unity.
fn reordered(whole: Trig, first: usize) -> Formula {
    let n = whole.len();
    let input = |j: usize| at(whole.inputs(), first + j * (whole.period / n), 0, Real::ONE);
    let output = |b: usize| {
        let (cos, sin) = Real::cos_sin((first * b) as i64, whole.period as u64);
        vec![bin(n, b, false, cos), bin(n, b, true, sin)]
    };
    Formula::product([
        collect("R", 2 * (n / 2 + 1), whole.outputs().iter().map(output)),
        rdft(n).under(Scaling::Twiddled(Side::Outputs)),
        collect("P", n, (0..n).map(input)),
    ])
}

/// A DCT-IV pairs the points 1 + 4j and 1 + 4j + 2n as one complex number on each side. Then
/// ab = 1 + 4j + 4k + 16jk: a DFT of half the length between two twiddles.
fn half_length(whole: Trig) -> Formula {
    let n = whole.len();
    let pairs = |sign: Real| {
        let pair = |j: usize| [(1 + 4 * j, Real::ONE), (1 + 4 * j + 2 * n, sign)];
        (0..n / 2)
            .flat_map(pair)
            .map(|(point, sign)| at(whole.inputs(), point, 0, sign))
            .collect::<Vec<_>>()
            .into_iter()
    };
    let twiddles = |first: usize| {
        complex_diagonal(
            subscripted("T", n / 2),
            (0..n / 2).map(|j| Entry::root(first + 4 * j, whole.period, false)),
        )
    };
    Formula::product([
        spread("Q", n, pairs(Real::ONE)),
        twiddles(1),
        dft(n / 2, false),
        twiddles(0),
        collect("P", n, pairs(-Real::ONE)),
    ])
}
