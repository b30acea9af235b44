//! All the [merges](super::merges) of a line, with their tables.

use super::merges::{self, Merge, TableMaker};
use super::method::{Data, DftProblem, Merging};
use super::roots::Roots;
use super::skew::Skew;
use crate::buffer::{AlignedVec, OutOfMemory};
use crate::engine::Float;
use crate::engine::costs::Sizes;
use crate::engine::kernels::merge_pass::LastPass;
use crate::engine::kernels::rows::row_len;
use alloc::vec::Vec;
use core::cell::Cell;

pub struct LineMerges<T: 'static> {
    in_place: Vec<Merge<T>>,
    /// The merge that writes the output, if one does.
    pub last: Option<(Merge<T>, LastPass<T>)>,
    pub tables: AlignedVec<T>,
    pub skew: Option<Skew<T>>,
    /// The reals that fit the first-level cache.
    pub cached: usize,
}

impl<T: Float> LineMerges<T> {
    /// Also gives, for each column, where its row must start in the work array.
    pub fn new(
        sizes: &Sizes,
        problem: DftProblem,
        merging: &Merging<T>,
        may_skew: bool,
    ) -> Result<(Self, Vec<u32>), OutOfMemory> {
        let (&Merging { kernels, height, .. }, inverse) = (merging, problem.inverse);
        let bins = problem.data.bins(height);
        let row_len = row_len(bins, kernels.lanes);
        let mut places = merges::row_order(&merging.radices, inverse)?;
        places.iter_mut().for_each(|row| *row *= row_len as u32);

        let mut in_place = merges::plan(sizes, merging, row_len);
        let writer = in_place.last().and_then(|last| kernels.last(last.radix, bins));
        let last = writer.filter(|_| problem.data == Data::Complex).and_then(|kernel| {
            let merge = in_place.pop()?;
            // Where no blocks overlap, each transform is one long row, which makes the loop simpler.
            let (rows, joined) =
                if row_len == 2 * height { (1, merge.rows) } else { (merge.rows, 1) };
            let layout = [rows, joined * row_len, joined * 2 * height];
            let pass = LastPass::new(kernel, layout, merge.table.start, T::from_f64(problem.scale));
            Some((merge, pass))
        });

        let maker = TableMaker { merging, roots: Roots::new(problem.n, inverse)?, bins, inverse };
        let skew = match (in_place.first(), &last) {
            (Some(first), Some((last, _))) if may_skew && Skew::<T>::is_needed(sizes, &places) => {
                Some(Skew::new(&maker, [first, last], &mut places)?)
            }
            _ => None,
        };
        let mut tables = AlignedVec::zeroed((places.len() - 1) * row_len)?;
        for merge in &in_place {
            let step = places.len() / (merge.rows * merge.radix);
            maker.fill(merge, &mut tables[merge.table.clone()], &|input| input * step, 1.0);
        }
        if let Some((merge, _)) = &last {
            let start = |input| input + skew.as_ref().map_or(0, |skew| skew.delay(input));
            maker.fill(merge, &mut tables[merge.table.clone()], &start, problem.scale);
        }
        let cached = sizes.first_level / size_of::<T>();
        Ok((LineMerges { in_place, last, tables, skew, cached }, places))
    }

    /// In the order that they run.
    pub fn all(&self) -> impl Iterator<Item = &Merge<T>> {
        self.in_place.iter().chain(self.last.iter().map(|(merge, _)| merge))
    }

    /// Runs those that work in place, on a `work` array that is already filled.
    #[inline(always)]
    pub fn run(&self, work: &[Cell<T>]) {
        let (passes, tables) = (&self.in_place[..], &self.tables[..]);
        match &self.skew {
            Some(skew) => skew.merge(passes, work, tables, self.cached),
            None if work.len() <= self.cached => self.run_in_cache(work),
            None => merges::part_by_part(passes, work, [tables; 2], self.cached),
        }
    }

    /// The same for an array that fits the cache, and has no skew.
    #[inline(always)]
    pub fn run_in_cache(&self, work: &[Cell<T>]) {
        let tables = &self.tables[..];
        self.in_place.iter().for_each(|merge| merge.shared.run(work, tables));
    }
}
