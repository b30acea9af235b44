//! Lane moves for NEON, which has 32 registers, loads and stores that separate and interleave
//! pairs, and multiplications by one lane of a register.

use super::lanes::Lanes;
use super::memory::{Source, require_inside, start};
use crate::simd::{F32x4, F64x2, V128, Vector};
use core::arch::aarch64::*;
use core::cell::Cell;
use core::mem::transmute;

impl_token!(V128, "neon", |costs| costs.v128_slowness, 32, false);

/// Applies an intrinsic to two vectors, and gives a vector.
macro_rules! neon {
    ($intrinsic:ident($a:expr, $b:expr)) => {
        // SAFETY: the target has NEON, and a vector has the layout of its register.
        unsafe { transmute($intrinsic(transmute($a), transmute($b))) }
    };
}

/// The methods that differ between the precisions only in their intrinsics.
macro_rules! either_precision {
    ($zip1:ident $zip2:ident $uzp1:ident $uzp2:ident $ld2:ident $st2:ident) => {
        // Paired loads and stores take no stride, but step their pointer for nothing.
        const STEPS_POINTERS: bool = true;

        #[inline(always)]
        fn zip(self, other: Self) -> [Self; 2] {
            [neon!($zip1(self, other)), neon!($zip2(self, other))]
        }
        #[inline(always)]
        fn unzip(self, other: Self) -> [Self; 2] {
            [neon!($uzp1(self, other)), neon!($uzp2(self, other))]
        }
        #[inline(always)]
        fn load_unzipped(_: V128, from: Source<'_, Self::Real>, at: usize) -> [Self; 2] {
            // SAFETY: `part` has checked the reals, and the layouts are the same.
            unsafe { transmute($ld2(from.part(at, 2 * Self::LANES).start())) }
        }
        #[inline(always)]
        fn store_zipped(parts: [Self; 2], to: &[Cell<Self::Real>], at: usize) {
            require_inside(at, 2 * Self::LANES, to.len());
            // SAFETY: the cells have been checked, and the layouts are the same.
            unsafe { $st2(start(to).add(at), transmute(parts)) }
        }
    };
}

#[allow(clippy::missing_transmute_annotations, reason = "the intrinsics fix the types")]
impl Lanes for F32x4 {
    either_precision!(vzip1q_f32 vzip2q_f32 vuzp1q_f32 vuzp2q_f32 vld2q_f32 vst2q_f32);

    #[inline(always)]
    fn swap_parts(self) -> Self {
        self.shuffle::<0b10_11_00_01>(self)
    }
    #[inline(always)]
    fn reverse_pairs(self) -> Self {
        self.shuffle::<0b01_00_11_10>(self)
    }
    #[inline(always)]
    fn blend_parts(self, other: Self) -> Self {
        neon!(vtrn1q_f32(self, other.swap_parts()))
    }
    #[inline(always)]
    fn splat_pair(isa: V128, pair: &[f32; 2]) -> Self {
        Self::repeat2(isa, pair, 0)
    }
    /// The compiler folds each copy of a lane into the multiplication that uses it.
    #[inline(always)]
    fn splat_each(isa: V128, values: &[f32; 4]) -> [Self; 4] {
        let all = F32x4::new(isa, *values);
        [
            all.shuffle::<0x00>(all),
            all.shuffle::<0x55>(all),
            all.shuffle::<0xaa>(all),
            all.shuffle::<0xff>(all),
        ]
    }
}

#[allow(clippy::missing_transmute_annotations, reason = "the intrinsics fix the types")]
impl Lanes for F64x2 {
    either_precision!(vzip1q_f64 vzip2q_f64 vuzp1q_f64 vuzp2q_f64 vld2q_f64 vst2q_f64);

    #[inline(always)]
    fn swap_parts(self) -> Self {
        self.shuffle::<0b01>(self)
    }
    #[inline(always)]
    fn reverse_pairs(self) -> Self {
        self
    }
    #[inline(always)]
    fn blend_parts(self, other: Self) -> Self {
        self.shuffle::<0b10>(other)
    }
    #[inline(always)]
    fn splat_pair(isa: V128, pair: &[f64; 2]) -> Self {
        Self::new(isa, *pair)
    }
}
