//! The only way to the kernels of a first pass, which check nothing.
//!
//! A short transform would notice the checks, so those for whole lines are made once.

use super::Kernels;
use super::bins::turning_signs;
use super::first::{MatrixJob, matrix_len, matrix_temporaries};
use super::memory::{Source, require, start};
use super::permutation::{Permutation, Places};
use super::rows::row_len;
use crate::buffer::AlignedVec;
use crate::engine::Float;
use core::cell::Cell;

/// Takes the input and the work array, then where each column's row starts in that, and how many
/// matrices there are.
///
/// # Safety
/// The shape is for the kernel's radix and vector, and has a place for each column that it takes. There
/// is at least one matrix, and both sides have what the shape [needs](FirstShape::needs) for each.
pub type FirstKernel<T> = unsafe fn(&FirstShape<T>, Sides<T>, (*const u32, usize));
/// # Safety
/// The same for its job's `pass`, and the rest of the job is as it says.
pub type MatrixKernel<T> = unsafe fn(&MatrixJob<T>, Sides<T>, (*const u32, usize));

pub(super) type Sides<T> = (*const T, *mut T);

/// The loop of a pass over the first columns of a matrix.
#[derive(Clone, Copy)]
pub struct FirstShape<T> {
    /// How many columns it takes, which fill at least a vector.
    pub(super) columns: usize,
    /// The reals from one row of the input to the next.
    pub(super) stride: usize,
    /// The reals from the start of the input to the end of the last row's columns, and from the start of
    /// the work array to the end of its furthest row. The next matrix starts after those.
    pub(super) needs: [usize; 2],
    /// How many reals after each input is one that will soon be wanted, or zero.
    pub(super) ahead: usize,
    /// See [`quarter_turn`](super::bins::quarter_turn).
    pub(super) quarter_turn: [T; 2],
}

/// How a pass transforms a column.
pub enum FirstWay<T> {
    Codelet,
    /// See [`folding`](super::first::folding).
    Folding,
    /// For an odd radix, with its [`MatrixJob::matrix`].
    Matrix(AlignedVec<T>),
}

enum Kernel<T> {
    Codelet(FirstKernel<T>),
    Matrix(MatrixKernel<T>, AlignedVec<T>),
}

/// Transforms the columns of a matrix, and writes the bins of each as a row of a work array.
pub struct FirstPass<T> {
    butterfly: Kernel<T>,
    /// Whether it takes only whole lines.
    folds: bool,
    radix: usize,
    lanes: usize,
    /// The reals in a sample.
    parts: usize,
    /// For each column of a line, where its row starts.
    places: Permutation,
    line: FirstShape<T>,
}

impl<T: Float> FirstPass<T> {
    /// For samples of so many `parts`.
    #[inline(never)]
    pub fn new(
        kernels: &Kernels<T>,
        (radix, parts, inverse): (usize, usize, bool),
        way: FirstWay<T>,
        places: Permutation,
    ) -> Self {
        require((1..1 << 12).contains(&radix) && (parts == 1 || parts == 2));
        let folds = matches!(way, FirstWay::Folding);
        require(parts == 2 || !folds);
        let butterfly = match way {
            FirstWay::Codelet => Kernel::Codelet(kernels.first(parts == 2)[radix].run),
            FirstWay::Folding => Kernel::Codelet(kernels.folding_first[radix].run),
            FirstWay::Matrix(matrix) => {
                require(matrix.len() == matrix_len(radix));
                let kernel = if parts == 2 { kernels.complex_matrix } else { kernels.real_matrix };
                Kernel::Matrix(kernel, matrix)
            }
        };
        let quarter_turn = turning_signs(inverse).map(T::from_f64);
        let line = FirstShape { columns: 0, stride: 0, needs: [0; 2], ahead: 0, quarter_turn };
        let mut pass =
            FirstPass { butterfly, folds, radix, lanes: kernels.lanes, parts, places, line };
        pass.line = pass.shape(pass.places.all().len(), pass.places.all(), 0);
        pass
    }

    pub fn places(&self) -> &Permutation {
        &self.places
    }

    pub fn is_matrix(&self) -> bool {
        matches!(self.butterfly, Kernel::Matrix(..))
    }

    /// The aligned scratch that a run takes.
    pub fn scratch_len(&self) -> usize {
        if self.is_matrix() { matrix_temporaries(self.radix) * self.lanes } else { 0 }
    }

    /// Takes so many whole `lines`, back to back.
    #[inline(always)]
    pub fn run(&self, lines: usize, input: Source<'_, T>, work: &[Cell<T>], scratch: &mut [T]) {
        self.run_shape(&self.line, (input, work), (self.places.all(), lines), scratch);
    }

    /// Takes the first columns, one for each of the `places`, of a matrix that has `all`. See
    /// [`FirstShape::ahead`].
    #[inline(never)]
    pub fn run_columns(
        &self,
        (input, all, ahead): (Source<'_, T>, usize, usize),
        (work, places): (&[Cell<T>], Places<'_>),
        scratch: &mut [T],
    ) {
        require(!self.folds);
        self.run_shape(&self.shape(all, places, ahead), (input, work), (places, 1), scratch);
    }

    #[inline(always)]
    fn shape(&self, all: usize, places: Places<'_>, ahead: usize) -> FirstShape<T> {
        let (columns, parts) = (places.len(), self.parts);
        require(self.lanes <= columns * parts && columns <= all);
        let inputs =
            all.saturating_mul(self.radix - 1).saturating_add(columns).saturating_mul(parts);
        let bins = if parts == 2 { self.radix } else { self.radix / 2 + 1 };
        let needs = [inputs, (places.bounded().1 - 1).saturating_add(row_len(bins, self.lanes))];
        FirstShape { columns, stride: all.wrapping_mul(parts), needs, ahead, ..self.line }
    }

    /// The `shape` was made for these `places`.
    #[inline(always)]
    fn run_shape(
        &self,
        shape: &FirstShape<T>,
        (input, work): (Source<'_, T>, &[Cell<T>]),
        (places, matrices): (Places<'_>, usize),
        scratch: &mut [T],
    ) {
        let fits = |needs: usize, len| needs.checked_mul(matrices).is_some_and(|all| all <= len);
        require(
            matrices > 0 && fits(shape.needs[0], input.len()) && fits(shape.needs[1], work.len()),
        );
        let (sides, places) =
            ((input.start(), start(work)), (places.bounded().0.as_ptr(), matrices));
        match &self.butterfly {
            // SAFETY: the shape is this pass's own, and the sides have been checked.
            Kernel::Codelet(kernel) => unsafe { kernel(shape, sides, places) },
            Kernel::Matrix(kernel, matrix) => {
                let temporary = scratch[..self.scratch_len()].as_mut_ptr();
                let job = MatrixJob {
                    pass: *shape,
                    radix: self.radix,
                    matrix: matrix.as_ptr(),
                    temporary,
                };
                // SAFETY: likewise, and `scratch` is borrowed alone.
                unsafe { kernel(&job, sides, places) }
            }
        }
    }
}
