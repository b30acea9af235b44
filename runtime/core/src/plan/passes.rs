//! A transform of any number of dimensions, as one pass along each axis.

use super::axis::AxisPlan;
use super::batch::LineStep;
use super::pass::AxisPass;
use super::transform::Transform;
use crate::buffer::aligned_len;
use crate::engine::{Crew, Float, LineColumns, OpCount, SIZES, plan_block};
use crate::{Error, Kind};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use kronel_maths::Lengths;
use kronel_maths::integers::product_of;

/// Small arrays go through each pass in groups of this size, which stay in the cache.
const GROUP_BYTES: usize = 8 << 10;

pub(super) struct ArrayPlan<T: Float> {
    passes: Vec<AxisPass<T>>,
    /// The reals in the input, and in the output.
    reals: [usize; 2],
    /// How many arrays are in a group.
    group: usize,
    /// The passes before this one write to scratch, since their results would not fit the output.
    first_to_output: usize,
    /// The reals in the two arrays that those passes write to in turn.
    spare_lens: [usize; 2],
    scratch_len: usize,
    /// The passes that are done on one slab of an array before the next, and the slabs in an array.
    slabs: (Range<usize>, usize),
}

impl<T: Float> ArrayPlan<T> {
    pub(super) fn new(transform: &Transform) -> Result<Self, Error> {
        if !T::from_f64(transform.factor()).to_f64().is_finite() {
            return Err(Error::ScaleNotFinite);
        }
        let passes = Self::passes(transform)?;
        let reals = [passes[0].reals()[0], passes[passes.len() - 1].reals()[1]];
        let group = (GROUP_BYTES / size_of::<T>() / reals[0].max(reals[1])).max(1);
        let first_to_output = passes.iter().rposition(AxisPass::resizes).unwrap_or(0);

        let (mut spare_lens, mut turn) = ([0; 2], 0);
        for pass in &passes[..first_to_output] {
            if turn == 0 || pass.resizes() {
                let len = aligned_len::<T>(group * pass.reals()[1]);
                spare_lens[turn % 2] = len.max(spare_lens[turn % 2]);
                turn += 1;
            }
        }
        let needs = passes.iter().map(|pass| pass.scratch_len(group));
        let scratch_len = needs.fold(0, usize::max) + spare_lens[0] + spare_lens[1];
        let slabs = Self::slabs(&passes, &transform.shape).filter(|_| first_to_output == 0);
        let slabs = slabs.unwrap_or((0..0, 1));
        Ok(ArrayPlan { passes, reals, group, first_to_output, spare_lens, scratch_len, slabs })
    }

    /// Passes along the last axes share the cache if they take a large array slab by slab.
    fn slabs(passes: &[AxisPass<T>], shape: &[usize]) -> Option<(Range<usize>, usize)> {
        let (bytes, all) = (passes[0].reals()[1] * size_of::<T>(), passes.len());
        let cut = |count: usize| {
            let inner = if passes[0].index < passes[1].index { all - count..all } else { 0..count };
            let outermost = passes[inner.clone()].iter().map(|pass| pass.index).min()?;
            let slabs = product_of(&shape[..outermost]);
            (slabs > 1 && bytes / slabs <= SIZES.second_level).then_some((inner, slabs))
        };
        (2..=all).rev().find_map(cut).filter(|_| bytes > SIZES.first_level)
    }

    /// The last axis goes first, with two exceptions. The other axes of an inverse `rdft` need complex
    /// data, and the first axis of a large `dft` is quickest from the input to the output.
    fn passes(transform: &Transform) -> Result<Vec<AxisPass<T>>, Error> {
        let mut order = transform.axes.clone();
        if (transform.kind, transform.inverse) != (Kind::Rdft, true) {
            let is_large = product_of(&transform.shape) > SIZES.second_level / size_of::<[T; 2]>();
            order[usize::from(transform.kind == Kind::Dft && is_large)..].reverse();
        }
        let mut shape = transform.shape.clone();
        let (mut largest, mut width) = (product_of(&shape) as u64, 1);
        for &index in &order {
            let line = transform.request(index, 1.0).line();
            check_length(line.kind, line.n)?;
            let ((inputs, input_width), (outputs, output_width)) =
                (line.elements_in(), line.elements_out());
            largest = largest / line.n as u64 * inputs.max(outputs) as u64;
            (shape[index], width) = (inputs, width.max(input_width).max(output_width));
        }
        // No array of this size could exist, and below it no sum of lengths here can overflow.
        let bytes = largest.saturating_mul((width * size_of::<T>()) as u64);
        if isize::try_from(bytes).is_err() {
            return Err(Error::OutOfMemory { bytes: bytes.try_into().unwrap_or(usize::MAX) });
        }
        // One pass scales for all, which rounds least. That along the rows does it for nothing.
        let scaled = order.iter().copied().max();
        let request = |index: usize| {
            transform.request(index, if Some(index) == scaled { transform.factor() } else { 1.0 })
        };
        let mut last_axes = Vec::new();
        for index in (0..shape.len()).rev().take_while(|index| order.contains(index)) {
            last_axes.insert(0, request(index));
        }
        let block = transform.window.is_none().then(|| plan_block(&last_axes));
        let (mut block, taken) = block.transpose()?.flatten().unzip();
        let in_block = shape.len() - taken.unwrap_or(0)..shape.len();
        let mut passes = Vec::new();
        for &index in &order {
            if !in_block.contains(&index) {
                passes.push(AxisPass::new(request(index), transform.window, &shape, index)?);
                shape[index] = request(index).line().elements_out().0;
            } else if let Some(block) = block.take_if(|_| index + 1 == in_block.end) {
                passes.push(AxisPass::of_block(block, &shape, in_block.start));
                in_block.clone().for_each(|at| shape[at] = request(at).line().elements_out().0);
            }
        }
        Ok(passes)
    }

