//! The rules that find structure in plain numbers.
//!
//! Each writes a matrix in terms of smaller ones, whose entries keep as much slack as leaves the
//! whole within the digits given. So the rules nest to any depth, and never approximate.

pub(super) mod circulant;
mod eligible;
pub(super) mod known_kind;
pub(super) mod kronecker;
pub(super) mod mirror;
mod parts;
pub(super) mod shared_sums;
#[cfg(test)]
pub(super) mod tests;
pub(super) mod zeros;

use std::sync::Arc;

use super::goal::{Aim, Goal};
use crate::definition::Problem;
use crate::formula::Scaling;
use crate::matrix::Matrix;
pub(super) use parts::{is_small, written_out};

/// Whether the rules can factor it: if it is small, or a fast transform in disguise.
pub fn can_factor(matrix: &Arc<Matrix>) -> bool {
    let problem = Problem::Matrix(matrix.clone());
    let goal = Goal { problem, scaling: Scaling::None, aim: Aim::Speed };
    let rules = [circulant::through_dft, kronecker::expand, known_kind::expand];
    is_small(matrix) || rules.iter().any(|expand| !expand(goal.clone()).is_empty())
}
