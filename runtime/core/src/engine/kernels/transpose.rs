//! Transposition, with which columns become lines.

use super::lanes::{Lanes, MAX_LANES, Token, constant};
use super::memory::{keep_rolled, require};
use super::prefetch::prefetch_rows;
use super::{DOUBLE, Kernels, all};
use crate::engine::Float;
use crate::simd::Level;

/// How far a transposition prefetches.
const ROWS_AHEAD: usize = 16;

pub type TransposeKernel<T> = unsafe fn(&TransposeJob<T>);

/// The part of a set of kernels that transposes.
#[derive(Clone, Copy)]
struct Squares<T> {
    level: Level,
    lanes: usize,
    kernel: TransposeKernel<T>,
}

impl<T> Squares<T> {
    const fn of(kernels: &Kernels<T>) -> Self {
        Squares { level: kernels.level, lanes: kernels.lanes, kernel: kernels.transpose }
    }
}

/// Those of `f64`, which move complex `f32` too. A program that named their table for that would
/// link all its other kernels.
const OF_PAIRS: [Squares<f64>; DOUBLE.len()] = {
    let (mut squares, mut at) = ([Squares::of(&DOUBLE[0]); DOUBLE.len()], 0);
    while at < squares.len() {
        squares[at] = Squares::of(&DOUBLE[at]);
        at += 1;
    }
    squares
};

/// The arguments of a transposition. `rows` and `columns` are those of `from`.
pub struct TransposeJob<T> {
    pub from: *const T,
    pub from_stride: usize,
    pub to: *mut T,
    pub to_stride: usize,
    pub rows: usize,
    pub columns: usize,
}

/// Copies `rows` rows of `columns` elements to `columns` rows of `rows` elements. Strides count
/// reals, and an element is two reals if `complex`.
///
/// # Safety
/// The elements of `from` are valid for reading, those of `to` for writing, and none is both.
/// Nothing between the rows is touched.
pub(crate) unsafe fn transpose<T: Float>(
    from: *const T,
    from_stride: usize,
    to: *mut T,
    to_stride: usize,
    rows: usize,
    columns: usize,
    complex: bool,
) {
    let job = TransposeJob { from, from_stride, to, to_stride, rows, columns };
    // SAFETY: the caller's promise is passed on.
    unsafe { of_either(&job, complex) }
}

/// [`transpose`] between slices, each with its stride.
pub fn transpose_slices<T: Float>(
    (from, from_stride): (&[T], usize),
    (to, to_stride): (&mut [T], usize),
    [rows, columns]: [usize; 2],
    complex: bool,
) {
    let holds = |len: usize, stride: usize, lines: usize, elements: usize| {
        let last_line = lines.saturating_sub(1).saturating_mul(stride);
        last_line.saturating_add(elements.saturating_mul(1 + usize::from(complex))) <= len
    };
    require(
        holds(from.len(), from_stride, rows, columns) && holds(to.len(), to_stride, columns, rows),
    );
    // SAFETY: each slice holds its elements, and one is borrowed exclusively.
    unsafe {
        transpose(from.as_ptr(), from_stride, to.as_mut_ptr(), to_stride, rows, columns, complex)
    }
}

/// # Safety
/// As for [`transpose`].
unsafe fn of_either<T: Float>(job: &TransposeJob<T>, complex: bool) {
    let &TransposeJob { from, from_stride, to, to_stride, rows, columns } = job;
    // SAFETY: the caller's promise is passed on. Vectors need no alignment, and move any bits.
    unsafe {
        if !complex {
            of_reals(job, all::<T>().iter().map(Squares::of));
        } else if size_of::<T>() == 4 && (from_stride | to_stride).is_multiple_of(2) {
            let (from_stride, to_stride) = (from_stride / 2, to_stride / 2);
            let (from, to) = (from.cast(), to.cast());
            of_reals(
                &TransposeJob { from, from_stride, to, to_stride, rows, columns },
                OF_PAIRS.into_iter(),
            );
        } else {
            one_by_one::<T, 2>(job);
        }
    }
}

