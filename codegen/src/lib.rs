//! The transform compiler behind kronel.

pub mod report;
pub mod spec;

mod build;
mod declaration;
#[doc(hidden)]
pub mod definition;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod graph;
mod integers;
#[doc(hidden)]
pub mod kernel;
mod looped;
#[doc(hidden)]
pub mod planner;
#[doc(hidden)]
pub mod real;
mod rules;
#[doc(hidden)]
pub mod source;
mod vector;

pub use build::{Build, BuildError};
#[doc(hidden)]
pub use declaration::expand as expand_attribute;

#[cfg(test)]
mod codelets;
