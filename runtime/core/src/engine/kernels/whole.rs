//! What the generated kernels of whole transforms look like, and the loop around each.

use super::Kernels;
use super::lanes::MAX_LANES;
use super::memory::{require, reread};
use crate::engine::Float;
use crate::simd::Aligned;
use core::hint::black_box;
use core::marker::PhantomData;
use core::mem::transmute;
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
    /// A [`WholeFunction`] that has its instruction set enabled, and so is entered with no check.
    pub run: unsafe fn(Option<&[T]>, &mut [T], &Weights<T>),
}

impl<T> Kernels<T> {
    /// The generated kernel for `line` along each of `rank` axes, or else one that conjugates.
    pub fn whole(&self, line: Line, rank: usize) -> Option<(&WholeKernel<T>, WholeFunction<T>)> {
        let find = |line| self.whole.iter().find(|it| (it.line, it.rank.into()) == (line, rank));
        let kernel = find(line).or_else(|| find(line.inverted()).filter(|it| it.conjugates))?;
        // SAFETY: a set's whole kernels need only its instruction set, which the CPU has.
        Some((kernel, unsafe { transmute::<unsafe fn(_, _, _), WholeFunction<T>>(kernel.run) }))
    }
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

/// Calls `body`, which must be `#[inline(always)]`, for each transform. It gives back what is left of
/// both sides, which is less than one.
#[inline(always)]
pub fn each_transform<'a, T, const INPUTS: usize, const OUTPUTS: usize>(
    x: Option<&'a [T]>,
    y: &'a mut [T],
    body: impl Fn(Sides<'_, T, INPUTS, OUTPUTS>),
) -> (Option<&'a [T]>, &'a mut [T]) {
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
    let done = y.len() / OUTPUTS;
    (x.and_then(|x| x.get(done * INPUTS..)), &mut y[done * OUTPUTS..])
}
