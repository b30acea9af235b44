//! Strided memory, and copying it to and from contiguous lines.
//!
//! Columns of one array interleave, so slices cannot give two threads a share each. Grids can, and
//! they are the only raw pointers to the user's data.

use crate::buffer::line_len;
use crate::engine::{Float, OwnedStrip, SharedBand, Transposition, keep_rolled};
use crate::plain::Plain;
use core::marker::PhantomData;
use core::slice;

/// The axis of a grid that counts groups of lines.
pub(crate) const BLOCKS: usize = 0;
/// The axis that counts the lines in a block.
pub(crate) const LINES: usize = 1;
/// The axis along a line.
pub(crate) const POINTS: usize = 2;

/// Blocks of lines of real or complex elements, all of which may be read for `'a`.
#[derive(Clone, Copy, Debug)]
pub struct Grid<'a, T> {
    first: *const T,
    /// The first imaginary part, if these are kept in an array of their own.
    split: Option<*const T>,
    /// The reals that an element has at `first`: two if it is complex and not split.
    width: usize,
    shape: [usize; 3],
    /// In reals.
    steps: [isize; 3],
    borrow: PhantomData<&'a [T]>,
}

/// A grid whose elements are distinct, and borrowed exclusively.
#[derive(Debug)]
pub struct GridMut<'a, T>(Grid<'a, T>, PhantomData<&'a mut [T]>);

// SAFETY: a grid is a borrow of floats, shared or exclusive just as a slice is.
unsafe impl<T: Plain> Send for Grid<'_, T> {}

impl<'a, T: Plain> Grid<'a, T> {
    /// `strides` count the values that `first` points to.
    ///
    /// # Safety
    /// Every element is valid for reading during `'a`, from `first` and from `split`.
    pub(super) unsafe fn new<E: Plain>(
        first: *const E,
        split: Option<*const T>,
        shape: [usize; 3],
        strides: [isize; 3],
    ) -> Self {
        const { assert!(size_of::<E>() == E::FLOATS * size_of::<T>()) };
        let width = E::FLOATS;
        // The stride of an axis of length 1 may be anything, and is never used.
        let steps = strides.map(|stride| stride.wrapping_mul(width as isize));
        Grid { first: first.cast(), split, width, shape, steps, borrow: PhantomData }
    }

    /// The lines along the middle axis of a row-major array, whose elements are `width` reals.
    pub(crate) fn along(values: &'a [T], width: usize, [outer, len, inner]: [usize; 3]) -> Self {
        let reals = [outer, len, inner].into_iter().try_fold(width, usize::checked_mul);
        assert_eq!(Some(values.len()), reals);
        let (shape, strides) = match inner {
            1 => ([1, outer, len], [0, len, 1]),
            _ => ([outer, inner, len], [len * inner, 1, inner]),
        };
        let steps = strides.map(|stride| (stride * width) as isize);
        Grid { first: values.as_ptr(), split: None, width, shape, steps, borrow: PhantomData }
    }

    pub(crate) fn shape(&self) -> [usize; 3] {
        self.shape
    }

    pub(crate) fn lines(&self) -> usize {
        self.shape[BLOCKS] * self.shape[LINES]
    }

    fn reals_per_line(&self) -> usize {
        self.shape[POINTS].saturating_mul(if self.split.is_some() { 2 } else { self.width })
    }

    /// How many reals it holds.
    pub(crate) fn len(&self) -> usize {
        self.reals_per_line().saturating_mul(self.shape[BLOCKS]).saturating_mul(self.shape[LINES])
    }

    /// Whether neighbours along `axis` are neighbours in memory.
    pub(crate) fn is_packed(&self, axis: usize) -> bool {
        self.split.is_none() && (self.shape[axis] == 1 || self.steps[axis] == self.width as isize)
    }

    /// If its lines are adjacent columns, how many start before the next cache line does.
    pub(crate) fn lines_before_cache_line(&self) -> usize {
        let reals = (self.first.addr() / size_of::<T>()).wrapping_neg() % line_len::<T>();
        if self.is_packed(LINES) { (reals / self.width).min(self.shape[LINES]) } else { 0 }
    }

