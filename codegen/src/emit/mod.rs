//! Writes a kernel as Rust source: a function for each variant, and `kernel`, which dispatches.
//!
//! The result is text, not tokens: one parse is far quicker in a macro than thousands of calls
//! into the compiler, and build scripts get readable files without a formatter.
//!
//! The items go into a module of their own, in a crate of any edition that may forbid any warning.
//! So they have no macro, no `allow` and nothing unused. They reach the runtime as `rt`, or after
//! `use` as `self::rt`. Standalone code has no prelude and its `rt` is `core`, so scalar
//! code names `rt::iter` and `rt::ops`, which both have.

mod body;
mod code;
mod conversion;
pub(crate) mod dispatch;
mod exact;
mod expression;
mod fixed;
mod memory;
mod neon;
mod parameters;
mod pipeline;
mod tables;

use crate::collecting::Collecting;
use crate::integer::fixed::format::FixedPoint;
use crate::kernel::{Compiled, Isa, Signature, Variant};
use crate::spec::Spec;
use code::Code;
use dispatch::{Dispatch, DispatchEntry};
use expression::Dialect;
#[cfg(test)]
pub(crate) use expression::literal;
use memory::Memory;
pub(crate) use parameters::Parameters;
use tables::Tables;

/// The items for a declared function. With the scalar variant alone they need no runtime, if it
/// takes arrays and no float's root.
pub(crate) fn items(spec: &Spec, signature: &Signature, compiled: &Compiled) -> String {
    let parameters = &Parameters::new(spec, signature);
    match compiled {
        Compiled::Floats(kernel) => write(parameters, &kernel.variants, None),
        Compiled::Fixed(kernel, proof) => write(parameters, &kernel.variants, Some(&proof.numbers)),
        Compiled::Exact(kernel) => exact::items(parameters, kernel),
    }
}

fn write(parameters: &Parameters, variants: &[Variant], numbers: Option<&FixedPoint>) -> String {
    let mut code = Code::default();
    let tables = Tables::define(&mut code, variants, numbers);
    let dispatch = Dispatch { parameters, entries: variants.iter().map(entry).collect_vec() };
    dispatch.kernel(&mut code);
    for (variant, entry) in variants.iter().zip(&dispatch.entries) {
        let Variant { isa, cost, program, strategy, .. } = variant;
        let (machine, real) = (program.machine, program.machine.precision);
        let dialect = match (isa, numbers) {
            _ if parameters.is_generic() => Dialect::Generic,
            (_, Some(numbers)) => Dialect::Fixed(numbers),
            (Isa::Scalar, _) => Dialect::Scalar,
            _ => Dialect::Vector,
        };
        code.line("");
        code.comment(&format!(
            "{strategy}: {} instructions, {} of them shuffles.",
            cost.instructions, cost.shuffles
        ));
        let register = format!("{}x{}", real.to_string().to_uppercase(), machine.lanes);
        dispatch.function(&mut code, entry, Some(&register), |code| {
            if *isa != machine.isa {
                code.line("let isa = isa.narrow();");
            }
            let groups_alive = if variant.pipeline.is_some() { 2 } else { 1 };
            if dialect == Dialect::Vector && machine.spills(groups_alive * cost.peak_live) {
                code.line("rt::align_spills();");
            }
            contents(code, &tables, parameters, variant, dialect);
        });
    }
    if numbers.is_some() {
        fixed::define_functions(&mut code, numbers);
    }
    code.into_text()
}

fn entry(variant: &Variant) -> DispatchEntry {
    let entry = DispatchEntry::new(variant.isa, variant.group);
    let is_narrow = variant.isa != variant.program.machine.isa;
    let label = if is_narrow { "narrow_avx512" } else { entry.label };
    DispatchEntry { least_width: variant.least_width, label, ..entry }
}

/// The statements of a variant, from its parameters to its value.
fn contents(
    code: &mut Code,
    tables: &Tables,
    parameters: &Parameters,
    Variant { program, pipeline, .. }: &Variant,
    dialect: Dialect,
) {
    let (form, memory) = (parameters.signature.form, Memory::new(parameters, program));
    parameters.open(code, memory.keeps_rows());
    // A `Linear` type has no value to fill scratch with but an input, which a batch may lack.
    if dialect != Dialect::Generic {
        body::declarations(code, tables, program, dialect);
    }
    if let Some(pipeline) = pipeline {
        return pipeline::batch(code, pipeline, &memory, form.in_place);
    }
    parameters.for_each_transform(code, |code| {
        let copies_input = form.in_place && !program.in_place;
        if copies_input {
            code.open("{");
            code.line("let (x, y) = (&{ *x }, &mut *x);");
        }
        if dialect == Dialect::Generic {
            body::declarations(code, tables, program, dialect);
        }
        body::passes(code, program, &memory, dialect);
        if copies_input {
            code.close("}");
        }
    });
    parameters.close(code, memory.keeps_rows());
}

/// The statements of a vector program alone, for the runtime's own kernels.
#[cfg(test)]
pub fn vector_statements(spec: &Spec, program: &crate::vector::program::Program) -> String {
    use crate::kernel::{Element, Form};

    let element = Element::Float(program.machine.precision);
    let signature = Signature::plain(spec, Form { element, batch: false, in_place: false });
    let (mut code, memory) =
        (Code::default(), Memory::new(&Parameters::new(spec, &signature), program));
    body::passes(&mut code, program, &memory, Dialect::Vector);
    code.into_text()
}

#[test]
fn one_request_always_gives_the_same_text() {
    use crate::kernel::{Element, Form, compile};

    let spec = "dct4, n = 18".parse().unwrap();
    let element = Element::Float(crate::spec::Precision::F32);
    let signature = Signature::plain(&spec, Form { element, batch: true, in_place: false });
    let text =
        || items(&spec, &signature, &Compiled::Floats(compile(&spec, signature.form).unwrap()));
    assert_eq!(text(), text());
}
