//! The cosine and sine transforms as one family, so that each rule is written once for all.
//!
//! Each is the matrix of cos or sin(2π ab/N), where the input point a and the output point b run
//! over all integers or over the odd ones, up to the wave's symmetries:
//!
//! | Inputs | Outputs | Type | N for a length n |
//! |---|---|---|---|
//! | all | all | I | 2(n − 1) or 2(n + 1) |
//! | all | all | V, which is half of a real DFT | 2n − 1 or 2n + 1 |
//! | odd | all | II | 4n |
//! | all | odd | III | 4n |
//! | odd | odd | IV | 8n |

use kronel_maths::{Family, Line, Sinusoid, Wave};

use crate::collecting::Collecting;
use crate::real::Real;

/// A cosine or sine transform, with no weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Trig {
    pub wave: Wave,
    pub period: usize,
    pub odd_inputs: bool,
    pub odd_outputs: bool,
}

impl Trig {
    pub fn type1(wave: Wave, period: usize) -> Trig {
        Trig { wave, period, odd_inputs: false, odd_outputs: false }
    }

    pub fn type3(wave: Wave, period: usize) -> Trig {
        Trig { odd_outputs: true, ..Trig::type1(wave, period) }
    }

    /// A DCT or DST, without the weight of 2 on each input but its ends. Types VI to VIII are not
    /// in the family, but are reflections of type V.
    pub fn of(line: Line) -> Option<Trig> {
        let Family::Sinusoid(sinusoid) = line.canonical().family() else { return None };
        let Sinusoid { wave, half_inputs: odd_inputs, half_outputs: odd_outputs, .. } = sinusoid;
        // Doubling a side's points makes its halves odd numbers.
        let halves = usize::from(odd_inputs) + usize::from(odd_outputs);
        let period = sinusoid.period(line.n) << halves;
        (halves == 0 || !sinusoid.has_odd_period()).then_some(Trig {
            wave,
            period,
            odd_inputs,
            odd_outputs,
        })
    }

    /// The line that it is [`Trig::of`].
    pub fn line(self) -> Line {
        let Trig { wave, period, odd_inputs: half_inputs, odd_outputs: half_outputs } = self;
        let (n, halves) = (self.len(), usize::from(half_inputs) + usize::from(half_outputs));
        let excess = (period >> halves) as isize - 2 * n as isize;
        Line::forward(
            Family::Sinusoid(Sinusoid { wave, half_inputs, half_outputs, excess }).kind(),
            n,
        )
    }

    /// Its type, from 1 to 4. Type V counts as type I.
    pub fn number(self) -> usize {
        1 + usize::from(self.odd_inputs) + 2 * usize::from(self.odd_outputs)
    }

    pub fn transposed(self) -> Trig {
        Trig { odd_inputs: self.odd_outputs, odd_outputs: self.odd_inputs, ..self }
    }

    pub fn inputs(self) -> Points {
        Points {
            wave: self.wave,
            period: self.period,
            odd: self.odd_inputs,
            halved: self.odd_outputs,
        }
    }

    pub fn outputs(self) -> Points {
        self.transposed().inputs()
    }

    /// The matrix is square.
    pub fn len(self) -> usize {
        self.inputs().len()
    }

    pub fn matrix(self) -> Vec<Vec<Real>> {
        let table = self.wave.table::<Real>(self.period);
        let row = |b| self.inputs().iter().map(|a| table[a * b % self.period]).collect_vec();
        self.outputs().iter().map(row).collect_vec()
    }
}

/// The points of one side of a [`Trig`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Points {
    wave: Wave,
    period: usize,
    odd: bool,
    /// Whether the other side is odd, so that half a period flips the sign.
    halved: bool,
}

impl Points {
    fn first(self) -> usize {
        usize::from(self.odd || self.wave == Wave::Sin)
    }

    fn step(self) -> usize {
        1 + usize::from(self.odd)
    }

    pub fn len(self) -> usize {
        let mirror = self.period / if self.halved { 4 } else { 2 };
        let end = mirror + usize::from(!self.vanishes_at(mirror));
        end.saturating_sub(self.first()).div_ceil(self.step())
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        (self.first()..).step_by(self.step()).take(self.len())
    }

    fn vanishes_at(self, point: usize) -> bool {
        match self.wave {
            Wave::Cos => self.halved && 4 * point == self.period,
            Wave::Sin => point == 0 || 2 * point == self.period,
        }
    }

    /// Whether a point is its own mirror image.
    pub fn is_end(self, point: usize) -> bool {
        point == 0 || point * if self.halved { 4 } else { 2 } == self.period
    }

    /// The index and sign of the point that any other mirrors, unless the wave is zero there.
    pub fn locate(self, point: usize) -> Option<(usize, Real)> {
        let (mut point, mut negated) = (point % self.period, false);
        if 2 * point > self.period {
            (point, negated) = (self.period - point, self.wave == Wave::Sin);
        }
        if self.halved && 4 * point > self.period {
            (point, negated) = (self.period / 2 - point, negated != (self.wave == Wave::Cos));
        }
        let place = || ((point - self.first()) / self.step(), Real::ONE.negated_if(negated));
        (!self.vanishes_at(point)).then(place)
    }
}
