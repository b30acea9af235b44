//! 512-bit vectors, from AVX-512F alone. A register is four blocks.
//!
//! One shuffle can pick any lanes of two registers, and the compiler turns it into a cheaper
//! instruction where the picks allow, so no other is needed.

use super::level::Width;
use super::vector::window;
use super::{Avx2, Vector};
use core::arch::asm;
use core::arch::x86_64::*;
use core::mem::transmute;

token!(
    /// Proof of AVX-512F and VL.
    Avx512, "avx512f,avx512vl"
);

impl Avx512 {
    /// The token for 256 bits. Inside this one's `run`, those vectors have 32 registers.
    #[inline(always)]
    pub fn narrow(self) -> Avx2 {
        // SAFETY: a token has no data, and this level includes that one.
        unsafe { transmute::<Avx512, Avx2>(self) }
    }

    /// The token, unless the CPU runs 512 bits as two halves. For kernels that win only otherwise.
    #[inline(always)]
    pub fn detect_full_width() -> Option<Self> {
        Width::Full.is_reached().then_some(Self(()))
    }

    /// The token, if the CPU has four units of 512 bits. For kernels that win only on those.
    #[inline(always)]
    pub fn detect_quad_width() -> Option<Self> {
        Width::Quad.is_reached().then_some(Self(()))
    }
}

register! {
    F32x16(__m512): [f32; 16] on Avx512 = "avx512f",
    splat: _mm512_set1_ps, add: _mm512_add_ps, sub: _mm512_sub_ps, mul: _mm512_mul_ps,
    neg: |a| _mm512_sub_ps(_mm512_set1_ps(-0.0), a),
    mul_add: _mm512_fmadd_ps, mul_sub: _mm512_fmsub_ps, neg_mul_add: _mm512_fnmadd_ps,
}

shuffles!(F32x16 {
    /// The lanes that `picks` names: 0 to 15 of `self`, 16 to 31 of `other`.
    fn select_freely(self, other: Self, picks: [i32; 16]) =>
        _mm512_permutex2var_ps(self.0, transmute::<[i32; 16], __m512i>(picks), other.0);
});

repeating_loads!(F32x16: f32, Avx512 {
    repeat1(from, 1) => _mm512_set1_ps(*from);
    repeat2(from, 2) => _mm512_castpd_ps(_mm512_set1_pd(from.cast::<f64>().read_unaligned()));
    repeat4(from, 4) => _mm512_broadcast_f32x4(_mm_loadu_ps(from));
    repeat8(from, 8) => _mm512_castpd_ps(_mm512_broadcast_f64x4(_mm256_loadu_pd(from.cast())));
});

impl F32x16 {
    /// A block from each of the places `at`.
    #[inline(always)]
    pub fn load_blocks(_: Avx512, from: &[f32], at: [usize; 4]) -> Self {
        let [a, b] = [window(from, at[0], 4), window(from, at[1], 4)];
        let [c, d] = [window(from, at[2], 4), window(from, at[3], 4)];
        // SAFETY: the token proves AVX-512F, and `window` that each pointer has a block.
        Self(unsafe { join_blocks(a, b, c, d) })
    }
}

register! {
    F64x8(__m512d): [f64; 8] on Avx512 = "avx512f",
    splat: _mm512_set1_pd, add: _mm512_add_pd, sub: _mm512_sub_pd, mul: _mm512_mul_pd,
    neg: |a| _mm512_sub_pd(_mm512_set1_pd(-0.0), a),
    mul_add: _mm512_fmadd_pd, mul_sub: _mm512_fmsub_pd, neg_mul_add: _mm512_fnmadd_pd,
}

shuffles!(F64x8 {
    /// The lanes that `picks` names: 0 to 7 of `self`, 8 to 15 of `other`.
    fn select_freely(self, other: Self, picks: [i64; 8]) =>
        _mm512_permutex2var_pd(self.0, transmute::<[i64; 8], __m512i>(picks), other.0);
});

