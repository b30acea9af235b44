//! Which kernels each vector type has, and which of those sets a CPU may run.
//!
//! Kernels are called with no check, so a set leaves this file only if the CPU has its instructions.

use super::codelet::{CosineCodelet, Radix, RealCodelet, TwiddleCodelet};
use super::columns::{self, ColumnJob, PickJob};
use super::dense::{DenseKernels, MOST_VECTORS};
use super::entry::Token;
use super::first;
use super::hadamard::{self, HadamardJob};
use super::lanes::Lanes;
use super::mirror::{self, ExpandJob, MirrorJob};
use super::mix::{self, MixJob, Mixers};
use super::pairs::{self, CrossJob, FactorJob, PairJob};
use super::product::{self, ProductJob};
use super::radices::{ByRadix, RadixKernel};
use super::reorder::{self, ReflectJob, ShuffleJob, UnshuffleJob};
use super::rows::{self, UnpackJob};
use super::scalar::{DoublePair, Pair};
use super::short_columns::{self, ShortJob};
use super::transpose::{self, Squares, TransposeJob};
use super::turn::{self, TurnJob};
use super::whole::Weights;
use super::{Kernels, tiny, twiddle};
use crate::engine::Float;
use crate::simd::{Level, Scalar};

/// Defines a function that gives the kernels of a vector type, with the listed radices.
///
/// Users compile every kernel, so a vector type gets only the radices that earn their time.
/// In `single` precision, fewer first passes fill their vectors.
/// Unoptimized, each must also fit the 256 KiB of stack that a plan may take: `scripts/guest` checks.
macro_rules! kernel_set {
    ($(#[$doc:meta])* $set:ident: complex $complex:tt $(single $single_complex:tt)? real $real:tt $(single $single_real:tt)? folding $folding:tt
        in_place $in_place:tt holding $holding:tt last $last:tt columns $columns:tt picking $picking:tt
        fourier $fourier:tt cosines $cosines:tt dense [$($vectors:literal)*] tiny [$($reals:literal)*]) => {
        $(#[$doc])*
        ///
        /// # Safety
        /// They are used only on a CPU that has the instruction set of `V`.
        #[allow(dead_code, reason = "some targets lack the vectors")]
        pub const unsafe fn $set<T: Float, V: Lanes<Real = T>>() -> Kernels<T> {
            // SAFETY: the caller's promise is passed on.
            unsafe { Kernels {
                name: V::Isa::NAME,
                lanes: V::LANES,
                slowness: V::Isa::SLOWNESS,
                registers: V::Isa::REGISTERS,
                zip_order: V::zip_order,
                complex_first: match size_of::<T>() {
                    $(4 => by_radix!(RealCodelet, first::by_codelet<true>, unchecked, $single_complex),)?
                    _ => by_radix!(RealCodelet, first::by_codelet<true>, unchecked, $complex),
                },
                real_first: match size_of::<T>() {
                    $(4 => by_radix!(RealCodelet, first::by_codelet<false>, unchecked, $single_real),)?
                    _ => by_radix!(RealCodelet, first::by_codelet<false>, unchecked, $real),
                },
                folding_first: by_radix!(RealCodelet, first::folding, unchecked, $folding),
                complex_matrix: entry!(unchecked first::by_matrix::<V, true>),
                real_matrix: entry!(unchecked first::by_matrix::<V, false>),
                in_place: by_radix!(TwiddleCodelet, twiddle::in_place, unchecked, $in_place),
                holding: by_radix!(TwiddleCodelet, twiddle::holding, unchecked, $holding),
                last: by_radix!(TwiddleCodelet, twiddle::last, unchecked, $last),
                turn: entry!(turn::turn::<V>, TurnJob<T>),
                expand: entry!(mirror::expand::<V>, ExpandJob<T>),
                complex_unpack: entry!(rows::unpack::<V, true>, UnpackJob<T>),
                real_unpack: entry!(rows::unpack::<V, false>, UnpackJob<T>),
                multiply: entry!(pairs::multiply::<V>, FactorJob<T>),
                untangle: entry!(mirror::untangle::<V>, MirrorJob<T>),
                to_cosines: entry!(mirror::cosines::<V, false>, MirrorJob<T>),
                from_cosines: entry!(mirror::cosines::<V, true>, MirrorJob<T>),
                shuffle: entry!(reorder::shuffle::<V>, ShuffleJob<T>),
                unshuffle: entry!(reorder::unshuffle::<V, true>, UnshuffleJob<T>),
                interleave: entry!(reorder::unshuffle::<V, false>, UnshuffleJob<T>),
                reflect: entry!(reorder::reflect::<V>, ReflectJob<T>),
                unfold: entry!(pairs::unfold::<V>, PairJob<T>),
                fold: entry!(pairs::fold::<V>, PairJob<T>),
                cross_in: entry!(pairs::cross::<V, true>, CrossJob<T>),
                cross_out: entry!(pairs::cross::<V, false>, CrossJob<T>),
                within_vectors: entry!(hadamard::within::<V, false>, HadamardJob<T>),
                within_runs: entry!(hadamard::within::<V, true>, HadamardJob<T>),
                across: [
                    entry!(hadamard::across::<V, 2>, HadamardJob<T>),
                    entry!(hadamard::across::<V, 4>, HadamardJob<T>),
                    entry!(hadamard::across::<V, 8>, HadamardJob<T>),
                    entry!(hadamard::across::<V, 16>, HadamardJob<T>),
                ],
                product: entry!(product::multiply::<V>, ProductJob<T>),
                // Squares of two are no quicker than single elements.
                squares: match V::LANES {
                    2 => None,
                    side => Some(Squares {
                        side,
                        kernel: entry!(transpose::by_squares::<V>, TransposeJob),
                        pairs: [
                            entry!(transpose::by_pairs::<V, false>, TransposeJob),
                            entry!(transpose::by_pairs::<V, true>, TransposeJob),
                        ],
                    }),
                },
                columns: by_radix!(RealCodelet, columns::butterflies, (ColumnJob<T>), $columns),
                picking: by_radix!(RealCodelet, columns::picking, (PickJob<T>), $picking),
                short_fourier: by_radix!(RealCodelet, short_columns::fourier, (ShortJob<T>), $fourier),
                short_cosines: [
                    by_radix!(CosineCodelet<false>, short_columns::cosines<false>, (ShortJob<T>), $cosines),
                    by_radix!(CosineCodelet<true>, short_columns::cosines<true>, (ShortJob<T>), $cosines),
                ],
                mixers: Mixers {
                    small: entry!(mix::mix::<V, 2>, MixJob<T, 2>),
                    large: entry!(mix::mix::<V, 4>, MixJob<T, 4>),
                },
                dense: {
                    let mut table = [const { None }; MOST_VECTORS];
                    $(table[$vectors - 1] = Some(DenseKernels::of::<V, $vectors>());)*
                    table
                },
                tiny: const { &[$(entry!(tiny::product::<V, $reals>; Weights<T>)),*] },
                whole: &[],
            } }
        }
    };
}

kernel_set! {
    /// The kernels without vectors, which also serve the shortest lengths.
    fewest: complex [2 3 4 5 8] real [3 5] folding []
        in_place [2 3 4 5 7 11 13] holding [4] last [1 4]
        columns [1] picking [] fourier [] cosines [] dense [1 2] tiny []
}
kernel_set! {
    /// The kernels for 128-bit vectors.
    narrow: complex [2 3 4 5 6 7 8 12 16] real [3 5 7] folding []
        in_place [2 3 4 5 6 7 8 11 13] holding [3 4] last [1 2 3 4 5 8]
        columns [1 2 3 4 5 8] picking [] fourier [2 3 4 5 8] cosines [] dense [1 2 4] tiny [2 3 4]
}
kernel_set! {
    /// The kernels for NEON, whose 32 registers hold larger butterflies.
    roomy: complex [2 3 4 5 6 7 8 9 10 12 15 16] real [3 5 7 9 15] folding [8]
        in_place [2 3 4 5 6 7 8 9 10 11 13] holding [2 3 4 5 6] last [1 2 3 4 5 6 7 8 9 10]
        columns [1 2 3 4 5 6 7 8 16] picking [4 8]
        fourier [2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 18 20 24 28 32]
        cosines [4 6 8 10 12 16 20 24 32] dense [1 2 3 4 6] tiny [2 3 4 5 6 7 8]
}
kernel_set! {
    /// The kernels for 256-bit vectors.
    wide: complex [4 6 7 8 9 10 11 12 13 14 15 16 25 27] single [6 7 8 9 10 11 13 14 15 16 25 27]
        real [5 7 9 11 13 15 25] folding [8]
        in_place [2 3 4 5 6 7 8 9 10 11 12 13] holding [2 3 4] last [1 2 3 4 5 6 7 8 9 10 12]
        columns [1 2 3 4 5 6 7 8 10 12 16] picking [4 8]
        fourier [2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 18 20 24 28 32]
        cosines [4 6 8 10 12 16 20 24 32] dense [1 2 3 4 6] tiny [2 3 4 5 6 7 8]
}
kernel_set! {
    /// The kernels for 512-bit vectors. Rows that would leave half a vector empty go to AVX2.
    widest: complex [7 8 11 12 13 14 15 16 25 27 32] single [11 12 13 14 15 16 21 25 27 32]
        real [15] single [] folding [16]
        in_place [2 3 4 5 6 7 8 9 10 11 13 16] holding [2 3 4] last [1 2 3 4 5 6 7 8 10 16]
        columns [1 2 3 4 5 8 15 16 32] picking [4 8] fourier [2 3 4 5 8 13 15 16 20 32]
        cosines [] dense [1 2 3 4 6] tiny []
}

/// The kernels of this target for one precision, widest first, and the level that each set needs.
pub struct Sets<T: 'static> {
    kernels: &'static [Kernels<T>],
    levels: &'static [Level],
}

impl<T> Sets<T> {
    /// Those that this CPU may run. Each level includes the narrower ones.
    #[inline(always)]
    pub fn allowed(&self) -> &'static [Kernels<T>] {
        &self.kernels[lacking(self.levels)..]
    }
}

