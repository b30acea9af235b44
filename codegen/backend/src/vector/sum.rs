//! Numbers that have not been computed yet. Twiddles, windows and norms only multiply into these
//! short sums, and whoever needs the result decides in which lanes the arithmetic is done.

use super::builder::Cell;
use crate::collecting::Collecting;
use crate::definition::Tap;
use crate::real::Real;

#[derive(Clone, Copy, Debug)]
pub struct Addend {
    pub cell: Cell,
    pub weight: Real,
}

/// A weighted sum of cells, never empty.
///
/// The order of the terms matters: the n-th terms of neighbouring lanes are gathered into one
/// register. So a term that happens to be zero keeps its place.
#[derive(Clone, Debug)]
pub struct Sum(pub Vec<Addend>);

impl Sum {
    pub fn of(cell: Cell) -> Sum {
        Sum::scaled(cell, Real::ONE)
    }

    pub fn scaled(cell: Cell, weight: Real) -> Sum {
        Sum(vec![Addend { cell, weight }])
    }

    pub fn zero() -> Sum {
        Sum::scaled(Cell::Zero, Real::ZERO)
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|term| term.weight.is_zero())
    }

    /// What a tap reads from `sums`.
    pub fn tapped(sums: &[Sum], tap: Option<&Tap>) -> Sum {
        tap.map_or_else(Sum::zero, |tap| sums[tap.index].times(tap.weight))
    }

    pub fn times(&self, factor: Real) -> Sum {
        if factor.is_one() {
            return self.clone();
        }
        Sum(self
            .0
            .iter()
            .map(|term| Addend { cell: term.cell, weight: term.weight * factor })
            .collect_vec())
    }

    pub fn negated(&self) -> Sum {
        Sum(self
            .0
            .iter()
            .map(|term| Addend { cell: term.cell, weight: -term.weight })
            .collect_vec())
    }

    /// The sum of both, with the terms on the same cell merged.
    pub fn plus(mut self, other: Sum) -> Sum {
        let own = self.0.len();
        for term in other.0 {
            match self.0[..own].iter_mut().find(|mine| mine.cell == term.cell) {
                Some(mine) => mine.weight = mine.weight.plus(term.weight),
                None => self.0.push(term),
            }
        }
        self
    }

    /// The sum of both, with every term keeping a place of its own.
    pub fn followed_by(mut self, other: Sum) -> Sum {
        self.0.extend(other.0);
        self
    }

    /// The one term that is not zero, or a zero, if there is no arithmetic to do but scaling.
    pub fn single(&self) -> Option<Addend> {
        let mut live = self.0.iter().filter(|term| !term.weight.is_zero());
        let first = live.next().copied().unwrap_or(Addend { cell: Cell::Zero, weight: Real::ZERO });
        live.next().is_none().then_some(first)
    }
}

/// A complex number whose parts are sums.
#[derive(Clone, Debug)]
pub(crate) struct ComplexSum {
    pub re: Sum,
    pub im: Sum,
}

impl ComplexSum {
    /// Element `index` of interleaved data.
    pub fn at(reals: &[Sum], index: usize) -> Self {
        ComplexSum { re: reals[2 * index].clone(), im: reals[2 * index + 1].clone() }
    }

    pub fn conjugate(self) -> Self {
        ComplexSum { re: self.re, im: self.im.negated() }
    }

    pub fn negated(self) -> Self {
        ComplexSum { re: self.re.negated(), im: self.im.negated() }
    }

    pub fn plus(self, other: Self) -> Self {
        ComplexSum { re: self.re.plus(other.re), im: self.im.plus(other.im) }
    }

    pub fn followed_by(self, other: Self) -> Self {
        ComplexSum { re: self.re.followed_by(other.re), im: self.im.followed_by(other.im) }
    }

    /// Each part lists its own terms first, so that the product needs one register as it is, and
    /// one with its parts swapped.
    pub fn times(&self, (re, im): (Real, Real)) -> Self {
        ComplexSum {
            re: self.re.times(re).plus(self.im.times(-im)),
            im: self.im.times(re).plus(self.re.times(im)),
        }
    }

    pub fn into_parts(self) -> [Sum; 2] {
        [self.re, self.im]
    }
}

/// The cosine and sine of `numerator / denominator` turns.
pub(crate) fn turn(numerator: isize, denominator: usize) -> (Real, Real) {
    Real::cos_sin(numerator as i64, denominator as u64)
}
