//! 128-bit vectors on AArch64.

use super::lanewise::pick;
use core::arch::aarch64::*;

token!(
    /// Proof of 128-bit vectors: NEON.
    V128, "neon"
);

register! {
    F32x4(float32x4_t): [f32; 4] on V128,
    splat: vdupq_n_f32, add: vaddq_f32, sub: vsubq_f32, mul: vmulq_f32, neg: vnegq_f32,
    mul_add: |a, b, c| vfmaq_f32(c, a, b),
    mul_sub: |a, b, c| vfmaq_f32(vnegq_f32(c), a, b),
    neg_mul_add: |a, b, c| vfmsq_f32(c, a, b),
}

shuffles!(F32x4 {
    /// Two lanes of `self`, then two of `other`, each named by two bits of `PICKS`, lowest first.
    fn shuffle<PICKS>(self, other: Self) => pick::<_, 4>(self, other, PICKS).0;
    /// `[self[0], other[0], self[1], other[1]]`.
    fn zip_low(self, other: Self) => vzip1q_f32(self.0, other.0);
    /// `[self[2], other[2], self[3], other[3]]`.
    fn zip_high(self, other: Self) => vzip2q_f32(self.0, other.0);
});

repeating_loads!(F32x4: f32, V128 {
    repeat1(from, 1) => vdupq_n_f32(*from);
    repeat2(from, 2) => vreinterpretq_f32_f64(vdupq_n_f64(from.cast::<f64>().read_unaligned()));
});

register! {
    F64x2(float64x2_t): [f64; 2] on V128,
    splat: vdupq_n_f64, add: vaddq_f64, sub: vsubq_f64, mul: vmulq_f64, neg: vnegq_f64,
    mul_add: |a, b, c| vfmaq_f64(c, a, b),
    mul_sub: |a, b, c| vfmaq_f64(vnegq_f64(c), a, b),
    neg_mul_add: |a, b, c| vfmsq_f64(c, a, b),
}

shuffles!(F64x2 {
    /// A lane of `self`, then one of `other`, each named by a bit of `PICKS`, lowest first.
    fn shuffle<PICKS>(self, other: Self) => pick::<_, 2>(self, other, PICKS).0;
});

repeating_loads!(F64x2: f64, V128 {
    repeat1(from, 1) => vdupq_n_f64(*from);
});
