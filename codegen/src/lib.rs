//! The transform compiler behind kronel.

pub mod report;
pub mod spec;

#[doc(hidden)]
pub mod definition;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod graph;
mod integers;
#[doc(hidden)]
pub mod planner;
#[doc(hidden)]
pub mod real;
mod rules;
#[doc(hidden)]
pub mod emit;
#[doc(hidden)]
pub mod kernel;
mod looped;
mod vector;
mod build;
mod declaration;
#[doc(hidden)]
pub mod source;

pub use build::{Build, BuildError};
#[doc(hidden)]
pub use declaration::expand as expand_attribute;

#[cfg(test)]
mod codelets;
