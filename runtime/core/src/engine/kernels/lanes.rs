//! The lane moves that the kernels need, on top of [`Vector`].
//!
//! A *pair* is two adjacent lanes, which hold a complex number when the data is interleaved.

use super::entry::Token;
use super::memory::{Source, store_block};
use crate::engine::Float;
use crate::simd::Vector;
use core::cell::Cell;

/// The most lanes that any vector has.
pub const MAX_LANES: usize = 16;

/// Runs `$body` with each constant `$index` below `$count`, which is at most [`MAX_LANES`].
///
/// An array of vectors stays in registers only if every index is a constant, and the compiler
/// does not unroll the longer loops.
macro_rules! unrolled {
    ($index:ident < $count:expr => $body:block) => {
        const { assert!($count <= $crate::engine::kernels::lanes::MAX_LANES) };
        unrolled!(@each $index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    };
    (@each $index:ident, $count:expr, $body:block, $($value:literal)*) => { $(
        if const { $value < $count } {
            let $index: usize = $value;
            $body
        }
    )* };
}

/// A vector of at least one pair.
pub trait Lanes: Vector<Real: Float, Isa: Token> {
    /// Exchanges the lanes of each pair.
    fn swap_parts(self) -> Self;
    /// Reverses the order of the pairs.
    fn reverse_pairs(self) -> Self;
    /// The first lane of each pair from `self`, and the second from `other`.
    fn blend_parts(self, other: Self) -> Self;
    /// Makes a pair of each lane of `self` and the same lane of `other`. Lane `i` gives pair
    /// `zip_order(i)`, counting through both results.
    fn zip(self, other: Self) -> [Self; 2];
    /// Undoes [`Lanes::zip`].
    fn unzip(self, other: Self) -> [Self; 2];

    /// Moves lane `i` to lane `i ^ distance`, for a power of two below `LANES`. Vectors of more
    /// than two pairs override this.
    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        if distance == 1 { self.swap_parts() } else { self.reverse_pairs() }
    }

    /// See [`Lanes::zip`]. The cheap shuffles stay inside 128-bit blocks, so wider vectors override
    /// this and the two methods that follow.
    #[inline(always)]
    fn zip_order(lane: usize) -> usize {
        lane
    }

    /// [`Lanes::zip`], with the pairs in the order of their lanes.
    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        self.zip(other)
    }

    /// Undoes [`Lanes::interleave`].
    #[inline(always)]
    fn deinterleave(self, other: Self) -> [Self; 2] {
        self.unzip(other)
    }

    /// Reads two vectors of pairs from `at` on, and unzips them.
    #[inline(always)]
    fn load_unzipped(isa: Self::Isa, from: Source<'_, Self::Real>, at: usize) -> [Self; 2] {
        let [low, high] = from.load_block::<Self>(isa, at);
        low.unzip(high)
    }

    /// [`Lanes::deinterleave`] of the two vectors in `from`.
    #[inline(always)]
    fn load_apart(isa: Self::Isa, from: Source<'_, Self::Real>) -> [Self; 2] {
        if zips_in_order::<Self>() {
            return Self::load_unzipped(isa, from, 0);
        }
        let [low, high] = from.load_block::<Self>(isa, 0);
        low.deinterleave(high)
    }

    /// [`Lanes::load_apart`], with each result backward.
    #[inline(always)]
    fn load_apart_backward(isa: Self::Isa, from: Source<'_, Self::Real>) -> [Self; 2] {
        backward(Self::load_apart(isa, from))
    }

    /// [`Lanes::load_unzipped`], with each result backward.
    #[inline(always)]
    fn load_unzipped_backward(isa: Self::Isa, from: Source<'_, Self::Real>) -> [Self; 2] {
        backward(Self::load_unzipped(isa, from, 0))
    }

    /// Zips two vectors, and writes the pairs from `to[at]` on.
    #[inline(always)]
    fn store_zipped([first, second]: [Self; 2], to: &[Cell<Self::Real>], at: usize) {
        store_block(first.zip(second), to, at);
    }

    /// Whether a loop should step a pointer along each of its arrays, instead of adding a stride
    /// to one pointer for each access.
    const STEPS_POINTERS: bool = false;

    /// Each of the values in every lane.
    #[inline(always)]
    fn splat_each(isa: Self::Isa, &[a, b, c, d]: &[Self::Real; 4]) -> [Self; 4] {
        [Self::splat(isa, a), Self::splat(isa, b), Self::splat(isa, c), Self::splat(isa, d)]
    }

    /// The two values in every pair.
    #[inline(always)]
    fn splat_pair(isa: Self::Isa, &[first, second]: &[Self::Real; 2]) -> Self {
        Self::splat(isa, first).blend_parts(Self::splat(isa, second))
    }

    /// The columns of a square whose rows start at `first`, so many `bytes` apart.
    ///
    /// # Safety
    /// Each of the `LANES` rows is valid for reading a vector. It need not be aligned at all.
    #[inline(always)]
    unsafe fn read_transposed(
        isa: Self::Isa,
        first: *const Self::Real,
        bytes: usize,
    ) -> [Self; MAX_LANES] {
        let mut square = [constant::<Self>(isa, 0.0); MAX_LANES];
        for (row, vector) in square[..Self::LANES].iter_mut().enumerate() {
            // SAFETY: the caller vouches for the row.
            *vector = unsafe { Self::read(isa, first.byte_add(row * bytes)) };
        }
        Self::transpose(&mut square);
        square
    }

    /// Transposes the first `LANES` rows. Vectors of several blocks override this.
    #[inline(always)]
    fn transpose(rows: &mut [Self; MAX_LANES]) {
        transpose_in_blocks(rows);
    }
}

