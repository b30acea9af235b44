//! The passes that make a real transform of `2 h` points from a complex one of `h`.
//!
//! Most take bins `k` and `h - k` together, for `k` in a part of `1..=h / 2`. They take those in
//! blocks, the last of which steps back to end with the part, and a table has factors for each
//! block. The first and last bins are left to the caller.

use super::lanes::{Lanes, Token, inlined, reversed};
use super::memory::{Source, require, reread, start, store_block};
use super::prefetch::announce_store;
use super::reorder::{
    backward, load_apart, load_apart_backward, store_paired, store_paired_backward,
};
use super::rows::{block_count, block_start};
use crate::engine::generated::steps::{conjugate_product, nudge, untangle as untangled};
use core::cell::Cell;
use core::ops::Range;

pub type MirrorKernel<T> = fn(&MirrorJob<'_, T>);

/// The loop of a pass. It is checked once, since that takes as long as two blocks.
#[derive(Clone, Copy)]
pub struct MirrorShape {
    lanes: usize,
    /// The length of the complex transform.
    half: usize,
    blocks: usize,
    /// The lowest `k` of the first block, and of the last. No block reaches bin 0 or bin `half`.
    first: usize,
    last: usize,
    /// The reals from one line to the next, in the input and in the output.
    pitches: [usize; 2],
}

impl MirrorShape {
    /// `bins` are the values of `k`.
    pub fn new(lanes: usize, half: usize, bins: Range<usize>, pitches: [usize; 2]) -> Self {
        require(0 < bins.start && bins.start < bins.end && half < usize::MAX / 8);
        require(bins.start.saturating_add(bins.len().max(lanes)) <= half);
        let blocks = block_count(bins.len(), lanes);
        let last = bins.start + block_start(blocks - 1, bins.len(), lanes);
        MirrorShape { lanes, half, blocks, first: bins.start, last, pitches }
    }
}

/// Any number of lines, the last of which may end before its pitch does.
pub struct MirrorJob<'a, T> {
    pub shape: &'a MirrorShape,
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    pub table: &'a [T],
    /// For [`cosines`]: whether the two coefficients of each bin change places, as a sine
    /// transform's do.
    pub exchanges: bool,
}

impl<T: Copy> MirrorJob<'_, T> {
    /// Gives `body`, which must be `#[inline(always)]`, each line of both sides. Those have been
    /// checked for `2 half` reals, less so many `missing`, and the table for so many `factors`.
    #[inline(always)]
    fn each_line<V: Lanes>(
        &self,
        factors: usize,
        missing: [usize; 2],
        body: impl Fn(Source<'_, T>, &[Cell<T>]),
    ) {
        let &MirrorJob { shape, mut from, mut to, table, .. } = self;
        require(shape.lanes == V::LANES && shape.blocks <= table.len() / (2 * factors * V::LANES));
        loop {
            require(from.len() + missing[0] >= 2 * shape.half);
            require(to.len() + missing[1] >= 2 * shape.half);
            body(from, to);
            let [inputs, outputs] = reread(shape).pitches;
            if to.len() <= outputs {
                return;
            }
            (from, to) = (from.part(inputs, from.len().wrapping_sub(inputs)), &to[outputs..]);
        }
    }
}

