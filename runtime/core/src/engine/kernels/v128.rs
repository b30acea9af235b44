//! Lane moves for SSE2 and SIMD128.

use super::lanes::Lanes;
use crate::simd::{F32x4, F64x2, V128};

const NAME: &str = if cfg!(target_arch = "x86_64") { "sse2" } else { "simd128" };

impl_token!(V128, NAME, |costs| costs.v128_slowness, 16, false);

impl Lanes for F32x4 {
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
        let parts = self.shuffle::<0b11_01_10_00>(other);
        parts.shuffle::<0b11_01_10_00>(parts)
    }
    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [self.zip_low(other), self.zip_high(other)]
    }
    #[inline(always)]
    fn unzip(self, other: Self) -> [Self; 2] {
        [self.shuffle::<0b10_00_10_00>(other), self.shuffle::<0b11_01_11_01>(other)]
    }
}

impl Lanes for F64x2 {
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
    fn zip(self, other: Self) -> [Self; 2] {
        [self.shuffle::<0b00>(other), self.shuffle::<0b11>(other)]
    }
    #[inline(always)]
    fn unzip(self, other: Self) -> [Self; 2] {
        self.zip(other)
    }
}
