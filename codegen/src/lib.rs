//! The transform compiler behind kronel.

pub mod spec;
