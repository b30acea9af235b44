//! A small block as one step, which would finish while a pass for each axis was still starting.
//!
//! One axis goes to scratch, and the other from there to the output. With more than two axes, each
//! row is itself a block.

use super::algorithm::{Algorithm, Boxed, Io, count_lines};
use super::columns::small::BlockColumns;
use super::kernels::Cpu;
use super::scratch::{room, take};
use super::{Crew, Float, LineRequest, OpCount, Whole};
use crate::buffer::OutOfMemory;
use alloc::boxed::Box;
use core::fmt;
use kronel_maths::Kind;

struct Block<T: 'static> {
    rows: Boxed<T>,
    columns: BlockColumns<T>,
    /// For an inverse `rdft`, whose columns need complex data.
    ends_with_rows: bool,
    /// The reals in the output.
    outputs: usize,
    most_lines: usize,
}

/// The reals in the input and in the output of a block with these axes.
#[inline(never)]
pub fn reals(axes: &[LineRequest]) -> [usize; 2] {
    let (last, outer) = axes.split_last().expect("there is an axis");
    outer.iter().fold(last.reals(), |[inputs, outputs], axis| {
        [inputs * axis.line().elements_in().0, outputs * axis.line().elements_out().0]
    })
}

/// The transform along as many of the last axes as are quicker this way than in passes, if those
/// are two or more, and how many they are. The last holds the scale.
pub fn plan<T: Float>(
    cpu: Cpu<T>,
    axes: &[LineRequest],
) -> Result<Option<(Boxed<T>, usize)>, OutOfMemory> {
    let [.., down, along] = *axes else { return Ok(None) };
    let square = (down.line() == along.line()).then(|| Whole::generated(cpu, along, 2)).flatten();
    let mut taken = 1 + usize::from(square.is_some());
    let mut block = square.map(|whole| Box::new(whole) as Boxed<T>);
    let ends_with_rows = (along.kind, along.inverse) == (Kind::Rdft, true);
    while let Some(first) = axes.len().checked_sub(taken + 1) {
        let width = reals(&axes[first + 1..])[usize::from(!ends_with_rows)];
        let Some(columns) = BlockColumns::new(cpu, axes[first], width)? else { break };
        let rows = block.take().map_or_else(|| super::plan(cpu, along), Ok)?;
        let most_lines =
            cpu.sizes.tile_lines::<T>(columns.reals_in()).min(rows.most_lines() / columns.height());
        if most_lines == 0 {
            return Ok((taken > 1).then_some((rows, taken)));
        }
        let outputs = reals(&axes[first..])[1];
        block = Some(Box::new(Block { rows, columns, ends_with_rows, outputs, most_lines }));
        taken += 1;
    }
    Ok(block.map(|block| (block, taken)))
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
            + self.rows.apart_scratch_len().max(self.columns.scratch_len())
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
