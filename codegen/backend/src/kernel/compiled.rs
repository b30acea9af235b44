//! What the compiler makes of a declaration.

use super::signature::Form;
use crate::graph::Counts;
use crate::integer::exact::ExactKernel;
use crate::integer::fixed::Proof;
use crate::planner::Solution;
use crate::spec::Algorithm;
use crate::vector::pipeline::Pipeline;
use crate::vector::program::Program;
use crate::vector::{Cost, Isa, Width};

/// A declaration's kernel, by what it computes with.
pub enum Compiled {
    /// Floats, or a `Linear` type.
    Floats(Kernel),
    /// Whole numbers.
    Exact(ExactKernel),
    /// The one scalar variant, on the numbers that the proof names.
    Fixed(Kernel, Proof),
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
    pub form: Form,
}

/// One way to run a kernel.
pub struct Variant {
    /// What the CPU must have.
    pub isa: Isa,
    /// On lesser cores it loses to a narrower variant.
    pub least_width: Width,
    /// How many transforms one run does. A batch leaves the rest to later variants.
    pub group: usize,
    /// How the transforms are spread over lanes, in words.
    pub strategy: String,
    /// Of one run.
    pub cost: Cost,
    pub program: Program,
    /// How a batch overlaps its runs of the program, if it does.
    pub pipeline: Option<Pipeline>,
}

impl Variant {
    pub(crate) fn new(mut program: Program, group: usize, strategy: String) -> Self {
        let cost = program.cost();
        program.split_long_passes();
        Variant {
            isa: program.machine.required_isa(),
            least_width: Width::Half,
            group,
            strategy,
            cost,
            program,
            pipeline: None,
        }
    }
}
