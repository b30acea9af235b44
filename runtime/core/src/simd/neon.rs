//! 128-bit vectors on little-endian AArch64. Big-endian lanes would not survive these casts.

use super::Vector;
use super::lanewise::pick;
use super::vector::window;
use core::arch::aarch64::*;
use core::arch::asm;
use core::convert::identity;

token!(
    /// Proof of 128-bit vectors: NEON.
    V128, "neon"
);

register! {
    F32x4(float32x4_t): [f32; 4] on V128 = "neon",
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
    /// `[self[0], self[2], other[0], other[2]]`.
    fn unzip_even(self, other: Self) => vuzp1q_f32(self.0, other.0);
    /// `[self[1], self[3], other[1], other[3]]`.
    fn unzip_odd(self, other: Self) => vuzp2q_f32(self.0, other.0);
    /// `[self[0], other[0], self[2], other[2]]`.
    fn transpose_even(self, other: Self) => vtrn1q_f32(self.0, other.0);
    /// `[self[1], other[1], self[3], other[3]]`.
    fn transpose_odd(self, other: Self) => vtrn2q_f32(self.0, other.0);
    /// `[self[0], self[1], other[0], other[1]]`.
    fn low_halves(self, other: Self) => zip_low_halves(self.0, other.0);
    /// `[self[2], self[3], other[2], other[3]]`.
    fn high_halves(self, other: Self) => vreinterpretq_f32_f64(vzip2q_f64(self.halves(), other.halves()));
    /// `[self[1], self[0], self[3], self[2]]`.
    fn swap_pairs(self) => vrev64q_f32(self.0);
    /// The four lanes from `FIRST` on, of `self` followed by `other`.
    fn extract<FIRST>(self, other: Self) => vextq_f32::<FIRST>(self.0, other.0);
    /// Copies of one lane. As a factor, this takes no instruction.
    fn lane<LANE>(self) => vdupq_laneq_f32::<LANE>(self.0);
    /// `self`, with lane `FROM` of `other` in lane `TO`.
    fn insert<TO, FROM>(self, other: Self) => vcopyq_laneq_f32::<TO, FROM>(self.0, other.0);
    /// `self`, with half `FROM` of `other` in half `TO`.
    fn insert_half<TO, FROM>(self, other: Self) =>
        vreinterpretq_f32_f64(vcopyq_laneq_f64::<TO, FROM>(self.halves(), other.halves()));
});

impl F32x4 {
    #[inline(always)]
    fn halves(self) -> float64x2_t {
        // SAFETY: a vector proves NEON.
        unsafe { vreinterpretq_f64_f32(self.0) }
    }
}

repeating_loads!(F32x4: f32, V128 {
    repeat1(from, 1) => vdupq_n_f32(*from);
    repeat2(from, 2) => vreinterpretq_f32_f64(vdupq_n_f64(from.cast::<f64>().read_unaligned()));
});

register! {
    F64x2(float64x2_t): [f64; 2] on V128 = "neon",
    splat: vdupq_n_f64, add: vaddq_f64, sub: vsubq_f64, mul: vmulq_f64, neg: vnegq_f64,
    mul_add: |a, b, c| vfmaq_f64(c, a, b),
    mul_sub: |a, b, c| vfmaq_f64(vnegq_f64(c), a, b),
    neg_mul_add: |a, b, c| vfmsq_f64(c, a, b),
}

shuffles!(F64x2 {
    /// A lane of `self`, then one of `other`, each named by a bit of `PICKS`, lowest first.
    fn shuffle<PICKS>(self, other: Self) => pick::<_, 2>(self, other, PICKS).0;
    /// Copies of one lane. As a factor, this takes no instruction.
    fn lane<LANE>(self) => vdupq_laneq_f64::<LANE>(self.0);
});

repeating_loads!(F64x2: f64, V128 {
    repeat1(from, 1) => vdupq_n_f64(*from);
});

