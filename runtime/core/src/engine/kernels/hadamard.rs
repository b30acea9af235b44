//! The passes of the Hadamard transform.

use super::codelet::{HadamardCodelet, Radix};
use super::lanes::{Lanes, MAX_LANES};
use super::memory::{Source, keep_rolled, require, start, store};
use crate::engine::Float;
use crate::engine::generated::steps::weighted_butterfly;
use core::cell::Cell;

pub type HadamardKernel<T> = fn(&HadamardJob<'_, T>);

/// The arguments of a pass. The sides are equally long, and the same or apart.
pub struct HadamardJob<'a, T> {
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    /// For [`across`], the distance between the inputs of a butterfly.
    pub stride: usize,
    /// For [`within`], what multiplies the data.
    pub scale: T,
}

/// How many vectors [`within`] takes at once, where a transform has that many.
pub const RUN_VECTORS: usize = 8;

/// Transforms each run of [`RUN_VECTORS`] vectors if `RUNS`, and otherwise each vector.
#[inline(always)]
pub fn within<V: Lanes, const RUNS: bool>(isa: V::Isa, job: &HadamardJob<'_, V::Real>) {
    let &HadamardJob { from, to, scale, .. } = job;
    require(from.len() == to.len());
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
    for (run, to) in to.chunks_exact(step).enumerate() {
        let from = from.part(run * step, step);
        if RUNS {
            keep_rolled();
            Radix::<RUN_VECTORS>::hadamard(
                #[inline(always)]
                |j| along_lanes(from.load::<V>(isa, j * V::LANES) * scale, signs),
                #[inline(always)]
                |k, value| store(value, to, k * V::LANES),
            );
        } else {
            store(along_lanes(from.load::<V>(isa, 0) * scale, signs), to, 0);
        }
    }
}

/// Multiplies by the sparse factors that mix lanes. Each is an exchange plus a diagonal of signs,
/// so one output of a butterfly gives both the sums and the differences.
#[inline(always)]
fn along_lanes<V: Lanes>(mut vector: V, signs: &[V]) -> V {
    for (level, &signs) in signs.iter().enumerate() {
        [vector, _] = weighted_butterfly(vector.exchange(1 << level), vector, signs);
    }
    vector
}

/// Merges each `R` adjacent transforms of `stride` reals, which are whole vectors.
#[inline(always)]
pub fn across<V: Lanes, const R: usize>(isa: V::Isa, job: &HadamardJob<'_, V::Real>)
where
    Radix<R>: HadamardCodelet,
{
    let &HadamardJob { from, to, stride, .. } = job;
    require(from.len() == to.len() && stride <= to.len() / R);
    require((to.len() | stride).is_multiple_of(V::LANES));
    let (mut at, mut group_end, end) = (0, stride, to.len() - (R - 1) * stride);
    // SAFETY: a butterfly starts a vector or more before `end`, so its last input is inside.
    unsafe {
        while at < end {
            let (from, to) = (from.start().add(at), start(to).add(at));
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
    }
}
