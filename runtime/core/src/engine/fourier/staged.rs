//! The mixed-radix Cooley–Tukey transform, for lengths that fit the caches.
//!
//! The `n` samples are read as a matrix of `height` rows, and transformed in three steps.
//!
//! 1. The first pass transforms each column, and writes its bins as a row of a work array. The
//!    rows go in digit-reversed order, so that those to be merged are adjacent.
//! 2. Each merge makes one transform of every few adjacent ones, in place, until one is left.
//! 3. The work array keeps real and imaginary parts apart. The last merge interleaves them as it
//!    writes the output, or, if it has no kernel for that, one more pass does.
//!
//! Real data keeps only the first half of each row, which halves every pass.

use super::column_fft::ColumnFft;
use super::line_columns::LineColumns;
use super::line_merges::LineMerges;
use super::merges;
use super::method::{Butterfly, Data, DftProblem, Merging};
use super::roots::Roots;
use crate::buffer::{AlignedVec, OutOfMemory};
use crate::engine::algorithm::{Algorithm, Io, count_lines};
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::first::{MATRIX_BINS, matrix_len};
use crate::engine::kernels::first_pass::{FirstPass, FirstWay};
use crate::engine::kernels::memory::{Source, Strip, cells, keep_rolled};
use crate::engine::kernels::permutation::{Permutation, Places};
use crate::engine::kernels::rows::{UnpackJob, row_len};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::cell::Cell;
use core::fmt;

pub struct StagedFft<T: 'static> {
    kernels: &'static Kernels<T>,
    problem: DftProblem,
    scale: T,
    /// The points in a column, and the radix of the first pass.
    height: usize,
    /// The reals in a row of the work array, and in all of it.
    row_len: usize,
    work_len: usize,
    /// The reals in a line of the output.
    outputs: usize,
    most_lines: usize,
    /// Whether an aligned output can be the work array, which leaves more of the cache for the rest.
    fits_output: bool,
    /// Whether the rows of the input push each other out of the cache before their second use.
    is_long: bool,
    /// The reals in a line, if it fits the first-level cache and starts with a codelet, and otherwise zero.
    plain_line: usize,
    first: FirstPass<T>,
    merges: LineMerges<T>,
    /// The same steps down columns, if there are kernels for them.
    down_columns: Option<Box<ColumnFft<T>>>,
}

/// The memory of a run.
struct Arrays<'a, T> {
    input: Source<'a, T>,
    /// The output, or else the start of the scratch.
    work: &'a [Cell<T>],
    output: &'a [Cell<T>],
    scratch: &'a mut [T],
}

impl<T: Float> StagedFft<T> {
    pub fn new(
        sizes: &Sizes,
        problem: DftProblem,
        first: Butterfly,
        merging: &Merging<T>,
    ) -> Result<Self, OutOfMemory> {
        let (&Merging { kernels, height, .. }, data) = (merging, problem.data);
        let (is_matrix, inverse) = (first == Butterfly::Matrix, problem.inverse);
        let suits_columns = first == Butterfly::Codelet
            && kernels.columns.get(height).is_some()
            && problem.n <= sizes.longest_column();
        // Columns have no skew, and must have the bits of a line.
        let (merges, places) = LineMerges::new(sizes, problem, merging, !suits_columns)?;
        let down_columns = (suits_columns && merges.last.is_some())
            .then(|| ColumnFft::new((kernels, sizes), (height, &merging.radices), inverse, true));

        let row_len = row_len(data.bins(height), kernels.lanes);
        let (work_len, tile) = (places.len() * row_len, kernels.lanes / data.parts());
        let is_long =
            first != Butterfly::Folding && work_len > 2 * merges.cached && places.len() > 2 * tile;
        let is_plain = work_len <= merges.cached && merges.skew.is_none() && !is_matrix;
        let way = match first {
            Butterfly::Codelet => FirstWay::Codelet,
            Butterfly::Folding => FirstWay::Folding,
            Butterfly::Matrix => FirstWay::Matrix(matrix(height)?),
        };
        Ok(StagedFft {
            kernels,
            problem,
            scale: T::from_f64(problem.scale),
            height,
            row_len,
            work_len,
            outputs: 2 * data.bins(problem.n),
            most_lines: if merges.skew.is_some() { 1 } else { sizes.tile_lines::<T>(work_len) },
            fits_output: merges.last.is_some() && row_len == 2 * height,
            is_long,
            plain_line: if is_plain { 2 * problem.n } else { 0 },
            first: FirstPass::new(
                kernels,
                (height, data.parts(), inverse),
                way,
                Permutation::new(places),
            ),
            merges,
            down_columns: down_columns.transpose()?.map(Box::new),
        })
    }

