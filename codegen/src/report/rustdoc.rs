//! What a declared function's documentation gains: its definition, scaling and cost.

use kronel_maths::Divisor;

use super::integer;
use crate::collecting::Collecting;
use crate::definition::{Line, round_trip_gain};
use crate::graph::Counts;
use crate::kernel::{Compiled, Element, Kernel, Variant, needs_loops, performed};
use crate::spec::{Kind, Layout, Order, Scale, Spec, Spectrum};

/// Markdown paragraphs. Formulas are code, so that neither rustdoc nor clippy reads them as prose.
pub(crate) fn rustdoc(spec: &Spec, compiled: &Compiled) -> String {
    let mut scaling = vec![scaling(spec)];
    scaling.extend(folded_work(spec));
    let work = match compiled {
        Compiled::Floats(kernel) => {
            cost(spec, kernel, kernel.variants[0].program.machine.real_bytes())
        }
        Compiled::Fixed(kernel, proof) => {
            format!(
                "{}\n\n{}",
                integer::guarantee(proof),
                cost(spec, kernel, proof.numbers.word.bits as usize / 8)
            )
        }
        Compiled::Exact(kernel) => format!(
            "The result is exact, and then saturated. Without vectors, one transform takes {}.",
            operations(integer::counts(kernel.task()))
        ),
    };
    format!("{}\n\n{}\n\n{work}\n", summary(spec), scaling.join("\n"))
}

fn operations(Counts { adds, muls }: Counts) -> String {
    let plural = |count| if count == 1 { "" } else { "s" };
    format!("{adds} real addition{} and {muls} multiplication{}", plural(adds), plural(muls))
}

/// What the code does. Past 64 points that is not the planner's graph, even where there is one.
fn cost(spec: &Spec, kernel: &Kernel, real_bytes: usize) -> String {
    if kernel.solution.is_some() && (spec.is_matrix() || !needs_loops(spec, kernel.form)) {
        let (operations, algorithm) = (operations(kernel.counts), kernel.algorithm);
        return format!("One transform factors into {operations}, by `{algorithm}`.");
    }
    let item = |variant: &Variant| format!("\n- `{}`: `{}`", variant.isa, variant.strategy);
    let scratch_bytes =
        |Variant { program, .. }: &Variant| program.scratch.iter().sum::<usize>() * real_bytes;
    let stack = match kernel.variants.iter().map(scratch_bytes).max() {
        Some(bytes @ 1..) if kernel.form.element != Element::Generic => {
            format!(
                " The function keeps at most {} KiB of scratch on the stack.",
                bytes.div_ceil(1024)
            )
        }
        _ => String::new(),
    };
    format!(
        "The scalar kernel runs as loops, with {} for one transform.{stack} Each instruction set has \
         its own factorization:\n{}",
        operations(performed(&kernel.variants)),
        kernel.variants.iter().map(item).collect::<String>(),
    )
}

/// The first sentence. A matrix's path is left out, since it could be read as Markdown.
fn summary(spec: &Spec) -> String {
    let each_axis = if spec.axes().len() == 2 { ", along each axis" } else { "" };
    let Some(matrix) = spec.matrix() else {
        let direction = if spec.inverse { "inverse " } else { "" };
        if spec.only_axis.is_some() || spec.column_kind.is_some() {
            let along = |axis: usize| {
                let (own, name) = (spec.along(axis), ["down the columns", "along the rows"][axis]);
                let (kind, n, sum) = (own.kind(), own.shape, definition(&own));
                format!("{direction}`{kind}` with `n = {n}` {name}: `y[k] = {sum}`")
            };
            return format!("The {}.", spec.axes().map(along).collect_vec().join(",\nand the "));
        }
        let (kind, shape, sum) = (&spec.kind, spec.shape, definition(spec));
        return format!("The {direction}`{kind}` with `n = {shape}`{each_axis}: `y[k] = {sum}`.");
    };
    let (rows, columns) = (matrix.entries.rows(), matrix.entries.columns());
    if matrix.is_transposed {
        format!(
            "The transpose of the given {columns}×{rows} matrix{each_axis}: `y[k] = Σ M[j][k] x[j]`."
        )
    } else {
        format!("The given {rows}×{columns} matrix{each_axis}: `y[k] = Σ M[k][j] x[j]`.")
    }
}

/// The transform along the last axis.
fn line(spec: &Spec) -> Line {
    Line { kind: spec.kind(), n: spec.shape.dims()[spec.axes().end - 1], inverse: spec.inverse }
}

/// `y[k]`, before scaling. A block's formula must hold for both of its lengths.
fn definition(spec: &Spec) -> String {
    Line { n: spec.shape.points(), ..line(spec) }.formula()
}

