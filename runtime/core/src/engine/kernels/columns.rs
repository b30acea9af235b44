//! The first pass down the columns of a matrix. Each column keeps its lanes, so nothing is transposed.

use super::bins::{column_bins, each_bin, quarter_turn};
use super::codelet::{Radix, RealCodelet};
use super::cursors::{Cursors, RowWalk};
use super::lanes::{Lanes, constant};
use super::memory::{Band, Strip, keep_rolled, require, reread, start};
use super::prefetch::announce_stores;
use crate::simd::align_spills;

pub type ColumnKernel<T> = fn(&ColumnJob<'_, T>);
pub type PickKernel<T> = fn(&PickJob<'_, T>);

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

/// The arguments of [`picking`].
pub struct PickJob<'a, T> {
    /// Real columns, of which the last vector steps back.
    pub from: Band<'a, T>,
    /// A block for each of those vectors.
    pub to: Strip<'a, T>,
    /// For each of its rows, those of the input that are its real and its imaginary parts.
    pub sources: &'a [[u16; 2]],
}

/// The first pass of a `dft` whose parts are rows of real columns.
#[inline(always)]
pub fn picking<V: Lanes, const R: usize>(isa: V::Isa, job: &PickJob<'_, V::Real>)
where
    Radix<R>: RealCodelet,
{
    let &PickJob { from, to, sources } = job;
    align_spills();
    let ([_, width, _], zero) = (from.layout(), constant::<V>(isa, 0.0));
    require(width >= V::LANES && width.next_multiple_of(V::LANES) <= to.width() / 2);
    for (index, sources) in sources[..to.rows()].as_chunks::<R>().0.iter().enumerate() {
        let mut inputs = [[from.row(0).start(); 2]; R];
        for (input, &source) in inputs.as_flattened_mut().iter_mut().zip(sources.as_flattened()) {
            *input = from.row(source.into()).start();
            keep_rolled();
        }
        let mut rows = Cursors::<V, R>::new(start(to.row(index * R)), to.pitch());
        let (mut walk, mut at) = (RowWalk::new(width, V::LANES), 0);
        loop {
            // SAFETY: each input has the vector that the walk is at, and each row a block for it.
            unsafe {
                let inputs = reread(&inputs);
                let re = column_bins::<V, R, false>(
                    isa,
                    #[inline(always)]
                    |j| V::read(isa, inputs[j][0].add(at)),
                    zero,
                );
                let im = column_bins::<V, R, false>(
                    isa,
                    #[inline(always)]
                    |j| V::read(isa, inputs[j][1].add(at)),
                    zero,
                );
                unrolled!(k < R => {
                    let ([a, b], [c, d]) = (re[k % R], im[k % R]);
                    let bin = if (2 * k).is_multiple_of(R) { [a, c] } else { [a - d, b + c] };
                    bin[0].write(rows.get(k));
                    bin[1].write(rows.get(k).add(V::LANES));
                });
            }
            rows.advance(2 * V::LANES);
            at += V::LANES;
            if !walk.advance(V::LANES, |reals| at -= reals) {
                break;
            }
        }
    }
}
