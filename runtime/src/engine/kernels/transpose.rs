//! Transposition, with which columns become lines.

use super::lanes::{Lanes, MAX_LANES, Token, constant};
use crate::engine::Real;

/// The arguments of a transposition. `rows` and `columns` are those of `from`.
pub struct Job<T> {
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
pub(crate) unsafe fn transpose<T: Real>(
    from: *const T,
    from_stride: usize,
    to: *mut T,
    to_stride: usize,
    rows: usize,
    columns: usize,
    complex: bool,
) {
    let job = Job { from, from_stride, to, to_stride, rows, columns };
    // SAFETY: the caller's promise is passed on.
    unsafe { T::transpose(&job, complex) }
}

/// # Safety
/// As for [`transpose`].
pub unsafe fn of_either<T: Real>(job: &Job<T>, complex: bool) {
    let &Job { from, from_stride, to, to_stride, rows, columns } = job;
    // SAFETY: the caller's promise is passed on. Vectors need no alignment, and move any bits.
    unsafe {
        if !complex {
            of_reals(job);
        } else if size_of::<T>() == 4 && (from_stride | to_stride).is_multiple_of(2) {
            let (from_stride, to_stride) = (from_stride / 2, to_stride / 2);
            of_reals::<f64>(&Job {
                from: from.cast(),
                from_stride,
                to: to.cast(),
                to_stride,
                rows,
                columns,
            });
        } else {
            one_by_one::<T, 2>(job);
        }
    }
}

/// # Safety
/// As for [`transpose`].
unsafe fn of_reals<T: Real>(job: &Job<T>) {
    let shorter = job.rows.min(job.columns);
    // SAFETY: the caller's promise is passed on, and a square fits.
    unsafe {
        match super::available::<T>().find(|kernels| kernels.lanes <= shorter) {
            Some(kernels) if kernels.lanes > 2 || size_of::<T>() == 8 => (kernels.transpose)(job),
            _ => one_by_one::<T, 1>(job),
        }
    }
}

/// # Safety
/// As for [`transpose`], with elements of `PARTS` reals.
unsafe fn one_by_one<T: Real, const PARTS: usize>(job: &Job<T>) {
    /// Rows that are read together, so that writes fill a cache line.
    const BAND: usize = 4;
    for band in (0..job.rows).step_by(BAND) {
        for column in 0..job.columns {
            for row in band..job.rows.min(band + BAND) {
                // SAFETY: the element is inside both sides.
                unsafe {
                    let from = job.from.add(row * job.from_stride + column * PARTS);
                    let to = job.to.add(column * job.to_stride + row * PARTS);
                    to.cast::<[T; PARTS]>()
                        .write_unaligned(from.cast::<[T; PARTS]>().read_unaligned());
                }
            }
        }
    }
}

/// # Safety
/// As for [`transpose`], with real elements and at least `LANES` rows and columns.
pub unsafe fn by_squares<V: Lanes>(job: &Job<V::Real>) {
    V::Isa::enter(
        job,
        #[inline(always)]
        // SAFETY: the last square in each direction steps back so as to stay inside.
        |isa, &Job { from, from_stride, to, to_stride, rows, columns }, ()| unsafe {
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
