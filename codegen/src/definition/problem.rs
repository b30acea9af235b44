//! The matrices that rules factor.

use super::{Line, Trig};
use crate::real::Real;
use crate::spec::Kind;

/// A matrix that the planner finds a factorization for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Problem {
    /// The complex DFT.
    Dft {
        n: usize,
        inverse: bool,
    },
    /// The forward real DFT.
    Rdft(usize),
    Dht(usize),
    Hadamard(usize),
    Trig(Trig),
}

impl Problem {
    fn line(self) -> Result<Line, Trig> {
        let forward = |kind, n| Ok(Line { kind, n, inverse: false });
        match self {
            Problem::Dft { n, inverse } => Ok(Line { kind: Kind::Dft, n, inverse }),
            Problem::Rdft(n) => forward(Kind::Rdft, n),
            Problem::Dht(n) => forward(Kind::Dht, n),
            Problem::Hadamard(n) => forward(Kind::Hadamard, n),
            Problem::Trig(trig) => Err(trig),
        }
    }

    /// The transform's length.
    pub fn len(self) -> usize {
        self.line().map_or_else(Trig::len, |line| line.n)
    }

    /// How many reals it writes, and reads.
    pub fn shape(self) -> (usize, usize) {
        let square = |trig: Trig| (trig.len(), trig.len());
        self.line().map_or_else(square, |line| (line.reals_out(), line.reals_in()))
    }

    pub fn matrix(self) -> Vec<Vec<Real>> {
        self.line().map_or_else(Trig::matrix, Line::matrix)
    }

    /// Whether the transpose of any factorization is another.
    pub fn is_symmetric(self) -> bool {
        match self {
            Problem::Trig(trig) => trig.odd_inputs == trig.odd_outputs,
            _ => matches!(self, Problem::Dht(_)),
        }
    }

    /// For each real of one side, 2 if it stands for a mirrored pair of points, and otherwise 1.
    pub fn multiplicities(self, of_inputs: bool) -> Vec<Real> {
        let weight = |is_end| if is_end { Real::ONE } else { Real::TWO };
        let (outputs, inputs) = self.shape();
        match self {
            Problem::Trig(trig) => {
                let points = if of_inputs { trig.inputs() } else { trig.outputs() };
                points.iter().map(|point| weight(points.is_end(point))).collect()
            }
            Problem::Rdft(n) if !of_inputs => {
                (0..outputs).map(|k| weight(k < 2 || k / 2 * 2 == n)).collect()
            }
            _ => vec![Real::ONE; if of_inputs { inputs } else { outputs }],
        }
    }
}
