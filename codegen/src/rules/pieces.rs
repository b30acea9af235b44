//! What several rules are made of.

use crate::definition::{Line, Points, Problem, Trig, Wave, hadamard};
use crate::formula::{Entry, Formula, Sparse, name_of, subscripted, superscripted};
use crate::real::Real;
use crate::spec::Kind;

pub(super) type Row = Vec<(usize, Real)>;

pub(super) fn dft(n: usize, inverse: bool) -> Formula {
    if n == 1 { Formula::identity(2) } else { Formula::hole(Problem::Dft { n, inverse }) }
}

pub(super) fn rdft(n: usize) -> Formula {
    Formula::hole(Problem::Rdft(n))
}

pub(super) fn dht(n: usize) -> Formula {
    if n == 1 { Formula::identity(1) } else { Formula::hole(Problem::Dht(n)) }
}

pub(super) fn trig(trig: Trig) -> Formula {
    if trig.len() > 1 {
        return basic_trig(trig);
    }
    Sparse::dense(name_of(Problem::Trig(trig)), &trig.matrix()).into()
}

/// Type III is the transpose of type II. With odd inputs, sin(2π ab/N) is ± the cosine at
/// N/4 − b. That leaves rules only type I, and the cosine transforms of types II and IV.
fn basic_trig(trig: Trig) -> Formula {
    if trig.number() == 3 {
        return basic_trig(trig.transposed()).transposed();
    }
    if trig.wave == Wave::Cos || trig.number() == 1 {
        return Formula::hole(Problem::Trig(trig));
    }
    let n = trig.len();
    let signs: Vec<Real> = (0..n).map(|j| Real::ONE.negated_if(j % 2 == 1)).collect();
    Formula::product([
        Sparse::permutation(subscripted("J", n), (0..n).rev()).into(),
        Formula::hole(Problem::Trig(Trig { wave: Wave::Cos, ..trig })),
        Sparse::diagonal(subscripted("Σ", n), &signs).into(),
    ])
}

/// A line, as a formula with one hole whose input first takes these weights.
pub(crate) fn reduce(line: Line) -> (Formula, Vec<Real>) {
    let line @ Line { kind, n, inverse } = line.canonical();
    let mut weights = vec![Real::ONE; line.reals_in()];
    let forward = match (kind, Trig::of(line)) {
        (Kind::Mdct, Some(core)) => {
            let folded = (0..2 * n).map(|j| core.inputs().locate(2 * j + 1 + n));
            Formula::product([
                basic_trig(core),
                Sparse::real(subscripted("Fold", 2 * n), n, folded).transposed().into(),
            ])
        }
        (_, Some(core)) => return (basic_trig(core), Problem::Trig(core).multiplicities(true)),
        (Kind::Dft, _) => return (Formula::hole(Problem::Dft { n, inverse }), weights),
        (Kind::Rdft, _) => {
            if inverse {
                weights = Problem::Rdft(n).multiplicities(false);
            }
            rdft(n)
        }
        (Kind::Dht, _) => Formula::hole(Problem::Dht(n)),
        (Kind::Walsh, _) => {
            let rows = (0..n).map(|changes| hadamard::row_of_sequency(changes, n));
            Formula::product([
                Sparse::permutation(subscripted("Gray", n), rows).into(),
                Formula::hole(Problem::Hadamard(n)),
            ])
        }
        _ => Formula::hole(Problem::Hadamard(n)),
    };
    (forward.transposed_if(inverse), weights)
}

/// F₂ = [[1, 1], [1, −1]].
pub(super) fn butterfly() -> Sparse {
    Sparse::dense("F₂", &[vec![Real::ONE, Real::ONE], vec![Real::ONE, -Real::ONE]])
}

/// The permutation that reads at a stride.
pub(super) fn stride(n: usize, stride: usize) -> Sparse {
    let sources = (0..stride).flat_map(|first| (first..n).step_by(stride));
    Sparse::permutation(subscripted(&superscripted("L", n), stride), sources)
}

pub(super) fn complex_diagonal(name: String, entries: impl IntoIterator<Item = Entry>) -> Formula {
    let rows: Vec<_> = entries.into_iter().enumerate().map(Some).collect();
    Sparse::complex(name, rows.len(), rows).into()
}

