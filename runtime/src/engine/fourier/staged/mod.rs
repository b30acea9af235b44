//! The mixed-radix Cooley–Tukey transform.
//!
//! The input is read as `radix` rows. The first pass transforms its columns into the rows of a
//! work array, in digit-reversed order. The other passes merge those rows in place, and the last
//! writes the output. Real data keeps only the first half of each row, which halves every pass.

mod short;

use super::choice::{First, Stages};
use super::merges::{self, Merge};
use super::{Data, Problem};
use crate::Error;
use crate::engine::Real;
use crate::engine::algorithm::{Algorithm, Boxed, Counts, Io};
use crate::engine::kernels::first::{self, MATRIX_BINS, matrix_temporaries};
use crate::engine::kernels::rows::{self, block_count};
use crate::engine::kernels::twiddle::LastJob;
use crate::engine::kernels::{Kernel, Kernels, Machine, RADICES};
use crate::engine::scratch::{room, take};
use crate::engine::trig::root;
use crate::plan::buffer::{Buffer, zeros};
use alloc::vec::Vec;
use core::fmt;

/// From this size on, a work array in scratch may have spare rows. See [`needs_spacing`].
pub const SPACED_BYTES: usize = 256 * 1024;

struct Staged<T: 'static> {
    kernels: &'static Kernels<T>,
    problem: Problem,
    scale: T,
    /// The first pass's.
    radix: usize,
    /// How many bins a row keeps.
    bins: usize,
    /// The reals in a row.
    row_len: usize,
    /// For each column, its row.
    rows: Vec<u32>,
    /// The same for scratch, if there a spare row follows each transform of the last merge.
    spaced_rows: Option<Vec<u32>>,
    start: Start<T>,
    merges: Vec<Merge<T>>,
    finish: Finish<T>,
}

enum Start<T> {
    Codelet(Kernel<first::Job<T>>, Counts),
    Matrix(Kernel<first::Job<T>>, Buffer<T>),
    Nested(Boxed<T>),
}

enum Finish<T> {
    /// The last merge writes the output.
    Merging(Kernel<LastJob<T>>),
    Unpacking(Kernel<rows::Job<T>>),
}

pub fn plan<T: Real>(
    machine: Machine<T>,
    problem: Problem,
    stages: &Stages<T>,
) -> Result<Boxed<T>, Error> {
    let (kernels, radix) = (stages.kernels, stages.first_radix);
    let (lanes, bins) = (kernels.lanes, problem.data.bins(radix));
    let (codelets, by_matrix) = match problem.data {
        Data::Complex => (&kernels.complex_first, kernels.complex_matrix),
        Data::Real => (&kernels.real_first, kernels.real_matrix),
    };
    let start = match stages.first {
        First::Codelet => {
            let codelet = codelets[radix].as_ref().expect("the radix was offered");
            Start::Codelet(codelet.run, codelet.size.counts())
        }
        First::Matrix => Start::Matrix(by_matrix, matrix(radix)?),
        First::Nested => {
            Start::Nested(super::solve(machine, Problem { n: radix, scale: 1.0, ..problem })?)
        }
    };
    let finish = match stages.merges.last().and_then(|&radix| kernels.last[radix].as_ref()) {
        _ if problem.data == Data::Real => Finish::Unpacking(kernels.real_unpack),
        Some(last) if bins >= lanes => Finish::Merging(last.run),
        _ => Finish::Unpacking(kernels.complex_unpack),
    };
    let mut merges = Vec::new();
    for index in 0..stages.merges.len() {
        let scales = index + 1 == stages.merges.len() && matches!(finish, Finish::Merging(_));
        merges.push(Merge::new(problem, stages, index, if scales { problem.scale } else { 1.0 })?);
    }
    let rows = merges::row_order(&stages.merges, problem.inverse)?;
    let spaced_rows = match (&finish, merges.last()) {
        (Finish::Merging(_), Some(last)) if needs_spacing(last) => Some(spaced(&rows, last.radix)?),
        _ => None,
    };
    let (scale, row_len) = (T::from_f64(problem.scale), block_count(bins, lanes) * 2 * lanes);
    Ok(short::boxed(Staged {
        kernels,
        problem,
        scale,
        radix,
        bins,
        row_len,
        rows,
        spaced_rows,
        start,
        merges,
        finish,
    }))
}