fn scaling(spec: &Spec) -> String {
    if spec.is_matrix() {
        return "It has no norm.".into();
    }
    let gain = round_trip_gain(spec);
    let effect = match Divisor::of(spec.norm, spec.inverse) {
        Divisor::One => "is not scaled".into(),
        Divisor::RootOfGain if spec.column_kind.is_some() => {
            format!("is divided by √{gain}, and each axis has the end weights of its kind")
        }
        Divisor::RootOfGain => format!("is divided by √{gain}{}", end_weights(line(spec))),
        Divisor::Gain => format!("is divided by {gain}"),
    };
    format!("With `norm = {}` the result {effect}.", spec.norm)
}

/// The rest of a sentence, on what `ortho` does to the end points.
fn end_weights(line: Line) -> String {
    let named = |ends: [bool; 2], side: &str| match ends {
        [true, true] => Some(format!("the end {side}s are")),
        [true, false] => Some(format!("the first {side} is")),
        [false, true] => Some(format!("the last {side} is")),
        [false, false] => None,
    };
    match (named(line.input_ends(), "input"), named(line.output_ends(), "output")) {
        (Some(input), Some(output)) => {
            format!(", {input} multiplied by √2, and {output} divided by √2")
        }
        (Some(input), None) => format!(", and {input} multiplied by √2"),
        (None, Some(output)) => format!(", and {output} divided by √2"),
        (None, None) => String::new(),
    }
}

/// A sentence for each other option, in the order that they apply.
fn folded_work(spec: &Spec) -> impl Iterator<Item = String> {
    let (time, frequency) = if spec.inverse { ("output", "input") } else { ("input", "output") };
    let scaled = |side: &str, scale: &Scale| match scale {
        Scale::Uniform(_) => format!("The {side} is multiplied by {scale}."),
        Scale::Each(_) => format!("Each {side} is multiplied by its own factor."),
    };
    let last_bin = spec.shape.dims()[spec.axes().end - 1] / 2;
    let ends = &spec.ends;
    let by_name = |side: &str, name: &String| format!("The {side} is multiplied by `{name}`.");
    let turned = |side: &str, layout| {
        (layout == Layout::ColumnMajor).then(|| format!("The {side} lies column after column."))
    };
    [
        (spec.kind == Kind::Rdft).then(|| {
            format!("The {frequency} is bins 0 to {last_bin}; the others are their conjugates.")
        }),
        (spec.order == Order::BitReversed)
            .then(|| format!("The {frequency} is in bit-reversed order.")),
        turned("input", spec.input_layout),
        turned("output", spec.output_layout),
        spec.input_bits
            .map(|bits| format!("Each input must fit {bits} bits, or the result has no meaning.")),
        ends.input_offset.as_ref().map(|by| format!("First `{by}` is added to each input.")),
        spec.window.map(|window| format!("The {time} is multiplied by the `{window}` window.")),
        spec.input_scale.as_ref().map(|scale| scaled("input", scale)),
        ends.input_parameter.as_ref().map(|name| by_name("input", name)),
        spec.shift.as_ref().map(|bits| {
            format!("Each pass ends with a rounding right shift by `{bits}`, and saturates.")
        }),
        ends.spectrum.map(|spectrum| {
            let formula = if spectrum == Spectrum::Power { ", `re² + im²`" } else { "" };
            format!("The output is the {spectrum} of each bin{formula}.")
        }),
        spec.output_scale.as_ref().map(|scale| scaled("output", scale)),
        ends.output_parameter.as_ref().map(|name| by_name("output", name)),
        ends.output_offset.as_ref().map(|by| format!("Then `{by}` is added to each output.")),
        ends.accumulate.then(|| "The result is added to what the output holds.".into()),
        spec.inputs
            .map(|kept| format!("Only the first `{kept}` inputs are passed; the rest are 0.")),
        spec.outputs.map(|kept| format!("Only the first `{kept}` outputs are computed.")),
    ]
    .into_iter()
    .flatten()
}

#[test]
fn it_describes_the_loops_and_not_the_graph() {
    use crate::kernel::{Element, Form, compile};

    let spec = "dft, n = 256".parse().unwrap();
    let element = Element::Float(crate::spec::Precision::F32);
    let kernel = compile(&spec, Form { element, batch: false, in_place: false }).unwrap();
    let compiled = Compiled::Floats(kernel);
    let text = rustdoc(&spec, &compiled);
    let Compiled::Floats(kernel) = compiled else { unreachable!() };
    let scalar = kernel.variants.last().unwrap();
    assert!(text.contains(&scalar.strategy) && !text.contains("split_radix"), "{text}");
    // The scalar kernel works in the output, and the vector ones need at most a copy of the data.
    assert!(text.contains("at most 2 KiB of scratch"), "{text}");
    let adds = scalar.cost.adds + scalar.cost.fused;
    assert!(
        adds != kernel.counts.adds && text.contains(&format!("{adds} real additions")),
        "{text}"
    );
}
