//! A small block as one step, which would finish while a pass for each axis was still starting.
//!
//! It goes through a few [stages](Stage), from one array of scratch to another. With more than two
//! axes, each row is itself a block. The smallest are a product with their whole matrix instead.

pub(super) mod choice;
pub(super) mod stage;

use super::algorithm::{Algorithm, Boxed, CorePlanner, Io, count_lines};
use super::kernels::Cpu;
use super::request::block_reals;
use super::scratch::room;
use super::{Crew, Float, LinePlan, LineRequest, OpCount, Whole};
use crate::buffer::OutOfMemory;
use alloc::boxed::Box;
use alloc::vec::Vec;
use choice::BlockProblem;
use core::fmt;
use stage::{Stage, Stages};

pub(super) struct Block<T: 'static> {
    /// At least two, so that a run in place has read all of its input before it writes.
    stages: Vec<Stage<T>>,
    /// The reals in the output.
    outputs: usize,
    most_lines: usize,
    /// The reals in each of the two arrays of scratch.
    between: [usize; 2],
}

/// The transform along as many of the last axes as are quicker this way than in passes, if those
/// are two or more, and how many they are. The last holds the scale.
pub fn plan<T: Float>(
    cpu: Cpu<T>,
    axes: &[LineRequest],
    plan_line: CorePlanner<'_, T>,
) -> Result<Option<(LinePlan<T>, usize)>, OutOfMemory> {
    let [.., down, along] = *axes else { return Ok(None) };
    let square = (down.line() == along.line()).then(|| Whole::generated(cpu, along, 2)).flatten();
    // The block takes the axes from `first` on, and its steps take at least so many cycles.
    let (mut first, mut cycles) = (axes.len() - 1 - usize::from(square.is_some()), 0.0);
    let mut block = square.map(|whole| Box::new(whole) as Boxed<T>);
    while first > 0 {
        let problem = BlockProblem::new(cpu, axes[first - 1], &axes[first..]);
        let Some((columns, own_cycles)) = problem.columns() else { break };
        first -= 1;
        cycles = cycles * problem.height as f32 + own_cycles;
        block = Some(if let Some(product) = Whole::of_block(cpu, &axes[first..], cycles) {
            cycles = product.cycles;
            Box::new(product)
        } else {
            Box::new(Block::new(cpu, problem.stages(&columns, block.take(), plan_line)?))
        });
    }
    let taken = &axes[first..];
    Ok(block.map(|block| (LinePlan::around(block, block_reals(taken)), taken.len())))
}

impl<T: Float> Block<T> {
    pub fn new(cpu: Cpu<T>, Stages(stages): Stages<T>) -> Self {
        let (last, earlier) = stages.split_last().expect("there is a stage");
        let (outputs, mut between) = (last.outputs(), [0; 2]);
        for (at, stage) in earlier.iter().enumerate() {
            between[at % 2] = stage.outputs().max(between[at % 2]);
        }
        let most_lines = cpu.sizes.tile_lines::<T>(between[0].max(between[1]));
        let between = between.map(|reals| room(most_lines * reals));
        Block { stages, outputs, most_lines, between }
    }
}

impl<T: Float> Algorithm<T> for Block<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], _: Crew<'_>) {
        let ((x, y), [first, middle @ .., last]) = (io.split(), &self.stages[..]) else {
            unreachable!("there are two")
        };
        let blocks = count_lines(y, self.outputs);
        let (mut from, scratch) = scratch.split_at_mut(self.between[0]);
        let (mut to, scratch) = scratch.split_at_mut(self.between[1]);
        let mut len = blocks * first.outputs();
        first.run(blocks, x.unwrap_or(y), &mut from[..len], scratch);
        for stage in middle {
            let inputs = core::mem::replace(&mut len, blocks * stage.outputs());
            stage.run(blocks, &from[..inputs], &mut to[..len], scratch);
            core::mem::swap(&mut from, &mut to);
        }
        last.run(blocks, &from[..len], y, scratch);
    }

    fn most_lines(&self) -> usize {
        self.most_lines
    }

    fn scratch_len(&self) -> usize {
        let own = self.stages.iter().map(Stage::scratch_len).fold(0, usize::max);
        self.between[0] + self.between[1] + own
    }

    fn counts(&self) -> OpCount {
        self.stages.iter().fold(OpCount::default(), |total, stage| total + stage.counts)
    }
}

impl<T> fmt::Display for Block<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut stages = self.stages.iter().enumerate();
        stages.try_for_each(|(at, stage)| write!(f, "{}{stage}", if at > 0 { "; " } else { "" }))
    }
}
