//! What the order of a pass's operations is tuned by.

/// Registers that the scheduler leaves for constants.
pub const RESERVE: usize = 2;
/// How many operations ahead it looks for one that would not wait.
pub const REACH: usize = 64;
/// How quickly it takes a core to start operations.
pub const CYCLES_PER_OPERATION: f64 = 1.0 / 3.0;

/// On NEON, the most registers that are set aside for constants, which share them lane by lane.
pub const MOST_SHARED: usize = 4;
/// On NEON, with this many values alive the compiler's own order spills, so it is held to ours.
pub const CROWDED: usize = 20;

/// In a pipelined batch, the share of a group's operations that overlap the group before.
pub const HEAD_SHARE: f64 = 0.3;
/// With more values alive in one group, two groups spill more than their overlap gains.
pub const MOST_PIPELINED_LIVE: usize = 40;
/// A pipeline holds each operation twice, so a longer pass would be slow to compile.
pub const LONGEST_PIPELINED: usize = 800;
/// A pipelined batch's time over that of the plain loop.
pub const PIPELINED_TIME: f64 = 0.85;
