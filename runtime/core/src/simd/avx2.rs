//! 256-bit vectors: AVX2 with fused multiply-add. A register is two blocks.

use super::vector::window;
use core::arch::asm;
use core::arch::x86_64::*;
use core::mem::transmute;

token!(
    /// Proof of AVX2 and FMA.
    Avx2, "avx2,fma"
);

register! {
    F32x8(__m256): [f32; 8] on Avx2 = "avx2,fma",
    splat: _mm256_set1_ps, add: _mm256_add_ps, sub: _mm256_sub_ps, mul: _mm256_mul_ps,
    neg: |a| _mm256_xor_ps(a, _mm256_set1_ps(-0.0)),
    mul_add: _mm256_fmadd_ps, mul_sub: _mm256_fmsub_ps, neg_mul_add: _mm256_fnmadd_ps,
}

shuffles!(F32x8 {
    /// In each block, two lanes of `self`, then two of `other`, each named by two bits of `PICKS`.
    fn shuffle<PICKS>(self, other: Self) => _mm256_shuffle_ps::<PICKS>(self.0, other.0);
    /// In each block, `[self[0], other[0], self[1], other[1]]`.
    fn zip_low(self, other: Self) => _mm256_unpacklo_ps(self.0, other.0);
    /// In each block, `[self[2], other[2], self[3], other[3]]`.
    fn zip_high(self, other: Self) => _mm256_unpackhi_ps(self.0, other.0);
    /// Lane `i` of `other` where bit `i` of `MASK` is set, and of `self` elsewhere.
    fn blend<MASK>(self, other: Self) => _mm256_blend_ps::<MASK>(self.0, other.0);
    /// The lanes that `picks` names.
    fn permute(self, picks: [i32; 8]) =>
        _mm256_permutevar8x32_ps(self.0, transmute::<[i32; 8], __m256i>(picks));
});

repeating_loads!(F32x8: f32, Avx2 {
    repeat1(from, 1) => _mm256_set1_ps(*from);
    repeat2(from, 2) => _mm256_castpd_ps(_mm256_set1_pd(from.cast::<f64>().read_unaligned()));
    repeat4(from, 4) => Self::as_written(_mm256_loadu2_m128(from, from));
});

impl F32x8 {
    /// A block from each of the places `at`. On Zen a blend is four times as cheap as an insert.
    #[inline(always)]
    pub fn load_blocks(isa: Avx2, from: &[f32], at: [usize; 2]) -> Self {
        // SAFETY: the token proves AVX, and `window` the length.
        let low = unsafe {
            Self::as_written(_mm256_zextps128_ps256(_mm_loadu_ps(window(from, at[0], 4))))
        };
        Self(low).blend::<0b1111_0000>(Self::repeat4(isa, from, at[1]))
    }
}

register! {
    F64x4(__m256d): [f64; 4] on Avx2 = "avx2,fma",
    splat: _mm256_set1_pd, add: _mm256_add_pd, sub: _mm256_sub_pd, mul: _mm256_mul_pd,
    neg: |a| _mm256_xor_pd(a, _mm256_set1_pd(-0.0)),
    mul_add: _mm256_fmadd_pd, mul_sub: _mm256_fmsub_pd, neg_mul_add: _mm256_fnmadd_pd,
}

shuffles!(F64x4 {
    /// In each block, a lane of `self`, then one of `other`. `PICKS` has a bit for each of the four.
    fn shuffle<PICKS>(self, other: Self) => _mm256_shuffle_pd::<PICKS>(self.0, other.0);
    /// Lane `i` of `other` where bit `i` of `MASK` is set, and of `self` elsewhere.
    fn blend<MASK>(self, other: Self) => _mm256_blend_pd::<MASK>(self.0, other.0);
    /// Any four lanes, each named by two bits of `PICKS`, lowest first.
    fn permute<PICKS>(self) => _mm256_permute4x64_pd::<PICKS>(self.0);
});

repeating_loads!(F64x4: f64, Avx2 {
    repeat1(from, 1) => _mm256_set1_pd(*from);
    repeat2(from, 2) => Self::as_written(_mm256_loadu2_m128d(from, from));
});

impl F64x4 {
    /// A block from each of the places `at`.
    #[inline(always)]
    pub fn load_blocks(isa: Avx2, from: &[f64], at: [usize; 2]) -> Self {
        // SAFETY: the token proves AVX, and `window` the length.
        let low = unsafe {
            Self::as_written(_mm256_zextpd128_pd256(_mm_loadu_pd(window(from, at[0], 2))))
        };
        Self(low).blend::<0b1100>(Self::repeat2(isa, from, at[1]))
    }
}

/// The methods that keep the compiler from undoing the generator's choices.
macro_rules! barriers {
    ($($name:ident($raw:ty): $blocks:ident),*) => { $(
        impl $name {
            /// Two of the four blocks of `self` and `other`, each named by a hexadecimal digit of
            /// `PICKS`. The compiler does well with those of a transposition. It would make the others
            /// moves of single lanes, which take twice as long on Zen 2 and 3.
            #[inline(always)]
            pub fn blocks<const PICKS: i32>(self, other: Self) -> Self {
                #[inline]
                #[target_feature(enable = "avx")]
                fn pick<const PICKS: i32>(a: $raw, b: $raw) -> $raw {
                    if const { PICKS == 0x20 || PICKS == 0x31 } {
                        return $name::as_written($blocks::<PICKS>(a, b));
                    }
                    let picked;
                    // SAFETY: the instruction is AVX's, and touches only these registers.
                    unsafe {
                        asm!("vperm2f128 {}, {}, {}, {}", lateout(ymm_reg) picked, in(ymm_reg) a,
                            in(ymm_reg) b, const PICKS, options(pure, nomem, nostack, preserves_flags));
                    }
                    picked
                }
                // SAFETY: a vector proves AVX.
                Self(unsafe { pick::<PICKS>(self.0, other.0) })
            }

            /// Has the value computed here. When registers are short, the compiler otherwise puts
            /// off half of a butterfly, and spills its operands in the meantime.
            #[inline(always)]
            pub fn now(self) -> Self {
                #[inline]
                #[target_feature(enable = "avx")]
                fn need(value: $raw) {
                    // SAFETY: there is no instruction.
                    unsafe { asm!("/* {} */", in(ymm_reg) value, options(nomem, nostack, preserves_flags)) };
                }
                // SAFETY: a vector proves AVX.
                unsafe { need(self.0) };
                self
            }

            /// Hides where a value came from. The compiler would merge a move of blocks with the
            /// cheap shuffle after it into one that crosses blocks, which is slower than both.
            #[inline]
            #[target_feature(enable = "avx")]
            fn as_written(mut value: $raw) -> $raw {
                // SAFETY: there is no instruction.
                unsafe { asm!("/* {} */", inout(ymm_reg) value, options(pure, nomem, nostack, preserves_flags)) };
                value
            }
        }
    )* };
}

barriers!(F32x8(__m256): _mm256_permute2f128_ps, F64x4(__m256d): _mm256_permute2f128_pd);
