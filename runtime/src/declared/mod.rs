//! What stands between a declared function's signature and its kernel.
//!
//! A small kernel takes a few nanoseconds, so all of this inlines down to pointer casts and
//! comparisons, and the panic is kept out of line.

mod staging;
mod view;

use crate::Error;

pub use staging::{Sink, Source, apply, stage};
pub use view::{Aliased, Named, array, element};

/// Checks that two slices hold the same whole number of transforms.
#[inline(always)]
pub fn check_batch(
    input: usize,
    output: usize,
    each_input: usize,
    each_output: usize,
) -> Result<(), Error> {
    let counts_agree = if each_input == each_output {
        input == output
    } else {
        (input / each_input).checked_mul(each_output) == Some(output)
    };
    if counts_agree && input.is_multiple_of(each_input) {
        Ok(())
    } else {
        Err(Error::BatchLengths { input, output, each_input, each_output })
    }
}

/// Reports a failed check for a signature that has no `Result`.
#[inline(always)]
#[track_caller]
pub fn or_panic<T>(check: Result<T, Error>) -> T {
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn fail(error: Error) -> ! {
        panic!("{error}")
    }
    match check {
        Ok(checked) => checked,
        Err(error) => fail(error),
    }
}

/// Runs a generic kernel over a batch. [`check_batch`] has passed.
#[inline(always)]
pub fn for_each<T, const IN: usize, const OUT: usize>(
    kernel: impl Fn(&[T; IN]) -> [T; OUT],
    x: &[T],
    y: &mut [T],
) {
    for (x, y) in x.as_chunks().0.iter().zip(y.as_chunks_mut().0) {
        *y = kernel(x);
    }
}

/// Runs a generic kernel over a batch, in place. [`check_batch`] has passed.
#[inline(always)]
pub fn for_each_in_place<T, const N: usize>(kernel: impl Fn(&[T; N]) -> [T; N], x: &mut [T]) {
    for x in x.as_chunks_mut().0 {
        *x = kernel(x);
    }
}
