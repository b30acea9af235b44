//! What several rules are made of.

use super::reduction::{after, before, next_step};
use crate::collecting::Collecting;
use crate::definition::{AxisMap, Family, Line, Points, Problem, Trig, Wave};
use crate::formula::{Entry, Formula, Sparse, name_of, subscripted, superscripted};
use crate::real::Real;
use crate::spec::Kind;

pub(super) type SparseRow = Vec<(usize, Real)>;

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
    Sparse::dense(name_of(&Problem::Trig(trig)), &trig.matrix()).into()
}

/// Type III is the transpose of type II, and a sine transform with odd points is a reflected cosine
/// transform. That leaves rules only type I, and the cosine transforms of types II and IV.
fn basic_trig(trig: Trig) -> Formula {
    if trig.number() == 3 {
        return basic_trig(trig.transposed()).transposed();
    }
    if trig.wave == Wave::Cos || trig.number() == 1 {
        return Formula::hole(Problem::Trig(trig));
    }
    reduced(trig.line())
}

/// A line, as a formula with one hole whose input first takes these weights.
pub(crate) fn reduce(map: impl Into<AxisMap>) -> (Formula, Vec<Real>) {
    let line = match map.into() {
        AxisMap::Named(line) => line,
        AxisMap::Matrix(matrix) => {
            let weights = vec![Real::ONE; matrix.columns()];
            return (Formula::hole(Problem::Matrix(matrix)), weights);
        }
    };
    let weights = (0..line.reals_in()).map(|index| Real::from(line.multiplicity(index)));
    (unweighted(line.canonical()), weights.collect_vec())
}

/// A canonical line, without the multiplicities of its inputs.
fn unweighted(line: Line) -> Formula {
    let Line { kind, n, inverse } = line;
    if kind == Kind::Dft {
        return Formula::hole(Problem::Dft { n, inverse });
    }
    let with_rules = [
        (Kind::Rdft, Problem::Rdft(n)),
        (Kind::Dht, Problem::Dht(n)),
        (Kind::Hadamard, Problem::Hadamard(n)),
    ];
    let forward = match with_rules.into_iter().find(|&(own, _)| own == kind) {
        Some((_, problem)) => Formula::hole(problem),
        None => Trig::of(line).map_or_else(|| reduced(Line::forward(kind, n)), basic_trig),
    };
    forward.transposed_if(inverse)
}

/// A line that has no rules of its own, by its reduction. That passes on the multiplicities of its
/// inputs, if it has any.
fn reduced(line: Line) -> Formula {
    let step = next_step(line);
    let has_multiplicities = matches!(line.family(), Family::Sinusoid(_));
    let weight = |row| if has_multiplicities { 1.0 } else { step.core.multiplicity(row) };
    let before = before(step, |row| weight(row).into());
    Formula::product([after(step, Real::ONE), unweighted(step.core), before])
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
    let rows = entries.into_iter().enumerate().map(Some).collect_vec();
    Sparse::complex(name, rows.len(), rows).into()
}

/// `weight` times the value at any point of one side, in a vector where that side starts at `offset`.
pub(super) fn at(points: Points, point: usize, offset: usize, weight: Real) -> SparseRow {
    Vec::from_iter(points.locate(point).map(|(index, sign)| (offset + index, sign * weight)))
}

/// The real or imaginary part of any bin of a real DFT of length `n`, times `weight`.
pub(super) fn bin(n: usize, k: usize, imaginary: bool, weight: Real) -> (usize, Real) {
    let (k, is_mirrored) = ((k % n).min(n - k % n), 2 * (k % n) > n);
    (2 * k + usize::from(imaginary), weight.negated_if(imaginary && is_mirrored))
}

/// The step after the sub-transforms: each output, as a combination of their `len` results.
pub(super) fn collect(name: &str, len: usize, outputs: impl Iterator<Item = SparseRow>) -> Formula {
    let rows = outputs.collect_vec();
    Sparse::real(subscripted(name, rows.len()), len, rows).into()
}

/// The step before the sub-transforms: for each input, which of their `len` inputs it goes into.
pub(super) fn spread(name: &str, len: usize, inputs: impl Iterator<Item = SparseRow>) -> Formula {
    let columns = inputs.collect_vec();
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
pub(super) fn bin_of_waves(cosines: Trig, k: usize, offset: usize) -> [SparseRow; 2] {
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
