//! The matrices that rules factor.

use std::sync::Arc;

use super::{AxisMap, Line, Trig};
use crate::collecting::Collecting;
use crate::matrix::Matrix;
use crate::real::Real;
use crate::spec::Kind;

/// A matrix that the planner finds a factorization for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    /// A user's matrix, or a part of one.
    Matrix(Arc<Matrix>),
}

impl Problem {
    /// What it is, but for the multiplicities of its inputs.
    fn map(&self) -> AxisMap {
        match *self {
            Problem::Dft { n, inverse } => Line { kind: Kind::Dft, n, inverse }.into(),
            Problem::Rdft(n) => Line::forward(Kind::Rdft, n).into(),
            Problem::Dht(n) => Line::forward(Kind::Dht, n).into(),
            Problem::Hadamard(n) => Line::forward(Kind::Hadamard, n).into(),
            Problem::Trig(trig) => trig.line().into(),
            Problem::Matrix(ref matrix) => AxisMap::Matrix(matrix.clone()),
        }
    }

    /// The transform's length.
    pub fn len(&self) -> usize {
        self.map().n()
    }

    /// How many reals it writes, and reads.
    pub fn shape(&self) -> (usize, usize) {
        let map = self.map();
        (map.reals_out(), map.reals_in())
    }

    pub fn matrix(&self) -> Vec<Vec<Real>> {
        if let Problem::Trig(trig) = self { trig.matrix() } else { self.map().matrix() }
    }

    /// Whether the transpose of any factorization is another.
    pub fn is_symmetric(&self) -> bool {
        match self {
            Problem::Trig(trig) => trig.odd_inputs == trig.odd_outputs,
            _ => matches!(self, Problem::Dht(_)),
        }
    }

    /// For each real of one side, 2 if it stands for a mirrored pair of points, and otherwise 1.
    pub fn multiplicities(&self, of_inputs: bool) -> Vec<Real> {
        let (outputs, inputs) = self.shape();
        let reading = self.map().named().map(|line| if of_inputs { line } else { line.inverted() });
        let of = |index| Real::from(reading.map_or(1.0, |line| line.multiplicity(index)));
        (0..if of_inputs { inputs } else { outputs }).map(of).collect_vec()
    }
}
