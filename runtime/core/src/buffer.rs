//! Memory whose allocation may fail, and which starts on a cache line.
//!
//! Planning allocates in some fifty places, so these functions are not inlined.

use crate::Error;
use alloc::vec::Vec;
use core::fmt;
use core::ops::{Deref, DerefMut};

/// A cache line, and the widest vector.
const ALIGNMENT: usize = 64;

/// The one way for the engine to fail. Unlike an [`Error`], it is returned in registers.
#[derive(Debug)]
pub struct OutOfMemory {
    pub bytes: usize,
}

impl From<OutOfMemory> for Error {
    fn from(OutOfMemory { bytes }: OutOfMemory) -> Self {
        Error::OutOfMemory { bytes }
    }
}

/// An empty list with room for `len` values.
#[inline(never)]
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut list = Vec::new();
    match list.try_reserve_exact(len) {
        Ok(()) => Ok(list),
        Err(_) => Err(OutOfMemory { bytes: len.saturating_mul(size_of::<T>()) }),
    }
}

#[inline(never)]
pub(crate) fn zeros<T: Copy + Default>(len: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut list = reserved(len)?;
    list.resize(len, T::default());
    Ok(list)
}

/// How many values fill a cache line.
pub(crate) const fn line_len<T>() -> usize {
    ALIGNMENT / size_of::<T>()
}

/// `len` rounded up to whole cache lines.
pub(crate) const fn aligned_len<T>(len: usize) -> usize {
    len.next_multiple_of(line_len::<T>())
}

/// How many values precede the first that starts a cache line: less than [`line_len`].
pub(crate) fn misalignment<T>(values: &[T]) -> usize {
    values.as_ptr().addr().wrapping_neg() % ALIGNMENT / size_of::<T>()
}

/// A slice on the heap that starts on a cache line.
#[derive(Default)]
pub(crate) struct AlignedVec<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> AlignedVec<T> {
    #[inline(never)]
    pub(crate) fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        Ok(Self::aligned(zeros(len.saturating_add(line_len::<T>()))?))
    }

    #[cfg(feature = "signal")]
    pub(crate) fn copy_of(values: &[T]) -> Result<Self, OutOfMemory> {
        let mut buffer = Self::zeroed(values.len())?;
        buffer.copy_from_slice(values);
        Ok(buffer)
    }
}

impl<T> AlignedVec<T> {
    /// Gives up one cache line of `storage`, between its two ends.
    fn aligned(mut storage: Vec<T>) -> Self {
        let start = misalignment(&storage);
        storage.truncate(storage.len() - line_len::<T>() + start);
        AlignedVec { storage, start }
    }
}

impl<T: Clone> Clone for AlignedVec<T> {
    fn clone(&self) -> Self {
        let Some(first) = self.first() else { return AlignedVec { storage: Vec::new(), start: 0 } };
        let mut copy = Self::aligned(alloc::vec![first.clone(); self.len() + line_len::<T>()]);
        copy.clone_from_slice(self);
        copy
    }
}

impl<T> Deref for AlignedVec<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for AlignedVec<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}

impl<T> fmt::Debug for AlignedVec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AlignedVec").field("len", &self.len()).finish()
    }
}

#[test]
fn buffers_and_their_clones_start_on_a_cache_line() {
    for len in 0..40 {
        let mut buffer = AlignedVec::<f32>::zeroed(len).unwrap();
        buffer.fill(1.5);
        let copy = buffer.clone();
        assert_eq!((buffer.len(), &*copy), (len, &*buffer));
        assert!(buffer.as_ptr().addr().is_multiple_of(64));
        assert!(len == 0 || copy.as_ptr().addr().is_multiple_of(64));
    }
}
