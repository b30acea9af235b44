//! The compiler's driver: from a checked [`Spec`] to a checked program for each instruction set.

pub mod check;
mod compiled;
mod dispatch;
mod generic;
mod integer;
mod large;
mod matrix;
mod signature;
mod straight;
#[cfg(test)]
pub(crate) mod tests;

use crate::definition::Task;
use crate::ends;
use crate::looped::block;
use crate::spec::{Error, Layout, Precision, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;
pub use crate::vector::{Architecture, Cost, Isa, Width};
pub use compiled::Compiled;
pub use compiled::{Kernel, Variant};
pub use integer::computes_in_integers;
pub use large::{needs_loops, performed};
pub use signature::check_for_linear;
pub use signature::{Element, Form, Signature};
pub use straight::{paired_run, single_run};

/// A larger block is loops on the machines that pack integers.
const LARGEST_PACKED_BLOCK: usize = 256;

/// Whether [`Kernel::solution`] is there: whether the planner factors the whole transform.
pub fn is_factored_whole(spec: &Spec) -> bool {
    match spec.matrix() {
        Some(own) => matrix::is_factored_whole(spec, own),
        None => large::is_factored_whole(spec),
    }
}

impl Kernel {
    /// Adds all that stands around the transform to the kernel of [`Spec::linear`], and checks that.
    pub fn with_ends(mut self, spec: &Spec, signature: &Signature) -> Result<Kernel, Error> {
        let mut variants = Vec::new();
        // Dispatch makes anew those that run one instruction set's program on another.
        for linear in
            self.variants.iter().filter(|variant| variant.isa == variant.program.machine.isa)
        {
            let ports = signature.ports();
            let Some(program) = ends::attach(&linear.program, linear.group, spec, ports) else {
                return Ok(self);
            };
            let variant = Variant::new(program, linear.group, linear.strategy.clone());
            check::ends(spec, ports, linear, &variant)?;
            variants.push(variant);
        }
        self.variants = dispatch::order(variants, self.form.batch);
        Ok(self)
    }
}

/// The whole kernel of a declaration, in the arithmetic that it calls for.
pub fn compile_declared(
    spec: &Spec,
    signature: &Signature,
    architecture: Architecture,
) -> Result<Compiled, Error> {
    if !computes_in_integers(spec, signature)? {
        return compile_signature(spec, signature, architecture).map(Compiled::Floats);
    }
    if let Some(kernel) = integer::compile_exact(spec, signature, architecture)? {
        return Ok(Compiled::Exact(kernel));
    }
    let (spec, form) =
        (&spec.to_the_digit(), Form { element: Element::Float(Precision::F64), ..signature.form });
    let kernel = compile_signature(spec, &Signature { form, ..*signature }, Architecture::Scalar)?;
    let proof = integer::prove(spec, signature, &kernel.variants[0].program)?;
    Ok(Compiled::Fixed(kernel, proof))
}

/// The whole kernel of a declaration that computes in floats, or on a `Linear` type.
pub fn compile_signature(
    spec: &Spec,
    signature: &Signature,
    architecture: Architecture,
) -> Result<Kernel, Error> {
    if signature.form.element == Element::Generic {
        check_for_linear(spec)?;
    }
    let mut linear = compile_for(spec, signature.form, architecture)?;
    let is_small_block = spec.axes().len() == 2 && spec.shape.points() <= LARGEST_PACKED_BLOCK;
    let is_single = signature.form.element == Element::Float(Precision::F32);
    if is_small_block && is_single && ends::may_pack(spec, signature.output) {
        // The search prices floats. Packed integers make it cheap to end with a transposition.
        let along_memory = usize::from(spec.output_layout == Layout::RowMajor);
        let rival = compile_ending(spec, signature.form, architecture, Some(along_memory))?;
        linear.variants.extend(rival.variants);
    }
    linear.with_ends(spec, signature)
}

/// Plans [`Spec::linear`], lowers it for each instruction set, and checks the result.
pub fn compile(spec: &Spec, form: Form) -> Result<Kernel, Error> {
    compile_for(spec, form, Architecture::Any)
}

/// Like [`compile`], for the instruction sets of one architecture.
pub fn compile_for(spec: &Spec, form: Form, architecture: Architecture) -> Result<Kernel, Error> {
    compile_ending(spec, form, architecture, None)
}

fn compile_ending(
    spec: &Spec,
    form: Form,
    architecture: Architecture,
    last_axis: Option<usize>,
) -> Result<Kernel, Error> {
    let spec = &match form.element {
        Element::Float(precision) => spec.linear().seen_in(precision),
        Element::Generic => spec.linear(),
    };
    let mut library = Library::new(spec);
    library.last_axis = last_axis;
    match spec.matrix() {
        Some(own) if matrix::needs_tables(&mut library, spec, own, form) => {
            return matrix::compile(library, spec, own, form, architecture);
        }
        None if large::needs_loops(spec, form) => return large::compile(spec, form, architecture),
        _ => {}
    }
    let task = Task::of(spec);
    let solution = library.planner.solve(spec)?;
    let variants = match form.element {
        Element::Generic => vec![generic::variant(&solution.graph)],
        Element::Float(precision) => {
            let mut all = Vec::new();
            for &isa in architecture.isas() {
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
                    let looped = block::program(
                        &mut library,
                        machine,
                        spec,
                        &task,
                        &[None, None],
                        form.in_place,
                    );
                    all.extend(
                        looped.map(|(program, strategy)| Variant::new(program, 1, strategy)),
                    );
                }
            }
            dispatch::order(all, form.batch)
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
