//! `Plan`, and the signal functions built on it.

#[macro_use]
mod support;

#[cfg(feature = "ndarray")]
mod arrays;
mod definitions;
mod errors;
mod examples;
#[cfg(unix)]
mod guard_pages;
mod large;
mod layouts;
mod memory;
#[cfg(feature = "signal")]
mod signal;
mod threads;
mod windows;

#[test]
fn on_each_instruction_set() {
    kronel_tests::rerun_on_each_isa(&["--skip", "errors::", "--skip", "signal::z_plane::"]);
}
