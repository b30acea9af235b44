//! The measured parts of the page, in Markdown.

use kronel::Kind;
use kronel_bench_support::{duration, table};
use kronel_benches::{COPY, FFTW, KRONEL, Suite, Variation, fftw_version};

use crate::outcome::{Outcome, Rival};

pub fn machine() -> String {
    let cap = std::env::var("KRONEL_ISA").map(|cap| format!(", with `KRONEL_ISA={cap}`"));
    format!(
        "{}, `{}`.\nThe widest instruction set is {}{}.\n",
        kronel_bench_support::machine(),
        fftw_version(),
        widest_instruction_set(),
        cap.unwrap_or_default(),
    )
}

fn widest_instruction_set() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    return match (is_x86_feature_detected!("avx512f"), is_x86_feature_detected!("avx2")) {
        (true, _) => "AVX-512",
        (_, true) => "AVX2",
        _ => "SSE2",
    };
    #[cfg(not(target_arch = "x86_64"))]
    "that of the target"
}

/// The geometric mean of the speedups, for each suite and family.
pub fn summary(outcomes: &[Outcome]) -> String {
    let mut rows = Vec::new();
    for suite in Suite::ALL {
        for (family, fourier) in [("cosine, sine, Hartley", false), ("Fourier", true)] {
            let members = outcomes.iter().filter(|outcome| {
                outcome.case.suite == suite
                    && matches!(outcome.case.kind, Kind::Dft | Kind::Rdft) == fourier
            });
            let mean = |rival| {
                let logs: Vec<f64> = members
                    .clone()
                    .filter_map(|member| member.speedup(rival))
                    .map(f64::ln)
                    .collect();
                (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
            };
            let means = [Rival::Rust, Rival::Fftw, Rival::Any].map(mean);
            if means.iter().any(Option::is_some) {
                rows.push(
                    [[suite.name().into(), family.into()].into(), means.map(ratio).to_vec()]
                        .concat(),
                );
            }
        }
    }
    table(&["Suite", "Transforms", "Fastest Rust crate", "FFTW", "Fastest of all"], 2, &rows)
}

pub fn losses(outcomes: &[Outcome]) -> String {
    let loss = |outcome: &Outcome| {
        let (winner, _) = outcome.fastest(Rival::Any)?;
        let speedup = outcome.speedup(Rival::Any).filter(|&speedup| speedup < 1.0)?;
        let (suite, case) = (outcome.case.suite.name(), outcome.case);
        Some(vec![suite.into(), case.to_string(), winner.into(), ratio(Some(speedup))])
    };
    let rows: Vec<Vec<String>> = outcomes.iter().filter_map(loss).collect();
    if rows.is_empty() {
        return "No peer was faster in any of these cases.\n".into();
    }
    table(&["Suite", "Case", "Faster library", "Its time over kronel's"], 3, &rows)
}

pub fn cases(outcomes: &[Outcome]) -> String {
    let row = |outcome: &Outcome| {
        let rust = outcome.fastest(Rival::Rust).map(|(name, ns)| format!("{name} {}", time(ns)));
        vec![
            outcome.case.suite.name().into(),
            outcome.case.to_string(),
            time(outcome.nanoseconds(KRONEL)),
            rust.unwrap_or_default(),
            outcome.fastest(Rival::Fftw).map(|(_, ns)| time(ns)).unwrap_or_default(),
            time(outcome.nanoseconds(COPY)),
            ratio(outcome.error(KRONEL)),
            ratio(outcome.error(FFTW)),
        ]
    };
    let header =
        ["Suite", "Case", KRONEL, "Fastest Rust crate", FFTW, "Copy", "Error", "FFTW's error"];
    table(&header, 2, &outcomes.iter().map(row).collect::<Vec<_>>())
}

/// Runs the variations.
pub fn variations(variations: Vec<Variation>) -> String {
    let row = |mut variation: Variation| {
        let seconds = variation.race.run();
        let [usual, varied] = [0, 1].map(|i| seconds[i] * 1e9 / variation.counts[i] as f64);
        vec![variation.name, time(usual), time(varied), ratio(Some(varied / usual))]
    };
    let rows: Vec<_> = variations.into_iter().map(row).collect();
    table(&["Variation", "Usual", "Varied", "Ratio"], 1, &rows)
}

fn ratio(value: Option<f64>) -> String {
    value.map(|value| format!("{value:.2}")).unwrap_or_default()
}

fn time(nanoseconds: f64) -> String {
    duration(nanoseconds / 1e9)
}
