//! The first pass of a Fourier transform: butterflies down the columns of the caller's data, and a
//! transposition that leaves each column's bins as a row of the work array.
//! Complex data stays interleaved until then.

use super::bins::{column_bins, mirrored_bins};
use super::codelet::{Radix, RealCodelet};
use super::cursors::Cursors;
use super::first_pass::{FirstShape, Sides};
use super::lanes::{Lanes, MAX_LANES, block, constant, inlined, reversed};
use super::memory::{CACHE_LINE, Source, keep_rolled, require, reread};
use super::prefetch::prefetch_rows;
use super::rows::{block_count, block_start};
use crate::simd::align_spills;
use core::slice;

/// How many bins [`by_matrix`] sums at once.
pub const MATRIX_BINS: usize = 4;

/// What [`by_matrix`] takes in place of a shape.
pub struct MatrixJob<T> {
    pub pass: FirstShape<T>,
    pub radix: usize,
    /// For each group of [`MATRIX_BINS`] bins and each `j` in `1..=radix / 2`, the bins' roots.
    pub matrix: *const T,
    /// Room for [`matrix_temporaries`] vectors, apart from all else.
    pub temporary: *mut T,
}

/// The reals in [`MatrixJob::matrix`].
pub const fn matrix_len(radix: usize) -> usize {
    2 * (radix / 2) * (radix / 2 + 1).next_multiple_of(MATRIX_BINS)
}

/// How many vectors [`by_matrix`] keeps in memory.
pub const fn matrix_temporaries(radix: usize) -> usize {
    3 * radix + 2 * (MATRIX_BINS + MAX_LANES)
}

/// The pass for a radix that has a codelet.
///
/// # Safety
/// See [`FirstKernel`](super::first_pass::FirstKernel).
#[inline(always)]
pub unsafe fn by_codelet<V: Lanes, const R: usize, const COMPLEX: bool>(
    isa: V::Isa,
    shape: &FirstShape<V::Real>,
    sides: Sides<V::Real>,
    places: (*const u32, usize),
) where
    Radix<R>: RealCodelet,
{
    ColumnTile::<V, COMPLEX>::first(isa, (shape, R), sides, places).write_each(
        #[inline(always)]
        |tile| {
            let inputs = Cursors::<V, R>::new(tile.top(), tile.stride);
            let bins = column_bins::<V, R, COMPLEX>(
                isa,
                #[inline(always)]
                // SAFETY: the input has `R` rows, and the tile lies inside each.
                |row| unsafe { V::read(isa, inputs.get(row)) },
                tile.quarter_turn,
            );
            tile.prefetch(shape.ahead);
            bins
        },
        |column| column,
    );
}

/// [`by_codelet`] for the complex numbers that [`shuffle`](super::reorder::shuffle) would make of real
/// samples: the even ones are the upper half of the rows, and the odd ones, backward, the lower.
///
/// # Safety
/// As for that, and the pass takes all the columns.
#[inline(always)]
pub unsafe fn folding<V: Lanes, const R: usize>(
    isa: V::Isa,
    shape: &FirstShape<V::Real>,
    sides: Sides<V::Real>,
    places: (*const u32, usize),
) where
    Radix<R>: RealCodelet,
{
    const { assert!(R.is_multiple_of(2)) };
    // Where the quicker unzipping keeps pairs together, their columns may be out of order.
    let in_order = const { block::<V>() < 4 };
    ColumnTile::<V, true>::first(isa, (shape, R), sides, places).write_each(
        #[inline(always)]
        |tile| {
            let [near, far] = [tile.column, tile.last - tile.column].map(|column| {
                Cursors::<V, R>::new(tile.input.wrapping_add(4 * column), 2 * tile.stride)
            });
            column_bins::<V, R, true>(
                isa,
                #[inline(always)]
                |row| {
                    let start = if row < R / 2 { near.get(row) } else { far.get(R - 1 - row) };
                    // SAFETY: the samples are `R / 2` rows of twice the stride, and each holds the tile twice over.
                    let samples =
                        Source::from(unsafe { slice::from_raw_parts(start, 2 * V::LANES) });
                    match (row < R / 2, in_order) {
                        (true, true) => V::load_apart(isa, samples)[0],
                        (true, false) => V::load_unzipped(isa, samples, 0)[0],
                        (false, true) => V::load_apart_backward(isa, samples)[1],
                        (false, false) => reversed(V::load_unzipped(isa, samples, 0)[1]),
                    }
                },
                tile.quarter_turn,
            )
        },
        |at| if in_order { at } else { V::zip_order(2 * at) / 2 },
    );
}

