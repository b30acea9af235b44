//! The two precisions.

use super::kernels::sets::{DOUBLE, SINGLE, Sets};
use crate::plain::Plain;
use core::ops::{Add, Mul, Neg, Sub};
use core::panic::{RefUnwindSafe, UnwindSafe};

/// `f32` or `f64`.
pub trait Float:
    Plain
    + PartialEq
    + UnwindSafe
    + RefUnwindSafe
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
{
    /// A constant, unlike a static, is compiled only if it is used.
    const KERNELS: Sets<Self>;

    /// The nearest value.
    fn from_f64(value: f64) -> Self;
    /// The same value.
    fn to_f64(self) -> f64;
}

macro_rules! impl_real {
    ($($real:ty: $kernels:ident),*) => { $(
        impl Float for $real {
            const KERNELS: Sets<Self> = $kernels;

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as $real
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }
        }
    )* };
}

impl_real!(f32: SINGLE, f64: DOUBLE);
