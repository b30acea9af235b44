//! A real kind down columns: a `dft` between the two matrices of its reductions.

use super::blocks::Blocks;
use crate::buffer::{OutOfMemory, zeros};
use crate::engine::costs::Sizes;
use crate::engine::float::Float;
use crate::engine::fourier::method::Merging;
use crate::engine::fourier::row_merges::RowMerges;
use crate::engine::fourier::row_order;
use crate::engine::kernels::columns::{PickJob, PickKernel};
use crate::engine::kernels::memory::{Band, Strip};
use crate::engine::kernels::radices::RadixKernel;
use crate::engine::op_count::OpCount;
use crate::engine::reduced::terms_before;
use crate::engine::request::LineRequest;
use alloc::vec::Vec;
use kronel_maths::Reduction;

pub struct ReducedColumns<T: 'static> {
    before: Before<T>,
    pub merges: RowMerges<T>,
    after: Blocks<T>,
}

/// How the work array is filled.
enum Before<T: 'static> {
    Blocks(Blocks<T>),
    /// The matrix only reorders, so a first pass reads the [rows](PickJob::sources) where they lie.
    Picks(&'static RadixKernel<PickKernel<T>>, Vec<[u16; 2]>),
}

impl<T: Float> ReducedColumns<T> {
    /// `merging` is the `dft` that the last of the `steps` rests on. `None` if a row of a matrix is too long.
    #[inline(never)]
    pub fn new(
        sizes: &Sizes,
        (request, steps): (LineRequest, &[Reduction]),
        Merging { kernels, radices, .. }: &Merging<T>,
    ) -> Result<Option<Self>, OutOfMemory> {
        let inverse = steps[steps.len() - 1].core.inverse;
        let (places, mut passes) = (row_order(radices, inverse)?, (1, &radices[..]));
        let mut sources = zeros(places.len())?;
        let before = match kernels.picking.get(radices[0]) {
            Some(kernel) if pick(request, steps, &places, &mut sources).is_some() => {
                passes = (radices[0], &radices[1..]);
                Some(Before::Picks(kernel, sources))
            }
            _ => Blocks::before(request, steps, &places).map(Before::Blocks),
        };
        Ok(before.zip(Blocks::after(request, steps, places.len())).map(|(before, after)| {
            let merges = RowMerges::new((kernels, sizes), passes, inverse, false);
            ReducedColumns { before, merges, after }
        }))
    }

    /// For one column.
    pub fn counts(&self) -> OpCount {
        let RowMerges { start, rows, counts, .. } = self.merges;
        let before = match &self.before {
            Before::Blocks(blocks) => blocks.counts(),
            Before::Picks(kernel, _) => {
                kernel.size.counts().on_complex_data(start) * (rows / start)
            }
        };
        before + counts + self.after.counts()
    }

    /// Transforms a strip, with the `table` of the merges.
    #[inline(always)]
    pub fn run(&self, (x, y): (Band<'_, T>, Strip<'_, T>), table: &[T], scratch: &mut [T]) {
        let (work, mixers) = (self.merges.work(scratch, y.width()), &self.merges.kernels.mixers);
        if let Before::Blocks(blocks) = &self.before {
            blocks.run(mixers, x, work);
        }
        self.merges.run(work, table, &|rows| {
            if let Before::Picks(kernel, sources) = &self.before {
                (kernel.run)(&PickJob {
                    from: x,
                    sources: &sources[rows.start..],
                    to: work.part(rows),
                });
            }
        });
        self.after.run(mixers, work.into(), y);
    }
}

/// Fills the `sources` of the work array's rows, which are at `places`, unless one is not just an input.
fn pick(
    request: LineRequest,
    steps: &[Reduction],
    places: &[u32],
    sources: &mut [[u16; 2]],
) -> Option<()> {
    for real in 0..2 * places.len() {
        let (mut terms, mut source) = (0, None);
        terms_before(steps, real, 1.0, &mut |j, weight| {
            (terms, source) = (terms + 1, (weight * request.input_weight(j) == 1.0).then_some(j));
        });
        sources[places[real / 2] as usize][real % 2] =
            source.filter(|_| terms == 1)?.try_into().ok()?;
    }
    Some(())
}
