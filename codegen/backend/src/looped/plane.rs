//! A block as it lies in one buffer.

use super::lines::Lines;
use crate::spec::{Layout, Side};
use crate::vector::program::Buffer;
use crate::vector::tile::Arrangement;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Plane {
    pub buffer: Buffer,
    /// Its rows and columns, whatever the layout.
    pub shape: [usize; 2],
    /// The reals in an element.
    pub unit: usize,
    pub layout: Layout,
}

impl Plane {
    pub fn of(buffer: Buffer, side: Side) -> Plane {
        let shape = [side.kept.rows(), side.kept.columns()];
        Plane { buffer, shape, unit: side.reals_per_element(), layout: side.layout }
    }

    /// The axis along which elements lie side by side.
    pub fn inner_axis(self) -> usize {
        usize::from(self.layout == Layout::RowMajor)
    }

    /// From one row in memory to the next.
    pub fn pitch(self) -> usize {
        self.shape[self.inner_axis()] * self.unit
    }

    pub fn reals(self) -> usize {
        self.shape[1 - self.inner_axis()] * self.pitch()
    }

    /// How the lines along an axis lie in memory.
    pub fn arrangement(self, axis: usize) -> Arrangement {
        if axis == self.inner_axis() { Arrangement::Rows } else { Arrangement::Columns(self.unit) }
    }

    /// From one of those lines to the next.
    pub fn step(self, axis: usize) -> usize {
        if axis == self.inner_axis() { self.pitch() } else { self.unit }
    }

    /// Some of those lines.
    pub fn lines(self, axis: usize, which: Range<usize>) -> Lines {
        let lines = match self.arrangement(axis) {
            Arrangement::Rows => Lines::rows(self.buffer, which.len(), self.pitch()),
            Arrangement::Columns(unit) => {
                Lines::columns(self.buffer, which.len(), self.pitch(), unit)
            }
        };
        Lines { start: (which.start * self.step(axis)) as isize, ..lines }
    }
}

/// The transforms along one axis of a block, from one place to another or to the same.
#[derive(Clone, Copy)]
pub(super) struct PlanePass {
    pub axis: usize,
    pub from: Plane,
    pub to: Plane,
}

impl PlanePass {
    /// How many transforms.
    pub fn count(self) -> usize {
        self.from.shape[1 - self.axis].min(self.to.shape[1 - self.axis])
    }
}
