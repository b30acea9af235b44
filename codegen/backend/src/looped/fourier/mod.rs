//! The DFT of a composite length, by decimation in time: a pass for each radix.
//!
//! Read the input as a matrix with as many rows as the first radix. For 1,024 = 16 × 8 × 8:
//!
//! | Pass | Work | Leaves | The lanes hold |
//! |---|---|---|---|
//! | [`first`] | A DFT of 16 down each column | 64 spectra of 16 bins | Adjacent columns |
//! | Middle | Merges 8 spectra into one | 8 spectra of 128 bins | Adjacent bins |
//! | Last | The same, into the target | 1 spectrum of 1,024 bins | Adjacent bins |
//!
//! [`radices`] chooses the passes, [`merges`] makes all but the first, and [`work`] says where the
//! spectra lie in between. Only the first pass has to transpose, as it stores its bins side by side.
//!
//! The columns of a real signal have symmetric spectra. So the first pass keeps half of its bins,
//! which halves every merge. Where the last pass then arrives at a bin past `n / 2`, it writes the
//! conjugate to the mirror image, which is one of the bins that were left out.
//!
//! If several transforms lie side by side, each gets a lane, and runs as scalar code would.
//!
//! The first pass may also do the sparse step before the DFT, and the last pass the one after it.
//! That saves a trip through memory for each.

mod first;
mod merges;
mod radices;
mod work;

use super::LONGEST_STRAIGHT;
use super::assembly::Assembly;
use super::fusible::FusibleStep;
use super::lines::{Lines, SweepPort};
use super::sweep::{Sweep, SweepBody};
use crate::collecting::Collecting;
use crate::definition::{Line, roots};
use crate::integers::bit_reversed;
use crate::real::Real;
use crate::spec::Kind;
use radices::{Radices, RadixSearch};
pub(super) use radices::{RadixGoal, is_smooth, rough_part};
use work::WorkArray;

/// Which side of a DFT is in bit-reversed order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reversed {
    Neither,
    Input,
    Output,
}

/// What the result is multiplied by.
#[derive(Clone, Copy)]
pub(super) enum Gain<'a> {
    Uniform(Real),
    /// A complex factor for each bin.
    Each(&'a [(Real, Real)]),
}

/// A forward `dft` or `rdft`, planned as far as it can be without a machine.
pub(super) struct StagedDft {
    line: Line,
    /// `e^(−2πik/n)` for every `k`.
    roots: Vec<(Real, Real)>,
    goal: RadixGoal,
    reversed: Reversed,
}

impl StagedDft {
    pub fn new(line: Line, goal: RadixGoal, reversed: Reversed) -> Self {
        StagedDft { line, roots: roots(line.n), goal, reversed }
    }

    /// Adds the passes, and says what they are. `source` may be `target`.
    pub fn append(
        &self,
        assembly: &mut Assembly,
        source: &Lines,
        target: &Lines,
        gain: Gain,
    ) -> String {
        self.schedule(assembly, source, false, [None; 2]).append(assembly, [source, target], gain)
    }

    /// Chooses the passes, and has them take on those of the steps before and after the DFT that
    /// they can. `follows_step` says that `source` is the source of a step, fusible or not.
    pub fn schedule<'a>(
        &'a self,
        assembly: &mut Assembly,
        source: &Lines,
        follows_step: bool,
        steps: [Option<&'a FusibleStep>; 2],
    ) -> DftSchedule<'a> {
        let machine = assembly.program.machine;
        let batch_axis = source.adjacent_axis(machine.lanes);
        let lanes = if batch_axis.is_some() { 1 } else { machine.lanes };
        // Scalar code is kept short, and a step that only some machines fused could round apart.
        let is_free = self.goal == RadixGoal::Speed && self.reversed == Reversed::Neither;
        let [before, after] = steps.map(|step| step.filter(|_| is_free && machine.lanes > 1));
        let after = after.filter(|_| self.line.kind == Kind::Dft);
        let is_interleaved = self.line.kind == Kind::Dft && source.is_contiguous() && !follows_step;
        let search = RadixSearch { line: self.line, machine, lanes, is_interleaved, before, after };
        let radices = search.run(assembly.library, self.goal);
        let (before, after) = search.fused(&radices);
        DftSchedule { dft: self, radices, batch_axis, before, after }
    }

    /// Where item `index` of `count` is, on a side that may be the reversed one.
    fn place(&self, side: Reversed, index: usize, count: usize) -> usize {
        if self.reversed == side { bit_reversed(index, count) } else { index }
    }
}

/// The passes of a DFT on one machine.
pub(super) struct DftSchedule<'a> {
    dft: &'a StagedDft,
    radices: Radices,
    /// The axis of the batch that fills the lanes, if one does.
    batch_axis: Option<usize>,
    /// The step that the first pass does, so that the source is that step's.
    pub before: Option<&'a FusibleStep>,
    /// The same for the last pass and the target.
    pub after: Option<&'a FusibleStep>,
}

impl DftSchedule<'_> {
    /// Adds the passes, and says what they are. `sides` are the source and the target, which may be one.
    pub fn append(&self, assembly: &mut Assembly, sides: [&Lines; 2], gain: Gain) -> String {
        self.append_from(assembly, sides, gain, |passes| passes.first(sides[0]))
    }

    /// The same, for columns too long for a graph, which the caller has transformed. The first
    /// axis of the batch of `spectra` leads from one to the next. The source only gives the rest of the batch.
    pub fn append_merges(
        &self,
        assembly: &mut Assembly,
        spectra: &Lines,
        sides: [&Lines; 2],
        gain: Gain,
    ) -> String {
        self.append_from(assembly, sides, gain, |passes| passes.collect(spectra))
    }

    fn append_from(
        &self,
        assembly: &mut Assembly,
        [source, target]: [&Lines; 2],
        gain: Gain,
        fill: impl FnOnce(&mut DftPasses),
    ) -> String {
        let DftSchedule { dft, radices, .. } = self;
        let in_order = dft.reversed != Reversed::Output
            && dft.line.kind == Kind::Dft
            && self.after.is_none()
            && radices.all[0] <= LONGEST_STRAIGHT;
        let work = WorkArray::new(assembly, radices, source, target, in_order);

        let mut passes = DftPasses { schedule: self, assembly, work: &work };
        fill(&mut passes);
        passes.middle();
        passes.last(target, gain);
        work.release(assembly);
        let names = radices.all.iter().map(usize::to_string).collect_vec();
        format!("{} in passes of {}", dft.line, names.join(" × "))
    }
}

/// A schedule that is being added to a program.
struct DftPasses<'a, 'p> {
    schedule: &'a DftSchedule<'a>,
    assembly: &'a mut Assembly<'p>,
    work: &'a WorkArray,
}

impl DftPasses<'_, '_> {
    /// Adds a sweep whose first axis fills the lanes, unless the batch does.
    fn sweep(
        &mut self,
        axes: &[usize],
        reads: Vec<SweepPort>,
        body: SweepBody,
        writes: Vec<(SweepPort, usize)>,
    ) {
        let lane_axis = Some(self.schedule.batch_axis.map_or(0, |axis| axes.len() + axis));
        let axes = self.work.lines.axes(axes);
        self.assembly.sweep(&Sweep { axes, lane_axis, reads, body, writes });
    }
}
