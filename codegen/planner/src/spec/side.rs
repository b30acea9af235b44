//! The shapes of a transform's input and output.

use kronel_maths::Line;

use super::{Basis, Kind, Layout, Shape, Spec};

/// The input or the output of a transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Side {
    /// The elements before pruning.
    pub whole: Shape,
    /// The leading elements that the function takes or gives.
    pub kept: Shape,
    /// Whether an element is two reals.
    pub complex: bool,
    /// How the kept elements lie in memory.
    pub layout: Layout,
}

impl Side {
    #[doc(hidden)]
    pub fn reals_per_element(&self) -> usize {
        if self.complex { 2 } else { 1 }
    }

    #[doc(hidden)]
    pub fn reals(&self) -> usize {
        self.kept.points() * self.reals_per_element()
    }

    /// The kept elements as an array in memory, whose rows may be the block's columns.
    #[doc(hidden)]
    pub fn stored(&self) -> Shape {
        match self.layout {
            Layout::RowMajor => self.kept,
            Layout::ColumnMajor => self.kept.transposed(),
        }
    }

    /// How many reals a row of [`Side::stored`] has.
    #[doc(hidden)]
    pub fn row_reals(&self) -> usize {
        self.stored().columns() * self.reals_per_element()
    }

    /// The index, counting row by row, of the element at this place in memory.
    pub fn element_at(&self, place: usize) -> usize {
        let (rows, columns) = (self.kept.rows(), self.kept.columns());
        match self.layout {
            Layout::RowMajor => place,
            Layout::ColumnMajor => place % rows * columns + place / rows,
        }
    }
}

impl Spec {
    /// How many reals one transform reads. A complex value is two.
    pub fn reals_in(&self) -> usize {
        self.input().reals()
    }

    /// How many reals one transform writes. A complex value is two.
    pub fn reals_out(&self) -> usize {
        self.output().reals()
    }

    /// What it reads.
    #[doc(hidden)]
    pub fn input(&self) -> Side {
        self.side(!self.inverse, self.inputs, self.input_layout)
    }

    /// What it writes.
    #[doc(hidden)]
    pub fn output(&self) -> Side {
        let side = self.side(self.inverse, self.outputs, self.output_layout);
        Side { complex: side.complex && self.ends.spectrum.is_none(), ..side }
    }

    /// Why the output cannot overwrite the input, if it cannot.
    #[doc(hidden)]
    pub fn in_place_obstacle(&self) -> Option<&'static str> {
        let (input, output) = (self.input(), self.output());
        if self.ends.accumulate {
            Some("`accumulate` adds to a separate output, so it cannot run in place")
        } else if self.ends.spectrum.is_some() {
            Some("a `spectrum` cannot be made in place")
        } else if input.complex != output.complex {
            Some("this transform cannot run in place, since only one of its sides is complex")
        } else if input.kept != output.kept {
            Some("this transform cannot run in place, since its sides differ in length")
        } else {
            None
        }
    }

    pub(super) fn time_shape(&self) -> Shape {
        self.axes().fold(self.shape, |shape, axis| match self.kind_along(axis) {
            Basis::Named(kind) => {
                shape.with(axis, Line::forward(kind, shape.dims()[axis]).elements_in().0)
            }
            Basis::Matrix(_) => shape,
        })
    }

    fn side(&self, is_time: bool, kept: Option<Shape>, layout: Layout) -> Side {
        let last = self.axes().end - 1;
        let whole = if is_time {
            self.time_shape()
        } else if let Some(matrix) = self.matrix() {
            matrix.output_shape(self)
        } else if self.kind == Kind::Rdft {
            self.shape.with(last, self.shape.dims()[last] / 2 + 1)
        } else {
            self.shape
        };
        let complex = self.kind == Kind::Dft || self.kind == Kind::Rdft && !is_time;
        Side { whole, kept: kept.unwrap_or(whole), complex, layout }
    }
}
