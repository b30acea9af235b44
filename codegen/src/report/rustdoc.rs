//! What a declared function's documentation gains: its definition, scaling and cost.

use crate::definition::{Line, round_trip_gain};
use crate::kernel::Kernel;
use crate::spec::{Kind, Norm, Order, Scale, Spec};

/// Markdown paragraphs. Formulas are code, so that neither rustdoc nor clippy reads them as prose.
pub(crate) fn rustdoc(spec: &Spec, kernel: &Kernel) -> String {
    let direction = if spec.inverse { "inverse " } else { "" };
    let each_axis = if spec.shape.dims().len() == 2 { ", along each axis" } else { "" };
    let (adds, muls) = (kernel.counts.adds, kernel.counts.muls);
    let plural = |count| if count == 1 { "" } else { "s" };
    let mut scaling = vec![scaling(spec)];
    scaling.extend(folded_work(spec));
    format!(
        "The {direction}`{}` with `n = {}`{each_axis}: `y[k] = {}`.\n\n{}\n\n\
         One transform factors into {adds} real addition{} and {muls} multiplication{}, by `{}`.\n",
        spec.kind,
        spec.shape,
        definition(spec),
        scaling.join("\n"),
        plural(adds),
        plural(muls),
        kernel.algorithm,
    )
}

/// The kind whose forward sum this transform computes, where there is one.
fn summed_kind(spec: &Spec) -> Kind {
    Line { kind: spec.kind, n: spec.shape.columns(), inverse: spec.inverse }.canonical().kind
}

/// `y[k]`, before scaling.
fn definition(spec: &Spec) -> &'static str {
    match (summed_kind(spec), spec.inverse) {
        (Kind::Dft | Kind::Rdft, false) => "Σ x[j] exp(-2πi jk/n)",
        (Kind::Dft | Kind::Rdft, true) => "Σ x[j] exp(2πi jk/n)",
        (Kind::Dht, _) => "Σ x[j] (cos(2π jk/n) + sin(2π jk/n))",
        (Kind::Dct1, _) => "x[0] + (-1)^k x[n-1] + 2 Σ(0<j<n-1) x[j] cos(π jk/(n-1))",
        (Kind::Dct2, _) => "2 Σ x[j] cos(π (j+½) k/n)",
        (Kind::Dct3, _) => "x[0] + 2 Σ(j>0) x[j] cos(π j (k+½)/n)",
        (Kind::Dct4, _) => "2 Σ x[j] cos(π (j+½)(k+½)/n)",
        (Kind::Dst1, _) => "2 Σ x[j] sin(π (j+1)(k+1)/(n+1))",
        (Kind::Dst2, _) => "2 Σ x[j] sin(π (j+½)(k+1)/n)",
        (Kind::Dst3, _) => "(-1)^k x[n-1] + 2 Σ(j<n-1) x[j] sin(π (j+1)(k+½)/n)",
        (Kind::Dst4, _) => "2 Σ x[j] sin(π (j+½)(k+½)/n)",
        (Kind::Hadamard, _) if spec.shape.points().is_power_of_two() => {
            "Σ (-1)^popcount(j & k) x[j]"
        }
        (Kind::Hadamard, false) => "Σ H[k][j] x[j], H being from Paley's construction",
        (Kind::Hadamard, true) => "Σ H[j][k] x[j], H being from Paley's construction",
        (Kind::Walsh, _) => "Σ ±x[j], the sign changing k times",
        (Kind::Mdct, false) => "Σ(j<2n) x[j] cos(π (j+½+n/2)(k+½)/n)",
        (Kind::Mdct, true) => "Σ x[j] cos(π (k+½+n/2)(j+½)/n), for k < 2n",
    }
}

fn scaling(spec: &Spec) -> String {
    let kind = summed_kind(spec);
    let length = round_trip_gain(spec);
    let end_weights = match kind {
        Kind::Dct1 => ", the end inputs are multiplied by √2, and the end outputs divided by √2",
        Kind::Dct2 => ", and the first output is divided by √2",
        Kind::Dct3 => ", and the first input is multiplied by √2",
        Kind::Dst2 => ", and the last output is divided by √2",
        Kind::Dst3 => ", and the last input is multiplied by √2",
        _ => "",
    };
    let effect = match (spec.norm, spec.inverse) {
        (Norm::Ortho, _) => format!("is divided by √{length}{end_weights}"),
        (Norm::Backward, true) | (Norm::Forward, false) => format!("is divided by {length}"),
        _ => "is not scaled".into(),
    };
    format!("With `norm = {}` the result {effect}.", spec.norm)
}

/// A sentence for each option that changes the matrix.
fn folded_work(spec: &Spec) -> impl Iterator<Item = String> {
    let (time, frequency) = if spec.inverse { ("output", "input") } else { ("input", "output") };
    let scaled = |side: &str, scale: &Scale| match scale {
        Scale::Uniform(_) => format!("The {side} is multiplied by {scale}."),
        Scale::Each(_) => format!("Each {side} is multiplied by its own factor."),
    };
    let last_bin = spec.shape.columns() / 2;
    [
        (spec.kind == Kind::Rdft).then(|| {
            format!("The {frequency} is bins 0 to {last_bin}; the others are their conjugates.")
        }),
        (spec.order == Order::BitReversed)
            .then(|| format!("The {frequency} is in bit-reversed order.")),
        spec.window.map(|window| format!("The {time} is multiplied by the `{window}` window.")),
        spec.input_scale.as_ref().map(|scale| scaled("input", scale)),
        spec.output_scale.as_ref().map(|scale| scaled("output", scale)),
        spec.inputs
            .map(|kept| format!("Only the first `{kept}` inputs are passed; the rest are 0.")),
        spec.outputs.map(|kept| format!("Only the first `{kept}` outputs are computed.")),
    ]
    .into_iter()
    .flatten()
}
