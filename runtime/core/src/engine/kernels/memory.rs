//! The views of memory that kernels take.
//!
//! A kernel may read and write the same reals, so what it writes is a slice of cells, and what it
//! reads is a [`Source`], which may be those cells. Each view vouches for its own extent, and a
//! kernel, or the pass that calls it, checks that its accesses lie inside. The code that plans and orders
//! the passes therefore needs no `unsafe`: its mistakes panic.

use crate::simd::Vector;
use core::cell::Cell;
use core::marker::PhantomData;
use core::ops::Range;

/// The bytes in a cache line.
pub const CACHE_LINE: usize = 64;

/// `reals`, as memory that several views may share.
#[inline(always)]
pub fn cells<T>(reals: &mut [T]) -> &[Cell<T>] {
    Cell::from_mut(reals).as_slice_of_cells()
}

/// A pointer through which all of `cells` may be read and written.
#[inline(always)]
pub(super) fn start<T>(cells: &[Cell<T>]) -> *mut T {
    cells.as_ptr().cast_mut().cast()
}

/// Hides where a pointer came from, so that the compiler addresses a loop's rows as it is written.
/// Left to itself it may keep a pointer for each row, in more code than the codelet has.
#[inline(always)]
#[allow(unused_mut, reason = "some targets have no `asm!`")]
#[allow(clippy::pointers_in_nomem_asm_block, reason = "it is only passed through")]
pub(super) fn opaque<T>(mut pointer: *mut T) -> *mut T {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: there is no instruction, so the pointer stays as it is.
    unsafe {
        core::arch::asm!("/* {} */", inout(reg) pointer, options(nomem, nostack, preserves_flags));
    }
    pointer
}

/// The same for a number.
#[inline(always)]
pub(super) fn unknown(number: usize) -> usize {
    opaque(core::ptr::without_provenance_mut::<u8>(number)).addr()
}

/// Makes the compiler read a job's fields where they are used. It would otherwise work out on entry,
/// and keep on the stack, all that a seldom-taken branch needs.
#[inline(always)]
pub fn reread<J>(job: &J) -> &J {
    // SAFETY: the pointer stays as it is.
    unsafe { &*opaque(core::ptr::from_ref(job).cast_mut()) }
}

/// Keeps the compiler from vectorizing or unrolling the loop around it, which would only add code.
#[inline(always)]
pub fn keep_rolled() {
    core::hint::black_box(());
}

/// Panics unless a job is `valid`.
#[inline(always)]
pub(super) fn require(valid: bool) {
    #[cold]
    #[inline(never)]
    fn refuse() -> ! {
        panic!("kronel bug: a kernel's memory does not fit its job")
    }
    if !valid {
        refuse()
    }
}

/// Panics unless `len` reals from `at` on are among `available`.
#[inline(always)]
pub(super) fn require_inside(at: usize, len: usize, available: usize) {
    require(len <= available && at <= available - len);
}

/// Writes a vector from `to[at]` on.
#[inline(always)]
pub(super) fn store<V: Vector>(vector: V, to: &[Cell<V::Real>], at: usize) {
    require_inside(at, V::LANES, to.len());
    // SAFETY: the cells have been checked.
    unsafe { vector.write(start(to).add(at)) }
}

/// Writes two vectors from `to[at]` on.
#[inline(always)]
pub(super) fn store_block<V: Vector>([first, second]: [V; 2], to: &[Cell<V::Real>], at: usize) {
    require_inside(at, 2 * V::LANES, to.len());
    let to = &to[at..][..2 * V::LANES];
    store(first, to, 0);
    store(second, to, V::LANES);
}

/// Reals to read: `len` from `start` on, in a slice or in cells.
#[derive(Clone, Copy)]
pub struct Source<'a, T> {
    start: *const T,
    len: usize,
    borrow: PhantomData<&'a [Cell<T>]>,
}

impl<'a, T> From<&'a [T]> for Source<'a, T> {
    #[inline(always)]
    fn from(reals: &'a [T]) -> Self {
        Source { start: reals.as_ptr(), len: reals.len(), borrow: PhantomData }
    }
}

impl<'a, T> From<&'a [Cell<T>]> for Source<'a, T> {
    #[inline(always)]
    fn from(cells: &'a [Cell<T>]) -> Self {
        Source { start: start(cells), len: cells.len(), borrow: PhantomData }
    }
}

