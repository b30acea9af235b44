//! Cooley–Tukey in two sweeps over memory, for lengths past the caches, and for those whose large
//! prime factors need a plan of their own.
//!
//! The `n` samples are read as a matrix of `height` rows.
//!
//! 1. The first sweep brings a few columns at a time into lines of scratch, and transforms each.
//!    Each gives a row of the *middle* matrix, which has `height` columns.
//! 2. The second multiplies that matrix by [`Turns`], and transforms its columns by [`Strips`].
//!
//! All the arithmetic is done in aligned scratch that stays in cache, so the caller's alignment
//! costs little. Columns are independent, so threads share them and the bits stay.

use super::method::{Data, DftProblem, Merging};
use super::staged::StagedFft;
use super::strips::{Strips, gathered_columns};
use super::turns::Turns;
use crate::Error;
use crate::buffer::zeros;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::costs::Sizes;
use crate::engine::kernels::Kernels;
use crate::engine::kernels::lanes::MAX_LANES;
use crate::engine::kernels::memory::{cells, prefetch};
use crate::engine::kernels::permutation::Permutation;
use crate::engine::kernels::transpose::transpose_slices;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;
use core::ops::Range;

pub struct FourStep<T: 'static> {
    kernels: &'static Kernels<T>,
    data: Data,
    height: usize,
    column: ColumnDft<T>,
    /// Where each of the columns that are taken at once has its line, and the reals in a line.
    lines: Permutation,
    line_len: usize,
    turns: Turns<T>,
    strips: Strips<T>,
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
    ) -> Result<Self, Error> {
        let (&Merging { kernels, height, .. }, data) = (merging, problem.data);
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
        let (lines, strips) = (Permutation::new(starts), Strips::new(sizes, problem, merging)?);
        let turns = Turns::new(problem, merging, strips.order())?;
        Ok(FourStep { kernels, data, height, column, lines, line_len, turns, strips })
    }

    /// The columns of the input, and the rows of the middle matrix.
    pub fn columns(&self) -> usize {
        self.strips.rows()
    }

    fn thread_scratch_len(&self) -> usize {
        let lines = self.lines.sources().len() * self.line_len;
        (lines + self.column.algorithm().scratch_len()).max(self.strips.scratch_len())
    }

    /// Transforms complex `data` in place, with the middle matrix in `spare`. It needs the scratch
    /// that sides apart do.
    pub fn run_through(&self, data: &mut [T], spare: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        self.first_sweep(data, spare, scratch, crew);
        self.strips.run((Some(spare), self.columns()), &self.turns, data, scratch, crew);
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
        let (half, at_once, mut middle) =
            (self.columns() / 2, self.lines.sources().len(), &mut *output);
        let crew = crew.for_work::<T>(middle.len());
        let shares = (0..half).step_by(at_once / 2).map(|first| {
            let columns = first..half.min(first + at_once / 2);
            let (len, all) = (columns.len() * 2 * self.height, middle.len());
            let rows = middle.split_off_mut(all - len..).zip(middle.split_off_mut(..len));
            (columns, rows.expect("each column has a row"))
        });
        crew.share(
            shares,
            scratch,
            self.folded_scratch_len(),
            |(columns, (far, near)), scratch| {
                let (matrix, scratch) = take(scratch, 2 * self.height * at_once);
                fill(columns.clone(), matrix);
                self.transform_columns(
                    (matrix, at_once),
                    0..2 * columns.len(),
                    [near, far],
                    scratch,
                );
            },
        );
        self.strips.run((None, self.columns()), &self.turns, output, scratch, crew);
    }

    fn first_sweep(&self, input: &[T], mut middle: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        let (all, at_once) = (self.columns(), self.lines.sources().len());
        // The first few columns are taken apart, so that the others are read in aligned vectors.
        let lead = match &self.column {
            ColumnDft::Staged(staged) => staged.unaligned_columns(input, all),
            ColumnDft::Other(_) => 0,
        };
        let rest = (lead..all).step_by(at_once).map(|first| first..all.min(first + at_once));
        let crew = crew.for_work::<T>(middle.len());
        let shares = (lead > 0).then_some(0..lead).into_iter().chain(rest).map(|columns| {
            let rows = middle.split_off_mut(..columns.len() * 2 * self.strips.bins());
            (columns, rows.expect("each column has a row"))
        });
        crew.share(shares, scratch, self.thread_scratch_len(), |(columns, rows), scratch| {
            self.transform_columns((input, all), columns, [rows, &mut []], scratch);
        });
    }

    /// Fills `rows` of the middle matrix from these columns of `input`, which has `all`.
    fn transform_columns(
        &self,
        (input, all): (&[T], usize),
        columns: Range<usize>,
        rows: [&mut [T]; 2],
        scratch: &mut [T],
    ) {
        let (parts, row_len, [rows, more]) = (self.data.parts(), 2 * self.strips.bins(), rows);
        let rows = rows.chunks_exact_mut(row_len).chain(more.chunks_exact_mut(row_len));
        let (lines, scratch) = scratch.split_at_mut(self.lines.sources().len() * self.line_len);
        match &self.column {
            ColumnDft::Staged(staged) => {
                // Too few columns to fill a vector are read with some of their neighbours.
                let count = columns.len().max(staged.tile());
                let first = columns.start.min(all - count);
                let (lines, starts) = (cells(lines), self.lines.part(0..count));
                let input = &input[parts * first..];
                staged.start_columns((input, all), (lines, starts), scratch);
                let lines = lines.chunks_exact(self.line_len).skip(columns.start - first);
                for (row, line) in rows.zip(lines) {
                    let row = cells(row);
                    staged.finish(&line[..staged.work_len()], row, row.len());
                }
            }
            ColumnDft::Other(column) => {
                self.gather((input, all), columns, lines);
                for (row, line) in rows.zip(lines.chunks_exact(self.line_len)) {
                    prefetch(row);
                    column.run(Io::Apart(&line[..parts * self.height], row), scratch);
                }
            }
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
            transpose_slices(
                (from, stride),
                (to, self.line_len),
                shape,
                self.data == Data::Complex,
            );
        }
    }
}

impl<T: Float> Algorithm<T> for FourStep<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        self.run_shared(io, scratch, Crew::ALONE);
    }

    fn run_shared(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let rows = self.columns();
        assert!(io.input().len() == self.data.parts() * self.height * rows);
        let (scratch, middle) = take(scratch, self.thread_scratch_len());
        let (middle, output) = match io {
            Io::Apart(input, output) if self.data == Data::Complex => {
                self.first_sweep(input, output, scratch, crew);
                (None, output)
            }
            _ => {
                let middle = &mut middle[..2 * self.strips.bins() * rows];
                self.first_sweep(io.input(), middle, scratch, crew);
                (Some(middle), io.output())
            }
        };
        self.strips.run((middle, rows), &self.turns, output, scratch, crew);
    }

    fn scratch_len(&self) -> usize {
        room(self.thread_scratch_len()) + 2 * self.strips.bins() * self.columns()
    }

    fn apart_scratch_len(&self) -> usize {
        if self.data == Data::Complex {
            room(self.thread_scratch_len())
        } else {
            self.scratch_len()
        }
    }

    fn counts(&self) -> OpCount {
        self.column.algorithm().counts() * self.columns() + self.strips.counts()
    }
}

impl<T: Float> fmt::Display for FourStep<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, column) = (self.kernels.name, self.column.algorithm());
        write!(f, "{name} columns of {} ({column}){}", self.height, self.strips)
    }
}
