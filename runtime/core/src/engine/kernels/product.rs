//! The product of two small matrices.

use super::lanes::{Lanes, constant};
use super::memory::{require, start};
use core::cell::Cell;

/// How many rows of a product are summed at once.
pub const BAND: usize = 4;

/// The arguments of a product of two row-major matrices, `rows` by `inner` and `inner` by `width`.
pub struct ProductJob<'a, T> {
    pub left: &'a [T],
    pub right: &'a [T],
    pub product: &'a [Cell<T>],
    pub rows: usize,
    pub inner: usize,
    pub width: usize,
}

/// `width` must fill a vector. A row's bits do not depend on its place.
#[inline(always)]
pub fn multiply<V: Lanes>(isa: V::Isa, job: &ProductJob<'_, V::Real>) {
    let &ProductJob { left, right, product, rows, inner, width } = job;
    let holds = |len: usize, rows: usize, width: usize| rows.checked_mul(width) == Some(len);
    require(holds(left.len(), rows, inner) && holds(right.len(), inner, width));
    require(holds(product.len(), rows, width) && width >= V::LANES);
    let banded = job.rows - job.rows % BAND;
    // SAFETY: every band is inside, and the last vector steps back so as to stay inside.
    unsafe {
        for vector in 0..job.width.div_ceil(V::LANES) {
            let column = (vector * V::LANES).min(job.width - V::LANES);
            for row in 0..job.rows / BAND {
                band::<V, BAND>(isa, job, row * BAND, column);
            }
            for row in banded..job.rows {
                band::<V, 1>(isa, job, row, column);
            }
        }
    }
}

/// # Safety
/// The product has `ROWS` rows from `row` on, and a vector from `column` on.
#[inline(always)]
unsafe fn band<V: Lanes, const ROWS: usize>(
    isa: V::Isa,
    &ProductJob { left, right, product, inner, width, .. }: &ProductJob<'_, V::Real>,
    row: usize,
    column: usize,
) {
    // SAFETY: the caller vouches for the rows and the columns, and `j` is below `inner`.
    unsafe {
        let (left, right) = (left.as_ptr().add(row * inner), right.as_ptr().add(column));
        // Two sums for each row hide the latency of an addition, and round less than one.
        let [mut even, mut odd] = [[constant::<V>(isa, 0.0); ROWS]; 2];
        for pair in 0..inner / 2 {
            accumulate(isa, &mut even, left.add(2 * pair), inner, right.add(2 * pair * width));
            let j = 2 * pair + 1;
            accumulate(isa, &mut odd, left.add(j), inner, right.add(j * width));
        }
        if inner % 2 == 1 {
            accumulate(isa, &mut even, left.add(inner - 1), inner, right.add((inner - 1) * width));
        }
        for (index, (&even, &odd)) in even.iter().zip(&odd).enumerate() {
            (even + odd).write(start(product).add((row + index) * width + column));
        }
    }
}

/// Adds to each total its own entry, `stride` after the one before, times the vector at `factor`.
///
/// # Safety
/// The entries and the vector are valid for reading.
#[inline(always)]
unsafe fn accumulate<V: Lanes>(
    isa: V::Isa,
    totals: &mut [V],
    entries: *const V::Real,
    stride: usize,
    factor: *const V::Real,
) {
    // SAFETY: the caller vouches for the memory.
    unsafe {
        let factor = V::read(isa, factor);
        for (row, total) in totals.iter_mut().enumerate() {
            *total = factor.mul_add(V::splat(isa, *entries.add(row * stride)), *total);
        }
    }
}
