//! The transform of every line along one axis of an array.

use super::axis::AxisPlan;
use super::batch::{Batch, LineStep, tiled_scratch_len};
use crate::Error;
use crate::engine::{ColumnPlan, Crew, Float, LinePlan, LineRequest, OpCount};
use crate::strided::{Grid, GridMut};
use alloc::boxed::Box;
use core::fmt;
use kronel_maths::integers::product_of;
use kronel_maths::{Line, Window};

pub(super) struct AxisPass<T: Float> {
    /// Its axis, and the last of those that it takes with that one.
    pub(super) index: usize,
    last: usize,
    /// The number of lines in one array.
    lines: usize,
    /// The elements from one point of a line to the next.
    inner: usize,
    /// The elements in a line of the input and the reals in each, and the same for the output.
    sides: [(usize, usize); 2],
    way: AxisMethod<T>,
}

enum AxisMethod<T: Float> {
    /// Line by line. Columns are transposed out and back.
    Lines(AxisPlan<T>),
    /// Many columns at once, where they lie.
    Columns(Box<ColumnPlan<T>>),
}

impl<T: Float> AxisPass<T> {
    /// Along axis `index` of an array of this shape, whatever length that gives the axis itself.
    pub(super) fn new(
        request: LineRequest,
        window: Option<Window>,
        shape: &[usize],
        index: usize,
    ) -> Result<Self, Error> {
        let inner = product_of(&shape[index + 1..]);
        let lines = product_of(&shape[..index]) * inner;
        let columns = (inner > 1 && window.is_none()).then(|| ColumnPlan::new(request, inner));
        let way = match columns.transpose()?.flatten() {
            Some(columns) => AxisMethod::Columns(Box::new(columns)),
            None => AxisMethod::Lines(AxisPlan::new(request, window)?),
        };
        let sides = [Line::elements_in, Line::elements_out].map(|side| side(request.line()));
        Ok(AxisPass { index, last: index, lines, inner, sides, way })
    }

    /// Along axis `index` and all that follow, which make a small block.
    pub(super) fn of_block(block: LinePlan<T>, shape: &[usize], index: usize) -> Self {
        let sides = [(block.reals_in(), 1), (block.reals_out(), 1)];
        let (lines, way) =
            (product_of(&shape[..index]), AxisMethod::Lines(AxisPlan::untapered(block)));
        AxisPass { index, last: shape.len() - 1, lines, inner: 1, sides, way }
    }

    /// Its plan, if the array is a single line.
    #[inline(always)]
    pub(super) fn as_line(&self) -> Option<&AxisPlan<T>> {
        match &self.way {
            AxisMethod::Lines(axis) if self.lines == 1 => Some(axis),
            _ => None,
        }
    }

    /// The reals in one array, before and after.
    pub(super) fn reals(&self) -> [usize; 2] {
        self.sides.map(|(len, width)| len * width * self.lines)
    }

    pub(super) fn resizes(&self) -> bool {
        self.sides[0] != self.sides[1]
    }

    /// For this many arrays at once.
    #[inline(never)]
    pub(super) fn scratch_len(&self, arrays: usize) -> usize {
        match &self.way {
            AxisMethod::Columns(columns) => columns.scratch_len(),
            AxisMethod::Lines(axis) if self.inner == 1 => axis.scratch_len(),
            AxisMethod::Lines(axis) => tiled_scratch_len(axis, arrays * self.lines),
        }
    }

    pub(super) fn counts(&self) -> OpCount {
        let each = match &self.way {
            AxisMethod::Lines(axis) => axis.counts(),
            AxisMethod::Columns(columns) => columns.counts(),
        };
        each * self.lines
    }

    /// Takes any number of whole steps along the axes before its own.
    pub(super) fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        match &self.way {
            AxisMethod::Columns(columns) => columns.run(x, y, scratch, crew),
            AxisMethod::Lines(axis) if self.inner == 1 && crew.shares::<T>(y.len()) == 1 => {
                axis.run(x, y, scratch, crew);
            }
            AxisMethod::Lines(axis) => {
                let [(inputs, input_width), (outputs, output_width)] = self.sides;
                let outer = y.len() / (outputs * output_width * self.inner);
                let x = x.map(|x| Grid::along(x, input_width, [outer, inputs, self.inner]));
                let y = GridMut::along(y, output_width, [outer, outputs, self.inner]);
                Batch { x, y }.run(axis, scratch, crew);
            }
        }
    }
}

impl<T: Float> fmt::Display for AxisPass<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.index, self.last) {
            (index, last) if index == last => write!(f, "axis {index}")?,
            (index, last) => write!(f, "axes {index} to {last}")?,
        }
        if self.lines > 1 {
            write!(f, ", {} times", self.lines)?;
        }
        f.write_str(": ")?;
        match &self.way {
            AxisMethod::Lines(axis) => axis.fmt(f),
            AxisMethod::Columns(columns) => columns.fmt(f),
        }
    }
}
