//! The one kind of loop that large transforms are made of. Each turn reads some reals, may run a
//! small graph on them, and writes short weighted sums of the results.
//!
//! A sweep knows nothing of registers. Lowering picks an axis to spread over the lanes, so every
//! lane does what the scalar code would, and the builder finds whatever shuffles the strides need.

use super::assembly::Assembly;
use super::lines::Port;
use super::products::Products;
use crate::graph::Graph;
use crate::real::Real;
use crate::vector::builder::{Builder, Cell};
use crate::vector::combine::Scaled;
use crate::vector::lanewise::Fusion;
use crate::vector::program::{Buffer, Pass, Program, Value, View, ViewId};
use crate::vector::store::Row;
use crate::vector::sum::Sum;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

/// Turns do not depend on each other, so they may run in any order.
pub(super) struct Sweep {
    /// How far each axis counts, innermost first.
    pub axes: Vec<usize>,
    pub reads: Vec<Port>,
    pub graph: Option<Rc<Graph>>,
    pub writes: Vec<(Port, Vec<Term>)>,
}

/// A weight, and the index of the graph's output that it scales. With no graph, of the read.
pub(super) type Term = (Weight, usize);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Weight {
    Fixed(Real),
    Varying { port: Port, negated: bool },
}

impl Weight {
    pub fn negated(&self) -> Weight {
        match self.clone() {
            Weight::Fixed(weight) => Weight::Fixed(-weight),
            Weight::Varying { port, negated } => Weight::Varying { port, negated: !negated },
        }
    }

    /// The weight that is `entries` further on in the table.
    pub fn advanced(&self, entries: usize) -> Weight {
        let mut weight = self.clone();
        if let Weight::Varying { port, .. } = &mut weight {
            port.start += entries as isize;
        }
        weight
    }

    fn port(&self) -> Option<&Port> {
        if let Weight::Varying { port, .. } = self { Some(port) } else { None }
    }
}

impl Assembly<'_> {
    /// Adds a loop over whole registers, and a pass for what they leave.
    pub fn sweep(&mut self, sweep: &Sweep) {
        let machine = self.program.machine;
        let fusion = match self.library.fusion(machine) {
            // Weights from tables cannot absorb the factors that deferring leaves.
            Fusion::Deferred => Fusion::Unshared,
            fusion => fusion,
        };
        let cost = |&axis: &usize| sweep.cost_along(axis, machine.lanes);
        let axis = (0..sweep.axes.len()).min_by_key(cost).expect("a sweep has an axis");
        let count = sweep.axes[axis];
        let (width, rest) = (count.min(machine.lanes), count % count.min(machine.lanes));
        let mut parts = vec![(0..count - rest, width)];
        if rest > 0 {
            // Doing some turns twice is cheaper than storing parts of registers.
            let width = if sweep.overwrites_its_input() { rest } else { width };
            parts.push((count - width..count, width));
        }
        for (turns, width) in parts {
            let pass = Slice { sweep, axis, turns, width }.lower(self.program, fusion);
            self.program.passes.push(pass);
        }
    }
}

impl Sweep {
    fn written(&self) -> impl Iterator<Item = &Port> {
        self.writes.iter().map(|(port, _)| port)
    }

    fn overwrites_its_input(&self) -> bool {
        self.written().any(|to| self.reads.iter().any(|from| from.buffer == to.buffer))
    }

    /// A guess at the instructions, if `axis` is spread over the lanes.
    fn cost_along(&self, axis: usize, lanes: usize) -> usize {
        let moving = |ports: Vec<&Port>| -> usize {
            let cost = |port: &&Port| match port.stride(axis) {
                _ if lanes == 1 => 1,
                0 | 1 => 1,
                -1 => 2,
                // A transpose is shared by all the ports that it serves.
                _ => 2 + 2 * lanes / cluster(port, &ports, axis).count().min(lanes),
            };
            ports.iter().map(cost).sum()
        };
        let arithmetic = self.graph.as_ref().map_or(0, |graph| graph.counts().adds);
        let each =
            arithmetic + moving(self.reads.iter().collect()) + moving(self.written().collect());
        let count = self.axes[axis];
        each * count.div_ceil(lanes) * (self.axes.iter().product::<usize>() / count)
    }
}

/// The starts of the ports that share a view with `port`: those that move alike and, if lanes are
/// not side by side in memory, lie in the gaps between them.
fn cluster(port: &Port, ports: &[&Port], axis: usize) -> impl Iterator<Item = isize> {
    let stride = port.stride(axis).abs();
    let is_near = move |other: &Port| stride <= 1 || (other.start - port.start).abs() < stride;
    let shares = move |other: &&&Port| {
        other.buffer == port.buffer && other.strides == port.strides && is_near(other)
    };
    ports.iter().filter(shares).map(|other| other.start)
}

/// Some turns along one axis of a sweep, `width` at a time, and all turns along the others.
struct Slice<'a> {
    sweep: &'a Sweep,
    axis: usize,
    turns: Range<usize>,
    width: usize,
}

