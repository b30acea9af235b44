//! Writes benchmark results into `docs/performance.md`.
//!
//! The page's prose is written by hand. Each measured part lies between `<!-- NAME -->` and
//! `<!-- /NAME -->`, and is replaced whole.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// A path in the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Prints a measured part of the page, and with `write` puts it in the page too.
pub fn publish(name: &str, text: &str, write: bool) -> io::Result<()> {
    println!("{text}");
    if !write {
        return Ok(());
    }
    let path = in_repository("docs/performance.md");
    let page = fs::read_to_string(&path)?;
    let (open, close) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
    let missing = || io::Error::other(format!("{} has no part named {name}", path.display()));
    let (before, rest) = page.split_once(&open).ok_or_else(missing)?;
    let (_, after) = rest.split_once(&close).ok_or_else(missing)?;
    fs::write(&path, [before, &open, text, &close, after].concat())
}

/// A Markdown table whose first `labels` columns hold text, and the rest numbers.
pub fn table(header: &[&str], labels: usize, rows: &[Vec<String>]) -> String {
    let rule: String =
        (0..header.len()).map(|i| if i < labels { "---|" } else { "--:|" }).collect();
    let body: String = rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n|{rule}\n{body}", header.join(" | "))
}

/// Three significant digits, and a unit.
pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-6 => (seconds * 1e9, "ns"),
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    let decimals = [100.0, 10.0, 1.0].iter().filter(|&&bound| value < bound).count();
    format!("{value:.decimals$} {unit}")
}

/// The processor and the compiler, as a phrase.
pub fn machine() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = cpuinfo.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let cpu = match (field("model name"), field("cpu family"), field("model")) {
        (Some(name), Some(family), Some(model)) => {
            format!("{name} (family {family}, model {model})")
        }
        _ => env::consts::ARCH.to_owned(),
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let version = Command::new("rustc").arg("--version").output().map(|run| run.stdout);
    let version = String::from_utf8(version.unwrap_or_default()).unwrap_or_default();
    let rust = version.split(' ').nth(1).unwrap_or("of an unknown version");
    format!("{cpu}, {cores} cores, Rust {rust}")
}
