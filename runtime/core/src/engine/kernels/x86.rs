//! Lane moves for AVX2 and AVX-512.
//!
//! The cheap shuffles stay inside 128-bit blocks, so zips leave the pairs of a wider vector out of
//! order. The passes keep their data and tables in that order, and never pay to fix it.

use super::lanes::{Lanes, MAX_LANES, constant, halves_backward, transpose_in_blocks};
use super::memory::Source;
use super::picks::{Pick, PickedLanes};
use crate::engine::costs::Costs;
use crate::simd::{Avx2, Avx512, F32x8, F32x16, F64x4, F64x8};

impl_token!(Avx2 = "avx2,fma", "avx2", |_| 1.0, 16, true);
impl_token!(Avx512 = "avx512f,avx512vl", "avx512", avx512_slowness, 32, false);

fn avx512_slowness(costs: &Costs) -> f32 {
    let is_full = Avx512::detect_full_width().is_some();
    if is_full { costs.full_width_slowness } else { costs.half_width_slowness }
}

/// Unzips two vectors, each made of the listed blocks among the four in `$from`.
macro_rules! unzip_blocks {
    ($lanes:literal, $isa:ident, $from:ident, $([$low:literal $high:literal])*) => {{
        let (reals, block) = ($from.reals::<{ 2 * $lanes }>(0), $lanes / 2);
        let [first, second] = [$(Self::load_blocks($isa, &reals, [$low, $high].map(|at| at * block))),*];
        first.unzip(second)
    }};
}

/// The methods that are the same in both precisions. They move whole blocks, since Zen 2 and 3 take
/// twice as long over a shuffle that moves single lanes between blocks.
macro_rules! moves_of_blocks {
    ($lanes:literal) => {
        #[inline(always)]
        fn load_apart(isa: Avx2, from: Source<'_, Self::Real>) -> [Self; 2] {
            unzip_blocks!($lanes, isa, from, [0 2] [1 3])
        }
        #[inline(always)]
        fn load_apart_backward(isa: Avx2, from: Source<'_, Self::Real>) -> [Self; 2] {
            halves_backward(unzip_blocks!($lanes, isa, from, [2 0] [3 1]))
        }
        #[inline(always)]
        fn load_unzipped_backward(isa: Avx2, from: Source<'_, Self::Real>) -> [Self; 2] {
            halves_backward(unzip_blocks!($lanes, isa, from, [1 0] [3 2]))
        }
        #[inline(always)]
        unsafe fn read_transposed(
            isa: Avx2,
            first: *const Self::Real,
            bytes: usize,
        ) -> [Self; MAX_LANES] {
            const BLOCK: usize = $lanes / 2;
            let mut square = [constant::<Self>(isa, 0.0); MAX_LANES];
            unrolled!(at < $lanes => {
                let (row, side) = (at % BLOCK, at / BLOCK);
                // SAFETY: the caller vouches for both rows, and each is two blocks.
                let blocks = [row, row + BLOCK].map(|row| unsafe {
                    first.byte_add(row * bytes).cast::<[Self::Real; BLOCK]>().add(side).read_unaligned()
                });
                square[at] = Self::load_blocks(isa, blocks.as_flattened(), [0, BLOCK]);
            });
            transpose_in_blocks(&mut square);
            square
        }
        #[inline(always)]
        fn transpose(rows: &mut [Self; MAX_LANES]) {
            transpose_in_blocks(rows);
            for i in 0..$lanes / 2 {
                let (a, b) = (rows[i], rows[i + $lanes / 2]);
                (rows[i], rows[i + $lanes / 2]) = (a.blocks::<0x20>(b), a.blocks::<0x31>(b));
            }
        }
        #[inline(always)]
        fn interleave(self, other: Self) -> [Self; 2] {
            let [low, high] = self.zip(other);
            // The compiler would merge 0x20 and 0x31 with the zips.
            [high.blocks::<0x02>(low), high.blocks::<0x13>(low)]
        }
        #[inline(always)]
        fn deinterleave(self, other: Self) -> [Self; 2] {
            self.blocks::<0x20>(other).unzip(self.blocks::<0x31>(other))
        }
    };
}

impl Lanes for F32x8 {
    moves_of_blocks!(8);

    #[inline(always)]
    fn splat_pair(isa: Avx2, pair: &[f32; 2]) -> Self {
        Self::repeat2(isa, pair, 0)
    }
    #[inline(always)]
    fn swap_parts(self) -> Self {
        self.shuffle::<0b10_11_00_01>(self)
    }
    #[inline(always)]
    fn reverse_pairs(self) -> Self {
        self.exchange(2).exchange(4)
    }
    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        match distance {
            1 => self.swap_parts(),
            2 => self.shuffle::<0b01_00_11_10>(self),
            _ => self.blocks::<0x01>(self),
        }
    }
    #[inline(always)]
    fn blend_parts(self, other: Self) -> Self {
        self.blend::<0b1010_1010>(other)
    }
    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [self.zip_low(other), self.zip_high(other)]
    }
    #[inline(always)]
    fn unzip(self, other: Self) -> [Self; 2] {
        [self.shuffle::<0b10_00_10_00>(other), self.shuffle::<0b11_01_11_01>(other)]
    }
    #[inline(always)]
    fn zip_order(lane: usize) -> usize {
        [0, 1, 4, 5, 2, 3, 6, 7][lane]
    }
}

impl Lanes for F64x4 {
    moves_of_blocks!(4);

    #[inline(always)]
    fn splat_pair(isa: Avx2, pair: &[f64; 2]) -> Self {
        Self::repeat2(isa, pair, 0)
    }
    #[inline(always)]
    fn swap_parts(self) -> Self {
        self.shuffle::<0b0101>(self)
    }
    #[inline(always)]
    fn reverse_pairs(self) -> Self {
        self.blocks::<0x01>(self)
    }
    #[inline(always)]
    fn blend_parts(self, other: Self) -> Self {
        self.blend::<0b1010>(other)
    }
    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [self.shuffle::<0b0000>(other), self.shuffle::<0b1111>(other)]
    }
    #[inline(always)]
    fn unzip(self, other: Self) -> [Self; 2] {
        self.zip(other)
    }
    #[inline(always)]
    fn zip_order(lane: usize) -> usize {
        [0, 2, 1, 3][lane]
    }
}

macro_rules! pick_by_select {
    ($($vector:ty: $($lane:literal)*;)*) => { $(
        impl Pick for $vector {
            #[inline(always)]
            fn pick(self, other: Self, picks: &PickedLanes) -> Self {
                self.select_freely(other, [$(picks[$lane] as _),*])
            }
            #[inline(always)]
            fn repeated(isa: Avx512, pair: &[Self::Real; 2]) -> Self {
                Self::repeat2(isa, pair, 0)
            }
        }
    )* };
}

pick_by_select! {
    F32x16: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15;
    F64x8: 0 1 2 3 4 5 6 7;
}
