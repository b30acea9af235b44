//! The usual staged transform that fits the nearest cache, with every decision made beforehand.
//! At a few hundred points, making them on each run would take a tenth of the time.

use super::{Finish, Staged, Start};
use crate::engine::Real;
use crate::engine::algorithm::{Algorithm, Boxed, Counts, Io};
use crate::engine::fourier::merges::CACHED_BYTES;
use crate::engine::kernels::twiddle::LastJob;
use crate::engine::kernels::{Kernel, first};
use alloc::boxed::Box;
use core::{fmt, ptr};

struct Short<T: 'static> {
    staged: Staged<T>,
    first: Kernel<first::Job<T>>,
    last: Kernel<LastJob<T>>,
    work_len: usize,
}

/// `staged`, in this form if it has it.
pub(super) fn boxed<T: Real>(staged: Staged<T>) -> Boxed<T> {
    let work_len = staged.work_len();
    match (&staged.start, &staged.finish) {
        (&Start::Codelet(first, _), &Finish::Merging(last))
            if work_len <= CACHED_BYTES / size_of::<T>() =>
        {
            Box::new(Short { staged, first, last, work_len })
        }
        _ => Box::new(staged),
    }
}

impl<T: Real> Algorithm<T> for Short<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let Short { staged, work_len, .. } = self;
        let reals = 2 * staged.problem.n;
        let (input, output) = io.pointers(reals, reals);
        let spare = scratch[..*work_len].as_mut_ptr();
        let work = if staged.can_work_in(output, input) { output } else { spare };
        let (last, earlier) = staged.merges.split_last().expect("a merge finishes");
        // SAFETY: as for `Staged`. Only complex data finishes with a merge, and at this size there
        // are no spare rows, and every table is whole.
        unsafe {
            (self.first)(&first::Job {
                input,
                columns: staged.rows.len(),
                work,
                rows: staged.rows.as_ptr(),
                inverse: staged.problem.inverse,
                radix: staged.radix,
                matrix: ptr::null(),
                temporary: ptr::null_mut(),
            });
            earlier.iter().for_each(|merge| merge.run_whole(work, *work_len));
            let (pass, points) = (last.job(work, last.stride), last.points);
            (self.last)(&LastJob { pass, output, points, bins: staged.bins, scale: staged.scale });
        }
    }

    fn scratch_len(&self) -> usize {
        self.staged.scratch_len()
    }

    fn counts(&self) -> Counts {
        self.staged.counts()
    }
}

impl<T> fmt::Display for Short<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.staged.fmt(f)
    }
}
