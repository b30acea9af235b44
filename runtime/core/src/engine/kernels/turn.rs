//! The pass that applies the twiddle factors between the two sweeps of a four-step transform.
//!
//! A table of those would be as large as the data, and slower to fetch than to make. So a row is
//! cut into *spans*. The factor of a bin is `base + base * offset`, where the *base* is the factor
//! of the span's first bin, and the *offset* is small and depends only on the place in the span.

use super::lanes::{Lanes, inlined};
use super::memory::{Source, require};
use crate::engine::generated::steps::{nudge, product};
use core::cell::Cell;

/// The bins in a span, which every vector divides.
pub const SPAN: usize = 32;

/// The arguments of [`turn`]. The sides are interleaved bins, at least a block of them, and are the
/// same or apart.
pub struct TurnJob<'a, T> {
    pub from: Source<'a, T>,
    pub to: &'a [Cell<T>],
    /// The blocks of a span.
    pub offsets: &'a [T; 2 * SPAN],
    /// One for each span, and then one for the last block, which may step back.
    pub bases: &'a [[T; 2]],
}

/// Multiplies a row by its factors.
#[inline(always)]
pub fn turn<V: Lanes>(isa: V::Isa, job: &TurnJob<'_, V::Real>) {
    let &TurnJob { from, to, offsets, bases } = job;
    let len = 2 * V::LANES;
    require(from.len() == to.len() && len <= to.len());
    // SAFETY: no block starts after `last`, which is a block before the end of both sides.
    unsafe {
        let turned = inlined(
            #[inline(always)]
            |at: usize, &[cos, sin]: &[V::Real; 2], in_span: usize| {
                let base = [V::splat(isa, cos), V::splat(isa, sin)];
                let offset = Source::from(&offsets[..]).load_block(isa, in_span);
                let bins = V::load_unzipped(isa, from.trusted(at, len), 0);
                product(bins, nudge(base, base, offset))
            },
        );
        // The last block may overlap another, so it is read before any is written.
        let last = to.len() - len;
        let end = turned(last, &bases[bases.len() - 1], 0);
        for at in (0..last).step_by(len) {
            let bins = turned(at, &bases[at / (2 * SPAN)], at % (2 * SPAN));
            V::store_zipped(bins, to.get_unchecked(at..at + len), 0);
        }
        V::store_zipped(end, to, last);
    }
}
