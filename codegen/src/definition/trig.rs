//! The cosine and sine transforms as one family, so that each rule is written once for all.
//!
//! Each is the matrix of cos or sin(2π ab/N), where the input point a and the output point b run
//! over all integers or over the odd ones, up to the wave's symmetries:
//!
//! | Inputs | Outputs | Type | N for a length n |
//! |---|---|---|---|
//! | all | all | I | 2(n − 1) or 2(n + 1); an odd N gives half of a real DFT |
//! | odd | all | II | 4n |
//! | all | odd | III | 4n |
//! | odd | odd | IV | 8n |

use super::Line;
use crate::real::Real;
use crate::spec::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wave {
    Cos,
    Sin,
}

impl Wave {
    pub const BOTH: [Wave; 2] = [Wave::Cos, Wave::Sin];

    pub fn other(self) -> Wave {
        if self == Wave::Cos { Wave::Sin } else { Wave::Cos }
    }

    /// Its value at each of the `period` steps of a turn.
    pub fn table(self, period: usize) -> Vec<Real> {
        let mut table = vec![Real::ZERO; period];
        for step in 0..=period / 2 {
            let (cos, sin) = Real::cos_sin(step as i64, period as u64);
            let values = if self == Wave::Cos { (cos, cos) } else { (-sin, sin) };
            (table[(period - step) % period], table[step]) = values;
        }
        table
    }
}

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

    /// The core of a DCT or DST, which has a weight of 2 on each input but its ends. For an MDCT
    /// it is the DCT-IV that the input folds into.
    pub fn of(line: Line) -> Option<Trig> {
        let Line { kind, n, .. } = line.canonical();
        let is_sine = matches!(kind, Kind::Dst1 | Kind::Dst2 | Kind::Dst3 | Kind::Dst4);
        let (period, odd_inputs, odd_outputs) = match kind {
            Kind::Dct1 => (2 * (n - 1), false, false),
            Kind::Dst1 => (2 * (n + 1), false, false),
            Kind::Dct2 | Kind::Dst2 => (4 * n, true, false),
            Kind::Dct3 | Kind::Dst3 => (4 * n, false, true),
            Kind::Dct4 | Kind::Dst4 | Kind::Mdct => (8 * n, true, true),
            _ => return None,
        };
        Some(Trig {
            wave: if is_sine { Wave::Sin } else { Wave::Cos },
            period,
            odd_inputs,
            odd_outputs,
        })
    }

    /// Its type, from 1 to 4.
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
        let table = self.wave.table(self.period);
        let row = |b| self.inputs().iter().map(|a| table[a * b % self.period]).collect();
        self.outputs().iter().map(row).collect()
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
