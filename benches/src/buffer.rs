//! Reals at a chosen alignment, and views of them as the types that each library wants.

use kronel::Complex;

pub(crate) const PAGE: usize = 4096;

/// A type made of reals alone.
///
/// # Safety
/// It has the layout of an array of `Real`, and any bits are a valid value.
pub(crate) unsafe trait Element: Copy + 'static {
    type Real: Real;

    fn view(reals: &mut [Self::Real]) -> &mut [Self] {
        let len = size_of_val(reals) / size_of::<Self>();
        // SAFETY: the trait's contract gives the layout, and `len` stays inside `reals`.
        unsafe { std::slice::from_raw_parts_mut(reals.as_mut_ptr().cast(), len) }
    }
}

// SAFETY: one real.
unsafe impl Element for f32 {
    type Real = f32;
}
// SAFETY: one real.
unsafe impl Element for f64 {
    type Real = f64;
}
// SAFETY: `Complex` is `repr(C)`, with two fields of one type.
unsafe impl<T: Real> Element for Complex<T> {
    type Real = T;
}
// SAFETY: arrays add no padding.
unsafe impl<E: Element, const N: usize> Element for [E; N] {
    type Real = E::Real;
}

/// `f32` or `f64`.
pub(crate) trait Real: Element<Real = Self> + Default + From<f32> + Into<f64> {
    /// What FFTW adds to the names of its library and functions.
    const FFTW_SUFFIX: &str;
}

impl Real for f32 {
    const FFTW_SUFFIX: &str = "f";
}

impl Real for f64 {
    const FFTW_SUFFIX: &str = "";
}

/// Zeros that start a given number of bytes into a page.
pub(crate) struct Buffer<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Real> Buffer<T> {
    pub(crate) fn new(len: usize, offset: usize) -> Self {
        let mut storage = vec![T::default(); len + (PAGE + offset) / size_of::<T>()];
        let start = storage.as_ptr().align_offset(PAGE) + offset / size_of::<T>();
        storage.truncate(start + len);
        Buffer { storage, start }
    }

    pub(crate) fn reals(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}

/// An input and an output.
pub(crate) struct Buffers<T> {
    pub(crate) x: Buffer<T>,
    pub(crate) y: Buffer<T>,
}

impl<T: Real> Buffers<T> {
    /// Both start `misalignment` bytes past a cache line. They lie half a page apart, since a
    /// load waits for any recent store whose address is equal modulo the page size.
    pub(crate) fn new(reals_in: usize, reals_out: usize, misalignment: usize) -> Self {
        let x = Buffer::new(reals_in, misalignment);
        Buffers { x, y: Buffer::new(reals_out, PAGE / 2 + misalignment) }
    }
}
