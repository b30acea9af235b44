//! The first pass down the columns of a matrix. Each column keeps its lanes, so nothing is transposed.

use super::bins::{column_bins, each_bin, turning_signs};
use super::codelet::{Radix, RealCodelet};
use super::cursors::{Cursors, RowWalk};
use super::lanes::{Lanes, constant};
use super::memory::{Band, Strip, keep_rolled, require, reread, start};
use super::prefetch::announce_stores;
use super::radices::RadixKernel;
use crate::engine::Float;
use crate::simd::align_spills;

pub type ColumnKernel<T> = fn(&ColumnJob<'_, T>);
pub type PickKernel<T> = fn(&PickJob<'_, T>);

/// The arguments of [`butterflies`]. Only [`run`] makes them, for the kernel that they have been checked for.
pub struct ColumnJob<'a, T> {
    from: *const T,
    to: *mut T,
    /// The reals in a row of the input, and from one row to the next on each side.
    width: usize,
    pitches: [usize; 2],
    /// The row of each butterfly's first input, which must be below `limit`.
    firsts: &'a [u32],
    limit: usize,
    /// The reals from one input to the next.
    stride: usize,
    quarter_turn: [T; 2],
}

/// Fills `to` with the results of each butterfly in turn, as blocks of a work array. The last block of a
/// row steps back in the input. Each butterfly starts at the next of the `firsts`, and takes rows `step` apart.
#[inline(always)]
pub fn run<T: Float>(
    kernel: &RadixKernel<ColumnKernel<T>>,
    (from, to): (Band<'_, T>, Strip<'_, T>),
    (firsts, step): (&[u32], usize),
    inverse: bool,
) {
    let ([height, width, pitch], radix) = (from.layout(), usize::from(kernel.radix));
    let block = 2 * usize::from(kernel.lanes);
    require(block <= width && width <= to.width() && to.width() - width < block);
    require(to.width() & (block - 1) == 0 && step < 1 << 24);
    (kernel.run)(&ColumnJob {
        from: from.row(0).start(),
        to: to.start(),
        width,
        pitches: [pitch, to.pitch()],
        firsts: &firsts[..to.rows() / radix],
        limit: height.saturating_sub((radix - 1) * step),
        stride: step.wrapping_mul(pitch),
        quarter_turn: turning_signs(inverse).map(T::from_f64),
    });
}

/// Has the arithmetic of a line's first pass.
#[inline(always)]
pub fn butterflies<V: Lanes, const R: usize>(isa: V::Isa, job: &ColumnJob<'_, V::Real>)
where
    Radix<R>: RealCodelet,
{
    let &ColumnJob {
        from, mut to, width, pitches: [pitch, to_pitch], firsts, limit, stride, ..
    } = job;
    align_spills();
    let (block, quarter_turn) = (2 * V::LANES, V::splat_pair(isa, &job.quarter_turn));
    for &first in firsts {
        require((first as usize) < limit);
        let (mut x, mut y) = (from.wrapping_add(first as usize * pitch), to);
        to = to.wrapping_add(R * to_pitch);
        let mut walk = RowWalk::new(width, block);
        loop {
            let mut lows = [quarter_turn; R];
            announce_stores::<V, R>(y, to_pitch);
            announce_stores::<V, R>(y.wrapping_add(V::LANES), to_pitch);
            // SAFETY: each side has the butterfly's `R` rows, and the block in each.
            unsafe {
                each_bin::<V, R>(
                    isa,
                    Cursors::new(x, stride),
                    quarter_turn,
                    #[inline(always)]
                    |k, bin| lows[k] = bin,
                );
                let rows = Cursors::<V, R>::new(y, to_pitch);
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
