//! Kernels with no float inside: `exact` ones for whole matrices, and `fixed` point for the rest.

pub mod exact;
pub mod fixed;
pub mod interval;
pub mod word;
