//! The loops of one product: over the tiles into sums that wait in scratch, and over those sums
//! into the target. A group of vectors is read whole before it is written, so it may be in place.

use super::tiling::{LaneUse, Need, Nonzeros, PanelTile, Tiling};
use crate::collecting::Collecting;
use crate::real::Real;
use crate::vector::builder::{Builder, Cell};
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, BufferView, Fused, Jumps, Op, Pass, Program, Value};
use crate::vector::store::StoredRow;
use crate::vector::sum::Sum;

/// How many vectors, or registers of them, share each load from the table.
pub(super) const COPIES: usize = 4;

/// Vectors of reals in one buffer.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Vectors {
    pub buffer: Buffer,
    pub count: usize,
    /// From one vector to the next.
    pub step: usize,
    /// From one element to the next.
    pub stride: usize,
}

/// A matrix with its constant scales multiplied in.
pub(super) struct Product {
    weights: Vec<Vec<Real>>,
    nonzeros: Nonzeros,
}

impl Product {
    pub fn new(weights: Vec<Vec<Real>>) -> Product {
        Product { nonzeros: Nonzeros::of(&weights), weights }
    }

    /// Adds the passes that multiply each vector, and says what they do. The tiles are cut for
    /// `usual` vectors, so that the kernel for a batch's leftovers can share its table.
    pub fn append(
        &self,
        program: &mut Program,
        [from, to]: [Vectors; 2],
        usual: usize,
        need: Need,
    ) -> String {
        let (machine, mut done, mut strategy) = (program.machine, 0, None);
        let is_across = machine.lanes > 1
            && from.step == 1
            && from.count >= machine.lanes
            && need != Need::SameBits;
        let sums = [1, 2, machine.block, machine.lanes]
            .into_iter()
            .filter(|&sums| sums == 1 || from.stride == 1 && sums <= machine.lanes);
        let in_rows = sums.map(LaneUse::Rows).collect_vec();
        for (choices, width) in [(&[LaneUse::Vectors][..], machine.lanes), (&in_rows, 1)]
            .into_iter()
            .skip(usize::from(!is_across))
        {
            let left = (from.count - done) / width;
            if left == 0 {
                continue;
            }
            let most = if need == Need::SameBits || machine.lanes == 1 { 1 } else { COPIES };
            let tiling = self.nonzeros.tiling(machine, choices, (usual / width).min(most), need);
            let tiles = self.nonzeros.tiles(tiling);
            let table = program.add_table(self.table(machine, tiling, &tiles));
            for (copies, turns) in [(most, left / most), (left % most, 1)] {
                if copies * turns > 0 {
                    let rows = self.weights.len();
                    let group = VectorLoop {
                        machine,
                        tiling,
                        rows,
                        from,
                        to,
                        first: done,
                        copies,
                        width,
                        turns,
                    };
                    group.append(program, table, &tiles);
                    done += copies * width * turns;
                }
            }
            let (count, height, width) =
                (tiles[0].len() + tiles[1].len(), tiling.height, tiling.widths[1]);
            strategy.get_or_insert(format!(
                "a loop over {count} tiles of {height}×{width} from a table"
            ));
        }
        strategy.expect("there is a vector")
    }

    /// The entries in the order in which the loops load them.
    fn table(&self, machine: Machine, tiling: Tiling, tiles: &[Vec<PanelTile>; 2]) -> Vec<Real> {
        let together = tiling.lanes.shape(machine).1;
        let mut table = Vec::new();
        for (tiles, width) in tiles.iter().zip(tiling.widths) {
            for &PanelTile { panel, start, fresh } in tiles {
                for first in (start..start + width).step_by(together) {
                    for row in panel * tiling.height..(panel + 1) * tiling.height {
                        let entry = |column| {
                            self.weights
                                .get(row)
                                .filter(|_| column >= fresh)
                                .map_or(Real::ZERO, |row| row[column])
                        };
                        table.extend((first..first + together).map(entry));
                    }
                }
            }
        }
        table
    }
}

/// A loop that takes `copies` times `width` vectors on each of its `turns`, from the `first` on.
struct VectorLoop {
    machine: Machine,
    tiling: Tiling,
    rows: usize,
    from: Vectors,
    to: Vectors,
    first: usize,
    copies: usize,
    width: usize,
    turns: usize,
}

impl VectorLoop {
    fn append(&self, program: &mut Program, table: Buffer, tiles: &[Vec<PanelTile>; 2]) {
        let scratch = program.add_scratch(self.copies * self.sums_of_a_copy());
        let mut passes = Vec::new();
        let mut start = 0;
        for (which, tiles) in tiles.iter().enumerate().filter(|(_, tiles)| !tiles.is_empty()) {
            let len = self.tiling.height * self.tiling.widths[which];
            let weights = BufferView {
                start,
                steps: vec![0, len as isize],
                ..BufferView::fixed(table, len, len)
            };
            passes.push(self.multiply(weights, scratch, tiles, which));
            start += len * tiles.len();
        }
        passes.extend(self.unload(scratch));
        for (index, pass) in passes.into_iter().enumerate() {
            program.passes.push(Pass { shares_outer_loop: index > 0, ..pass });
        }
    }

    /// The reals of scratch for one row of one copy.
    fn sums_of_a_row(&self) -> usize {
        self.machine.lanes / self.tiling.lanes.shape(self.machine).0
    }

