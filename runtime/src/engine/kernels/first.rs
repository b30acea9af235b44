//! The first pass of a Fourier transform: butterflies down the columns of the caller's data, and a
//! transposition that leaves each column's bins as a row of the work array.
//!
//! Complex data stays interleaved until that transposition. A real-input butterfly on whole
//! vectors gives the cosine sums A and the sine sums B, and bins `k` and `radix - k` are A ± iB.

use super::codelet::{Radix, RealCodelet};
use super::lanes::{Lanes, MAX_LANES, Token, alternating, constant};
use super::rows::{block_count, block_start};
use crate::simd::align_spills;

/// How many bins [`by_matrix`] sums at once.
pub const MATRIX_BINS: usize = 4;

/// The arguments of a first pass.
///
/// The kernels require that `input` holds `radix` rows of `columns` elements, that those fill a
/// vector, and that `work` has a row at each of the `columns` places in `rows`.
pub struct Job<T> {
    pub input: *const T,
    pub columns: usize,
    pub work: *mut T,
    /// For each column, the row of `work` that gets its bins.
    pub rows: *const u32,
    pub inverse: bool,
    /// This and the rest are for [`by_matrix`].
    pub radix: usize,
    /// For each group of [`MATRIX_BINS`] bins and each `j` in `1..=radix / 2`, the bins' roots.
    pub matrix: *const T,
    /// Room for [`matrix_temporaries`] vectors.
    pub temporary: *mut T,
}

/// How many vectors [`by_matrix`] keeps in memory.
pub const fn matrix_temporaries(radix: usize) -> usize {
    2 * (radix + MATRIX_BINS)
}

/// The pass for a radix that has a codelet.
///
/// # Safety
/// `job` is as [`Job`] requires.
pub unsafe fn by_codelet<V: Lanes, const R: usize, const COMPLEX: bool>(job: &Job<V::Real>)
where
    Radix<R>: RealCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        |isa, job, ()| {
            align_spills();
            let mut tile = Tile::<V, COMPLEX>::first(isa, job);
            loop {
                let mut sums = [[constant::<V>(isa, 0.0); 2]; R];
                Radix::<R>::real(
                    isa,
                    // SAFETY: the codelet asks for rows below `R`.
                    #[inline(always)]
                    |row| unsafe { tile.read(row) },
                    #[inline(always)]
                    |at, value| sums[at / 2][at % 2] = value,
                );
                // SAFETY: the caller vouches for the tile.
                let rows = unsafe { tile.rows(R) };
                unrolled!(block < Tile::<V, COMPLEX>::blocks(R) => {
                    // SAFETY: the caller vouches for the rows.
                    unsafe { tile.write(&rows, block, R, &sums) };
                });
                if !tile.advance() {
                    break;
                }
            }
        },
    );
}

/// The pass for any odd radix, as a product with the matrix of its cosines and sines.
///
/// # Safety
/// `job` is as [`Job`] requires, with `temporary` aligned for `V`.
pub unsafe fn by_matrix<V: Lanes, const COMPLEX: bool>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `folded` takes `half` entries of the temporaries and `sums` at most
        // `half + MATRIX_BINS`, each written before it is read. The caller vouches for the rest.
        |isa, job, ()| unsafe {
            let (radix, half) = (job.radix, job.radix / 2);
            let folded = job.temporary.cast::<[V; 2]>();
            let sums = folded.add(half);
            let mut tile = Tile::<V, COMPLEX>::first(isa, job);
            loop {
                for j in 1..half + 1 {
                    let (near, far) = (tile.read(j), tile.read(radix - j));
                    folded.add(j - 1).write([near + far, near - far]);
                }
                let mut root = job.matrix;
                for group in 0..half / MATRIX_BINS + 1 {
                    let mut totals = [[tile.read(0), constant(isa, 0.0)]; MATRIX_BINS];
                    for j in 0..half {
                        let [even, odd] = folded.add(j).read();
                        for [cosines, sines] in &mut totals {
                            *cosines = even.mul_add(V::splat(isa, *root), *cosines);
                            *sines = odd.mul_add(V::splat(isa, *root.add(1)), *sines);
                            root = root.add(2);
                        }
                    }
                    sums.cast::<[[V; 2]; MATRIX_BINS]>().add(group).write(totals);
                }
                let (rows, sums) = (tile.rows(radix), core::slice::from_raw_parts(sums, half + 1));
                for block in 0..Tile::<V, COMPLEX>::blocks(radix) {
                    tile.write(&rows, block, radix, sums);
                }
                if !tile.advance() {
                    break;
                }
            }
        },
    );
}

