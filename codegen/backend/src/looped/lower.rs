//! Turns a sweep into passes over whole registers.

use super::assembly::Assembly;
use super::lines::{Motion, SweepPort};
use super::products::Products;
use super::sweep::{LinearMap, Sweep, SweepBody, Weight};
use crate::collecting::Collecting;
use crate::real::Real;
use crate::sorted_map::SortedMap;
use crate::vector::builder::{Builder, Cell};
use crate::vector::combine::Scaled;
use crate::vector::lanewise::Fusion;
use crate::vector::program::{Buffer, BufferView, Jumps, Pass, Value, ViewId};
use crate::vector::recipe::{Instance, LaneOrder, Lowering, Recipe};
use crate::vector::store::StoredRow;
use crate::vector::sum::Sum;
use std::ops::Range;

impl Assembly<'_> {
    /// Adds a loop over whole registers, and a pass for what they leave.
    pub(super) fn sweep(&mut self, sweep: &Sweep) {
        let machine = self.program.machine;
        let is_interleaved = matches!(sweep.body, SweepBody::Interleaved(_));
        let axis = sweep.axis_for(machine.lanes);
        let count = sweep.axes[axis];
        let width = count.min(machine.lanes >> usize::from(is_interleaved));
        let rest = count % width;
        let mut parts = vec![(0..count - rest, width)];
        if rest > 0 {
            // Doing some turns twice is cheaper than storing parts of registers.
            let width = if sweep.overwrites_its_input() { rest } else { width };
            parts.push((count - width..count, width));
        }
        for (turns, width) in parts {
            let mut lower = |defers| {
                let (builder, turns) = (Builder::new(machine, Vec::new()), turns.clone());
                self.library.defers = defers;
                SweepPart { assembly: self, builder, sweep, axis, turns, width }.lower()
            };
            let at_once = machine.copies_addends().then(|| lower(false));
            let deferred = lower(true);
            let is_quicker =
                |pass: &Pass| pass.cost(machine).cycles < deferred.cost(machine).cycles;
            let pass = at_once.filter(is_quicker).unwrap_or(deferred);
            self.push(pass);
        }
    }
}

/// Some turns along one axis of a sweep, `width` at a time, and all turns along the others.
struct SweepPart<'a, 'p> {
    assembly: &'a mut Assembly<'p>,
    builder: Builder,
    sweep: &'a Sweep,
    axis: usize,
    turns: Range<usize>,
    width: usize,
}

/// A port's view, and its offset there for each turn that a register holds.
type LaneOffsets = (ViewId, Vec<usize>);

impl SweepPart<'_, '_> {
    fn lower(mut self) -> Pass {
        let sweep = self.sweep;
        let reads = sweep.reads.iter().collect_vec();
        let results = match &sweep.body {
            SweepBody::Lanewise(maps) => self.lanewise(&reads, maps),
            SweepBody::Interleaved(line) => {
                let places = self.locate(&reads);
                let real = |turn: usize, (view, offsets): &LaneOffsets| {
                    Sum::of(Cell::Memory(*view, offsets[turn]))
                };
                let instance = |turn| places.iter().map(|place| real(turn, place)).collect_vec();
                let instances = (0..self.width).map(instance).collect_vec();
                let mut lowering =
                    Lowering { builder: &mut self.builder, library: self.assembly.library };
                lowering.apply(&Recipe::Interleaved(LaneOrder::InOrder), *line, instances)
            }
        };
        let places = self.locate(&sweep.written().collect_vec());
        let mut stores: SortedMap<ViewId, SortedMap<usize, Sum>> = SortedMap::default();
        for (&(_, index), (view, offsets)) in sweep.writes.iter().zip(places) {
            let sums = results.iter().map(|turn| turn[index].clone());
            stores.get_or_default(view).extend(offsets.into_iter().zip(sums));
        }
        for (view, cells) in stores.into_entries() {
            self.builder.store(view, rows(cells.into_entries()));
        }
        let loops = self.loops().map(|(_, trips)| trips).collect_vec();
        self.builder.finish(loops)
    }

    /// The results of each turn that a register holds.
    fn lanewise(&mut self, reads: &[&SweepPort], maps: &[LinearMap]) -> Vec<Instance> {
        let fusion = self.assembly.library.fusion(self.builder.machine);
        let mut values = self.load(reads).into_iter().map(Scaled::exact).map(Some).collect_vec();
        for map in maps {
            values = match map {
                LinearMap::Graph(graph) => (values.chunks(graph.inputs))
                    .flat_map(|inputs| self.builder.lanewise(graph, inputs, fusion))
                    .collect_vec(),
                LinearMap::Sums(sums) => self.add_up(sums, &values, fusion),
            };
        }
        let registers =
            values.into_iter().map(|value| self.builder.settle_or_zero(value)).collect_vec();
        let turn =
            |lane| registers.iter().map(|&value| Sum::of(Cell::Lane(value, lane))).collect_vec();
        (0..self.width).map(turn).collect_vec()
    }

    fn add_up(
        &mut self,
        sums: &[Vec<(Weight, usize)>],
        values: &[Option<Scaled>],
        fusion: Fusion,
    ) -> Vec<Option<Scaled>> {
        let tables = sums.iter().flatten().filter_map(|term| term.0.port()).collect_vec();
        let mut entries = self.load(&tables).into_iter();
        let add_up = |terms: &Vec<(Weight, usize)>| {
            let mut sum = Products::default();
            for (weight, index) in terms {
                let (entry, factor) = match *weight {
                    Weight::Fixed(weight) => (None, weight),
                    Weight::Varying { negated, .. } => {
                        (entries.next(), Real::ONE.negated_if(negated))
                    }
                };
                if let Some(Scaled { value, scale }) = values[*index] {
                    sum.add(&mut self.builder, value, scale * factor, entry);
                }
            }
            sum.finish(&mut self.builder, fusion)
        };
        sums.iter().map(add_up).collect_vec()
    }

