//! The items of an exact integer kernel.

mod scalar;
mod vector;

use super::code::Code;
use super::dispatch::{Dispatch, DispatchEntry};
use super::fixed::define_functions;
use super::parameters::Parameters;
use crate::collecting::Collecting;
use crate::integer::exact::{ExactKernel, ExactVariant};
use crate::kernel::Isa;
use scalar::ScalarPasses;

pub(super) fn items(parameters: &Parameters, kernel: &ExactKernel) -> String {
    let variants = &kernel.variants;
    let entry = |variant: &ExactVariant| match DispatchEntry::new(variant.isa, variant.group) {
        entry if variant.isa == Isa::Avx512 => {
            DispatchEntry { token: "Avx512Vnni", least_width: kernel.least_width(variant), ..entry }
        }
        entry => entry,
    };
    let dispatch = Dispatch { parameters, entries: variants.iter().map(entry).collect_vec() };
    let plain = ScalarPasses::new(&variants[variants.len() - 1].task);
    let mut code = Code::default();
    plain.define_tables(&mut code);
    dispatch.kernel(&mut code);
    for (variant, entry) in variants.iter().zip(&dispatch.entries) {
        let program = variant.program.as_ref();
        let register = program.map(|program| format!("integer::Int{}", 16 * program.shorts));
        code.line("");
        code.comment(&format!("{}.", variant.strategy()));
        dispatch.function(&mut code, entry, register.as_deref(), |code| {
            parameters.open(code, [true; 2]);
            match program {
                Some(program) => vector::declarations(code, program),
                None => plain.declarations(code),
            }
            parameters.for_each_transform(code, |code| match program {
                Some(program) => vector::loops(code, program, &variant.task),
                None => plain.statements(code),
            });
            parameters.close(code, [true; 2]);
        });
    }
    define_functions(&mut code, None);
    code.into_text()
}
