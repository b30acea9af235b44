//! Sees a declared function's parameters as flat reals.
//!
//! Kernels know nothing else. The attribute cannot see through a type alias or a named
//! constant, so the compiler is left to prove that a parameter holds the right reals. The proof is
//! a [`View`], and generated code asks for each only once, so a wrong type gives one error.

use core::{marker::PhantomData, mem, ptr, slice};

use crate::{Complex, Linear};

/// A real (`WIDTH` is 1) or a complex number (`WIDTH` is 2).
///
/// # Safety
///
/// `Self` has the layout and the valid values of `[R; WIDTH]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the element that this transform needs here",
    label = "expected an element of width {WIDTH}",
    note = "`f32` and `f64` have width 1, and `Complex<f32>` and `Complex<f64>` width 2"
)]
pub unsafe trait Element<R, const WIDTH: usize>: Copy {}

// SAFETY: an array of one has the layout of its element.
#[diagnostic::do_not_recommend]
unsafe impl<R: Linear> Element<R, 1> for R {}

// SAFETY: `Complex` is `repr(C)`, with two public fields of one type and so no padding.
#[diagnostic::do_not_recommend]
unsafe impl<R: Linear> Element<R, 2> for Complex<R> {}

/// `ROWS` by `COLUMNS` elements, either nested or flat as `POINTS` elements.
///
/// # Safety
///
/// `Self` has the layout and the valid values of `[R; Self::REALS]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the array that this transform needs here",
    label = "expected {POINTS} elements of width {WIDTH}",
    note = "`f32` and `f64` have width 1, and `Complex<f32>` and `Complex<f64>` width 2"
)]
pub unsafe trait Array<
    R,
    const WIDTH: usize,
    const ROWS: usize,
    const COLUMNS: usize,
    const POINTS: usize,
>: Copy
{
    /// How many reals it holds.
    const REALS: usize;
}

macro_rules! array_of {
    ($array:ty, $width:literal, $elements:expr) => {
        // SAFETY: an array lays its elements back to back, and each is as `Element` describes.
        #[diagnostic::do_not_recommend]
        unsafe impl<R: Linear, const ROWS: usize, const COLUMNS: usize, const POINTS: usize>
            Array<R, $width, ROWS, COLUMNS, POINTS> for $array
        {
            const REALS: usize = $elements * $width;
        }
    };
}

array_of!([R; POINTS], 1, POINTS);
array_of!([Complex<R>; POINTS], 2, POINTS);
array_of!([[R; COLUMNS]; ROWS], 1, ROWS * COLUMNS);
array_of!([[Complex<R>; COLUMNS]; ROWS], 2, ROWS * COLUMNS);

/// `f32` or `f64`, for a signature that hides which behind an alias.
///
/// # Safety
///
/// Zero bytes are a valid `Self`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither `f32` nor `f64`",
    note = "for other numbers, make the function itself generic: `fn name<T: Linear>(..)`"
)]
pub unsafe trait Float: Copy {
    /// `Single` for `f32`, and `Double` for `f64`.
    type Either<Single, Double>;
    /// Keeps one of two kernels. The other is never called, so it never reaches the binary.
    fn either<Single, Double>(single: Single, double: Double) -> Self::Either<Single, Double>;
}

// SAFETY: zero bytes are 0.0.
unsafe impl Float for f32 {
    type Either<Single, Double> = Single;

    #[inline(always)]
    fn either<Single, Double>(single: Single, _: Double) -> Single {
        single
    }
}

// SAFETY: zero bytes are 0.0.
unsafe impl Float for f64 {
    type Either<Single, Double> = Double;

    #[inline(always)]
    fn either<Single, Double>(_: Single, double: Double) -> Double {
        double
    }
}

/// The proof that `A` has the layout and the valid values of `reals` values of `R`.
#[derive(Clone, Copy)]
pub struct View<A, R> {
    reals: usize,
    /// Invariant, since the proof is about exactly these types.
    types: PhantomData<*mut (A, R)>,
}

/// The view of one element of a slice.
#[inline(always)]
pub fn element<E: Element<R, WIDTH>, R, const WIDTH: usize>() -> View<E, R> {
    View { reals: WIDTH, types: PhantomData }
}

/// The view of a whole array.
#[inline(always)]
pub fn array<
    A,
    R,
    const WIDTH: usize,
    const ROWS: usize,
    const COLUMNS: usize,
    const POINTS: usize,
>() -> View<A, R>
where
    A: Array<R, WIDTH, ROWS, COLUMNS, POINTS>,
{
    View { reals: A::REALS, types: PhantomData }
}

impl<A, R> View<A, R> {
    /// The view of a block of these.
    #[inline(always)]
    pub fn block<const ROWS: usize, const COLUMNS: usize>(self) -> View<[[A; COLUMNS]; ROWS], R> {
        View { reals: self.reals * ROWS * COLUMNS, types: PhantomData }
    }

    /// The kernel for `R`.
    #[inline(always)]
    pub fn either<Single, Double>(self, single: Single, double: Double) -> R::Either<Single, Double>
    where
        R: Float,
    {
        R::either(single, double)
    }

    /// The reals of one value.
    #[inline(always)]
    pub fn reals<const N: usize>(self, value: &A) -> &[R; N] {
        assert!(self.reals == N);
        // SAFETY: the view proves that `A` is `N` reals.
        unsafe { &*ptr::from_ref(value).cast() }
    }

    /// The reals of one value, to be written.
    #[inline(always)]
    pub fn reals_mut<const N: usize>(self, value: &mut A) -> &mut [R; N] {
        assert!(self.reals == N);
        // SAFETY: the view proves that `A` is `N` reals, any of which make a valid `A`.
        unsafe { &mut *ptr::from_mut(value).cast() }
    }

    /// The reals of a batch.
    #[inline(always)]
    pub fn flat(self, values: &[A]) -> &[R] {
        // SAFETY: the view proves that each value is `self.reals` reals, so these are the same bytes.
        unsafe { slice::from_raw_parts(values.as_ptr().cast(), values.len() * self.reals) }
    }

    /// The reals of a batch, to be written.
    #[inline(always)]
    pub fn flat_mut(self, values: &mut [A]) -> &mut [R] {
        // SAFETY: these are the same bytes, as in `flat`, and any reals make a valid `A`.
        unsafe { slice::from_raw_parts_mut(values.as_mut_ptr().cast(), values.len() * self.reals) }
    }

    /// A value for a kernel to overwrite.
    #[inline(always)]
    pub fn zeroed(self) -> A
    where
        R: Float,
    {
        // SAFETY: the view proves that `A` is all reals, and zero bytes are a valid `Float`.
        unsafe { mem::zeroed() }
    }

    /// The value that has these reals.
    #[inline(always)]
    pub fn assemble<const N: usize>(self, reals: [R; N]) -> A
    where
        R: Copy,
    {
        assert!(self.reals == N);
        // SAFETY: the view proves that any `N` reals are a valid `A`.
        unsafe { mem::transmute_copy(&reals) }
    }
}
