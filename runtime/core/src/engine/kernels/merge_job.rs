//! What a pass that merges transforms is given.
//!
//! Working out and checking its loop takes as long as a few butterflies. So that is done once, in a
//! [`MergeShape`], and a kernel only checks that its memory is long enough.

use super::memory::{Strip, require, start};
use core::cell::Cell;

/// The loop of a pass that merges each *group* of `radix` adjacent transforms into one.
#[derive(Clone, Copy)]
pub struct MergeShape {
    /// The [`key`] of the kernels that it is for.
    kernel: usize,
    /// A transform is so many rows of `row_len` reals, with `gap` after each. Those are whole blocks.
    pub(super) rows: usize,
    pub(super) row_len: usize,
    pub(super) gap: usize,
    /// The reals from one transform to the next, and in a group.
    pub(super) stride: usize,
    group: usize,
    /// How far the table moves on after each block, and after each row. One of them is zero.
    pub(super) step: usize,
    pub(super) row_step: usize,
    pub(super) table_len: usize,
    /// Zero, which the compiler must not know, so that it reads a factor for each use.
    pub(super) zero: usize,
}

/// A radix and a count of lanes, as one number to compare.
#[inline(always)]
fn key(radix: usize, lanes: usize) -> usize {
    require(radix | lanes < 1 << 8);
    radix << 8 | lanes
}

impl MergeShape {
    /// For the transforms of a line, which have no gaps, and factors for each block.
    pub fn of_line(radix: usize, lanes: usize, [rows, row_len]: [usize; 2]) -> Self {
        let shape = Self::of_columns(radix, lanes, [rows, row_len, row_len]);
        let table_len = shape.group - shape.stride;
        MergeShape { step: shape.row_step, row_step: 0, table_len, ..shape }
    }

    /// For those of columns, whose blocks have the same factors all along a row.
    #[inline(always)]
    pub fn of_columns(radix: usize, lanes: usize, [rows, row_len, pitch]: [usize; 3]) -> Self {
        let (block, stride) = (2 * lanes, rows.saturating_mul(pitch));
        let group = stride.saturating_mul(radix);
        require(radix > 0 && rows > 0 && group < usize::MAX);
        require(0 < row_len && row_len <= pitch && (row_len | pitch) & (block - 1) == 0);
        let (kernel, row_step) = (key(radix, lanes), (radix - 1) * block);
        let (gap, table_len) = (pitch - row_len, rows * row_step);
        MergeShape {
            kernel,
            rows,
            row_len,
            gap,
            stride,
            group,
            step: 0,
            row_step,
            table_len,
            zero: 0,
        }
    }

    /// The reals in a group.
    pub fn group(&self) -> usize {
        self.group
    }
}

pub struct MergeJob<'a, T> {
    shape: &'a MergeShape,
    /// Whole groups, in `len` reals. Only those in rows are sure to be the job's own.
    work: *mut T,
    len: usize,
    /// It starts with the pass's table.
    twiddles: &'a [T],
}

impl<'a, T: Copy> MergeJob<'a, T> {
    #[inline(always)]
    pub fn new(shape: &'a MergeShape, work: &'a [Cell<T>], twiddles: &'a [T]) -> Self {
        MergeJob { shape, work: start(work), len: work.len(), twiddles }
    }

    #[inline(always)]
    pub fn in_strip(shape: &'a MergeShape, work: Strip<'a, T>, twiddles: &'a [T]) -> Self {
        require(shape.row_len == work.width() && shape.row_len + shape.gap == work.pitch());
        MergeJob { shape, work: work.start(), len: work.rows() * work.pitch(), twiddles }
    }

    #[inline(always)]
    pub(super) fn shape(&self) -> &MergeShape {
        self.shape
    }

    #[inline(always)]
    pub(super) fn table(&self) -> *const T {
        self.twiddles.as_ptr()
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The shape, the table, and the range in which a butterfly may start and still have all its
    /// inputs inside. They are checked for this kernel, and for at least one group.
    #[inline(always)]
    pub(super) fn checked(
        &self,
        radix: usize,
        lanes: usize,
    ) -> (MergeShape, *const T, [*mut T; 2]) {
        let &MergeJob { shape, work, len, twiddles } = self;
        require(shape.kernel == key(radix, lanes) && len.is_multiple_of(2 * lanes));
        require(shape.group <= len && shape.table_len <= twiddles.len());
        (*shape, twiddles.as_ptr(), [work, work.wrapping_add(len - shape.group + shape.stride)])
    }
}

/// The arguments of a last pass.
pub struct LastJob<'a, T> {
    pub pass: MergeJob<'a, T>,
    /// A row for each row of the work array, of at least a block. It is either apart from the work
    /// array, or, if no blocks overlap, the work array itself.
    pub output: Strip<'a, T>,
    /// Multiplies the first transform. The others have it in their twiddle factors.
    pub scale: T,
}
