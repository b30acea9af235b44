//! Cooley–Tukey in two sweeps over memory, for lengths past the caches, and for those whose large
//! prime factors need a plan of their own.
//!
//! The `n` samples are read as a matrix of `height` rows.
//!
//! 1. The first sweep brings a few columns at a time into lines of scratch, and transforms each.
//!    Its bins, times their [`Turns`], are a row of the *middle* matrix, which has `height` columns.
//! 2. The second transforms the columns of that matrix. Its rows have been placed where the merges
//!    expect them, so those work in the output.
//!
//! Columns are independent, so threads share them and the bits stay.

use super::column_fft::ColumnFft;
use super::method::{Data, DftProblem, Merging};
use super::staged::StagedFft;
use super::strips::{OpenStrip, gathered_columns};
use super::turns::Turns;
use crate::buffer::{AlignedVec, OutOfMemory, zeros};
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::costs::Sizes;
use crate::engine::kernels::lanes::MAX_LANES;
use crate::engine::kernels::memory::{OwnedStrip, SharedBand, cells};
use crate::engine::kernels::permutation::{Permutation, PlacedRows, RowPlaces};
use crate::engine::kernels::prefetch::prefetch;
use crate::engine::kernels::rows::UnpackJob;
use crate::engine::kernels::transpose::Transposition;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;
use core::ops::Range;

pub struct FourStep<T: 'static> {
    data: Data,
    height: usize,
    column: ColumnDft<T>,
    /// Where each of the columns that are taken at once has its line, and the reals in a line.
    lines: Permutation,
    line_len: usize,
    turns: Turns<T>,
    /// Where each row of the middle matrix is.
    places: RowPlaces,
    /// The transform of its columns, and the table for that.
    second: ColumnFft<T>,
    table: AlignedVec<T>,
}

/// See [`FourStep::run_folded`].
type Filler<'a, T> = &'a (dyn Fn(Range<usize>, &mut [T]) + Sync);

/// The transform of a column, which also scales.
pub enum ColumnDft<T: 'static> {
    /// Its first pass reads adjacent columns where they lie, and the lines are its work arrays.
    Staged(Box<StagedFft<T>>),
    /// The columns are transposed into the lines.
    Other(Boxed<T>),
}

impl<T: Float> ColumnDft<T> {
    pub fn algorithm(&self) -> &dyn Algorithm<T> {
        match self {
            ColumnDft::Staged(staged) => &**staged,
            ColumnDft::Other(other) => &**other,
        }
    }
}

impl<T: Float> FourStep<T> {
    /// `column` is the transform of `merging.height` points, with the problem's scale.
    pub fn new(
        sizes: &Sizes,
        problem: DftProblem,
        column: ColumnDft<T>,
        merging: &Merging<T>,
    ) -> Result<Self, OutOfMemory> {
        let (height, data) = (merging.height, problem.data);
        let at_once = gathered_columns::<T>(sizes, data, height, problem.n / height);
        let column = match column {
            ColumnDft::Staged(staged) if at_once < staged.tile() => ColumnDft::Other(staged),
            column => column,
        };
        // A spare cache line spreads the lines over the cache's sets.
        let line_len = room(1)
            + room(match &column {
                ColumnDft::Staged(staged) => staged.work_len(),
                ColumnDft::Other(_) => data.parts() * height,
            });
        let mut starts = zeros(at_once)?;
        starts.iter_mut().zip(0..).for_each(|(start, line)| *start = line * line_len as u32);
        let (lines, turns) = (Permutation::new(starts), Turns::new(problem, merging)?);

        let mut second = ColumnFft::of_four_steps(sizes, problem, merging)?;
        let (table, mut places) = (second.merges.table(1.0)?, zeros(problem.n / height)?);
        second.sort_input(&mut places);
        let places = RowPlaces::new(places)?;
        Ok(FourStep { data, height, column, lines, line_len, turns, places, second, table })
    }

    /// The columns of the input, and the rows of the middle matrix.
    pub fn columns(&self) -> usize {
        self.second.merges.rows
    }

    /// The reals in a row of the middle matrix.
    fn row_len(&self) -> usize {
        2 * self.data.bins(self.height)
    }

    fn thread_scratch_len(&self) -> usize {
        let lines = self.lines.sources().len() * self.line_len + room(self.row_len());
        (lines + self.column.algorithm().scratch_len()).max(self.second.scratch_len(self.row_len()))
    }

