//! Vectors that are plain arrays. With eight and sixteen lanes, tests take the paths of AVX-512 on
//! any CPU.

use super::picks::{Pick, PickedLanes};
use crate::engine::Float;
use crate::simd::{Scalar, Vector};
use core::array::from_fn;
use core::ops::{Add, Mul, Neg, Sub};

/// `N` lanes in an array.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct ArrayVector<T, const N: usize>([T; N]);

impl<T: Float, const N: usize> Pick for ArrayVector<T, N> {
    #[inline]
    fn pick(self, other: Self, picks: &PickedLanes) -> Self {
        Self(from_fn(|lane| {
            let from = picks[lane];
            if from < N { self.0[from] } else { other.0[from - N] }
        }))
    }
    #[inline]
    fn repeated(_: Scalar, pair: &[T; 2]) -> Self {
        Self(from_fn(|lane| pair[lane % 2]))
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident),*) => { $(
        impl<T: Float, const N: usize> $operator for ArrayVector<T, N> {
            type Output = Self;
            #[inline]
            fn $method(mut self, other: Self) -> Self {
                let mut lane = 0;
                while lane < N {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                    lane += 1;
                }
                self
            }
        }
    )* };
}

lanewise!(Add add, Sub sub, Mul mul);

impl<T: Float, const N: usize> Neg for ArrayVector<T, N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(self.0.map(T::neg))
    }
}

// SAFETY: the type is an array of `N` reals, and needs no CPU feature.
unsafe impl<T: Float, const N: usize> Vector for ArrayVector<T, N> {
    type Real = T;
    type Isa = Scalar;
    const LANES: usize = N;

    #[inline]
    fn splat(_: Scalar, value: T) -> Self {
        Self([value; N])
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
