//! Turns a transform into a program on one machine's registers.
//!
//! - [`recipe`] holds the ways to spread a transform over lanes, and [`search`] tries the likely ones.
//! - Recipes speak of [`sum::Sum`]s of cells, and leave the instructions to the [`builder`]:
//!   [`gather`] finds shuffles, [`combine`] and [`lanewise`] do arithmetic, and [`store`] writes.
//! - [`schedule`] orders the result, [`cost`] prices it and [`interpret`] runs it.
//!   [`pipeline`] overlaps the runs of a batch.
//!
//! | Word | Meaning |
//! |---|---|
//! | Block | 128 bits of a register, which the cheap shuffles cannot leave |
//! | Cell | Where one real number is: a place in memory, or a lane of a register |
//! | Instance | One of the equal transforms that share registers |
//! | Tile | The transforms that one straight run of code does, from memory to memory |
//! | Pass | Such a run, with the loops around it |
//! | Pending scale | A constant that a register is still to be multiplied by |

pub mod builder;
pub mod combine;
mod cost;
mod gather;
mod interpret;
mod lane_scales;
pub mod lanewise;
mod last_scales;
pub mod library;
pub mod machine;
pub mod neon;
mod op_table;
pub mod pipeline;
mod pressure;
pub mod program;
pub(crate) mod recipe;
pub(crate) mod reduction;
mod schedule;
pub(crate) mod search;
mod split;
pub(crate) mod store;
pub(crate) mod sum;
pub(crate) mod tile;

pub use cost::Cost;
pub use machine::{Architecture, Isa, Width};
