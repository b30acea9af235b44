//! Each trigonometric transform as one complex DFT between two sparse steps. Where `n` is even,
//! that DFT has half the length.
//!
//! Results that are neighbours in memory, or that read the same values, are in the same group.

use super::sparse::{Sparse, element, parts, real};
use crate::definition::Line;
use crate::real::Real;
use crate::spec::Kind;
use crate::vector::sum::{ComplexSum, Sum, turn};

/// `after · core · before`.
pub(super) struct Reduction {
    pub before: Sparse,
    pub core: Line,
    pub after: Sparse,
}

impl Reduction {
    pub fn of(line: Line) -> Self {
        let line @ Line { kind, n, inverse } = line.canonical();
        let x = |j| real(0, j);
        // A DST is the DCT of the input with alternating signs, read backwards.
        let is_sine = matches!(kind, Kind::Dst2 | Kind::Dst4);
        let signed = |j: usize| if is_sine && j % 2 == 1 { x(j).negated() } else { x(j) };
        let place = |k: usize| if is_sine { n - 1 - k } else { k };
        match kind {
            Kind::Dft | Kind::Hadamard | Kind::Walsh => {
                let identity = || Sparse::identity(line.reals_in(), line.reals_in() / n);
                Reduction { before: identity(), core: line, after: identity() }
            }
            Kind::Dct3 => transpose(Kind::Dct2, n, |j| if j == 0 { 0.5 } else { 1.0 }),
            Kind::Dst3 => transpose(Kind::Dst2, n, |j| if j == n - 1 { 0.5 } else { 1.0 }),
            Kind::Mdct if inverse => transpose(kind, n, |_| 1.0),
            Kind::Rdft if inverse => {
                transpose(kind, n, |j| if has_mirror(j / 2, n) { 2.0 } else { 1.0 })
            }
            Kind::Rdft => real_dft(n, Grouping::Apart, x, parts),
            Kind::Dht => real_dft(n, Grouping::Apart, x, |k, ComplexSum { re, im }| {
                let mirrored = has_mirror(k, n).then(|| (n - k, re.clone().plus(im.clone())));
                [(k, re.plus(im.negated()))].into_iter().chain(mirrored).collect()
            }),
            // The DFT of the even extension.
            Kind::Dct1 => {
                let len = 2 * (n - 1);
                real_dft(len, Grouping::Apart, |j| x(j.min(len - j)), |k, bin| vec![(k, bin.re)])
            }
            // The DFT of the odd extension.
            Kind::Dst1 => {
                let len = 2 * (n + 1);
                let sample = |j: usize| match j {
                    _ if !has_mirror(j, len) => Sum::zero(),
                    _ if j <= n => x(j - 1),
                    _ => x(len - j - 1).negated(),
                };
                real_dft(len, Grouping::Apart, sample, |k, bin| {
                    has_mirror(k, len).then(|| (k - 1, bin.im.negated())).into_iter().collect()
                })
            }
            // Makhoul: y[k] − i y[n−k] = 2 e^(−πik/2n) V[k], for V of the evens and odds.
            Kind::Dct2 | Kind::Dst2 => real_dft(
                n,
                Grouping::Mirrored,
                |j| signed(evens_then_odds(j, n)),
                |k, bin| {
                    let ComplexSum { re, im } = bin.times(doubled(lag(k, 4 * n)));
                    let mirrored = has_mirror(k, n).then(|| (place(n - k), im.negated()));
                    [(place(k), re)].into_iter().chain(mirrored).collect()
                },
            ),
            Kind::Dct4 | Kind::Dst4 if n % 2 == 1 => odd_dct4(n, signed, place),
            Kind::Dct4 | Kind::Dst4 => even_dct4(n, signed, place),
            // Half the DCT-IV of (−c′ − d, a − b′), for the quarters (a, b, c, d). ′ reverses.
            Kind::Mdct => {
                let folded = |j: usize| {
                    let own = if j < n / 2 { x(3 * n / 2 + j).negated() } else { x(j - n / 2) };
                    own.plus(x(3 * n / 2 - 1 - j).negated()).times(Real::HALF)
                };
                even_dct4(n, folded, place)
            }
        }
    }
}

/// The transpose of a forward transform, with a weight on each input.
fn transpose(kind: Kind, n: usize, weight: impl Fn(usize) -> f64) -> Reduction {
    let line = Line { kind, n, inverse: false };
    let Reduction { before, core, after } = Reduction::of(line);
    let (mut before, after) =
        (after.transposed(core.reals_out()), before.transposed(line.reals_in()));
    before.weigh_inputs(&(0..line.reals_out()).map(|j| weight(j).into()).collect::<Vec<_>>());
    Reduction { before, core: Line { inverse: true, ..core }, after }
}