    fn columns(&self) -> usize {
        self.first.places().sources().len()
    }

    /// The scratch that is enough when the sides are apart and the output is aligned.
    pub fn aligned_scratch_len(&self) -> usize {
        self.scratch_len()
            - if self.fits_output { room(self.most_lines * self.work_len) } else { 0 }
    }

    /// Whether [`Self::finish`] may write over its work array.
    pub fn fits_output(&self) -> bool {
        self.fits_output
    }

    /// The reals in the work array.
    pub fn work_len(&self) -> usize {
        self.work_len
    }

    /// The fewest columns that the first pass can take.
    pub fn tile(&self) -> usize {
        self.kernels.lanes / self.problem.data.parts()
    }

    /// How many columns of `matrix`, which has `columns`, come before those that the first pass can
    /// read in aligned vectors. None, if no column starts such vectors in every row.
    pub fn unaligned_columns(&self, matrix: Source<'_, T>, columns: usize) -> usize {
        let (tile, sample) = (self.tile(), self.problem.data.parts() * size_of::<T>());
        let bytes = matrix.address().wrapping_neg() & (tile * sample - 1);
        if columns & (tile - 1) == 0 && bytes.is_multiple_of(sample) { bytes / sample } else { 0 }
    }

    /// The first pass of a long transform. It takes the first few columns apart, so that no other
    /// read takes two cache lines.
    #[inline(never)]
    fn aligned_first_pass(&self, input: Source<'_, T>, work: &[Cell<T>], scratch: &mut [T]) {
        let (all, parts) = (self.columns(), self.problem.data.parts());
        let lead = self.unaligned_columns(input, all);
        for columns in [0..self.tile(), lead..all].into_iter().skip(usize::from(lead == 0)) {
            let input = input.part(parts * columns.start, parts * (self.problem.n - columns.start));
            self.first.run_columns(
                (input, all, 0),
                (work, self.first.places().part(columns)),
                scratch,
            );
            keep_rolled();
        }
    }