    /// Transforms complex `data` in place, with the middle matrix in `spare`. It needs the scratch
    /// that sides apart do.
    pub fn run_through(&self, data: &mut [T], spare: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        self.first_sweep(data, spare, scratch, crew);
        self.second_sweep(Some(spare), data, scratch, crew);
    }

    /// Whether it has [`Self::run_folded`].
    pub fn folds(&self) -> bool {
        (self.columns() | self.lines.sources().len()).is_multiple_of(2)
    }

    /// The scratch that [`Self::run_folded`] needs.
    pub fn folded_scratch_len(&self) -> usize {
        room(2 * self.height * self.lines.sources().len()) + room(self.thread_scratch_len())
    }

    /// Transforms complex samples that are made as they are needed, into `output`. `fill` is given
    /// some columns from the first half, and a matrix. It starts each row with those columns, and
    /// then their mirror images.
    pub fn run_folded(
        &self,
        fill: Filler<'_, T>,
        output: &mut [T],
        scratch: &mut [T],
        crew: Crew<'_>,
    ) {
        let (half, at_once) = (self.columns() / 2, self.lines.sources().len());
        let (crew, mut rows) = (crew.for_work::<T>(output.len()), self.places.rows(output));
        let shares = (0..half).step_by(at_once / 2).map(|first| {
            let columns = first..half.min(first + at_once / 2);
            let near = (first, rows.split_off(columns.len()));
            let far = (2 * half - columns.end, rows.split_off_last(columns.len()));
            (columns, [near, far])
        });
        crew.share(shares, scratch, self.folded_scratch_len(), |(columns, rows), scratch| {
            let (matrix, scratch) = take(scratch, 2 * self.height * at_once);
            fill(columns.clone(), matrix);
            self.transform_columns((matrix, at_once), 0..2 * columns.len(), rows, scratch);
        });
        self.second_sweep(None, output, scratch, crew);
    }

    fn first_sweep(&self, input: &[T], middle: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        let (all, at_once) = (self.columns(), self.lines.sources().len());
        // The first few columns are taken apart, so that the others are read in aligned vectors.
        let lead = match &self.column {
            ColumnDft::Staged(staged) => staged.unaligned_columns(input.into(), all),
            ColumnDft::Other(_) => 0,
        };
        let rest = (lead..all).step_by(at_once).map(|first| first..all.min(first + at_once));
        let (crew, mut rows) = (crew.for_work::<T>(middle.len()), self.places.rows(middle));
        let shares = (lead > 0).then_some(0..lead).into_iter().chain(rest).map(|columns| {
            let rows = [columns.len(), 0].map(|count| (columns.start, rows.split_off(count)));
            (columns, rows)
        });
        crew.share(shares, scratch, self.thread_scratch_len(), |(columns, rows), scratch| {
            self.transform_columns((input, all), columns, rows, scratch);
        });
    }

