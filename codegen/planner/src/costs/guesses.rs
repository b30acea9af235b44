//! Guesses at the instructions in a recipe, made before it is built, and how far they are trusted.
//!
//! They count vector operations. Most are averages of what gathering the data turns out to take.

use kronel_maths::Identity;

/// Operations that a search builds for first tries, and again for variations. Macros run
/// unoptimized, so this sets the time of an expansion: see `benches/`.
pub const EFFORT: usize = 6000;
/// How many of the first tries are varied.
pub const MOST_VARIED: usize = 3;
/// A recipe whose guess is this many times the best guess is not built.
pub const HOPELESS: f64 = 1.7;
/// By how many operations a guess may be off, however small it is.
pub const DOUBT: f64 = 10.0;
/// The least share of a run's time that is left when its lanes' scales are put off.
pub const LANE_SCALES_TIME: f64 = 0.9;

/// Across lanes: the shuffles for each register of inputs or outputs.
pub const TRANSPOSING: f64 = 1.3;
/// The same for complex numbers on NEON, whose loads and stores part real from imaginary.
pub const NEON_TRANSPOSING: f64 = 1.1;
/// Across pairs of lanes: the shuffles and last additions for each point.
pub const INTERLEAVING: f64 = 3.0;
/// The store and loads for each value that finds no register.
pub const SPILLING: f64 = 1.5;
/// Registers that a graph needs beside those of its inputs.
pub const TEMPORARIES: usize = 4;

/// Dense: a multiply-add with the load of its constant.
pub const DENSE_ENTRY: f64 = 1.3;
/// Dense: spreading an input over a register.
pub const BROADCAST: f64 = 0.8;
/// The same for the sum or difference of two inputs.
pub const FOLDED_BROADCAST: f64 = 2.0;
/// The same where one sum is rearranged to give several operands.
pub const FOLDED_SPREAD: f64 = 1.25;
/// Dense: finishing a register of outputs.
pub const DENSE_OUTPUT: f64 = 1.0;
/// The same where it gives a sum and a difference, which must be put in order.
pub const FOLDED_OUTPUT: f64 = 5.0;
/// Diagonals: reversing a register and adding it to itself.
pub const FOLD_IN_PLACE: f64 = 2.0;
/// Diagonals: the most registers in a line. Longer ones share broadcasts, which loads make.
pub const LONGEST_DIAGONAL: usize = 2;
/// A length with a factor of four factors well, so its matrix is tried only up to this guess.
pub const LARGEST_SMOOTH_DENSE: f64 = 200.0;
/// Past this many entries the matrix never wins, and is slow to examine.
pub const LARGEST_MATRIX: usize = 128 * 128;
/// Below this prime the matrix is small enough to beat Rader's algorithm.
pub const SHORTEST_RADER: usize = 17;

/// Cooley–Tukey: twiddling and transposing a register.
pub const TWIDDLING: f64 = 2.5;
/// The same for a real DFT, whose spectrum comes out of the rows in a tangle.
pub const REAL_TWIDDLING: f64 = 5.5;

/// Reduced: both sparse steps, for each register of the line. Most add, or else shuffle, on each side.
pub fn reducing(identity: Identity, lanes: usize) -> f64 {
    let unusual = [
        (Identity::ReflectedInputs, 0.5),
        (Identity::ReflectedOutputs, 0.5),
        (Identity::Complex, 5.0),
        (Identity::Halved, 5.0),
        (Identity::Rotated, 7.0),
        // Each lane is moved by itself.
        (Identity::Permuted, 2.0 * lanes as f64),
    ];
    unusual.into_iter().find(|&(own, _)| own == identity).map_or(2.0, |(_, operations)| operations)
}
