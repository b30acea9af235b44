//! A recipe as plain data: the choices that the search makes.

use crate::collecting::Collecting;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Recipe {
    /// Each lane runs the scalar graph on an instance of its own.
    Across(LaneOrder),
    /// Each pair of lanes holds a complex instance of its own.
    Interleaved(LaneOrder),
    /// Inputs are broadcast against the columns of the matrix.
    Dense(DenseForm),
    /// Inputs are shuffled against the diagonals of the matrix.
    Diagonals(Option<FoldedSide>),
    /// The stages of a Hadamard transform, each in natural order.
    Butterflies,
    /// A Cooley–Tukey step, whose sub-transforms are the instances that fill the lanes.
    Factored(Box<Factoring>),
    /// A DFT of prime length as two of one point fewer.
    Rader(Box<Recipe>),
    /// A simpler transform between two sparse steps.
    Reduced { inner: Box<Recipe>, paired: bool },
}

/// Whose mirror images are folded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FoldedSide {
    Columns,
    Rows,
}

/// Which lanes consecutive instances get.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LaneOrder {
    InOrder,
    /// One to each of this many blocks in turn, which suits that many instances to a register.
    RoundRobin(usize),
}

/// How the items of several instances take turns in the lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TurnTaking {
    /// All of one instance, then all of the next.
    Instance,
    /// A block's worth of each.
    Block,
    /// One item of each.
    Item,
}

impl TurnTaking {
    /// The pairs of instance and item, in lane order. `per_block` items fill a block.
    pub(super) fn order(
        self,
        instances: usize,
        items: usize,
        per_block: usize,
    ) -> Vec<(usize, usize)> {
        let run = match self {
            TurnTaking::Instance => items,
            TurnTaking::Block => per_block,
            TurnTaking::Item => 1,
        };
        let turn = move |first: usize| {
            (0..instances)
                .flat_map(move |t| (first..items.min(first + run)).map(move |item| (t, item)))
        };
        (0..items).step_by(run.max(1)).flat_map(turn).collect_vec()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DenseForm {
    pub fold_columns: bool,
    pub fold_rows: bool,
    /// Whether all columns are folded at once, and then spread. Otherwise each operand spreads
    /// two inputs and folds those, which is less work only where loads do the spreading.
    pub fold_first: bool,
    /// How many adjacent inputs are broadcast together, to be shuffled into their other places.
    pub spread: usize,
    pub turns: TurnTaking,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Factoring {
    pub radix: usize,
    pub columns: Recipe,
    pub rows: Recipe,
    /// How the columns, and the rows, of several instances share the lanes.
    pub turns: (TurnTaking, TurnTaking),
    /// Whether to twiddle before the transpose, not after.
    pub twiddle_early: bool,
}
