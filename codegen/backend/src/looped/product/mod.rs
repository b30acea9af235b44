//! A user's matrix that is too large to write out, as loops over a table of its entries.
//!
//! [`tiling`] cuts the matrix into tiles that leave out most zeros, and [`passes`] multiplies them.

mod passes;
mod tiling;

use super::Assembly;
use super::block::{axis_spec, weigh};
use super::plane::Plane;
use crate::collecting::Collecting;
use crate::definition::{Tap, Task};
use crate::matrix::Matrix;
use crate::real::Real;
use crate::spec::{Layout, Optimize, Scale, Side, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, Program};
use passes::{COPIES, Product, Vectors};
use tiling::Need;

/// A declaration with a matrix, planned as far as it can be without a machine.
pub(crate) struct Tabled<'a> {
    spec: &'a Spec,
    /// Each axis with its product, in the order in which they are done.
    products: Vec<(usize, Product)>,
}

impl<'a> Tabled<'a> {
    pub fn new(spec: &'a Spec, matrix: &Matrix) -> Self {
        let is_block = spec.shape.dims().len() == 2;
        let product = |axis: usize| {
            let task = if is_block { Task::of(&axis_spec(spec, axis)) } else { Task::of(spec) };
            (axis, Product::new(weights(&task, matrix)))
        };
        Tabled { spec, products: spec.axes().rev().map(product).collect_vec() }
    }

    /// How many transforms of a batch one run should take.
    pub fn group(&self, machine: Machine) -> usize {
        let is_line = self.spec.shape.dims().len() == 1;
        if is_line && machine.lanes > 1 && !self.spec.reproducible { COPIES } else { 1 }
    }

    /// The program for `count` transforms, with tiles that suit `usual` many, and what it does.
    pub fn program(
        &self,
        library: &mut Library,
        machine: Machine,
        [count, usual]: [usize; 2],
        in_place: bool,
    ) -> (Program, String) {
        let spec = self.spec;
        let need = match spec.optimize {
            _ if spec.reproducible => Need::SameBits,
            Optimize::Ops if machine.lanes == 1 => Need::FewestProducts,
            _ => Need::Speed,
        };
        let mut program =
            Program::new(machine, count * spec.reals_in(), count * spec.reals_out(), in_place);
        let (mut from, output) = (
            BufferRows::of(program.source(), spec.input(), count),
            BufferRows::of(Buffer::Output, spec.output(), count),
        );
        if spec.shape.dims().len() == 1 {
            let sides = [from, output].map(|block| block.along(1));
            let strategy = self.products[0].1.append(&mut program, sides, usual, need);
            return (program, strategy);
        }
        let list = |scale: &'a Option<Scale>| {
            scale.as_ref().filter(|scale| matches!(scale, Scale::Each(_)))
        };
        // One pass in place would overwrite rows that it has not read, if it turned them into columns.
        let collides = in_place && self.products.len() == 1 && from != output;
        if collides || list(&spec.input_scale).is_some() {
            let scaled = program.add_scratch(spec.reals_in());
            let plane = Plane::of(from.buffer, spec.input());
            weigh(
                &mut Assembly::new(library, &mut program),
                plane,
                scaled,
                list(&spec.input_scale),
            );
            from.buffer = scaled;
        }
        let mut strategies = Vec::new();
        for &(axis, ref product) in &self.products {
            let mut to = output;
            if axis > spec.axes().start {
                let lengths = [from.lengths[0], output.lengths[1]];
                if lengths != output.lengths || from.buffer == Buffer::Output && from != output {
                    let buffer = program.add_scratch(lengths[0] * lengths[1]);
                    to = BufferRows { buffer, lengths, strides: [lengths[1], 1] };
                }
            }
            let sides = [from, to].map(|block| block.along(axis));
            let strategy = product.append(&mut program, sides, sides[0].count, need);
            strategies.push(format!("{}: {strategy}", ["columns", "rows"][axis]));
            from = to;
        }
        if let Some(scale) = list(&spec.output_scale) {
            let plane = Plane::of(Buffer::Output, spec.output());
            weigh(&mut Assembly::new(library, &mut program), plane, Buffer::Output, Some(scale));
        }
        (program, strategies.join(", then "))
    }
}

/// The matrix between the user's input and output of a task with one axis.
fn weights(task: &Task, matrix: &Matrix) -> Vec<Vec<Real>> {
    let row = |output: &Tap| {
        let entry = |(j, input): (usize, &Option<Tap>)| {
            let entry = matrix.at(output.index, j);
            input
                .filter(|_| !entry.is_zero())
                .map_or(Real::ZERO, |input| output.weight * entry * input.weight)
        };
        task.inputs[..task.reals_in].iter().enumerate().map(entry).collect_vec()
    };
    task.outputs.iter().map(row).collect_vec()
}

/// Rows and columns of reals in one buffer. Transforms with one axis are its rows.
#[derive(Clone, Copy, PartialEq)]
struct BufferRows {
    buffer: Buffer,
    lengths: [usize; 2],
    strides: [usize; 2],
}

impl BufferRows {
    fn of(buffer: Buffer, side: Side, count: usize) -> BufferRows {
        let lengths @ [rows, columns] =
            [count * side.kept.points() / side.kept.columns(), side.kept.columns()];
        let strides = if side.layout == Layout::RowMajor { [columns, 1] } else { [1, rows] };
        BufferRows { buffer, lengths, strides }
    }

    fn along(self, axis: usize) -> Vectors {
        let BufferRows { buffer, lengths, strides } = self;
        Vectors { buffer, count: lengths[1 - axis], step: strides[1 - axis], stride: strides[axis] }
    }
}