repeating_loads!(F64x8: f64, Avx512 {
    repeat1(from, 1) => _mm512_set1_pd(*from);
    repeat2(from, 2) => _mm512_castps_pd(_mm512_broadcast_f32x4(_mm_loadu_ps(from.cast())));
    repeat4(from, 4) => _mm512_broadcast_f64x4(_mm256_loadu_pd(from));
});

impl F64x8 {
    /// A block from each of the places `at`.
    #[inline(always)]
    pub fn load_blocks(_: Avx512, from: &[f64], at: [usize; 4]) -> Self {
        let [a, b] = [window(from, at[0], 2), window(from, at[1], 2)];
        let [c, d] = [window(from, at[2], 2), window(from, at[3], 2)];
        // SAFETY: the token proves AVX-512F, and `window` that each pointer has a block.
        Self(unsafe { _mm512_castps_pd(join_blocks(a.cast(), b.cast(), c.cast(), d.cast())) })
    }
}

/// The methods that keep the compiler from undoing the generator's choices.
macro_rules! barriers {
    ($($name:ident($raw:ty): $real:ty, $picks:ty, $cast:path);*) => { $(
        impl $name {
            /// Like `select_freely`, but never merged with a later shuffle. The compiler would make
            /// each of several cheap ones a general one, with a table of its own.
            #[inline(always)]
            pub fn select(self, other: Self, picks: $picks) -> Self {
                // SAFETY: a vector proves AVX-512F.
                Self(unsafe { Self::as_written(self.select_freely(other, picks).0) })
            }

            /// Half a register from each of the places `at`, which costs less than a shuffle.
            #[inline(always)]
            pub fn load_halves(_: Avx512, from: &[$real], at: [usize; 2]) -> Self {
                let (low, high) = (window(from, at[0], Self::LANES / 2), window(from, at[1], Self::LANES / 2));
                // SAFETY: the token proves AVX-512F, and `window` that each pointer has a half.
                Self(unsafe { $cast(join_halves(low.cast(), high.cast())) })
            }

            /// Like `store_part`, but never merged with its neighbour, which takes a shuffle.
            #[inline(always)]
            pub fn store_apart<const FIRST: usize, const LEN: usize>(self, to: &mut [$real], at: usize) {
                // SAFETY: a vector proves AVX-512F.
                Self(unsafe { Self::as_written(self.0) }).store_part::<FIRST, LEN>(to, at);
                // SAFETY: there is no instruction.
                unsafe { asm!("", options(nomem, nostack, preserves_flags)) };
            }

            /// Hides where a value came from. The compiler would merge a load's insertion with later
            /// shuffles, and make each part that is stored by a shuffle of its own.
            #[inline]
            #[target_feature(enable = "avx512f")]
            fn as_written(mut value: $raw) -> $raw {
                // SAFETY: there is no instruction.
                unsafe { asm!("/* {} */", inout(zmm_reg) value, options(pure, nomem, nostack, preserves_flags)) };
                value
            }
        }
    )* };
}

barriers!(
    F32x16(__m512): f32, [i32; 16], _mm512_castpd_ps;
    F64x8(__m512d): f64, [i64; 8], core::convert::identity
);

/// # Safety
/// Each pointer is valid for reading 32 bytes.
#[inline]
#[target_feature(enable = "avx512f")]
unsafe fn join_halves(low: *const f64, high: *const f64) -> __m512d {
    // SAFETY: the caller vouches for the pointers.
    let (low, high) = unsafe { (_mm256_loadu_pd(low), _mm256_loadu_pd(high)) };
    F64x8::as_written(_mm512_insertf64x4::<1>(_mm512_zextpd256_pd512(low), high))
}

/// # Safety
/// Each pointer is valid for reading 16 bytes.
#[inline]
#[target_feature(enable = "avx512f")]
unsafe fn join_blocks(a: *const f32, b: *const f32, c: *const f32, d: *const f32) -> __m512 {
    // SAFETY: the caller vouches for the pointers.
    let (low, c, d) = unsafe { (_mm256_loadu2_m128(b, a), _mm_loadu_ps(c), _mm_loadu_ps(d)) };
    _mm512_insertf32x4::<3>(_mm512_insertf32x4::<2>(_mm512_zextps256_ps512(low), c), d)
}
