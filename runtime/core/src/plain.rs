//! The types that are nothing but floats, and so may be seen as flat reals.

use crate::Complex;
use core::fmt::Debug;
use core::slice;

/// Seals `Element`.
///
/// # Safety
/// The type is floats of one precision with no padding.
pub unsafe trait Plain: Copy + Default + Debug + Send + Sync + 'static {
    /// How many floats it is.
    const FLOATS: usize;
}

// SAFETY: it is one float.
unsafe impl Plain for f32 {
    const FLOATS: usize = 1;
}

// SAFETY: it is one float.
unsafe impl Plain for f64 {
    const FLOATS: usize = 1;
}

// SAFETY: `Complex` is `repr(C)`, and holds two of a type.
unsafe impl<T: Plain> Plain for Complex<T> {
    const FLOATS: usize = 2 * T::FLOATS;
}

/// Aligned memory, in which either precision fits.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
#[cfg(target_has_atomic = "ptr")]
pub(crate) struct CacheLine([f64; 8]);

#[cfg(target_has_atomic = "ptr")]
// SAFETY: its floats fill its alignment.
unsafe impl Plain for CacheLine {
    const FLOATS: usize = 8;
}

/// The same memory as floats of another type, which may not need stricter alignment.
#[inline(always)]
pub(crate) fn cast<A: Plain, B: Plain>(values: &[A]) -> &[B] {
    const { assert!(align_of::<B>() <= align_of::<A>()) };
    // SAFETY: the bytes are aligned, initialized and inside `values`, and any bits are a float.
    unsafe { slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values) / size_of::<B>()) }
}

/// [`cast`] for a mutable slice.
#[inline(always)]
pub(crate) fn cast_mut<A: Plain, B: Plain>(values: &mut [A]) -> &mut [B] {
    let len = cast::<A, B>(values).len();
    // SAFETY: as in `cast`, and the result takes over the exclusive borrow.
    unsafe { slice::from_raw_parts_mut(values.as_mut_ptr().cast(), len) }
}
