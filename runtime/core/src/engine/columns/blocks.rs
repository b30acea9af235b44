//! The sparse matrices between real columns and their `dft`, cut into small dense blocks.
//!
//! A chain of reductions multiplies out to one matrix on each side. Each of its rows reads at most
//! two complex numbers or four reals, and rows that read the same ones share a block.

use crate::engine::float::Float;
use crate::engine::kernels::memory::{Band, Strip};
use crate::engine::kernels::mix::{MixBlock, MixBlocks, MixJob, Mixers, RowPart};
use crate::engine::op_count::OpCount;
use crate::engine::reduced::{terms_after, terms_before};
use crate::engine::request::LineRequest;
use alloc::vec::Vec;
use kronel_maths::Reduction;

#[derive(Default)]
pub struct Blocks<T> {
    small: MixBlocks<T, 2>,
    large: MixBlocks<T, 4>,
    /// Whether they write the work array, or else read it.
    enters: bool,
}

/// Some rows of a matrix, and the columns in which they have entries.
///
/// In a work array, real `2 k` is the real part of row `k`, and the next is its imaginary part.
#[derive(Default)]
struct RowGroup {
    sources: Vec<usize>,
    /// The index of each row, and its entry for each source.
    targets: Vec<(usize, [f64; 4])>,
}

impl<T: Float> Blocks<T> {
    /// `places` has the row of the work array for each input of the last step's core. `None` if a row is too long.
    pub fn before(request: LineRequest, steps: &[Reduction], places: &[u32]) -> Option<Self> {
        let mut before = no_groups(request.line().reals_in());
        for (point, &place) in places.iter().enumerate() {
            let mut rows = RowGroup::default();
            for part in 0..2 {
                let mut terms = Vec::new();
                terms_before(steps, 2 * point + part, 1.0, &mut |j, weight| {
                    terms.push((j, weight * request.input_weight(j)));
                });
                rows.push(2 * place as usize + part, &terms)?;
            }
            rows.join(&mut before)?;
        }
        Some(Self::new(&before, true))
    }

    /// The same from a work array of so many `points`.
    pub fn after(request: LineRequest, steps: &[Reduction], points: usize) -> Option<Self> {
        let mut after = no_groups(2 * points);
        for k in 0..request.line().reals_out() {
            let (mut rows, mut terms) = (RowGroup::default(), Vec::new());
            terms_after(steps, k, request.output_weight(k), &mut |real, weight| {
                // Rows that need either part of a complex number then share a block.
                terms.extend([(real & !1, 0.0), (real | 1, 0.0), (real, weight)]);
            });
            rows.push(k, &terms)?;
            rows.join(&mut after)?;
        }
        Some(Self::new(&after, false))
    }

    #[inline(never)]
    fn new(all: &[Vec<RowGroup>], enters: bool) -> Self {
        let mut blocks = Blocks { enters, ..Blocks::default() };
        for rows in all.iter().flatten() {
            match rows.sources.len() {
                ..=2 => blocks.small.push(rows.block(enters)),
                _ => blocks.large.push(rows.block(enters)),
            }
        }
        blocks
    }

    pub fn counts(&self) -> OpCount {
        OpCount::ROTATION * self.small.len() + OpCount { adds: 12, muls: 16 } * self.large.len()
    }

    #[inline]
    pub fn run(&self, mixers: &Mixers<T>, from: Band<'_, T>, to: Strip<'_, T>) {
        if self.small.len() > 0 {
            (mixers.small)(&MixJob { from, to, blocks: &self.small, enters: self.enters });
        }
        if self.large.len() > 0 {
            (mixers.large)(&MixJob { from, to, blocks: &self.large, enters: self.enters });
        }
    }
}

/// An empty list for each of so many sources.
fn no_groups(sources: usize) -> Vec<Vec<RowGroup>> {
    (0..sources).map(|_| Vec::new()).collect()
}

impl RowGroup {
    fn push(&mut self, target: usize, terms: &[(usize, f64)]) -> Option<()> {
        let mut entries = [0.0; 4];
        for &(source, weight) in terms {
            if !self.sources.contains(&source) {
                self.sources.push(source);
            }
            let place = self.sources.iter().position(|&known| known == source)?;
            *entries.get_mut(place)? += weight;
        }
        self.targets.push((target, entries));
        Some(())
    }

    /// Adds these rows to a block that has their sources and room for them, or else starts one.
    /// `blocks` lists them by their least source.
    fn join(self, blocks: &mut [Vec<RowGroup>]) -> Option<()> {
        let blocks = &mut blocks[self.sources.iter().copied().min().unwrap_or(0)];
        let fits = |block: &&mut RowGroup| {
            self.sources.iter().all(|source| block.sources.contains(source))
                && block.sources.len() == self.sources.len()
                && block.targets.len() + self.targets.len() <= block.sources.len()
        };
        let Some(block) = blocks.iter_mut().find(fits) else {
            blocks.push(self);
            return Some(());
        };
        self.targets.iter().try_for_each(|&(target, entries)| {
            block.push(target, &self.sources.iter().copied().zip(entries).collect::<Vec<_>>())
        })
    }

    /// Sources are padded with weights of zero, and targets by writing them again.
    #[inline(never)]
    fn block<T: Float, const N: usize>(&self, enters: bool) -> MixBlock<T, N> {
        let mut block = MixBlock { sides: [[[0; 2]; N]; 2], weights: [[T::default(); N]; N] };
        for i in 0..N {
            let (target, entries) = self.targets[i % self.targets.len()];
            let source = self.sources.get(i).or(self.sources.first()).map_or(0, |&j| j);
            block.sides[0][i] = row_part(source, !enters);
            block.sides[1][i] = row_part(target, enters);
            block.weights[i] = core::array::from_fn(|j| T::from_f64(entries[j]));
        }
        block
    }
}

fn row_part(real: usize, in_work_array: bool) -> RowPart {
    let (row, part) = if in_work_array { (real / 2, real % 2) } else { (real, 0) };
    [row.try_into().expect("a column fits the cache"), part as u16]
}
