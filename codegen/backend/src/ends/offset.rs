//! Moves offsets into the transform, where one addition often does the work of many.

use super::end::End;
use crate::collecting::Collecting;
use crate::real::Real;
use crate::spec::Precision;
use crate::vector::builder::Builder;
use crate::vector::program::{Buffer, Fused, Op, Pass, Program, Value};

/// A register of whole numbers that lack an offset.
#[derive(Clone, Copy)]
struct WholeValue {
    lacks: f64,
    /// No lane is larger, with or without it.
    bound: f64,
}

/// A longer pass gains too little for the search, which is quadratic.
const LONGEST_SEARCHED: usize = 500;

/// The program with the end's offset in it, where that is known to be harmless.
pub(super) fn moved(program: &Program, end: &End) -> Option<Program> {
    match end.buffer {
        // Fixed point follows the scalar program, and has other roundings.
        _ if program.machine.lanes == 1 => None,
        Buffer::Input => deferred(program, end),
        _ => advanced(program, end),
    }
}

/// Sums of small integers are exact, so an offset can pass through a transform's first additions
/// with no change to any result. In the differences it cancels.
fn deferred(program: &Program, end: &End) -> Option<Program> {
    let is_alone = end.scale.is_none() && !program.in_place;
    let offset =
        end.offset.filter(|offset| is_alone && *offset == offset.to_f64().round().into())?.to_f64();
    let range = end.format.range()?;
    let input = WholeValue { lacks: offset, bound: f64::from(*range.end()) + 1.0 + offset.abs() };
    let digits = if program.machine.precision == Precision::F32 {
        f32::MANTISSA_DIGITS
    } else {
        f64::MANTISSA_DIGITS
    };
    let mut program = program.clone();
    let reads_input = |pass: &&mut Pass| pass.views.iter().any(|view| view.buffer == Buffer::Input);
    for pass in program.passes.iter_mut().filter(reads_input) {
        let mut builder = Builder::new(program.machine, pass.views.clone());
        let mut values: Vec<(Value, Option<WholeValue>)> = Vec::new();
        for op in &pass.ops {
            let of = |value: Value| values[value.index()].1;
            let sum = |a, b, sign: f64| {
                let (a, b): (WholeValue, WholeValue) = of(a).zip(of(b))?;
                let sum = WholeValue { lacks: a.lacks + sign * b.lacks, bound: a.bound + b.bound };
                (sum.bound <= (1_u64 << digits) as f64).then_some(sum)
            };
            let whole = match *op {
                Op::Load(view, _) if pass.views[view].buffer == Buffer::Input => Some(input),
                Op::Add(a, b) => sum(a, b, 1.0),
                Op::Sub(a, b) => sum(a, b, -1.0),
                Op::Shuffle(_, a, b, _) => {
                    let alike = of(a).zip(of(b)).filter(|(a, b)| a.lacks == b.lacks);
                    alike.map(|(a, b)| WholeValue { bound: a.bound.max(b.bound), ..a })
                }
                _ => None,
            };
            let op = op.clone_with(|old| match values[old.index()] {
                (value, Some(WholeValue { lacks, .. })) if whole.is_none() && lacks != 0.0 => {
                    let offset = builder.splat(Real::from(lacks));
                    builder.push(Op::Add(value, offset))
                }
                (value, _) => value,
            });
            values.push((builder.append(op), whole));
        }
        pass.ops = builder.finish(Vec::new()).ops;
    }
    Some(program)
}

/// A value that goes once into several results, as a mean does, takes their offset. The roundings
/// after it are then on the offset's scale, which is far below a step of narrow integers.
fn advanced(program: &Program, end: &End) -> Option<Program> {
    let is_alone = end.scale.is_none() && end.spectrum.is_none() && !end.reproducible;
    let is_small = |offset: &Real| end.format.per_word() > 1 && offset.to_f64().abs() <= 256.0;
    let offset = end.offset.filter(|offset| is_alone && is_small(offset))?;
    let mut program = program.clone();
    let [pass] = &mut program.passes[..] else { return None };
    let ops =
        Some(&pass.ops).filter(|ops| pass.loops.is_empty() && ops.len() <= LONGEST_SEARCHED)?;
    let stored =
        |op: &Op| if let Op::Store { value, .. } = *op { Some(value.index()) } else { None };
    let results = ops.iter().filter_map(stored).collect_vec();
    let mut builder = Builder::new(program.machine, pass.views.clone());
    let mut values: Vec<Value> = Vec::new();
    let mut lacking = vec![1.0; results.len()];
    for (index, op) in ops.iter().enumerate() {
        let mut value = builder.append(op.clone_with(|old| values[old.index()]));
        if !matches!(op, Op::Constant(_) | Op::Store { .. }) && lacking.contains(&1.0) {
            let gains = gains(ops, index);
            let left = results
                .iter()
                .zip(&lacking)
                .map(|(&result, lacks)| lacks - gains[result])
                .collect_vec();
            if left != lacking && left.iter().all(|&lacks| lacks == 0.0 || lacks == 1.0) {
                let offset = builder.splat(offset);
                (value, lacking) = (builder.push(Op::Add(value, offset)), left);
            }
        }
        values.push(value);
    }
    pass.ops = builder.finish(Vec::new()).ops;
    (!lacking.contains(&1.0)).then_some(program)
}

/// How much each value grows if every lane of the one at `source` grows by 1. NaN if that is more
/// than a matter of signs, or differs between lanes.
fn gains(ops: &[Op], source: usize) -> Vec<f64> {
    let mut gains = vec![0.0; ops.len()];
    gains[source] = 1.0;
    for (index, op) in ops.iter().enumerate().skip(source + 1) {
        let of = |value: Value| gains[value.index()];
        let is_still = |values: [Value; 2]| values.map(of) == [0.0; 2];
        gains[index] = match *op {
            Op::Add(a, b) => of(a) + of(b),
            Op::Sub(a, b) => of(a) - of(b),
            Op::Fused(Fused::MulSub, a, b, c) if is_still([a, b]) => -of(c),
            Op::Fused(_, a, b, c) if is_still([a, b]) => of(c),
            Op::Shuffle(_, a, b, _) if of(a) == of(b) => of(a),
            _ if op.operands().into_iter().all(|operand| of(operand) == 0.0) => 0.0,
            _ => f64::NAN,
        };
    }
    gains
}