#[inline(never)]
fn lacking(levels: &[Level]) -> usize {
    levels.iter().take_while(|level| !level.is_allowed()).count()
}

/// Makes [`Sets`] of those that the target has.
macro_rules! sets {
    ($($(#[$on:meta])? $level:ident: $kernels:expr,)*) => {
        Sets {
            // SAFETY: each level has its set's instructions, unless the build requires them.
            kernels: &[$($(#[$on])? unsafe { $kernels }),*],
            levels: &[$($(#[$on])? Level::$level),*],
        }
    };
}

/// Defines the constant `$name`, the [`Sets`] for `$real`.
macro_rules! all_kernels {
    ($name:ident: $real:ty, $pair:ty, $v128:ident $v256:ident $v512:ident, $neon:ident $avx2:ident $avx512:ident) => {
        pub const $name: Sets<$real> = sets! {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Avx512: Kernels { whole: crate::engine::generated::whole::$avx512::KERNELS, ..widest::<_, crate::simd::$v512>() },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Avx2: Kernels { whole: crate::engine::generated::whole::$avx2::KERNELS, ..wide::<_, crate::simd::$v256>() },
            #[cfg(any(
                all(target_arch = "x86_64", target_feature = "sse2"),
                all(target_arch = "wasm32", target_feature = "simd128"),
            ))]
            V128: narrow::<_, crate::simd::$v128>(),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            V128: Kernels { whole: crate::engine::generated::whole::$neon::KERNELS, ..roomy::<_, crate::simd::$v128>() },
            Scalar: Kernels { name: Scalar::NAME, slowness: Scalar::SLOWNESS, ..fewest::<_, $pair>() },
        };
    };
}

all_kernels!(SINGLE: f32, Pair<f32>, F32x4 F32x8 F32x16, neon_f32 avx2_f32 avx512_f32);
all_kernels!(DOUBLE: f64, DoublePair, F64x2 F64x4 F64x8, neon_f64 avx2_f64 avx512_f64);

/// The transpositions of `f64` that this CPU may run, widest first. They move complex `f32` too, and a
/// program that named their sets for that would link all the other kernels.
pub(super) fn squares_of_pairs() -> &'static [Option<Squares>] {
    const ALL: [Option<Squares>; DOUBLE.levels.len()] = {
        let (mut all, mut at) = ([None; DOUBLE.levels.len()], 0);
        while at < all.len() {
            all[at] = DOUBLE.kernels[at].squares;
            at += 1;
        }
        all
    };
    &ALL[lacking(const { DOUBLE.levels })..]
}
