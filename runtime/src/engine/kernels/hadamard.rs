//! The passes of the Hadamard transform.

use super::codelet::{HadamardCodelet, Radix};
use super::lanes::{Lanes, MAX_LANES, Token};
use crate::engine::Real;

/// The arguments of a pass over `len` reals. The sides are the same or apart.
pub struct Job<T> {
    pub from: *const T,
    pub to: *mut T,
    pub len: usize,
    /// For [`across`], the distance between the inputs of a butterfly.
    pub stride: usize,
    /// For [`within`], what multiplies the data.
    pub scale: T,
}

/// How many vectors [`within`] takes at once, where a transform has that many.
pub const RUN_VECTORS: usize = 8;

/// Transforms each run of [`RUN_VECTORS`] vectors if `RUNS`, and otherwise each vector.
///
/// # Safety
/// Both sides hold `len` reals, which are whole runs or vectors.
pub unsafe fn within<V: Lanes, const RUNS: bool>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: each run is inside, and is read before it is written.
        |isa, &Job { from, to, len, scale, .. }, ()| unsafe {
            let scale = V::splat(isa, scale);
            let mut signs = [scale; MAX_LANES.ilog2() as usize];
            for (level, signs) in signs.iter_mut().enumerate() {
                let mut lanes = [V::Real::from_f64(1.0); MAX_LANES];
                for (lane, sign) in lanes.iter_mut().enumerate() {
                    *sign = V::Real::from_f64(if lane >> level & 1 == 0 { 1.0 } else { -1.0 });
                }
                *signs = V::load(isa, &lanes, 0);
            }
            let signs = &signs[..V::LANES.ilog2() as usize];
            let step = if RUNS { RUN_VECTORS * V::LANES } else { V::LANES };
            for run in 0..len / step {
                let (from, to) = (from.add(run * step), to.add(run * step));
                if RUNS {
                    Radix::<RUN_VECTORS>::hadamard(
                        #[inline(always)]
                        |j| along_lanes(V::read(isa, from.add(j * V::LANES)) * scale, signs),
                        #[inline(always)]
                        |k, value| value.write(to.add(k * V::LANES)),
                    );
                } else {
                    along_lanes(V::read(isa, from) * scale, signs).write(to);
                }
            }
        },
    );
}

/// Multiplies by the sparse factors that mix lanes. Each is a diagonal of signs plus an exchange.
#[inline(always)]
fn along_lanes<V: Lanes>(mut vector: V, signs: &[V]) -> V {
    for (level, &signs) in signs.iter().enumerate() {
        vector = vector.mul_add(signs, vector.exchange(1 << level));
    }
    vector
}

/// Merges each `R` adjacent transforms of `stride` reals.
///
/// # Safety
/// Both sides hold `len` reals, a multiple of `R * stride`, and `stride` is whole vectors.
pub unsafe fn across<V: Lanes, const R: usize>(job: &Job<V::Real>)
where
    Radix<R>: HadamardCodelet,
{
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: each butterfly is inside, and reads all its inputs before it writes.
        |isa, &Job { from, to, len, stride, .. }, ()| unsafe {
            let (mut at, mut group_end) = (0, stride);
            while at < len {
                let (from, to) = (from.add(at), to.add(at));
                Radix::<R>::hadamard(
                    #[inline(always)]
                    |j| V::read(isa, from.add(j * stride)),
                    #[inline(always)]
                    |k, value: V| value.write(to.add(k * stride)),
                );
                at += V::LANES;
                if at == group_end {
                    at += (R - 1) * stride;
                    group_end = at + stride;
                }
            }
        },
    );
}