/// With `t = w (a − conj b)` for bin `a` and its mirror image `b`, they become `conj b + t` and
/// `conj (a − t)`. This separates or joins the spectra of the even and the odd samples.
///
/// Both sides have at least `half` bins, and may be the same.
pub fn untangle<V: Lanes>(job: &MirrorJob<'_, V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        |isa, job, ()| {
            job.each_line::<V>(
                1,
                [0, 0],
                #[inline(always)]
                // SAFETY: `k` is not zero and `k + LANES` is at most `half`, so both blocks lie inside
                // both sides. The table has a factor for each block.
                |from, to| unsafe {
                    let (&MirrorShape { half, blocks, first, last, .. }, table) =
                        (reread(job.shape), Source::from(job.table));
                    let (mirror, len) = (|k: usize| 2 * (half + 1 - V::LANES - k), 2 * V::LANES);
                    let compute = inlined(
                        #[inline(always)]
                        |block: usize, k: usize| {
                            let near = V::load_unzipped(isa, from.trusted(2 * k, len), 0);
                            let far = V::load_unzipped(isa, from.trusted(mirror(k), len), 0);
                            let factor = table.trusted(block * len, len).load_block(isa, 0);
                            untangled(near, backward(far), factor)
                        },
                    );
                    let write = inlined(
                        #[inline(always)]
                        |k: usize, [near, far]: [[V; 2]; 2]| {
                            V::store_zipped(near, to.get_unchecked(2 * k..2 * k + len), 0);
                            let image = to.get_unchecked(mirror(k)..mirror(k) + len);
                            V::store_zipped(backward(far), image, 0);
                        },
                    );
                    // The last block overlaps another, so it is read before any is written.
                    let middle = compute(blocks - 1, last);
                    for block in 0..blocks - 1 {
                        let k = first + block * V::LANES;
                        write(k, compute(block, k));
                    }
                    write(last, middle);
                },
            );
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
        |isa, job, ()| {
            job.each_line::<V>(
                3,
                if TRANSPOSED { [1, 0] } else { [0, 1] },
                #[inline(always)]
                |from, to| {
                    let &MirrorShape { half, blocks, first, last, .. } = job.shape;
                    for block in 0..blocks {
                        let (k, len) = ((first + block * V::LANES).min(last), 6 * V::LANES);
                        // SAFETY: the shape has this `k`, and the sides and the table were checked.
                        unsafe {
                            let factors = Source::from(job.table).trusted(block * len, len);
                            rotate::<V, TRANSPOSED>(
                                isa,
                                (from, to),
                                [k, half],
                                factors,
                                job.exchanges,
                            );
                        }
                    }
                },
            );
        },
    );
}

/// A block of [`cosines`].
///
/// # Safety
/// The sides are as long as it says, `k` is not zero, and `k + LANES` is at most `half`.
#[inline(always)]
unsafe fn rotate<V: Lanes, const TRANSPOSED: bool>(
    isa: V::Isa,
    (from, to): (Source<'_, V::Real>, &[Cell<V::Real>]),
    [k, half]: [usize; 2],
    factors: Source<'_, V::Real>,
    exchanges: bool,
) {
    let (lanes, mirror) = (V::LANES, half + 1 - V::LANES - k);
    let ordered = |[a, b]: [V; 2]| if exchanges { [b, a] } else { [a, b] };
    let factor = inlined(
        #[inline(always)]
        |index: usize| factors.load_block::<V>(isa, 2 * index * lanes),
    );
    // Where coefficients k, 2 half − k, half − k and half + k are.
    let at = [k - 1, half + mirror - 1, mirror - 1, half + k - 1];
    // SAFETY: by the caller's bounds on `k`, every vector lies inside its side.
    unsafe {
        if TRANSPOSED {
            let read = inlined(
                #[inline(always)]
                |index: usize| V::read(isa, from.start().add(at[index])),
            );
            let near = conjugate_product(ordered([read(0), reversed(read(1))]), factor(1));
            let far = conjugate_product(ordered([reversed(read(2)), read(3)]), factor(2));
            let [near, far] = untangled(near, far, factor(0));
            store_paired(near, to.get_unchecked(2 * k..2 * (k + lanes)));
            store_paired_backward(far, to.get_unchecked(2 * mirror..2 * (mirror + lanes)));
        } else {
            let near = load_apart::<V>(isa, from.trusted(2 * k, 2 * lanes));
            let far = load_apart_backward::<V>(isa, from.trusted(2 * mirror, 2 * lanes));
            let [near, far] = untangled(near, far, factor(0));
            let [first, second] = ordered(conjugate_product(near, factor(1)));
            for at in at {
                announce_store::<V>(start(to).add(at));
            }
            first.write(start(to).add(at[0]));
            reversed(second).write(start(to).add(at[1]));
            let [first, second] = ordered(conjugate_product(far, factor(2)));
            reversed(first).write(start(to).add(at[2]));
            second.write(start(to).add(at[3]));
        }
    }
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
