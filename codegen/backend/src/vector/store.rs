//! Writes sums to memory, through whichever cut into pieces costs least.

use super::builder::{Builder, Cell};
use super::combine::{LaneSums, Zeros};
use super::program::{Op, Value, ViewId};
use super::sum::Sum;
use crate::collecting::Collecting;

/// Sums that go side by side in memory.
#[derive(Clone)]
pub struct StoredRow {
    pub offset: usize,
    pub sums: Vec<Sum>,
}

#[derive(Clone, Copy, PartialEq)]
enum Cutting {
    /// Whole registers, rows that touch being one row.
    Registers,
    /// Blocks of each row, each stored from the block of the register where it is made.
    Blocks,
    /// Halves of registers of four blocks. Stores part them, which saves a round of a transpose.
    Halves,
    /// The runs that already lie side by side in a register.
    Runs,
}

/// What to do about a row's end that does not fill a piece.
#[derive(Clone, Copy, PartialEq)]
enum Tail {
    Overlap,
    Split,
}

/// One store, of `len` lanes from lane `first` on. The lanes after `sums` are overwritten later.
struct Piece<'s> {
    offset: usize,
    sums: &'s [Sum],
    first: usize,
    len: usize,
}

impl Builder {
    /// Writes `rows`, which are in order, and nothing between them.
    pub fn store(&mut self, view: ViewId, rows: Vec<StoredRow>) {
        let is_cell =
            |sum: &Sum| sum.single().is_some_and(|t| t.cell == Cell::Zero || t.weight.is_one());
        let has_choice =
            self.machine.lanes > 1 && !rows.iter().flat_map(|row| &row.sums).all(is_cell);
        let unmoved_first: &[bool] = if has_choice { &[true, false] } else { &[false] };
        self.cheapest(unmoved_first, |builder, unmoved_first| {
            let mut rows = rows.clone();
            if unmoved_first {
                builder.compute_unmoved(rows.iter_mut().flat_map(|row| &mut row.sums));
            }
            builder.store_cheapest_cut(view, &rows);
        });
    }

    fn store_cheapest_cut(&mut self, view: ViewId, rows: &[StoredRow]) {
        // Arithmetic on less than a register is wasted, so only scaled cells are cut finer.
        let only_scaled = rows.iter().flat_map(|row| &row.sums).all(|sum| sum.single().is_some());
        let (lanes, block) = (self.machine.lanes, self.machine.block);
        let joined = join_touching(rows);
        let ragged =
            |rows: &[StoredRow], len: usize| rows.iter().any(|row| row.sums.len() % len != 0);
        let mut cuts = vec![(Cutting::Registers, Tail::Split)];
        if ragged(&joined, lanes) {
            cuts.push((Cutting::Registers, Tail::Overlap));
        }
        if only_scaled && (lanes > block || ragged(rows, block)) {
            cuts.push((Cutting::Blocks, Tail::Split));
        }
        if only_scaled && lanes == 4 * block && !ragged(&joined, lanes / 2) {
            cuts.push((Cutting::Halves, Tail::Split));
        }
        if only_scaled && ragged(rows, block) {
            cuts.push((Cutting::Blocks, Tail::Overlap));
        }
        if only_scaled && lanes > 1 && joined.iter().any(|row| run_length(&row.sums) > 1) {
            cuts.push((Cutting::Runs, Tail::Split));
        }
        self.cheapest(&cuts, |builder, (cut, tail)| {
            let pieces: Vec<Piece> = match cut {
                Cutting::Registers => {
                    joined.iter().flat_map(|row| builder.cut_evenly(row, lanes, tail)).collect_vec()
                }
                Cutting::Blocks => {
                    rows.iter().flat_map(|row| builder.cut_evenly(row, block, tail)).collect_vec()
                }
                Cutting::Halves => joined
                    .iter()
                    .flat_map(|row| builder.cut_evenly(row, lanes / 2, tail))
                    .collect_vec(),
                Cutting::Runs => {
                    joined.iter().flat_map(|row| builder.cut_at_runs(row)).collect_vec()
                }
            };
            builder.store_pieces(view, &pieces, cut == Cutting::Halves);
        });
    }

