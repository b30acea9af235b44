//! Runs every program against the definition before it is emitted.

use super::Variant;
use crate::definition::Task;
use crate::spec::{Error, Key, Kind, Precision, Spec};

/// In epsilons of the kernel's precision. This catches wrong programs; the tests bound the error.
const TOLERANCE: f64 = 200.0;

pub(super) fn against_definition(
    spec: &Spec,
    task: &Task,
    variants: &[Variant],
) -> Result<(), Error> {
    let input = signal(spec.reals_in());
    let expected = task.apply(&input);
    match variants.iter().find(|variant| !is_right(spec, variant, &input, &expected)) {
        None => Ok(()),
        Some(_) if spec.input_scale.is_some() || spec.output_scale.is_some() => {
            let key = if spec.output_scale.is_some() { Key::OutputScale } else { Key::InputScale };
            Err(Error::new(
                key,
                "the scales leave the range of this precision; use ones nearer to 1, or `f64`",
            ))
        }
        Some(variant) => {
            let message = format!(
                "kronel's {} kernel for `{spec}` failed its self-check; please report this bug",
                variant.isa
            );
            Err(Error::new(Key::Kind, message))
        }
    }
}

fn is_right(spec: &Spec, variant: &Variant, input: &[f64], expected: &[f64]) -> bool {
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
        let batch: Vec<f64> =
            (0..variant.group).flat_map(|t| input.iter().map(move |x| x * gain(t))).collect();
        let output = variant.program.run(&batch, Precision::F64);
        let mut healthy =
            output.chunks(expected.len()).enumerate().filter(|(t, _)| !gain(*t).is_nan());
        healthy.all(|(t, got)| {
            let got: Vec<f64> = got.iter().map(|y| y / gain(t)).collect();
            relative_error(&got, expected) <= TOLERANCE * variant.program.machine.epsilon()
        })
    })
}

/// The imaginary parts that an inverse real DFT must not so much as multiply by zero.
fn ignored_inputs(spec: &Spec) -> Vec<usize> {
    let [n] = *spec.shape.dims() else { return Vec::new() };
    let parts = [Some(1), n.is_multiple_of(2).then_some(n + 1)].into_iter().flatten();
    parts
        .filter(|&part| spec.kind == Kind::Rdft && spec.inverse && part < spec.reals_in())
        .collect()
}

/// Seeded values in (−1, 1) that `f32` holds exactly.
pub(crate) fn signal(len: usize) -> Vec<f64> {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let next = |_| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 40) as f64 / f64::from(1 << 23) - 1.0
    };
    (0..len).map(next).collect()
}

/// Relative RMS error. NaN if any value is.
pub(crate) fn relative_error(got: &[f64], expected: &[f64]) -> f64 {
    // Squares of very large or small values would leave the range of `f64`.
    let unit = expected.iter().fold(f64::MIN_POSITIVE, |largest, y| largest.max(y.abs()));
    let off: f64 =
        got.iter().zip(expected).map(|(got, expected)| ((got - expected) / unit).powi(2)).sum();
    let size: f64 = expected.iter().map(|y| (y / unit).powi(2)).sum();
    (off / size.max(1.0)).sqrt()
}
