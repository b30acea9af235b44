//! The constants around a sub-transform.
//!
//! Factorizations that tie on their own differ in how many neighbouring constants they can absorb,
//! so the planner keeps a winner for each of these surroundings.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ScaledSide {
    Inputs,
    Outputs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scaling {
    None,
    /// One factor on the whole matrix.
    Gain,
    /// A factor of 2 on all but the ends of one side, as in a DCT-I or an inverse real DFT.
    Doubled(ScaledSide),
    /// Each value on one side meets a twiddle factor, which can take in any scale.
    Twiddled(ScaledSide),
    /// The user gives a factor for each value on one side.
    Table(ScaledSide),
}

impl Scaling {
    /// What the transposed matrix sees.
    pub fn flipped_if(self, transposed: bool) -> Scaling {
        let flip = |side| {
            if (side == ScaledSide::Inputs) == transposed {
                ScaledSide::Outputs
            } else {
                ScaledSide::Inputs
            }
        };
        match self {
            Scaling::None | Scaling::Gain => self,
            Scaling::Doubled(side) => Scaling::Doubled(flip(side)),
            Scaling::Twiddled(side) => Scaling::Twiddled(flip(side)),
            Scaling::Table(side) => Scaling::Table(flip(side)),
        }
    }
}
