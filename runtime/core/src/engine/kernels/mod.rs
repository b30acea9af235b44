//! The loops that touch vectors, compiled once for each vector type and reached through a table.
//!
//! Each kernel takes a job, made of the views in [`memory`], and checks it on entry. The engine's
//! `unsafe` code is all here.

#[macro_use]
pub mod lanes;
#[macro_use]
mod radices;

mod bins;
pub mod blocks;
pub mod codelet;
pub mod columns;
mod cursors;
pub mod dense;
pub mod first;
pub mod hadamard;
pub mod memory;
pub mod merge_job;
pub mod mirror;
pub mod mix;
pub mod pairs;
pub mod permutation;
pub mod prefetch;
pub mod product;
pub mod reorder;
pub mod rows;
pub mod scalar;
pub mod short_columns;
pub mod tiny;
pub mod transpose;
pub mod turn;
pub mod twiddle;
pub mod whole;

#[cfg(test)]
pub mod arrays;
#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
mod neon;
#[cfg(any(test, all(target_arch = "x86_64", target_feature = "sse2")))]
mod picks;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "wasm32", target_feature = "simd128"),
))]
mod v128;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use super::Float;
use super::costs::{Costs, SIZES, Sizes};
use crate::simd::{Level, Scalar};
use codelet::{CosineCodelet, Radix, RealCodelet, TwiddleCodelet};
use columns::ColumnKernel;
use dense::{DenseKernels, MOST_VECTORS};
use first::{FirstKernel, MatrixKernel};
use hadamard::HadamardKernel;
use lanes::{Lanes, Token};
use mirror::MirrorKernel;
use mix::Mixers;
use pairs::{CrossKernel, FactorKernel, PairKernel};
use radices::{ByRadix, RadixKernel};
use scalar::{DoublePair, Pair};
use short_columns::ShortKernel;
use twiddle::{LastKernel, MergeKernel};

