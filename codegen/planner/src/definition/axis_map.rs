//! What a task does along one axis.

use std::fmt;
use std::sync::Arc;

use super::{Line, line};
use crate::matrix::Matrix;
use crate::real::Real;
use crate::spec::Kind;

/// A named transform without scaling, or a user's matrix.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AxisMap {
    Named(Line),
    Matrix(Arc<Matrix>),
}

impl AxisMap {
    pub fn named(&self) -> Option<Line> {
        match self {
            AxisMap::Named(line) => Some(*line),
            AxisMap::Matrix(_) => None,
        }
    }

    pub fn is(&self, kind: Kind) -> bool {
        self.named().is_some_and(|line| line.kind == kind)
    }

    /// The length that the declaration gives it.
    pub fn n(&self) -> usize {
        self.named().map_or(self.reals_in(), |line| line.n)
    }

    pub fn reals_in(&self) -> usize {
        match self {
            AxisMap::Named(line) => line.reals_in(),
            AxisMap::Matrix(matrix) => matrix.columns(),
        }
    }

    pub fn reals_out(&self) -> usize {
        match self {
            AxisMap::Named(line) => line.reals_out(),
            AxisMap::Matrix(matrix) => matrix.rows(),
        }
    }

    /// The defining matrix, with a row for each output.
    pub fn matrix(&self) -> Vec<Vec<Real>> {
        match self {
            AxisMap::Named(line) => line.matrix(),
            AxisMap::Matrix(matrix) => matrix.values(),
        }
    }

    /// Transforms vectors that lie back to back, with compensated sums.
    pub(super) fn apply(&self, batch: &[f64]) -> Vec<f64> {
        match self {
            AxisMap::Named(line) => line::apply(*line, batch),
            AxisMap::Matrix(matrix) => line::apply_matrix(matrix, batch),
        }
    }
}

impl From<Line> for AxisMap {
    fn from(line: Line) -> AxisMap {
        AxisMap::Named(line)
    }
}

impl From<&AxisMap> for AxisMap {
    fn from(map: &AxisMap) -> AxisMap {
        map.clone()
    }
}

impl fmt::Display for AxisMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            AxisMap::Named(line) => line.fmt(f),
            AxisMap::Matrix(matrix) => write!(f, "matrix {}×{}", matrix.rows(), matrix.columns()),
        }
    }
}
