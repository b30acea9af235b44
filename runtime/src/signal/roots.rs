//! The roots of a denominator, and their multiplicities.
//!
//! Rounding the coefficients splits a root of multiplicity m into a ring of radius about ε^(1/m),
//! so no fixed distance tells repeated roots from close ones. A group is merged instead if, at its
//! centre, the polynomial and m - 1 derivatives vanish to within that rounding.

use super::polar::{Polar, divide, modulus};
use super::polynomial::{multiply_by_linear, taylor};
use super::{Error, Wide};
use crate::Complex;
use alloc::vec::Vec;

/// The work grows as the square of the degree.
const MAX_DEGREE: usize = 1024;
const MAX_MULTIPLICITY: usize = 32;
/// Simple roots take about ten, and those of the highest multiplicity about a hundred.
const MAX_SWEEPS: usize = 500;

/// A pole of a [`Rational`](super::Rational).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pole {
    /// Where it is in the z-plane.
    pub position: Complex<f64>,
    /// How many times it is a root of the denominator.
    pub multiplicity: usize,
}

/// Each root of a polynomial, given highest power first, whose first and last coefficients are not
/// zero. This is the Aberth-Ehrlich iteration: Newton's, with the roots repelling each other.
pub(super) fn simple_roots(polynomial: &[Wide]) -> Result<Vec<Pole>, Error> {
    let degree = polynomial.len() - 1;
    if degree > MAX_DEGREE {
        return Err(Error::TooManyPoles { degree, limit: MAX_DEGREE });
    }
    let mut roots = first_guesses(polynomial);
    let mut moving: Vec<usize> = (0..degree).collect();
    for _ in 0..MAX_SWEEPS {
        moving.retain(|&index| {
            let z = roots[index];
            let Some(attraction) = logarithmic_derivative(polynomial, z) else { return false };
            let others = roots.iter().filter(|&&other| other != z);
            let repulsion: Wide = others.map(|other| divide(Wide::ONE, z - other)).sum();
            let step = divide(Wide::ONE, attraction - repulsion);
            roots[index] -= step;
            modulus(step) > 2.0 * f64::EPSILON * modulus(z)
        });
    }
    if !moving.is_empty() || roots.iter().any(|root| !root.is_finite()) {
        return Err(Error::IllConditioned);
    }
    Ok(roots.into_iter().map(|position| Pole { position, multiplicity: 1 }).collect())
}

/// Circles whose radii are the slopes of the upper hull of the points `(j, log |coefficient j|)`,
/// which estimate the sizes of the roots however far apart those are.
fn first_guesses(polynomial: &[Wide]) -> Vec<Wide> {
    let heights: Vec<f64> = polynomial.iter().map(|&term| libm::log(modulus(term))).collect();
    let mut guesses = Vec::new();
    while guesses.len() + 1 < heights.len() {
        let from = guesses.len();
        let slope = |to: usize| (heights[to] - heights[from]) / (to - from) as f64;
        let steepest = |best, to| if slope(to) >= slope(best) { to } else { best };
        let to = (from + 1..heights.len()).fold(from + 1, steepest);
        // The offset breaks the symmetry that would keep a real polynomial's guesses real.
        let turns = |k: usize| (k as f64 + 0.37) / (to - from) as f64 + 0.11 * from as f64;
        let radius = libm::exp(slope(to));
        guesses.extend((0..to - from).map(|k| Polar::from_turns(turns(k)).value() * radius));
    }
    guesses
}

/// `p'(z) / p(z)`, or nothing if `p(z)` is zero as far as twice the precision can tell.
fn logarithmic_derivative(polynomial: &[Wide], z: Wide) -> Option<Wide> {
    let local = Local::new(polynomial, z);
    let values = local.taylor(2);
    if modulus(values[0]) <= f64::EPSILON * f64::EPSILON * local.bounds(1)[0] {
        return None;
    }
    let ratio = divide(values[1], values[0]);
    let degree = (polynomial.len() - 1) as f64;
    Some(if local.reversed { (degree - ratio * local.point) * local.point } else { ratio })
}

