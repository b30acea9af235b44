//! The passes that make a real transform of `2 h` points from a complex one of `h`.
//!
//! Most take bins `k` and `h - k` together, for `k` in a part of `1..=h / 2`. They take those in
//! [blocks](Blocks), and a table has factors for each. The first and last bins are left to the caller.

use super::blocks::Blocks;
use super::lanes::{Lanes, inlined, reversed};
use super::memory::{Source, require, reread, start, store_block};
use super::prefetch::announce_store;
use super::reorder::{store_paired, store_paired_backward, store_zipped_backward};
use crate::engine::generated::steps::{conjugate_product, nudge, untangle as untangled};
use core::cell::Cell;

pub type MirrorKernel<T> = fn(&MirrorJob<'_, T>);

/// The loop of a pass. It is checked once, since that takes as long as two blocks.
#[derive(Clone, Copy)]
pub struct MirrorShape {
    /// The length of the complex transform.
    half: usize,
    /// Of the values of `k`. None reaches bin 0 or bin `half`.
    blocks: Blocks,
    /// The reals from one line to the next, in the input and in the output.
    pitches: [usize; 2],
}

impl MirrorShape {
    pub fn new(half: usize, blocks: Blocks, pitches: [usize; 2]) -> Self {
        require(0 < blocks.start(0) && blocks.end() <= half && half < usize::MAX / 8);
        MirrorShape { half, blocks, pitches }
    }
}

/// Any number of lines, the last of which may end before its pitch does.
pub struct MirrorJob<'a, T> {
    pub shape: &'a MirrorShape,
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    pub table: &'a [T],
}

impl<T: Copy> MirrorJob<'_, T> {
    /// Gives `body`, which must be `#[inline(always)]`, the shape and each line of both sides. Those
    /// have been checked for `2 half` reals, less so many `missing`.
    #[inline(always)]
    fn each_line(
        &self,
        missing: [usize; 2],
        body: impl Fn(MirrorShape, Source<'_, T>, &[Cell<T>]),
    ) {
        let &MirrorJob { shape, mut from, mut to, .. } = self;
        loop {
            let shape = *reread(shape);
            require(from.len() + missing[0] >= 2 * shape.half);
            require(to.len() + missing[1] >= 2 * shape.half);
            body(shape, from, to);
            let [inputs, outputs] = reread(self.shape).pitches;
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
#[inline(always)]
pub fn untangle<V: Lanes>(isa: V::Isa, job: &MirrorJob<'_, V::Real>) {
    job.each_line(
        [0, 0],
        #[inline(always)]
        // SAFETY: `k` is not zero and `k + LANES` is at most `half`, so both blocks lie inside
        // both sides.
        |MirrorShape { half, blocks, .. }, from, to| unsafe {
            let (mirror, len) = (|k: usize| 2 * (half + 1 - V::LANES - k), 2 * V::LANES);
            blocks.staggered::<V, _>(
                (job.table, 1),
                #[inline(always)]
                |k, factor| {
                    let near = V::load_unzipped(isa, from.trusted(2 * k, len), 0);
                    let far = V::load_unzipped_backward(isa, from.trusted(mirror(k), len));
                    untangled(near, far, factor.load_block(isa, 0))
                },
                #[inline(always)]
                |k, _, [near, far]| {
                    V::store_zipped(near, to.get_unchecked(2 * k..2 * k + len), 0);
                    store_zipped_backward(far, to.get_unchecked(mirror(k)..mirror(k) + len));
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
#[inline(always)]
pub fn cosines<V: Lanes, const TRANSPOSED: bool>(isa: V::Isa, job: &MirrorJob<'_, V::Real>) {
    job.each_line(
        if TRANSPOSED { [1, 0] } else { [0, 1] },
        #[inline(always)]
        // SAFETY: `k` is not zero and `k + LANES` is at most `half`, so every vector lies
        // inside its side.
        |MirrorShape { half, blocks, .. }, from, to| unsafe {
            let (mirror, len) = (|k: usize| half + 1 - V::LANES - k, 2 * V::LANES);
            // Where coefficients k, 2 half − k, half − k and half + k are.
            let places = |k| [k - 1, half + mirror(k) - 1, mirror(k) - 1, half + k - 1];
            let rotated = inlined(
                #[inline(always)]
                |[near, far]: [[V; 2]; 2], factors: Source<'_, V::Real>| {
                    let near = conjugate_product(near, factors.load_block(isa, len));
                    [near, conjugate_product(far, factors.load_block(isa, 2 * len))]
                },
            );
            blocks.staggered::<V, _>(
                (job.table, 3),
                #[inline(always)]
                |k, factors| {
                    if TRANSPOSED {
                        let [a, b, c, d] = places(k).map(|at| from.start().add(at));
                        let near = [V::read(isa, a), reversed(V::read(isa, b))];
                        rotated([near, [reversed(V::read(isa, c)), V::read(isa, d)]], factors)
                    } else {
                        let near = V::load_apart(isa, from.trusted(2 * k, len));
                        let far = V::load_apart_backward(isa, from.trusted(2 * mirror(k), len));
                        untangled(near, far, factors.load_block(isa, 0))
                    }
                },
                #[inline(always)]
                |k, factors, [near, far]| {
                    if TRANSPOSED {
                        let [near, far] = untangled(near, far, factors.load_block(isa, 0));
                        let bins = |k: usize| to.get_unchecked(2 * k..2 * k + len);
                        store_paired(near, bins(k));
                        store_paired_backward(far, bins(mirror(k)));
                    } else {
                        let [[a, b], [c, d]] = rotated([near, far], factors);
                        let to = places(k).map(|at| start(to).add(at));
                        to.iter().for_each(|&to| announce_store::<V>(to));
                        a.write(to[0]);
                        reversed(b).write(to[1]);
                        reversed(c).write(to[2]);
                        d.write(to[3]);
                    }
                },
            );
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
#[inline(always)]
pub fn expand<V: Lanes>(isa: V::Isa, job: &ExpandJob<'_, V::Real>) {
    let &ExpandJob { offsets, bases, table } = job;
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
}