    /// The rows, the width and the pitch of each block, if its lines are adjacent columns.
    pub(crate) fn matrix_layout(&self) -> Option<[usize; 3]> {
        let pitch = self.steps[POINTS].try_into().ok().filter(|_| self.is_packed(LINES))?;
        Some([self.shape[POINTS], self.shape[LINES] * self.width, pitch])
    }

    /// Its first block as that matrix.
    pub(crate) fn band(self) -> Option<SharedBand<'a, T>> {
        let layout = self.matrix_layout().filter(|_| self.shape[BLOCKS] > 0)?;
        // SAFETY: the rows of the matrix hold just the elements of the block.
        Some(unsafe { SharedBand::from_raw(self.first, layout) })
    }

    /// The elements in order, if that is how they lie.
    pub(crate) fn as_slice(&self) -> Option<&'a [T]> {
        let mut len = self.width;
        for axis in [POINTS, LINES, BLOCKS] {
            if self.shape[axis] > 1 && self.steps[axis] != len as isize {
                return None;
            }
            len *= self.shape[axis];
        }
        // SAFETY: the elements are valid, and fill exactly this range.
        self.split.is_none().then(|| unsafe { slice::from_raw_parts(self.first, len) })
    }

    pub(crate) fn split_at(self, axis: usize, at: usize) -> (Self, Self) {
        let (mut before, mut after) = (self, self);
        after.shape[axis] = self.shape[axis].checked_sub(at).expect("a split inside the grid");
        before.shape[axis] = at;
        let offset = self.steps[axis].wrapping_mul(at as isize);
        after.first = self.first.wrapping_offset(offset);
        after.split = self.split.map(|first| first.wrapping_offset(offset));
        (before, after)
    }
}

impl<'a, T: Plain> GridMut<'a, T> {
    /// # Safety
    /// The grid's pointers come from an exclusive borrow for `'a`, and its elements are distinct.
    pub(super) unsafe fn new(grid: Grid<'a, T>) -> Self {
        GridMut(grid, PhantomData)
    }

    /// As [`Grid::along`].
    pub(crate) fn along(values: &'a mut [T], width: usize, shape: [usize; 3]) -> Self {
        let Grid { shape, steps, .. } = Grid::along(values, width, shape);
        let first = values.as_mut_ptr().cast_const();
        GridMut(Grid { first, split: None, width, shape, steps, borrow: PhantomData }, PhantomData)
    }

    pub(crate) fn as_grid(&self) -> Grid<'_, T> {
        self.0
    }

    /// As [`Grid::band`].
    pub(crate) fn strip(self) -> Option<OwnedStrip<'a, T>> {
        let layout = self.0.matrix_layout().filter(|_| self.0.shape[BLOCKS] > 0)?;
        // SAFETY: the rows of the matrix hold just the elements of the block, whose borrow it takes.
        Some(unsafe { OwnedStrip::from_raw(self.0.first.cast_mut(), layout) })
    }

    pub(crate) fn as_slice(&mut self) -> Option<&mut [T]> {
        let len = self.0.as_slice()?.len();
        // SAFETY: the elements fill exactly this range, and `self` stays borrowed.
        Some(unsafe { slice::from_raw_parts_mut(self.0.first.cast_mut(), len) })
    }

    pub(crate) fn split_at(self, axis: usize, at: usize) -> (Self, Self) {
        let (before, after) = self.0.split_at(axis, at);
        (GridMut(before, PhantomData), GridMut(after, PhantomData))
    }
}

