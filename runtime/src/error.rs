//! The one error type, which needs no allocator.

use core::fmt;

/// Why a transform could not be planned or run. Nothing has been written when one is returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The slices do not hold the same whole number of transforms. Lengths count elements.
    #[non_exhaustive]
    BatchLengths {
        /// The length of the input.
        input: usize,
        /// The length of the output, which in place is that of the input.
        output: usize,
        /// How many elements one transform reads.
        each_input: usize,
        /// How many elements one transform writes.
        each_output: usize,
    },
    /// The rows of a block overlap, or do not all lie inside the slice. Lengths count elements.
    #[non_exhaustive]
    BlockBounds {
        /// The length of the slice.
        len: usize,
        /// The distance from the start of one row to the start of the next.
        stride: usize,
        /// The height of the block.
        rows: usize,
        /// The width of the block.
        columns: usize,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Error::BatchLengths { input, output, each_input, each_output } => write!(
                f,
                "the input has {input} elements and the output {output}, \
                 but they must be the same multiple of {each_input} and {each_output}"
            ),
            Error::BlockBounds { stride, columns, .. } if stride < columns => {
                write!(f, "a stride of {stride} makes rows of {columns} elements overlap")
            }
            Error::BlockBounds { len, stride, rows, columns } => write!(
                f,
                "{rows} rows of {columns} elements at a stride of {stride} \
                 do not fit in a slice of {len}"
            ),
        }
    }
}

impl core::error::Error for Error {}
