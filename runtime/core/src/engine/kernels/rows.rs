//! The layout of the work array, and the pass that turns it into a spectrum.
//!
//! The array is a sequence of rows of equally many complex bins. A row is cut into *blocks*: a
//! vector of real parts, then a vector of imaginary parts, in the order of [`Lanes::zip_order`].
//! Where the bins do not fill whole blocks, the last block overlaps the one before it, or, if it
//! is the only one, runs on into the bins that follow. Every lane holds a true bin, so any length
//! works with no masks and no scalar loops.

use super::lanes::{Lanes, MAX_LANES};
use super::memory::{Source, Strip, cells, keep_rolled, start, store_block};
use super::prefetch::announce_store;
use core::cell::Cell;

/// How many blocks a row has. `lanes` is a power of two, and a short pass would notice a division.
#[inline(always)]
pub const fn block_count(bins: usize, lanes: usize) -> usize {
    (bins + lanes - 1) >> lanes.trailing_zeros()
}

/// The reals in a row.
#[inline(always)]
pub const fn row_len(bins: usize, lanes: usize) -> usize {
    block_count(bins, lanes) * 2 * lanes
}

/// The lowest bin in a block.
#[inline(always)]
pub fn block_start(block: usize, bins: usize, lanes: usize) -> usize {
    (block * lanes).min(bins.saturating_sub(lanes))
}

/// The arguments of [`unpack`], for a transform of `pitch` points for each row.
pub struct UnpackJob<'a, T> {
    /// Row `r` has `bins` bins from bin `r * pitch + first_bin` on.
    pub work: Strip<'a, T>,
    pub spectrum: &'a [Cell<T>],
    pub pitch: usize,
    pub first_bin: usize,
    pub bins: usize,
    pub scale: T,
}

/// Turns blocks into the interleaved spectrum. For real data, of an odd length, that is the first
/// half, and a bin past the middle gives its conjugate to the place as far from the end.
#[inline(always)]
pub fn unpack<V: Lanes, const COMPLEX: bool>(isa: V::Isa, job: &UnpackJob<'_, V::Real>) {
    let &UnpackJob { work, spectrum, pitch, first_bin, bins, scale } = job;
    let (n, wanted, scale) = (work.rows() * pitch, spectrum.len() / 2, V::splat(isa, scale));
    for row in 0..work.rows() {
        let blocks = Source::from(work.row(row));
        for block in 0..block_count(bins, V::LANES) {
            let [re, im] = blocks.load_block::<V>(isa, 2 * block * V::LANES);
            let re = re * scale;
            let first = row * pitch + first_bin + block_start(block, bins, V::LANES);
            if first < wanted {
                write_clipped(re.zip(im * scale), spectrum, first as isize);
            }
            if !COMPLEX && first + V::LANES > wanted {
                let [low, high] = re.zip(im * -scale);
                let first = (n + 1 - first) as isize - V::LANES as isize;
                write_clipped([high.reverse_pairs(), low.reverse_pairs()], spectrum, first);
            }
        }
    }
}

/// Writes the bins from `first` on, but for those outside the spectrum.
#[inline(always)]
fn write_clipped<V: Lanes>(bins: [V; 2], spectrum: &[Cell<V::Real>], first: isize) {
    let spectrum = spectrum.as_chunks::<2>().0;
    if let Some(inside) = spectrum.get(first as usize..).and_then(|rest| rest.get(..V::LANES)) {
        let start = start(inside.as_flattened());
        announce_store::<V>(start);
        announce_store::<V>(start.wrapping_add(V::LANES));
        return store_block(bins, inside.as_flattened(), 0);
    }
    let mut spare = [[V::Real::default(); 2]; MAX_LANES];
    store_block(bins, cells(spare.as_flattened_mut()), 0);
    for (at, &[re, im]) in (first..).zip(&spare[..V::LANES]) {
        if let Some(bin) = spectrum.get(at as usize) {
            bin[0].set(re);
            bin[1].set(im);
        }
        keep_rolled();
    }
}