impl<T: Float> Grid<'_, T> {
    /// Copies its lines to `packed`, where they start `pitch` apart.
    pub(crate) fn gather(&self, packed: &mut [T], pitch: usize) {
        self.check_room(packed, pitch);
        // SAFETY: there is room, and an exclusive borrow cannot overlap the grid.
        unsafe { self.copy::<true>(packed.as_mut_ptr(), pitch) };
    }

    fn check_room(&self, packed: &[T], pitch: usize) {
        assert!(
            self.reals_per_line() <= pitch && self.lines().checked_mul(pitch) == Some(packed.len())
        );
    }

    /// Copies to `packed` if `GATHER`, and otherwise from it.
    ///
    /// # Safety
    /// `packed` has `pitch` reals for each line, no fewer than a line has, and lies apart from the
    /// grid. The target may be written.
    unsafe fn copy<const GATHER: bool>(&self, packed: *mut T, pitch: usize) {
        let ([blocks, lines, points], [block_step, distance, stride]) = (self.shape, self.steps);
        let complex = self.width == 2;
        // Every block has the same layout.
        let mut transposition = None;
        let transposing = || match GATHER {
            true => Transposition::new([points, lines], self.width, [stride as usize, pitch]),
            false => Transposition::new([lines, points], self.width, [pitch, stride as usize]),
        };
        for block in 0..blocks {
            let start =
                |first: *const T| first.wrapping_offset(block as isize * block_step).cast_mut();
            let (first, packed) = (start(self.first), packed.wrapping_add(block * lines * pitch));
            // SAFETY: each way visits the elements of this block, and their places in `packed`.
            unsafe {
                if let Some(imaginary) = self.split {
                    self.copy_elements::<GATHER, 1, 2>(first, packed, pitch);
                    self.copy_elements::<GATHER, 1, 2>(start(imaginary), packed.add(1), pitch);
                } else if self.is_packed(POINTS) {
                    for line in 0..lines {
                        let run = first.offset(line as isize * distance);
                        copy_run::<T, GATHER>(run, packed.add(line * pitch), self.reals_per_line());
                        keep_rolled();
                    }
                } else if self.is_packed(LINES) && stride > 0 {
                    let (from, to) = if GATHER { (first, packed) } else { (packed, first) };
                    transposition.get_or_insert_with(transposing).run_unchecked(from, to);
                } else if complex {
                    self.copy_elements::<GATHER, 2, 2>(first, packed, pitch);
                } else {
                    self.copy_elements::<GATHER, 1, 1>(first, packed, pitch);
                }
            }
        }
    }

    /// Copies `RUN` reals of each element of a block, where a packed element has `WIDTH`. Short
    /// stretches of all the lines go together, so that columns share the cache lines they fetch.
    ///
    /// # Safety
    /// As for [`copy`](Self::copy), with `first` starting a block.
    #[inline(never)]
    unsafe fn copy_elements<const GATHER: bool, const RUN: usize, const WIDTH: usize>(
        &self,
        first: *mut T,
        packed: *mut T,
        pitch: usize,
    ) {
        const STRETCH: usize = 8;
        let ([_, lines, points], [_, distance, stride]) = (self.shape, self.steps);
        let stretch = |start: usize, len: usize| {
            for line in 0..lines {
                for point in start..start + len {
                    let offset = line as isize * distance + point as isize * stride;
                    let at = line * pitch + point * WIDTH;
                    // SAFETY: the line and the point are inside the block.
                    unsafe { copy_run::<T, GATHER>(first.offset(offset), packed.add(at), RUN) };
                    if len < STRETCH {
                        keep_rolled();
                    }
                }
            }
        };
        (0..points / STRETCH).for_each(|index| stretch(index * STRETCH, STRETCH));
        stretch(points - points % STRETCH, points % STRETCH);
    }
}

impl<T: Float> GridMut<'_, T> {
    /// The reverse of [`Grid::gather`].
    pub(crate) fn scatter(&mut self, packed: &[T], pitch: usize) {
        self.0.check_room(packed, pitch);
        // SAFETY: there is room, `packed` is only read, and the grid is an exclusive borrow.
        unsafe { self.0.copy::<false>(packed.as_ptr().cast_mut(), pitch) };
    }
}

/// # Safety
/// As for [`core::ptr::copy_nonoverlapping`], to `packed` if `GATHER` and otherwise from it.
#[inline(always)]
unsafe fn copy_run<T, const GATHER: bool>(strided: *mut T, packed: *mut T, len: usize) {
    let (from, to) = if GATHER { (strided, packed) } else { (packed, strided) };
    // SAFETY: the caller vouches for it.
    unsafe { to.copy_from_nonoverlapping(from, len) }
}
