//! A small block as one step, which would finish while a pass for each axis was still starting.
//!
//! One axis goes to scratch, and the other from there to the output. With more than two axes, each
//! row is itself a block. The smallest are a product with their whole matrix instead.

use super::algorithm::{Algorithm, Boxed, CorePlanner, Io, count_lines};
use super::columns::small::BlockColumns;
use super::kernels::Cpu;
use super::request::block_reals;
use super::scratch::{room, take};
use super::{Crew, Float, LinePlan, LineRequest, OpCount, Whole};
use crate::buffer::OutOfMemory;
use alloc::boxed::Box;
use core::fmt;
use kronel_maths::Kind;

struct Block<T: 'static> {
    rows: LinePlan<T>,
    columns: BlockColumns<T>,
    /// For an inverse `rdft`, whose columns need complex data.
    ends_with_rows: bool,
    /// The reals in the output.
    outputs: usize,
    most_lines: usize,
}

/// The transform along as many of the last axes as are quicker this way than in passes, if those
/// are two or more, and how many they are. The last holds the scale.
pub fn plan<T: Float>(
    cpu: Cpu<T>,
    axes: &[LineRequest],
    plan_line: CorePlanner<'_, T>,
) -> Result<Option<(LinePlan<T>, usize)>, OutOfMemory> {
    let [.., down, along] = *axes else { return Ok(None) };
    let ends_with_rows = (along.kind, along.inverse) == (Kind::Rdft, true);
    let square = (down.line() == along.line()).then(|| Whole::generated(cpu, along, 2)).flatten();
    // The block takes the axes from `first` on, and its steps take at least so many cycles.
    let (mut first, mut cycles) = (axes.len() - 1 - usize::from(square.is_some()), 0.0);
    let mut block = square.map(|whole| Box::new(whole) as Boxed<T>);
    while first > 0 {
        let width = block_reals(&axes[first..])[usize::from(!ends_with_rows)];
        let Some(columns) = BlockColumns::new(cpu, axes[first - 1], width, plan_line)? else {
            break;
        };
        cycles = cycles * columns.height() as f32 + columns.cycles;
        if let Some(product) = Whole::of_block(cpu, &axes[first - 1..], cycles) {
            (first, cycles) = (first - 1, product.cycles);
            block = Some(Box::new(product));
            continue;
        }
        let rows = block.take().map_or_else(|| plan_line(along), Ok)?;
        let rows = LinePlan::around(rows, block_reals(&axes[first..]));
        let most_lines = cpu.sizes.tile_lines::<T>(columns.reals_in());
        first -= 1;
        let outputs = block_reals(&axes[first..])[1];
        block = Some(Box::new(Block { rows, columns, ends_with_rows, outputs, most_lines }));
    }
    let taken = &axes[first..];
    Ok(block.map(|block| (LinePlan::around(block, block_reals(taken)), taken.len())))
}

impl<T: Float> Algorithm<T> for Block<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (x, y) = io.split();
        let blocks = count_lines(y, self.outputs);
        let (between, scratch) = take(scratch, blocks * self.columns.reals_in());
        if self.ends_with_rows {
            self.columns.run(blocks, x.unwrap_or(y), between, scratch);
            self.rows.run(Io::apart(between, y), scratch, crew);
        } else {
            self.rows.run(Io::apart(x.unwrap_or(y), between), scratch, crew);
            self.columns.run(blocks, between, y, scratch);
        }
    }

    fn most_lines(&self) -> usize {
        self.most_lines
    }

    fn scratch_len(&self) -> usize {
        room(self.most_lines * self.columns.reals_in())
            + self.rows.scratch_len().max(self.columns.scratch_len())
    }

    fn counts(&self) -> OpCount {
        self.rows.counts() * self.columns.height() + self.columns.counts()
    }
}

impl<T> fmt::Display for Block<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, and {}", self.rows, self.columns)
    }
}
