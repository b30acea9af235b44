//! The first stages of kronel's compiler: from a declaration's options to a graph of operations.
//!
//! Use it through `kronel-codegen`. What that crate does not show may change in any version.
#![allow(rustdoc::private_intra_doc_links, reason = "its documentation is for its developers")]
#![allow(missing_docs, reason = "most items are public only for the later stages")]

pub mod collecting;
pub mod costs;
pub mod definition;
pub mod formula;
pub mod graph;
pub mod matrix;
pub mod planner;
pub mod real;
mod rules;
pub mod sorted_map;
pub mod sorting;
pub mod spec;

use kronel_maths::integers;
