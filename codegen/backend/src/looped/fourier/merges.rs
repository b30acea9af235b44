//! The later passes of a DFT.
//!
//! To merge `r` spectra `X₀, X₁, …` of `m` bins each is to work out, for each `k` below `m`,
//!
//! `Y[k + l m] = Σ(q < r) e^(−2πi q l / r) · e^(−2πi q k / r m) X_q[k]`:
//!
//! a twiddle on each input, and then a DFT of `r`, the *butterfly*. A turn does that for one group
//! of adjacent `k`, which fill the lanes.

use super::{DftPasses, DftSchedule, Gain, Reversed};
use crate::collecting::Collecting;
use crate::costs::loops::FEWEST_SHARERS;
use crate::definition::Line;
use crate::graph::Graph;
use crate::looped::fusible::FusibleStep;
use crate::looped::lines::{Lines, SweepPort};
use crate::looped::sweep::{LinearMap, Sweep, SweepBody, Weight};
use crate::real::Real;
use crate::spec::Kind;
use std::rc::Rc;

/// The group of bins that one butterfly takes on each turn: its place in a spectrum, and its first bin.
type GroupTurns = [(usize, usize)];

impl DftPasses<'_, '_> {
    /// All passes between the first and the last. Those whose spectra still fit the cache take a
    /// part of the work array at a time, and finish it while it is there.
    pub(super) fn middle(&mut self) {
        let (schedule, work) = (self.schedule, self.work);
        let (radices, last) = (&schedule.radices, schedule.radices.all.len() - 1);
        let is_cached = |&pass: &usize| work.is_merged_in_cache(pass);
        let cached = (1..last).take_while(is_cached).count();
        let mut done = 0;
        if cached > 0 && !work.is_merged_in_cache(last) && !self.assembly.is_repeating() {
            let parts = radices.spectra_after(cached);
            self.assembly.repeat(parts, &[work.part(parts)], |assembly| {
                let mut passes = DftPasses { schedule, assembly, work };
                (1..=cached).for_each(|pass| passes.merge_in_place(pass, parts));
            });
            done = cached;
        }
        (done + 1..last).for_each(|pass| self.merge_in_place(pass, 1));
    }

    /// One pass, over the first of so many equal parts of the work array.
    fn merge_in_place(&mut self, pass: usize, parts: usize) {
        let (radices, work) = (&self.schedule.radices, self.work);
        let (radix, groups) = (radices.all[pass], self.groups(pass));
        let mut axes = [work.lane_bins.len(), radices.spectra_after(pass) / parts, groups.len()];
        let element = |q| {
            let index =
                |[lane, merge, group]: [usize; 3]| work.of_merge(pass, merge, q, group) + lane;
            work.lines.element_at(axes, index)
        };
        let mut ports = (0..radix).flat_map(element).collect_vec();
        let mut twiddles = self.twiddles(pass, &groups, Real::ONE);
        // With merges innermost the twiddles stay in registers, but memory may be taken out of order.
        if work.is_in_order && (axes[1] < FEWEST_SHARERS || !work.is_merged_in_cache(pass)) {
            axes.swap(1, 2);
            let tables = twiddles.iter_mut().filter_map(Weight::port_mut);
            ports.iter_mut().chain(tables).for_each(|port| port.motions.swap(1, 2));
        }
        let maps = vec![LinearMap::rotations(&twiddles), LinearMap::Graph(self.butterfly(radix))];
        let writes = ports.iter().cloned().zip(0..).collect_vec();
        self.sweep(&axes, ports, SweepBody::Lanewise(maps), writes);
    }

    /// Merges the last spectra into the target.
    pub(super) fn last(&mut self, target: &Lines, gain: Gain) {
        let DftSchedule { dft, radices, after, .. } = self.schedule;
        let groups = self.groups(radices.all.len() - 1);
        match after {
            Some(step) => self.last_with_step(&groups, step, target),
            None if dft.line.kind == Kind::Rdft => self.last_of_real(&groups, target, gain),
            None => self.last_of(&groups, radices.last(), target, gain),
        }
    }

    /// The last merge of a real signal, of whose spectrum the target has only the lower half.
    fn last_of_real(&mut self, groups: &GroupTurns, target: &Lines, gain: Gain) {
        let DftSchedule { dft, radices, .. } = self.schedule;
        let (n, radix) = (dft.line.n, radices.last());
        // How many outputs of a butterfly are in that half.
        let kept = |first_bin: usize| {
            let row_start = first_bin - first_bin % radices.all[0];
            (0..radix).filter(|l| 2 * (row_start + l * n / radix) < n).count()
        };
        let most = kept(0);
        let (usual, others): (Vec<_>, Vec<_>) =
            groups.iter().partition(|(_, bin)| kept(*bin) == most);
        self.last_of(&usual, most, target, gain);
        if !others.is_empty() {
            self.last_of(&others, most - 1, target, gain);
        }
        // A product with zero would not be zero after an infinity.
        let absent = [1, n + 1].into_iter().filter(|&index| dft.line.is_absent(index));
        let zeros = absent.map(|index| target.port(index, &[])).collect_vec();
        let sums = LinearMap::Sums(vec![Vec::new(); zeros.len()]);
        self.assembly.sweep(&Sweep::new(target.axes(&[]), [], vec![sums], zeros));
    }

