//! The lane moves of any vector that can pick lanes freely.

use super::entry::Token;
use super::lanes::{Lanes, MAX_LANES, block, transpose_in_blocks};
use crate::engine::Float;
use crate::simd::Vector;

/// For each lane of a result, a lane of two operands. The second's follow the first's.
pub type PickedLanes = [usize; MAX_LANES];

/// A vector with one instruction for every shuffle.
pub trait Pick: Vector<Real: Float, Isa: Token> {
    /// The lanes that `picks` names.
    fn pick(self, other: Self, picks: &PickedLanes) -> Self;
    /// See [`Lanes::splat_pair`].
    fn repeated(isa: Self::Isa, pair: &[Self::Real; 2]) -> Self;
}

/// The constant [`PickedLanes`] whose entry `$lane` is `$from`.
macro_rules! picks {
    (|$lane:ident| $from:expr) => {
        &const {
            let (mut picks, mut $lane) = ([0; MAX_LANES], 0);
            while $lane < V::LANES {
                picks[$lane] = $from;
                $lane += 1;
            }
            picks
        }
    };
}

impl<V: Pick> Lanes for V {
    #[inline(always)]
    fn splat_pair(isa: Self::Isa, pair: &[Self::Real; 2]) -> Self {
        Self::repeated(isa, pair)
    }
    #[inline(always)]
    fn swap_parts(self) -> Self {
        self.pick(self, picks!(|i| i ^ 1))
    }
    #[inline(always)]
    fn reverse_pairs(self) -> Self {
        self.pick(self, picks!(|i| i ^ (V::LANES - 2)))
    }
    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        let picks = match distance {
            1 => picks!(|i| i ^ 1),
            2 => picks!(|i| i ^ 2),
            4 => picks!(|i| i ^ 4),
            _ => picks!(|i| i ^ 8),
        };
        self.pick(self, picks)
    }
    #[inline(always)]
    fn blend_parts(self, other: Self) -> Self {
        self.pick(other, picks!(|i| i + i % 2 * V::LANES))
    }
    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [
            self.pick(other, picks!(|i| zip_in_blocks::<V>(i, 0))),
            self.pick(other, picks!(|i| zip_in_blocks::<V>(i, 1))),
        ]
    }
    #[inline(always)]
    fn unzip(self, other: Self) -> [Self; 2] {
        [
            self.pick(other, picks!(|i| unzip_in_blocks::<V>(i))),
            self.pick(other, picks!(|i| unzip_in_blocks::<V>(i) + 1)),
        ]
    }
    #[inline(always)]
    fn zip_order(lane: usize) -> usize {
        let (block, half) = const { (block::<V>(), block::<V>() / 2) };
        lane % block / half * (V::LANES / 2) + lane / block * half + lane % half
    }
    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [
            self.pick(other, picks!(|i| i / 2 + i % 2 * V::LANES)),
            self.pick(other, picks!(|i| (i + V::LANES) / 2 + i % 2 * V::LANES)),
        ]
    }
    #[inline(always)]
    fn deinterleave(self, other: Self) -> [Self; 2] {
        [self.pick(other, picks!(|i| 2 * i)), self.pick(other, picks!(|i| 2 * i + 1))]
    }
    /// Zips inside 128-bit blocks, then moves whole blocks. Both have instructions that are quicker
    /// than the general shuffle, and need no register for their picks.
    #[inline(always)]
    fn transpose(rows: &mut [Self; MAX_LANES]) {
        let (block, blocks) = const { (block::<V>(), V::LANES / block::<V>()) };
        transpose_in_blocks(rows);
        for _ in 0..blocks.ilog2() {
            let before = *rows;
            for i in 0..V::LANES / 2 {
                let (a, b) = (before[i + i / block * block], before[i + i / block * block + block]);
                rows[i] = a.pick(b, picks!(|i| unzip_blocks::<V>(i, 0)));
                rows[i + V::LANES / 2] = a.pick(b, picks!(|i| unzip_blocks::<V>(i, 1)));
            }
        }
    }
}

/// The pick that interleaves this half of each block of two vectors.
const fn zip_in_blocks<V: Vector>(lane: usize, half: usize) -> usize {
    let (block, within) = (block::<V>(), lane % block::<V>());
    lane - within + (within + half * block) / 2 + lane % 2 * V::LANES
}

/// The pick that takes the even lanes of each block of two vectors.
const fn unzip_in_blocks<V: Vector>(lane: usize) -> usize {
    let (block, within) = (block::<V>(), lane % block::<V>());
    lane - within + 2 * within % block + 2 * within / block * V::LANES
}

/// The pick that takes every other block of two vectors, from block `first` on.
const fn unzip_blocks<V: Vector>(lane: usize, first: usize) -> usize {
    lane + (lane / block::<V>() + first) * block::<V>()
}
