//! Chooses the windows of memory that cells are loaded through. No window leaves its view.

use super::Located;
use super::target::Cells;
use crate::collecting::Collecting;
use crate::real::Real;
use crate::vector::builder::{Builder, Cell};
use crate::vector::machine::{Isa, Machine};
use crate::vector::program::{Value, ViewId};

impl Builder {
    /// One load that is the target, if there is one.
    pub(super) fn load_directly(&mut self, view: ViewId, target: &Cells) -> Option<Value> {
        let Machine { isa, lanes, .. } = self.machine;
        // NEON's loads that repeat take no offset, and its multiplications repeat a lane for free.
        let whole_only = isa == Isa::Neon && self.views[view].extent >= lanes;
        let lengths =
            (if whole_only { lanes.ilog2() } else { 0 }..=lanes.ilog2()).map(|power| 1 << power);
        let (offset, len) = lengths
            .filter_map(|len| Some((self.window_in_place(view, target, len)?, len)))
            .next()?;
        Some(self.load(view, offset, len))
    }

    /// The start of `len` reals whose copies, side by side, are `cells`.
    fn window_in_place(&self, view: ViewId, cells: &[Option<Cell>], len: usize) -> Option<usize> {
        let mut start = None;
        for (lane, cell) in cells.iter().enumerate() {
            match *cell {
                None => {}
                Some(Cell::Memory(from, offset)) if from == view => {
                    let implied = offset.checked_sub(lane % len)?;
                    if *start.get_or_insert(implied) != implied {
                        return None;
                    }
                }
                Some(_) => return None,
            }
        }
        start.filter(|start| start + len <= self.views[view].extent)
    }

    /// The start of the `len` reals through which `offset` is best loaded, given the cells that it
    /// is wanted beside.
    pub(super) fn window(
        &self,
        view: ViewId,
        offset: usize,
        beside: &[Option<Cell>],
        len: usize,
    ) -> usize {
        if let Some(start) = self.window_in_place(view, beside, len) {
            return start;
        }
        let (mut low, mut high) = (offset, offset);
        for cell in beside {
            if let Some(Cell::Memory(from, other)) = *cell
                && from == view
            {
                (low, high) = (low.min(other), high.max(other));
            }
        }
        let on_grid = self.grid_window(view, offset, len);
        if high - low < len && (low < on_grid || on_grid + len <= high) {
            return low.min(self.views[view].extent - len);
        }
        on_grid
    }

    /// Cuts each record into windows from its start. The last one overlaps the one before.
    fn grid_window(&self, view: ViewId, offset: usize, len: usize) -> usize {
        let view = &self.views[view];
        let record = if view.record >= len { view.record } else { view.extent };
        let within = offset % record;
        (offset - within + (within - within % len).min(record - len)).min(view.extent - len)
    }

    /// Puts every cell of `target` in some register, loading as widely as the views allow.
    pub(super) fn locate(&mut self, target: &Cells) -> Located {
        let machine = self.machine;
        let locate = |(lane, cell): (usize, &Option<Cell>)| {
            Some(match (*cell)? {
                Cell::Zero => (self.splat(Real::ZERO), lane),
                Cell::Lane(value, from) => (value, from),
                Cell::Memory(view, offset) if self.views[view].extent >= machine.lanes => {
                    let start = self.window(view, offset, target, machine.lanes);
                    (self.load(view, start, machine.lanes), offset - start)
                }
                Cell::Memory(view, offset) => {
                    let start = self.grid_window(view, offset, machine.block);
                    (
                        self.load(view, start, machine.block),
                        lane - lane % machine.block + offset - start,
                    )
                }
            })
        };
        target.iter().enumerate().map(locate).collect_vec()
    }
}