/// # Safety
/// As for [`transpose`].
unsafe fn of_reals<T: Float>(
    job: &TransposeJob<T>,
    mut widest_first: impl Iterator<Item = Squares<T>>,
) {
    let shorter = job.rows.min(job.columns);
    // SAFETY: the caller's promise is passed on, and a square fits.
    unsafe {
        match widest_first.find(|squares| squares.lanes <= shorter && squares.level.is_allowed()) {
            // Squares of two pay only in `f64`, and only if several lie side by side.
            Some(squares) if squares.lanes > 2 || size_of::<T>() == 8 && shorter > 3 => {
                (squares.kernel)(job)
            }
            _ => one_by_one::<T, 1>(job),
        }
    }
}

/// # Safety
/// As for [`transpose`], with elements of `PARTS` reals.
#[inline(never)]
unsafe fn one_by_one<T: Float, const PARTS: usize>(job: &TransposeJob<T>) {
    /// Places along the long side that are taken together, so that each visit fills a cache line.
    const BAND: usize = 4;
    // Each side's length, and its steps in `from` and in `to`. They nest as in `by_squares`.
    let rows = (job.rows, job.from_stride, PARTS);
    let columns = (job.columns, PARTS, job.to_stride);
    let ((long, long_from, long_to), (short, short_from, short_to)) =
        if job.rows >= job.columns { (rows, columns) } else { (columns, rows) };
    let copy = |outer: usize, inner: usize| {
        // SAFETY: the element is inside both sides.
        unsafe {
            let from = job.from.add(outer * long_from + inner * short_from);
            let to = job.to.add(outer * long_to + inner * short_to);
            to.cast::<[T; PARTS]>().write_unaligned(from.cast::<[T; PARTS]>().read_unaligned());
        }
    };
    for band in 0..long / BAND {
        for inner in 0..short {
            (0..BAND).for_each(|outer| copy(band * BAND + outer, inner));
            keep_rolled();
        }
    }
    for outer in long / BAND * BAND..long {
        for inner in 0..short {
            copy(outer, inner);
            keep_rolled();
        }
    }
}

/// # Safety
/// As for [`transpose`], with real elements and at least `LANES` rows and columns.
pub unsafe fn by_squares<V: Lanes>(job: &TransposeJob<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: the last square in each direction steps back so as to stay inside.
        |isa, &TransposeJob { from, from_stride, to, to_stride, rows, columns }, ()| unsafe {
            // The inner loop takes the short side, so that the long rows are each visited in order
            // and the short ones only once.
            let (long, short) = (rows.max(columns), rows.min(columns));
            for outer in 0..long.div_ceil(V::LANES) {
                let outer = (outer * V::LANES).min(long - V::LANES);
                for inner in 0..short.div_ceil(V::LANES) {
                    let inner = (inner * V::LANES).min(short - V::LANES);
                    let (row, column) =
                        if rows >= columns { (outer, inner) } else { (inner, outer) };
                    let (from, to) =
                        (from.add(row * from_stride + column), to.add(column * to_stride + row));
                    // The rows of the long side are too far apart for the CPU to foresee.
                    let (ahead, stride) = if rows >= columns {
                        (from, from_stride)
                    } else {
                        (to.cast_const(), to_stride)
                    };
                    prefetch_rows(
                        ahead.wrapping_add(ROWS_AHEAD.wrapping_mul(stride)),
                        V::LANES,
                        V::LANES,
                        stride,
                    );
                    let mut square = [constant::<V>(isa, 0.0); MAX_LANES];
                    for (i, vector) in square[..V::LANES].iter_mut().enumerate() {
                        *vector = V::read(isa, from.add(i * from_stride));
                    }
                    V::transpose(&mut square);
                    for (i, vector) in square[..V::LANES].iter().enumerate() {
                        vector.write(to.add(i * to_stride));
                    }
                }
            }
        },
    );
}