    /// The last merge of some groups. The outputs of a butterfly from `kept` on go to their mirror
    /// images, as conjugates.
    fn last_of(&mut self, groups: &GroupTurns, kept: usize, target: &Lines, gain: Gain) {
        let DftSchedule { dft, radices, .. } = self.schedule;
        let (n, radix, pass) = (dft.line.n, radices.last(), radices.all.len() - 1);
        let (axes, reads, work) = (self.last_axes(groups), self.last_inputs(groups), self.work);
        let write = |l: usize| {
            target.element_at(axes, |[lane, _, turn]| {
                let bin = groups[turn].1 + work.lane_bins[lane] + l * n / radix;
                if l < kept { dft.place(Reversed::Output, bin, n) } else { n - bin }
            })
        };
        let writes = (0..radix).flat_map(write).zip(0..).collect_vec();

        let mut butterfly = Graph::clone(&self.butterfly(radix));
        let mirrored_parts = butterfly.outputs.iter_mut().skip(2 * kept + 1).step_by(2);
        mirrored_parts.flatten().for_each(|im| im.negated = !im.negated);
        let uniform = if let Gain::Uniform(gain) = gain { gain } else { Real::ONE };
        let twiddles = LinearMap::rotations(&self.twiddles(pass, groups, uniform));
        let mut maps = vec![twiddles, LinearMap::Graph(Rc::new(butterfly))];
        if let Gain::Each(factors) = gain {
            let factors = self.factors(radix, groups, |l, k| factors[k + l * n / radix]);
            maps.push(LinearMap::rotations(&factors));
        }
        self.sweep(&axes, reads, SweepBody::Lanewise(maps), writes);
    }

    /// The last merge, and then a step that has taken on the DFT's gain.
    fn last_with_step(&mut self, groups: &GroupTurns, step: &FusibleStep, target: &Lines) {
        let DftSchedule { dft, radices, .. } = self.schedule;
        let pairs = if radices.pairs_groups(step) { groups.len() / 2 } else { 0 };
        let mirrors = groups.iter().rev().take(pairs).copied().collect_vec();
        let (paired, alone) =
            ([&groups[..pairs], &mirrors], [&groups[pairs..groups.len() - pairs]]);

        let (radix, pass) = (radices.last(), radices.all.len() - 1);
        for butterflies in [&paired[..], &alone].into_iter().filter(|each| !each[0].is_empty()) {
            let (mut reads, mut twiddles) = (Vec::new(), Vec::new());
            for groups in butterflies {
                reads.extend(self.last_inputs(groups));
                twiddles.extend(self.twiddles(pass, groups, Real::ONE));
            }
            let (axes, lane_bins) = (self.last_axes(butterflies[0]), &self.work.lane_bins);
            let bin = |output: usize, [lane, _, turn]: [usize; 3]| {
                let first_bin = butterflies[output / radix][turn].1;
                first_bin + lane_bins[lane] + output % radix * dft.line.n / radix
            };
            let (after, writes) = step.after(self.assembly, target, axes, reads.len() / 2, bin);
            let butterfly = LinearMap::Graph(self.butterfly(radix));
            let body = SweepBody::Lanewise(vec![LinearMap::rotations(&twiddles), butterfly, after]);
            self.sweep(&axes, reads, body, writes.into_iter().zip(0..).collect_vec());
        }
    }

    /// Every group of the spectra that a pass merges.
    fn groups(&self, pass: usize) -> Vec<(usize, usize)> {
        self.work.first_bins(pass).into_iter().enumerate().collect_vec()
    }

    /// Lanes, merges and groups, as in a middle pass. Lanes that only repeat a bin are left out.
    fn last_axes(&self, groups: &GroupTurns) -> [usize; 3] {
        [self.work.lane_bins.len().min(self.schedule.radices.first_bins), 1, groups.len()]
    }

    /// What a butterfly of the last pass reads.
    fn last_inputs(&self, groups: &GroupTurns) -> Vec<SweepPort> {
        let (radices, work) = (&self.schedule.radices, self.work);
        let read = |q| {
            work.lines.element_at(self.last_axes(groups), |[lane, _, turn]| {
                work.of_merge(radices.all.len() - 1, 0, q, groups[turn].0) + lane
            })
        };
        (0..radices.last()).flat_map(read).collect_vec()
    }

    fn butterfly(&mut self, radix: usize) -> Rc<Graph> {
        self.assembly.library.planner.graph(Line::forward(Kind::Dft, radix))
    }

    /// The twiddles of a merge, times `gain`.
    fn twiddles(&mut self, pass: usize, groups: &GroupTurns, gain: Real) -> Vec<Weight> {
        let DftSchedule { dft, radices, .. } = self.schedule;
        let spectra = radices.spectra_after(pass);
        self.factors(radices.all[pass], groups, |q, k| {
            let (cos, sin) = dft.roots[q * k * spectra];
            if gain.is_one() { (cos, sin) } else { (cos * gain, sin * gain) }
        })
    }

    /// Both parts of `factor(q, k)`, for each value `q` of the butterfly for bin `k`.
    fn factors(
        &mut self,
        radix: usize,
        groups: &GroupTurns,
        factor: impl Fn(usize, usize) -> (Real, Real),
    ) -> Vec<Weight> {
        let lane_bins = &self.work.lane_bins;
        let of_group =
            |&(_, first): &(usize, usize)| lane_bins.iter().map(move |past| first + past);
        let bins = groups.iter().flat_map(of_group).collect_vec();
        let columns = |q| <[Vec<Real>; 2]>::from(bins.iter().map(|&k| factor(q, k)).unzip());
        let columns = (0..radix).flat_map(columns).collect_vec();
        self.assembly.tabulate(&columns, &[1, 0, lane_bins.len()])
    }
}
