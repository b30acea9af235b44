//! Sparse steps, such as the twiddles that turn a complex DFT into a DCT.
//!
//! A step is written out in full, as its identity reads, and windows, scales and pruning are
//! multiplied into it. Only then is it made into loops.

use crate::collecting::Collecting;
use crate::real::Real;
use crate::vector::builder::Cell;
use crate::vector::sum::{ComplexSum, Sum};

/// Real `index` of a step's source number `source`.
pub(super) fn real(source: usize, index: usize) -> Sum {
    Sum::of(Cell::Memory(source, index))
}

/// Complex element `index` of that source.
pub(super) fn element(source: usize, index: usize) -> ComplexSum {
    ComplexSum { re: real(source, 2 * index), im: real(source, 2 * index + 1) }
}

/// The results that make `value` complex element `index`.
pub(super) fn parts(index: usize, value: ComplexSum) -> Vec<(usize, Sum)> {
    vec![(2 * index, value.re), (2 * index + 1, value.im)]
}

/// One entry of a step's matrix.
#[derive(Clone, Copy)]
pub(super) struct StepEntry {
    pub source: usize,
    pub index: usize,
    pub weight: Real,
}

/// The index and the entries of each result that one turn writes.
pub(super) type ResultGroup = Vec<(usize, Vec<StepEntry>)>;

pub(super) struct StepMatrix(Vec<ResultGroup>);

impl StepMatrix {
    /// Each group lists the index and the value of some results.
    pub fn new(groups: impl IntoIterator<Item = Vec<(usize, Sum)>>) -> Self {
        let entries = |(index, sum): (usize, Sum)| {
            let in_memory = sum.0.iter().filter_map(|term| match term.cell {
                Cell::Memory(source, index) => {
                    Some(StepEntry { source, index, weight: term.weight })
                }
                _ => None,
            });
            (index, in_memory.collect_vec())
        };
        StepMatrix(
            groups
                .into_iter()
                .map(|group| group.into_iter().map(entries).collect_vec())
                .collect_vec(),
        )
    }

    pub fn groups(&self) -> &[ResultGroup] {
        &self.0
    }

    pub fn results(&self) -> impl Iterator<Item = &(usize, Vec<StepEntry>)> {
        self.0.iter().flatten()
    }

    /// Exchanges the real and imaginary parts of what it writes.
    pub fn swap_outputs(&mut self) {
        self.0.iter_mut().flatten().for_each(|(index, _)| *index ^= 1);
    }

    /// The same for what it reads.
    pub fn swap_inputs(&mut self) {
        let entries = self.0.iter_mut().flatten().flat_map(|(_, entries)| entries);
        entries.for_each(|entry| entry.index ^= 1);
    }

    /// Scales each real that is read. Those past the end of `weights` are zero.
    pub fn weigh_inputs(&mut self, weights: &[Real]) {
        for (_, entries) in self.0.iter_mut().flatten() {
            entries.retain(|entry| entry.index < weights.len());
            entries.iter_mut().for_each(|entry| entry.weight = entry.weight * weights[entry.index]);
        }
    }

    /// Scales each result, and drops those that have no weight.
    pub fn weigh_outputs(&mut self, weight: impl Fn(usize) -> Option<Real>) {
        for group in &mut self.0 {
            group.retain_mut(|(index, entries)| {
                let Some(weight) = weight(*index) else { return false };
                entries.iter_mut().for_each(|entry| entry.weight = entry.weight * weight);
                true
            });
        }
        self.0.retain(|group| !group.is_empty());
    }

    /// The factor, if the step does nothing but scale `len` reals by one. Those that are known to
    /// be zero need not be read.
    pub fn uniform_gain(&self, len: usize, is_zero: impl Fn(usize) -> bool) -> Option<Real> {
        let gain = self.0[0][0].1.first()?.weight;
        let is_scaled = |(index, entries): &(usize, Vec<StepEntry>)| match entries[..] {
            [] => is_zero(*index),
            [entry] => entry.index == *index && entry.weight.same(gain),
            _ => false,
        };
        let mut results = self.0.iter().flatten();
        (results.clone().count() == len && results.all(is_scaled)).then_some(gain)
    }
}

/// How far each index moves from one group to the next, if they have the same form.
pub(super) fn deltas(group: &ResultGroup, next: &ResultGroup) -> Option<Vec<isize>> {
    let mut deltas = Vec::new();
    for ((from, before), (to, after)) in group.iter().zip(next) {
        if !before.iter().map(|entry| entry.source).eq(after.iter().map(|entry| entry.source)) {
            return None;
        }
        deltas.push(*to as isize - *from as isize);
        deltas.extend(before.iter().zip(after).map(|(a, b)| b.index as isize - a.index as isize));
    }
    (group.len() == next.len()).then_some(deltas)
}