impl<T: Copy> Source<'_, T> {
    /// The `len` reals from `at` on.
    #[inline(always)]
    pub fn part(self, at: usize, len: usize) -> Self {
        require_inside(at, len, self.len);
        Source { start: self.start.wrapping_add(at), len, ..self }
    }

    /// [`Self::part`], for a loop that has checked all its turns at once.
    ///
    /// # Safety
    /// The part is inside.
    #[inline(always)]
    pub(super) unsafe fn trusted(self, at: usize, len: usize) -> Self {
        Source { start: self.start.wrapping_add(at), len, ..self }
    }

    /// The vector from `at` on.
    #[inline(always)]
    pub(super) fn load<V: Vector<Real = T>>(self, isa: V::Isa, at: usize) -> V {
        // SAFETY: `part` has checked the reals.
        unsafe { V::read(isa, self.part(at, V::LANES).start) }
    }

    /// The `N` reals from `at` on.
    #[allow(dead_code, reason = "only AVX2 reads parts of vectors")]
    #[inline(always)]
    pub(super) fn reals<const N: usize>(self, at: usize) -> [T; N] {
        // SAFETY: `part` has checked the reals.
        unsafe { self.part(at, N).start.cast::<[T; N]>().read() }
    }

    /// The two vectors from `at` on.
    #[inline(always)]
    pub(super) fn load_block<V: Vector<Real = T>>(self, isa: V::Isa, at: usize) -> [V; 2] {
        let block = self.part(at, 2 * V::LANES);
        [block.load(isa, 0), block.load(isa, V::LANES)]
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.start.addr()
    }

    #[inline(always)]
    pub(super) fn start(self) -> *const T {
        self.start
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.len
    }
}

/// Adjacent columns of a matrix of cells: `rows` runs of `width` reals, `pitch` apart. The reals
/// between the runs may be another thread's.
#[derive(Clone, Copy)]
pub struct Strip<'a, T> {
    start: *mut T,
    rows: usize,
    width: usize,
    pitch: usize,
    borrow: PhantomData<&'a [Cell<T>]>,
}

impl<'a, T: Copy> Strip<'a, T> {
    /// The whole of a matrix with no gaps between its rows.
    #[inline(always)]
    pub fn whole(cells: &'a [Cell<T>], rows: usize, width: usize) -> Self {
        require(rows.checked_mul(width) == Some(cells.len()));
        Strip { start: start(cells), rows, width, pitch: width, borrow: PhantomData }
    }

    /// These reals of each row.
    #[inline]
    pub fn columns(self, reals: Range<usize>) -> Self {
        require(reals.start <= reals.end && reals.end <= self.width);
        Strip { start: self.start.wrapping_add(reals.start), width: reals.len(), ..self }
    }

    /// Gives up the first `width` reals of each row, or the last if `at_end`.
    #[inline(always)]
    fn split_off(&mut self, width: usize, at_end: bool) -> Self {
        let at = if at_end { self.width.wrapping_sub(width) } else { width };
        let (left, right) = (self.columns(0..at), self.columns(at..self.width));
        *self = if at_end { left } else { right };
        if at_end { right } else { left }
    }

    /// Fills a row from the same row of `from`, which is as wide. It is for rows so short that a call
    /// would take longer, and so goes by pieces of one size, the last of which steps back.
    #[inline(always)]
    pub fn copy_row(self, from: Band<'_, T>, index: usize) {
        let (from, to, piece) = (from.row(index), self.row(index), 16 / size_of::<T>());
        require(from.len == to.len());
        // SAFETY: each call is for reals that both have. They may overlap.
        let copy = |at, len| unsafe { start(to).add(at).copy_from(from.start.add(at), len) };
        let Some(last) = from.len.checked_sub(piece) else { return copy(0, from.len) };
        let mut at = 0;
        while at < last {
            copy(at, piece);
            at += piece;
            keep_rolled();
        }
        copy(last, piece);
    }

    /// These rows.
    #[inline(always)]
    pub fn part(self, rows: Range<usize>) -> Self {
        require(rows.start <= rows.end && rows.end <= self.rows);
        Strip { start: self.start.wrapping_add(rows.start * self.pitch), rows: rows.len(), ..self }
    }

    #[inline(always)]
    pub fn rows(self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn pitch(self) -> usize {
        self.pitch
    }

    /// The start of the first row, from which a pointer may be moved to the others.
    #[inline(always)]
    pub(super) fn start(self) -> *mut T {
        self.start
    }

    #[inline(always)]
    pub(super) fn row(self, index: usize) -> &'a [Cell<T>] {
        require(index < self.rows);
        // SAFETY: the strip has this row, and stands for a borrow of its cells.
        unsafe {
            core::slice::from_raw_parts(self.start.add(index * self.pitch).cast(), self.width)
        }
    }
}

