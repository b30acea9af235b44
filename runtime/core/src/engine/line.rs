//! An algorithm that takes any number of lines.

use super::algorithm::{Boxed, Io};
use super::costs::SIZES;
use super::crew::Crew;
use super::float::Float;
use super::fourier::line_columns::LineColumns;
use super::kernels::prefetch::prefetch;
use super::op_count::OpCount;
use super::whole::Whole;
use core::fmt;

/// A transform of contiguous reals, a complex number being its real and then its imaginary part.
pub(crate) struct LinePlan<T> {
    algorithm: Boxed<T>,
    reals_in: usize,
    reals_out: usize,
    /// In the output of as many lines as the algorithm takes at once.
    most_reals: usize,
}

impl<T: Float> LinePlan<T> {
    pub(super) fn around(algorithm: Boxed<T>, [reals_in, reals_out]: [usize; 2]) -> Self {
        let most_reals = algorithm.most_lines().saturating_mul(reals_out);
        LinePlan { algorithm, reals_in, reals_out, most_reals }
    }

    /// How many reals one transform reads.
    pub(crate) fn reals_in(&self) -> usize {
        self.reals_in
    }

    /// How many reals one transform writes.
    pub(crate) fn reals_out(&self) -> usize {
        self.reals_out
    }

    /// The least length of the scratch, which must start on a cache line, and may be dirty.
    pub(crate) fn scratch_len(&self) -> usize {
        self.algorithm.scratch_len()
    }

    /// The real operations of one transform, before fusing, and without lanes that only pad.
    pub(crate) fn counts(&self) -> OpCount {
        self.algorithm.counts()
    }

    pub(crate) fn down_columns(&self) -> Option<LineColumns<'_, T>> {
        self.algorithm.down_columns()
    }

    /// The one kernel that does all of it, if there is one.
    pub(crate) fn as_whole(&self) -> Option<&Whole<T>> {
        self.algorithm.as_whole()
    }

    /// Transforms any number of lines, back to back. A single one may be shared with `crew`.
    #[inline(always)]
    pub(crate) fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (x, y) = io.split();
        if (1..=self.most_reals).contains(&y.len()) {
            self.algorithm.run(Io::new(x, y), scratch, crew);
        } else {
            self.run_batch(x, y, scratch);
        }
    }

    #[inline(never)]
    fn run_batch(&self, mut x: Option<&[T]>, mut y: &mut [T], scratch: &mut [T]) {
        let lines = self.algorithm.most_lines();
        let [inputs, outputs] = [self.reals_in, self.reals_out].map(|it| it.saturating_mul(lines));
        // Passes go through a line in several places at once, which a CPU does not foresee.
        let bytes = x.map_or(0, size_of_val) + size_of_val(y);
        let looks_ahead =
            bytes > SIZES.largest_staged && outputs <= SIZES.first_level / size_of::<T>();
        while !y.is_empty() {
            let output;
            (output, y) = y.split_at_mut(outputs.min(y.len()));
            let input = x.as_mut().and_then(|x| x.split_off(..inputs.min(x.len())));
            if looks_ahead {
                prefetch(&y[..outputs.min(y.len())]);
                // Short lines are read nearly in order.
                if let (Some(x), 1) = (x, lines) {
                    prefetch(&x[..inputs.min(x.len())]);
                }
            }
            self.algorithm.run(Io::new(input, output), scratch, Crew::ALONE);
        }
    }
}

impl<T> fmt::Display for LinePlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.algorithm.fmt(f)
    }
}
