//! A z-transform that is a ratio of polynomials in 1/z.

use super::fractions::{fractions, series_mismatch};
use super::polar::{divide, modulus};
use super::polynomial::divide_series;
use super::roots::{coefficient_mismatch, merge_repeated, simple_roots};
use super::sample::{collect, finite, narrowed, widened};
use super::sums::{Series, on_unit_circle, times_power, without_trailing_zeros};
use super::{Error, Fraction, PartialFractions, Pole, Sample, Wide};
use crate::Complex;
use crate::plan::buffer::zeros;
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A region of convergence, which picks one of the sequences that share a z-transform.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// Outside every pole: the sequence is zero at negative indices.
    Causal,
    /// Inside every pole: the sequence goes on only towards negative indices.
    Anticausal,
    /// `inner < |z| < outer`, which must hold no pole, though its edges may. The poles inside give
    /// the causal part, and those outside the anticausal part.
    Annulus {
        /// Zero or more.
        inner: f64,
        /// It may be infinite.
        outer: f64,
    },
}

/// `X(z) = (b[0] + b[1]/z + …) / (a[0] + a[1]/z + …)`, as in `scipy.signal.freqz` and `lfilter`.
///
/// Factors common to both polynomials are not cancelled.
///
/// ```
/// use kronel::signal::{Rational, Region};
///
/// // Poles at 1/2 and 2. The stable sequence decays both ways.
/// let x = Rational::<f32>::new(&[0.0, -1.5], &[1.0, -2.5, 1.0])?;
/// let stable = Region::Annulus { inner: 0.5, outer: 2.0 };
/// assert_eq!(x.inverse(stable, -2, 5)?, [0.25, 0.5, 1.0, 0.5, 0.25]);
/// # Ok::<(), kronel::signal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rational<S: Sample> {
    ratio: Ratio,
    sample: PhantomData<S>,
}

impl<S: Sample> Rational<S> {
    /// The ratio of `b` to `a`.
    ///
    /// # Errors
    /// If either is empty or not finite, or `a[0]` is zero.
    pub fn new(b: &[S], a: &[S]) -> Result<Self, Error> {
        let ratio = Ratio::new(widened("numerator", b)?, widened("denominator", a)?, S::PRECISION)?;
        Ok(Self { ratio, sample: PhantomData })
    }

    /// `X(z)` at each point.
    ///
    /// # Errors
    /// If a point is not finite, or a result overflows, as it does at a pole.
    pub fn at(&self, points: &[Complex<f64>]) -> Result<Vec<S::Complex>, Error> {
        collect(points.iter().map(|&z| narrowed(self.ratio.at(finite("points", z)?))))
    }

    /// `X(e^(iω))` at each frequency `ω`, in radians a sample.
    ///
    /// # Errors
    /// If a frequency is not finite, or a result overflows, as it does at a pole.
    pub fn frequency_response(&self, frequencies: &[f64]) -> Result<Vec<S::Complex>, Error> {
        self.at(&on_unit_circle(frequencies)?)
    }

    /// The roots of the denominator, nearest the origin first. Roots that the precision of `S`
    /// cannot tell apart are one repeated pole. A long numerator's poles at 0 are not listed.
    ///
    /// # Errors
    /// If there are more than 1,024, or they cannot be found.
    pub fn poles(&self) -> Result<Vec<Pole>, Error> {
        self.ratio.poles()
    }

    /// The expansion in partial fractions.
    ///
    /// # Errors
    /// As for [`poles`](Self::poles), and if it overflows or would lose half of the digits.
    pub fn partial_fractions(&self) -> Result<PartialFractions, Error> {
        self.ratio.partial_fractions()
    }

    /// The first `len` samples of the causal sequence, by long division.
    ///
    /// # Errors
    /// If a sample overflows, or memory runs out.
    pub fn power_series(&self, len: usize) -> Result<Vec<S>, Error> {
        let mut series = zeros(len)?;
        divide_series(&self.ratio.b, &self.ratio.a, &mut series);
        collect(series.into_iter().map(narrowed))
    }

    /// `len` samples, from `first_index` on, of the sequence that converges to `X` in `region`.
    ///
    /// # Errors
    /// If the region is empty or holds a pole, and as for
    /// [`partial_fractions`](Self::partial_fractions).
    pub fn inverse(&self, region: Region, first_index: i64, len: usize) -> Result<Vec<S>, Error> {
        collect(self.ratio.inverse(region, first_index, len)?.into_iter().map(narrowed))
    }
}

/// The work of [`Rational`], compiled once for all sample types.
#[derive(Clone, Debug)]
struct Ratio {
    /// Neither ends with a zero, so `b` may be empty.
    b: Vec<Wide>,
    a: Vec<Wide>,
    /// The relative rounding error that the coefficients may carry.
    precision: f64,
}

impl Ratio {
    fn new(mut b: Vec<Wide>, mut a: Vec<Wide>, precision: f64) -> Result<Self, Error> {
        b.truncate(without_trailing_zeros(&b).len());
        a.truncate(without_trailing_zeros(&a).len());
        match a.first() {
            None => Err(Error::Zero { what: "denominator" }),
            Some(&Wide::ZERO) => Err(Error::Zero { what: "denominator's first coefficient" }),
            Some(_) => Ok(Self { b, a, precision }),
        }
    }

