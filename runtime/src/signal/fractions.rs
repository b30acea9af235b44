//! Partial fractions in 1/z, and the sequences that they stand for.

use super::polar::{Polar, divide, modulus};
use super::polynomial::{divide_series, multiply_by_linear};
use super::{Pole, Wide};
use crate::Complex;
use alloc::{vec, vec::Vec};

/// `Σ residue / (1 - pole/z)^power + Σ direct[j] z^-j`, as `scipy.signal.residuez` gives it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartialFractions {
    /// For each pole in turn, the powers from 1 to its multiplicity.
    pub fractions: Vec<Fraction>,
    /// The polynomial in 1/z. It is empty if the numerator is shorter than the denominator.
    pub direct: Vec<Complex<f64>>,
}

/// The term `residue / (1 - pole/z)^power`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fraction {
    /// Its numerator.
    pub residue: Complex<f64>,
    /// Its pole.
    pub pole: Complex<f64>,
    /// Its power, from 1 up.
    pub power: usize,
}

impl Fraction {
    /// Sample `n` of the causal sequence, `residue * C(n + power - 1, power - 1) * pole^n`, divided
    /// by `e^(n * damping)`. At negative `n` it is the negative of the anticausal sequence.
    pub(super) fn sample(&self, n: i128, damping: f64) -> Wide {
        let binomial: f64 = (1..self.power).map(|k| (n + k as i128) as f64 / k as f64).product();
        let mut pole = Polar::new(self.pole);
        pole.log_radius -= damping;
        pole.pow(n).times(self.residue * binomial)
    }
}

/// The fractions of `b / (leading * Π (1 - pole/z)^multiplicity)`.
///
/// About each pole p everything is a power series in `u = 1 - p/z`. The series of the function
/// times `u^multiplicity` starts with the residues, highest power first.
pub(super) fn fractions(b: &[Wide], leading: Wide, poles: &[Pole]) -> Vec<Fraction> {
    let mut fractions = Vec::new();
    for (index, &Pole { position: pole, multiplicity }) in poles.iter().enumerate() {
        let reciprocal = divide(Wide::ONE, pole);
        let mut numerator = vec![Wide::ZERO; multiplicity];
        for coefficient in b.iter().rev() {
            multiply_by_linear(&mut numerator, reciprocal, -reciprocal);
            numerator[0] += coefficient;
        }
        let mut denominator = vec![Wide::ZERO; multiplicity];
        denominator[0] = leading;
        for other in poles[..index].iter().chain(&poles[index + 1..]) {
            let (constant, slope) = (pole - other.position, other.position);
            for _ in 0..other.multiplicity {
                multiply_by_linear(&mut denominator, constant * reciprocal, slope * reciprocal);
            }
        }
        let mut residues = vec![Wide::ZERO; multiplicity];
        divide_series(&numerator, &denominator, &mut residues);
        let by_power = residues.into_iter().rev().zip(1..);
        fractions.extend(by_power.map(|(residue, power)| Fraction { residue, pole, power }));
    }
    fractions
}

/// How far the causal sequence that `poles` give for `1 / a` is from its power series, relative to
/// its size. Both are damped so that an unstable one does not overflow.
pub(super) fn series_mismatch(a: &[Wide], poles: &[Pole]) -> f64 {
    let radius = poles.iter().map(|pole| modulus(pole.position)).fold(1.0, f64::max);
    let shrink = Polar::new(radius.into());
    let damped: Vec<Wide> = a.iter().zip(0..).map(|(&a, j)| shrink.pow(-j).times(a)).collect();
    let mut series = vec![Wide::ZERO; a.len() + 64];
    divide_series(&[Wide::ONE], &damped, &mut series);

    let fractions = fractions(&[Wide::ONE], a[0], poles);
    let (mut total_error, mut total_size) = (0.0, 0.0);
    for (&expected, n) in series.iter().zip(0..) {
        let found: Wide = fractions.iter().map(|term| term.sample(n, shrink.log_radius)).sum();
        total_error += modulus(found - expected);
        total_size += modulus(expected);
    }
    total_error / total_size
}
