//! The only way to the kernels that merge transforms, which check nothing.
//!
//! Working out and checking a loop takes as long as a few butterflies. So a *pass* does that once, when
//! it binds a kernel to a shape, and a run only checks that its memory is long enough.

use super::memory::{Strip, require, start};
use super::radices::RadixKernel;
use core::cell::Cell;
use core::ops::Range;

/// Takes the range in which a butterfly may start, and the table.
///
/// # Safety
/// The shape is for the kernel's radix and lanes, and the table is as long as it says. The range starts
/// with a group and is not empty. A butterfly that starts in a row there has all its blocks in the work array.
pub type MergeKernel<T> = unsafe fn(&MergeShape, Range<*mut T>, *const T);

/// Also takes the output.
///
/// # Safety
/// As for a [`MergeKernel`], and the output has a row for each row of the work array.
pub type LastKernel<T> = unsafe fn(&LastShape<T>, Range<*mut T>, (*const T, *mut T));

/// The loop of a pass that merges each *group* of `radix` adjacent transforms into one.
#[derive(Clone, Copy)]
pub struct MergeShape {
    /// A transform is rows of `row_len` reals, with `gap` after each. Those are whole blocks.
    pub(super) row_len: usize,
    pub(super) gap: usize,
    /// The reals from one transform to the next, and in a group.
    pub(super) stride: usize,
    group: usize,
    /// The reals at the end of a work array in which no butterfly can start.
    tail: usize,
    /// How far the table moves on after each block, and after each row. One of them is zero.
    pub(super) step: usize,
    pub(super) row_step: usize,
    pub(super) table_len: usize,
    /// Where the table is among those of all the passes.
    table: [usize; 2],
    /// Zero, which the compiler must not know, so that it reads a factor for each use.
    pub(super) zero: usize,
}

impl MergeShape {
    /// For a line, which has no gaps, and factors for each block.
    #[inline(never)]
    fn of_line<K>(kernel: &RadixKernel<K>, [rows, row_len]: [usize; 2], table: usize) -> Self {
        let shape = Self::of_columns(kernel, [rows, row_len, row_len]);
        let table_len = shape.group - shape.stride;
        let table = [table, table.saturating_add(table_len)];
        MergeShape { step: shape.row_step, row_step: 0, table_len, table, ..shape }
    }

    /// For columns, whose blocks have the same factors all along a row.
    #[inline(always)]
    fn of_columns<K>(kernel: &RadixKernel<K>, [rows, row_len, pitch]: [usize; 3]) -> Self {
        let (radix, block) = (usize::from(kernel.radix), 2 * usize::from(kernel.lanes));
        let stride = rows.saturating_mul(pitch);
        let group = stride.saturating_mul(radix);
        require(rows > 0 && group < usize::MAX);
        require(0 < row_len && row_len <= pitch && (row_len | pitch) & (block - 1) == 0);
        let (gap, row_step, tail) =
            (pitch - row_len, (radix - 1) * block, group - stride + block - 1);
        let table_len = rows * row_step;
        MergeShape {
            row_len,
            gap,
            stride,
            group,
            tail,
            step: 0,
            row_step,
            table_len,
            table: [0, table_len],
            zero: 0,
        }
    }

    /// What a kernel takes for a work array of `len` reals.
    #[inline(always)]
    fn checked<T>(&self, work: *mut T, len: usize, tables: &[T]) -> (Range<*mut T>, *const T) {
        require(self.group <= len && self.table[1] <= tables.len());
        (work..work.wrapping_add(len - self.tail), tables.as_ptr().wrapping_add(self.table[0]))
    }
}

/// A merge in place.
pub struct MergePass<T> {
    kernel: MergeKernel<T>,
    shape: MergeShape,
}

impl<T: Copy> MergePass<T> {
    /// For a line's transforms of `len` reals, whose table starts at `table`.
    pub fn new(kernel: &RadixKernel<MergeKernel<T>>, len: usize, table: usize) -> Self {
        MergePass { kernel: kernel.run, shape: MergeShape::of_line(kernel, [1, len], table) }
    }

    /// The reals in a group.
    pub fn group(&self) -> usize {
        self.shape.group
    }