    fn at(&self, z: Wide) -> Wide {
        let (above, exponent_above) = Series::new(&self.b, 0).factored(z);
        let (below, exponent_below) = Series::new(&self.a, 0).factored(z);
        times_power(divide(above, below), z, exponent_above - exponent_below)
    }

    /// The relative error beyond which poles are not trusted: half of the digits.
    fn tolerance(&self) -> f64 {
        libm::sqrt(self.precision)
    }

    fn gives_series(&self, poles: &[Pole]) -> bool {
        poles.is_empty() || series_mismatch(&self.a, poles) <= self.tolerance()
    }

    /// Whether the denominator is one with these repeated poles, rounded. Its series may then be
    /// far from theirs, and they are still what was meant.
    fn was_rounded_from(&self, poles: &[Pole]) -> bool {
        let rounding = self.precision * self.a.len() as f64;
        poles.len() + 1 < self.a.len() && coefficient_mismatch(&self.a, poles) <= rounding
    }

    /// The roots with close ones merged, if that passes `test`, and otherwise all apart if that
    /// does. In a sensitive filter, distinct poles can look repeated one group at a time.
    fn poles_that(&self, test: impl Fn(&[Pole]) -> bool) -> Result<Vec<Pole>, Error> {
        let simple = simple_roots(&self.a)?;
        let merged = merge_repeated(&self.a, &simple, self.precision);
        let passing = [merged, simple].into_iter().find(|poles| test(poles));
        let mut poles = passing.ok_or(Error::IllConditioned)?;
        // Rounding the radius keeps noise from deciding the order of a conjugate pair.
        let key = |pole: &Pole| (modulus(pole.position) as f32, pole.position.im);
        poles.sort_by(|a, b| key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
        Ok(poles)
    }

    fn explains(&self, poles: &[Pole]) -> bool {
        self.was_rounded_from(poles) || self.gives_series(poles)
    }

    /// Simple roots are accurate even where their fractions would cancel.
    fn poles(&self) -> Result<Vec<Pole>, Error> {
        self.poles_that(|poles| poles.len() + 1 == self.a.len() || self.explains(poles))
    }

    fn partial_fractions(&self) -> Result<PartialFractions, Error> {
        let poles = self.poles_that(|poles| self.explains(poles))?;
        let fractions = fractions(&self.b, self.a[0], &poles);
        // Division from the highest power down is a power series in the reversed polynomials.
        let reversed = |terms: &[Wide]| terms.iter().rev().copied().collect::<Vec<_>>();
        let mut direct = zeros((self.b.len() + 1).saturating_sub(self.a.len()))?;
        divide_series(&reversed(&self.b), &reversed(&self.a), &mut direct);
        direct.reverse();
        let mut numbers = fractions.iter().map(|term| &term.residue).chain(&direct);
        if numbers.all(|number| number.is_finite()) {
            Ok(PartialFractions { fractions, direct })
        } else {
            Err(Error::Overflow)
        }
    }

    /// Expands only `1 / a`, and convolves with `b` afterwards. The fractions of a long numerator
    /// are huge, and cancel against its direct terms.
    fn inverse(&self, region: Region, first_index: i64, len: usize) -> Result<Vec<Wide>, Error> {
        let poles = self.poles_that(|poles| self.gives_series(poles))?;
        let divide_at = self.dividing_radius(region, &poles)?;
        let (causal, anticausal): (Vec<Fraction>, _) = fractions(&[Wide::ONE], self.a[0], &poles)
            .into_iter()
            .partition(|term| modulus(term.pole) < divide_at);
        let sum =
            |terms: &[Fraction], n| terms.iter().map(|term| term.sample(n, 0.0)).sum::<Wide>();
        let all_pole = |n: i128| match n {
            0 if poles.is_empty() => divide(Wide::ONE, self.a[0]),
            0.. => sum(&causal, n),
            _ => -sum(&anticausal, n),
        };

        let mut y = zeros(len)?;
        let delays = self.b.len().saturating_sub(1);
        let earliest = i128::from(first_index) - delays as i128;
        let response = collect((0..len + delays).map(|j| Ok(all_pole(earliest + j as i128))))?;
        for (y, recent) in y.iter_mut().zip(response.windows(delays + 1)) {
            *y = self.b.iter().zip(recent.iter().rev()).map(|(b, h)| b * h).sum();
        }
        Ok(y)
    }

    /// A radius that has the region's causal poles inside it, and the others outside.
    fn dividing_radius(&self, region: Region, poles: &[Pole]) -> Result<f64, Error> {
        let (inner, outer) = match region {
            Region::Causal => return Ok(f64::INFINITY),
            Region::Anticausal => return Ok(0.0),
            Region::Annulus { inner, outer } if 0.0 <= inner && inner < outer => (inner, outer),
            Region::Annulus { .. } => return Err(Error::EmptyRegion),
        };
        // A pole meant to be on an edge is computed a little to one side of it.
        let slack = self.tolerance().min((1.0 - inner / outer) / 4.0);
        let (inner, outer) = (inner * (1.0 + slack), outer * (1.0 - slack));
        match poles.iter().find(|pole| (inner..outer).contains(&modulus(pole.position))) {
            Some(pole) => Err(Error::PoleInRegion { pole: pole.position }),
            None => Ok(inner),
        }
    }
}