/// The DFT of a complex sequence, over its length.
pub(super) fn spectrum(sequence: &[(Real, Real)]) -> Vec<Entry> {
    let n = sequence.len();
    let [cos, sin] = Wave::BOTH.map(|wave| wave.table(n));
    let bin = |k: usize| {
        let terms = sequence.iter().enumerate().map(|(j, &x)| (x, cos[j * k % n], sin[j * k % n]));
        let re: Real = terms.clone().map(|((re, im), cos, sin)| re * cos + im * sin).sum();
        let im: Real = terms.map(|((re, im), cos, sin)| im * cos - re * sin).sum();
        Entry::Complex(mean(re, n), mean(im, n))
    };
    (0..n).map(bin).collect()
}

/// A sum of terms near 1, over their number. What is left of a sum that cancels is zero.
pub(super) fn mean(sum: Real, terms: usize) -> Real {
    if sum.to_f64().abs() < 1e-24 { Real::ZERO } else { sum / Real::count(terms) }
}

/// `weight` times the value at any point of one side, in a vector where that side starts at `offset`.
pub(super) fn at(points: Points, point: usize, offset: usize, weight: Real) -> Row {
    Vec::from_iter(points.locate(point).map(|(index, sign)| (offset + index, sign * weight)))
}

/// The real or imaginary part of any bin of a real DFT of length `n`, times `weight`.
pub(super) fn bin(n: usize, k: usize, imaginary: bool, weight: Real) -> (usize, Real) {
    let (k, is_mirrored) = ((k % n).min(n - k % n), 2 * (k % n) > n);
    (2 * k + usize::from(imaginary), weight.negated_if(imaginary && is_mirrored))
}

/// The step after the sub-transforms: each output, as a combination of their `len` results.
pub(super) fn collect(name: &str, len: usize, outputs: impl Iterator<Item = Row>) -> Formula {
    let rows: Vec<Row> = outputs.collect();
    Sparse::real(subscripted(name, rows.len()), len, rows).into()
}

/// The step before the sub-transforms: for each input, which of their `len` inputs it goes into.
pub(super) fn spread(name: &str, len: usize, inputs: impl Iterator<Item = Row>) -> Formula {
    let columns: Vec<Row> = inputs.collect();
    Sparse::real(subscripted(name, columns.len()), len, columns).transposed().into()
}

/// The cosine and then the sine transform of the points 0 to `len` − 1, which fold into both.
pub(super) fn both_waves(cosines: Trig, len: usize) -> Formula {
    let sines = Trig { wave: Wave::Sin, ..cosines };
    let fold = |j| {
        [at(cosines.inputs(), j, 0, Real::ONE), at(sines.inputs(), j, cosines.len(), Real::ONE)]
            .concat()
    };
    Formula::product([
        Formula::direct_sum([trig(cosines), trig(sines)]),
        spread("Fold", len, (0..len).map(fold)),
    ])
}

/// Re and Im of Σ x[j] e^(−2πi jk/N), in the results of [`both_waves`] that start at `offset`.
pub(super) fn bin_of_waves(cosines: Trig, k: usize, offset: usize) -> [Row; 2] {
    let sines = Trig { wave: Wave::Sin, ..cosines };
    [
        at(cosines.outputs(), k, offset, Real::ONE),
        at(sines.outputs(), k, offset + cosines.len(), -Real::ONE),
    ]
}

/// [[1, 1], [1, c]], which joins the point 0 to the mean of a convolution. As x + s + (c − 1) s it
/// has one path without a constant, not two, and so absorbs a scale more cheaply.
pub(super) fn origin(c: Real, is_factored: bool) -> Formula {
    let (zero, one) = (Real::ZERO, Real::ONE);
    if !is_factored {
        return Sparse::dense("O₂", &[vec![one, one], vec![one, c]]).into();
    }
    let shear = Formula::from(Sparse::dense("U₂", &[vec![one, one], vec![zero, one]]));
    Formula::product([shear.transposed(), Sparse::diagonal("D₂", &[one, c - one]).into(), shear])
}