/// Transposes each square of 128-bit blocks where it lies, in the first `LANES` rows. Each round of
/// zips rotates the bits of an index by one.
#[inline(always)]
pub fn transpose_in_blocks<V: Lanes>(rows: &mut [V; MAX_LANES]) {
    let block = const { block::<V>() };
    for _ in 0..block.ilog2() {
        let before = *rows;
        for i in 0..V::LANES / 2 {
            let (square, row) = (i / (block / 2) * block, i % (block / 2));
            let (a, b) = (before[square + row], before[square + row + block / 2]);
            [rows[square + 2 * row], rows[square + 2 * row + 1]] = a.zip(b);
        }
    }
}

/// The lanes in 128 bits, or in all of a shorter vector.
pub const fn block<V: Vector>() -> usize {
    if size_of::<V>() < 16 { V::LANES } else { 16 / size_of::<V::Real>() }
}

/// `value` in every lane.
#[inline(always)]
pub fn constant<V: Lanes>(isa: V::Isa, value: f64) -> V {
    V::splat(isa, V::Real::from_f64(value))
}

/// `first` and `second` in every pair.
#[inline(always)]
pub fn alternating<V: Lanes>(isa: V::Isa, first: f64, second: f64) -> V {
    constant::<V>(isa, first).blend_parts(constant(isa, second))
}

/// Gives back a closure. Only as an argument can one be marked `#[inline(always)]`, without which
/// it may be compiled apart from its kernel, and so without the instruction set.
#[inline(always)]
pub fn inlined<F>(closure: F) -> F {
    closure
}

/// Reverses the order of the lanes.
#[inline(always)]
pub fn reversed<V: Lanes>(vector: V) -> V {
    vector.swap_parts().reverse_pairs()
}

/// Reverses the order of a block's bins. [`Lanes::zip_order`] reads the same backward.
#[inline(always)]
pub fn backward<V: Lanes>([re, im]: [V; 2]) -> [V; 2] {
    [reversed(re), reversed(im)]
}

/// Reverses each half of each vector.
#[inline(always)]
pub fn halves_backward<V: Lanes>(mut parts: [V; 2]) -> [V; 2] {
    unrolled!(bit < V::LANES.ilog2() as usize - 1 => {
        parts = [parts[0].exchange(1 << bit), parts[1].exchange(1 << bit)];
    });
    parts
}

/// Whether zips keep the pairs in order, as they do inside 128 bits.
pub const fn zips_in_order<V>() -> bool {
    size_of::<V>() <= 16
}