/// Through the DFT of `len` real samples. `results` makes outputs of each bin up to `len / 2`.
///
/// For an even length the samples are taken in pairs, as complex numbers with the DFT `Z`. Then
/// `V[k] = ½ (1 − i w^k) Z[k] + ½ (1 + i w^k) conj Z[len/2 − k]`, where `w = e^(−2πi/len)`.
fn real_dft(
    len: usize,
    grouping: Grouping,
    sample: impl Fn(usize) -> Sum,
    results: impl Fn(usize, ComplexSum) -> Vec<(usize, Sum)>,
) -> Reduction {
    let results = |k: usize, bin: ComplexSum| {
        results(k, if has_mirror(k, len) { bin } else { ComplexSum { im: Sum::zero(), ..bin } })
    };
    if len % 2 == 1 {
        let before =
            grouping.step(len, |j| parts(j, ComplexSum { re: sample(j), im: Sum::zero() }));
        let after = Sparse::new((0..=len / 2).map(|k| results(k, element(0, k))));
        return Reduction { before, core: dft(len), after };
    }
    let half = len / 2;
    let bin = |k: usize| {
        let (cos, sin) = lag(k, len);
        let (cos, sin) = (cos * Real::HALF, sin * Real::HALF);
        let own = element(0, k % half).times((Real::HALF.plus(sin), -cos));
        let other = element(0, (half - k) % half).conjugate().times((Real::HALF.plus(-sin), cos));
        results(k, own.plus(other))
    };
    let pair = |j: usize| parts(j, ComplexSum { re: sample(2 * j), im: sample(2 * j + 1) });
    let after = Grouping::Mirrored.step(half + 1, bin);
    Reduction { before: grouping.step(half, pair), core: dft(half), after }
}

/// `y[2k] − i y[n−1−2k] = 2 e^(−πik/n) Z[k]`, where `Z` is the DFT of
/// `(x[2j] + i x[n−1−2j]) e^(−πi(4j+1)/4n)`.
fn even_dct4(n: usize, x: impl Fn(usize) -> Sum, place: impl Fn(usize) -> usize) -> Reduction {
    let before = Grouping::Mirrored.step(n / 2, |j| {
        parts(j, ComplexSum { re: x(2 * j), im: x(n - 1 - 2 * j) }.times(lag(4 * j + 1, 8 * n)))
    });
    let after = Grouping::Mirrored.step(n / 2, |k| {
        let ComplexSum { re, im } = element(0, k).times(doubled(lag(k, 2 * n)));
        vec![(place(2 * k), re), (place(n - 1 - 2 * k), im.negated())]
    });
    Reduction { before, core: dft(n / 2), after }
}

/// `y[k] = 2 Re(e^(−πi(2k+1)/4n) Z[k])`, where `Z` is the DFT of `e^(−πij/n)` times the evens
/// followed by the negated odds.
fn odd_dct4(n: usize, x: impl Fn(usize) -> Sum, place: impl Fn(usize) -> usize) -> Reduction {
    let before = Grouping::Mirrored.step(n, |j| {
        let from = evens_then_odds(j, n);
        let re = if from % 2 == 1 { x(from).negated() } else { x(from) };
        parts(j, ComplexSum { re, im: Sum::zero() }.times(lag(j, 2 * n)))
    });
    let after = Grouping::Apart
        .step(n, |k| vec![(place(k), element(0, k).times(doubled(lag(2 * k + 1, 8 * n))).re)]);
    Reduction { before, core: dft(n), after }
}

#[derive(Clone, Copy)]
enum Grouping {
    Apart,
    /// The first with the last, and so on inwards.
    Mirrored,
}

impl Grouping {
    fn step(self, items: usize, results: impl Fn(usize) -> Vec<(usize, Sum)>) -> Sparse {
        let with_mirror = |item: usize| {
            let (mut group, mirror) = (results(item), items - 1 - item);
            group.extend(if mirror == item { Vec::new() } else { results(mirror) });
            group
        };
        match self {
            Grouping::Apart => Sparse::new((0..items).map(&results)),
            Grouping::Mirrored => Sparse::new((0..items.div_ceil(2)).map(with_mirror)),
        }
    }
}

fn dft(n: usize) -> Line {
    Line { kind: Kind::Dft, n, inverse: false }
}

/// Whether `k` and `−k` differ, modulo `len`.
fn has_mirror(k: usize, len: usize) -> bool {
    !(2 * k).is_multiple_of(len)
}

/// The even indices upwards, then the odd ones downwards.
fn evens_then_odds(j: usize, n: usize) -> usize {
    if 2 * j < n { 2 * j } else { 2 * (n - j) - 1 }
}

/// `e^(−2πi numerator / denominator)`.
pub(super) fn lag(numerator: usize, denominator: usize) -> (Real, Real) {
    turn(-(numerator as isize), denominator)
}

fn doubled((re, im): (Real, Real)) -> (Real, Real) {
    (re * Real::TWO, im * Real::TWO)
}
