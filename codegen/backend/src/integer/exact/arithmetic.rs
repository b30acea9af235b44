//! One pass's sums, on registers.
//!
//! A register holds some sums of a step, each for the same few lines. At one extreme it holds a
//! single sum for as many lines as it has lanes, which needs no shuffle between steps. At the other
//! it holds many sums of one line, which suits a block too small to fill the lanes with lines.

use std::ops::Range;

use super::builder::LoopBuilder;
use super::folds::{FoldLimits, Folded, WholeSum};
use super::gather::{Origins, gather};
use super::held::Held;
use super::program::{BLOCK_SHORTS, Interleave, Lane};
use super::sums::RegisterSum;
use super::task::BoundedPass;
use crate::collecting::Collecting;
use crate::integer::interval::Interval;

/// The lanes of a pass's inputs, and of its results. If they differ, its products take pairs.
#[derive(Clone, Copy)]
pub(super) struct Widths {
    pub inputs: Lane,
    pub sums: Lane,
}

impl Widths {
    /// The narrowest that cannot overflow, if 32 bits are enough.
    pub fn of(bounded: &BoundedPass) -> Option<Widths> {
        let sums = Lane::holding(bounded.sums.union(bounded.inputs))?;
        let is_short = |&entry: &i64| i16::try_from(entry).is_ok();
        let takes_pairs = bounded.inputs.fits(Interval::I16)
            && bounded.pass.matrix.iter().flatten().all(is_short);
        Some(Widths { inputs: if takes_pairs { Lane::I16 } else { sums }, sums })
    }

    /// The factorizations of the pass that these widths allow, deepest first.
    pub fn factorizations(self, bounded: &BoundedPass) -> impl Iterator<Item = Folded> {
        let paired_inputs = (self.inputs != self.sums).then_some(bounded.inputs);
        let folded = move |depth| {
            Folded::new(
                &bounded.pass.matrix,
                bounded.pass.rounding(),
                FoldLimits { depth, paired_inputs },
            )
        };
        std::iter::successors(Some(folded(usize::MAX)), move |last| {
            last.depth.checked_sub(1).map(folded)
        })
    }
}

/// How a pass is spread over lanes.
#[derive(Clone, Copy)]
pub(super) struct Spread<'a> {
    pub folded: &'a Folded,
    /// The most lines in a register.
    pub lines: usize,
    /// Whether neighbouring lanes hold different lines, rather than different sums.
    pub lines_innermost: bool,
    /// Whether the inputs are first given this same layout, before any are paired.
    pub arranges_inputs: bool,
    /// Whether each sum of a register starts at the next pair of inputs, rather than all at the first.
    /// A line's pairs can then stay in the lanes that they came in.
    pub staggers_pairs: bool,
}

impl Spread<'_> {
    /// Which of a register's sums, and which of its lines, one of its `lanes` is for.
    fn place(&self, lane: usize, lanes: usize) -> (usize, usize) {
        let lines = self.lines.min(lanes);
        let sums = lanes / lines;
        if self.lines_innermost { (lane / lines, lane % lines) } else { (lane % sums, lane / sums) }
    }
}

pub(super) fn transform(
    builder: &mut LoopBuilder,
    inputs: &Held,
    bounded: &BoundedPass,
    widths: Widths,
    lines: Range<usize>,
    spread: Spread,
) -> Held {
    let (pass, folded) = (bounded.pass, spread.folded);
    let columns = pass.matrix[0].len();
    let places = vec![vec![None; lines.len()]; columns + folded.sums().count()];
    let mut steps = StepBuilder { builder, spread, line_count: lines.len(), places };
    for &(position, register, lane) in &inputs.places {
        steps.places[position[pass.axis]][position[1 - pass.axis] - lines.start] =
            Some((register, lane));
    }
    if spread.arranges_inputs {
        let copy = |signal| WholeSum { signal, terms: vec![(signal, 1)], constant: 0 };
        steps.run(&(0..columns).map(copy).collect_vec(), widths.inputs, widths.inputs);
    }
    folded.input_steps.iter().for_each(|step| steps.run(step, widths.inputs, widths.inputs));
    steps.run(&folded.products, widths.inputs, widths.sums);
    folded.output_steps.iter().for_each(|step| steps.run(step, widths.sums, widths.sums));
    let mut places = Vec::new();
    for (index, &signal) in folded.outputs.iter().enumerate() {
        for (line, place) in lines.clone().zip(&steps.places[signal]) {
            let (register, lane) = place.expect("every output is computed");
            places.push((pass.position(index, line), register, lane));
        }
    }
    let sums = Held { lane: widths.sums, range: bounded.sums, places };
    sums.shifted_right(builder, pass.shift.unwrap_or(0))
}

