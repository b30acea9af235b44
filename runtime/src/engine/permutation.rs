//! Picking elements by a list of indices that is checked once, when it is made.

use alloc::vec::Vec;

pub struct Permutation {
    sources: Vec<u32>,
    /// More than every index.
    bound: usize,
}

impl Permutation {
    pub fn new(sources: Vec<u32>) -> Self {
        let bound = sources.iter().max().map_or(0, |&last| last as usize + 1);
        Permutation { sources, bound }
    }

    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// Fills the start of `to` with the listed elements of `from`, each `PARTS` reals.
    pub fn gather<T: Copy, const PARTS: usize>(&self, from: &[T], to: &mut [T]) {
        let from = &from.as_chunks::<PARTS>().0[..self.bound];
        for (element, &source) in to.as_chunks_mut().0.iter_mut().zip(&self.sources) {
            // SAFETY: every index is below `bound`.
            *element = unsafe { *from.get_unchecked(source as usize) };
        }
    }
}