/// The first pass writes to each transform of the last merge in turn. Where those are whole pages
/// apart they compete for one set of each cache, which matters once they outgrow the second level.
fn needs_spacing<T>(last: &Merge<T>) -> bool {
    let bytes = last.stride * size_of::<T>();
    bytes.is_multiple_of(4096) && bytes >= SPACED_BYTES / last.radix
}

/// `rows`, with a spare one after each of `parts` equal parts.
fn spaced(rows: &[u32], parts: usize) -> Result<Vec<u32>, Error> {
    let (mut spaced, each) = (zeros(rows.len())?, (rows.len() / parts) as u32);
    spaced.iter_mut().zip(rows).for_each(|(spaced, row)| *spaced = row + row / each);
    Ok(spaced)
}

/// See [`first::Job::matrix`].
fn matrix<T: Real>(radix: usize) -> Result<Buffer<T>, Error> {
    let half = radix / 2;
    let mut matrix = Buffer::zeroed(2 * half * (half + 1).next_multiple_of(MATRIX_BINS))?;
    for (at, entry) in matrix.as_chunks_mut().0.iter_mut().enumerate() {
        let (group, j) = (at / MATRIX_BINS / half, at / MATRIX_BINS % half + 1);
        let k = group * MATRIX_BINS + at % MATRIX_BINS;
        *entry = root((j * k) as u64, radix as u64, false).map(T::from_f64);
    }
    Ok(matrix)
}

impl<T: Real> Staged<T> {
    fn work_len(&self) -> usize {
        (self.rows.len() + if self.spaced_rows.is_some() { RADICES } else { 0 }) * self.row_len
    }

    /// Working in the output, where that is as quick, leaves more of the cache for the rest.
    #[inline]
    fn can_work_in(&self, output: *const T, input: *const T) -> bool {
        self.row_len == 2 * self.bins && input != output && self.kernels.are_aligned(output)
    }

    /// # Safety
    /// `input` holds the samples and `work` the work array with these rows, and they are apart.
    #[inline]
    unsafe fn start(&self, input: *const T, work: *mut T, rows: &[u32], scratch: &mut [T]) {
        let (kernel, matrix, temporary) = match &self.start {
            Start::Codelet(kernel, _) => (kernel, core::ptr::null(), core::ptr::null_mut()),
            Start::Matrix(kernel, matrix) => {
                let temporary =
                    scratch[..matrix_temporaries(self.radix) * self.kernels.lanes].as_mut_ptr();
                assert!(self.kernels.are_aligned(temporary));
                (kernel, matrix.as_ptr(), temporary)
            }
            Start::Nested(nested) => {
                // SAFETY: the caller's promise is passed on.
                return unsafe { self.start_nested(&**nested, input, work, rows, scratch) };
            }
        };
        let (columns, rows, inverse) = (rows.len(), rows.as_ptr(), self.problem.inverse);
        let job = first::Job {
            input,
            columns,
            work,
            rows,
            inverse,
            radix: self.radix,
            matrix,
            temporary,
        };
        // SAFETY: the rows are inside, and the stages were chosen so that columns fill a vector.
        unsafe { kernel(&job) }
    }

    /// # Safety
    /// As for [`Self::start`].
    #[inline(never)]
    unsafe fn start_nested(
        &self,
        nested: &dyn Algorithm<T>,
        input: *const T,
        work: *mut T,
        rows: &[u32],
        scratch: &mut [T],
    ) {
        let (parts, columns) = (self.problem.data.parts(), self.rows.len());
        // SAFETY: the caller vouches for the input.
        let input = unsafe { core::slice::from_raw_parts(input, parts * self.problem.n) };
        let (samples, scratch) = take(scratch, parts * self.radix);
        let (bins, scratch) = take(scratch, 2 * self.bins);
        for (column, &row) in rows.iter().enumerate() {
            match self.problem.data {
                Data::Complex => copy_column::<T, 2>(input, column, columns, samples),
                Data::Real => copy_column::<T, 1>(input, column, columns, samples),
            }
            nested.run(Io::Apart(samples, bins), scratch);
            // SAFETY: the row is inside the work array, and was chosen to fill a block.
            unsafe {
                let (from, to) = (bins.as_ptr(), work.add(row as usize * self.row_len));
                (self.kernels.pack)(&rows::Job {
                    from,
                    to,
                    rows: 1,
                    radix: self.bins,
                    scale: T::from_f64(1.0),
                });
            }
        }
    }
}