/// For each lane of a register, a sum and the line that it is for.
type Layout<'a> = Vec<Option<(&'a WholeSum, usize)>>;

struct StepBuilder<'a> {
    builder: &'a mut LoopBuilder,
    spread: Spread<'a>,
    line_count: usize,
    /// For each signal and each line, the register and the lane.
    places: Vec<Origins>,
}

impl StepBuilder<'_> {
    fn run(&mut self, step: &[WholeSum], from: Lane, to: Lane) {
        let layouts = self.layouts(step, to);
        let terms_at_once = to.shorts() / from.shorts();
        let (mut wanted, mut weights) = (Vec::<Origins>::new(), Vec::new());
        for layout in &layouts {
            let longest = layout.iter().flatten().map(|(sum, _)| sum.terms.len()).max();
            let mut own = Vec::new();
            let span = longest.unwrap_or(0).next_multiple_of(terms_at_once);
            for first in (0..span).step_by(terms_at_once) {
                let (mut origins, mut factors) = (Origins::new(), Vec::new());
                for (number, lane) in layout.iter().enumerate() {
                    let is_staggered = self.spread.staggers_pairs && terms_at_once > 1;
                    let ahead =
                        if is_staggered { self.spread.place(number, layout.len()).0 } else { 0 };
                    let first = (first + ahead * terms_at_once) % span;
                    for index in first..first + terms_at_once {
                        let term =
                            lane.and_then(|(sum, line)| Some((*sum.terms.get(index)?, line)));
                        origins
                            .push(term.and_then(|((signal, _), line)| self.places[signal][line]));
                        factors.push(lane.map(|_| term.map_or(0, |((_, weight), _)| weight)));
                    }
                }
                if factors.iter().flatten().any(|&weight| weight != 0) {
                    wanted.push(origins);
                    own.push(factors);
                }
            }
            weights.push(own);
        }
        let mut operands = gather(self.builder, from, &wanted).into_iter();
        let sum = |(layout, weights): (&Layout, Vec<_>)| RegisterSum {
            operands: operands.by_ref().take(weights.len()).collect_vec(),
            weights,
            constants: layout.iter().map(|lane| lane.map(|(sum, _)| sum.constant)).collect_vec(),
        };
        let sums = layouts.iter().zip(weights).map(sum).collect_vec();
        let totals = if from == to {
            sums.iter().map(|sum| sum.of_singles(self.builder, to)).collect_vec()
        } else {
            RegisterSum::of_pairs(self.builder, &sums)
        };
        for (layout, total) in layouts.iter().zip(totals) {
            for (lane, held) in layout.iter().enumerate() {
                if let Some((sum, line)) = *held {
                    self.places[sum.signal][line] = Some((total, lane));
                }
            }
        }
    }

    fn layouts<'s>(&self, step: &'s [WholeSum], lane: Lane) -> Vec<Layout<'s>> {
        let (lanes, shorts) = (self.builder.lanes(lane), self.builder.shorts);
        let lines = self.spread.lines.min(lanes);
        let mut order = (0..self.line_count.next_multiple_of(lines)).collect_vec();
        if lines < self.spread.lines {
            // The order that interleaving gives, and that packing undoes.
            let interleave = Interleave { unit: 1, span: BLOCK_SHORTS };
            let halves = (0..2).flat_map(|half| interleave.picks(half, shorts).step_by(2));
            let halves = halves.collect_vec();
            for whole in order.chunks_exact_mut(shorts) {
                let first = whole[0];
                whole.iter_mut().zip(&halves).for_each(|(line, half)| *line = first + half);
            }
        }
        let sums_in_each = lanes / lines;
        let layout = |sums: &'s [WholeSum], group: &[usize]| {
            let held = |lane: usize| {
                let (sum, line) = self.spread.place(lane, lanes);
                sums.get(sum).zip(Some(group[line]).filter(|&line| line < self.line_count))
            };
            (0..lanes).map(held).collect_vec()
        };
        let of_group = |group| step.chunks(sums_in_each).map(move |sums| layout(sums, group));
        order.chunks(lines).flat_map(of_group).collect_vec()
    }
}
