//! The loops that touch vectors, compiled once for each vector type and reached through a table.
//!
//! Each kernel takes a job of raw pointers and says what it requires of them. The algorithms that
//! own the tables check their slices against those requirements.

#[macro_use]
pub mod lanes;

pub mod codelet;
pub mod first;
pub mod hadamard;
pub mod pairs;
pub mod portable;
pub mod product;
pub mod rows;
pub mod transpose;
pub mod twiddle;

#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "wasm32", target_feature = "simd128"),
))]
mod v128;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

use super::Real;
use crate::simd::Level;
use codelet::{Radix, RealCodelet, Size, TwiddleCodelet};
use lanes::{Lanes, Token};
use portable::Pair;

/// A kernel that takes a job of type `J`.
pub type Kernel<J> = unsafe fn(&J);

/// A kernel around a codelet.
pub struct Butterflies<J> {
    pub run: Kernel<J>,
    pub size: Size,
}

/// One more than the largest radix of any codelet.
pub const RADICES: usize = 33;

/// A kernel for each radix that has one.
pub type ByRadix<J> = [Option<Butterflies<J>>; RADICES];

/// Every kernel for one vector type.
pub struct Kernels<T> {
    pub name: &'static str,
    pub level: Level,
    pub lanes: usize,
    /// See [`Token::SLOWNESS`].
    pub slowness: f32,
    pub registers: usize,
    /// See [`Lanes::zip_order`].
    pub zip_order: fn(usize) -> usize,
    pub complex_first: ByRadix<first::Job<T>>,
    pub real_first: ByRadix<first::Job<T>>,
    pub complex_matrix: Kernel<first::Job<T>>,
    pub real_matrix: Kernel<first::Job<T>>,
    pub in_place: ByRadix<twiddle::Job<T>>,
    pub holding: ByRadix<twiddle::Job<T>>,
    pub last: ByRadix<twiddle::LastJob<T>>,
    pub expand: Kernel<twiddle::Expansion<T>>,
    pub pack: Kernel<rows::Job<T>>,
    pub complex_unpack: Kernel<rows::Job<T>>,
    pub real_unpack: Kernel<rows::Job<T>>,
    pub multiply: Kernel<pairs::ProductJob<T>>,
    pub untangle: Kernel<pairs::Job<T>>,
    pub unfold: Kernel<pairs::Job<T>>,
    pub fold: Kernel<pairs::Job<T>>,
    pub cross_in: Kernel<pairs::Job<T>>,
    pub cross_out: Kernel<pairs::Job<T>>,
    pub within_vectors: Kernel<hadamard::Job<T>>,
    pub within_runs: Kernel<hadamard::Job<T>>,
    /// For radices 2, 4, 8 and 16.
    pub across: [Kernel<hadamard::Job<T>>; 4],
    pub product: Kernel<product::Job<T>>,
    pub transpose: Kernel<transpose::Job<T>>,
}

impl<T> Kernels<T> {
    /// Whether vectors from `reals` on never straddle a cache line.
    #[inline]
    pub fn are_aligned(&self, reals: *const T) -> bool {
        reals.addr() & (self.lanes * size_of::<T>() - 1) & 63 == 0
    }
}

/// A [`ByRadix`] of the listed radices.
macro_rules! by_radix {
    ($codelet:ident, $($kernel:ident)::+<$vector:ty $(, $complex:literal)?>, $radices:tt) => {
        by_radix!(@each $codelet, ($($kernel)::+), ($vector), ($($complex)?), $radices)
    };
    (@each $codelet:ident, $kernel:tt, $vector:tt, $complex:tt, [$($radix:literal)*]) => {{
        let mut table = [const { None }; RADICES];
        $(table[$radix] = Some(Butterflies {
            run: by_radix!(@name $kernel, $vector, $radix, $complex),
            size: <Radix<$radix> as $codelet>::SIZE,
        });)*
        table
    }};
    (@name ($($kernel:tt)*), ($vector:ty), $radix:literal, ($($complex:literal)?)) => {
        $($kernel)*::<$vector, $radix $(, $complex)?>
    };
}

