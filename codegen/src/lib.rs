//! The transform compiler behind kronel's `#[transform]`, for build scripts and tools.
//!
//! - [`Build`] compiles declarations in `build.rs`, into a file that the crate includes. That code
//!   needs the `kronel` crate at the same version.
//! - [`spec::Spec`] reads a declaration's options, and [`report::Report`] gives its operation counts,
//!   error and factorization.

pub mod report;

mod build;
mod declaration;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod source;

use kronel_backend::{integer, vector};
use kronel_planner::{collecting, costs, matrix};

#[doc(hidden)]
pub use kronel_backend::kernel;
#[doc(inline)]
pub use kronel_planner::spec;
#[doc(hidden)]
pub use kronel_planner::{definition, formula, graph, planner, real};

pub use build::{Build, BuildError};
#[doc(hidden)]
pub use declaration::{expand as expand_attribute, expand_for as expand_attribute_for};

/// Checks the contents of a matrix file.
#[doc(hidden)]
pub fn check_matrix(bytes: &[u8]) -> Result<(), String> {
    matrix::file::parse(bytes).map(drop)
}

#[cfg(test)]
mod codelets;