    /// The axis and the trips of each loop, outermost first.
    fn loops(&self) -> impl Iterator<Item = (usize, usize)> {
        let others = self.sweep.axes.iter().copied().enumerate().rev();
        let along = (self.axis, self.turns.len() / self.width);
        others.filter(|&(axis, _)| axis != self.axis).chain([along]).filter(|&(_, trips)| trips > 1)
    }

    /// A register for each port.
    fn load(&mut self, ports: &[&SweepPort]) -> Vec<Value> {
        let lanes = self.builder.machine.lanes;
        let mut targets = Vec::new();
        for (view, mut offsets) in self.locate(ports) {
            // LLVM takes a register apart by the integer if part of it is loaded just after a store.
            let BufferView { buffer, extent, .. } = self.builder.views[view];
            let (first, is_run) =
                (offsets[0], offsets.windows(2).all(|pair| pair[1] == pair[0] + 1));
            let is_scratch = matches!(buffer, Buffer::Scratch(_));
            if is_scratch && is_run && self.sweep.lane_axis.is_some() && first + lanes <= extent {
                offsets = (first..first + lanes).collect_vec();
            }
            // At the end of a buffer there may be no room for a register, but only for a shorter load.
            let is_one_load = is_run && offsets.len().is_power_of_two();
            let mut cell = |lane: usize| {
                let offset = *offsets.get(lane)?;
                Some(if extent < lanes && !is_one_load {
                    Cell::Lane(self.builder.load(view, offset, 1), lane)
                } else {
                    Cell::Memory(view, offset)
                })
            };
            targets.push((0..lanes).map(&mut cell).collect_vec());
        }
        self.builder.gather(&targets)
    }

    /// Ports share a view, and so their loads and stores, if they move alike and their lanes lie
    /// side by side in memory or in each other's gaps.
    fn locate(&mut self, ports: &[&SweepPort]) -> Vec<LaneOffsets> {
        let places = |port: &&SweepPort| -> Vec<isize> {
            let turns = (self.turns.start..).take(self.width);
            turns.map(|turn| port.start + port.motion(self.axis).offset(turn)).collect_vec()
        };
        let places = ports.iter().map(places).collect_vec();
        let lowest = |places: &Vec<isize>| places.iter().copied().fold(isize::MAX, isize::min);
        let lows = places.iter().map(lowest).collect_vec();
        let looping = self.loops().map(|(axis, _)| axis).collect_vec();
        let spacings = ports.iter().map(|port| port.motion(self.axis).spacing()).collect_vec();
        let locate = |(own, port): (usize, &&SweepPort)| {
            let shares = |&other: &usize| {
                (spacings[own] <= 1 || lows[own].abs_diff(lows[other]) < spacings[own])
                    && (spacings[own], port.buffer) == (spacings[other], ports[other].buffer)
                    && looping.iter().all(|&axis| port.motion(axis) == ports[other].motion(axis))
            };
            let lower = (0..ports.len()).filter(|&other| lows[other] < lows[own]).filter(shares);
            let (view, start) =
                self.view(port, lower.map(|other| lows[other]).fold(lows[own], isize::min));
            let views = &mut self.builder.views;
            let id = views.iter().position(|known| *known == view).unwrap_or_else(|| {
                views.push(view);
                views.len() - 1
            });
            (id, places[own].iter().map(|place| (place - start) as usize).collect_vec())
        };
        ports.iter().enumerate().map(locate).collect_vec()
    }

    /// A view that moves as `port` does, and where it is on the first turn: at `first`, or so
    /// little before it that loads of every second or fourth real are aligned.
    fn view(&self, port: &SweepPort, first: isize) -> (BufferView, isize) {
        let (mut start, mut least) = (first, first);
        let (mut steps, mut jumps, mut reach) = (Vec::new(), None, 0);
        for (level, (axis, trips)) in self.loops().enumerate() {
            match port.motion(axis) {
                Motion::Even(stride) => {
                    let step = stride * if axis == self.axis { self.width as isize } else { 1 };
                    reach += step.max(0) as usize * (trips - 1);
                    least += step.min(0) * (trips as isize - 1);
                    steps.push(step);
                }
                Motion::Listed(offsets) => {
                    assert!(jumps.is_none(), "only one loop can move a view by a table");
                    let lowest = offsets.iter().copied().fold(0, isize::min);
                    let offsets = offsets.iter().map(|offset| offset.abs_diff(lowest));
                    (start, least) = (start + lowest, least + lowest);
                    reach += offsets.clone().fold(0, usize::max);
                    jumps = Some(Jumps { level, offsets: offsets.collect() });
                    steps.push(0);
                }
            }
        }
        let record = port.motion(self.axis).spacing();
        let slack = if matches!(record, 2 | 4) { least % record as isize } else { 0 };
        let start = (start - slack) as usize;
        let extent = self.assembly.room(port.buffer) - start - reach;
        (
            BufferView { start, steps, jumps, ..BufferView::fixed(port.buffer, extent, record) },
            first - slack,
        )
    }
}

/// Joins the cells that touch. They come in the order of their offsets.
fn rows(cells: Vec<(usize, Sum)>) -> Vec<StoredRow> {
    let mut rows: Vec<StoredRow> = Vec::new();
    for (offset, sum) in cells {
        match rows.last_mut() {
            Some(row) if row.offset + row.sums.len() == offset => row.sums.push(sum),
            _ => rows.push(StoredRow { offset, sums: vec![sum] }),
        }
    }
    rows
}
