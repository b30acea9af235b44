//! Sylvester's doubling: H₂ₙ = Hₙ ⊗ F₂. It ends at F₂, or at one of Paley's matrices.

use super::goal::Goal;
use super::pieces::butterfly;
use crate::definition::{Problem, hadamard::paley_order};
use crate::formula::Formula;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Hadamard(n) = goal.problem else { return Vec::new() };
    let half = if n == 2 { Formula::identity(1) } else { Formula::hole(Problem::Hadamard(n / 2)) };
    Vec::from_iter((n > paley_order(n)).then(|| half.kronecker(butterfly().into())))
}
