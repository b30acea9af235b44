//! A transform as the rows of its [`Reduction`] say, from tables. This needs no code for each
//! kind. The other files have vector passes for the same rows, and are tested against this.

use super::Float;
use super::algorithm::{Boxed, CorePlanner};
use super::costs::Sizes;
use super::op_count::OpCount;
use super::request::LineRequest;
use super::wrapped::{Step, wrap};
use crate::buffer::{OutOfMemory, zeros};
use alloc::vec::Vec;
use kronel_maths::{Family, Line, Reduction};

/// Follows the reductions past all cosine and sine transforms, and has `plan_core` do the rest.
pub fn plan<T: Float>(
    sizes: &Sizes,
    request: LineRequest,
    plan_core: CorePlanner<'_, T>,
) -> Result<Boxed<T>, OutOfMemory> {
    let line = request.line();
    let is_core = |core: Line| core != line && !matches!(core.family(), Family::Sinusoid(_));
    let steps = Reduction::down_to(line, &is_core);
    let core_line = steps.last().map_or(line, |step| step.core);
    let core = plan_core(LineRequest::unscaled(core_line))?;
    let before = RowTable::new(core_line.reals_in(), &|row, term| {
        terms_before(&steps, row, 1.0, &mut |j, weight| {
            if !(line.inverse && line.is_absent(j)) {
                term(j, weight * request.input_weight(j));
            }
        });
    })?;
    let after = RowTable::new(line.reals_out(), &|k, term| {
        terms_after(&steps, k, request.output_weight(k), term);
    })?;
    let (before, after) = (before.step(line.reals_in()), after.step(core_line.reals_out()));
    Ok(wrap(sizes, "permuted", Some(before), core, Some(after)))
}

/// Is given the index and the weight of each term of a row.
type EachTerm<'a> = &'a mut dyn FnMut(usize, f64);

/// `gain` times a row of the product of the matrices that come before the last core.
pub fn terms_before(steps: &[Reduction], row: usize, gain: f64, term: EachTerm<'_>) {
    let [outer @ .., step] = steps else { return term(row, gain) };
    for &(index, weight) in step.before::<f64>(row).terms() {
        terms_before(outer, index, gain * weight, term);
    }
}

/// The same for those that come after it.
pub fn terms_after(steps: &[Reduction], row: usize, gain: f64, term: EachTerm<'_>) {
    let [step, inner @ ..] = steps else { return term(row, gain) };
    for &(index, weight) in step.after::<f64>(row).terms() {
        terms_after(inner, index, gain * weight, term);
    }
}

/// A sparse matrix, with each row padded by zeros to the same number of terms.
struct RowTable<T> {
    width: usize,
    terms: Vec<(u32, T)>,
    /// The rows with no terms. A product with zero would not be zero after an infinity.
    empty: Vec<usize>,
}

impl<T: Float> RowTable<T> {
    fn new(rows: usize, terms_of: &dyn Fn(usize, EachTerm<'_>)) -> Result<Self, OutOfMemory> {
        let count = |row| {
            let mut count = 0;
            terms_of(row, &mut |_, _| count += 1);
            count
        };
        let width = (0..rows).map(count).fold(1, usize::max);
        let (mut terms, mut empty) = (zeros(rows * width)?, Vec::new());
        for (row, slots) in terms.chunks_exact_mut(width).enumerate() {
            let mut next = 0;
            terms_of(row, &mut |index, weight| {
                slots[next] = (index as u32, T::from_f64(weight));
                next += 1;
            });
            if next == 0 {
                empty.push(row);
            }
        }
        Ok(RowTable { width, terms, empty })
    }

    fn multiply(&self, x: &[T], y: &mut [T]) {
        // The usual widths get loops in which it is a constant.
        match self.width {
            1 => self.multiply_by_width(1, x, y),
            2 => self.multiply_by_width(2, x, y),
            width => self.multiply_by_width(width, x, y),
        }
        self.empty.iter().for_each(|&row| y[row] = T::default());
    }

    #[inline(always)]
    fn multiply_by_width(&self, width: usize, x: &[T], y: &mut [T]) {
        let product = |&(index, weight): &(u32, T)| x[index as usize] * weight;
        for (y, row) in y.iter_mut().zip(self.terms.chunks_exact(width)) {
            *y = row[1..].iter().fold(product(&row[0]), |sum, term| sum + product(term));
        }
    }

    fn step(self, columns: usize) -> Step<T> {
        let (terms, rows) = (self.terms.len(), self.terms.len() / self.width);
        let counts = OpCount::MUL * terms + OpCount::ADD * (terms - rows);
        Step::by_line([columns, rows], counts, move |x, y, _| self.multiply(x, y))
    }
}
