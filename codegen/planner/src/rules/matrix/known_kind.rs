//! M = D P T, where T is a named transform, P picks rows of it in any order, and D scales them.
//! Transposed, it finds a named transform with its columns scaled or reordered.

use kronel_maths::{Entries, Lengths};

use super::eligible::any_matrix;
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::formula::{Formula, ScaledSide, Scaling, Sparse, subscripted};
use crate::matrix::{Given, Matrix};
use crate::real::Real;
use crate::rules::goal::{Aim, Goal};
use crate::rules::reduce;
use crate::spec::{Kind, Named};

/// Every kind has fewer zeros than this share of its entries.
const MOST_ZEROS: f64 = 0.7;

pub(in crate::rules) fn expand(goal: Goal) -> Vec<Formula> {
    let Some(matrix) = any_matrix(&goal) else { return Vec::new() };
    let (rows, columns) = (matrix.rows(), matrix.columns());
    if rows.min(columns) < 3
        || (matrix.nonzeros() as f64) < (1.0 - MOST_ZEROS) * (rows * columns) as f64
    {
        return Vec::new();
    }
    let found = by_rows(matrix)
        .or_else(|| Some(by_rows(&matrix.transposed())?.map(|part| part.transposed())));
    let Some([plain, scaled]) = found else { return Vec::new() };
    if goal.aim == Aim::Speed { vec![plain] } else { vec![plain, scaled] }
}

/// With the named transform planned for itself, and planned to take in the scales.
fn by_rows(matrix: &Matrix) -> Option<[Formula; 2]> {
    let columns = matrix.columns();
    let lines = Kind::ALL.iter().flat_map(|&kind| {
        let lengths = [columns, columns / 2, columns.saturating_sub(1), columns.saturating_sub(2)];
        lengths
            .into_iter()
            .flat_map(move |n| [false, true].map(|inverse| Line { kind, n, inverse }))
    });
    let mut lines = lines.filter(|&line| {
        Lengths::of(line.kind).contains(line.n)
            && line.reals_in() == columns
            && line == line.canonical()
    });
    let (line, ends, picks) = lines.find_map(|line| {
        let entries = Entries::<f64>::of(line);
        let places = (0..line.reals_out()).map(|row| entries.places(row)).collect_vec();
        end_weights(line).into_iter().find_map(|ends| {
            let entry = |row: usize, j: usize| entries.values[places[row][j]] * ends[j].to_f64();
            let sources = likely_sources(matrix, places.len(), entry)?;
            let exact = Entries::<Real>::of(line).values;
            let scale = |(k, source): (usize, usize)| {
                let row = places[source].iter().zip(&ends).map(|(&place, &end)| exact[place] * end);
                Some((source, scale(matrix.row(k), row)?))
            };
            let picks: Vec<(usize, Given)> =
                sources.into_iter().enumerate().map(scale).collect::<Option<_>>()?;
            Some((line, ends, picks))
        })
    })?;
    let (core, own_weights) = reduce(line);
    let weight = |j: usize| own_weights[j] * ends[j] / Real::from(line.multiplicity(j));
    let before =
        Sparse::diagonal(subscripted("W", columns), &(0..columns).map(weight).collect_vec());
    let rows = picks
        .iter()
        .zip(few_values(picks.iter().map(|pick| pick.1)))
        .map(|(pick, scale)| [(pick.0, scale)]);
    let after = Sparse::real(subscripted("Rows", picks.len()), line.reals_out(), rows);
    Some([Scaling::None, Scaling::Table(ScaledSide::Outputs)].map(|scaling| {
        Formula::product([after.clone().into(), core.under(scaling), before.clone().into()])
    }))
}

/// The weights of the inputs as each norm has them: the ends count wholly, by half, or by √½.
fn end_weights(line: Line) -> Vec<Vec<Real>> {
    let with = |end: Real| {
        (0..line.reals_in())
            .map(|j| if line.multiplicity(j) == 1.0 { end } else { Real::ONE })
            .collect_vec()
    };
    let is_uniform = (1..line.reals_in()).all(|j| line.multiplicity(j) == line.multiplicity(0));
    let ends = [Real::ONE, Real::HALF, Real::HALF.sqrt()];
    ends.into_iter().take(if is_uniform { 1 } else { 3 }).map(with).collect_vec()
}

/// For each row of the matrix, the first of `count` rows that it is roughly a multiple of.
fn likely_sources(
    matrix: &Matrix,
    count: usize,
    entry: impl Fn(usize, usize) -> f64,
) -> Option<Vec<usize>> {
    let source = |k: usize| {
        let row = matrix.row(k);
        let pivot = (0..row.len()).max_by_key(|&j| row[j].size().to_bits())?;
        let largest = row[pivot].value.to_f64();
        (0..count).find(|&source| {
            let there = entry(source, pivot);
            let fits = |j: usize| {
                let doubt = 2.0 * (row[j].slack + row[pivot].slack) + 1e-12 * largest.abs();
                (row[j].value.to_f64() - largest * entry(source, j) / there).abs() <= doubt
            };
            there.abs() > 1e-9 && (0..row.len()).all(fits)
        })
    };
    (0..matrix.rows()).map(source).collect()
}

/// The factors that take a named transform's row to within the slack of a given one.
fn scale(given: &[Given], named: impl Iterator<Item = Real>) -> Option<Given> {
    let mut scale: Option<Given> = None;
    for (given, named) in given.iter().zip(named) {
        if !named.is_zero() {
            scale =
                Some(scale.map_or(Some(given.over(named)), |scale| scale.meet(given.over(named)))?);
        } else if !given.allows(Real::ZERO) {
            return None;
        }
    }
    scale
}

/// A value for each, with as few magnitudes as their slack allows, since equal scales can be moved
/// together. A magnitude of 1 costs nothing.
fn few_values(scales: impl Iterator<Item = Given>) -> Vec<Real> {
    let mut sizes = vec![Given::exact(Real::ONE)];
    let mut choose = |scale: Given| {
        let shared =
            sizes.iter().enumerate().find_map(|(at, size)| Some((at, size.meet(scale.abs())?)));
        let (at, size) = shared.unwrap_or((sizes.len(), scale.abs()));
        sizes.resize(sizes.len().max(at + 1), size);
        sizes[at] = size;
        (at, scale.value.is_negative())
    };
    let choices = scales.map(&mut choose).collect_vec();
    choices
        .into_iter()
        .map(|(at, is_negative)| sizes[at].value.negated_if(is_negative))
        .collect_vec()
}
