//! The passes that make a real transform of `2 h` points from a complex one of `h`.
//!
//! Most take bins `k` and `h - k` together, for `k` in a part of `1..=h / 2`. They take those in
//! blocks, the last of which steps back to end with the part, and a table has factors for each
//! block. The first and last bins are left to the caller.

use super::lanes::{Lanes, Token, inlined, reversed};
use super::memory::{Source, require, start, store_block};
use super::reorder::{load_apart, store_paired};
use super::rows::{block_count, block_start};
use crate::engine::generated::steps::{conjugate_product, nudge, untangle as untangled};
use core::cell::Cell;
use core::ops::Range;

pub type MirrorKernel<T> = fn(&MirrorJob<'_, T>);

pub struct MirrorJob<'a, T> {
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    /// The length of the complex transform.
    pub half: usize,
    /// The values of `k`.
    pub bins: Range<usize>,
    pub table: &'a [T],
    /// For [`cosines`]: whether the transform is a sine one.
    pub sine: bool,
}

/// With `t = w (a − conj b)` for bin `a` and its mirror image `b`, they become `conj b + t` and
/// `conj (a − t)`. This separates or joins the spectra of the even and the odd samples.
///
/// Both sides have `half + 1` bins, and may be the same. Where `half / 2` bins fill no block, the
/// first and last may be spoilt.
pub fn untangle<V: Lanes>(job: &MirrorJob<'_, V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `k + LANES` is at most `half + 1`, so both blocks lie inside both sides.
        |isa, &MirrorJob { from, to, half, ref bins, table, .. }, ()| unsafe {
            let (lanes, count, table) = (V::LANES, bins.len(), Source::from(table));
            require(count > 0 && bins.start <= half && half < from.len().min(to.len()) / 2);
            require(count.max(lanes) <= half + 1 - bins.start);
            require(table.len() == block_count(count, lanes) * 2 * lanes);
            let (mirror, len) = (|k: usize| 2 * (half + 1 - lanes - k), 2 * lanes);
            let compute = inlined(
                #[inline(always)]
                |block: usize, k: usize| {
                    let near = V::load_unzipped(isa, from.trusted(2 * k, len), 0);
                    let far = backward(V::load_unzipped(isa, from.trusted(mirror(k), len), 0));
                    untangled(near, far, table.trusted(block * len, len).load_block(isa, 0))
                },
            );
            let write = inlined(
                #[inline(always)]
                |k: usize, [near, far]: [[V; 2]; 2]| {
                    V::store_zipped(near, to.get_unchecked(2 * k..2 * k + len), 0);
                    V::store_zipped(backward(far), to.get_unchecked(mirror(k)..mirror(k) + len), 0);
                },
            );
            // The last block overlaps another, so it is read before any is written.
            let (first_k, last) = (bins.start, block_count(count, lanes) - 1);
            let last_k = first_k + block_start(last, count, lanes);
            let middle = compute(last, last_k);
            for block in 0..last {
                write(first_k + block * lanes, compute(block, first_k + block * lanes));
            }
            write(last_k, middle);
        },
    );
}

/// [`untangle`], then each bin's conjugate times a factor, whose parts are coefficients `k` and
/// `2 half − k` of a type II transform. If `TRANSPOSED`, the same steps backward.
///
/// One side is `half` bins, and the other the `2 half − 1` coefficients but the constant one. A
/// block of the table has three factors: that of [`untangle`], the bin's and its mirror image's.
/// Unlike other tables, it has their lanes in the order of the bins.
pub fn cosines<V: Lanes, const TRANSPOSED: bool>(job: &MirrorJob<'_, V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `k + LANES` is at most `half / 2 + 1`, so every vector lies inside its side.
        |isa, &MirrorJob { from, to, half, ref bins, table, sine }, ()| unsafe {
            let (lanes, first_k, pairs) = (V::LANES, bins.start, bins.len());
            let [complex, reals] =
                if TRANSPOSED { [to.len(), from.len()] } else { [from.len(), to.len()] };
            require(lanes <= pairs && first_k > 0 && bins.end <= half / 2 + 1);
            require(half <= complex / 2 && 2 * half <= reals + 1);
            require(table.len() == block_count(pairs, lanes) * 6 * lanes);
            // A sine transform has its coefficients in the opposite order.
            let ordered = |[a, b]: [V; 2]| if sine { [b, a] } else { [a, b] };
            for (block, factors) in table.chunks_exact(6 * lanes).enumerate() {
                let k = first_k + (block * lanes).min(pairs - lanes);
                let mirror = half + 1 - lanes - k;
                let factor = inlined(
                    #[inline(always)]
                    |index: usize| Source::from(factors).load_block::<V>(isa, 2 * index * lanes),
                );
                // Where coefficients k, 2 half − k, half − k and half + k are.
                let at = [k - 1, half + mirror - 1, mirror - 1, half + k - 1];
                if TRANSPOSED {
                    let read = inlined(
                        #[inline(always)]
                        |index: usize| V::read(isa, from.start().add(at[index])),
                    );
                    let near = conjugate_product(ordered([read(0), reversed(read(1))]), factor(1));
                    let far = conjugate_product(ordered([reversed(read(2)), read(3)]), factor(2));
                    let [near, far] = untangled(near, far, factor(0));
                    store_paired(near, to.get_unchecked(2 * k..2 * (k + lanes)));
                    store_paired(backward(far), to.get_unchecked(2 * mirror..2 * (mirror + lanes)));
                } else {
                    let near = load_apart::<V>(isa, from.trusted(2 * k, 2 * lanes));
                    let far = backward(load_apart::<V>(isa, from.trusted(2 * mirror, 2 * lanes)));
                    let [near, far] = untangled(near, far, factor(0));
                    let [first, second] = ordered(conjugate_product(near, factor(1)));
                    first.write(start(to).add(at[0]));
                    reversed(second).write(start(to).add(at[1]));
                    let [first, second] = ordered(conjugate_product(far, factor(2)));
                    reversed(first).write(start(to).add(at[2]));
                    second.write(start(to).add(at[3]));
                }
            }
        },
    );
}

/// The arguments of [`expand`].
pub struct ExpandJob<'a, T> {
    /// For each block of a piece and each factor, how far it has turned since the piece's first
    /// bin: a root of unity less one, which is small.
    pub offsets: &'a [T],
    /// For each factor, its value at that bin, and the same from the centre of its circle.
    pub bases: &'a [[[T; 2]; 2]],
    /// As long as the offsets.
    pub table: &'a [Cell<T>],
}

/// Makes the table for a piece of a pass. Each entry is rounded little more than its base was.
pub fn expand<V: Lanes>(job: &ExpandJob<'_, V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        |isa, &ExpandJob { offsets, bases, table }, ()| {
            let table = &table[..offsets.len()];
            for (factor, &[value, radius]) in bases.iter().enumerate() {
                let value = [V::splat(isa, value[0]), V::splat(isa, value[1])];
                let radius = [V::splat(isa, radius[0]), V::splat(isa, radius[1])];
                let mut at = factor * 2 * V::LANES;
                while at < offsets.len() {
                    let offset = Source::from(offsets).load_block(isa, at);
                    store_block(nudge(value, radius, offset), table, at);
                    at += bases.len() * 2 * V::LANES;
                }
            }
        },
    );
}

/// Reverses the order of a block's bins. [`Lanes::zip_order`] reads the same backward.
#[inline(always)]
fn backward<V: Lanes>([re, im]: [V; 2]) -> [V; 2] {
    [reversed(re), reversed(im)]
}
