//! The constants of the compiler's cost models. None of them can make a result wrong.
//!
//! | Module | What its constants decide | How to measure them again |
//! |---|---|---|
//! | [`cores`] | Which of two finished programs is quicker | In `benches/`, `cargo run --release -- rates` times each kind of operation on this CPU. For other cores, `scripts/estimates` has `llvm-mca` price whole kernels |
//! | [`guesses`] | Which recipes are worth building | Compare a guess with the instructions that `kronel report` prints for the recipe |
//! | [`loops`] | The passes of a long transform | Compare a price with the cycles that `kronel report` estimates for the passes, and time the sizes at which a limit changes the choice |
//! | [`planning`] | Which factorization is kept | Change one, and compare the counts of `kronel report` and the planning times of the `build` benchmarks |
//! | [`schedule`] | The order of a pass's operations | Change one, and run the `batch` and `single` benchmarks, or `scripts/estimates` for NEON |

pub mod cores;
pub mod guesses;
pub mod loops;
pub(crate) mod planning;
pub mod schedule;
