//! A sparse step as loops: wherever consecutive groups have the same form and their indices advance
//! evenly, they become one sweep, with a table of weights.

use super::assembly::Assembly;
use super::lines::Lines;
use super::sparse::{ResultGroup, StepEntry, StepMatrix, deltas};
use super::sweep::{LinearMap, Sweep, Weight};
use crate::collecting::Collecting;
use crate::real::Real;

/// Two groups that look alike are more likely an accident than the start of a loop.
const SHORTEST_RUN: usize = 3;

/// A sparse step, as loops that run in the order of its groups.
pub(super) struct Rolled(Vec<Run>);

impl StepMatrix {
    /// Finds the loops.
    pub fn rolled(&self) -> Rolled {
        let (mut runs, mut rest) = (Vec::new(), self.groups());
        while !rest.is_empty() {
            let mut steps = rest.windows(2).map(|pair| deltas(&pair[0], &pair[1]));
            let first = steps.next().flatten();
            let len = 2 + steps.take_while(|step| first.is_some() && *step == first).count();
            let (groups, later) = rest.split_at(if len < SHORTEST_RUN { 1 } else { len });
            runs.push(Run::new(groups, first.filter(|_| groups.len() > 1).unwrap_or_default()));
            rest = later;
        }
        Rolled(runs)
    }
}

impl Rolled {
    pub fn append(&self, assembly: &mut Assembly, sources: &[&Lines], target: &Lines) {
        for Run { turns, results } in &self.0 {
            let terms = results.iter().flat_map(|result| &result.terms);
            let columns = terms.map(|(_, weights)| weights.clone()).collect_vec();
            let mut weights = assembly.tabulate(&columns, &[1]).into_iter();
            let (mut reads, mut sums, mut totals) = (Vec::new(), Vec::new(), Vec::new());
            for (row, result) in results.iter().enumerate() {
                let term = |(&(read, _), weight): (&(Moving, _), Weight)| {
                    let known = reads.iter().position(|known| *known == read);
                    reads.extend(known.is_none().then_some(read));
                    (weight, known.unwrap_or(reads.len() - 1))
                };
                sums.push(result.terms.iter().zip(&mut weights).map(term).collect_vec());
                let total = [(row, Real::ONE)].into_iter().chain(result.borrowed);
                totals.push(total.map(|(row, sign)| (Weight::Fixed(sign), row)).collect_vec());
            }
            let port = |lines: &Lines, real: Moving| lines.port(real.index, &[real.delta]);
            assembly.sweep(&Sweep::new(
                target.axes(&[*turns]),
                reads.into_iter().map(|read| port(sources[read.source], read)),
                vec![LinearMap::Sums(sums), LinearMap::Sums(totals)],
                results.iter().map(|result| port(target, result.place)),
            ));
        }
    }
}

/// One real of a step's source or target, on the first turn of a run.
#[derive(Clone, Copy, PartialEq)]
struct Moving {
    source: usize,
    index: usize,
    /// How far each turn moves it.
    delta: isize,
}

/// One result of a run.
struct RunResult {
    place: Moving,
    /// What it adds up, with the weight on each turn.
    terms: Vec<(Moving, Vec<Real>)>,
    /// An earlier result that it adds too, with a weight of ±1.
    borrowed: Option<(usize, Real)>,
}

struct Run {
    turns: usize,
    results: Vec<RunResult>,
}

impl Run {
    fn new(groups: &[ResultGroup], deltas: Vec<isize>) -> Run {
        let mut deltas = deltas.into_iter();
        let mut moving =
            |source, index| Moving { source, index, delta: deltas.next().unwrap_or(0) };
        let mut results: Vec<RunResult> = Vec::new();
        for (row, (index, entries)) in groups[0].iter().enumerate() {
            let place = moving(0, *index);
            let term = |(term, entry): (usize, &StepEntry)| {
                let weights = groups.iter().map(|group| group[row].1[term].weight).collect_vec();
                (moving(entry.source, entry.index), weights)
            };
            let terms = entries.iter().enumerate().map(term).collect_vec();
            let result = RunResult { place, terms, borrowed: None };
            let mut signed = (0..row).flat_map(|other| [(other, Real::ONE), (other, -Real::ONE)]);
            let cheaper = signed.find_map(|(other, sign)| {
                let terms = result.remainder(&results[other], sign)?;
                Some(RunResult { place, terms, borrowed: Some((other, sign)) })
            });
            results.push(cheaper.unwrap_or(result));
        }
        Run { turns: groups.len(), results }
    }
}

impl RunResult {
    /// The terms of this less `sign` times `other`, if half of them cancel and the rest need no
    /// table. So it is with a bin of a real DFT and its mirror image, whose sum has no twiddle.
    fn remainder(&self, other: &RunResult, sign: Real) -> Option<Vec<(Moving, Vec<Real>)>> {
        if other.borrowed.is_some() || self.terms.len() < 4 || self.terms.len() != other.terms.len()
        {
            return None;
        }
        let (mut terms, mut unmatched) = (Vec::new(), other.terms.iter().collect_vec());
        for (read, own) in &self.terms {
            let (_, theirs) = unmatched.remove(unmatched.iter().position(|term| term.0 == *read)?);
            let mut left = own.iter().zip(theirs).map(|(a, b)| a.plus(-sign * *b));
            let first = left.next()?;
            if !left.all(|weight| weight.same(first)) {
                return None;
            }
            terms.extend((!first.is_zero()).then(|| (*read, vec![first; own.len()])));
        }
        (2 * terms.len() <= self.terms.len()).then_some(terms)
    }
}
