//! The types that a plan reads and writes, all of which it sees as flat reals.

use super::Transform;
use super::runner::{Planned, Runner};
use crate::{Complex, Error, engine};
use alloc::sync::Arc;
use core::fmt::Debug;
use core::slice;

/// `f32`, `f64`, `Complex<f32>` or `Complex<f64>`.
pub trait Element: Plain {
    /// `f32` or `f64`.
    type Real: Real;
}

/// `f32` or `f64`.
pub trait Real: Element<Real = Self> + Precompiled {}

/// Seals [`Element`].
///
/// # Safety
/// The type is one float, or two of one precision with no padding.
pub unsafe trait Plain: Copy + Default + Debug + Send + Sync + 'static {
    /// How many floats it is.
    const FLOATS: usize;
}

/// Gives generic code a plan that was compiled in this crate.
pub trait Precompiled: Sized {
    fn runner(transform: &Transform) -> Result<Arc<dyn Runner<Self>>, Error>;
}

/// A real with the engine's arithmetic, whose methods users' generic code should not inherit.
pub trait Float: Plain + engine::Real {}

impl<T: Plain + engine::Real> Float for T {}

macro_rules! real {
    ($real:ty) => {
        // SAFETY: it is one float.
        unsafe impl Plain for $real {
            const FLOATS: usize = 1;
        }

        impl Element for $real {
            type Real = $real;
        }

        impl Real for $real {}

        impl Precompiled for $real {
            #[inline(never)]
            fn runner(transform: &Transform) -> Result<Arc<dyn Runner<Self>>, Error> {
                Ok(Arc::new(Planned::<Self>::new(transform)?))
            }
        }
    };
}

real!(f32);
real!(f64);

// SAFETY: `Complex` is `repr(C)`, and holds two floats.
unsafe impl<T: Real> Plain for Complex<T> {
    const FLOATS: usize = 2;
}

impl<T: Real> Element for Complex<T> {
    type Real = T;
}

/// The same memory as floats of another type, which may not need stricter alignment.
#[inline(always)]
pub(super) fn cast<A: Plain, B: Plain>(values: &[A]) -> &[B] {
    const { assert!(align_of::<B>() <= align_of::<A>()) };
    // SAFETY: the bytes are aligned, initialized and inside `values`, and any bits are a float.
    unsafe { slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values) / size_of::<B>()) }
}

/// [`cast`] for a mutable slice.
#[inline(always)]
pub(super) fn cast_mut<A: Plain, B: Plain>(values: &mut [A]) -> &mut [B] {
    let len = cast::<A, B>(values).len();
    // SAFETY: as in `cast`, and the result takes over the exclusive borrow.
    unsafe { slice::from_raw_parts_mut(values.as_mut_ptr().cast(), len) }
}
