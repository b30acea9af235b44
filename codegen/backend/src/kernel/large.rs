//! The driver for declarations that have an axis too long for straight-line code.

use super::compiled::{Kernel, Variant};
use super::{Architecture, Element, Form, Isa, check, dispatch, straight};
use crate::collecting::Collecting;
use crate::costs::loops::{MOST_STRAIGHT_REALS, MOST_STRAIGHT_REGISTERS};
use crate::definition::Task;
use crate::graph::Counts;
use crate::looped::{Assembly, LONGEST_STRAIGHT, Lines, LongAxis, block};
use crate::planner::Solution;
use crate::spec::{Error, Optimize, Precision, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, Op, Pass, Program};

/// The most points for which the planner's whole graph is made.
const LARGEST_GRAPH: usize = 256;

pub(super) fn is_factored_whole(spec: &Spec) -> bool {
    !has_long_axis(spec) || spec.shape.points() <= LARGEST_GRAPH
}

/// Whether the kernel is loops. A request for particular arithmetic gets the graph, if any.
pub fn needs_loops(spec: &Spec, form: Form) -> bool {
    let wants_graph = spec.optimize == Optimize::Ops
        || spec.algorithm.is_some()
        || form.element == Element::Generic;
    has_long_axis(spec) && !(wants_graph && is_factored_whole(spec))
}

fn has_long_axis(spec: &Spec) -> bool {
    spec.axes().any(|axis| spec.shape.dims()[axis] > LONGEST_STRAIGHT)
}

/// The plan of each axis that is too long for straight-line code.
fn long_axes(spec: &Spec) -> Result<[Option<LongAxis>; 2], Error> {
    let mut long = [None, None];
    for axis in spec.axes().filter(|&axis| spec.shape.dims()[axis] > LONGEST_STRAIGHT) {
        let own = if spec.shape.dims().len() == 2 { &block::axis_spec(spec, axis) } else { spec };
        long[axis] = Some(LongAxis::new(own)?);
    }
    Ok(long)
}

pub(super) fn compile(
    spec: &Spec,
    form: Form,
    architecture: Architecture,
) -> Result<Kernel, Error> {
    let task = Task::of(spec);
    let mut library = Library::new(spec);
    let long = long_axes(spec)?;
    let last = long.iter().flatten().next_back().expect("an axis is long");
    let solution = is_factored_whole(spec).then(|| library.planner.solve(spec)).transpose()?;
    let mut variant = |transform: &LongAxis, machine: Machine| {
        let in_place = form.in_place && form.element != Element::Generic;
        if spec.shape.dims().len() == 2 {
            let (program, strategy) =
                block::program(&mut library, machine, spec, &task, &long, in_place)?;
            return Some(Variant::new(program, 1, strategy));
        }
        let mut program = Program::new(machine, spec.reals_in(), spec.reals_out(), in_place);
        let [source, target] =
            [program.source(), Buffer::Output].map(|buffer| Lines::rows(buffer, 1, 0));
        let strategy =
            transform.append(&mut Assembly::new(&mut library, &mut program), &source, &target);
        Some(Variant::new(program, 1, strategy))
    };
    let variants = match form.element {
        Element::Generic => {
            variant(last, Machine::new(Isa::Scalar, Precision::F64)).into_iter().collect_vec()
        }
        Element::Float(precision) => {
            let machines = architecture.isas().iter().map(|&isa| Machine::new(isa, precision));
            let mut all =
                machines.clone().filter_map(|machine| variant(last, machine)).collect_vec();
            if let Some(unhalved) = LongAxis::unhalved(spec) {
                let vectors = machines.clone().filter(|machine| machine.lanes > 1);
                all.extend(vectors.filter_map(|machine| variant(&unhalved, machine)));
            }
            if let Some(Solution { graph, .. }) = &solution {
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
            dispatch::order(all, form.batch)
        }
    };
    check::against_definition(spec, &task, &variants)?;
    let (algorithm, counts) = match &solution {
        Some(solution) => (solution.algorithm, solution.graph.counts()),
        None => (last.algorithm, performed(&variants)),
    };
    Ok(Kernel { solution, algorithm, counts, variants, form })
}

/// Whether straight-line vector code is short enough to be worth a search.
fn may_be_straight(machine: Machine, spec: &Spec, task: &Task) -> bool {
    let reals = task.inputs.len();
    let is_short = reals <= MOST_STRAIGHT_REALS && reals / machine.lanes <= MOST_STRAIGHT_REGISTERS;
    machine.lanes > 1 && !spec.reproducible && is_short
}

/// What the scalar variant would do to a `Linear` type. Its only way to make a zero is to scale,
/// which reports leave out for outputs, but not for padding.
pub fn performed(variants: &[Variant]) -> Counts {
    let Variant { cost, program, .. } = variants.last().expect("scalars fit any tile");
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