/// The pass for any odd radix, as a product with the matrix of its cosines and sines.
///
/// # Safety
/// See [`MatrixKernel`](super::first_pass::MatrixKernel).
#[inline(always)]
pub unsafe fn by_matrix<V: Lanes, const COMPLEX: bool>(
    isa: V::Isa,
    job: &MatrixJob<V::Real>,
    sides: Sides<V::Real>,
    places: (*const u32, usize),
) {
    require(job.temporary.cast::<V>().is_aligned());
    let (radix, half) = (job.radix, job.radix / 2);
    // SAFETY: `folded` takes `half` entries of the temporaries, `sums` at most
    // `half + MATRIX_BINS` and `entries` at most `radix + 1` or `2 * LANES` vectors, each
    // written before it is read, and apart from the work array.
    // `root` passes once over the matrix.
    unsafe {
        let folded = job.temporary.cast::<[V; 2]>();
        let sums = folded.add(half);
        let entries = sums.add(half + MATRIX_BINS).cast::<V>();
        let parts = 2 / ColumnTile::<V, COMPLEX>::PARTS;
        let mut tile = ColumnTile::<V, COMPLEX>::first(isa, (&job.pass, radix), sides, places);
        loop {
            for j in 1..half + 1 {
                let (near, far) = (tile.read(j), tile.read(radix - j));
                folded.add(j - 1).write([near + far, near - far]);
            }
            let mut root = job.matrix.cast::<[[V::Real; 4]; MATRIX_BINS / 2]>();
            for group in 0..half / MATRIX_BINS + 1 {
                let mut totals = [[tile.read(0), constant(isa, 0.0)]; MATRIX_BINS];
                for j in 0..half {
                    let [even, odd] = folded.add(j).read();
                    for (totals, roots) in totals.as_chunks_mut::<2>().0.iter_mut().zip(&*root) {
                        let roots = V::splat_each(isa, roots);
                        for (bin, [cosines, sines]) in totals.iter_mut().enumerate() {
                            *cosines = even.mul_add(roots[2 * bin], *cosines);
                            *sines = odd.mul_add(roots[2 * bin + 1], *sines);
                        }
                    }
                    root = root.add(1);
                }
                sums.cast::<[[V; 2]; MATRIX_BINS]>().add(group).write(totals);
            }
            let put = inlined(
                #[inline(always)]
                |k: usize, bin: [V; 2]| entries.add(parts * k).copy_from(bin.as_ptr(), parts),
            );
            put(0, sums.read());
            for k in 1..half + 1 {
                let bins = mirrored_bins::<V, COMPLEX>(sums.add(k).read(), tile.quarter_turn);
                put(k, bins[0]);
                if COMPLEX || radix - k < V::LANES {
                    put(radix - k, bins[1]);
                }
            }
            // The lanes past a short row start it again.
            for at in parts * radix..parts * V::LANES {
                entries.add(at).write(entries.add(at - parts * radix).read());
                keep_rolled();
            }
            let rows = tile.rows(|column| column);
            for block in 0..ColumnTile::<V, COMPLEX>::blocks(radix) {
                tile.write(
                    &rows,
                    block,
                    #[inline(always)]
                    |k, part| entries.add(parts * k + part).read(),
                );
            }
            if !tile.advance() {
                break;
            }
        }
    }
}

/// The columns that one vector spans, in a pass whose caller has kept its contract.
struct ColumnTile<'a, V: Lanes, const COMPLEX: bool> {
    isa: V::Isa,
    radix: usize,
    input: *const V::Real,
    /// The reals from one row to the next.
    stride: usize,
    work: *mut V::Real,
    places: *const u32,
    shape: &'a FirstShape<V::Real>,
    /// Those that are left, with this one.
    matrices: usize,
    /// The first of the columns, and that of the last tile.
    column: usize,
    last: usize,
    quarter_turn: V,
}

/// The start of the row of each of a tile's columns.
struct TileRows<T>([*mut T; MAX_LANES]);

impl<'a, V: Lanes, const COMPLEX: bool> ColumnTile<'a, V, COMPLEX> {
    const PARTS: usize = if COMPLEX { 2 } else { 1 };
    const COLUMNS: usize = V::LANES / Self::PARTS;

