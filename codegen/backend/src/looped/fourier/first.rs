//! The first pass of a DFT, which transforms the columns, as many at once as a register holds.

use super::{DftPasses, DftSchedule, Reversed};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::looped::lines::{Lines, window_starts};
use crate::looped::sweep::{LinearMap, Sweep, SweepBody};
use crate::spec::Kind;

impl DftPasses<'_, '_> {
    pub(super) fn first(&mut self, source: &Lines) {
        let (DftSchedule { dft, radices, before, .. }, work) = (self.schedule, self.work);
        let (n, radix, columns) = (dft.line.n, radices.all[0], radices.spectra_after(0));
        let starts = window_starts(columns, radices.columns_at_once());
        let axes = [radices.columns_at_once(), starts.len()];
        // Columns are taken in their order in memory.
        let column =
            |[lane, turn]: [usize; 2]| dft.place(Reversed::Input, starts[turn] + lane, columns);
        let sample = |row: usize, at| dft.place(Reversed::Input, row * columns + column(at), n);

        // Parts that stay interleaved are not swapped. Their inverse DFT is, which is the same.
        let inverse = radices.is_interleaved && source.part < 0;
        let [source, spectra] = [source, &work.lines]
            .map(|lines| if inverse { lines.swapped() } else { lines.clone() });
        let line = Line { n: radix, inverse, ..dft.line };

        let read = |row| match line.kind == Kind::Rdft {
            true => vec![source.real_at(axes, |at| sample(row, at))],
            false => source.element_at(axes, |at| sample(row, at)).to_vec(),
        };
        let (reads, mut maps) = match before {
            Some(step) => {
                let (reads, map) = step.before(self.assembly, &source, axes, radix, sample);
                (reads, vec![map])
            }
            None => ((0..radix).flat_map(read).collect_vec(), Vec::new()),
        };
        let body = if radices.is_interleaved {
            SweepBody::Interleaved(line)
        } else {
            maps.push(LinearMap::Graph(self.assembly.library.planner.graph(line)));
            SweepBody::Lanewise(maps)
        };
        let mut writes = Vec::new();
        for (group, first_bin) in work.first_bins(1).into_iter().enumerate() {
            for (lane, bin) in work.lane_bins.iter().map(|past| first_bin + past).enumerate() {
                let ports = spectra.element_at(axes, |at| work.of_column(column(at), group) + lane);
                writes.extend(ports.into_iter().zip([2 * bin, 2 * bin + 1]));
            }
        }
        self.sweep(&axes, reads, body, writes);
    }

    /// In place of that pass, copies spectra that are already worked out into the work array.
    pub(super) fn collect(&mut self, spectra: &Lines) {
        let (DftSchedule { radices, .. }, work) = (self.schedule, self.work);
        let (first_bins, columns, lanes) =
            (work.first_bins(1), radices.spectra_after(0), radices.lanes);
        let (groups, bin) = (first_bins.len(), |lane: usize, group: usize| {
            first_bins[group] + work.lane_bins[lane]
        });
        if lanes > 1 && spectra.adjacent_axis(lanes).is_some() {
            // A register holds one bin of several columns, so a turn transposes a square.
            let read = |lane| spectra.element_at([groups], |[group]| bin(lane, group));
            let write = |lane| {
                work.lines.element_at([groups, columns], |[group, column]| {
                    work.of_column(column, group) + lane
                })
            };
            let (reads, writes) = ((0..lanes).flat_map(read), (0..lanes).flat_map(write));
            let copy = Sweep::new(spectra.axes(&[groups]), reads, Vec::new(), writes);
            return self.assembly.sweep(&Sweep { lane_axis: Some(1), ..copy });
        }
        let axes = [lanes, groups, columns];
        let reads = spectra.element_at([lanes, groups], |[lane, group]| bin(lane, group));
        let writes = work
            .lines
            .element_at(axes, |[lane, group, column]| work.of_column(column, group) + lane);
        self.sweep(
            &axes,
            reads.into(),
            SweepBody::Lanewise(Vec::new()),
            writes.into_iter().zip(0..).collect_vec(),
        );
    }
}
