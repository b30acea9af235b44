//! The driver for kernels with no float inside, and the choice between those and floats.

#[cfg(test)]
mod tests;

use super::check::failure;
use super::signature::{Element, Signature};
use crate::collecting::Collecting;
use crate::definition::Surroundings;
use crate::integer::exact::declared::obstacle;
use crate::integer::exact::task::ExactTask;
use crate::integer::exact::{self, ExactKernel};
use crate::integer::fixed::{self, CallArrays, MOST_DEVIATION, Proof};
use crate::integer::interval::Interval;
use crate::integer::word::Word;
use crate::spec::{Arithmetic, Error, Key, Port, Precision, Spec};
use crate::vector::program::Program;
use crate::vector::{Architecture, Isa};

/// An error if an option is for such a kernel, and this cannot be one.
pub fn computes_in_integers(spec: &Spec, signature: &Signature) -> Result<bool, Error> {
    let is_integer = |port: Port| port.format.range().is_some();
    let has_integers =
        signature.form.element != Element::Generic && signature.ports().into_iter().all(is_integer);
    let is_fixed = spec.arithmetic == Some(Arithmetic::Fixed);
    let inexact = match spec.arithmetic {
        _ if !has_integers => Some("it does not have integers on both sides"),
        Some(_) => Some("it has an `arithmetic`"),
        None => obstacle(spec),
    };
    let refuse = |key, message: String| Err(Error::new(key, message));
    if is_fixed && !has_integers {
        let message = "`arithmetic = fixed` needs integers on both sides, such as `i16`";
        return refuse(Key::Arithmetic, message.into());
    }
    let mut scales = signature.ports().into_iter().filter_map(|port| port.scale);
    if is_fixed && scales.any(|factors| factors.format.range().is_none()) {
        let message = "`arithmetic = fixed` has no float inside; pass the scale as integers, such as `&[u16; N]`, or write it as constants";
        return refuse(Key::Arithmetic, message.into());
    }
    if spec.shift.is_some()
        && let Some(why) = inexact
    {
        let message = format!(
            "`shift` is for exact integer kernels, and this is not one: {why}. In its place, `output_scale = 1 / 128` divides as a shift of 7 does"
        );
        return refuse(Key::Shift, message);
    }
    if let Some(bits) = spec.input_bits {
        if !is_fixed && let Some(why) = inexact {
            let message = format!(
                "`input_bits` is for exact and fixed-point kernels, and this is neither: {why}. Leave it out"
            );
            return refuse(Key::InputBits, message);
        }
        let word = Word::of(signature.input.format);
        if bits > word.bits {
            return refuse(
                Key::InputBits,
                format!("`input_bits` is at most {} for `{word}`", word.bits),
            );
        }
    }
    Ok(is_fixed || inexact.is_none())
}

/// `None` if the results need not be whole, or a line is too long for its matrix to be written out.
pub(super) fn compile_exact(
    spec: &Spec,
    signature: &Signature,
    on: Architecture,
) -> Result<Option<ExactKernel>, Error> {
    let form = signature.form;
    let task =
        obstacle(spec).is_none().then(|| ExactTask::of(spec, signature.ports(), form.in_place));
    let Some(task) = task.flatten() else { return Ok(None) };
    if !task.is_in_range() {
        return Err(too_large());
    }
    let kernel = exact::compile(task, on.isas(), form.batch);
    for variant in &kernel.variants {
        let (task, Some(program)) = (&variant.task, &variant.program) else { continue };
        for is_extreme in [false, true] {
            let input = noise(task.input.len(), task.inputs, is_extreme);
            let old = noise(task.output.len(), task.output.word.range(), false);
            if program.run(task, &input, &old) != task.apply(&input, &old) {
                return Err(failure(spec, variant.isa));
            }
        }
    }
    Ok(Some(kernel))
}

/// The fixed-point numbers for a scalar program that has its ends.
pub(super) fn prove(spec: &Spec, signature: &Signature, program: &Program) -> Result<Proof, Error> {
    // A long Hadamard transform has whole results, which rounding then finds exactly.
    let is_exact = obstacle(spec).is_none();
    let last_shift = match spec.shift.as_ref().map(|shifts| &shifts.0[..]) {
        None => 0,
        Some(&[only]) if spec.ends.output_offset.is_none() && !spec.ends.accumulate => only,
        Some(_) => {
            let message = "a line this long cannot have both a `shift` and an `output_offset` or `accumulate`; leave one out";
            return Err(Error::new(Key::Shift, message));
        }
    };
    let ranges = argument_ranges(spec, signature);
    let proof = fixed::prove(program, &ranges, last_shift).ok_or_else(too_large)?;
    let is_promised =
        is_exact || signature.ports().iter().all(|port| Word::of(port.format).bits <= 16);
    if is_promised && proof.deviation >= MOST_DEVIATION {
        let message = "the sums are too large to prove each output within 1; give a smaller `input_bits` or scale, or use `arithmetic = f64`";
        return Err(Error::new(Key::Arithmetic, message));
    }
    // Quiet noise leaves some outputs unsaturated, whatever the gain.
    for quieter in [0, 7] {
        let given = ranges.map(|&(range, len)| noise(len, range.shifted_right(quieter), false));
        let CallArrays { input, old, input_scale, output_scale } =
            given.map(|all| all.iter().map(|&x| x as f64).collect_vec());
        let exact = program.run_in(
            &Surroundings { old, input_scale, output_scale },
            &input,
            Precision::F64,
        );
        let limits = Word::of(signature.output.format).range();
        let is_near = |(&got, exact): (&i128, f64)| {
            let exact = (exact / 2_f64.powi(last_shift as i32))
                .clamp(limits.low as f64, limits.high as f64);
            // The floats that it is checked against have errors too.
            (got as f64 - exact).abs() <= 2.0 * proof.bound()
        };
        if !proof.run(program, given).iter().zip(exact).all(is_near) {
            return Err(failure(spec, Isa::Scalar));
        }
    }
    Ok(Proof { is_exact, ..proof })
}

/// The values that each array of a call may hold, and its length.
fn argument_ranges(spec: &Spec, signature: &Signature) -> CallArrays<(Interval, usize)> {
    let factors = |port: Port, points| match port.scale {
        Some(factors) => (Word::of(factors.format).range(), factors.reals(points)),
        None => (Interval::only(0), 0),
    };
    let old = if spec.ends.accumulate { spec.reals_out() } else { 0 };
    CallArrays {
        input: (
            Word::of(signature.input.format).narrowed(spec.input_bits).range(),
            spec.reals_in(),
        ),
        old: (Word::of(signature.output.format).range(), old),
        input_scale: factors(signature.input, spec.input().kept.points()),
        output_scale: factors(signature.output, spec.output().kept.points()),
    }
}

fn too_large() -> Error {
    let message = "the sums would overflow 128 bits; use smaller numbers, or `arithmetic = f64`";
    Error::new(Key::Kind, message)
}

/// Seeded values from all over the range, or only from its two ends.
fn noise(len: usize, range: Interval, is_extreme: bool) -> Vec<i128> {
    let value = |x: f64| {
        let fraction = if is_extreme { f64::from(x > 0.0) } else { (x + 1.0) / 2.0 };
        range.low + (fraction * (range.high - range.low) as f64) as i128
    };
    crate::definition::signal(len).into_iter().map(value).collect_vec()
}
