//! One trip through a small block. Its sides are apart, so a kernel can step back at the end of a row,
//! and takes any width.

use crate::engine::algorithm::{Boxed, Io};
use crate::engine::columns::ShortColumns;
use crate::engine::kernels::memory::{SharedBand, Strip, cells};
use crate::engine::kernels::product::ProductJob;
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::wrapped::each_line;
use crate::engine::{Crew, Float, LinePlan, LineRequest, OpCount, Transposition};
use alloc::vec::Vec;
use core::fmt;
use kronel_maths::Kind;

pub struct Stage<T: 'static> {
    way: StageMethod<T>,
    /// The rows and the reals in each, in a block of the input and in one of the output.
    shapes: [[usize; 2]; 2],
    pub counts: OpCount,
}

enum StageMethod<T: 'static> {
    Rows(LinePlan<T>),
    Codelet(ShortColumns<T>),
    /// A product with the matrix of a real kind, and whether that is the `dct2`.
    Matrix(&'static Kernels<T>, Vec<T>, bool),
    Transposition(Transposition<T>),
}

/// Some stages, in the order that they run.
#[derive(Default)]
pub struct Stages<T: 'static>(pub Vec<Stage<T>>);

impl<T: Float> Stages<T> {
    #[inline(never)]
    fn push(&mut self, way: StageMethod<T>, shapes: [[usize; 2]; 2], counts: OpCount) {
        self.0.push(Stage { way, shapes, counts });
    }

    /// Adds one along so many `rows`, each with so many `reals` in the input and in the output.
    #[inline(never)]
    pub fn along(&mut self, algorithm: Boxed<T>, rows: usize, reals: [usize; 2]) {
        let lines = LinePlan::around(algorithm, reals);
        let counts = lines.counts() * rows;
        self.push(StageMethod::Rows(lines), reals.map(|reals| [rows, reals]), counts);
    }

    /// Adds one down the columns of rows that have `width` reals.
    #[inline(never)]
    pub fn by_codelet(&mut self, codelet: &ShortColumns<T>, width: usize) {
        let (height, parts) = codelet.line.elements_in();
        let counts = codelet.counts * (width / parts);
        self.push(StageMethod::Codelet(*codelet), [[height, width]; 2], counts);
    }

    /// The same for any real kind. A row must fill a vector.
    pub fn by_matrix(&mut self, cpu: Cpu<T>, down: LineRequest, width: usize) {
        let (heights, mut matrix) = (down.reals(), Vec::new());
        down.matrix().iter().flatten().for_each(|&entry| matrix.push(T::from_f64(entry)));
        let is_dct2 = down.line().canonical().kind == Kind::Dct2;
        let way = StageMethod::Matrix(cpu.fitting(width), matrix, is_dct2);
        self.push(way, heights.map(|rows| [rows, width]), OpCount::of_matrix(heights) * width);
    }

    /// Adds one that exchanges the rows and the columns, whose elements have so many `parts`.
    #[inline(never)]
    pub fn transposing(&mut self, shape @ [rows, columns]: [usize; 2], parts: usize) {
        let strides = [columns * parts, rows * parts];
        let way = StageMethod::Transposition(Transposition::new(shape, parts, strides));
        self.push(way, [[rows, strides[0]], [columns, strides[1]]], OpCount::default());
    }
}

impl<T: Float> Stage<T> {
    /// The reals in a block of its output.
    pub fn outputs(&self) -> usize {
        self.shapes[1][0] * self.shapes[1][1]
    }

    pub fn scratch_len(&self) -> usize {
        if let StageMethod::Rows(lines) = &self.way { lines.scratch_len() } else { 0 }
    }

    /// Takes so many `blocks`, back to back.
    #[inline(always)]
    pub fn run(&self, blocks: usize, x: &[T], y: &mut [T], scratch: &mut [T]) {
        match &self.way {
            StageMethod::Rows(lines) => lines.run(Io::apart(x, y), scratch, Crew::ALONE),
            StageMethod::Codelet(codelet) => {
                let [rows, width] = self.shapes[0];
                let from = SharedBand::whole(x, blocks * rows, width);
                codelet.run(from.into(), Strip::whole(cells(y), blocks * rows, width));
            }
            _ => each_line(self.shapes.map(|[rows, width]| rows * width), x, y, |x, y| {
                self.run_block(x, y)
            }),
        }
    }

    /// For the ways that take one block at a time.
    #[inline(never)]
    fn run_block(&self, x: &[T], y: &mut [T]) {
        let [[inner, width], [rows, _]] = self.shapes;
        if let StageMethod::Transposition(transposition) = &self.way {
            transposition.run(x, y);
        } else if let StageMethod::Matrix(kernels, left, is_dct2) = &self.way {
            let product = cells(y);
            (kernels.product)(&ProductJob { left, right: x, product, rows, inner, width });
            // Sums of products do not cancel, but a constant block must give exact zeros.
            if *is_dct2 && (1..inner).all(|row| x[row * width] == x[0]) {
                (1..rows).for_each(|row| y[row * width] = T::default());
            }
        }
    }
}

impl<T> fmt::Display for Stage<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.way {
            StageMethod::Rows(lines) => lines.fmt(f),
            StageMethod::Codelet(codelet) => codelet.fmt(f),
            StageMethod::Matrix(kernels, ..) => write!(f, "{} columns, matrix", kernels.name),
            StageMethod::Transposition(_) => f.write_str("transposed"),
        }
    }
}
