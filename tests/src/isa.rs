//! Repeating a test binary on the narrower instruction sets, which only a new process can choose.

use kronel::__private::Level;
use std::process::Command;

/// Runs this binary's tests again, with these harness arguments, under each `KRONEL_ISA` below the
/// CPU's best. It does nothing where that variable is already set. Returns what each printed.
pub fn rerun_on_each_isa(arguments: &[&str]) -> Vec<(Level, String)> {
    let mut reports = Vec::new();
    if std::env::var_os("KRONEL_ISA").is_some() {
        return reports;
    }
    let caps = [(Level::Scalar, "scalar"), (Level::V128, "sse2"), (Level::Avx2, "avx2")];
    for (level, cap) in caps.into_iter().filter(|(level, _)| *level < Level::current()) {
        let mut tests = Command::new(std::env::current_exe().unwrap());
        let output = tests.args(arguments).env("KRONEL_ISA", cap).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "under {cap}, {}:\n{report}{errors}", output.status);
        assert!(!report.contains("running 0 tests"), "{arguments:?} selects no test");
        reports.push((level, report.into_owned()));
    }
    reports
}
