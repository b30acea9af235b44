//! The vector of CPUs that have none, which also serves the ends of loops.

use super::lanes::Lanes;
use crate::engine::Float;
use crate::simd::{Scalar, Vector};
use core::ops::{Add, Mul, Neg, Sub};

impl_token!(Scalar, "scalar", |costs| costs.scalar_slowness, 16, false);

/// Two lanes. As fields they travel in registers, and compile in far less time than an array.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Pair<T>(T, T);

/// On x86-64 a pair of `f64` compiles to SSE2's instructions, with the same bits. So it is SSE2's
/// vector, and users compile those kernels once.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub type DoublePair = crate::simd::F64x2;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub type DoublePair = Pair<f64>;

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => { $(
        impl<T: Float> $operator for Pair<T> {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Pair(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )* };
}

lanewise!(Add add, Sub sub, Mul mul);

impl<T: Float> Neg for Pair<T> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Pair(-self.0, -self.1)
    }
}

// SAFETY: the type is two reals in order, and needs no CPU feature.
unsafe impl<T: Float> Vector for Pair<T> {
    type Real = T;
    type Isa = Scalar;
    const LANES: usize = 2;

    #[inline]
    fn splat(_: Scalar, value: T) -> Self {
        Pair(value, value)
    }
    #[inline]
    fn mul_add(self, by: Self, addend: Self) -> Self {
        self * by + addend
    }
    #[inline]
    fn mul_sub(self, by: Self, subtrahend: Self) -> Self {
        self * by - subtrahend
    }
    #[inline]
    fn neg_mul_add(self, by: Self, minuend: Self) -> Self {
        minuend - self * by
    }
}

impl<T: Float> Lanes for Pair<T> {
    #[inline]
    fn swap_parts(self) -> Self {
        Pair(self.1, self.0)
    }
    #[inline]
    fn reverse_pairs(self) -> Self {
        self
    }
    #[inline]
    fn blend_parts(self, other: Self) -> Self {
        Pair(self.0, other.1)
    }
    #[inline]
    fn zip(self, other: Self) -> [Self; 2] {
        [Pair(self.0, other.0), Pair(self.1, other.1)]
    }
    #[inline]
    fn unzip(self, other: Self) -> [Self; 2] {
        self.zip(other)
    }
}
