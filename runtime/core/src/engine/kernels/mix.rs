//! The passes between real columns and the work array of their `dft`: products with small matrices,
//! whose weights are the same all along a row.

use super::cursors::RowWalk;
use super::lanes::{Lanes, constant};
use super::memory::{Band, Strip, require};
use super::prefetch::announce_store;
use crate::engine::generated::steps::dot_product;
use alloc::vec::Vec;

/// [`mix`] for each size of block.
pub struct Mixers<T> {
    pub small: fn(&MixJob<'_, T, 2>),
    pub large: fn(&MixJob<'_, T, 4>),
}

/// A row, and a vector of each of its blocks. Only a work array has a second, the imaginary parts.
pub type RowPart = [u16; 2];

/// A small matrix from `N` reals of a column to `N` others.
pub struct MixBlock<T, const N: usize> {
    /// Its sources, and its targets.
    pub sides: [[RowPart; N]; 2],
    /// A row for each target.
    pub weights: [[T; N]; N],
}

/// Blocks that know how far they reach, so that a pass need not check each one.
#[derive(Default)]
pub struct MixBlocks<T, const N: usize> {
    blocks: Vec<MixBlock<T, N>>,
    /// The last row and the last part, on each side.
    reach: [RowPart; 2],
}

impl<T, const N: usize> MixBlocks<T, N> {
    pub fn push(&mut self, block: MixBlock<T, N>) {
        for (reach, side) in self.reach.iter_mut().zip(&block.sides) {
            side.iter().for_each(|it| *reach = [reach[0].max(it[0]), reach[1].max(it[1])]);
        }
        self.blocks.push(block);
    }

    pub fn len(&self) -> usize {
        self.blocks.len()
    }
}

/// The arguments of [`mix`]. The real side is cut into vectors of which the last steps back, and the
/// work array has a block for each.
pub struct MixJob<'a, T, const N: usize> {
    pub from: Band<'a, T>,
    pub to: Strip<'a, T>,
    pub blocks: &'a MixBlocks<T, N>,
    /// Whether it is `to` that is the work array.
    pub enters: bool,
}

#[inline(always)]
pub fn mix<V: Lanes, const N: usize>(isa: V::Isa, job: &MixJob<'_, V::Real, N>) {
    let &MixJob { from, to, blocks, enters } = job;
    let ([rows, width, pitch], zero) = (from.layout(), constant::<V>(isa, 0.0));
    let (real, work) = if enters { (width, to.width()) } else { (to.width(), width) };
    require(real >= V::LANES && real.next_multiple_of(V::LANES) <= work / 2);
    // One for the work array, and zero for the real side.
    let [source, target] = [usize::from(!enters), usize::from(enters)];
    let reaches = |side: usize, part: usize| usize::from(blocks.reach[side][part]);
    require(reaches(0, 0) < rows && reaches(0, 1) <= source);
    require(reaches(1, 0) < to.rows() && reaches(1, 1) <= target);
    let place = |[row, part]: RowPart, pitch| row as usize * pitch + part as usize * V::LANES;
    for block in &blocks.blocks {
        let (mut x, mut y) = ([from.row(0).start(); N], [to.start(); N]);
        let mut weights = [[zero; N]; N];
        unrolled!(i < N => {
            x[i] = x[i].wrapping_add(place(block.sides[0][i], pitch));
            y[i] = y[i].wrapping_add(place(block.sides[1][i], to.pitch()));
            for (vector, &weight) in weights[i].iter_mut().zip(&block.weights[i]) {
                *vector = V::splat(isa, weight);
            }
        });
        let (mut walk, mut read, mut written) = (RowWalk::new(real, V::LANES), 0, 0);
        loop {
            let mut inputs = [zero; N];
            // SAFETY: each side has the blocks' rows. A real one has the vector that the walk
            // is at, and one of the work array has a block for it.
            unsafe {
                for i in 0..N {
                    inputs[i] = V::read(isa, x[i].add(read));
                }
                for i in 0..N {
                    announce_store::<V>(y[i].add(written));
                    weighted_sum(inputs, weights[i]).write(y[i].add(written));
                }
            }
            (read, written) = (read + (V::LANES << source), written + (V::LANES << target));
            let step_back = |reals| if enters { read -= reals } else { written -= reals };
            if !walk.advance(V::LANES, step_back) {
                break;
            }
        }
    }
}

#[inline(always)]
fn weighted_sum<V: Lanes, const N: usize>(x: [V; N], w: [V; N]) -> V {
    if N == 2 {
        // Rounding both products lets equal ones cancel, as those of a constant column must.
        x[0] * w[0] + x[1] * w[1]
    } else {
        dot_product([x[0], x[1], x[2], x[3]], [w[0], w[1], w[2], w[3]])
    }
}
