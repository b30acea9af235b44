//! Runs every program against the definition before it is emitted.

use super::compiled::Variant;
use crate::collecting::Collecting;
use crate::definition::{Surroundings, Task, relative_error, signal};
use crate::spec::{Error, Key, Kind, Port, Precision, Spec};
use crate::vector::Isa;

/// In epsilons of the kernel's precision. This catches wrong programs; the tests bound the error.
const TOLERANCE: f64 = 200.0;
/// The same in units of the rounding of a user's matrix.
const SLACK_TOLERANCE: f64 = 50.0;
/// More outputs than this do not all cancel at once.
const MOST_TO_CANCEL: usize = 4096;

pub(super) fn against_definition(
    spec: &Spec,
    task: &Task,
    variants: &[Variant],
) -> Result<(), Error> {
    // A matrix may have few outputs that count, and one signal may happen to cancel in them.
    let tries = if spec.is_matrix() && spec.reals_out() <= MOST_TO_CANCEL { 4 } else { 1 };
    let signals = signal(tries * spec.reals_in());
    let trials = signals.chunks(spec.reals_in()).map(|input| (input, task.apply(input)));
    let peak = |output: &[f64]| output.iter().map(|y| y.abs().to_bits()).max();
    let (input, expected) = trials.max_by_key(|(_, output)| peak(output)).expect("one is tried");
    // The planner has checked each entry of what it found against the digits given.
    let slack = spec.matrix().map_or(0.0, |matrix| SLACK_TOLERANCE * matrix.entries.looseness());
    match variants.iter().find(|variant| !is_right(spec, variant, input, &expected, slack)) {
        None => Ok(()),
        Some(_) if spec.input_scale.is_some() || spec.output_scale.is_some() => {
            let key = if spec.output_scale.is_some() { Key::OutputScale } else { Key::InputScale };
            Err(Error::new(
                key,
                "the scales leave the range of this precision; use ones nearer to 1, or `f64`",
            ))
        }
        Some(variant) => Err(failure(spec, variant.isa)),
    }
}

/// Checks a variant that has ends against their definition around `linear`, which has passed.
pub(super) fn ends(
    spec: &Spec,
    ports: [Port; 2],
    linear: &Variant,
    variant: &Variant,
) -> Result<(), Error> {
    let factors = |port: Port, points| port.scale.map_or(0, |factors| factors.reals(points));
    let lengths = [
        variant.group * spec.reals_in(),
        if spec.ends.accumulate { variant.group * spec.reals_out() } else { 0 },
        factors(ports[0], spec.input().kept.points()),
        factors(ports[1], spec.output().kept.points()),
    ];
    let mut values = signal(lengths.iter().sum()).into_iter();
    let [mut input, old, input_scale, output_scale] =
        lengths.map(|len| values.by_ref().take(len).collect_vec());
    // A large offset would hide the signal, and leave only its own rounding in most outputs.
    let offset = spec.ends.input_offset.as_ref().map_or(0.0, |offset| offset.value().to_f64());
    input.iter_mut().for_each(|x| *x *= offset.abs().max(1.0));
    let around = Surroundings { old, input_scale, output_scale };
    let expected = around.apply(spec, ports, &input, |x| linear.program.run(x, Precision::F64));
    let output = variant.program.run_in(&around, &input, Precision::F64);
    let is_right =
        relative_error(&output, &expected) <= TOLERANCE * variant.program.machine.epsilon();
    if is_right { Ok(()) } else { Err(failure(spec, variant.isa)) }
}

pub(super) fn failure(spec: &Spec, isa: Isa) -> Error {
    let message =
        format!("kronel's {isa} kernel for `{spec}` failed its self-check; please report this bug");
    Error::new(Key::Kind, message)
}

fn is_right(spec: &Spec, variant: &Variant, input: &[f64], expected: &[f64], slack: f64) -> bool {
    let mut input = input.to_vec();
    for ignored in ignored_inputs(spec) {
        input[ignored] = f64::NAN;
    }
    // Each transform gets its own multiple of the input. Then for each bit of their index, those
    // with it set, and those with it clear, are NaN: that tries every transform against every other.
    let bits = variant.group.next_power_of_two().ilog2();
    let poisons = (0..bits).flat_map(|bit| [(1 << bit, 0), (1 << bit, 1 << bit)]);
    poisons.chain((bits == 0).then_some((0, 1))).all(|(mask, poisoned): (usize, usize)| {
        let gain = |t: usize| if t & mask == poisoned { f64::NAN } else { 1.0 + t as f64 };
        let batch =
            (0..variant.group).flat_map(|t| input.iter().map(move |x| x * gain(t))).collect_vec();
        let output = variant.program.run(&batch, Precision::F64);
        let mut healthy =
            output.chunks(expected.len()).enumerate().filter(|(t, _)| !gain(*t).is_nan());
        healthy.all(|(t, got)| {
            let got = got.iter().map(|y| y / gain(t)).collect_vec();
            relative_error(&got, expected) <= TOLERANCE * variant.program.machine.epsilon() + slack
        })
    })
}

/// The imaginary parts that an inverse real DFT must not so much as multiply by zero.
fn ignored_inputs(spec: &Spec) -> Vec<usize> {
    let [n] = *spec.shape.dims() else { return Vec::new() };
    let parts = [Some(1), n.is_multiple_of(2).then_some(n + 1)].into_iter().flatten();
    parts
        .filter(|&part| spec.kind == Kind::Rdft && spec.inverse && part < spec.reals_in())
        .collect_vec()
}
