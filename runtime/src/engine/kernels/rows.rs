//! The layout of the work array, and the passes that convert to and from it.
//!
//! The array is a sequence of rows of equally many complex bins. A row is cut into *blocks*: a
//! vector of real parts, then a vector of imaginary parts, in the order of [`Lanes::zip_order`].
//! Where the bins do not fill whole blocks, the last block overlaps the one before it, or, if it
//! is the only one, runs on into the bins that follow. Every lane holds a true bin, so any length
//! works with no masks and no scalar loops.

use super::lanes::{Lanes, MAX_LANES, Token};
use crate::simd::Vector;

/// How many blocks a row has.
#[inline(always)]
pub const fn block_count(bins: usize, lanes: usize) -> usize {
    bins.div_ceil(lanes)
}

/// The lowest bin in a block.
#[inline(always)]
pub fn block_start(block: usize, bins: usize, lanes: usize) -> usize {
    (block * lanes).min(bins.saturating_sub(lanes))
}

/// The arguments of a conversion of `rows` rows of a transform of `rows * radix` points.
pub struct Job<T> {
    pub from: *const T,
    pub to: *mut T,
    pub rows: usize,
    pub radix: usize,
    pub scale: T,
}

/// Turns rows of `radix` interleaved bins into blocks.
///
/// # Safety
/// Both sides are valid and apart, and a row fills a block.
pub unsafe fn pack<V: Lanes>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: every block lies inside its row.
        |isa, &Job { from, mut to, rows, radix, scale }, ()| unsafe {
            let scale = V::splat(isa, scale);
            for row in 0..rows {
                for block in 0..block_count(radix, V::LANES) {
                    let from = from.add(2 * (row * radix + block_start(block, radix, V::LANES)));
                    let [re, im] = V::read(isa, from).unzip(V::read(isa, from.add(V::LANES)));
                    write_both([re * scale, im * scale], to);
                    to = to.add(2 * V::LANES);
                }
            }
        },
    );
}

/// Turns blocks into the interleaved spectrum. For real data, of an odd length, that is the first
/// half, and a row lacks the bins whose conjugates are in the row as far from the end.
///
/// # Safety
/// Both sides are valid and apart.
pub unsafe fn unpack<V: Lanes, const COMPLEX: bool>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `from` visits each block once, and writes are clipped to the spectrum.
        |isa, &Job { mut from, to, rows, radix, scale }, ()| unsafe {
            let (n, scale) = (rows * radix, V::splat(isa, scale));
            let (bins, wanted) = if COMPLEX { (radix, n) } else { (radix / 2 + 1, n / 2 + 1) };
            for row in 0..rows {
                for block in 0..block_count(bins, V::LANES) {
                    let (re, im) = (V::read(isa, from) * scale, V::read(isa, from.add(V::LANES)));
                    from = from.add(2 * V::LANES);
                    let first = row * radix + block_start(block, bins, V::LANES);
                    if first < wanted {
                        write_clipped(re.zip(im * scale), to, first as isize, wanted);
                    }
                    if !COMPLEX && first + V::LANES > wanted {
                        let [low, high] = re.zip(im * -scale);
                        let first = (n + 1 - first) as isize - V::LANES as isize;
                        write_clipped(
                            [high.reverse_pairs(), low.reverse_pairs()],
                            to,
                            first,
                            wanted,
                        );
                    }
                }
            }
        },
    );
}

/// Writes the bins from `first` on, but for those outside `0..len`.
///
/// # Safety
/// `to` is valid for writing `len` bins.
#[inline(always)]
unsafe fn write_clipped<V: Lanes>(bins: [V; 2], to: *mut V::Real, first: isize, len: usize) {
    // SAFETY: only bins inside are written, and `spare` holds any two vectors.
    unsafe {
        if first >= 0 && first as usize + V::LANES <= len {
            return write_both(bins, to.offset(2 * first));
        }
        let mut spare = [[V::Real::default(); 2]; MAX_LANES];
        write_both(bins, spare.as_mut_ptr().cast());
        for (at, &bin) in (first..).zip(&spare[..V::LANES]) {
            if (at as usize) < len {
                to.cast::<[V::Real; 2]>().offset(at).write(bin);
            }
        }
    }
}

/// # Safety
/// `to` is valid for writing two vectors.
#[inline(always)]
pub unsafe fn write_both<V: Vector>([first, second]: [V; 2], to: *mut V::Real) {
    // SAFETY: the caller vouches for the memory.
    unsafe {
        first.write(to);
        second.write(to.add(V::LANES));
    }
}

/// # Safety
/// `from` is valid for reading two vectors.
#[inline(always)]
pub unsafe fn read_both<V: Vector>(isa: V::Isa, from: *const V::Real) -> [V; 2] {
    // SAFETY: the caller vouches for the memory.
    unsafe { [V::read(isa, from), V::read(isa, from.add(V::LANES))] }
}
