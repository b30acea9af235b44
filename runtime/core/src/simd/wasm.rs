//! 128-bit vectors on WebAssembly. SIMD128 has no fused multiply-add, so those take two
//! instructions. A module cannot detect it either: the build enables it or does not.

use super::lanewise::pick;
use core::arch::wasm32::*;

token!(
    /// Proof of 128-bit vectors: SIMD128.
    V128, "simd128"
);

register! {
    F32x4(v128): [f32; 4] on V128 = "simd128",
    splat: f32x4_splat, add: f32x4_add, sub: f32x4_sub, mul: f32x4_mul, neg: f32x4_neg,
    mul_add: |a, b, c| f32x4_add(f32x4_mul(a, b), c),
    mul_sub: |a, b, c| f32x4_sub(f32x4_mul(a, b), c),
    neg_mul_add: |a, b, c| f32x4_sub(c, f32x4_mul(a, b)),
}

shuffles!(F32x4 {
    /// Two lanes of `self`, then two of `other`, each named by two bits of `PICKS`, lowest first.
    fn shuffle<PICKS>(self, other: Self) => pick::<_, 4>(self, other, PICKS).0;
    /// `[self[0], other[0], self[1], other[1]]`.
    fn zip_low(self, other: Self) => i32x4_shuffle::<0, 4, 1, 5>(self.0, other.0);
    /// `[self[2], other[2], self[3], other[3]]`.
    fn zip_high(self, other: Self) => i32x4_shuffle::<2, 6, 3, 7>(self.0, other.0);
});

repeating_loads!(F32x4: f32, V128 {
    repeat1(from, 1) => f32x4_splat(*from);
    repeat2(from, 2) => v128_load64_splat(from.cast());
});

register! {
    F64x2(v128): [f64; 2] on V128 = "simd128",
    splat: f64x2_splat, add: f64x2_add, sub: f64x2_sub, mul: f64x2_mul, neg: f64x2_neg,
    mul_add: |a, b, c| f64x2_add(f64x2_mul(a, b), c),
    mul_sub: |a, b, c| f64x2_sub(f64x2_mul(a, b), c),
    neg_mul_add: |a, b, c| f64x2_sub(c, f64x2_mul(a, b)),
}

shuffles!(F64x2 {
    /// A lane of `self`, then one of `other`, each named by a bit of `PICKS`, lowest first.
    fn shuffle<PICKS>(self, other: Self) => pick::<_, 2>(self, other, PICKS).0;
});

repeating_loads!(F64x2: f64, V128 {
    repeat1(from, 1) => f64x2_splat(*from);
});
