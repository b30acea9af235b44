//! Inputs and outputs that are not plain arrays: a returned value, and rows inside an image.
//!
//! Each is staged in a local array. That happens inside the kernel's own function, where the
//! vector instructions are enabled and the optimizer can keep the array in registers.

use core::{marker::PhantomData, mem, ptr};

use super::view::{Float, View};
use crate::{Error, simd::Aligned};

/// Where a kernel's `N` inputs come from.
pub trait Source<R, const N: usize> {
    /// Lends them to `body`.
    fn read<T>(self, body: impl FnOnce(&[R; N]) -> T) -> T;
}

/// Where a kernel's `N` outputs go.
pub trait Sink<R, const N: usize> {
    /// What the declared function returns.
    type Output;

    /// Lends `body` an array to overwrite. If that must be new, it starts as `fill`.
    fn write(self, fill: R, body: impl FnOnce(&mut [R; N])) -> Self::Output;
}

/// Runs a kernel's statements from `x` to `y`.
#[inline(always)]
pub fn stage<R: Copy, Y: Sink<R, OUT>, const IN: usize, const OUT: usize>(
    x: impl Source<R, IN>,
    y: Y,
    fill: R,
    body: impl FnOnce(&[R; IN], &mut [R; OUT]),
) -> Y::Output {
    x.read(
        #[inline(always)]
        |x| {
            y.write(
                fill,
                #[inline(always)]
                |y| body(x, y),
            )
        },
    )
}

/// Runs a generic kernel from `x` to `y`.
#[inline(always)]
pub fn apply<T: Copy, Y: Sink<T, OUT>, const IN: usize, const OUT: usize>(
    kernel: impl Fn(&[T; IN]) -> [T; OUT],
    x: impl Source<T, IN>,
    y: Y,
) -> Y::Output {
    x.read(|x| y.write(x[0], |y| *y = kernel(x)))
}

impl<R, const N: usize> Source<R, N> for &[R; N] {
    #[inline(always)]
    fn read<T>(self, body: impl FnOnce(&[R; N]) -> T) -> T {
        body(self)
    }
}

impl<R, const N: usize> Sink<R, N> for &mut [R; N] {
    type Output = ();

    #[inline(always)]
    fn write(self, _: R, body: impl FnOnce(&mut [R; N])) {
        body(self);
    }
}

/// An array of type `A`, to be returned.
pub struct Returned<A, R, const N: usize>(PhantomData<*mut (A, R)>);

impl<A, R: Copy, const N: usize> Sink<R, N> for Returned<A, R, N> {
    type Output = A;

    #[inline(always)]
    fn write(self, fill: R, body: impl FnOnce(&mut [R; N])) -> A {
        let mut staged = Aligned([fill; N]);
        body(&mut staged.0);
        // SAFETY: `View::returned` made `self` only after proving that any `N` reals are an `A`.
        unsafe { mem::transmute_copy(&staged.0) }
    }
}

/// `ROWS` disjoint rows of `N / ROWS` reals, all inside a slice that is borrowed for `'a`.
///
/// Copies may share the rows, as cells do: no reference into them is ever made.
#[derive(Clone, Copy)]
pub struct Rows<'a, R, const ROWS: usize, const N: usize, const MUTABLE: bool> {
    first: *mut R,
    /// In reals.
    stride: usize,
    borrow: PhantomData<&'a ()>,
}

impl<R: Copy, const ROWS: usize, const N: usize, const MUTABLE: bool> Source<R, N>
    for Rows<'_, R, ROWS, N, MUTABLE>
{
    #[inline(always)]
    fn read<T>(self, body: impl FnOnce(&[R; N]) -> T) -> T {
        let mut staged = Aligned(mem::MaybeUninit::<[R; N]>::uninit());
        let (to, width) = (staged.0.as_mut_ptr().cast::<R>(), N / ROWS);
        // SAFETY: each row lies inside the borrowed slice, and together they fill the array.
        body(unsafe {
            for row in 0..ROWS {
                ptr::copy_nonoverlapping(
                    self.first.add(row * self.stride),
                    to.add(row * width),
                    width,
                );
            }
            staged.0.assume_init_ref()
        })
    }
}

impl<R: Copy, const ROWS: usize, const N: usize> Sink<R, N> for Rows<'_, R, ROWS, N, true> {
    type Output = ();

    #[inline(always)]
    fn write(self, fill: R, body: impl FnOnce(&mut [R; N])) {
        let mut staged = Aligned([fill; N]);
        body(&mut staged.0);
        let (from, width) = (staged.0.as_ptr(), N / ROWS);
        for row in 0..ROWS {
            // SAFETY: the row lies inside the array, and inside the mutably borrowed slice.
            unsafe {
                ptr::copy_nonoverlapping(
                    from.add(row * width),
                    self.first.add(row * self.stride),
                    width,
                )
            };
        }
    }
}

/// The source and the sink of the precision that an alias turns out not to name.
pub enum Unused {}

impl<R, const N: usize> Source<R, N> for Unused {
    fn read<T>(self, _: impl FnOnce(&[R; N]) -> T) -> T {
        match self {}
    }
}

impl<R, const N: usize> Sink<R, N> for Unused {
    type Output = ();

    fn write(self, _: R, _: impl FnOnce(&mut [R; N])) {}
}

impl<A, R> View<A, R> {
    /// [`View::either`] for staged kernels. The bounds give types to the one that is never called.
    #[inline(always)]
    pub fn either_staged<Single, Double, X, Y, SingleOutput, DoubleOutput>(
        self,
        single: Single,
        double: Double,
    ) -> R::Either<Single, Double>
    where
        R: Float,
        Single: Fn(R::Either<X, Unused>, R::Either<Y, Unused>) -> SingleOutput,
        Double: Fn(R::Either<Unused, X>, R::Either<Unused, Y>) -> DoubleOutput,
    {
        R::either(single, double)
    }

    /// The sink that returns one value.
    #[inline(always)]
    pub fn returned<const N: usize>(self) -> Returned<A, R, N> {
        assert!(self.reals_in_each() == N);
        Returned(PhantomData)
    }

    /// The block of `N` reals at the start of an image, to be read.
    #[inline(always)]
    pub fn rows<const ROWS: usize, const N: usize>(
        self,
        image: &[A],
        stride: usize,
    ) -> Result<Rows<'_, R, ROWS, N, false>, Error> {
        self.checked_rows(ptr::from_ref(image).cast_mut(), stride)
    }

    /// The block of `N` reals at the start of an image, to be read or written.
    #[inline(always)]
    pub fn rows_mut<const ROWS: usize, const N: usize>(
        self,
        image: &mut [A],
        stride: usize,
    ) -> Result<Rows<'_, R, ROWS, N, true>, Error> {
        self.checked_rows(image, stride)
    }

    #[inline(always)]
    fn checked_rows<'a, const ROWS: usize, const N: usize, const MUTABLE: bool>(
        self,
        image: *mut [A],
        stride: usize,
    ) -> Result<Rows<'a, R, ROWS, N, MUTABLE>, Error> {
        let (len, width) = (image.len(), self.reals_in_each());
        let columns = N / ROWS / width;
        assert!(ROWS * columns * width == N);
        let end = stride.checked_mul(ROWS - 1).and_then(|last_row| last_row.checked_add(columns));
        if stride < columns || end.is_none_or(|end| end > len) {
            return Err(Error::BlockBounds { len, stride, rows: ROWS, columns });
        }
        // Only the stride of a single row can wrap, and that one is never used.
        Ok(Rows { first: image.cast(), stride: stride.wrapping_mul(width), borrow: PhantomData })
    }
}
