//! What `docs/performance.md` says of plans as they grow, of threads, and of convolution.
//!
//! `--write` puts the tables in the page.

mod convolution;
mod growth;
mod threads;

use std::process::ExitCode;
use std::{env, io};

use kronel_bench_support::publish;

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let write = arguments == ["--write"];
    if cfg!(debug_assertions) || !(write || arguments.is_empty()) {
        eprintln!("error: this takes only `--write`, and needs `--release`");
        return Ok(ExitCode::from(2));
    }
    publish("growth", &growth::measure(), write)?;
    publish("threads", &threads::measure(), write)?;
    publish("convolution", &convolution::measure(), write)?;
    Ok(ExitCode::SUCCESS)
}
