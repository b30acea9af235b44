//! Decides where the plans for `f64` are compiled.
//!
//! Optimizing them takes a quarter of a cold build, and most programs make none. So a release build
//! leaves them to the crates that do. A debug build keeps them here, where a profile can optimize them.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(f64_where_used)");
    let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
    if is_release && env::var_os("CARGO_FEATURE_PRECOMPILE_F64").is_none() {
        println!("cargo::rustc-cfg=f64_where_used");
    }
}
