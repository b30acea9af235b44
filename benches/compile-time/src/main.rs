//! What kronel costs a build, for `docs/performance.md`. Run it without `--release`: Cargo builds
//! macros and build scripts unoptimized.
//!
//! `--write` puts the tables in the page. `--every-size` tries all sizes to 64, and not a sample.

mod declarations;
mod planner;

use std::process::ExitCode;
use std::{env, io};

use kronel_bench_support::{machine, publish};

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let is_known = |flag: &String| ["--write", "--every-size"].contains(&flag.as_str());
    if !cfg!(debug_assertions) || !arguments.iter().all(is_known) {
        eprintln!("error: this takes only `--write` and `--every-size`, and no `--release`");
        return Ok(ExitCode::from(2));
    }
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let planner = format!("On {}:\n\n{}", machine(), planner::measure(has("--every-size")));
    publish("planner", &planner, has("--write"))?;
    publish("declarations", &declarations::measure()?, has("--write"))?;
    Ok(ExitCode::SUCCESS)
}