/// Defines a function that gives the kernels of a vector type, with the listed radices.
///
/// Every user compiles every kernel, so a vector type gets only the radices that earn their time.
macro_rules! kernel_set {
    ($(#[$doc:meta])* $set:ident: complex $complex:tt real $real:tt in_place $in_place:tt last $last:tt) => {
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
                complex_first: by_radix!(RealCodelet, first::by_codelet<V, true>, $complex),
                real_first: by_radix!(RealCodelet, first::by_codelet<V, false>, $real),
                complex_matrix: first::by_matrix::<V, true>,
                real_matrix: first::by_matrix::<V, false>,
                in_place: by_radix!(TwiddleCodelet, twiddle::in_place<V>, $in_place),
                holding: by_radix!(TwiddleCodelet, twiddle::holding<V>, [2 3 4]),
                last: by_radix!(TwiddleCodelet, twiddle::last<V>, $last),
                expand: twiddle::expand::<V>,
                pack: rows::pack::<V>,
                complex_unpack: rows::unpack::<V, true>,
                real_unpack: rows::unpack::<V, false>,
                multiply: pairs::multiply::<V>,
                untangle: pairs::untangle::<V>,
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
                transpose: transpose::by_squares::<V>,
            }
        }
    };
}

kernel_set! {
    /// The kernels without vectors, which also serve the shortest lengths.
    fewest: complex [2 3 4 5 8] real [3 5] in_place [2 3 4 5 7 11 13] last [4]
}
kernel_set! {
    /// The kernels for 128-bit vectors.
    narrow: complex [2 3 4 5 6 7 8 12 16] real [3 5 7]
        in_place [2 3 4 5 6 7 8 11 13] last [2 3 4 5 8]
}
kernel_set! {
    /// The kernels for 256-bit vectors.
    wide: complex [4 5 6 7 8 9 10 11 12 13 14 15 16 20 25 27 32] real [5 7 9 11 13 15 25]
        in_place [2 3 4 5 6 7 8 9 10 11 12 13 16] last [2 3 4 5 6 7 8 9 10 12 16]
}
kernel_set! {
    /// The kernels for 512-bit vectors. Rows that would leave half a vector empty go to AVX2.
    widest: complex [8 12 14 15 16 32] real [15]
        in_place [2 3 4 5 6 7 8 9 10 16] last [2 3 4 5 6 7 8 10 16]
}

/// Defines the static `$name`: the kernels of this target for `$real`, widest first.
macro_rules! all_kernels {
    ($name:ident: $real:ty, $v128:ident, $v256:ident, $v512:ident) => {
        pub static $name: &[Kernels<$real>] = &[
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            widest::<crate::simd::$v512>(Level::Avx512),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            wide::<crate::simd::$v256>(Level::Avx2),
            #[cfg(any(
                all(target_arch = "x86_64", target_feature = "sse2"),
                all(target_arch = "aarch64", target_feature = "neon"),
                all(target_arch = "wasm32", target_feature = "simd128"),
            ))]
            narrow::<crate::simd::$v128>(Level::V128),
            fewest::<Pair<$real>>(Level::Scalar),
        ];
    };
}

all_kernels!(SINGLE: f32, F32x4, F32x8, F32x16);
all_kernels!(DOUBLE: f64, F64x2, F64x4, F64x8);

/// The kernels that this CPU may run, widest first. The last have two lanes.
pub fn available<T: Real>() -> impl Iterator<Item = &'static Kernels<T>> {
    T::kernels().iter().filter(|kernels| kernels.level.is_allowed())
}

/// The kernels that a plan may choose from, widest first. The last have two lanes.
#[derive(Clone, Copy)]
pub struct Machine<T: 'static>(pub &'static [Kernels<T>]);

impl<T: Real> Machine<T> {
    /// What this CPU may run.
    pub fn detect() -> Self {
        let all = T::kernels();
        Machine(&all[all.len() - available::<T>().count()..])
    }

    /// The widest kernels with at most this many lanes, or else the narrowest.
    pub fn fitting(self, lanes: usize) -> &'static Kernels<T> {
        self.0.iter().find(|kernels| kernels.lanes <= lanes).unwrap_or(&self.0[self.0.len() - 1])
    }
}
