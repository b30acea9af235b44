//! What ranks factorizations, and bounds the time that is spent on them.

/// Once they are fused, an addition costs as much as this many multiplications.
pub(crate) const MULS_PER_ADD: usize = 4;
/// Rescaling is the slow part, so only candidates within this factor of the best get it.
pub(crate) const CLOSE: f64 = 1.04;
/// Rescaling a block with more additions than this would take too long in a macro.
pub(crate) const MOST_ADDS_TO_RESCALE: usize = 6000;