/// A port's view, and its offset there for each lane in use.
type Located = (ViewId, Vec<usize>);

impl Slice<'_> {
    fn lower(&self, program: &Program, fusion: Fusion) -> Pass {
        let Sweep { reads, graph, writes, .. } = self.sweep;
        let mut builder = Builder::new(program.machine, Vec::new());
        let reads = self.load(&mut builder, program, &reads.iter().collect::<Vec<_>>());
        let mut values: Vec<_> = reads.into_iter().map(|read| Some(Scaled::exact(read))).collect();
        if let Some(graph) = graph {
            values = builder.lanewise(graph, &values, fusion);
        }
        let terms = writes.iter().flat_map(|(_, terms)| terms);
        let tables: Vec<&Port> = terms.filter_map(|(weight, _)| weight.port()).collect();
        let mut entries = self.load(&mut builder, program, &tables).into_iter();

        let targets = self.locate(&mut builder, program, &self.sweep.written().collect::<Vec<_>>());
        let mut stores: BTreeMap<ViewId, BTreeMap<usize, Sum>> = BTreeMap::new();
        for ((_, terms), (view, offsets)) in writes.iter().zip(targets) {
            let mut sum = Products::default();
            for (weight, index) in terms {
                let (entry, factor) = match *weight {
                    Weight::Fixed(weight) => (None, weight),
                    Weight::Varying { negated, .. } => {
                        (entries.next(), Real::ONE.negated_if(negated))
                    }
                };
                if let Some(Scaled { value, scale }) = values[*index] {
                    sum.add(&mut builder, value, scale * factor, entry);
                }
            }
            let value = sum.finish(&mut builder, fusion);
            let lanes = offsets.into_iter().enumerate();
            let cells = lanes.map(|(lane, offset)| (offset, Sum::of(Cell::Lane(value, lane))));
            stores.entry(view).or_default().extend(cells);
        }
        for (view, cells) in stores {
            builder.store(view, rows(cells));
        }
        builder.finish(self.loops().map(|(_, trips)| trips).collect())
    }

    /// The axis and the trips of each loop, outermost first.
    fn loops(&self) -> impl Iterator<Item = (usize, usize)> {
        let others = self.sweep.axes.iter().copied().enumerate().rev();
        let along = (self.axis, self.turns.len() / self.width);
        others.filter(|&(axis, _)| axis != self.axis).chain([along]).filter(|&(_, trips)| trips > 1)
    }

    fn load(&self, builder: &mut Builder, program: &Program, ports: &[&Port]) -> Vec<Value> {
        let lanes = builder.machine.lanes;
        let mut targets = Vec::new();
        for (view, offsets) in self.locate(builder, program, ports) {
            let mut cell = |lane: usize| {
                let offset = *offsets.get(lane)?;
                // At the end of a buffer there may be no room for a register.
                let is_narrow = builder.views[view].extent < lanes;
                Some(if is_narrow {
                    Cell::Lane(builder.load(view, offset, 1), lane)
                } else {
                    Cell::Memory(view, offset)
                })
            };
            targets.push((0..lanes).map(&mut cell).collect());
        }
        builder.gather(&targets)
    }

    fn locate(&self, builder: &mut Builder, program: &Program, ports: &[&Port]) -> Vec<Located> {
        let mut located = Vec::new();
        for port in ports {
            let stride = port.stride(self.axis);
            let shifts = (self.turns.start..).take(self.width).map(|turn| turn as isize * stride);
            let lowest = cluster(port, ports, self.axis).fold(port.start, isize::min);
            let start = lowest + shifts.clone().min().expect("a lane is in use");
            let step =
                |axis| port.stride(axis) * if axis == self.axis { self.width as isize } else { 1 };
            let reach = |(axis, trips): (usize, usize)| step(axis).max(0) as usize * (trips - 1);
            let view = View {
                buffer: port.buffer,
                start: start as usize,
                steps: self.loops().map(|(axis, _)| step(axis)).collect(),
                extent: length(program, port.buffer)
                    - start as usize
                    - self.loops().map(reach).sum::<usize>(),
                record: stride.unsigned_abs(),
            };
            let id = builder.views.iter().position(|known| *known == view).unwrap_or_else(|| {
                builder.views.push(view);
                builder.views.len() - 1
            });
            located.push((id, shifts.map(|shift| (port.start + shift - start) as usize).collect()));
        }
        located
    }
}

fn length(program: &Program, buffer: Buffer) -> usize {
    match buffer {
        Buffer::Input => program.reals_in,
        Buffer::Output => program.reals_out,
        Buffer::Scratch(index) => program.scratch[index],
        Buffer::Table(index) => program.tables[index].len(),
    }
}

fn rows(cells: BTreeMap<usize, Sum>) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for (offset, sum) in cells {
        match rows.last_mut() {
            Some(row) if row.offset + row.sums.len() == offset => row.sums.push(sum),
            _ => rows.push(Row { offset, sums: vec![sum] }),
        }
    }
    rows
}
