//! The factors of a pass that takes each bin with its mirror image.
//!
//! A long table would take more of the caches than the data does. So all but its end is made as it
//! is needed, a *piece* at a time, from the factors of the piece's first bin and from how factors
//! change along a piece.

use super::roots::less_one;
use crate::buffer::{AlignedVec, OutOfMemory, zeros};
use crate::engine::Float;
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::blocks::Blocks;
use crate::engine::kernels::memory::{Source, cells};
use crate::engine::kernels::mirror::{ExpandJob, MirrorJob, MirrorKernel, MirrorShape};
use crate::engine::trig::root;
use alloc::vec::Vec;
use core::cell::Cell;

/// A factor that goes round a circle as the bin's number grows.
pub struct Circling<'a> {
    pub value: &'a dyn Fn(usize) -> [f64; 2],
    /// It is real.
    pub centre: f64,
    /// The bins in a whole turn.
    pub period: usize,
    pub anticlockwise: bool,
}

pub struct MirrorTable<T: 'static> {
    kernels: &'static Kernels<T>,
    /// The length of the complex transform.
    half: usize,
    /// How many factors a bin has.
    factors: usize,
    /// [`ExpandJob::offsets`], which is empty if there are no pieces.
    offsets: AlignedVec<T>,
    /// [`ExpandJob::bases`] for each piece.
    bases: Vec<[[T; 2]; 2]>,
    /// The pass over the bins that follow the pieces, and its [`MirrorJob::table`].
    end: (MirrorShape, AlignedVec<T>),
}

impl<T: Float> MirrorTable<T> {
    /// A line has so many `reals` in the input and in the output. `lane_order` gives the bin of a block that each lane holds.
    pub fn new(
        (kernels, sizes): (&'static Kernels<T>, &Sizes),
        half: usize,
        reals: [usize; 2],
        lane_order: fn(usize) -> usize,
        factors: &[Circling<'_>],
    ) -> Result<Self, OutOfMemory> {
        let (pairs, lanes, bytes) = (half / 2, kernels.lanes, 2 * factors.len() * size_of::<T>());
        let table = |blocks: Blocks, entry: &dyn Fn(&Circling<'_>, usize) -> [f64; 2]| {
            let mut table = AlignedVec::zeroed(factors.len() * blocks.count() * 2 * lanes)?;
            for (at, parts) in table.chunks_exact_mut(2 * lanes).enumerate() {
                let first = blocks.start(at / factors.len());
                for lane in 0..lanes {
                    let value = entry(&factors[at % factors.len()], first + lane_order(lane));
                    [parts[lane], parts[lanes + lane]] = value.map(T::from_f64);
                }
            }
            Ok::<_, OutOfMemory>(table)
        };
        let is_long = pairs > lanes.max(sizes.second_level / bytes);
        let piece =
            if is_long { (sizes.fresh_twiddles / bytes).next_multiple_of(lanes) } else { 0 };
        let pieces = if is_long { (pairs - lanes) / piece } else { 0 };

        let mut bases = zeros(pieces * factors.len())?;
        for (at, base) in bases.iter_mut().enumerate() {
            let factor = &factors[at % factors.len()];
            let [re, im] = (factor.value)(1 + at / factors.len() * piece);
            *base = [[re, im], [re - factor.centre, im]].map(|parts| parts.map(T::from_f64));
        }
        let offsets = match is_long {
            true => table(Blocks::new(lanes, 0..piece), &|factor, k| {
                less_one(root(k as u64, factor.period as u64, factor.anticlockwise))
            })?,
            false => AlignedVec::default(),
        };
        let blocks = Blocks::new(lanes, 1 + pieces * piece..1 + pairs);
        let end =
            (MirrorShape::new(half, blocks, reals), table(blocks, &|factor, k| (factor.value)(k))?);
        Ok(MirrorTable { kernels, half, factors: factors.len(), offsets, bases, end })
    }

    pub fn scratch_len(&self) -> usize {
        self.offsets.len()
    }

    /// Runs `kernel` over all the bins. If there are pieces, it takes one line.
    #[inline(always)]
    pub fn pass(
        &self,
        kernel: MirrorKernel<T>,
        (from, to): (Source<'_, T>, &[Cell<T>]),
        scratch: &mut [T],
    ) {
        let job = MirrorJob { shape: &self.end.0, from, to, table: &self.end.1 };
        if !self.bases.is_empty() {
            self.pass_over_pieces(kernel, &job, scratch);
        }
        kernel(&job);
    }

    #[inline(never)]
    fn pass_over_pieces(&self, kernel: MirrorKernel<T>, job: &MirrorJob<'_, T>, scratch: &mut [T]) {
        let (offsets, table) = (&self.offsets[..], &mut scratch[..self.offsets.len()]);
        let piece = offsets.len() / (2 * self.factors);
        for (index, bases) in self.bases.chunks_exact(self.factors).enumerate() {
            (self.kernels.expand)(&ExpandJob { offsets, bases, table: cells(table) });
            let blocks =
                Blocks::new(self.kernels.lanes, 1 + index * piece..1 + (index + 1) * piece);
            let shape = &MirrorShape::new(self.half, blocks, [usize::MAX; 2]);
            kernel(&MirrorJob { shape, table, ..*job });
        }
    }
}