/// Given the intrinsic, the compiler often copies `a` and inserts into that.
#[inline(always)]
fn zip_low_halves(a: float32x4_t, b: float32x4_t) -> float32x4_t {
    let zipped;
    // SAFETY: the target has NEON, and this touches only its three registers.
    unsafe {
        asm!("zip1 {:v}.2d, {:v}.2d, {:v}.2d", lateout(vreg) zipped, in(vreg) a, in(vreg) b,
            options(pure, nomem, nostack, preserves_flags));
    }
    zipped
}

macro_rules! barriers {
    ($($name:ident),*) => { $(
        impl $name {
            /// Has the value computed here, and whatever needs it no sooner.
            #[inline(always)]
            pub fn now(mut self) -> Self {
                // SAFETY: there is no instruction.
                unsafe { asm!("/* {:v} */", inout(vreg) self.0, options(nomem, nostack, preserves_flags)) };
                self
            }
        }
    )* };
}

barriers!(F32x4, F64x2);

/// Adds loads that sort a run of memory into `$ways` registers. `$load` gets a pointer that is valid
/// for reading that many, and each of its fields goes through `$cast`.
macro_rules! unzipping_loads {
    ($($name:ident: $real:ty, $method:ident, $ways:literal, $what:literal => $load:expr, $cast:path, [$($part:tt)*];)*) => { $(
        impl $name {
            #[doc = concat!("Deals the ", $what, " from `from[at]` on to ", $ways, " registers in turn.")]
            #[inline(always)]
            pub fn $method(_: V128, from: &[$real], at: usize) -> [Self; $ways] {
                let from = window(from, at, $ways * Self::LANES);
                // SAFETY: the token proves NEON, and `window` the length. No alignment is needed.
                unsafe {
                    let parts = $load(from.cast());
                    [$(Self($cast(parts.$part))),*]
                }
            }
        }
    )* };
}

unzipping_loads! {
    F32x4: f32, load_unzipped2, 2, "values" => vld2q_f32, identity, [0 1];
    F32x4: f32, load_unzipped3, 3, "values" => vld3q_f32, identity, [0 1 2];
    F32x4: f32, load_unzipped4, 4, "values" => vld4q_f32, identity, [0 1 2 3];
    F32x4: f32, load_pairs_unzipped2, 2, "pairs" => vld2q_f64, vreinterpretq_f32_f64, [0 1];
    F64x2: f64, load_unzipped2, 2, "values" => vld2q_f64, identity, [0 1];
}

/// Adds stores of two registers, through a pointer that is valid for writing both.
macro_rules! zipping_stores {
    ($($name:ident: $real:ty, $method:ident, $what:literal => $store:expr;)*) => { $(
        impl $name {
            #[doc = concat!("Writes the ", $what, " of `self` and `other` in turn, from `to[at]` on.")]
            #[inline(always)]
            #[allow(clippy::redundant_closure_call)]
            pub fn $method(self, other: Self, to: &mut [$real], at: usize) {
                let to = to[at..][..2 * Self::LANES].as_mut_ptr();
                // SAFETY: a vector proves NEON, and slicing the length. No alignment is needed.
                unsafe { $store(to.cast(), self, other) }
            }
        }
    )* };
}

zipping_stores! {
    F32x4: f32, store_zipped, "values" => |to, a: Self, b: Self| vst2q_f32(to, float32x4x2_t(a.0, b.0));
    F32x4: f32, store_pairs_zipped, "pairs" =>
        |to, a: Self, b: Self| vst2q_f64(to, float64x2x2_t(a.halves(), b.halves()));
    F64x2: f64, store_zipped, "values" => |to, a: Self, b: Self| vst2q_f64(to, float64x2x2_t(a.0, b.0));
}

/// `table`, with its contents hidden from the compiler, so that it is loaded as it is laid out.
#[inline(always)]
#[allow(clippy::pointers_in_nomem_asm_block, reason = "nothing is read through it")]
pub fn opaque<T>(table: &'static T) -> &'static T {
    let mut pointer = &raw const *table;
    // SAFETY: there is no instruction, so the pointer is still that of `table`.
    unsafe {
        asm!("/* {} */", inout(reg) pointer, options(pure, nomem, nostack, preserves_flags));
        &*pointer
    }
}
