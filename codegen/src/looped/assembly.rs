//! A program under construction, with the scratch and the tables that its passes share.

use super::lines::{Lines, Port};
use super::sweep::Weight;
use crate::real::Real;
use crate::vector::library::Library;
use crate::vector::program::{Buffer, Program};

pub(super) struct Assembly<'a> {
    pub library: &'a mut Library,
    pub program: &'a mut Program,
    /// The output, if it has room for the core's data and nothing else needs it yet.
    pub spare_output: Option<Lines>,
    /// Scratch that no later pass reads.
    spare: Vec<usize>,
}

impl<'a> Assembly<'a> {
    pub fn new(library: &'a mut Library, program: &'a mut Program) -> Self {
        Assembly { library, program, spare_output: None, spare: Vec::new() }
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
        if let Buffer::Scratch(index) = lines.buffer {
            self.spare.push(index);
        }
    }

    /// A weight for each column, which `strides` move along it. A column of equal entries needs
    /// no table, and columns that differ only in sign are stored once.
    pub fn tabulate(&mut self, columns: &[Vec<Real>], strides: &[usize]) -> Vec<Weight> {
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
        let pitch = pitch(columns.first().map_or(0, Vec::len));
        let mut entries = Vec::new();
        for (place, column) in stored.iter().enumerate() {
            entries.resize(place * pitch, Real::ZERO);
            entries.extend_from_slice(column);
        }
        let table = (!stored.is_empty()).then(|| self.table(entries));
        let weight = |(column, place): (&Vec<Real>, Option<(usize, bool)>)| match table.zip(place) {
            None => Weight::Fixed(column[0]),
            Some((buffer, (place, negated))) => {
                let port = Port {
                    buffer,
                    start: (place * pitch) as isize,
                    strides: strides.iter().map(|&stride| stride as isize).collect(),
                };
                Weight::Varying { port, negated }
            }
        };
        columns.iter().zip(places).map(weight).collect()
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
    if aligned.is_multiple_of(16 * LINE) { aligned + LINE } else { aligned }
}
