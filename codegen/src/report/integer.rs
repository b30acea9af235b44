//! What is reported of exact and fixed-point kernels.

use super::facts::{Integers, Operations, Report, Strategy};
use crate::collecting::Collecting;
use crate::graph::Counts;
use crate::integer::exact::folds::{FoldLimits, Folded};
use crate::integer::exact::program::IntegerOp;
use crate::integer::exact::task::{BoundedPass, ExactTask};
use crate::integer::exact::{ExactKernel, ExactVariant};
use crate::integer::fixed::Proof;
use crate::integer::word::Word;
use crate::kernel::Signature;
use crate::spec::{Algorithm, Named, Spec};

pub(super) fn fixed(signature: &Signature, proof: &Proof) -> Integers {
    let (bits, fraction_bits) = (proof.numbers.word.bits, proof.numbers.point);
    Integers { fraction_bits, bound: bound(proof), ..whole(signature, bits) }
}

fn whole(signature: &Signature, bits: u32) -> Integers {
    let [input, output] = signature.ports().map(|port| port.format.name());
    Integers { input, output, bits, fraction_bits: 0, bound: 0.0 }
}

fn bound(proof: &Proof) -> f64 {
    if proof.is_exact { 0.0 } else { (proof.bound() * 100.0).ceil() / 100.0 }
}

/// A paragraph for a fixed-point function's documentation.
pub(super) fn guarantee(proof: &Proof) -> String {
    let (word, point) = (proof.numbers.word, proof.numbers.point);
    if proof.is_exact {
        return "The result is exact, and then saturated.".into();
    }
    format!(
        "It computes in `{word}`, with {point} bits of fraction, and no input overflows that. \
         Each output is proven to be within {:.2} of the exact value, saturated.",
        bound(proof)
    )
}

pub(super) fn exact_report(spec: &Spec, signature: &Signature, kernel: &ExactKernel) -> Report {
    let task = kernel.task();
    let (passes, Counts { adds, muls }) = (task.bounded_passes(), counts(task));
    let bits = |pass: &BoundedPass| {
        Word::holding(pass.sums.union(pass.inputs), 16).map_or(0, |word| word.bits)
    };
    let described = |pass: &BoundedPass| {
        let (matrix, folds) = (&pass.pass.matrix, folded(pass).depth);
        let (rows, columns, along) =
            (matrix.len(), matrix[0].len(), ["down the columns", "along the rows"][pass.pass.axis]);
        format!(
            "matrix {rows}×{columns} {along}: {folds} folds deep, with sums of {} bits",
            bits(pass)
        )
    };
    let is_folded = passes.iter().any(|pass| folded(pass).depth > 0);
    Report {
        algorithm: if is_folded { Algorithm::Recursive } else { Algorithm::Direct },
        adds,
        muls,
        fused: Operations { adds, muls, multiply_adds: 0 },
        integers: Some(whole(signature, passes.iter().map(bits).fold(0, u32::max))),
        tree: Some(passes.iter().map(described).collect_vec().join("\n")),
        strategies: kernel
            .variants
            .iter()
            .map(|variant| strategy(kernel, variant, adds + muls))
            .collect_vec(),
        ..Report::direct(spec, signature.form.batch)
    }
}

fn strategy(kernel: &ExactKernel, variant: &ExactVariant, scalar_operations: usize) -> Strategy {
    let count = |is_counted: fn(&IntegerOp) -> bool| {
        variant.program.as_ref().map(|program| program.count(is_counted))
    };
    Strategy {
        isa: kernel.least_width(variant).name(variant.isa),
        transforms: variant.group,
        instructions: count(|op| !matches!(op, IntegerOp::Constant(..)))
            .unwrap_or(scalar_operations),
        shuffles: count(|op| matches!(op, IntegerOp::Select(..))).unwrap_or(0),
        description: variant.strategy(),
    }
}

/// Of the folded matrices, without roundings and offsets.
pub(super) fn counts(task: &ExactTask) -> Counts {
    let mut counts = Counts { adds: 0, muls: 0 };
    for pass in task.bounded_passes() {
        for sum in folded(&pass).sums() {
            let at_least =
                |size| sum.terms.iter().filter(|term| term.1.unsigned_abs() >= size).count();
            counts.adds += pass.lines * at_least(1).saturating_sub(1);
            counts.muls += pass.lines * at_least(2);
        }
    }
    counts
}

fn folded(pass: &BoundedPass) -> Folded {
    Folded::new(&pass.pass.matrix, 0, FoldLimits::NONE)
}
