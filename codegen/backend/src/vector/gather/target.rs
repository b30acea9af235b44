//! What a register is to hold.

use crate::collecting::Collecting;
use crate::vector::builder::Cell;
use crate::vector::program::Value;

/// A *target*: the cell wanted in each lane of a register, or `None` where anything will do.
pub(crate) type Cells = Vec<Option<Cell>>;

/// `ready`, with the next of `others` in each gap.
pub(super) fn fill_gaps(ready: Vec<Option<Value>>, others: Vec<Value>) -> Vec<Value> {
    let mut others = others.into_iter();
    ready.into_iter().filter_map(|value| value.or_else(|| others.next())).collect_vec()
}
