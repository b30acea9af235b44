//! Picking elements by a list of indices that is checked once, when it is made.

use super::memory::{keep_rolled, require, unknown};
use crate::buffer::{OutOfMemory, zeros};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

pub struct Permutation {
    sources: Vec<u32>,
    bound: usize,
}

/// Some of the indices of a [`Permutation`].
#[derive(Clone, Copy)]
pub struct Places<'a> {
    indices: &'a [u32],
    bound: usize,
}

impl<'a> Places<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.indices.len()
    }

    /// The indices, and a number that is more than each.
    #[inline(always)]
    pub(super) fn bounded(self) -> (&'a [u32], usize) {
        (self.indices, self.bound)
    }
}

impl Permutation {
    pub fn new(sources: Vec<u32>) -> Self {
        let bound = sources.iter().max().map_or(0, |&last| last as usize + 1);
        Permutation { sources, bound }
    }

    #[inline(always)]
    pub fn all(&self) -> Places<'_> {
        Places { indices: &self.sources, bound: self.bound }
    }

    #[inline(always)]
    pub fn part(&self, range: Range<usize>) -> Places<'_> {
        Places { indices: &self.sources[range], bound: self.bound }
    }

    #[inline(always)]
    pub fn sources(&self) -> &[u32] {
        &self.sources
    }

    /// Fills the start of `to` with the listed elements of `from`, each `PARTS` reals.
    pub fn gather<T: Copy, const PARTS: usize>(&self, from: &[T], to: &mut [T]) {
        let from = &from.as_chunks::<PARTS>().0[..self.bound];
        // SAFETY: every index is below `bound`.
        let pick = |source: u32| unsafe { *from.get_unchecked(source as usize) };
        let to = &mut to.as_chunks_mut().0[..self.sources.len()];
        // Several at a time, since a loop's own instructions would otherwise be half of the work.
        let ((runs, rest), (listed, last)) =
            (to.as_chunks_mut::<8>(), self.sources.as_chunks::<8>());
        for (run, sources) in runs.iter_mut().zip(listed) {
            for (pair, sources) in run.as_chunks_mut().0.iter_mut().zip(sources.as_chunks().0) {
                let [near, far] = read_together(sources);
                *pair = [pick(near), pick(far)];
            }
        }
        for (element, &source) in rest.iter_mut().zip(last) {
            *element = pick(source);
            keep_rolled();
        }
    }
}

/// Reads both indices with one load where a register holds them, since loads bound a gather.
#[inline(always)]
fn read_together(&[near, far]: &[u32; 2]) -> [u32; 2] {
    let Ok(both) = usize::try_from(u64::from(near) | u64::from(far) << 32) else {
        return [near, far];
    };
    let both = unknown(both) as u64;
    [both as u32, (both >> 32) as u32]
}

/// A place for each row of a matrix, no two the same.
pub struct RowPlaces(Vec<u32>);

impl RowPlaces {
    pub fn new(places: Vec<u32>) -> Result<Self, OutOfMemory> {
        let mut taken = zeros::<bool>(places.len())?;
        for &place in &places {
            require(!core::mem::replace(&mut taken[place as usize], true));
        }
        Ok(RowPlaces(places))
    }

    pub fn rows<'a, T>(&'a self, matrix: &'a mut [T]) -> PlacedRows<'a, T> {
        let (start, len) = (matrix.as_mut_ptr(), matrix.len() / self.0.len());
        PlacedRows { start, len, places: &self.0, borrow: PhantomData }
    }
}

/// The sole right to some rows of a matrix, in the order of their [`RowPlaces`].
pub struct PlacedRows<'a, T> {
    start: *mut T,
    /// Of a row.
    len: usize,
    places: &'a [u32],
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: it stands for `&mut` borrows of its rows, which no other value reaches.
unsafe impl<T: Send> Send for PlacedRows<'_, T> {}

impl<T> PlacedRows<'_, T> {
    /// Gives up the first `count` rows.
    pub fn split_off(&mut self, count: usize) -> Self {
        PlacedRows { places: self.places.split_off(..count).expect("as many are left"), ..*self }
    }

    /// Gives up the last `count` rows.
    pub fn split_off_last(&mut self, count: usize) -> Self {
        let last = self.places.split_off(self.places.len() - count..);
        PlacedRows { places: last.expect("as many are left"), ..*self }
    }
}

impl<'a, T> Iterator for PlacedRows<'a, T> {
    type Item = &'a mut [T];

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let place = *self.places.split_off_first()? as usize;
        // SAFETY: the matrix has a row for each place, and each place is given up once.
        Some(unsafe { core::slice::from_raw_parts_mut(self.start.add(place * self.len), self.len) })
    }
}
