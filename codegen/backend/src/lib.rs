//! The middle stages of kronel's compiler: from a graph to a checked program for each instruction
//! set. [`kernel`] drives them.
//!
//! Use it through `kronel-codegen`. All of it may change in any version.
#![allow(rustdoc::private_intra_doc_links, reason = "its documentation is for its developers")]
#![allow(
    missing_docs,
    clippy::len_without_is_empty,
    reason = "its items are public only for the last stages"
)]

mod ends;
pub mod integer;
pub mod kernel;
mod looped;
pub mod vector;

use kronel_maths::integers;
use kronel_planner::{
    collecting, costs, definition, graph, matrix, planner, real, sorted_map, sorting, spec,
};

#[cfg(test)]
#[allow(dead_code, reason = "the planner's tests use the rest")]
#[path = "../../planner/src/matrix/samples.rs"]
mod samples;