/// Every kernel for one vector type.
pub struct Kernels<T: 'static> {
    pub name: &'static str,
    pub level: Level,
    pub lanes: usize,
    /// See [`Token::SLOWNESS`].
    pub slowness: fn(&Costs) -> f32,
    pub registers: usize,
    /// See [`Lanes::zip_order`].
    pub zip_order: fn(usize) -> usize,
    pub(super) complex_first: ByRadix<FirstKernel<T>>,
    pub(super) real_first: ByRadix<FirstKernel<T>>,
    pub complex_matrix: MatrixKernel<T>,
    pub real_matrix: MatrixKernel<T>,
    pub in_place: ByRadix<MergeKernel<T>>,
    pub holding: ByRadix<MergeKernel<T>>,
    pub(super) last: ByRadix<LastKernel<T>>,
    pub turn: fn(&turn::TurnJob<'_, T>),
    pub expand: fn(&mirror::ExpandJob<'_, T>),
    pub(super) complex_unpack: fn(&rows::UnpackJob<'_, T>),
    pub(super) real_unpack: fn(&rows::UnpackJob<'_, T>),
    pub multiply: FactorKernel<T>,
    pub untangle: MirrorKernel<T>,
    pub to_cosines: MirrorKernel<T>,
    pub from_cosines: MirrorKernel<T>,
    pub shuffle: fn(&reorder::ShuffleJob<'_, T>),
    pub unshuffle: fn(&reorder::UnshuffleJob<'_, T>),
    pub interleave: fn(&reorder::UnshuffleJob<'_, T>),
    pub reflect: fn(&reorder::ReflectJob<'_, T>),
    pub unfold: PairKernel<T>,
    pub fold: PairKernel<T>,
    pub cross_in: CrossKernel<T>,
    pub cross_out: CrossKernel<T>,
    pub within_vectors: HadamardKernel<T>,
    pub within_runs: HadamardKernel<T>,
    /// For radices 2, 4, 8 and 16.
    pub across: [HadamardKernel<T>; 4],
    pub product: fn(&product::ProductJob<'_, T>),
    pub(super) transpose: Option<transpose::TransposeKernel>,
    pub columns: ByRadix<ColumnKernel<T>>,
    pub short_fourier: ByRadix<ShortKernel<T>>,
    /// Of type II, and of type III.
    pub short_cosines: [ByRadix<ShortKernel<T>>; 2],
    pub mixers: Mixers<T>,
    /// Smallest first.
    pub dense: [Option<DenseKernels<T>>; MOST_VECTORS],
    /// For lines of two reals, of three, and so on.
    pub tiny: &'static [whole::WholeFunction<T>],
    /// Generated for its `level`, on which [`Self::whole`] relies.
    pub(super) whole: &'static [whole::WholeKernel<T>],
}

impl<T: Float> Kernels<T> {
    /// Whether vectors from the start of `reals` on never straddle a cache line.
    #[inline]
    pub fn are_aligned(&self, reals: &[T]) -> bool {
        reals.as_ptr().addr() & (self.lanes * size_of::<T>() - 1) & (memory::CACHE_LINE - 1) == 0
    }

    /// The time of an instruction in a generated whole transform, as a ratio to AVX2's.
    pub fn whole_slowness(&self, costs: &Costs) -> f32 {
        let is_widest = self.lanes * size_of::<T>() > 32;
        (self.slowness)(costs) * if is_widest { costs.whole_widening } else { 1.0 }
    }

    /// The first passes that have a codelet.
    pub fn first(&self, is_complex: bool) -> &ByRadix<FirstKernel<T>> {
        if is_complex { &self.complex_first } else { &self.real_first }
    }

    /// The merge of this radix that also writes the output, if it has one for rows of `bins`.
    pub fn last(&self, radix: usize, bins: usize) -> Option<LastKernel<T>> {
        self.last.get(radix).filter(|_| bins >= self.lanes).map(|last| last.run)
    }

    /// See [`rows::unpack`].
    pub fn unpack(&self, is_complex: bool, job: &rows::UnpackJob<'_, T>) {
        if is_complex {
            (self.complex_unpack)(job);
        } else {
            (self.real_unpack)(job);
            job.spectrum[1].set(T::default());
        }
    }

    /// Fills the block at the start of `table` with the complex `value` of each of its bins.
    #[inline]
    pub fn fill_block(&self, table: &mut [T], value: impl Fn(usize) -> [f64; 2]) {
        let (res, ims) = table[..2 * self.lanes].split_at_mut(self.lanes);
        for (lane, (re, im)) in res.iter_mut().zip(ims).enumerate() {
            [*re, *im] = value((self.zip_order)(lane)).map(T::from_f64);
        }
    }
}

/// Defines a function that gives the kernels of a vector type, with the listed radices.
///
/// Users compile every kernel, so a vector type gets only the radices that earn their time.
/// In `single` precision, fewer first passes fill their vectors.
/// Unoptimized, each must also fit the 256 KiB of stack that a plan may take: `scripts/guest` checks.
macro_rules! kernel_set {
    ($(#[$doc:meta])* $set:ident: complex $complex:tt $(single $single_complex:tt)? real $real:tt $(single $single_real:tt)? in_place $in_place:tt
        holding $holding:tt last $last:tt columns $columns:tt
        fourier $fourier:tt cosines $cosines:tt dense [$($vectors:literal)*] tiny [$($reals:literal)*]) => {
        $(#[$doc])*
        #[allow(dead_code, reason = "some targets lack the vectors")]
        pub const fn $set<V: Lanes>(level: Level) -> Kernels<V::Real> {
            Kernels {
                name: V::Isa::NAME,
                level,
                lanes: V::LANES,
                slowness: V::Isa::SLOWNESS,
                registers: V::Isa::REGISTERS,
                zip_order: V::zip_order,
                complex_first: match size_of::<V::Real>() {
                    $(4 => by_radix!(RealCodelet, first::by_codelet<V, true>, $single_complex),)?
                    _ => by_radix!(RealCodelet, first::by_codelet<V, true>, $complex),
                },
                real_first: match size_of::<V::Real>() {
                    $(4 => by_radix!(RealCodelet, first::by_codelet<V, false>, $single_real),)?
                    _ => by_radix!(RealCodelet, first::by_codelet<V, false>, $real),
                },
                complex_matrix: first::by_matrix::<V, true>,
                real_matrix: first::by_matrix::<V, false>,
                in_place: by_radix!(TwiddleCodelet, twiddle::in_place<V>, $in_place),
                holding: by_radix!(TwiddleCodelet, twiddle::holding<V>, $holding),
                last: by_radix!(TwiddleCodelet, twiddle::last<V>, $last),
                turn: turn::turn::<V>,
                expand: mirror::expand::<V>,
                complex_unpack: rows::unpack::<V, true>,
                real_unpack: rows::unpack::<V, false>,
                multiply: pairs::multiply::<V>,
                untangle: mirror::untangle::<V>,
                to_cosines: mirror::cosines::<V, false>,
                from_cosines: mirror::cosines::<V, true>,
                shuffle: reorder::shuffle::<V>,
                unshuffle: reorder::unshuffle::<V, true>,
                interleave: reorder::unshuffle::<V, false>,
                reflect: reorder::reflect::<V>,
                unfold: pairs::unfold::<V>,
                fold: pairs::fold::<V>,
                cross_in: pairs::cross::<V, true>,
                cross_out: pairs::cross::<V, false>,
                within_vectors: hadamard::within::<V, false>,
                within_runs: hadamard::within::<V, true>,
                across: [
                    hadamard::across::<V, 2>,
                    hadamard::across::<V, 4>,
                    hadamard::across::<V, 8>,
                    hadamard::across::<V, 16>,
                ],
                product: product::multiply::<V>,
                // Squares of two are no quicker than single elements.
                transpose: if V::LANES > 2 { Some(transpose::by_squares::<V>) } else { None },
                columns: by_radix!(RealCodelet, columns::butterflies<V>, $columns),
                short_fourier: by_radix!(RealCodelet, short_columns::fourier<V>, $fourier),
                short_cosines: [
                    by_radix!(CosineCodelet<false>, short_columns::cosines<V, false>, $cosines),
                    by_radix!(CosineCodelet<true>, short_columns::cosines<V, true>, $cosines),
                ],
                mixers: Mixers { small: mix::mix::<V, 2>, large: mix::mix::<V, 4> },
                dense: {
                    let mut table = [const { None }; MOST_VECTORS];
                    $(table[$vectors - 1] = Some(DenseKernels::of::<V, $vectors>());)*
                    table
                },
                tiny: &[$(tiny::product::<V, $reals>),*],
                whole: &[],
            }
        }
    };
}

kernel_set! {
    /// The kernels without vectors, which also serve the shortest lengths.
    fewest: complex [2 3 4 5 8] real [3 5] in_place [2 3 4 5 7 11 13] holding [4] last [1 4]
        columns [1] fourier [] cosines [] dense [1 2] tiny []
}
kernel_set! {
    /// The kernels for 128-bit vectors.
    narrow: complex [2 3 4 5 6 7 8 12 16] real [3 5 7]
        in_place [2 3 4 5 6 7 8 11 13] holding [3 4] last [1 2 3 4 5 8]
        columns [1 2 3 4 5 8] fourier [2 3 4 5 8] cosines [] dense [1 2 4] tiny [2 3 4]
}
kernel_set! {
    /// The kernels for NEON, whose 32 registers hold larger butterflies.
    roomy: complex [2 3 4 5 6 7 8 9 10 12 15 16] real [3 5 7 9 15]
        in_place [2 3 4 5 6 7 8 9 10 11 13] holding [2 3 4 5 6] last [1 2 3 4 5 6 7 8 9 10]
        columns [1 2 3 4 5 6 7 8 16] fourier [2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 18 20 24 28 32]
        cosines [4 6 8 12 16 24 32] dense [1 2 3 4 6] tiny [2 3 4 5 6 7 8]
}
kernel_set! {
    /// The kernels for 256-bit vectors.
    wide: complex [4 6 7 8 9 10 11 12 13 14 15 16 25 27] single [6 7 8 9 10 11 13 14 15 16 25 27]
        real [5 7 9 11 13 15 25]
        in_place [2 3 4 5 6 7 8 9 10 11 12 13] holding [2 3 4] last [1 2 3 4 5 6 7 8 9 10 12]
        columns [1 2 3 4 5 6 7 8 10 12 16] fourier [2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 18 20 24 28 32]
        cosines [4 6 8 12 16 24 32] dense [1 2 3 4 6] tiny [2 3 4 5 6 7 8]
}
kernel_set! {
    /// The kernels for 512-bit vectors. Rows that would leave half a vector empty go to AVX2.
    widest: complex [7 8 11 12 13 14 15 16 25 27 32] single [11 12 13 14 15 16 21 25 27 32]
        real [15] single []
        in_place [2 3 4 5 6 7 8 9 10 11 13 16] holding [2 3 4] last [1 2 3 4 5 6 7 8 10 16]
        columns [1 2 3 4 5 8 15 16 32] fourier [2 3 4 5 8 13 15 16 20 32]
        cosines [] dense [1 2 3 4 6] tiny []
}

/// Defines the constant `$name`: the kernels of this target for `$real`, widest first.
macro_rules! all_kernels {
    ($name:ident: $real:ty, $pair:ty, $v128:ident $v256:ident $v512:ident, $neon:ident $avx2:ident $avx512:ident) => {
        pub const $name: &[Kernels<$real>] = &[
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Kernels {
                whole: super::generated::whole::$avx512::KERNELS,
                ..widest::<crate::simd::$v512>(Level::Avx512)
            },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Kernels {
                whole: super::generated::whole::$avx2::KERNELS,
                ..wide::<crate::simd::$v256>(Level::Avx2)
            },
            #[cfg(any(
                all(target_arch = "x86_64", target_feature = "sse2"),
                all(target_arch = "wasm32", target_feature = "simd128"),
            ))]
            narrow::<crate::simd::$v128>(Level::V128),
            #[cfg(all(
                target_arch = "aarch64",
                target_endian = "little",
                target_feature = "neon"
            ))]
            Kernels {
                whole: super::generated::whole::$neon::KERNELS,
                ..roomy::<crate::simd::$v128>(Level::V128)
            },
            Kernels {
                name: Scalar::NAME,
                slowness: Scalar::SLOWNESS,
                ..fewest::<$pair>(Level::Scalar)
            },
        ];
    };
}

all_kernels!(SINGLE: f32, Pair<f32>, F32x4 F32x8 F32x16, neon_f32 avx2_f32 avx512_f32);
all_kernels!(DOUBLE: f64, DoublePair, F64x2 F64x4 F64x8, neon_f64 avx2_f64 avx512_f64);

/// [`Float::KERNELS`]. Each unit of code that named the constant would get a copy of it.
#[inline(never)]
fn all<T: Float>() -> &'static [Kernels<T>] {
    T::KERNELS
}

/// What a plan is made for.
#[derive(Clone, Copy)]
pub struct Cpu<T: 'static> {
    /// Those that it may choose from, widest first. The last have two lanes.
    pub kernels: &'static [Kernels<T>],
    pub sizes: &'static Sizes,
}

impl<T: Float> Cpu<T> {
    /// What this CPU may run.
    #[inline(never)]
    pub fn detect() -> Self {
        let lacking = all::<T>().iter().take_while(|kernels| !kernels.level.is_allowed()).count();
        Cpu { kernels: &all()[lacking..], sizes: &SIZES }
    }

    /// The widest kernels with at most this many lanes, or else the narrowest.
    #[inline(never)]
    pub fn fitting(self, lanes: usize) -> &'static Kernels<T> {
        let narrowest = &self.kernels[self.kernels.len() - 1];
        self.kernels.iter().find(|kernels| kernels.lanes <= lanes).unwrap_or(narrowest)
    }
}
