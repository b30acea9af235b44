//! Kernels that multiply by a matrix of whole numbers, exactly.
//!
//! The `task` knows the range of every value, which decides the width of the lanes. Its matrices
//! are factored by `folds`, and `search` spreads them over each instruction set's registers.
//! What needs more than 32 bits, or is too large to unroll, stays in plain loops.

mod arithmetic;
mod builder;
mod cost;
pub(crate) mod declared;
pub mod folds;
mod gather;
mod held;
mod interpret;
pub mod program;
mod search;
mod sums;
mod sylvester;
mod tables;
pub mod task;

use crate::sorting::Sorting;
use crate::vector::{Isa, Width};
use program::{BLOCK_SHORTS, IntegerProgram};
use search::ExactSearch;
use task::ExactTask;

pub struct ExactKernel {
    /// In the order that dispatch tries them. The last is scalar, and takes one transform.
    pub variants: Vec<ExactVariant>,
}

/// One way to run an exact kernel.
pub struct ExactVariant {
    pub isa: Isa,
    /// How many transforms one run does.
    pub group: usize,
    /// Of one run.
    pub task: ExactTask,
    /// Without one it is plain loops, which the optimizer vectorizes as it can.
    pub program: Option<IntegerProgram>,
}

impl ExactKernel {
    /// On lesser cores it loses to a narrower variant.
    pub fn least_width(&self, variant: &ExactVariant) -> Width {
        let Some(program) = variant.program.as_ref().filter(|_| variant.isa == Isa::Avx512) else {
            return Width::Half;
        };
        let halved = (cost::in_halves(program) - cost::SKIPPING) / variant.group as f64;
        let is_quicker = |other: &ExactVariant| {
            other.isa == Isa::Avx2 && other.group <= variant.group && other.cost_of_each() < halved
        };
        if self.variants.iter().any(is_quicker) { Width::Full } else { Width::Half }
    }

    /// The task for one transform.
    pub fn task(&self) -> &ExactTask {
        &self.variants[self.variants.len() - 1].task
    }
}

impl ExactVariant {
    /// How it works, in words.
    pub fn strategy(&self) -> String {
        let Some(program) = &self.program else { return "plain loops".into() };
        let held = if program.between.is_some() { "a pass at a time" } else { "in registers" };
        format!("{}-bit integer vectors, {held}", 16 * program.shorts)
    }

    fn cost_of_each(&self) -> f64 {
        let cost = |program: &IntegerProgram| search::cost(&program.loops) / self.group as f64;
        self.program.as_ref().map_or(f64::INFINITY, cost)
    }
}

/// `isas` come narrowest first.
pub(crate) fn compile(task: ExactTask, isas: &[Isa], batch: bool) -> ExactKernel {
    let single = ExactSearch::new(&task);
    let mut kept: Vec<ExactVariant> = Vec::new();
    for &isa in isas {
        let shorts = match isa {
            Isa::Scalar => continue,
            // NEON runs the code for 128 bits.
            Isa::Neon if isas.contains(&Isa::V128) => continue,
            Isa::V128 | Isa::Neon => BLOCK_SHORTS,
            Isa::Avx2 => 2 * BLOCK_SHORTS,
            Isa::Avx512 => 4 * BLOCK_SHORTS,
        };
        let isa = if isa == Isa::Neon { Isa::V128 } else { isa };
        let program = single.as_ref().and_then(|search| search.program(isa, shorts));
        // The scalar variant's loops have 128 bits already.
        let is_worth_code = program.is_some() || isa == Isa::Avx2;
        let alone =
            is_worth_code.then(|| ExactVariant { isa, group: 1, task: task.clone(), program });
        let together = batch.then(|| task.for_lines(shorts)).flatten().and_then(|task| {
            let program = Some(ExactSearch::new(&task)?.program(isa, shorts)?);
            Some(ExactVariant { isa, group: shorts, task, program })
        });
        for variant in alone.into_iter().chain(together) {
            let is_pre_empted = kept.iter().any(|other| {
                other.group <= variant.group && other.cost_of_each() <= variant.cost_of_each()
            });
            if !is_pre_empted {
                kept.push(variant);
            }
        }
    }
    kept.order_by_number(|it| it.cost_of_each());
    kept.push(ExactVariant { isa: Isa::Scalar, group: 1, task, program: None });
    ExactKernel { variants: kept }
}