    #[inline(always)]
    fn first(
        isa: V::Isa,
        (shape, radix): (&'a FirstShape<V::Real>, usize),
        (input, work): Sides<V::Real>,
        (places, matrices): (*const u32, usize),
    ) -> Self {
        let (stride, last) = (shape.stride, shape.columns - Self::COLUMNS);
        let quarter_turn = V::splat_pair(isa, &shape.quarter_turn);
        ColumnTile {
            isa,
            radix,
            input,
            stride,
            work,
            places,
            shape,
            matrices,
            column: 0,
            last,
            quarter_turn,
        }
    }

    /// Writes the `bins`, which must be `#[inline(always)]`, of this tile and of all that follow. See
    /// [`Self::rows`] for `column`.
    #[inline(always)]
    fn write_each<const R: usize>(
        mut self,
        bins: impl Fn(&Self) -> [[V; 2]; R],
        column: impl Fn(usize) -> usize,
    ) {
        align_spills();
        loop {
            let (bins, rows) = (bins(&self), self.rows(&column));
            unrolled!(block < Self::blocks(R) => {
                self.write(&rows, block, #[inline(always)] |k, part| bins[k % R][part]);
            });
            if !self.advance() {
                break;
            }
        }
    }

    /// Moves on, unless this is the last tile. The last of a matrix may overlap the one before it.
    #[inline(always)]
    fn advance(&mut self) -> bool {
        self.column += Self::COLUMNS;
        if self.column <= self.last {
            return true;
        }
        let shape = reread(self.shape);
        if self.column < shape.columns {
            self.column = self.last;
            return true;
        }
        self.input = self.input.wrapping_add(shape.needs[0]);
        self.work = self.work.wrapping_add(shape.needs[1]);
        (self.column, self.matrices) = (0, self.matrices - 1);
        self.matrices > 0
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

    /// Where it starts in the first row.
    #[inline(always)]
    fn top(&self) -> *const V::Real {
        self.input.wrapping_add(self.column * Self::PARTS)
    }

    #[inline(always)]
    fn read(&self, row: usize) -> V {
        require(row < self.radix);
        // SAFETY: the input has the row, and the tile lies inside it.
        unsafe { V::read(self.isa, self.top().add(row * self.stride)) }
    }

    /// Asks for this tile's share of the cache lines that are `ahead` of it. Asking for all of a
    /// pass's lines at once would stall. Narrow vectors leave the CPU time to fetch by itself.
    #[inline(always)]
    fn prefetch(&self, ahead: usize) {
        let sharing = const { CACHE_LINE.div_ceil(size_of::<V>()) };
        if const { 2 * size_of::<V>() >= CACHE_LINE } && ahead > 0 {
            let rows = self.radix.div_ceil(sharing);
            let top = self.column / Self::COLUMNS % sharing * (self.radix - rows);
            let first = self.top().wrapping_add(top * self.stride + ahead);
            prefetch_rows(first, V::LANES, rows, self.stride);
        }
    }

    /// `column` says which of the tile's is in each place of a vector.
    #[inline(always)]
    fn rows(&self, column: impl Fn(usize) -> usize) -> TileRows<V::Real> {
        let mut rows = [self.work; MAX_LANES];
        for (at, row) in rows[..Self::COLUMNS].iter_mut().enumerate() {
            // SAFETY: each column has a place, and the work array has a row there.
            *row = unsafe { row.add(*self.places.add(self.column + column(at)) as usize) };
        }
        TileRows(rows)
    }

    /// Writes one block of each column's row.
    #[inline(always)]
    fn write(&self, rows: &TileRows<V::Real>, block: usize, entry: impl Fn(usize, usize) -> V) {
        let (radix, bins) = (self.radix, Self::bins(self.radix));
        require(block < Self::blocks(radix));
        for part in 0..2 / Self::PARTS {
            let mut square = [self.quarter_turn; MAX_LANES];
            unrolled!(lane < V::LANES => {
                square[lane] = entry(block_start(block, bins, V::LANES) + V::zip_order(lane), part);
            });
            V::transpose(&mut square);
            for (lane, vector) in square[..V::LANES].iter().enumerate() {
                let at = (2 * block + part + lane % Self::PARTS) * V::LANES;
                // SAFETY: a row has two vectors for each block.
                unsafe { vector.write(rows.0[lane / Self::PARTS].add(at)) };
            }
        }
    }
}