fn copy_column<T: Copy, const PARTS: usize>(
    from: &[T],
    column: usize,
    columns: usize,
    to: &mut [T],
) {
    let from = from.as_chunks::<PARTS>().0;
    for (row, sample) in to.as_chunks_mut().0.iter_mut().enumerate() {
        *sample = from[row * columns + column];
    }
}

impl<T: Real> Algorithm<T> for Staged<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let Problem { data, n, .. } = self.problem;
        let (input, output) = io.pointers(data.parts() * n, 2 * data.bins(n));
        let (spare, scratch) = take(scratch, self.work_len());
        let in_output =
            matches!(self.finish, Finish::Merging(_)) && self.can_work_in(output, input);
        let work = if in_output { output } else { spare.as_mut_ptr() };
        let spaced = self.spaced_rows.as_ref().filter(|_| !in_output);
        // SAFETY: the lengths have been checked, `work` is apart from the input, and the merges
        // were planned for these rows. The input is not read once the output is written.
        unsafe {
            self.start(input, work, spaced.unwrap_or(&self.rows), scratch);
            match self.finish {
                Finish::Merging(kernel) => {
                    let (last, earlier) = self.merges.split_last().expect("a merge finishes");
                    let stride = last.stride + if spaced.is_some() { self.row_len } else { 0 };
                    let (parts, groups) =
                        if spaced.is_some() { (last.radix, 1) } else { (1, last.radix) };
                    for part in 0..parts {
                        merges::run(earlier, work.add(part * stride), groups, scratch);
                    }
                    last.in_spans(work, scratch, move |mut pass, done| {
                        pass.stride = stride;
                        let (output, points, bins) = (output.add(2 * done), last.points, self.bins);
                        kernel(&LastJob { pass, output, points, bins, scale: self.scale });
                    });
                }
                Finish::Unpacking(kernel) => {
                    merges::run(&self.merges, work, 1, scratch);
                    let (rows, radix, scale) = (self.rows.len(), self.radix, self.scale);
                    kernel(&rows::Job { from: work, to: output, rows, radix, scale });
                    if data == Data::Real {
                        *output.add(1) = T::default();
                    }
                }
            }
        }
    }

    fn scratch_len(&self) -> usize {
        let start = match &self.start {
            Start::Codelet(..) => 0,
            Start::Matrix(..) => matrix_temporaries(self.radix) * self.kernels.lanes,
            Start::Nested(nested) => {
                room(self.problem.data.parts() * self.radix)
                    + room(2 * self.bins)
                    + nested.scratch_len()
            }
        };
        room(self.work_len()) + self.merges.iter().map(Merge::scratch_len).fold(start, usize::max)
    }

    fn counts(&self) -> Counts {
        let Problem { data, n, .. } = self.problem;
        let half = (self.radix - 1) / 2;
        let of_sums = |real: Counts| match data {
            Data::Complex => real * 2 + Counts::ADD * (4 * half),
            Data::Real => real,
        };
        let column = match &self.start {
            Start::Codelet(_, counts) => of_sums(*counts),
            Start::Matrix(..) => of_sums(
                (Counts::ADD + Counts::MUL) * (2 * half * (half + 1)) + Counts::ADD * (2 * half),
            ),
            Start::Nested(nested) => nested.counts(),
        };
        let scaled = match (&self.finish, self.merges.last()) {
            (Finish::Merging(_), Some(last)) => last.points,
            _ => data.bins(n),
        };
        let ends = column * self.rows.len() + Counts::MUL * (2 * scaled);
        self.merges.iter().fold(ends, |counts, merge| counts + merge.counts)
    }
}

impl<T> fmt::Display for Staged<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let real = if self.problem.data == Data::Real { "real " } else { "" };
        write!(f, "{} {real}radix ", self.kernels.name)?;
        match &self.start {
            Start::Codelet(..) => write!(f, "{}", self.radix)?,
            Start::Matrix(..) => write!(f, "{} (matrix)", self.radix)?,
            Start::Nested(nested) => write!(f, "{} ({nested})", self.radix)?,
        }
        self.merges.iter().try_for_each(|merge| write!(f, " x {}", merge.radix))
    }
}
