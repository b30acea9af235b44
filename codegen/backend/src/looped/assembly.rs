//! A program under construction, with the scratch and the tables that its passes share.

use super::lines::{Lines, Motion, SweepPort};
use super::sweep::Weight;
use crate::collecting::Collecting;
use crate::real::Real;
use crate::vector::library::Library;
use crate::vector::program::{Buffer, Pass, Program};

pub(crate) struct Assembly<'a> {
    pub library: &'a mut Library,
    pub program: &'a mut Program,
    /// Scratch that no later pass reads.
    spare: Vec<usize>,
    outer: Option<OuterLoop>,
}

/// A loop around all the passes that are being added.
struct OuterLoop {
    trips: usize,
    /// How far a turn moves each buffer's views. The other buffers are used again by each turn.
    steps: Vec<(Buffer, usize)>,
    first_pass: usize,
}

impl OuterLoop {
    fn step(&self, buffer: Buffer) -> usize {
        self.steps.iter().find(|(moved, _)| *moved == buffer).map_or(0, |&(_, step)| step)
    }
}

impl<'a> Assembly<'a> {
    pub fn new(library: &'a mut Library, program: &'a mut Program) -> Self {
        Assembly { library, program, spare: Vec::new(), outer: None }
    }

    /// Puts one loop around the passes that `append` adds. Each turn moves on by `steps` in
    /// those buffers.
    pub fn repeat<T>(
        &mut self,
        trips: usize,
        steps: &[(Buffer, usize)],
        append: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.outer =
            Some(OuterLoop { trips, steps: steps.to_vec(), first_pass: self.program.passes.len() });
        let result = append(self);
        self.outer = None;
        result
    }

    /// Whether passes are being added inside such a loop, so that they cannot have another.
    pub fn is_repeating(&self) -> bool {
        self.outer.is_some()
    }

    pub fn push(&mut self, mut pass: Pass) {
        if let Some(outer) = &self.outer {
            pass.loops.insert(0, outer.trips);
            pass.shares_outer_loop = self.program.passes.len() > outer.first_pass;
            for view in &mut pass.views {
                view.steps.insert(0, outer.step(view.buffer) as isize);
                view.jumps.iter_mut().for_each(|jumps| jumps.level += 1);
            }
        }
        self.program.passes.push(pass);
    }

    /// How many reals of a buffer are in reach on every turn of the outer loop.
    pub fn room(&self, buffer: Buffer) -> usize {
        let len = match buffer {
            Buffer::Input => self.program.reals_in,
            Buffer::Output => self.program.reals_out,
            Buffer::Scratch(index) => self.program.scratch[index],
            Buffer::Table(index) => self.program.tables[index].len(),
            Buffer::InputWords | Buffer::InputScale | Buffer::OutputScale => {
                unreachable!("the ends come later")
            }
        };
        len - self.outer.as_ref().map_or(0, |outer| outer.step(buffer) * (outer.trips - 1))
    }

    /// Scratch of `pairs` complex elements for each of `like`, with their parts split.
    pub fn complex_scratch(&mut self, like: &Lines, pairs: usize) -> Lines {
        let (mut lines, plane) = self.lay_out(like, pairs);
        (lines.pair, lines.part) = (lines.part, pitch(plane) as isize);
        self.allocate(lines, pitch(plane) + plane)
    }

    /// Scratch of `len` reals for each of `like`.
    pub fn real_scratch(&mut self, like: &Lines, len: usize) -> Lines {
        let (lines, total) = self.lay_out(like, len);
        self.allocate(lines, total)
    }

    /// Real vectors, packed so that those which lie side by side in `like` still do.
    fn lay_out(&self, like: &Lines, len: usize) -> (Lines, usize) {
        let adjacent = like.adjacent_axis(self.program.machine.lanes);
        let part = adjacent.map_or(1, |axis| like.batch[axis].0);
        let (mut lines, mut total) = (like.clone(), part * len);
        for (axis, (count, stride)) in lines.batch.iter_mut().enumerate() {
            *stride = 1;
            if Some(axis) != adjacent {
                *stride = total as isize;
                total *= *count;
            }
        }
        (Lines { start: 0, pair: 2 * part as isize, part: part as isize, ..lines }, total)
    }