    /// The first passes of some transforms, whose samples are the first columns of a `matrix` that
    /// has `columns`. `starts` says where in `lines` each has its work array.
    pub fn start_columns(
        &self,
        (matrix, columns): (&[T], usize),
        (lines, starts): (&[Cell<T>], Places<'_>),
        scratch: &mut [T],
    ) {
        let pitch = self.problem.data.parts() * columns;
        for (index, &place) in self.first.places().sources().iter().enumerate() {
            let input = (matrix[index * pitch..].into(), columns * self.columns(), pitch);
            self.first.run_columns(input, (&lines[place as usize..], starts), scratch);
        }
    }

    #[inline(always)]
    fn arrays<'a>(&self, lines: usize, io: Io<'a, T>, scratch: &'a mut [T]) -> Arrays<'a, T> {
        let (x, y) = io.split();
        let in_output = x.is_some() && self.fits_output && self.kernels.are_aligned(y);
        let (input, output) = Io::new(x, y).sides();
        if in_output {
            return Arrays { input, work: output, output, scratch };
        }
        let (work, scratch) = take(scratch, lines * self.work_len);
        Arrays { input, work: cells(work), output, scratch }
    }

    #[inline(never)]
    fn run_any(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (x, y) = io.split();
        let lines = count_lines(y, self.outputs);
        let Arrays { input, work, output, scratch } = self.arrays(lines, Io::new(x, y), scratch);
        if self.is_long {
            self.aligned_first_pass(input, work, scratch);
        } else {
            self.first.run(lines, input, work, scratch);
        }
        self.finish(lines, work, output);
    }

    /// All that follows the first pass, for so many lines.
    #[inline(always)]
    pub fn finish(&self, lines: usize, work: &[Cell<T>], output: &[Cell<T>]) {
        self.merges.run(work);
        match &self.merges.last {
            Some((_, last)) => last.run(lines, work, &self.merges.tables, output),
            None => self.unpack(work, output),
        }
    }

    #[inline(never)]
    fn unpack(&self, work: &[Cell<T>], spectra: &[Cell<T>]) {
        let (data, pitch, scale) = (self.problem.data, self.height, self.scale);
        for (work, spectrum) in work.chunks(self.work_len).zip(spectra.chunks(self.outputs)) {
            let (work, bins) = (Strip::whole(work, self.columns(), self.row_len), data.bins(pitch));
            let job = UnpackJob { work, spectrum, pitch, first_bin: 0, bins, scale };
            self.kernels.unpack(data == Data::Complex, &job);
        }
    }
}

/// See [`MatrixJob::matrix`](crate::engine::kernels::first::MatrixJob::matrix).
fn matrix<T: Float>(radix: usize) -> Result<AlignedVec<T>, OutOfMemory> {
    let (half, roots) = (radix / 2, Roots::new(radix, false)?);
    let mut matrix = AlignedVec::zeroed(matrix_len(radix))?;
    for (at, entry) in matrix.as_chunks_mut().0.iter_mut().enumerate() {
        let (group, j) = (at / MATRIX_BINS / half, at / MATRIX_BINS % half + 1);
        let k = group * MATRIX_BINS + at % MATRIX_BINS;
        *entry = roots.power(j * k % radix).map(T::from_f64);
    }
    Ok(matrix)
}

impl<T: Float> Algorithm<T> for StagedFft<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], _: Crew<'_>) {
        let (x, y) = io.split();
        let Some((_, last)) = self.merges.last.as_ref().filter(|_| y.len() == self.plain_line)
        else {
            return self.run_any(Io::new(x, y), scratch);
        };
        // One short line would notice what the others need.
        let Arrays { input, work, output, .. } = self.arrays(1, Io::new(x, y), scratch);
        self.first.run(1, input, work, &mut []);
        self.merges.run_in_cache(work);
        last.run(1, work, &self.merges.tables, output);
    }

    fn most_lines(&self) -> usize {
        self.most_lines
    }

    fn down_columns(&self) -> Option<LineColumns<'_, T>> {
        Some(LineColumns {
            fft: self.down_columns.as_deref()?,
            tables: &self.merges.tables,
            scale: self.scale,
        })
    }

    fn scratch_len(&self) -> usize {
        room(self.most_lines * self.work_len) + self.first.scratch_len()
    }

    fn counts(&self) -> OpCount {
        let (DftProblem { data, n, .. }, half) = (self.problem, (self.height - 1) / 2);
        let of_reals = if self.first.is_matrix() {
            (OpCount::ADD + OpCount::MUL) * (2 * half * (half + 1)) + OpCount::ADD * (2 * half)
        } else {
            self.kernels.first(data == Data::Complex)[self.height].size.counts()
        };
        let column = match data {
            Data::Complex => of_reals.on_complex_data(self.height),
            Data::Real => of_reals,
        };
        let scaled = self.merges.last.as_ref().map_or(data.bins(n), |(last, _)| n / last.radix);
        column * self.columns()
            + merges::counts(self.merges.all(), self.columns(), data.bins(self.height))
            + OpCount::MUL * (2 * scaled)
    }
}

impl<T: Float> fmt::Display for StagedFft<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let real = if self.problem.data == Data::Real { "real " } else { "" };
        let matrix = if self.first.is_matrix() { " (matrix)" } else { "" };
        write!(f, "{} {real}radix {}{matrix}", self.kernels.name, self.height)?;
        self.merges.all().try_for_each(|merge| write!(f, " x {}", merge.radix))
    }
}
