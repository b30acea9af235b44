//! The driver for declarations that have an axis too long for straight-line code.

use super::{Element, Form, Isa, Kernel, Variant, check, dispatch, straight};
use crate::definition::Task;
use crate::graph::Counts;
use crate::looped::{LONGEST_STRAIGHT, Lines, Looped};
use crate::planner::Solution;
use crate::spec::{Error, Optimize, Precision, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, Op, Pass, Program};
use crate::vector::two_passes;

/// The most points for which the planner's whole graph is made.
const LARGEST_GRAPH: usize = 256;
/// With more data than this, straight-line code gains little, and is slow to compile.
const MOST_STRAIGHT_REGISTERS: usize = 64;

/// Whether [`Kernel::solution`] is there: whether the planner factors the whole transform.
pub fn is_factored_whole(spec: &Spec) -> bool {
    long_axis(spec).is_none() || spec.shape.points() <= LARGEST_GRAPH
}

/// Whether the kernel is loops. A request for particular arithmetic gets the graph, if any.
pub(super) fn needs_loops(spec: &Spec, form: Form) -> bool {
    let wants_graph = spec.optimize == Optimize::Ops
        || spec.algorithm.is_some()
        || form.element == Element::Generic;
    long_axis(spec).is_some() && !(wants_graph && is_factored_whole(spec))
}

/// The limit on points leaves room for only one.
fn long_axis(spec: &Spec) -> Option<usize> {
    spec.shape.dims().iter().position(|&n| n > LONGEST_STRAIGHT)
}

pub(super) fn compile(spec: &Spec, form: Form) -> Result<Kernel, Error> {
    let task = Task::of(spec);
    let mut library = Library::new(spec);
    let is_block = task.lines.len() == 2;
    let axis = long_axis(spec).filter(|_| is_block).map(|axis| two_passes::axis_spec(spec, axis));
    let looped = Looped::new(axis.as_ref().unwrap_or(spec))?;
    let solution = is_factored_whole(spec).then(|| library.planner.solve(spec)).transpose()?;
    let mut variant = |machine: Machine, in_place: bool| {
        let (program, strategy) = if is_block {
            two_passes::program(&mut library, machine, spec, &task, Some(&looped), in_place)?
        } else {
            let mut program = Program::new(machine, spec.reals_in(), spec.reals_out(), in_place);
            let source = Lines::rows(program.source(), 1, program.reals_in);
            let target = Lines::rows(Buffer::Output, 1, program.reals_out);
            let strategy = looped.append(&mut library, &mut program, &source, &target);
            (program, strategy)
        };
        Some(Variant::new(program, 1, strategy))
    };
    let generic =
        variant(Machine::new(Isa::Scalar, Precision::F64), false).expect("scalars fit any tile");
    let (algorithm, counts) = match &solution {
        Some(solution) => (solution.algorithm, solution.graph.counts()),
        None => (looped.algorithm, performed(&generic)),
    };
    let variants = match form.element {
        Element::Generic => vec![generic],
        Element::Float(precision) => {
            let on = |&isa: &Isa| variant(Machine::new(isa, precision), form.in_place);
            let mut all: Vec<Variant> = Isa::ALL.iter().filter_map(on).collect();
            if let Some(Solution { graph, .. }) = &solution {
                let machines = Isa::ALL.iter().map(|&isa| Machine::new(isa, precision));
                for machine in machines.filter(|&machine| may_be_straight(machine, spec, &task)) {
                    let single = Form { batch: false, ..form };
                    all.extend(straight::variants(
                        &mut library,
                        machine,
                        spec,
                        &task,
                        graph,
                        single,
                    ));
                }
            }
            dispatch::order(all)
        }
    };
    check::against_definition(spec, &task, &variants)?;
    Ok(Kernel { solution, algorithm, counts, variants, form })
}

/// Whether straight-line vector code is short enough to be worth a search.
fn may_be_straight(machine: Machine, spec: &Spec, task: &Task) -> bool {
    let registers = task.inputs.len() / machine.lanes;
    machine.lanes > 1 && !spec.reproducible && registers <= MOST_STRAIGHT_REGISTERS
}

/// What a scalar variant does to a `Linear` type. Its only way to make a zero is to scale, which
/// reports leave out for outputs, but not for padding.
fn performed(Variant { cost, program, .. }: &Variant) -> Counts {
    let padding = |pass: &Pass| {
        let pads = |op: &&Op| match **op {
            Op::Store { value, view, .. } => {
                matches!(pass.ops[value.index()], Op::Constant(_))
                    && pass.views[view].buffer != Buffer::Output
            }
            _ => false,
        };
        pass.ops.iter().filter(pads).count() * pass.loops.iter().product::<usize>()
    };
    let zeros: usize = program.passes.iter().map(padding).sum();
    Counts { adds: cost.adds + cost.fused, muls: cost.muls + cost.fused + zeros }
}
