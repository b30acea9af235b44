//! The transform compiler behind kronel.

pub mod spec;

#[doc(hidden)]
pub mod definition;
#[doc(hidden)]
pub mod graph;
mod integers;
#[doc(hidden)]
pub mod real;
