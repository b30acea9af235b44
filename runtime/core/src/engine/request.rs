//! What the engine is asked for: a line, with its share of the norm.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;
use kronel_maths::{Kind, Line};

/// `scale` times the matrix that `norm = none` gives, with the end points weighted as
/// `norm = ortho` weights them if `ortho_ends`.
#[derive(Clone, Copy, Debug)]
pub struct LineRequest {
    pub kind: Kind,
    pub n: usize,
    pub inverse: bool,
    pub scale: f64,
    pub ortho_ends: bool,
}

impl LineRequest {
    pub fn unscaled(Line { kind, n, inverse }: Line) -> Self {
        LineRequest { kind, n, inverse, scale: 1.0, ortho_ends: false }
    }

    pub fn line(self) -> Line {
        Line { kind: self.kind, n: self.n, inverse: self.inverse }
    }

    /// The reals in the input, and in the output.
    pub fn reals(self) -> [usize; 2] {
        [self.line().reals_in(), self.line().reals_out()]
    }

    /// What real `j` of the input is multiplied by before the line.
    #[inline(never)]
    pub fn input_weight(self, j: usize) -> f64 {
        if self.ortho_ends && self.line().is_input_end(j) { SQRT_2 } else { 1.0 }
    }

    /// What real `k` of the output is multiplied by after it.
    #[inline(never)]
    pub fn output_weight(self, k: usize) -> f64 {
        // The scale often holds a rounded √½, whose error a quotient cancels and a product doubles.
        let is_end = self.ortho_ends && self.line().is_output_end(k);
        if is_end { self.scale / SQRT_2 } else { self.scale }
    }

    /// The whole matrix, with a row for each output. It is for short lines, since running out of
    /// memory here is not reported.
    pub fn matrix(self) -> Vec<Vec<f64>> {
        let (line, mut matrix) = (self.line(), self.line().matrix::<f64>());
        for (k, row) in matrix.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                *entry *= match (self.ortho_ends && line.is_input_end(j), line.is_output_end(k)) {
                    (true, true) => self.scale,
                    (true, false) => 2.0 * self.scale / SQRT_2,
                    (false, _) => self.output_weight(k),
                };
            }
        }
        matrix
    }
}

/// The reals in the input and in the output of a block with these axes.
#[inline(never)]
pub fn block_reals(axes: &[LineRequest]) -> [usize; 2] {
    let (last, outer) = axes.split_last().expect("there is an axis");
    outer.iter().fold(last.reals(), |[inputs, outputs], axis| {
        [inputs * axis.line().elements_in().0, outputs * axis.line().elements_out().0]
    })
}

/// The matrix of a small block whose axes all take and give the same sort of element: the Kronecker
/// product of theirs.
pub fn block_matrix(axes: &[LineRequest]) -> Vec<Vec<f64>> {
    let (down, along) = axes.split_first().expect("there is an axis");
    if along.is_empty() {
        return down.matrix();
    }
    let (outer, inner, parts) = (down.matrix(), block_matrix(along), down.line().elements_in().1);
    let (rows, columns) = (inner.len(), inner[0].len());
    let mut matrix = vec![vec![0.0; outer[0].len() / parts * columns]; outer.len() / parts * rows];
    for (k, row) in matrix.iter_mut().enumerate() {
        for (j, entry) in row.iter_mut().enumerate() {
            // A complex factor mixes the rows that give the two parts of an element.
            let factor = &outer[k / rows * parts + k % parts][j / columns * parts..];
            let term = |part: usize| factor[part] * inner[k % rows - k % parts + part][j % columns];
            *entry = if parts == 2 { term(0) + term(1) } else { term(0) };
        }
    }
    matrix
}
