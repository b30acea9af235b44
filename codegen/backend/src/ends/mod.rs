//! Puts what stands around a transform into its program's loads and stores.
//!
//! The stages before this one see only a constant matrix on floats. Conversions, offsets, scales
//! that are passed at run time, spectra and accumulation come in here, for any program alike:
//!
//! 1. [`isolate`] leaves the user's memory only the loads of inputs and the stores of results.
//! 2. [`rewrite`] puts the extra operations after those loads and before those stores.
//!
//! Where it saves work, an [`offset`] first moves into the transform.
//!
//! Some accesses are dear to convert, and some cannot be: a spectrum needs both parts of a bin at
//! once. So each side may also go through scratch, with a pass of its own, if that is quicker.

mod end;
mod isolate;
mod offset;
mod rewrite;
mod staging;
#[cfg(test)]
mod tests;

use crate::spec::{Constant, Factors, Port, Precision, Scale, Spec};
use crate::vector::Isa;
use crate::vector::program::{Buffer, Program};
use end::{End, Multiplier};
use staging::through_scratch;

/// Makes a program for `group` times [`Spec::linear`] into one for `spec` between these ports.
/// `None` if it is that already.
pub(crate) fn attach(
    linear: &Program,
    group: usize,
    spec: &Spec,
    ports: [Port; 2],
) -> Option<Program> {
    let mut program = linear.clone();
    let precision = program.machine.precision;
    let end = |buffer, side, port: Port, offset: &Option<Constant>, scales| End {
        buffer,
        side,
        format: port.format,
        offset: offset.as_ref().map(Constant::value).filter(|offset| !offset.is_zero()),
        scale: port.scale.map(|factors| Multiplier::InMemory(scales, factors)),
        spectrum: None,
        accumulates: false,
        packs: false,
        reproducible: spec.reproducible,
    };
    let ends = &spec.ends;
    let mut input =
        end(Buffer::Input, spec.input(), ports[0], &ends.input_offset, Buffer::InputScale);
    let output =
        end(Buffer::Output, spec.output(), ports[1], &ends.output_offset, Buffer::OutputScale);
    let mut output = End { spectrum: ends.spectrum, accumulates: ends.accumulate, ..output };
    // AVX-512F narrows a whole register at once, and has no shuffle of bytes.
    let has_words =
        precision == Precision::F32 && !matches!(program.machine.isa, Isa::Scalar | Isa::Avx512);
    output.packs = has_words && may_pack(spec, ports[1]);
    // Narrower machines have loads that sort, or too few lanes to gain.
    let takes_words = has_words && program.machine.isa == Isa::Avx2 && !program.in_place;
    input.packs = takes_words && input.scale.is_none() && input.format.per_word() > 1;
    if let Some(scale) = spec.output_scale.as_ref().filter(|_| ends.spectrum.is_some()) {
        output.scale = Some(after_spectrum(&mut program, scale));
    }
    let plain = [&input, &output].map(|end| end.is_plain(precision));
    if plain == [true; 2] {
        return None;
    }
    if program.in_place || !plain[1] {
        isolate::isolate(&mut program, group, output.accumulates);
    }
    for (end, _) in [&input, &output].into_iter().zip(plain).filter(|(_, is_plain)| !is_plain) {
        program = cheapest(program, group, end);
    }
    program.reals_out = group * spec.reals_out();
    Some(program)
}

/// A constant scale is no part of the matrix if a spectrum comes between them.
fn after_spectrum(program: &mut Program, scale: &Scale) -> Multiplier {
    match scale {
        Scale::Uniform(factor) => Multiplier::Constant(factor.value()),
        Scale::Each(factors) => {
            let format = program.machine.precision.into();
            let table = program.add_table(factors.iter().map(Constant::value));
            Multiplier::InMemory(table, Factors { format, complex: false, each: true })
        }
    }
}

/// Whether an output's integers can be packed into words, on the machines that can.
pub(crate) fn may_pack(spec: &Spec, output: Port) -> bool {
    let is_lanewise =
        output.scale.is_none() && !spec.ends.accumulate && spec.ends.spectrum.is_none();
    is_lanewise && output.format.per_word() > 1
}

/// The quickest of the ways to give the program this end.
fn cheapest(program: Program, group: usize, end: &End) -> Program {
    let moved = offset::moved(&program, end).map(|moved| (moved, End { offset: None, ..*end }));
    let mut ways = Vec::new();
    for (program, end) in [(program.clone(), *end)].into_iter().chain(moved) {
        ways.extend(end.packs.then(|| rewrite::rewritten(program.clone(), &end)).flatten());
        ways.extend(rewrite::rewritten(program, &End { packs: false, ..end }));
    }
    // A scalar has nothing to gain from being moved first.
    if program.machine.lanes > 1 || ways.is_empty() {
        let mut staged = program;
        through_scratch(&mut staged, group, end.buffer);
        ways.extend(rewrite::rewritten(staged, &End { packs: false, ..*end }));
    }
    // Cycles are positive, so their bits are in the same order.
    let best = ways.into_iter().min_by_key(|way| way.cost().cycles.to_bits());
    best.expect("a copy takes whole elements in order")
}
