//! The first pass down the columns of a matrix. Each column keeps its lanes, so nothing is transposed.

use super::bins::{each_bin, quarter_turn};
use super::codelet::{Radix, RealCodelet};
use super::cursors::{Cursors, RowWalk};
use super::lanes::Lanes;
use super::memory::{Band, Strip, require, start};
use super::prefetch::announce_stores;
use crate::simd::align_spills;

pub type ColumnKernel<T> = fn(&ColumnJob<'_, T>);

/// The arguments of [`butterflies`].
pub struct ColumnJob<'a, T> {
    pub from: Band<'a, T>,
    /// The results of each butterfly in turn, as blocks of a work array. The last block of a row steps
    /// back in the input.
    pub to: Strip<'a, T>,
    /// The row of each butterfly's first input.
    pub firsts: &'a [u32],
    /// The rows from one input to the next.
    pub step: usize,
    pub inverse: bool,
}

/// Has the arithmetic of a line's first pass.
#[inline(always)]
pub fn butterflies<V: Lanes, const R: usize>(isa: V::Isa, job: &ColumnJob<'_, V::Real>)
where
    Radix<R>: RealCodelet,
{
    let &ColumnJob { from, to, firsts, step, inverse } = job;
    align_spills();
    let ([height, width, pitch], block) = (from.layout(), 2 * V::LANES);
    require(width >= block && width.next_multiple_of(block) == to.width() && step < 1 << 24);
    let (limit, stride) = (height.saturating_sub((R - 1) * step), step.wrapping_mul(pitch));
    let quarter_turn = quarter_turn::<V>(isa, inverse);
    for (index, &first) in firsts[..to.rows() / R].iter().enumerate() {
        require((first as usize) < limit);
        let (mut x, mut y) = (from.row(first as usize).start(), start(to.row(index * R)));
        let mut walk = RowWalk::new(width, block);
        loop {
            let mut lows = [quarter_turn; R];
            announce_stores::<V, R>(y, to.pitch());
            announce_stores::<V, R>(y.wrapping_add(V::LANES), to.pitch());
            // SAFETY: each side has the butterfly's `R` rows, and the block in each.
            unsafe {
                each_bin::<V, R>(
                    isa,
                    Cursors::new(x, stride),
                    quarter_turn,
                    #[inline(always)]
                    |k, bin| lows[k] = bin,
                );
                let rows = Cursors::<V, R>::new(y, to.pitch());
                each_bin::<V, R>(
                    isa,
                    Cursors::new(x.add(V::LANES), stride),
                    quarter_turn,
                    #[inline(always)]
                    |k, bin| {
                        let [re, im] = lows[k].unzip(bin);
                        re.write(rows.get(k));
                        im.write(rows.get(k).add(V::LANES));
                    },
                );
            }
            (x, y) = (x.wrapping_add(block), y.wrapping_add(block));
            if !walk.advance(block, |reals| x = x.wrapping_sub(reals)) {
                break;
            }
        }
    }
}
