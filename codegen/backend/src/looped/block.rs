//! A block too large for straight-line code: a pass along each axis.
//!
//! Lines that lie side by side in memory need no shuffles, and the others a transpose on each side.
//! So a block that keeps its layout takes two transposes, and one that changes it takes only one.

use super::assembly::Assembly;
use super::axis::LongAxis;
use super::lines::Lines;
use super::plane::{Plane, PlanePass};
use super::sweep::{LinearMap, Sweep, Weight};
use super::{strips, tiles};
use crate::collecting::Collecting;
use crate::definition::Task;
use crate::real::Real;
use crate::sorting::Sorting;
use crate::spec::{Scale, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, Program};
use crate::vector::search::axis_orders;

/// The quickest program, and what it does. `long` has the axes that are too long for a tile.
pub(crate) fn program(
    library: &mut Library,
    machine: Machine,
    spec: &Spec,
    task: &Task,
    long: &[Option<LongAxis>; 2],
    in_place: bool,
) -> Option<(Program, String)> {
    let first_axis = spec.axes().start;
    let mut orders = (axis_orders(task).iter())
        .map(|order| order.iter().map(|index| first_axis + index).collect_vec())
        .collect_vec();
    let [input, output] = [spec.input(), spec.output()].map(|side| Plane::of(Buffer::Output, side));
    orders.order_by(|order| order[0] != output.inner_axis());
    // Otherwise the order matters to the cost only if a pass changes the block's size.
    if input.shape == output.shape || spec.reproducible {
        orders.truncate(1);
    }
    let in_order = |order: &Vec<usize>| {
        let mut program = Program::new(machine, spec.reals_in(), spec.reals_out(), in_place);
        let strategy = append(&mut Assembly::new(library, &mut program), spec, long, order)?;
        Some((program, strategy))
    };
    let programs = orders.iter().filter_map(in_order);
    programs.min_by(|a, b| a.0.cost().cycles.total_cmp(&b.0.cost().cycles))
}

/// One axis of a block, as a transform of its own. Scales that are lists are left out.
pub(crate) fn axis_spec(spec: &Spec, axis: usize) -> Spec {
    let uniform = |scale: &Option<Scale>| {
        scale
            .clone()
            .filter(|scale| axis + 1 == spec.axes().end && !matches!(scale, Scale::Each(_)))
    };
    let (input_scale, output_scale) = (uniform(&spec.input_scale), uniform(&spec.output_scale));
    Spec { input_scale, output_scale, ..spec.along(axis) }
}

fn append(
    assembly: &mut Assembly,
    spec: &Spec,
    long: &[Option<LongAxis>; 2],
    order: &[usize],
) -> Option<String> {
    let mut from = Plane::of(assembly.program.source(), spec.input());
    let output = Plane::of(Buffer::Output, spec.output());
    // A pass can work in place only if it keeps the shape and the layout.
    let is_like_output = |plane| Plane { buffer: Buffer::Output, ..plane } == output;
    let is_in_the_way = |from: Plane| from.buffer == Buffer::Output && from != output;

    let factors = spec.input_scale.as_ref().filter(|scale| matches!(scale, Scale::Each(_)));
    if factors.is_some() || order.len() == 1 && is_in_the_way(from) {
        let buffer = match is_like_output(from) {
            true => Buffer::Output,
            false => assembly.program.add_scratch(from.reals()),
        };
        weigh(assembly, from, buffer, factors);
        from.buffer = buffer;
    }
    let mut strategies = Vec::new();
    for (index, &axis) in order.iter().enumerate() {
        let mut to = output;
        if index + 1 < order.len() {
            to = middle(from, output, axis);
            if to != output || is_in_the_way(from) {
                to.buffer = assembly.program.add_scratch(to.reals());
            }
        }
        let pass = PlanePass { axis, from, to };
        let strategy = match &long[axis] {
            Some(transform) => strips::append(assembly, transform, pass),
            None => tiles::append(assembly, &Task::of(&axis_spec(spec, axis)), pass)?,
        };
        clear(assembly, to, axis, pass.count());
        strategies.push(format!("a loop over {}: {strategy}", ["columns", "rows"][axis]));
        from = to;
    }
    if let Some(factors @ Scale::Each(_)) = &spec.output_scale {
        weigh(assembly, output, Buffer::Output, Some(factors));
    }
    Some(strategies.join(", then "))
}

/// The block after its first pass, which is along `axis`.
fn middle(input: Plane, output: Plane, axis: usize) -> Plane {
    let mut shape = input.shape;
    shape[axis] = output.shape[axis];
    Plane { shape, unit: input.unit.max(output.unit), ..output }
}

/// Copies a block, and multiplies each element by its own factor, if there are any.
pub(super) fn weigh(assembly: &mut Assembly, from: Plane, to: Buffer, factors: Option<&Scale>) {
    let factor = |real| factors.map_or(Real::ONE, |factors| factors.at(real / from.unit));
    let weights = assembly.tabulate(&[(0..from.reals()).map(factor).collect_vec()], &[1]);
    let product = LinearMap::Sums(vec![weights.into_iter().zip([0]).collect::<Vec<(Weight, _)>>()]);
    let [read, write] = [from.buffer, to].map(|buffer| Lines::rows(buffer, 1, 0).port(0, &[1]));
    assembly.sweep(&Sweep::new(vec![from.reals()], [read], vec![product], [write]));
}

/// Zeroes the lines along `axis` from `first` on, which `inputs` has left without a source.
fn clear(assembly: &mut Assembly, plane: Plane, axis: usize, first: usize) {
    if first < plane.shape[1 - axis] {
        let lines = plane.lines(axis, first..plane.shape[1 - axis]);
        let ports = (0..plane.unit).map(|part| lines.port(part, &[plane.unit as isize]));
        let zeros = vec![LinearMap::Sums(vec![Vec::new(); plane.unit])];
        assembly.sweep(&Sweep::new(lines.axes(&[plane.shape[axis]]), [], zeros, ports));
    }
}
