//! 128-bit vectors on x86-64. SSE2 has no fused multiply-add, so those take two instructions.

use core::arch::x86_64::*;

token!(
    /// Proof of 128-bit vectors: SSE2.
    V128, "sse2"
);

register! {
    F32x4(__m128): [f32; 4] on V128 = "sse2",
    splat: _mm_set1_ps, add: _mm_add_ps, sub: _mm_sub_ps, mul: _mm_mul_ps,
    neg: |a| _mm_xor_ps(a, _mm_set1_ps(-0.0)),
    mul_add: |a, b, c| _mm_add_ps(_mm_mul_ps(a, b), c),
    mul_sub: |a, b, c| _mm_sub_ps(_mm_mul_ps(a, b), c),
    neg_mul_add: |a, b, c| _mm_sub_ps(c, _mm_mul_ps(a, b)),
}

shuffles!(F32x4 {
    /// Two lanes of `self`, then two of `other`, each named by two bits of `PICKS`, lowest first.
    fn shuffle<PICKS>(self, other: Self) => _mm_shuffle_ps::<PICKS>(self.0, other.0);
    /// `[self[0], other[0], self[1], other[1]]`.
    fn zip_low(self, other: Self) => _mm_unpacklo_ps(self.0, other.0);
    /// `[self[2], other[2], self[3], other[3]]`.
    fn zip_high(self, other: Self) => _mm_unpackhi_ps(self.0, other.0);
});

repeating_loads!(F32x4: f32, V128 {
    repeat1(from, 1) => _mm_set1_ps(*from);
    repeat2(from, 2) => _mm_castpd_ps(_mm_set1_pd(from.cast::<f64>().read_unaligned()));
});

register! {
    F64x2(__m128d): [f64; 2] on V128 = "sse2",
    splat: _mm_set1_pd, add: _mm_add_pd, sub: _mm_sub_pd, mul: _mm_mul_pd,
    neg: |a| _mm_xor_pd(a, _mm_set1_pd(-0.0)),
    mul_add: |a, b, c| _mm_add_pd(_mm_mul_pd(a, b), c),
    mul_sub: |a, b, c| _mm_sub_pd(_mm_mul_pd(a, b), c),
    neg_mul_add: |a, b, c| _mm_sub_pd(c, _mm_mul_pd(a, b)),
}

shuffles!(F64x2 {
    /// A lane of `self`, then one of `other`, each named by a bit of `PICKS`, lowest first.
    fn shuffle<PICKS>(self, other: Self) => _mm_shuffle_pd::<PICKS>(self.0, other.0);
});

repeating_loads!(F64x2: f64, V128 {
    repeat1(from, 1) => _mm_set1_pd(*from);
});
