//! The columns of a small block. Their sides are apart, so a kernel can step back at the end of a
//! row, and takes any width.

use super::short::ShortColumns;
use crate::buffer::{OutOfMemory, reserved};
use crate::engine::algorithm::{CorePlanner, Io};
use crate::engine::costs::{COSTS, Costs};
use crate::engine::crew::Crew;
use crate::engine::float::Float;
use crate::engine::kernels::memory::{SharedBand, Strip, cells};
use crate::engine::kernels::product::ProductJob;
use crate::engine::kernels::transpose::transpose_slices;
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::line::LinePlan;
use crate::engine::op_count::OpCount;
use crate::engine::request::LineRequest;
use crate::engine::scratch::{room, take};
use alloc::vec::Vec;
use core::fmt;
use kronel_maths::Kind;

pub struct BlockColumns<T: 'static> {
    /// Of the input, and of the output.
    heights: [usize; 2],
    /// The reals in a row, and in each of its elements.
    width: usize,
    parts: usize,
    way: BlockMethod<T>,
    /// A low estimate for one block. A codelet takes a whole batch in one call, and counts only that.
    pub cycles: f32,
}

enum BlockMethod<T: 'static> {
    Codelet(ShortColumns<T>),
    /// A product with the matrix of a real kind, and whether that is the `dct2`.
    Matrix(&'static Kernels<T>, Vec<T>, bool),
    /// Transposed out and back, for columns too few to fill a vector.
    Lines(LinePlan<T>),
}

/// The estimates for a block's columns that have no codelet.
pub struct BlockCycles {
    pub matrix: f32,
    pub lines: f32,
    /// Of a pass of their own, outside any block.
    pub pass: f32,
}

impl BlockCycles {
    pub fn of<T: Float>(cpu: Cpu<T>, costs: &Costs, down: LineRequest, width: usize) -> Self {
        let (kernels, [inputs, outputs]) = (cpu.fitting(width), heights(down));
        let terms = (inputs * outputs * width.div_ceil(kernels.lanes)) as f32;
        let pass = costs.column_pass + costs.column_point * (inputs * width) as f32;
        let matrix = costs.block_term * (kernels.slowness)(costs) * terms;
        BlockCycles { matrix, lines: costs.transposed_block * pass, pass }
    }
}

/// Of the input, and of the output.
#[inline(never)]
fn heights(down: LineRequest) -> [usize; 2] {
    [down.line().elements_in().0, down.line().elements_out().0]
}

impl<T: Float> BlockColumns<T> {
    /// For rows of `width` reals, unless the block is large or a pass would be quicker.
    pub fn new(
        cpu: Cpu<T>,
        down: LineRequest,
        width: usize,
        plan_line: CorePlanner<'_, T>,
    ) -> Result<Option<Self>, OutOfMemory> {
        let (height, parts) = down.line().elements_in();
        let fits = |bytes: usize| height <= bytes / size_of::<T>() / width;
        if fits(cpu.sizes.block)
            && let Some(codelet) = ShortColumns::new(cpu, down, width, true)
        {
            return Ok(Some(Self::by(BlockMethod::Codelet(codelet), down, width)));
        }
        if down.kind == Kind::Rdft || !fits(cpu.sizes.tile) {
            return Ok(None);
        }
        let is_narrow = width / parts < cpu.sizes.fewest_columns;
        let BlockCycles { matrix, lines, pass } = BlockCycles::of(cpu, &COSTS, down, width);
        let has_matrix = parts == 1 && width >= cpu.fitting(width).lanes;
        let (columns, cycles) = if has_matrix && matrix < if is_narrow { lines } else { pass } {
            (Self::by_matrix(cpu, down, width)?, matrix)
        } else if is_narrow {
            (Self::by_lines(down, width, plan_line)?, lines)
        } else {
            return Ok(None);
        };
        Ok(Some(BlockColumns { cycles: 2.0 * COSTS.call + cycles, ..columns }))
    }