    /// The only axis, if the transform is a single line.
    #[inline(always)]
    pub(super) fn as_line(&self) -> Option<&AxisPlan<T>> {
        match &self.passes[..] {
            [pass] => pass.as_line(),
            _ => None,
        }
    }

    pub(super) fn counts(&self) -> OpCount {
        self.passes.iter().fold(OpCount::default(), |total, pass| total + pass.counts())
    }

    fn run_group(&self, mut x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        let count = if self.first_to_output > 0 { y.len() / self.reals[1] } else { 0 };
        let (mut spare, scratch) = scratch.split_at_mut(self.spare_lens[0]);
        let (mut held, scratch) = scratch.split_at_mut(self.spare_lens[1]);
        let (early, late) = self.passes.split_at(self.first_to_output);
        for pass in early {
            let [before, after] = pass.reals().map(|reals| count * reals);
            if x.is_some() || pass.resizes() {
                let from = x.take().unwrap_or_else(|| &held[..before]);
                pass.run(Some(from), &mut spare[..after], scratch, crew);
                core::mem::swap(&mut spare, &mut held);
            } else {
                pass.run(None, &mut held[..after], scratch, crew);
            }
        }
        let mut x = if early.is_empty() { x } else { Some(&held[..count * late[0].reals()[0]]) };
        // Threads take a share of each pass instead.
        let is_alone = crew.shares::<T>(y.len()) == 1;
        let (inner, slabs) = if is_alone { self.slabs.clone() } else { (0..0, 1) };
        late[..inner.start].iter().for_each(|pass| pass.run(x.take(), y, scratch, crew));
        if !inner.is_empty() {
            let [inputs, outputs] = self.reals.map(|reals| reals / slabs);
            let mut x = x.take().map(|x| x.chunks(inputs));
            for y in y.chunks_mut(outputs) {
                let mut x = x.as_mut().and_then(Iterator::next);
                late[inner.clone()].iter().for_each(|pass| pass.run(x.take(), y, scratch, crew));
            }
        }
        late[inner.end..].iter().for_each(|pass| pass.run(x.take(), y, scratch, crew));
    }
}

/// Whether the kind exists at this length.
fn check_length(kind: Kind, n: usize) -> Result<(), Error> {
    match Lengths::of(kind) {
        lengths if lengths.contains(n) => Ok(()),
        Lengths::From(minimum) => Err(Error::TooShort { n, minimum }),
        Lengths::Even => Err(Error::OddLength { n }),
        lengths @ (Lengths::PowersOfTwo | Lengths::Hadamard) => {
            let [below, above] = lengths.around(n);
            Err(Error::NoHadamard { n, below, above })
        }
    }
}

impl<T: Float> LineStep<T> for ArrayPlan<T> {
    fn reals(&self) -> [usize; 2] {
        self.reals
    }

    fn scratch_len(&self) -> usize {
        self.scratch_len
    }

    fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        let [inputs, outputs] = self.reals.map(|reals| self.group * reals);
        let mut x = x.map(|x| x.chunks(inputs));
        for y in y.chunks_mut(outputs) {
            self.run_group(x.as_mut().and_then(Iterator::next), y, scratch, crew);
        }
    }

    fn down_columns(&self) -> Option<LineColumns<'_, T>> {
        None
    }
}

/// A line for each pass, in the order they run.
impl<T: Float> fmt::Display for ArrayPlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.passes.iter().try_for_each(|pass| write!(f, "\n  {pass}"))
    }
}
