//! Working memory on a target with no compare-and-swap, where threads cannot share a pool.

use crate::buffer::{AlignedVec, OutOfMemory};
use crate::plain::Plain;

/// Keeps nothing between runs.
#[derive(Default)]
pub struct Pool(());

impl Pool {
    /// Lends `body` `len` aligned values.
    pub fn with<T: Plain>(
        &self,
        len: usize,
        body: impl FnOnce(&mut [T]),
    ) -> Result<(), OutOfMemory> {
        body(&mut AlignedVec::zeroed(len)?);
        Ok(())
    }
}
