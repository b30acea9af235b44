//! The passes around a Fourier transform. Most multiply pairs of reals by 2×2 matrices, which
//! also carry the signs, swaps and weights that tell one kind from another.

use super::blocks::Blocks;
use super::lanes::{Lanes, inlined, reversed};
use super::memory::{Source, keep_rolled, require, store, store_block};
use super::scalar::Pair;
use crate::engine::generated::steps::{conjugate_product, product};
use crate::simd::Scalar;
use core::cell::Cell;

pub type PairKernel<T> = fn(&PairJob<'_, T>);
pub type CrossKernel<T> = fn(&CrossJob<'_, T>);
pub type FactorKernel<T> = fn(&FactorJob<'_, T>);

/// The arguments of a pass over `pairs` pairs. The sides are apart, and each holds that many.
#[derive(Clone, Copy)]
pub struct PairJob<'a, T> {
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    pub pairs: usize,
    /// The diagonal of each matrix.
    pub direct: &'a [T],
    /// The other two entries, the upper first.
    pub crossed: &'a [T],
    /// Whether the tables hold only a vector's worth of one matrix, which serves every pair.
    pub repeats: bool,
}

impl<T: Copy> PairJob<'_, T> {
    /// Multiplies `pairs` by the matrices from real `at` on.
    #[inline(always)]
    fn times<V: Lanes<Real = T>>(self, isa: V::Isa, pairs: V, at: usize) -> V {
        let at = if self.repeats { 0 } else { at };
        // With equal lengths, one check serves both.
        let crossed = V::load(isa, &self.crossed[..self.direct.len()], at);
        pairs.mul_add(V::load(isa, self.direct, at), pairs.swap_parts() * crossed)
    }
}

/// The arguments of a product of complex numbers, or their conjugates, with as many factors. The
/// sides are the same or apart.
pub struct FactorJob<'a, T> {
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    /// Blocks, as in a work array, and then the factors that fill no block.
    pub factors: &'a [T],
    pub conjugate: bool,
}

#[inline(always)]
fn times<V: Lanes>(x: [V; 2], factor: [V; 2], conjugate: bool) -> [V; 2] {
    if conjugate { conjugate_product(x, factor) } else { product(x, factor) }
}

#[inline(always)]
pub fn multiply<V: Lanes>(isa: V::Isa, job: &FactorJob<'_, V::Real>) {
    let &FactorJob { from, to, factors, conjugate } = job;
    require(from.len() == factors.len() && to.len() == factors.len());
    let (count, factors) = (factors.len() / 2, Source::from(factors));
    for block in 0..count / V::LANES {
        keep_rolled();
        let at = 2 * block * V::LANES;
        let (x, factor) = (V::load_unzipped(isa, from, at), factors.load_block(isa, at));
        V::store_zipped(times(x, factor, conjugate), to, at);
    }
    for j in count - count % V::LANES..count {
        keep_rolled();
        let [x, factor] = [from, factors].map(|parts| {
            let number: Pair<V::Real> = parts.load(Scalar::TOKEN, 2 * j);
            number.zip(number)
        });
        let [re, im] = times(x, factor, conjugate);
        store(re.blend_parts(im), to, 2 * j);
    }
}

/// `(to[j], to[len - 1 - j]) = M[j] from[j]`, for at least `LANES` pairs.
#[inline(always)]
pub fn unfold<V: Lanes>(isa: V::Isa, job: &PairJob<'_, V::Real>) {
    let &job @ PairJob { from, to, pairs, .. } = job;
    for turn in 0..pairs.div_ceil(V::LANES) {
        let j = (turn * V::LANES).min(pairs - V::LANES);
        let [low, high] = from.load_block::<V>(isa, 2 * j);
        let high = job.times(isa, high, 2 * j + V::LANES);
        let [up, down] = job.times(isa, low, 2 * j).deinterleave(high);
        store(up, to, j);
        store(reversed(down), to, to.len() - V::LANES - j);
    }
}

/// `to[j] = M[j] (from[j], from[len - 1 - j])`, for at least `LANES` pairs.
#[inline(always)]
pub fn fold<V: Lanes>(isa: V::Isa, job: &PairJob<'_, V::Real>) {
    let &job @ PairJob { from, to, pairs, .. } = job;
    for turn in 0..pairs.div_ceil(V::LANES) {
        let j = (turn * V::LANES).min(pairs - V::LANES);
        let down = reversed(from.load(isa, from.len() - V::LANES - j));
        let [low, high] = from.load::<V>(isa, j).interleave(down);
        let high = job.times(isa, high, 2 * j + V::LANES);
        store_block([job.times(isa, low, 2 * j), high], to, 2 * j);
    }
}

/// The arguments of [`cross`]. The sides are apart, and equally long.
pub struct CrossJob<'a, T> {
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    /// Of the first half of the pairs.
    pub blocks: &'a Blocks,
    /// A block for each of those, and then one for its mirror image.
    pub factors: &'a [T],
}

/// Exchanges the second part of each pair with that of its mirror image. If `ENTERING`, the results are
/// multiplied by the factors. Otherwise the conjugates of the inputs are.
#[inline(always)]
pub fn cross<V: Lanes, const ENTERING: bool>(isa: V::Isa, job: &CrossJob<'_, V::Real>) {
    let &CrossJob { from, to, blocks, factors } = job;
    let (len, pairs) = (2 * V::LANES, to.len() / 2);
    require(from.len() == to.len() && blocks.end() <= pairs);
    let places = |j: usize| [2 * j, 2 * (pairs - j) - len];
    // SAFETY: no block passes the last pair, so it and its image lie inside both sides.
    unsafe {
        let turned = inlined(
            #[inline(always)]
            |[a, b]: [[V; 2]; 2], factors: Source<'_, V::Real>| {
                let [near, far] = [factors.load_block(isa, 0), factors.load_block(isa, len)];
                [times(a, near, !ENTERING), times(b, far, !ENTERING)]
            },
        );
        blocks.staggered::<V, _>(
            (factors, 2),
            #[inline(always)]
            |j, factors| {
                let [near, far] = places(j).map(|at| from.trusted(at, len));
                let [a, b] = [V::load_unzipped(isa, near, 0), V::load_unzipped(isa, far, 0)];
                if ENTERING { crossed([a, b]) } else { turned([a, b], factors) }
            },
            #[inline(always)]
            |j, factors, both| {
                let [a, b] = if ENTERING { turned(both, factors) } else { crossed(both) };
                let [near, far] = places(j).map(|at| to.get_unchecked(at..at + len));
                V::store_zipped(a, near, 0);
                V::store_zipped(b, far, 0);
            },
        );
    }
}

#[inline(always)]
fn crossed<V: Lanes>([a, b]: [[V; 2]; 2]) -> [[V; 2]; 2] {
    [[a[0], reversed(b[1])], [b[0], reversed(a[1])]]
}
