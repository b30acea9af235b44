//! A small block as one step, which would finish while a pass for each axis was still starting.
//!
//! One axis goes to scratch, and the other from there to the output. With its sides apart, a kernel
//! down the columns can step back at the end of a row, and so takes any width. With more than
//! two axes, each row is itself a block.

use super::algorithm::{Algorithm, Boxed, Io, count_lines};
use super::columns::ShortColumns;
use super::costs::COSTS;
use super::kernels::memory::{SharedBand, Strip, cells};
use super::kernels::product::ProductJob;
use super::kernels::{Cpu, Kernels};
use super::scratch::{room, take};
use super::{Crew, Float, LineRequest, OpCount, Whole};
use crate::buffer::{OutOfMemory, reserved};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use kronel_maths::Kind;

struct Block<T: 'static> {
    rows: Boxed<T>,
    columns: BlockColumns<T>,
    /// Of the input, and of the output.
    heights: [usize; 2],
    /// The reals in a row, where the columns are transformed.
    width: usize,
    /// For an inverse `rdft`, whose columns need complex data.
    ends_with_rows: bool,
    /// The reals in the output.
    outputs: usize,
    most_lines: usize,
}

enum BlockColumns<T: 'static> {
    Codelet(ShortColumns<T>),
    /// A product with the matrix of a real kind, and whether that is the `dct2`.
    Matrix(&'static Kernels<T>, Vec<T>, bool),
}

/// The reals in the input and in the output of a block with these axes.
#[inline(never)]
pub fn reals(axes: &[LineRequest]) -> [usize; 2] {
    let (last, outer) = axes.split_last().expect("there is an axis");
    outer.iter().fold(last.reals(), |[inputs, outputs], axis| {
        [inputs * axis.line().elements_in().0, outputs * axis.line().elements_out().0]
    })
}

/// The transform along two or more axes, unless passes would be quicker. The last holds the scale.
pub fn plan<T: Float>(cpu: Cpu<T>, axes: &[LineRequest]) -> Result<Option<Boxed<T>>, OutOfMemory> {
    let (down, inner, along) = (axes[0], &axes[1..], axes[axes.len() - 1]);
    if inner.len() == 1
        && down.line() == along.line()
        && let Some(whole) = Whole::generated(cpu, along, 2)
    {
        return Ok(Some(Box::new(whole)));
    }
    let ends_with_rows = (along.kind, along.inverse) == (Kind::Rdft, true);
    let (height, parts) = down.line().elements_in();
    let width = reals(inner)[usize::from(!ends_with_rows)];
    let heights = [height, down.line().elements_out().0];
    if down.kind == Kind::Rdft || cpu.sizes.tile / size_of::<T>() / width < height {
        return Ok(None);
    }
    let kernels = cpu.fitting(width);
    let terms = (height * heights[1] * width.div_ceil(kernels.lanes)) as f32;
    let is_quick = COSTS.block_term * (kernels.slowness)(&COSTS) * terms
        < COSTS.column_pass + COSTS.column_point * (height * width) as f32;
    let columns = match ShortColumns::new(cpu, down, width, true) {
        Some(codelet) => BlockColumns::Codelet(codelet),
        None if parts == 1 && width >= kernels.lanes && is_quick => {
            let mut matrix = reserved(height * heights[1])?;
            down.matrix().iter().flatten().for_each(|&entry| matrix.push(T::from_f64(entry)));
            BlockColumns::Matrix(kernels, matrix, down.line().canonical().kind == Kind::Dct2)
        }
        None => return Ok(None),
    };
    let rows = if inner.len() == 1 { Some(super::plan(cpu, along)?) } else { plan(cpu, inner)? };
    let Some(rows) = rows else { return Ok(None) };
    let most_lines = cpu.sizes.tile_lines::<T>(height * width).min(rows.most_lines() / height);
    let outputs = reals(axes)[1];
    let block = Block { rows, columns, heights, width, ends_with_rows, outputs, most_lines };
    Ok((most_lines > 0).then(|| Box::new(block) as _))
}

impl<T: Float> Block<T> {
    fn run_columns(&self, blocks: usize, mut x: &[T], mut y: &mut [T]) {
        let &Block { heights: [inner, rows], width, .. } = self;
        match &self.columns {
            BlockColumns::Codelet(codelet) => {
                let from = SharedBand::whole(x, blocks * rows, width);
                codelet.run(from.into(), Strip::whole(cells(y), blocks * rows, width));
            }
            BlockColumns::Matrix(kernels, left, is_dct2) => {
                while let Some(y) = y.split_off_mut(..rows * width) {
                    let right = x.split_off(..inner * width).expect("the counts agree");
                    let product = cells(y);
                    (kernels.product)(&ProductJob { left, right, product, rows, inner, width });
                    // Sums of products do not cancel, but a constant block must give exact zeros.
                    if *is_dct2 && (1..inner).all(|row| right[row * width] == right[0]) {
                        (1..rows).for_each(|row| y[row * width] = T::default());
                    }
                }
            }
        }
    }
}

impl<T: Float> Algorithm<T> for Block<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (x, y) = io.split();
        let blocks = count_lines(y, self.outputs);
        let (between, scratch) = take(scratch, blocks * self.heights[0] * self.width);
        if self.ends_with_rows {
            self.run_columns(blocks, x.unwrap_or(y), between);
            self.rows.run(Io::apart(between, y), scratch, crew);
        } else {
            self.rows.run(Io::apart(x.unwrap_or(y), between), scratch, crew);
            self.run_columns(blocks, between, y);
        }
    }

    fn most_lines(&self) -> usize {
        self.most_lines
    }

    fn scratch_len(&self) -> usize {
        room(self.most_lines * self.heights[0] * self.width) + self.rows.apart_scratch_len()
    }

    fn counts(&self) -> OpCount {
        let [inputs, outputs] = self.heights;
        let columns = match &self.columns {
            BlockColumns::Codelet(codelet) => codelet.counts * (self.width / codelet.parts()),
            BlockColumns::Matrix(..) => {
                (OpCount::MUL * inputs + OpCount::ADD * (inputs - 1)) * (outputs * self.width)
            }
        };
        self.rows.counts() * inputs + columns
    }
}

impl<T> fmt::Display for Block<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, and ", self.rows)?;
        match &self.columns {
            BlockColumns::Codelet(codelet) => codelet.fmt(f),
            BlockColumns::Matrix(kernels, ..) => write!(f, "{} columns, matrix", kernels.name),
        }
    }
}
