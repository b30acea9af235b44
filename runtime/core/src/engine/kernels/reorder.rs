//! The passes that split, join and reflect lists of reals. Each list fills a vector, and what is
//! written is apart from what is read.

use super::lanes::{Lanes, backward, constant, halves_backward, reversed, zips_in_order};
use super::memory::{Source, keep_rolled, require, start, store_block};
use core::cell::Cell;

/// The arguments of [`reflect`]. The lists are equally long, and the two results may be the same.
pub struct ReflectJob<'a, T> {
    pub forward: &'a [T],
    pub backward: &'a [T],
    pub results: [&'a [Cell<T>]; 2],
    /// For each result, the weight of each list. Reading ones that were just written would stall.
    pub weights: &'a [T; 4],
}

/// Makes two weighted sums of a list and of another that is read from its end.
#[inline(always)]
pub fn reflect<V: Lanes>(isa: V::Isa, job: &ReflectJob<'_, V::Real>) {
    let &ReflectJob { forward, backward, results: [first, second], weights } = job;
    let len = forward.len();
    require(backward.len() == len && first.len() == len && second.len() == len);
    let [a, b, c, d] = V::splat_each(isa, weights);
    each_vector::<V>(
        len,
        #[inline(always)]
        // SAFETY: `j + LANES` is at most `len`, so every vector lies inside its list.
        |j| unsafe {
            let near = V::read(isa, forward.as_ptr().add(j));
            let far = reversed(V::read(isa, backward.as_ptr().add(len - V::LANES - j)));
            near.mul_add(a, far * b).write(start(first).add(j));
            near.mul_add(c, far * d).write(start(second).add(j));
        },
    );
}

/// The arguments of [`shuffle`].
pub struct ShuffleJob<'a, T> {
    pub samples: &'a [T],
    /// For the even samples, and for the odd ones.
    pub halves: [&'a [Cell<T>]; 2],
    pub sine: bool,
}

/// The arguments of [`unshuffle`], which are those of [`shuffle`] with the sides exchanged.
pub struct UnshuffleJob<'a, T> {
    pub halves: [&'a [T]; 2],
    pub samples: &'a [Cell<T>],
    pub sine: bool,
}

/// Lists the even samples, and the odd ones backward, negated for a sine transform.
#[inline(always)]
pub fn shuffle<V: Lanes>(isa: V::Isa, job: &ShuffleJob<'_, V::Real>) {
    let &ShuffleJob { samples, halves: [evens, odds], sine } = job;
    let (samples, half) = (Source::from(samples), evens.len());
    require(odds.len() == half && samples.len() / 2 == half);
    let sign = sign::<V>(isa, sine);
    each_vector::<V>(
        half,
        #[inline(always)]
        // SAFETY: `j + LANES` is at most `half`, so every vector lies inside its slice.
        |j| unsafe {
            let [even, odd] = V::load_apart(isa, samples.trusted(2 * j, 2 * V::LANES));
            even.write(start(evens).add(j));
            (reversed(odd) * sign).write(start(odds).add(half - V::LANES - j));
        },
    );
}

/// Undoes [`shuffle`]. Unless they are `BACKWARD`, it takes the odd samples as they stand.
#[inline(always)]
pub fn unshuffle<V: Lanes, const BACKWARD: bool>(isa: V::Isa, job: &UnshuffleJob<'_, V::Real>) {
    let &UnshuffleJob { halves: [evens, odds], samples, sine } = job;
    let half = evens.len();
    require(odds.len() == half && samples.len() / 2 == half);
    let sign = sign::<V>(isa, sine);
    each_vector::<V>(
        half,
        #[inline(always)]
        // SAFETY: as in `shuffle`.
        |j| unsafe {
            let odd = if BACKWARD {
                reversed(V::read(isa, odds.as_ptr().add(half - V::LANES - j))) * sign
            } else {
                V::read(isa, odds.as_ptr().add(j))
            };
            let pair = [V::read(isa, evens.as_ptr().add(j)), odd];
            store_paired(pair, samples.get_unchecked(2 * j..2 * (j + V::LANES)));
        },
    );
}

/// That of the odd samples. A product is quicker than a branch, and takes less code.
#[inline(always)]
fn sign<V: Lanes>(isa: V::Isa, sine: bool) -> V {
    constant(isa, if sine { -1.0 } else { 1.0 })
}

/// Calls `step`, which must be `#[inline(always)]`, with the start of each vector among `len` reals.
#[inline(always)]
fn each_vector<V: Lanes>(len: usize, step: impl Fn(usize)) {
    require(V::LANES <= len);
    // Two steps a turn, since the loop's own instructions would be a third of one.
    let mut at = 0;
    while at + 2 * V::LANES <= len {
        step(at);
        step(at + V::LANES);
        at += 2 * V::LANES;
        keep_rolled();
    }
    while at < len {
        step(at.min(len - V::LANES));
        at += V::LANES;
        keep_rolled();
    }
}

/// Undoes [`Lanes::load_unzipped_backward`].
#[inline(always)]
pub(super) fn store_zipped_backward<V: Lanes>([re, im]: [V; 2], to: &[Cell<V::Real>]) {
    if zips_in_order::<V>() {
        return V::store_zipped(backward([re, im]), to, 0);
    }
    let [high, low] = re.zip(im);
    store_block([low.reverse_pairs(), high.reverse_pairs()], to, 0);
}

/// Undoes [`Lanes::load_apart_backward`].
#[inline(always)]
pub(super) fn store_paired_backward<V: Lanes>(parts: [V; 2], to: &[Cell<V::Real>]) {
    if zips_in_order::<V>() {
        return V::store_zipped(backward(parts), to, 0);
    }
    let [first, second] = halves_backward(parts);
    let [high, low] = first.interleave(second);
    store_block([low, high], to, 0);
}

/// Writes [`Lanes::interleave`] of the parts.
#[inline(always)]
pub(super) fn store_paired<V: Lanes>(parts: [V; 2], to: &[Cell<V::Real>]) {
    if zips_in_order::<V>() {
        V::store_zipped(parts, to, 0);
    } else {
        store_block(parts[0].interleave(parts[1]), to, 0);
    }
}
