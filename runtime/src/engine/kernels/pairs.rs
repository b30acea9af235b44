//! The passes around a Fourier transform. Most multiply pairs of reals by 2×2 matrices, which
//! also carry the signs, swaps and weights that tell one kind from another.

use super::lanes::{Lanes, Token, alternating, reversed};
use super::portable::Pair;
use super::rows::{read_both, write_both};
use crate::simd::Scalar;

/// The arguments of a pass over `len` reals. Each kernel says what it reads and writes.
pub struct Job<T> {
    pub from: *const T,
    pub to: *mut T,
    pub len: usize,
    /// How many pairs there are matrices for.
    pub pairs: usize,
    /// The diagonal of each matrix.
    pub direct: *const T,
    /// The other two entries, the upper first.
    pub crossed: *const T,
    /// All ones. For [`fold`] and [`unfold`], zero if the tables hold a vector's worth of one matrix.
    pub mask: usize,
}

impl<T> Job<T> {
    /// Multiplies `pairs` by the matrices from real `at` on.
    ///
    /// # Safety
    /// There are that many matrices.
    #[inline(always)]
    unsafe fn times<V: Lanes<Real = T>>(&self, isa: V::Isa, pairs: V, at: usize) -> V {
        // SAFETY: the caller vouches for the tables.
        let (direct, crossed) =
            unsafe { (V::read(isa, self.direct.add(at)), V::read(isa, self.crossed.add(at))) };
        pairs.mul_add(direct, pairs.swap_parts() * crossed)
    }
}

/// The arguments of a product of `count` complex numbers, or their conjugates, with as many factors.
pub struct ProductJob<T> {
    pub from: *const T,
    pub to: *mut T,
    /// Blocks, as in a work array, and then the factors that fill no block.
    pub factors: *const T,
    pub count: usize,
    pub conjugate: bool,
}

/// # Safety
/// Both sides and the factors hold `count` complex numbers. The sides are the same or apart.
pub unsafe fn multiply<V: Lanes>(job: &ProductJob<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: every block, and then every number, is inside all three.
        |isa, &ProductJob { from, to, factors, count, conjugate }, ()| unsafe {
            for block in 0..count / V::LANES {
                let at = 2 * block * V::LANES;
                let [re, im] = read_both::<V>(isa, from.add(at));
                let ([re, im], [cos, sin]) = (re.unzip(im), read_both::<V>(isa, factors.add(at)));
                let [re, im] = if conjugate {
                    [im.mul_add(sin, re * cos), im.neg_mul_add(cos, re * sin)]
                } else {
                    [im.neg_mul_add(sin, re * cos), im.mul_add(cos, re * sin)]
                };
                write_both(re.zip(im), to.add(at));
            }
            for j in count - count % V::LANES..count {
                let [[re, im], [cos, sin]] =
                    [from, factors].map(|parts| *parts.cast::<[V::Real; 2]>().add(j));
                let im = if conjugate { -im } else { im };
                *to.cast::<[V::Real; 2]>().add(j) = [re * cos - im * sin, re * sin + im * cos];
            }
        },
    );
}

/// For `a = from[j]` and its mirror image `b`, with `t = M[j] (a - conj b)`: `to[j] = conj b + t`,
/// and its mirror image is `conj (a - t)`. This separates or joins the spectra of the even and
/// the odd samples of real data.
///
/// # Safety
/// Both sides hold `len` reals, and are the same or apart. The matrices cover half, rounded up.
pub unsafe fn untangle<V: Lanes>(job: &Job<V::Real>) {
    #[inline(always)]
    unsafe fn span<V: Lanes>(isa: V::Isa, job: &Job<V::Real>, start: usize) -> usize {
        let conjugate = alternating::<V>(isa, 1.0, -1.0);
        let turns = (2 * job.pairs - start) / V::LANES;
        for turn in 0..turns {
            let at = start + turn * V::LANES;
            let mirror = job.len - V::LANES - at;
            // SAFETY: both vectors are inside. They share at most the middle pair, and both are
            // read before either is written.
            unsafe {
                let a = V::read(isa, job.from.add(at));
                let b = V::read(isa, job.from.add(mirror)).reverse_pairs();
                let t = job.times(isa, b.neg_mul_add(conjugate, a), at);
                b.mul_add(conjugate, t).write(job.to.add(at));
                ((a - t) * conjugate).reverse_pairs().write(job.to.add(mirror));
            }
        }
        start + turns * V::LANES
    }
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: the caller's promise is passed on.
        |isa, job, ()| unsafe {
            span::<Pair<_>>(Scalar::TOKEN, job, span::<V>(isa, job, 0));
        },
    );
}

/// `(to[j], to[len - 1 - j]) = M[j] from[j]`.
///
/// # Safety
/// `from` holds `pairs` pairs, at least `LANES`, and `to` holds `len` reals, no fewer. They are apart.
pub unsafe fn unfold<V: Lanes>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: the last turn steps back so as to stay inside.
        |isa, job, ()| unsafe {
            for turn in 0..job.pairs.div_ceil(V::LANES) {
                let j = (turn * V::LANES).min(job.pairs - V::LANES);
                let (low, high) = (2 * j, 2 * j + V::LANES);
                let low = job.times(isa, V::read(isa, job.from.add(low)), low & job.mask);
                let high = job.times(isa, V::read(isa, job.from.add(high)), high & job.mask);
                let [up, down] = low.deinterleave(high);
                up.write(job.to.add(j));
                reversed(down).write(job.to.add(job.len - V::LANES - j));
            }
        },
    );
}

/// `to[j] = M[j] (from[j], from[len - 1 - j])`.
///
/// # Safety
/// As for [`unfold`], with the sides exchanged.
pub unsafe fn fold<V: Lanes>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: the last turn steps back so as to stay inside.
        |isa, job, ()| unsafe {
            for turn in 0..job.pairs.div_ceil(V::LANES) {
                let j = (turn * V::LANES).min(job.pairs - V::LANES);
                let up = V::read(isa, job.from.add(j));
                let down = reversed(V::read(isa, job.from.add(job.len - V::LANES - j)));
                let [low, high] = up.interleave(down);
                for (pairs, at) in [(low, 2 * j), (high, 2 * j + V::LANES)] {
                    job.times(isa, pairs, at & job.mask).write(job.to.add(at));
                }
            }
        },
    );
}

/// Exchanges the second part of each pair with that of its mirror image. The matrices come after
/// that if `ENTERING`, and otherwise before.
///
/// # Safety
/// Both sides hold `pairs` pairs, which fill a vector, and are apart.
pub unsafe fn cross<V: Lanes, const ENTERING: bool>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: `near` is a multiple of `LANES` in the first half, so both vectors are inside.
        |isa, job, ()| unsafe {
            for turn in 0..job.pairs.div_ceil(V::LANES) {
                let (near, far) = (turn * V::LANES, 2 * job.pairs - (turn + 1) * V::LANES);
                let (mut a, mut b) =
                    (V::read(isa, job.from.add(near)), V::read(isa, job.from.add(far)));
                if !ENTERING {
                    (a, b) = (job.times(isa, a, near), job.times(isa, b, far));
                }
                (a, b) = (a.blend_parts(b.reverse_pairs()), b.blend_parts(a.reverse_pairs()));
                if ENTERING {
                    (a, b) = (job.times(isa, a, near), job.times(isa, b, far));
                }
                a.write(job.to.add(near));
                b.write(job.to.add(far));
            }
        },
    );
}