/// Adjacent columns to read: those of a [`Strip`], or of a [`SharedBand`].
#[derive(Clone, Copy)]
pub struct Band<'a, T>(Strip<'a, T>);

impl<'a, T: Copy> From<Strip<'a, T>> for Band<'a, T> {
    #[inline(always)]
    fn from(strip: Strip<'a, T>) -> Self {
        Band(strip)
    }
}

impl<'a, T> From<SharedBand<'a, T>> for Band<'a, T> {
    #[inline(always)]
    fn from(SharedBand(strip): SharedBand<'a, T>) -> Self {
        Band(strip)
    }
}

impl<'a, T: Copy> Band<'a, T> {
    #[inline(always)]
    pub fn rows(self) -> usize {
        self.0.rows
    }

    /// The rows, the width and the pitch.
    #[inline(always)]
    pub(super) fn layout(self) -> [usize; 3] {
        [self.0.rows, self.0.width, self.0.pitch]
    }

    #[inline(always)]
    pub(super) fn row(self, index: usize) -> Source<'a, T> {
        let Strip { start, rows, width, pitch, .. } = self.0;
        require(index < rows);
        Source { start: start.wrapping_add(index * pitch), len: width, borrow: PhantomData }
    }
}

/// Adjacent columns that nothing writes, which can therefore be sent to other threads.
pub struct SharedBand<'a, T>(Strip<'a, T>);

// SAFETY: it stands for `&` borrows of its rows.
unsafe impl<T: Sync> Send for SharedBand<'_, T> {}

impl<'a, T: Copy> SharedBand<'a, T> {
    /// The whole of a matrix with no gaps between its rows.
    #[inline(always)]
    pub fn whole(reals: &'a [T], rows: usize, width: usize) -> Self {
        require(rows.checked_mul(width) == Some(reals.len()));
        // SAFETY: the slice is those rows.
        unsafe { Self::from_raw(reals.as_ptr(), [rows, width, width]) }
    }

    /// # Safety
    /// The `rows` runs of `width` reals from `start` on, `pitch` apart, are valid for reading, and
    /// nothing writes them during `'a`.
    #[inline(always)]
    pub unsafe fn from_raw(start: *const T, [rows, width, pitch]: [usize; 3]) -> Self {
        // A band never lends the strip's cells, so nothing is written through this pointer.
        SharedBand(Strip { start: start.cast_mut(), rows, width, pitch, borrow: PhantomData })
    }

    /// Gives up the first `width` reals of each row, or the last if `at_end`.
    #[inline]
    pub fn split_off(&mut self, width: usize, at_end: bool) -> Self {
        SharedBand(self.0.split_off(width, at_end))
    }
}

/// The sole right to a [`Strip`], which can therefore be split and sent to other threads.
pub struct OwnedStrip<'a, T>(Strip<'a, T>);

// SAFETY: it stands for `&mut` borrows of its rows, which no other value reaches.
unsafe impl<T: Send> Send for OwnedStrip<'_, T> {}

impl<'a, T: Copy> OwnedStrip<'a, T> {
    /// The whole of a matrix with no gaps between its rows.
    pub fn whole(reals: &'a mut [T], rows: usize, width: usize) -> Self {
        OwnedStrip(Strip::whole(cells(reals), rows, width))
    }

    /// # Safety
    /// The `rows` runs of `width` reals from `start` on, `pitch` apart, are distinct, and borrowed
    /// exclusively for `'a`.
    pub unsafe fn from_raw(start: *mut T, [rows, width, pitch]: [usize; 3]) -> Self {
        OwnedStrip(Strip { start, rows, width, pitch, borrow: PhantomData })
    }

    pub fn width(&self) -> usize {
        self.0.width
    }

    pub fn pitch(&self) -> usize {
        self.0.pitch
    }

    /// How many reals of every row come before a multiple of `block`, a power of two, or else before
    /// a cache line, if that is shorter. Nothing unless rows are whole blocks apart.
    #[inline]
    pub fn lead(&self, block: usize) -> Option<usize> {
        let (Strip { start, pitch, .. }, unit) = (self.0, block.min(CACHE_LINE / size_of::<T>()));
        (pitch & (block - 1) == 0)
            .then_some((start.addr() / size_of::<T>()).wrapping_neg() & (unit - 1))
    }

    /// Gives up the first `width` reals of each row, or the last if `at_end`.
    #[inline]
    pub fn split_off(&mut self, width: usize, at_end: bool) -> Self {
        OwnedStrip(self.0.split_off(width, at_end))
    }

    /// Keeps it on this thread, where it may be both read and written.
    pub fn share(self) -> Strip<'a, T> {
        self.0
    }
}
