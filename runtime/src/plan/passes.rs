//! A transform of any number of dimensions, as one pass along each axis.

use super::axis::Axis;
use super::batch::{Batch, Helpers, Step, tiled_scratch_len};
use super::buffer::aligned_len;
use super::element::Float;
use super::grid::{Grid, GridMut};
use super::{Kind, Operations, Transform};
use crate::Error;
use alloc::vec::Vec;
use core::fmt;

/// Small arrays go through each pass in groups of this size, which stay in the cache.
const GROUP_BYTES: usize = 8 << 10;

pub(super) struct Passes<T: Float> {
    passes: Vec<Pass<T>>,
    /// The reals in the input, and in the output.
    reals: [usize; 2],
    /// How many arrays are in a group.
    group: usize,
    /// The passes before this one write to scratch, since their results would not fit the output.
    first_to_output: usize,
    /// The reals in the two arrays that those passes write to in turn.
    spare_lens: [usize; 2],
    scratch_len: usize,
}

struct Pass<T: Float> {
    index: usize,
    axis: Axis<T>,
    /// The number of lines in one array.
    lines: usize,
    /// The elements from one point of a line to the next.
    inner: usize,
}

impl<T: Float> Pass<T> {
    /// The reals in one array, before and after.
    fn reals(&self) -> [usize; 2] {
        self.axis.reals().map(|reals| reals * self.lines)
    }

    fn resizes(&self) -> bool {
        self.axis.widths[0] != self.axis.widths[1] || self.reals()[0] != self.reals()[1]
    }

    fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], helpers: Helpers<'_>) {
        let (lens, widths) = (self.axis.lens(), self.axis.widths);
        let outer = y.len() / (lens[1] * widths[1] * self.inner);
        let x = x.map(|x| Grid::along(x, widths[0], [outer, lens[0], self.inner]));
        let y = GridMut::along(y, widths[1], [outer, lens[1], self.inner]);
        Batch { x, y }.run(&self.axis, scratch, helpers);
    }
}

impl<T: Float> Passes<T> {
    pub(super) fn new(transform: &Transform) -> Result<Self, Error> {
        let passes = Self::plan_each_axis(transform)?;
        let reals = [passes[0].reals()[0], passes[passes.len() - 1].reals()[1]];
        let group = (GROUP_BYTES / size_of::<T>() / reals[0].max(reals[1])).max(1);
        let first_to_output = passes.iter().rposition(Pass::resizes).unwrap_or(0);

        let (mut spare_lens, mut turn) = ([0; 2], 0);
        for pass in &passes[..first_to_output] {
            if turn == 0 || pass.resizes() {
                let len = aligned_len::<T>(group * pass.reals()[1]);
                spare_lens[turn % 2] = len.max(spare_lens[turn % 2]);
                turn += 1;
            }
        }
        let needs = passes.iter().map(|pass| match pass.inner {
            1 => pass.axis.scratch_len(),
            _ => tiled_scratch_len(&pass.axis, group * pass.lines),
        });
        let scratch_len = needs.fold(0, usize::max) + spare_lens[0] + spare_lens[1];
        Ok(Passes { passes, reals, group, first_to_output, spare_lens, scratch_len })
    }

    /// The last axis goes first, but last in an inverse `rdft`, whose other axes need complex data.
    fn plan_each_axis(transform: &Transform) -> Result<Vec<Pass<T>>, Error> {
        let mut order = transform.axes.clone();
        if (transform.kind, transform.inverse) != (Kind::Rdft, true) {
            order.reverse();
        }
        let mut shape = transform.shape.clone();
        let mut largest = shape.iter().product::<usize>() as u64;
        let mut axes = Vec::new();
        for &index in &order {
            // One pass scales for all, which rounds least.
            let scale = if axes.is_empty() { transform.scale() } else { 1.0 };
            let axis = Axis::<T>::new(transform, index, scale)?;
            let [inputs, outputs] = axis.lens();
            largest = largest / shape[index] as u64 * inputs.max(outputs) as u64;
            shape[index] = inputs;
            axes.push(axis);
        }
        // No array of this size could exist, and below it no sum of lengths here can overflow.
        let width = axes[0].widths[0].max(axes[0].widths[1]);
        let bytes = largest.saturating_mul((width * size_of::<T>()) as u64);
        if isize::try_from(bytes).is_err() {
            return Err(Error::OutOfMemory { bytes: bytes.try_into().unwrap_or(usize::MAX) });
        }
        let place = |(index, axis): (usize, Axis<T>)| {
            shape[index] = axis.lens()[1];
            let inner = shape[index + 1..].iter().product();
            Pass { index, axis, lines: shape[..index].iter().product::<usize>() * inner, inner }
        };
        Ok(order.into_iter().zip(axes).map(place).collect())
    }

    /// The only axis, if the transform is a single line.
    #[inline(always)]
    pub(super) fn as_line(&self) -> Option<&Axis<T>> {
        match &self.passes[..] {
            [pass] if pass.lines == 1 => Some(&pass.axis),
            _ => None,
        }
    }

    pub(super) fn operations(&self) -> Operations {
        self.passes.iter().fold(Operations { adds: 0, muls: 0 }, |total, pass| {
            let (each, lines) = (pass.axis.operations(), pass.lines as u64);
            let add = |total: u64, each: u64| total.saturating_add(each.saturating_mul(lines));
            Operations { adds: add(total.adds, each.adds), muls: add(total.muls, each.muls) }
        })
    }

    fn run_group(&self, mut x: Option<&[T]>, y: &mut [T], scratch: &mut [T], helpers: Helpers<'_>) {
        let count = y.len() / self.reals[1];
        let (mut spare, scratch) = scratch.split_at_mut(self.spare_lens[0]);
        let (mut held, scratch) = scratch.split_at_mut(self.spare_lens[1]);
        let (early, late) = self.passes.split_at(self.first_to_output);
        for pass in early {
            let [before, after] = pass.reals().map(|reals| count * reals);
            if x.is_some() || pass.resizes() {
                let from = x.take().unwrap_or_else(|| &held[..before]);
                pass.run(Some(from), &mut spare[..after], scratch, helpers);
                core::mem::swap(&mut spare, &mut held);
            } else {
                pass.run(None, &mut held[..after], scratch, helpers);
            }
        }
        let mut x = if early.is_empty() { x } else { Some(&held[..count * late[0].reals()[0]]) };
        for pass in late {
            pass.run(x.take(), y, scratch, helpers);
        }
    }
}

impl<T: Float> Step<T> for Passes<T> {
    fn reals(&self) -> [usize; 2] {
        self.reals
    }

    fn scratch_len(&self) -> usize {
        self.scratch_len
    }

    fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], helpers: Helpers<'_>) {
        let [inputs, outputs] = self.reals.map(|reals| self.group * reals);
        let mut x = x.map(|x| x.chunks(inputs));
        for y in y.chunks_mut(outputs) {
            self.run_group(x.as_mut().and_then(Iterator::next), y, scratch, helpers);
        }
    }
}

/// A line for each pass, in the order they run.
impl<T: Float> fmt::Display for Passes<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.passes.iter().try_for_each(|Pass { index, axis, lines, .. }| match lines {
            1 => write!(f, "\n  axis {index}: {axis}"),
            _ => write!(f, "\n  axis {index}, {lines} times: {axis}"),
        })
    }
}