/// A polynomial at a point. Outside the unit circle, where its powers could overflow, the reversed
/// polynomial at the reciprocal point stands in: their roots correspond.
struct Local<'a> {
    polynomial: &'a [Wide],
    point: Wide,
    reversed: bool,
}

impl<'a> Local<'a> {
    fn new(polynomial: &'a [Wide], z: Wide) -> Self {
        let reversed = libm::log(modulus(z)) * polynomial.len() as f64 > 100.0;
        Local { polynomial, point: if reversed { divide(Wide::ONE, z) } else { z }, reversed }
    }

    fn coefficients(&self) -> impl Iterator<Item = Wide> {
        let last = self.polynomial.len() - 1;
        (0..=last).map(move |j| self.polynomial[if self.reversed { last - j } else { j }])
    }

    fn taylor(&self, count: usize) -> Vec<Wide> {
        taylor(self.coefficients(), self.point, count)
    }

    /// What the Taylor coefficients would be if nothing cancelled.
    fn bounds(&self, count: usize) -> Vec<f64> {
        let sizes = self.coefficients().map(|term| term.l1_norm().into());
        taylor(sizes, modulus(self.point).into(), count).iter().map(|bound| bound.re).collect()
    }

    /// Whether changing each coefficient by `tolerance` of itself could give a root of this
    /// multiplicity here.
    fn vanishes(&self, multiplicity: usize, tolerance: f64) -> bool {
        let mut pairs = self.taylor(multiplicity).into_iter().zip(self.bounds(multiplicity));
        pairs.all(|(value, bound)| modulus(value) <= tolerance * bound)
    }

    /// Moves to the nearby root of derivative `multiplicity - 1`, which is simple, and returns it.
    fn refine(&mut self, multiplicity: usize) -> Wide {
        for _ in 0..6 {
            let values = self.taylor(multiplicity + 1);
            let slope = values[multiplicity] * multiplicity as f64;
            self.point -= divide(values[multiplicity - 1], slope);
        }
        if self.reversed { divide(Wide::ONE, self.point) } else { self.point }
    }
}

/// Merges the roots that coefficients of this relative precision cannot tell apart.
pub(super) fn merge_repeated(polynomial: &[Wide], roots: &[Pole], precision: f64) -> Vec<Pole> {
    let tolerance = 2.0 * precision;
    let mut left: Vec<Wide> = roots.iter().map(|root| root.position).collect();
    let mut poles = Vec::new();
    while let Some(&seed) = left.first() {
        left.sort_by(|a, b| (a - seed).norm_sqr().total_cmp(&(b - seed).norm_sqr()));
        let merged = (2..=left.len().min(MAX_MULTIPLICITY)).rev().find_map(|multiplicity| {
            let (group, others) = left.split_at(multiplicity);
            let centre = group.iter().sum::<Wide>() / multiplicity as f64;
            let mut local = Local::new(polynomial, centre);
            let position = local.vanishes(1, tolerance).then(|| local.refine(multiplicity))?;
            let radius = group.iter().map(|root| modulus(root - position)).fold(0.0, f64::max);
            let isolated = others.iter().all(|root| modulus(root - position) > radius);
            (isolated && local.vanishes(multiplicity, tolerance))
                .then_some(Pole { position, multiplicity })
        });
        let pole = merged.unwrap_or(Pole { position: seed, multiplicity: 1 });
        left.drain(..pole.multiplicity);
        poles.push(pole);
    }
    poles
}

/// How far the polynomial with these roots is from `polynomial`, relative to its size.
pub(super) fn coefficient_mismatch(polynomial: &[Wide], roots: &[Pole]) -> f64 {
    let mut product = alloc::vec![Wide::ZERO; polynomial.len()];
    product[0] = polynomial[0];
    for root in roots.iter().flat_map(|root| core::iter::repeat_n(root.position, root.multiplicity))
    {
        multiply_by_linear(&mut product, Wide::ONE, -root);
    }
    let error: f64 = product.iter().zip(polynomial).map(|(a, b)| modulus(a - b)).sum();
    error / polynomial.iter().copied().map(modulus).sum::<f64>()
}
