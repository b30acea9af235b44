//! Repeating a test binary on the other instruction sets, which only a new process can choose.

use kronel::__private::Level;
use std::process::Command;

/// Runs this binary's tests again, with these harness arguments, under each other `KRONEL_ISA` that
/// the CPU can run. It does nothing where that variable is already set. Returns what each printed.
pub fn rerun_on_each_isa(arguments: &[&str]) -> Vec<(Level, String)> {
    let mut reports = Vec::new();
    if std::env::var_os("KRONEL_ISA").is_some() {
        return reports;
    }
    let mut caps = vec![(Level::Scalar, "scalar"), (Level::V128, "sse2"), (Level::Avx2, "avx2")];
    caps.retain(|(level, _)| *level < Level::current());
    #[cfg(target_arch = "x86_64")]
    if Level::current() == Level::Avx512 {
        use kronel::__private::Avx512;
        let mut widths = vec!["avx512-half", "avx512-full", "avx512-quad"];
        let reached = [Avx512::detect_full_width(), Avx512::detect_quad_width()];
        widths.remove(reached.iter().flatten().count());
        caps.extend(widths.into_iter().map(|cap| (Level::Avx512, cap)));
    }
    for (level, cap) in caps {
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
