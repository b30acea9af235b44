//! The two precisions.

use super::LineRequest;
use super::algorithm::Boxed;
use super::kernels::{self, Cpu, Kernels};
use crate::buffer::OutOfMemory;
use crate::plain::Plain;
use core::ops::{Add, Mul, Neg, Sub};
use core::panic::{RefUnwindSafe, UnwindSafe};

/// `f32` or `f64`.
///
/// Generic code reaches the engine only through this trait's methods, which are not generic. So
/// the engine is compiled here, once, and not again in each crate that plans a transform.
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
    /// The nearest value.
    fn from_f64(value: f64) -> Self;
    /// The same value.
    fn to_f64(self) -> f64;

    #[doc(hidden)]
    fn kernels() -> &'static [Kernels<Self>];
    #[doc(hidden)]
    fn plan(request: LineRequest) -> Result<Boxed<Self>, OutOfMemory>;
}

macro_rules! impl_real {
    ($($real:ty: $kernels:ident),*) => { $(
        impl Float for $real {
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as $real
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }
            #[inline(never)]
            fn kernels() -> &'static [Kernels<Self>] {
                kernels::$kernels
            }
            #[inline(never)]
            fn plan(request: LineRequest) -> Result<Boxed<Self>, OutOfMemory> {
                super::plan(Cpu::detect(), request)
            }
        }
    )* };
}

impl_real!(f32: SINGLE, f64: DOUBLE);
