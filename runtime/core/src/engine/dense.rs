//! Turns the matrix of a short line or a small block into a [`DenseProduct`], and prices it.
//!
//! Mirror symmetry halves the work. It is found in the matrix itself, so no real kind has code here.

use super::costs::COSTS;
use super::kernels::Cpu;
use super::kernels::dense::{DenseKernels, DenseProduct, MOST_VECTORS, Symmetry, Terms};
use super::op_count::OpCount;
use super::request::{block_matrix, block_reals};
use super::{Float, LineRequest};
use crate::buffer::reserved;
use alloc::vec::Vec;
use kronel_maths::{Kind, Line};

pub struct Dense<T> {
    pub product: DenseProduct<T>,
    pub counts: OpCount,
    pub cycles: f32,
    pub isa: &'static str,
}

/// The quickest product, if the outputs fit the registers.
pub fn plan<T: Float>(cpu: Cpu<T>, axes: &[LineRequest]) -> Option<Dense<T>> {
    let (line, reals) = (axes[0].line(), block_reals(axes));
    let folds_outputs = line.kind == Kind::Dft && axes.len() == 1;
    let width = if folds_outputs { line.n / 2 * 2 } else { reals[1] };
    if axes.iter().all(|axis| axis.n == 1) || width > MOST_VECTORS * cpu.kernels[0].lanes {
        return None;
    }
    let matrix = block_matrix(axes);
    let (terms, weights, width) = if folds_outputs {
        (Terms::Complex { scale: axes[0].scale }, complex_rows(&matrix)?, width)
    } else {
        let may_halve = cheapest(cpu, width / 2, 0.0)
            .zip(cheapest(cpu, width, 0.0))
            .is_some_and(|(half, all)| half.0 < all.0 && 2 * half.2.vectors() <= MOST_VECTORS);
        real_terms(&matrix, line, may_halve)?
    };
    let rows = weights.len() / width;
    // The instructions that make the value for a row, and the additions around the product.
    let (spreading, folding) = match terms {
        Terms::Real { symmetry: Symmetry::None, .. } => (0.5, 0),
        Terms::Real { symmetry: Symmetry::Inputs, .. } => (1.5, 2 * rows),
        Terms::Real { symmetry: Symmetry::Outputs, .. } => (0.5, width),
        Terms::Complex { .. } => (1.5, 4 * rows),
    };
    let counts = OpCount::of_matrix([rows, width]) + OpCount::ADD * folding;
    let (cycles, isa, dense) = cheapest(cpu, width, spreading)?;
    let product = dense.product(terms, reals, (&weights, width)).ok()?;
    Some(Dense { product, counts, cycles: cycles * rows as f32, isa })
}

/// The kernels for rows of this `width`, after their cycles for each row and their name.
#[inline(never)]
fn cheapest<T: Float>(
    cpu: Cpu<T>,
    width: usize,
    spreading: f32,
) -> Option<(f32, &'static str, &'static DenseKernels<T>)> {
    let mut best: Option<(f32, _, _)> = None;
    for kernels in cpu.kernels.iter().filter(|kernels| kernels.lanes <= width) {
        let mut sizes = kernels.dense.iter().flatten();
        let Some(dense) = sizes.find(|it| it.vectors() * kernels.lanes >= width) else { continue };
        let instructions = dense.vectors() as f32 + spreading;
        let cycles = COSTS.dense_instruction * instructions * (kernels.slowness)(&COSTS);
        if best.is_none_or(|best| cycles < best.0) {
            best = Some((cycles, kernels.name, dense));
        }
    }
    best
}

/// The rows for [`Terms::Complex`].
fn complex_rows(matrix: &[Vec<f64>]) -> Option<Vec<f64>> {
    let n = matrix.len() / 2;
    let mut weights = reserved(n * (n + 1)).ok()?;
    for row in 0..n / 2 * 2 + 1 {
        let (j, part) = (row.div_ceil(2), usize::from(row > 0 && row % 2 == 0));
        // An input that is its own image is read twice.
        let share = if 2 * j == n { 0.5 } else { 1.0 };
        for lane in 0..n / 2 * 2 {
            weights.push(share * matrix[2 * (1 + lane / 2) + part][2 * j]);
        }
    }
    Some(weights)
}

/// [`Terms::Real`], their rows, and the width of those.
fn real_terms(
    matrix: &[Vec<f64>],
    line: Line,
    may_halve: bool,
) -> Option<(Terms, Vec<f64>, usize)> {
    let (inputs, last) = (matrix[0].len(), matrix.len() - 1);
    let is_read = |j: usize| !(line.inverse && line.is_absent(j));
    let mirror = if is_read(1) { mirror(matrix) } else { None };
    let image = |j: usize| mirror.map_or(inputs - 1, |sum| (sum - j) % inputs);
    // Each term's input, and its share of that column.
    let mut terms = Vec::new();
    for j in (0..inputs).filter(|&j| j <= image(j) && is_read(j)) {
        terms.push((j, if mirror.is_some() && image(j) == j { 0.5 } else { 1.0 }));
    }
    let symmetry = match mirror {
        Some(_) => Symmetry::Inputs,
        // The kernel tells odd inputs by their places among the terms.
        None if may_halve && terms.len() == inputs && has_mirrored_outputs(matrix) => {
            Symmetry::Outputs
        }
        None => Symmetry::None,
    };
    if terms.len() % 2 == 1 {
        terms.insert(1, (0, 0.0));
    }
    let rows = if symmetry == Symmetry::Outputs { &matrix[..matrix.len() / 2] } else { matrix };
    let mut weights = reserved(terms.len() * rows.len()).ok()?;
    for &(j, share) in &terms {
        rows.iter().for_each(|row| weights.push(share * row[j]));
    }
    let term = |index: usize| terms.get(index).map_or([0, 0], |&(j, _)| [j, image(j)]);
    let has_zeros = !line.inverse && line.is_absent(1);
    let zeros = has_zeros.then_some([1, if line.is_absent(last) { last } else { 1 }]);
    let opening = [term(0), term(1), term(2)];
    Some((Terms::Real { opening, symmetry, zeros }, weights, rows.len()))
}

/// Whether both sides are even, and each row and its image are equal in the even columns and opposite
/// in the odd ones.
fn has_mirrored_outputs(matrix: &[Vec<f64>]) -> bool {
    let mirrors = |(row, image): (&Vec<f64>, &Vec<f64>)| {
        row.iter().zip(image).enumerate().all(|(j, (&a, &b))| a == if j % 2 == 0 { b } else { -b })
    };
    (matrix.len() | matrix[0].len()).is_multiple_of(2)
        && matrix.iter().zip(matrix.iter().rev()).all(mirrors)
}

/// A sum for which columns `j` and `sum − j` are equal in the even rows and opposite in the odd
/// ones. A column past the last is the first.
fn mirror(matrix: &[Vec<f64>]) -> Option<usize> {
    let inputs = matrix[0].len();
    (inputs - 1..inputs + 1).find(|&sum| {
        matrix.iter().enumerate().all(|(k, row)| {
            let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
            (0..inputs).all(|j| row[(sum - j) % inputs] == sign * row[j])
        })
    })
}
