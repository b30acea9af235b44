//! A tile is the work of one straight run of code: a few transforms, from memory to memory.

use super::builder::{Builder, Cell};
use super::last_scales::can_lead;
use super::library::Library;
use super::machine::Machine;
use super::program::{BufferView, Pass};
use super::recipe::{Instance, LaneOrder, Lowering, Recipe};
use super::store::StoredRow;
use super::sum::Sum;
use crate::collecting::Collecting;
use crate::definition::{AxisMap, Task};
use crate::graph::Graph;
use crate::real::Real;
use crate::spec::Kind;

pub(crate) struct Tile<'a> {
    pub machine: Machine,
    pub work: Work<'a>,
    /// How many transforms.
    pub count: usize,
    /// In the source, and in the target.
    pub arrangements: [Arrangement; 2],
    pub source: BufferView,
    pub target: BufferView,
    /// Whether any of the source may be multiplied by zero: see [`Builder::strict`].
    pub all_inputs_count: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Work<'a> {
    /// To be done by whichever recipes are quickest.
    Task(&'a Task),
    /// To be run as it is, a transform in each lane.
    Graph(&'a Graph),
}

/// Where a tile's transforms are in its views, whose `record` is the length of a row.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arrangement {
    /// Back to back, filling the view.
    Rows,
    /// Adjacent columns of elements that are this many reals wide.
    Columns(usize),
}

/// The transforms along one axis of a task.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub axis: usize,
    pub recipe: Recipe,
}

impl Tile<'_> {
    /// Builds the tile with these steps, one for each axis. Also gives the effort that took.
    pub fn lower(&self, library: &mut Library, steps: &[Step]) -> (Pass, usize) {
        let builder = self.build(library, steps);
        let effort = builder.effort;
        (builder.finish(Vec::new()), effort)
    }

    /// The tile's operations, not yet in order.
    pub(super) fn build(&self, library: &mut Library, steps: &[Step]) -> Builder {
        let mut builder =
            Builder::new(self.machine, vec![self.source.clone(), self.target.clone()]);
        builder.strict = !self.all_inputs_count;
        let mut lowering = Lowering { builder: &mut builder, library };
        let read = |t: usize, len: usize| -> Instance {
            (0..len).map(|i| Sum::of(Cell::Memory(0, self.source_offset(t, i)))).collect_vec()
        };
        let results = match self.work {
            Work::Graph(graph) => lowering.across(
                graph,
                LaneOrder::InOrder,
                (0..self.count).map(|t| read(t, graph.inputs)).collect_vec(),
                Some(Real::ONE),
            ),
            Work::Task(task) => {
                let len = task.inputs.iter().flatten().map(|tap| tap.index + 1).max().unwrap_or(0);
                let tap_inputs = |x: Instance| {
                    task.inputs.iter().map(|tap| Sum::tapped(&x, tap.as_ref())).collect_vec()
                };
                let mut data = (0..self.count).map(|t| tap_inputs(read(t, len))).collect_vec();
                let mut width = task.lines[task.lines.len() - 1].reals_in();
                for (done, step) in steps.iter().enumerate() {
                    let gain = common_gain(task).filter(|_| done + 1 == steps.len());
                    let line = &task.lines[step.axis];
                    if step.axis + 1 == task.lines.len() {
                        data = along_rows(&mut lowering, &step.recipe, line, data, gain);
                        width = line.reals_out();
                    } else {
                        data = along_columns(&mut lowering, &step.recipe, line, width, data, gain);
                    }
                }
                data.iter()
                    .map(|y| task.outputs.iter().map(|tap| Sum::tapped(y, Some(tap))).collect_vec())
                    .collect_vec()
            }
        };
        builder.store(1, self.rows(results));
        builder
    }

    /// Where real `i` of transform `t` is.
    fn source_offset(&self, t: usize, i: usize) -> usize {
        let view = &self.source;
        match self.arrangements[0] {
            Arrangement::Rows => t * (view.extent / self.count) + i,
            Arrangement::Columns(unit) => i / unit * view.record + t * unit + i % unit,
        }
    }

    fn rows(&self, results: Vec<Instance>) -> Vec<StoredRow> {
        let record = self.target.record;
        let row = |(r, sums): (usize, Vec<Sum>)| StoredRow { offset: r * record, sums };
        match self.arrangements[1] {
            Arrangement::Rows => results
                .concat()
                .chunks(record)
                .map(<[Sum]>::to_vec)
                .enumerate()
                .map(row)
                .collect_vec(),
            Arrangement::Columns(unit) => {
                transpose(&results, unit).into_iter().enumerate().map(row).collect_vec()
            }
        }
    }
}

/// The width in reals of the elements that a line along columns works on.
pub(crate) fn column_unit(line: &AxisMap) -> usize {
    if line.is(Kind::Dft) { 2 } else { 1 }
}

/// The size of the outputs' weights, if it is moderate and all have it but the two at the ends.
fn common_gain(task: &Task) -> Option<Real> {
    let gain = task.outputs[task.outputs.len() / 2].weight.abs();
    let others = task.outputs.iter().filter(|tap| !tap.weight.abs().same(gain)).count();
    (others <= 2 && can_lead(Real::ONE, gain)).then_some(gain)
}

fn along_rows(
    lowering: &mut Lowering,
    recipe: &Recipe,
    line: &AxisMap,
    blocks: Vec<Instance>,
    gain: Option<Real>,
) -> Vec<Instance> {
    let rows = blocks
        .iter()
        .flat_map(|block| block.chunks(line.reals_in()).map(<[Sum]>::to_vec))
        .collect_vec();
    let rows = lowering.apply_before(recipe, line, rows, gain);
    rows.chunks(rows.len() / blocks.len()).map(<[Instance]>::concat).collect_vec()
}

fn along_columns(
    lowering: &mut Lowering,
    recipe: &Recipe,
    line: &AxisMap,
    width: usize,
    blocks: Vec<Instance>,
    gain: Option<Real>,
) -> Vec<Instance> {
    let unit = column_unit(line);
    let columns_of =
        |block: &Instance| transpose(&block.chunks(width).map(<[Sum]>::to_vec).collect_vec(), unit);
    let columns =
        lowering.apply_before(recipe, line, blocks.iter().flat_map(columns_of).collect_vec(), gain);
    columns.chunks(width / unit).map(|columns| transpose(columns, unit).concat()).collect_vec()
}

fn transpose(rows: &[Vec<Sum>], unit: usize) -> Vec<Vec<Sum>> {
    let column = |c: usize| rows.iter().flat_map(|row| &row[c..c + unit]).cloned().collect_vec();
    (0..rows[0].len()).step_by(unit).map(column).collect_vec()
}