/// The columns that one vector spans.
struct Tile<'a, V: Lanes, const COMPLEX: bool> {
    isa: V::Isa,
    job: &'a Job<V::Real>,
    column: usize,
    /// Turns B, its parts swapped, into iB, or into −iB for the inverse.
    quarter_turn: V,
}

impl<'a, V: Lanes, const COMPLEX: bool> Tile<'a, V, COMPLEX> {
    const PARTS: usize = if COMPLEX { 2 } else { 1 };
    const COLUMNS: usize = V::LANES / Self::PARTS;

    #[inline(always)]
    fn first(isa: V::Isa, job: &'a Job<V::Real>) -> Self {
        let sign = if job.inverse { 1.0 } else { -1.0 };
        Tile { isa, job, column: 0, quarter_turn: alternating(isa, sign, -sign) }
    }

    /// Moves on, unless this is the last tile, which may overlap the one before it.
    #[inline(always)]
    fn advance(&mut self) -> bool {
        let last = self.job.columns - Self::COLUMNS;
        let more = self.column < last;
        self.column = last.min(self.column + Self::COLUMNS);
        more
    }

    /// All bins are kept for complex data, and half for real.
    #[inline(always)]
    const fn bins(radix: usize) -> usize {
        if COMPLEX { radix } else { radix / 2 + 1 }
    }

    #[inline(always)]
    const fn blocks(radix: usize) -> usize {
        block_count(Self::bins(radix), V::LANES)
    }

    /// # Safety
    /// The input has this row.
    #[inline(always)]
    unsafe fn read(&self, row: usize) -> V {
        let stride = self.job.columns * Self::PARTS;
        // SAFETY: the tile lies inside the row.
        unsafe { V::read(self.isa, self.job.input.add(self.column * Self::PARTS + row * stride)) }
    }

    /// The row of each column.
    ///
    /// # Safety
    /// The job is valid for this radix.
    #[inline(always)]
    unsafe fn rows(&self, radix: usize) -> [*mut V::Real; MAX_LANES] {
        let mut rows = [self.job.work; MAX_LANES];
        for (column, row) in rows[..Self::COLUMNS].iter_mut().enumerate() {
            // SAFETY: `rows` has an entry for each column, and `work` a row for each entry.
            unsafe {
                let index = *self.job.rows.add(self.column + column) as usize;
                *row = row.add(index * Self::blocks(radix) * 2 * V::LANES);
            }
        }
        rows
    }

    /// Writes one block of each column's row.
    ///
    /// # Safety
    /// `rows` are this tile's, and have that block.
    #[inline(always)]
    unsafe fn write(
        &self,
        rows: &[*mut V::Real; MAX_LANES],
        block: usize,
        radix: usize,
        sums: &[[V; 2]],
    ) {
        let bins = Self::bins(radix);
        for part in 0..2 / Self::PARTS {
            let mut square = [self.quarter_turn; MAX_LANES];
            unrolled!(lane < V::LANES => {
                let k = block_start(block, bins, V::LANES) + V::zip_order(lane);
                let k = if k < radix { k } else { k % radix };
                square[lane] = match (COMPLEX, k < bins, part) {
                    (true, ..) => self.bin(k, radix, sums),
                    (false, true, _) => sums[k][part],
                    (false, false, 0) => sums[radix - k][0],
                    (false, false, _) => -sums[radix - k][1],
                };
            });
            V::transpose(&mut square);
            for (lane, vector) in square[..V::LANES].iter().enumerate() {
                let at = (2 * block + part + lane % Self::PARTS) * V::LANES;
                // SAFETY: a row has two vectors for each block.
                unsafe { vector.write(rows[lane / Self::PARTS].add(at)) };
            }
        }
    }

    #[inline(always)]
    fn bin(&self, k: usize, radix: usize, sums: &[[V; 2]]) -> V {
        if k == 0 || 2 * k == radix {
            sums[k][0]
        } else if 2 * k < radix {
            sums[k][1].swap_parts().mul_add(self.quarter_turn, sums[k][0])
        } else {
            sums[radix - k][1].swap_parts().neg_mul_add(self.quarter_turn, sums[radix - k][0])
        }
    }
}
