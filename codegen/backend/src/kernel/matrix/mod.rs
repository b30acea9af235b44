//! The driver for a user's matrix that runs as loops over a table, and the choice of those loops.

#[cfg(test)]
mod tests;

use super::compiled::{Kernel, Variant};
use super::large::performed;
use super::{Architecture, Element, Form, Isa, check, dispatch, generic, straight};
use crate::definition::{AxisMap, Task};
use crate::looped::{LONGEST_STRAIGHT, Tabled};
use crate::planner::can_factor;
use crate::spec::{Algorithm, Error, Key, Optimize, OwnMatrix, Precision, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;

/// The most operations that are written out for each instruction set: a dense 32×32 has 2,016.
const MOST_STRAIGHT: usize = 2100;
/// The most that are written out once, as scalar code that may beat the loops.
const MOST_SCALAR: usize = 4200;
/// The most products in a block whose whole graph is made: a dense one of 32×32 has 65,536.
const MOST_IN_BLOCK: usize = 70_000;

pub(super) fn is_factored_whole(spec: &Spec, matrix: &OwnMatrix) -> bool {
    let (input, output) = (spec.input().whole, spec.output().whole);
    let lines = match spec.only_axis {
        _ if input.dims().len() == 1 => return can_factor(&matrix.entries),
        Some(axis) => input.dims()[1 - axis],
        None => input.rows() + output.columns(),
    };
    lines * matrix.entries.nonzeros() <= MOST_IN_BLOCK && can_factor(&matrix.entries)
}

/// A request for particular arithmetic gets the graph, if there is one and it is worth its code.
pub(super) fn needs_tables(
    library: &mut Library,
    spec: &Spec,
    matrix: &OwnMatrix,
    form: Form,
) -> bool {
    if !is_factored_whole(spec, matrix) {
        return true;
    }
    if spec.algorithm.is_some() || form.element == Element::Generic {
        return false;
    }
    let entries = &matrix.entries;
    let operations = library.graph(AxisMap::Matrix(entries.clone())).counts().total();
    let is_short =
        operations <= MOST_STRAIGHT && entries.rows().max(entries.columns()) <= LONGEST_STRAIGHT;
    !(is_short || spec.optimize == Optimize::Ops && operations < entries.nonzeros())
}

pub(super) fn compile(
    mut library: Library,
    spec: &Spec,
    matrix: &OwnMatrix,
    form: Form,
    architecture: Architecture,
) -> Result<Kernel, Error> {
    if let Some(forced) = spec.algorithm.filter(|&forced| forced != Algorithm::Direct) {
        let message = format!(
            "a matrix this large runs as loops, which cannot follow `{forced}`; use `direct`, or leave `algorithm` out"
        );
        return Err(Error::new(Key::Algorithm, message));
    }
    let (task, tabled) = (Task::of(spec), Tabled::new(spec, &matrix.entries));
    let solution =
        is_factored_whole(spec, matrix).then(|| library.planner.solve(spec)).transpose()?;
    let mut variant = |machine, counts: [usize; 2], in_place| {
        let (program, strategy) = tabled.program(&mut library, machine, counts, in_place);
        Variant::new(program, counts[0], strategy)
    };
    let generic = match &solution {
        Some(solution) => generic::variant(&solution.graph),
        None => variant(Machine::new(Isa::Scalar, Precision::F64), [1, 1], false),
    };
    let (algorithm, counts) = match &solution {
        Some(solution) => (solution.algorithm, solution.graph.counts()),
        None => (Algorithm::Direct, performed(std::slice::from_ref(&generic))),
    };
    let variants = match form.element {
        Element::Generic => vec![generic],
        Element::Float(precision) => {
            let mut all = Vec::new();
            for machine in architecture.isas().iter().map(|&isa| Machine::new(isa, precision)) {
                let group = if form.batch { tabled.group(machine) } else { 1 };
                all.push(variant(machine, [1, group], form.in_place));
                all.extend((group > 1).then(|| variant(machine, [group; 2], form.in_place)));
            }
            if let Some(solution) =
                solution.as_ref().filter(|_| counts.total() <= MOST_SCALAR && !spec.reproducible)
            {
                let scalar = Machine::new(Isa::Scalar, precision);
                all.extend(straight::variants(
                    &mut library,
                    scalar,
                    spec,
                    &task,
                    &solution.graph,
                    form,
                ));
            }
            dispatch::order(all, form.batch)
        }
    };
    check::against_definition(spec, &task, &variants)?;
    Ok(Kernel { solution, algorithm, counts, variants, form })
}
