//! Races kronel against its peers, and prints the tables of `docs/performance.md`.
//!
//! With `--write` it puts them in that page, and draws its chart. Any other argument picks the
//! cases whose names contain it, such as `batch/dct2` or `variation`.

mod chart;
mod outcome;
mod tables;

use std::process::ExitCode;
use std::{env, fs, io};

use kronel_bench_support::{in_repository, publish};
use kronel_benches::{cases, variations};
use outcome::Outcome;

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let (write, wanted) = match &arguments[..] {
        [] => (false, ""),
        [flag] if flag == "--write" => (true, ""),
        [wanted] if !wanted.starts_with('-') => (false, wanted.as_str()),
        _ => return Ok(refuse("give `--write`, or a part of the names of the cases to run")),
    };
    if cfg!(debug_assertions) {
        return Ok(refuse("an unoptimized build says nothing of speed; add `--release`"));
    }
    let mut outcomes = Vec::new();
    for case in cases() {
        let name = format!("{}/{case}", case.suite.name());
        if name.contains(wanted) {
            eprintln!("{name}");
            outcomes.push(Outcome::measure(case));
        }
    }
    let mut variations = variations();
    variations.retain(|variation| format!("variation/{}", variation.name).contains(wanted));
    if outcomes.is_empty() && variations.is_empty() {
        return Ok(refuse(&format!("no case has `{wanted}` in its name")));
    }

    publish("machine", &tables::machine(), write)?;
    publish("summary", &tables::summary(&outcomes), write)?;
    publish("losses", &tables::losses(&outcomes), write)?;
    publish("cases", &tables::cases(&outcomes), write)?;
    publish("variations", &tables::variations(variations), write)?;
    if write {
        fs::write(in_repository("docs/performance.svg"), chart::draw(&outcomes))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn refuse(why: &str) -> ExitCode {
    eprintln!("error: {why}");
    ExitCode::from(2)
}