    fn allocate(&mut self, lines: Lines, len: usize) -> Lines {
        let Some(index) = self.spare.pop() else {
            return Lines { buffer: self.program.add_scratch(len), ..lines };
        };
        self.program.scratch[index] = self.program.scratch[index].max(len);
        Lines { buffer: Buffer::Scratch(index), ..lines }
    }

    /// Lets later passes reuse scratch.
    pub fn release(&mut self, lines: &Lines) {
        if let Buffer::Scratch(index) = lines.buffer
            && !self.spare.contains(&index)
        {
            self.spare.push(index);
        }
    }

    /// A weight for each column, which `strides` move along it. A column of equal entries needs
    /// no table, and columns that differ only in sign are stored once.
    ///
    /// If there are several axes, the first is the lanes of one register. Then all that a turn reads
    /// lies together, so that the table is a single stream.
    pub(super) fn tabulate(&mut self, columns: &[Vec<Real>], strides: &[usize]) -> Vec<Weight> {
        let is_constant = |column: &[Real]| column.iter().all(|entry| entry.same(column[0]));
        let mut stored: Vec<&[Real]> = Vec::new();
        let mut places = Vec::new();
        for column in columns {
            let is_copy = |&(place, negated): &(usize, bool)| {
                column.iter().zip(stored[place]).all(|(a, b)| a.same(b.negated_if(negated)))
            };
            let copy = (0..stored.len()).flat_map(|at| [(at, false), (at, true)]).find(is_copy);
            places.push((!is_constant(column)).then(|| {
                copy.unwrap_or_else(|| {
                    stored.push(column);
                    (stored.len() - 1, false)
                })
            }));
        }
        let len = columns.first().map_or(0, Vec::len);
        let (run, pitch) = match strides[1..].iter().find(|&&stride| stride > 0) {
            Some(&lanes) => (lanes, lanes.next_power_of_two()),
            None => (len, pitch(len)),
        };
        let mut entries = Vec::new();
        for turn in 0..len / run.max(1) {
            for (place, column) in stored.iter().enumerate() {
                entries.resize((turn * stored.len() + place) * pitch, Real::ZERO);
                entries.extend_from_slice(&column[turn * run..][..run]);
            }
        }
        let later = strides[1..].iter().map(|stride| stride / run.max(1) * stored.len() * pitch);
        let strides = strides[..1].iter().copied().chain(later);
        let motions = strides.map(|stride| Motion::Even(stride as isize)).collect_vec();
        let table = (!stored.is_empty()).then(|| self.table(entries));
        let weight = |(column, place): (&Vec<Real>, Option<(usize, bool)>)| match table.zip(place) {
            None => Weight::Fixed(column[0]),
            Some((buffer, (place, negated))) => {
                let port =
                    SweepPort { buffer, start: (place * pitch) as isize, motions: motions.clone() };
                Weight::Varying { port, negated }
            }
        };
        columns.iter().zip(places).map(weight).collect_vec()
    }

    fn table(&mut self, entries: Vec<Real>) -> Buffer {
        let added = self.program.add_table(entries);
        let (newest, earlier) = self.program.tables.split_last().expect("one was just added");
        let Some(index) = earlier.iter().position(|table| table == newest) else { return added };
        self.program.tables.pop();
        Buffer::Table(index)
    }
}

/// The distance between arrays of `len` reals that are read together. Long ones stay aligned, and
/// out of each other's cache sets.
fn pitch(len: usize) -> usize {
    const LINE: usize = 16;
    if len <= 2 * LINE {
        return len;
    }
    let aligned = len.next_multiple_of(LINE);
    // In arrays of whole pages a pass fills one set after another, so a single line is too near.
    match aligned / LINE {
        lines if lines.is_multiple_of(64) => aligned + 13 * LINE,
        lines if lines.is_multiple_of(16) => aligned + LINE,
        _ => aligned,
    }
}
