//! The compiler's driver: from a checked [`Spec`] to a checked program for each instruction set.

pub(crate) mod check;
mod dispatch;
mod generic;
mod large;
mod straight;
#[cfg(test)]
pub(crate) mod tests;

use crate::definition::Task;
use crate::graph::Counts;
use crate::planner::Solution;
use crate::spec::{Algorithm, Error, Precision, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;
use crate::vector::program::Program;
use crate::vector::two_passes;
pub use crate::vector::{Cost, Isa};
pub use large::is_factored_whole;

/// The type of the numbers that a kernel works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// `f32` or `f64`.
    Float(Precision),
    /// Any `Linear` type.
    Generic,
}

/// How a kernel is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    /// What it works on.
    pub element: Element,
    /// Whether it takes any number of transforms, back to back.
    pub batch: bool,
    /// Whether the output replaces the input.
    pub in_place: bool,
}

/// A transform, compiled for one calling form.
pub struct Kernel {
    /// The scalar factorization, for the sizes that have one.
    pub solution: Option<Solution>,
    /// The outermost step of the factorization.
    pub algorithm: Algorithm,
    /// The additions and multiplications of one transform, before any fusing.
    pub counts: Counts,
    /// In the order that dispatch tries them. The last is scalar, and takes one transform.
    pub variants: Vec<Variant>,
    pub(crate) form: Form,
}

/// One way to run a kernel.
pub struct Variant {
    /// What the CPU must have.
    pub isa: Isa,
    /// Whether it loses to a narrower variant on cores that run 512 bits as two halves.
    pub needs_full_width: bool,
    /// How many transforms one run does. A batch leaves the rest to later variants.
    pub group: usize,
    /// How the transforms are spread over lanes, in words.
    pub strategy: String,
    /// Of one run.
    pub cost: Cost,
    pub(crate) program: Program,
}

impl Variant {
    pub(crate) fn new(mut program: Program, group: usize, strategy: String) -> Self {
        let cost = program.cost();
        program.split_long_passes();
        Variant {
            isa: program.machine.isa,
            needs_full_width: false,
            group,
            strategy,
            cost,
            program,
        }
    }
}

/// Plans the transform, lowers it for each instruction set, and checks the result.
pub fn compile(spec: &Spec, form: Form) -> Result<Kernel, Error> {
    if large::needs_loops(spec, form) {
        return large::compile(spec, form);
    }
    let task = Task::of(spec);
    let mut library = Library::new(spec);
    let solution = library.planner.solve(spec)?;
    let variants = match form.element {
        Element::Generic => vec![generic::variant(&solution.graph)],
        Element::Float(precision) => {
            let mut all = Vec::new();
            for &isa in Isa::ALL {
                let machine = Machine::new(isa, precision);
                all.extend(straight::variants(
                    &mut library,
                    machine,
                    spec,
                    &task,
                    &solution.graph,
                    form,
                ));
                if straight::wants_loops(machine, spec) {
                    let looped = two_passes::program(
                        &mut library,
                        machine,
                        spec,
                        &task,
                        None,
                        form.in_place,
                    );
                    all.extend(
                        looped.map(|(program, strategy)| Variant::new(program, 1, strategy)),
                    );
                }
            }
            dispatch::order(all)
        }
    };
    check::against_definition(spec, &task, &variants)?;
    Ok(Kernel {
        algorithm: solution.algorithm,
        counts: solution.graph.counts(),
        solution: Some(solution),
        variants,
        form,
    })
}
