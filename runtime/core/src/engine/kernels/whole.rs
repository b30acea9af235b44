//! What the generated kernels of whole transforms look like, and the loop around each.

use super::lanes::{Lanes, MAX_LANES, Token};
use super::memory::{require, reread};
use crate::engine::Float;
use crate::simd::Aligned;
use core::hint::black_box;
use core::marker::PhantomData;
use kronel_maths::Line;

/// How many reals have a weight of their own.
pub const WEIGHTED_REALS: usize = 64;
/// A vector of the scale follows them.
pub const WEIGHTS: usize = WEIGHTED_REALS + MAX_LANES;

/// The weights of the side that has end points, if either does, and then the scale. Those of an
/// output include the scale, and a kernel reads them only for vectors that hold an end point.
pub type Weights<T> = Aligned<[T; WEIGHTS]>;

/// Transforms `x`, or else `y` itself, to `y`: any number of transforms, back to back.
pub type WholeFunction<T> = fn(Option<&[T]>, &mut [T], &Weights<T>);

/// `line` along each of `rank` axes.
pub struct WholeKernel<T> {
    pub line: Line,
    pub rank: u8,
    /// The operations of the factorization with the fewest, which vectors may pad.
    pub adds: u16,
    pub muls: u16,
    /// Whether it is a `dft` that weights every real, and so gives the inverse if the weights of the
    /// imaginary parts are negated. Its inputs all take the first vector of weights.
    pub conjugates: bool,
    pub run: WholeFunction<T>,
}

/// The data of one transform. Its input must be read before its output can be had.
pub struct Sides<'a, T, const INPUTS: usize, const OUTPUTS: usize> {
    /// They may be the same.
    input: *const [T; INPUTS],
    output: *mut [T; OUTPUTS],
    borrow: PhantomData<&'a mut [T]>,
}

impl<'a, T, const INPUTS: usize, const OUTPUTS: usize> Sides<'a, T, INPUTS, OUTPUTS> {
    #[inline(always)]
    pub fn input(&self) -> &[T; INPUTS] {
        // SAFETY: it stands for a borrow of the input, and lends no output while this one lasts.
        unsafe { &*self.input }
    }

    #[inline(always)]
    pub fn output(self) -> &'a mut [T; OUTPUTS] {
        // SAFETY: it stands for the sole borrow of the output, and no loan of the input outlives it.
        unsafe { &mut *self.output }
    }
}

/// Whether all the values are the same, and not zero. The `dct2` of those must have exact zeros
/// beside its mean, and sums of products do not cancel, so such a kernel then writes the zeros.
#[allow(dead_code, reason = "some targets have no whole kernels")]
#[inline(always)]
pub fn is_level<T: Float>(values: &[T]) -> bool {
    let level = values[0];
    level == values[values.len() - 1] && level != T::default() && all_equal(values, level)
}

#[cold]
fn all_equal<T: Float>(values: &[T], level: T) -> bool {
    // With a known length, each kernel would have the loop unrolled.
    black_box(values).iter().all(|&value| value == level)
}

/// Keeps the compiler from copying a shared table's constants back into each kernel, and from
/// loading them all before its loop, which would spill them.
#[allow(dead_code, reason = "some targets have no such table")]
#[inline(always)]
pub fn hidden<T>(table: &'static T) -> &'static T {
    reread(table)
}

/// Calls `body`, which must be `#[inline(always)]`, for each transform.
#[allow(dead_code, reason = "some targets have no whole kernels")]
#[inline(always)]
pub fn each_transform<V: Lanes, const INPUTS: usize, const OUTPUTS: usize>(
    weights: &Weights<V::Real>,
    x: Option<&[V::Real]>,
    y: &mut [V::Real],
    body: impl Fn(V::Isa, &[V::Real; WEIGHTS], Sides<'_, V::Real, INPUTS, OUTPUTS>),
) {
    V::Isa::enter_with(
        x,
        y,
        #[inline(always)]
        move |isa, x, y| {
            each_line(
                x,
                y,
                #[inline(always)]
                |sides| body(isa, &weights.0, sides),
            );
        },
    );
}

/// Gives the first kernel the lines that make groups of so many `reals`, and the second the rest.
#[allow(dead_code, reason = "some targets have no whole kernels")]
#[inline(always)]
pub fn in_groups<T>(
    reals: usize,
    kernels: [WholeFunction<T>; 2],
    x: Option<&[T]>,
    y: &mut [T],
    weights: &Weights<T>,
) {
    if y.len() < reals {
        kernels[1](x, y, weights);
    } else {
        in_two_parts(y.len() / reals * reals, kernels, x, y, weights);
    }
}

/// Out of line, so that a single line saves no registers.
#[inline(never)]
fn in_two_parts<T>(
    at: usize,
    [first, second]: [WholeFunction<T>; 2],
    x: Option<&[T]>,
    y: &mut [T],
    weights: &Weights<T>,
) {
    first(x, &mut y[..at], weights);
    second(x.map(|x| &x[at..]), &mut y[at..], weights);
}

/// The loop of [`each_transform`].
#[inline(always)]
pub(super) fn each_line<T, const INPUTS: usize, const OUTPUTS: usize>(
    x: Option<&[T]>,
    y: &mut [T],
    body: impl Fn(Sides<'_, T, INPUTS, OUTPUTS>),
) {
    let (mut left, mut output) = (y.len(), y.as_mut_ptr().cast::<[T; OUTPUTS]>());
    let (inputs, mut input) = match x {
        Some(x) => (x.len(), x.as_ptr().cast::<[T; INPUTS]>()),
        None => (left, output.cast_const().cast()),
    };
    require(if INPUTS == OUTPUTS { inputs >= left } else { inputs / INPUTS >= left / OUTPUTS });
    while left >= OUTPUTS {
        body(Sides { input, output, borrow: PhantomData });
        (input, output, left) = (input.wrapping_add(1), output.wrapping_add(1), left - OUTPUTS);
    }
}
