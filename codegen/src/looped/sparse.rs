//! Sparse steps, such as the twiddles that turn a complex DFT into a DCT.
//!
//! A step is written out in full, as its identity reads, and windows, scales and pruning are
//! multiplied into it. Only then is it rolled up into loops: wherever consecutive groups have the
//! same form and their indices advance evenly, they become one sweep, with a table of weights.

use super::assembly::Assembly;
use super::lines::{Lines, Port};
use super::sweep::Sweep;
use crate::real::Real;
use crate::vector::builder::Cell;
use crate::vector::sum::{ComplexSum, Sum};

/// Two groups that look alike are more likely an accident than the start of a loop.
const SHORTEST_RUN: usize = 3;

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
struct Entry {
    source: usize,
    index: usize,
    weight: Real,
}

/// The index and the entries of each result that one turn writes.
type Group = Vec<(usize, Vec<Entry>)>;

pub(super) struct Sparse(Vec<Group>);

impl Sparse {
    /// Each group lists the index and the value of some results.
    pub fn new(groups: impl IntoIterator<Item = Vec<(usize, Sum)>>) -> Self {
        let entries = |(index, sum): (usize, Sum)| {
            let in_memory = sum.0.iter().filter_map(|term| match term.cell {
                Cell::Memory(source, index) => Some(Entry { source, index, weight: term.weight }),
                _ => None,
            });
            (index, in_memory.collect())
        };
        Sparse(groups.into_iter().map(|group| group.into_iter().map(entries).collect()).collect())
    }

    /// Copies `len` reals, `unit` at a time.
    pub fn identity(len: usize, unit: usize) -> Self {
        let group = |first| (first..first + unit).map(|index| (index, real(0, index))).collect();
        Sparse::new((0..len).step_by(unit).map(group))
    }

    /// The transpose, which writes `len` reals. No two groups may read the same one.
    pub fn transposed(&self, len: usize) -> Self {
        let mut is_written = vec![false; len];
        let mut groups = Vec::new();
        for group in &self.0 {
            let mut turned: Group = Vec::new();
            for (index, entries) in group {
                for entry in entries {
                    let mirrored = Entry { index: *index, ..*entry };
                    match turned.iter_mut().find(|(known, _)| *known == entry.index) {
                        Some((_, entries)) => entries.push(mirrored),
                        None => turned.push((entry.index, vec![mirrored])),
                    }
                    is_written[entry.index] = true;
                }
            }
            groups.push(turned);
        }
        for first in (0..len).step_by(2) {
            let unread = (first..len.min(first + 2)).filter(|&index| !is_written[index]);
            groups.push(unread.map(|index| (index, Vec::new())).collect());
        }
        groups.retain(|group| !group.is_empty());
        Sparse(groups)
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

    /// The factor, if the step does nothing but scale `len` reals by one.
    pub fn uniform_gain(&self, len: usize) -> Option<Real> {
        let gain = self.0[0][0].1.first()?.weight;
        let is_scaled = |(index, entries): &(usize, Vec<Entry>)| matches!(entries[..], [entry] if entry.index == *index && entry.weight.same(gain));
        let mut results = self.0.iter().flatten();
        (results.clone().count() == len && results.all(is_scaled)).then_some(gain)
    }

    /// Finds the loops.
    pub fn rolled(&self) -> Rolled {
        let (mut runs, mut rest) = (Vec::new(), &self.0[..]);
        while !rest.is_empty() {
            let mut steps = rest.windows(2).map(|pair| deltas(&pair[0], &pair[1]));
            let first = steps.next().flatten();
            let len = 2 + steps.take_while(|step| first.is_some() && *step == first).count();
            let (groups, later) = rest.split_at(if len < SHORTEST_RUN { 1 } else { len });
            let entries = |group: &Group| -> Vec<Entry> {
                group.iter().flat_map(|(_, entries)| entries).copied().collect()
            };
            let turns: Vec<Vec<Entry>> = groups.iter().map(entries).collect();
            let column = |place: usize| turns.iter().map(|turn| turn[place].weight).collect();
            runs.push(Run {
                first: groups[0].clone(),
                deltas: first.filter(|_| groups.len() > 1).unwrap_or_default(),
                turns: groups.len(),
                weights: (0..turns[0].len()).map(column).collect(),
            });
            rest = later;
        }
        Rolled(runs)
    }
}

/// How far each index moves from one group to the next, if they have the same form.
fn deltas(group: &Group, next: &Group) -> Option<Vec<isize>> {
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

struct Run {
    first: Group,
    /// For each result, how far its index moves on each turn, and then those of its entries.
    deltas: Vec<isize>,
    turns: usize,
    /// For each entry, its weight on each turn.
    weights: Vec<Vec<Real>>,
}

/// A sparse step, as loops that run in the order of its groups.
pub(super) struct Rolled(Vec<Run>);

impl Rolled {
    pub fn append(&self, assembly: &mut Assembly, sources: &[&Lines], target: &Lines) {
        for run in &self.0 {
            let mut weights = assembly.tabulate(&run.weights, &[1]).into_iter();
            let mut deltas = run.deltas.iter().copied();
            let mut port = |lines: &Lines, index| lines.port(index, &[deltas.next().unwrap_or(0)]);
            let (mut reads, mut writes): (Vec<Port>, _) = (Vec::new(), Vec::new());
            for (index, entries) in &run.first {
                let (to, mut terms) = (port(target, *index), Vec::new());
                for (entry, weight) in entries.iter().zip(&mut weights) {
                    let from = port(sources[entry.source], entry.index);
                    let known = reads.iter().position(|read| *read == from);
                    terms.push((weight, known.unwrap_or(reads.len())));
                    reads.extend(known.is_none().then_some(from));
                }
                writes.push((to, terms));
            }
            assembly.sweep(&Sweep { axes: target.axes(&[run.turns]), reads, graph: None, writes });
        }
    }
}