    fn cut_evenly<'s>(&self, row: &'s StoredRow, widest: usize, tail: Tail) -> Vec<Piece<'s>> {
        let (total, mut done, mut pieces) = (row.sums.len(), 0, Vec::new());
        while done < total {
            let left = (total - done).min(widest);
            let overlaps = tail == Tail::Overlap && left.next_power_of_two() <= total;
            let len = if overlaps { left.next_power_of_two() } else { 1 << left.ilog2() };
            let start = done.min(total - len);
            let sums = &row.sums[start..start + len];
            pieces.push(Piece {
                offset: row.offset + start,
                sums,
                first: self.nearest_lane(sums, len),
                len,
            });
            done = start + len;
        }
        pieces
    }

    fn cut_at_runs<'s>(&self, row: &'s StoredRow) -> Vec<Piece<'s>> {
        let (total, mut done, mut pieces) = (row.sums.len(), 0, Vec::new());
        while done < total {
            let run = run_length(&row.sums[done..]).min(self.machine.lanes);
            let len = if done + run.next_power_of_two() <= total {
                run.next_power_of_two()
            } else {
                1 << run.ilog2()
            };
            let sums = &row.sums[done..done + run.min(len)];
            pieces.push(Piece {
                offset: row.offset + done,
                sums,
                first: self.nearest_lane(sums, len),
                len,
            });
            done += sums.len();
        }
        pieces
    }

    /// The lane at which to assemble a piece so that its first cell moves least.
    fn nearest_lane(&self, sums: &[Sum], len: usize) -> usize {
        let block = self.machine.block;
        let Some(Cell::Lane(_, lane)) = sums[0].single().map(|term| term.cell) else { return 0 };
        if len >= block || run_length(sums) == sums.len() {
            return lane - lane % len;
        }
        // Where zipping two registers leaves it.
        lane - lane % block + lane * len % block
    }

    /// If they `share`, pieces that come from the same registers are made in one, side by side.
    fn store_pieces(&mut self, view: ViewId, pieces: &[Piece], share: bool) {
        let (mut registers, mut places) = (Vec::<LaneSums>::new(), Vec::new());
        let mut half_full: Vec<(&Piece, usize)> = Vec::new();
        for piece in pieces {
            let completes = |(other, _): &(&Piece, usize)| {
                other.first != piece.first
                    && other
                        .sums
                        .iter()
                        .zip(piece.sums)
                        .all(|(a, b)| register_of(a) == register_of(b))
            };
            let place = match half_full.iter().position(completes) {
                Some(found) => half_full.remove(found).1,
                None => {
                    half_full.extend(share.then_some((piece, registers.len())));
                    registers.push(vec![None; self.machine.lanes]);
                    registers.len() - 1
                }
            };
            for (lane, sum) in registers[place][piece.first..].iter_mut().zip(piece.sums) {
                *lane = Some(sum);
            }
            places.push(place);
        }
        let computed = self.combine_with(&registers, Zeros::Exact);
        for (piece, place) in pieces.iter().zip(places) {
            let value = self.settle_or_zero(computed[place]);
            self.push(Op::Store {
                value,
                first: piece.first,
                len: piece.len,
                view,
                offset: piece.offset,
            });
        }
    }
}

fn join_touching(rows: &[StoredRow]) -> Vec<StoredRow> {
    let mut joined: Vec<StoredRow> = Vec::new();
    for row in rows {
        match joined.last_mut() {
            Some(last) if last.offset + last.sums.len() == row.offset => {
                last.sums.extend_from_slice(&row.sums)
            }
            _ => joined.push(row.clone()),
        }
    }
    joined
}

/// How many of the leading sums come from one register. At least one.
fn run_length(sums: &[Sum]) -> usize {
    let first = register_of(&sums[0]);
    1 + sums[1..].iter().take_while(|sum| first.is_some() && register_of(sum) == first).count()
}

fn register_of(sum: &Sum) -> Option<Value> {
    match sum.single()?.cell {
        Cell::Lane(value, _) => Some(value),
        Cell::Zero | Cell::Memory(..) => None,
    }
}