    fn sums_of_a_copy(&self) -> usize {
        let padded =
            self.rows.next_multiple_of(self.tiling.height.max(self.machine.lanes / self.width));
        padded * self.sums_of_a_row()
    }

    /// A view of `extent` reals from the first vector of each turn.
    fn view(&self, vectors: Vectors, extent: usize) -> BufferView {
        let steps = vec![(self.copies * self.width * vectors.step) as isize];
        BufferView {
            start: self.first * vectors.step,
            steps,
            ..BufferView::fixed(vectors.buffer, extent, extent)
        }
    }

    /// The loop over the panels' first tiles, which set the sums, or the others, which add to them.
    fn multiply(
        &self,
        weights: BufferView,
        scratch: Buffer,
        tiles: &[PanelTile],
        which: usize,
    ) -> Pass {
        let VectorLoop { machine, tiling, from, copies, width, .. } = *self;
        let (rows, columns) = tiling.lanes.shape(machine);
        let (registers, steps) = (tiling.height / rows, tiling.widths[which] / columns);
        let (data_len, weights_len) = (columns * width, rows * columns);
        let data_at =
            |copy: usize, step: usize| copy * width * from.step + step * columns * from.stride;
        let sum_at =
            |copy: usize, register: usize| copy * self.sums_of_a_copy() + register * machine.lanes;
        let data = self.view(from, data_at(copies - 1, steps - 1) + data_len);
        let sums = BufferView::fixed(scratch, sum_at(copies - 1, registers), machine.lanes);
        let data = visiting(data, tiles.iter().map(|tile| tile.start * from.stride).collect_vec());
        let sums = visiting(
            sums,
            tiles.iter().map(|tile| sum_at(0, tile.panel * registers)).collect_vec(),
        );

        let mut builder = Builder::new(machine, vec![data, weights, sums]);
        // Each tile starts from zero, so that no turn waits for another, and errors grow slowly.
        let mut totals: Vec<Option<Value>> = vec![None; copies * registers];
        for step in 0..steps {
            for (index, total) in totals.iter_mut().enumerate() {
                let (copy, register) = (index / registers, index % registers);
                let x = builder.load(0, data_at(copy, step), data_len);
                let weight =
                    builder.load(1, (step * registers + register) * weights_len, weights_len);
                *total = Some(match *total {
                    None => builder.push(Op::Mul(x, weight)),
                    Some(total) if tiling.fuses => {
                        builder.push(Op::Fused(Fused::MulAdd, x, weight, total))
                    }
                    Some(total) => {
                        let product = builder.push(Op::Mul(x, weight));
                        builder.push(Op::Add(total, product))
                    }
                });
            }
        }
        for (index, mut value) in totals.into_iter().flatten().enumerate() {
            let offset = sum_at(index / registers, index % registers);
            if which > 0 {
                let earlier = builder.load(2, offset, machine.lanes);
                value = builder.push(Op::Add(earlier, value));
            }
            builder.push(Op::Store { value, first: 0, len: machine.lanes, view: 2, offset });
        }
        builder.finish(vec![self.turns, tiles.len()])
    }

    /// The loops that add up the partial sums and store them, a register of results on each turn.
    fn unload(&self, scratch: Buffer) -> Vec<Pass> {
        let VectorLoop { machine, to, rows, .. } = *self;
        let (parts, at_once) = (self.tiling.lanes.shape(machine).1, machine.lanes / self.width);
        let apart = if self.tiling.lanes == LaneUse::Vectors { to.step } else { to.stride };
        let pass = |first_row: usize, len: usize, turns: usize| {
            let extent = machine.lanes * parts;
            let source = BufferView {
                start: first_row * self.sums_of_a_row(),
                steps: vec![0, self.sums_of_a_copy() as isize, extent as isize],
                ..BufferView::fixed(scratch, extent, extent)
            };
            let mut target = self.view(to, (len - 1) * apart + 1);
            target.start += first_row * to.stride;
            target
                .steps
                .extend([self.width * to.step, at_once * to.stride].map(|step| step as isize));
            let result = |index: usize| {
                let part = |part| Sum::of(Cell::Memory(0, index * parts + part));
                StoredRow {
                    offset: index * apart,
                    sums: vec![(1..parts).map(part).fold(part(0), Sum::followed_by)],
                }
            };
            let mut builder = Builder::new(machine, vec![source, target]);
            let rows = (0..len).map(result).collect_vec();
            let joined = || {
                vec![StoredRow {
                    offset: 0,
                    sums: rows.iter().flat_map(|row| row.sums.clone()).collect_vec(),
                }]
            };
            builder.store(1, if apart == 1 { joined() } else { rows.clone() });
            builder.finish(vec![self.turns, self.copies, turns])
        };
        let (whole, rest) = (rows / at_once, rows % at_once);
        let passes = [
            (whole > 0).then(|| pass(0, machine.lanes, whole)),
            (rest > 0).then(|| pass(rows - rest, rest, 1)),
        ];
        passes.into_iter().flatten().collect_vec()
    }
}

/// The view, moved by its inner loop to each of these offsets.
fn visiting(mut view: BufferView, offsets: Vec<usize>) -> BufferView {
    let step = offsets.get(1).map_or(0, |&second| second as isize - offsets[0] as isize);
    if offsets.windows(2).all(|pair| pair[1] as isize - pair[0] as isize == step) {
        view.start += offsets[0];
        view.steps.resize(1, 0);
        view.steps.push(step);
    } else {
        view.jumps = Some(Jumps { level: 1, offsets: offsets.into() });
    }
    view
}
