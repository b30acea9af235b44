//! What chooses the passes of a transform that runs as loops.
//!
//! Prices are in vector operations. They have only to rank the radices of one length.

/// A larger prime can only be the radix of the first pass, where it has no twiddles. Another
/// radix must be half this to be a merge's, or its spills take longer than one more pass.
pub const LARGEST_RADIX: usize = 32;
/// Scalar code is what a microcontroller runs, where its size counts.
pub const LARGEST_SCALAR_RADIX: usize = 8;
/// The share of a butterfly's multiplications that no addition absorbs.
pub const UNFUSED_SHARE: f64 = 0.25;
/// A load or a store, which has a unit of its own.
pub const ACCESS: f64 = 0.5;
/// Storing a value for want of a register, and loading it again.
pub const SPILL: f64 = 4.0;
/// The registers that a butterfly needs besides those of its data.
pub const SPARE_REGISTERS: usize = 4;
/// For each register of data, doing a sparse step in a loop of its own, and not in a pass.
pub const LONE_STEP: f64 = 2.5;
/// Counting a turn, and waiting for its first loads.
pub const TURN: f64 = 4.0;

/// Bluestein's convolution is no quicker for each of fewer columns than for the whole transform.
pub const FEWEST_PADDED_COLUMNS: usize = 4;
/// The most elements that a turn of a permutation moves. Each takes a register for its table.
pub const MOVES_PER_TURN: usize = 4;
/// The first-level cache of most cores.
pub const FIRST_CACHE_BYTES: usize = 32 << 10;
/// The ways of that cache. In data that outgrows it, all the rows of a merge may fall in one set.
pub const LARGEST_UNCACHED_MERGE: usize = 8;
/// How many merges must share twiddles for it to pay to keep those in registers.
pub const FEWEST_SHARERS: usize = 4;
/// The longest real rows of a block that are quicker transposed, with a row in each lane.
pub const LONGEST_TRANSPOSED: usize = 256;
/// With more registers of data than this, straight-line code gains little, and is slow to compile.
pub const MOST_STRAIGHT_REGISTERS: usize = 64;
/// With more reals than this it gains nothing, however wide the registers.
pub const MOST_STRAIGHT_REALS: usize = 480;
