//! A sparse step that a pass of a DFT can do on its way: one that treats the DFT's elements one by
//! one, and in each of a few equal pieces treats them alike.
//!
//! The twiddles round a DCT-IV are such steps, and so are an MDCT's fold, a window, the reordering
//! of a DCT-II and padding with zeros. The untangling of a real DFT is not, since it mixes bins.

use super::assembly::Assembly;
use super::lines::{Lines, SweepPort};
use super::sparse::{ResultGroup, StepMatrix, deltas};
use super::sweep::{LinearMap, Weight};
use crate::collecting::Collecting;
use crate::sorting::Sorting;

/// A step in more pieces would leave the pass few radices to choose from.
const MOST_PIECES: usize = 4;

pub(super) struct FusibleStep {
    /// For each element of the DFT, the results that make it, or that are made from it.
    elements: Vec<ResultGroup>,
    /// The radix of the pass must be a multiple of this, so that each of its rows is in one piece.
    pub pieces: usize,
}

impl FusibleStep {
    /// For a step whose results are `len` elements of `unit` reals.
    pub fn of_inputs(step: &StepMatrix, (len, unit): (usize, usize)) -> Option<Self> {
        let mut elements = vec![ResultGroup::new(); len];
        step.results().for_each(|result| elements[result.0 / unit].push(result.clone()));
        elements.iter_mut().for_each(|parts| parts.order_by(|(index, _)| *index));
        FusibleStep::new(elements)
    }

    /// For a step that reads `len` complex elements.
    pub fn of_outputs(step: &StepMatrix, len: usize) -> Option<Self> {
        let mut elements = vec![ResultGroup::new(); len];
        for result @ (_, entries) in step.results() {
            let element = entries.first()?.index / 2;
            if entries.iter().any(|entry| entry.index / 2 != element) {
                return None;
            }
            elements[element].push(result.clone());
        }
        for results in &mut elements {
            results.order_by(|(index, entries)| (entries[0].index, *index));
        }
        FusibleStep::new(elements)
    }

    fn new(elements: Vec<ResultGroup>) -> Option<Self> {
        let is_even = |piece: &[ResultGroup]| {
            let mut steps = piece.windows(2).map(|pair| deltas(&pair[0], &pair[1]));
            steps
                .next()
                .flatten()
                .is_some_and(|first| steps.all(|step| step.as_ref() == Some(&first)))
        };
        let len = elements.len();
        let pieces = (1..=MOST_PIECES).find(|&pieces| {
            len.is_multiple_of(pieces) && elements.chunks(len / pieces).all(is_even)
        })?;
        Some(FusibleStep { elements, pieces })
    }

    /// Whether the results of neighbouring elements leave gaps. Their mirror images fill those.
    pub fn leaves_gaps(&self) -> bool {
        let written = self.elements[..2].iter().flatten().map(|result| result.0).collect_vec();
        written.iter().any(|index| written.iter().all(|other| other.abs_diff(*index) != 1))
    }

    /// What a sweep reads from `source`, and the map from that to `count` elements of the DFT.
    /// `element(i, turns)` is which the `i`th of them is.
    pub fn before<const N: usize>(
        &self,
        assembly: &mut Assembly,
        source: &Lines,
        axes: [usize; N],
        count: usize,
        element: impl Fn(usize, [usize; N]) -> usize,
    ) -> (Vec<SweepPort>, LinearMap) {
        let mut reads: Vec<SweepPort> = Vec::new();
        let map = self.map(assembly, axes, count, &element, |i, result, term| {
            let port =
                source.real_at(axes, |at| self.elements[element(i, at)][result].1[term].index);
            reads.iter().position(|known| *known == port).unwrap_or_else(|| {
                reads.push(port);
                reads.len() - 1
            })
        });
        (reads, map)
    }

    /// The same from the DFT to `target`: the map, and where its results go.
    pub fn after<const N: usize>(
        &self,
        assembly: &mut Assembly,
        target: &Lines,
        axes: [usize; N],
        count: usize,
        element: impl Fn(usize, [usize; N]) -> usize,
    ) -> (LinearMap, Vec<SweepPort>) {
        let results = |i, at| &self.elements[element(i, at)];
        let part =
            |i, result: usize, term: usize| 2 * i + results(i, [0; N])[result].1[term].index % 2;
        let map = self.map(assembly, axes, count, &element, part);
        let mut writes = Vec::new();
        for i in 0..count {
            let port = |result: usize| target.real_at(axes, |at| results(i, at)[result].0);
            writes.extend((0..results(i, [0; N]).len()).map(port));
        }
        (map, writes)
    }

    /// The sums for those elements. `operand(i, result, term)` is the value that a term weighs.
    fn map<const N: usize>(
        &self,
        assembly: &mut Assembly,
        axes: [usize; N],
        count: usize,
        element: &impl Fn(usize, [usize; N]) -> usize,
        mut operand: impl FnMut(usize, usize, usize) -> usize,
    ) -> LinearMap {
        let strides: [usize; N] = std::array::from_fn(|axis| axes[..axis].iter().product());
        let (mut columns, mut operands) = (Vec::new(), Vec::<Vec<usize>>::new());
        for i in 0..count {
            let at = |turn: usize| std::array::from_fn(|axis| turn / strides[axis] % axes[axis]);
            let turns = (0..axes.iter().product())
                .map(|turn| &self.elements[element(i, at(turn))])
                .collect_vec();
            for (result, (_, entries)) in turns[0].iter().enumerate() {
                let column = |term: usize| {
                    turns.iter().map(|turn| turn[result].1[term].weight).collect_vec()
                };
                columns.extend((0..entries.len()).map(column));
                operands
                    .push((0..entries.len()).map(|term| operand(i, result, term)).collect_vec());
            }
        }
        let mut weights = assembly.tabulate(&columns, &strides).into_iter();
        let terms = |operands: Vec<usize>| -> Vec<(Weight, usize)> {
            weights.by_ref().take(operands.len()).zip(operands).collect_vec()
        };
        LinearMap::Sums(operands.into_iter().map(terms).collect_vec())
    }
}
