//! The loops that touch vectors, compiled once for each vector type and reached through a table.
//!
//! Each kernel takes a job, made of the views in [`memory`], and checks it on entry, or else is reached
//! through a pass that does. The engine's `unsafe` code is all here.

#[macro_use]
mod entry;
#[macro_use]
pub mod lanes;
#[macro_use]
pub mod radices;

pub mod bins;
pub mod blocks;
pub mod codelet;
pub mod columns;
mod cursors;
pub mod dense;
pub mod first;
pub mod first_pass;
pub mod hadamard;
pub mod memory;
pub mod merge_pass;
pub mod mirror;
pub mod mix;
pub mod pairs;
pub mod permutation;
pub mod prefetch;
pub mod product;
pub mod reorder;
pub mod rows;
pub mod scalar;
pub mod sets;
pub mod short_columns;
pub mod tiny;
pub mod transpose;
pub mod turn;
mod twiddle;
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
use columns::{ColumnKernel, PickKernel};
use dense::{DenseKernels, MOST_VECTORS};
use first_pass::{FirstKernel, MatrixKernel};
use hadamard::HadamardKernel;
use kronel_maths::Kind;
use merge_pass::{LastKernel, MergeKernel};
use mirror::MirrorKernel;
use mix::Mixers;
use pairs::{CrossKernel, FactorKernel, PairKernel};
use radices::{ByRadix, RadixKernel};
use short_columns::ShortKernel;

/// Every kernel for one vector type. It is found only on a CPU that can run them.
pub struct Kernels<T: 'static> {
    pub name: &'static str,
    pub lanes: usize,
    /// See [`entry::Token::SLOWNESS`].
    pub slowness: fn(&Costs) -> f32,
    pub registers: usize,
    /// See [`lanes::Lanes::zip_order`].
    pub zip_order: fn(usize) -> usize,
    pub(super) complex_first: ByRadix<FirstKernel<T>>,
    pub(super) real_first: ByRadix<FirstKernel<T>>,
    pub folding_first: ByRadix<FirstKernel<T>>,
    pub(super) complex_matrix: MatrixKernel<T>,
    pub(super) real_matrix: MatrixKernel<T>,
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
    pub(super) squares: Option<transpose::Squares>,
    pub columns: ByRadix<ColumnKernel<T>>,
    pub picking: ByRadix<PickKernel<T>>,
    pub short_fourier: ByRadix<ShortKernel<T>>,
    /// Of type II, and of type III.
    pub short_cosines: [ByRadix<ShortKernel<T>>; 2],
    pub mixers: Mixers<T>,
    /// Smallest first.
    pub dense: [Option<DenseKernels<T>>; MOST_VECTORS],
    /// For lines of two reals, of three, and so on.
    pub tiny: &'static [whole::WholeFunction<T>],
    /// They need no more than its instruction set, on which [`Self::whole`] relies.
    pub(super) whole: &'static [whole::WholeKernel<T>],
}

impl<T: Float> Kernels<T> {
    /// Whether vectors from the start of `reals` on never straddle a cache line.
    #[inline]
    pub fn are_aligned(&self, reals: &[T]) -> bool {
        reals.as_ptr().addr() & (self.lanes * size_of::<T>() - 1) & (memory::CACHE_LINE - 1) == 0
    }

    /// The cycles of an operation on a vector, in the generated whole transform of this `kind`.
    pub fn whole_operation(&self, costs: &Costs, kind: Kind) -> f32 {
        let bytes = self.lanes * size_of::<T>();
        let widening = if bytes > 32 { costs.whole_widening } else { 1.0 };
        let real = if bytes > 16 && kind != Kind::Dft { costs.whole_real } else { 1.0 };
        costs.whole_operation * (self.slowness)(costs) * widening * real
    }

    /// The first passes that have a codelet.
    pub fn first(&self, is_complex: bool) -> &ByRadix<FirstKernel<T>> {
        if is_complex { &self.complex_first } else { &self.real_first }
    }

    /// The merge of this radix that also writes the output, if it has one for rows of `bins`.
    pub fn last(&self, radix: usize, bins: usize) -> Option<&'static RadixKernel<LastKernel<T>>> {
        self.last.get(radix).filter(|_| bins >= self.lanes)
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
        Cpu { kernels: T::KERNELS.allowed(), sizes: &SIZES }
    }

    /// The widest kernels with at most this many lanes, or else the narrowest.
    #[inline(never)]
    pub fn fitting(self, lanes: usize) -> &'static Kernels<T> {
        let narrowest = &self.kernels[self.kernels.len() - 1];
        self.kernels.iter().find(|kernels| kernels.lanes <= lanes).unwrap_or(narrowest)
    }
}
