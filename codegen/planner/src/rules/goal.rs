//! What a rule is asked for.

use crate::definition::Problem;
use crate::formula::Scaling;

/// What a factorization is chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Accuracy, and few instructions once multiplications are fused into additions.
    Speed,
    /// The fewest operations.
    Ops,
    /// The fewest operations, and among those the fewest multiplications.
    Muls,
}

/// What a rule is asked to factor.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub problem: Problem,
    pub scaling: Scaling,
    pub aim: Aim,
}