    /// Fills `rows` of the middle matrix from these columns of `input`, which has `all`. Each run of
    /// rows comes with the number of its first.
    fn transform_columns(
        &self,
        (input, all): (&[T], usize),
        columns: Range<usize>,
        rows: [(usize, PlacedRows<'_, T>); 2],
        scratch: &mut [T],
    ) {
        let (lines, scratch) = scratch.split_at_mut(self.lines.sources().len() * self.line_len);
        let (parts, (spare, scratch)) = (self.data.parts(), take(scratch, self.row_len()));
        let skipped = if let ColumnDft::Staged(staged) = &self.column {
            // Too few columns to fill a vector are read with some of their neighbours.
            let count = columns.len().max(staged.tile());
            let first = columns.start.min(all - count);
            let lines = (cells(lines), self.lines.part(0..count));
            staged.start_columns((&input[parts * first..], all), lines, scratch);
            columns.start - first
        } else {
            self.gather((input, all), columns, lines);
            0
        };
        let mut lines = lines[skipped * self.line_len..].chunks_exact_mut(self.line_len);
        for (first, rows) in rows {
            for ((index, row), line) in (first..).zip(rows).zip(&mut lines) {
                self.finish_column(line, (index, row), spare, scratch);
            }
        }
    }

    /// Makes a `row` of the middle matrix from the `line` of its column.
    #[inline(never)]
    fn finish_column(
        &self,
        line: &mut [T],
        (index, row): (usize, &mut [T]),
        spare: &mut [T],
        scratch: &mut [T],
    ) {
        let bins = match &self.column {
            ColumnDft::Staged(staged) => {
                let work = cells(&mut line[..staged.work_len()]);
                let bins = if staged.fits_output() { work } else { cells(spare) };
                staged.finish(1, work, bins);
                bins
            }
            ColumnDft::Other(column) => {
                let samples = &line[..self.data.parts() * self.height];
                column.run(Io::apart(samples, spare), scratch, Crew::ALONE);
                cells(spare)
            }
        };
        self.turns.apply(index, bins.into(), cells(row));
    }

    /// With no `middle` matrix, it is in the output.
    fn second_sweep(
        &self,
        middle: Option<&[T]>,
        output: &mut [T],
        scratch: &mut [T],
        crew: Crew<'_>,
    ) {
        let (rows, width, scale) = (self.columns(), self.row_len(), T::from_f64(1.0));
        let middle = middle.map(|middle| SharedBand::whole(middle, rows, width));
        let sides = (middle, OwnedStrip::whole(output, rows, width));
        self.second.run(sides, (&self.table, scale), scratch, crew);
    }

    /// The same for real data. That also writes mirror images, so its strips cannot be shared.
    fn real_second_sweep(&self, middle: &mut [T], output: &mut [T], scratch: &mut [T]) {
        let middle = OwnedStrip::whole(middle, self.columns(), self.row_len());
        let (merges, spectrum, scale) = (&self.second.merges, cells(output), T::from_f64(1.0));
        let mut first_bin = 0;
        for strip in self.second.cuts.adjacent().cut(None, middle) {
            strip.run(scratch, |OpenStrip { x, y, .. }, scratch| {
                let (pitch, bins) = (self.height, y.width() / 2);
                let work = merges.work(scratch, bins);
                self.second.merge(x, work, &self.table);
                let job = UnpackJob { work, spectrum, pitch, first_bin, bins, scale };
                merges.kernels.unpack(false, &job);
                first_bin += bins;
            });
        }
    }

    /// Transposes these columns of `input` into `lines`.
    fn gather(&self, (input, all): (&[T], usize), columns: Range<usize>, lines: &mut [T]) {
        let (parts, rows) = (self.data.parts(), self.height);
        let (stride, input) = (parts * all, &input[parts * columns.start..]);
        // Whole rows are read in order, which the hardware follows by itself.
        let band = if columns.len() == all { rows } else { MAX_LANES };
        for top in (0..rows).step_by(band) {
            for row in top + band..rows.min(top + 2 * band) {
                prefetch(&input[row * stride..][..parts * columns.len()]);
            }
            let (from, to) = (&input[top * stride..], &mut lines[top * parts..]);
            let shape = [band.min(rows - top), columns.len()];
            Transposition::new(shape, parts, [stride, self.line_len]).run(from, to);
        }
    }
}

impl<T: Float> Algorithm<T> for FourStep<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let rows = self.columns();
        assert!(io.input().len() == self.data.parts() * self.height * rows);
        let (scratch, middle) = take(scratch, self.thread_scratch_len());
        match io.split() {
            (Some(x), y) if self.data == Data::Complex => {
                self.first_sweep(x, y, scratch, crew);
                self.second_sweep(None, y, scratch, crew);
            }
            (x, y) => {
                let middle = &mut middle[..self.row_len() * rows];
                self.first_sweep(x.unwrap_or(y), middle, scratch, crew);
                match self.data {
                    Data::Complex => self.second_sweep(Some(middle), y, scratch, crew),
                    Data::Real => self.real_second_sweep(middle, y, scratch),
                }
            }
        }
    }

    fn scratch_len(&self) -> usize {
        room(self.thread_scratch_len()) + self.row_len() * self.columns()
    }

    fn apart_scratch_len(&self) -> usize {
        if self.data == Data::Complex {
            room(self.thread_scratch_len())
        } else {
            self.scratch_len()
        }
    }

    fn counts(&self) -> OpCount {
        let columns = self.column.algorithm().counts() * self.columns();
        columns + self.turns.counts + self.second.counts * (self.row_len() / 2)
    }
}

impl<T: Float> fmt::Display for FourStep<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (merges, column) = (&self.second.merges, self.column.algorithm());
        write!(f, "{} columns of {} ({column}) x {merges}", merges.kernels.name, self.height)
    }
}