    /// Merges any number of groups.
    #[inline(always)]
    pub fn run(&self, work: &[Cell<T>], tables: &[T]) {
        let (starts, table) = self.shape.checked(start(work), work.len(), tables);
        // SAFETY: the shape was made for the kernel, and has checked the rest.
        unsafe { (self.kernel)(&self.shape, starts, table) }
    }

    /// The same for the transforms of so many `rows` in each column.
    #[inline(always)]
    pub fn run_down(
        kernel: &RadixKernel<MergeKernel<T>>,
        rows: usize,
        work: Strip<'_, T>,
        table: &[T],
    ) {
        let shape = MergeShape::of_columns(kernel, [rows, work.width(), work.pitch()]);
        let (starts, table) = shape.checked(work.start(), work.rows() * work.pitch(), table);
        // SAFETY: likewise, and the shape's rows are the strip's.
        unsafe { (kernel.run)(&shape, starts, table) }
    }
}

/// The loop of a merge that also writes the output.
pub struct LastShape<T> {
    pub(super) merge: MergeShape,
    /// The reals in a row of the output, of which the last block may step back, and those that follow it.
    pub(super) width: usize,
    pub(super) gap: usize,
    /// The reals of the output from one result of a butterfly to the next.
    pub(super) stride: usize,
    /// Multiplies the first transform. The others have it in their twiddle factors.
    pub(super) scale: T,
}

impl<T> LastShape<T> {
    #[inline(always)]
    fn new(merge: MergeShape, lanes: u8, [rows, width, pitch]: [usize; 3], scale: T) -> Self {
        let block = 2 * usize::from(lanes);
        require(block <= width && width <= merge.row_len && merge.row_len - width < block);
        LastShape { merge, width, gap: pitch - width, stride: rows.wrapping_mul(pitch), scale }
    }
}

/// The last merge. Its output is apart from the work array, or, if no blocks overlap, is that array.
pub struct LastPass<T> {
    kernel: LastKernel<T>,
    shape: LastShape<T>,
    /// The reals in a line of the output, which are at most those in a group.
    outputs: usize,
}

impl<T: Copy> LastPass<T> {
    /// For a line's transforms of `rows` of `row_len` reals, of which the output takes `width`.
    pub fn new(
        kernel: &RadixKernel<LastKernel<T>>,
        [rows, row_len, width]: [usize; 3],
        table: usize,
        scale: T,
    ) -> Self {
        let merge = MergeShape::of_line(kernel, [rows, row_len], table);
        let shape = LastShape::new(merge, kernel.lanes, [rows, width, width], scale);
        LastPass { kernel: kernel.run, outputs: usize::from(kernel.radix) * shape.stride, shape }
    }

    #[inline(always)]
    pub fn run(&self, lines: usize, work: &[Cell<T>], tables: &[T], output: &[Cell<T>]) {
        require(lines.checked_mul(self.shape.merge.group) == Some(work.len()));
        require(lines * self.outputs == output.len());
        let (starts, table) = self.shape.merge.checked(start(work), work.len(), tables);
        // SAFETY: the shape was made for the kernel, and has checked the work array and the table.
        unsafe { (self.kernel)(&self.shape, starts, (table, start(output))) }
    }

    /// The same for the transforms of so many `rows` in each column.
    #[inline(always)]
    pub fn run_down(
        kernel: &RadixKernel<LastKernel<T>>,
        rows: usize,
        [work, output]: [Strip<'_, T>; 2],
        (table, scale): (&[T], T),
    ) {
        require(
            work.rows() == output.rows()
                && rows.checked_mul(kernel.radix.into()) == Some(work.rows()),
        );
        let merge = MergeShape::of_columns(kernel, [rows, work.width(), work.pitch()]);
        let shape =
            LastShape::new(merge, kernel.lanes, [rows, output.width(), output.pitch()], scale);
        let (starts, table) = merge.checked(work.start(), work.rows() * work.pitch(), table);
        // SAFETY: likewise, and the shape's rows are those of the strips.
        unsafe { (kernel.run)(&shape, starts, (table, output.start())) }
    }
}
