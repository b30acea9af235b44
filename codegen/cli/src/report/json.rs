//! Reports for programs: an array, with one object on each line.

use kronel_codegen::report::{Operations, Report, Strategy};
use serde_json::{Value, json};

/// One object, with the part of the array that goes round it.
pub fn item(report: &Report, is_first: bool, is_last: bool) -> String {
    let (open, close) = (if is_first { "[\n" } else { "" }, if is_last { "\n]" } else { "," });
    format!("{open}{}{close}\n", object(report))
}

fn object(report: &Report) -> Value {
    let n = match report.spec.shape().dims() {
        [n] => json!(n),
        dims => json!(dims),
    };
    json!({
        "kind": report.spec.kind().to_string(),
        "n": n,
        "algorithm": super::algorithm(report),
        "adds": report.adds,
        "muls": report.muls,
        "options": report.spec.to_string(),
        "precision": report.precision.to_string(),
        "batch": report.batch,
        "fused": operations(report.fused),
        "direct": operations(report.direct),
        "depth": report.depth,
        "peak_live": report.peak_live,
        "error": (report.error * 100.0).round() / 100.0,
        "tree": report.tree,
        "strategies": report.strategies.iter().map(strategy).collect::<Value>(),
    })
}

fn operations(operations: Operations) -> Value {
    json!({
        "adds": operations.adds,
        "muls": operations.muls,
        "multiply_adds": operations.multiply_adds,
    })
}

fn strategy(strategy: &Strategy) -> Value {
    json!({
        "isa": strategy.isa,
        "transforms": strategy.transforms,
        "instructions": strategy.instructions,
        "shuffles": strategy.shuffles,
        "description": strategy.description,
    })
}