    pub fn by_matrix(cpu: Cpu<T>, down: LineRequest, width: usize) -> Result<Self, OutOfMemory> {
        let mut matrix = reserved(heights(down).into_iter().product())?;
        down.matrix().iter().flatten().for_each(|&entry| matrix.push(T::from_f64(entry)));
        let is_dct2 = down.line().canonical().kind == Kind::Dct2;
        Ok(Self::by(BlockMethod::Matrix(cpu.fitting(width), matrix, is_dct2), down, width))
    }

    pub fn by_lines(
        down: LineRequest,
        width: usize,
        plan_line: CorePlanner<'_, T>,
    ) -> Result<Self, OutOfMemory> {
        let lines = LinePlan::around(plan_line(down)?, down.reals());
        Ok(Self::by(BlockMethod::Lines(lines), down, width))
    }

    fn by(way: BlockMethod<T>, down: LineRequest, width: usize) -> Self {
        let parts = down.line().elements_in().1;
        BlockColumns { heights: heights(down), width, parts, way, cycles: COSTS.call }
    }

    /// The rows of the input.
    pub fn height(&self) -> usize {
        self.heights[0]
    }

    pub fn reals_in(&self) -> usize {
        self.heights[0] * self.width
    }

    pub fn scratch_len(&self) -> usize {
        let BlockMethod::Lines(lines) = &self.way else { return 0 };
        room(self.reals_in()) + room(self.heights[1] * self.width) + lines.scratch_len()
    }

    pub fn counts(&self) -> OpCount {
        let each = match &self.way {
            BlockMethod::Codelet(codelet) => codelet.counts,
            BlockMethod::Matrix(..) => OpCount::of_matrix(self.heights),
            BlockMethod::Lines(lines) => lines.counts(),
        };
        each * (self.width / self.parts)
    }

    /// Transforms so many `blocks`, back to back.
    #[inline]
    pub fn run(&self, blocks: usize, x: &[T], y: &mut [T], scratch: &mut [T]) {
        let &BlockColumns { heights: [inner, rows], width, parts, .. } = self;
        match &self.way {
            BlockMethod::Codelet(codelet) => {
                let from = SharedBand::whole(x, blocks * rows, width);
                codelet.run(from.into(), Strip::whole(cells(y), blocks * rows, width));
            }
            BlockMethod::Matrix(kernels, left, is_dct2) => self.each_block(x, y, |right, y| {
                let product = cells(y);
                (kernels.product)(&ProductJob { left, right, product, rows, inner, width });
                // Sums of products do not cancel, but a constant block must give exact zeros.
                if *is_dct2 && (1..inner).all(|row| right[row * width] == right[0]) {
                    (1..rows).for_each(|row| y[row * width] = T::default());
                }
            }),
            BlockMethod::Lines(lines) => self.each_block(x, y, |x, y| {
                let (before, scratch) = take(scratch, x.len());
                let (after, scratch) = take(scratch, y.len());
                let (count, is_complex) =
                    if parts == 2 { (width / 2, true) } else { (width, false) };
                transpose_slices((x, width), (before, inner * parts), [inner, count], is_complex);
                lines.run(Io::apart(before, after), scratch, Crew::ALONE);
                transpose_slices((after, rows * parts), (y, width), [count, rows], is_complex);
            }),
        }
    }

    #[inline(always)]
    fn each_block(&self, mut x: &[T], mut y: &mut [T], mut work: impl FnMut(&[T], &mut [T])) {
        while let Some(y) = y.split_off_mut(..self.heights[1] * self.width) {
            work(x.split_off(..self.reals_in()).expect("the counts agree"), y);
        }
    }
}

impl<T> fmt::Display for BlockColumns<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.way {
            BlockMethod::Codelet(codelet) => codelet.fmt(f),
            BlockMethod::Matrix(kernels, ..) => write!(f, "{} columns, matrix", kernels.name),
            BlockMethod::Lines(lines) => write!(f, "transposed columns, {lines}"),
        }
    }
}
