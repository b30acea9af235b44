//! A tile is the work of one straight run of code: a few transforms, from memory to memory.

use super::builder::{Builder, Cell};
use super::library::Library;
use super::machine::Machine;
use super::program::{Pass, View};
use super::recipe::{Instance, Lowering, Recipe, Seating};
use super::store::Row;
use super::sum::Sum;
use crate::definition::{Line, Task};
use crate::graph::Graph;
use crate::spec::Kind;

pub(crate) struct Tile<'a> {
    pub machine: Machine,
    pub work: Work<'a>,
    /// How many transforms.
    pub count: usize,
    pub arrangement: Arrangement,
    pub source: View,
    pub target: View,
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
        let mut builder =
            Builder::new(self.machine, vec![self.source.clone(), self.target.clone()]);
        builder.strict = !self.all_inputs_count;
        let mut lowering = Lowering { builder: &mut builder, library };
        let read = |t: usize, len: usize| -> Instance {
            (0..len).map(|i| Sum::of(Cell::Memory(0, self.offset(&self.source, t, i)))).collect()
        };
        let results = match self.work {
            Work::Graph(graph) => lowering.across(
                graph,
                Seating::InOrder,
                (0..self.count).map(|t| read(t, graph.inputs)).collect(),
            ),
            Work::Task(task) => {
                let len = task.inputs.iter().flatten().map(|tap| tap.index + 1).max().unwrap_or(0);
                let tap_inputs = |x: Instance| {
                    task.inputs.iter().map(|tap| Sum::tapped(&x, tap.as_ref())).collect()
                };
                let mut data: Vec<Instance> =
                    (0..self.count).map(|t| tap_inputs(read(t, len))).collect();
                let mut width = task.lines[task.lines.len() - 1].reals_in();
                for step in steps {
                    let line = task.lines[step.axis];
                    if step.axis + 1 == task.lines.len() {
                        data = along_rows(&mut lowering, &step.recipe, line, data);
                        width = line.reals_out();
                    } else {
                        data = along_columns(&mut lowering, &step.recipe, line, width, data);
                    }
                }
                data.iter()
                    .map(|y| task.outputs.iter().map(|tap| Sum::tapped(y, Some(tap))).collect())
                    .collect()
            }
        };
        builder.store(1, self.rows(results));
        let effort = builder.effort;
        (builder.finish(Vec::new()), effort)
    }

    /// Where real `i` of transform `t` is.
    fn offset(&self, view: &View, t: usize, i: usize) -> usize {
        match self.arrangement {
            Arrangement::Rows => t * (view.extent / self.count) + i,
            Arrangement::Columns(unit) => i / unit * view.record + t * unit + i % unit,
        }
    }

    fn rows(&self, results: Vec<Instance>) -> Vec<Row> {
        let record = self.target.record;
        let row = |(r, sums): (usize, Vec<Sum>)| Row { offset: r * record, sums };
        match self.arrangement {
            Arrangement::Rows => {
                results.concat().chunks(record).map(<[Sum]>::to_vec).enumerate().map(row).collect()
            }
            Arrangement::Columns(unit) => {
                transpose(&results, unit).into_iter().enumerate().map(row).collect()
            }
        }
    }
}

/// The width in reals of the elements that a line along columns works on.
pub(crate) fn column_unit(line: Line) -> usize {
    if line.kind == Kind::Dft { 2 } else { 1 }
}

fn along_rows(
    lowering: &mut Lowering,
    recipe: &Recipe,
    line: Line,
    blocks: Vec<Instance>,
) -> Vec<Instance> {
    let rows = blocks
        .iter()
        .flat_map(|block| block.chunks(line.reals_in()).map(<[Sum]>::to_vec))
        .collect();
    let rows = lowering.apply(recipe, line, rows);
    rows.chunks(rows.len() / blocks.len()).map(<[Instance]>::concat).collect()
}

fn along_columns(
    lowering: &mut Lowering,
    recipe: &Recipe,
    line: Line,
    width: usize,
    blocks: Vec<Instance>,
) -> Vec<Instance> {
    let unit = column_unit(line);
    let columns_of = |block: &Instance| {
        transpose(&block.chunks(width).map(<[Sum]>::to_vec).collect::<Vec<_>>(), unit)
    };
    let columns = lowering.apply(recipe, line, blocks.iter().flat_map(columns_of).collect());
    columns.chunks(width / unit).map(|columns| transpose(columns, unit).concat()).collect()
}

fn transpose(rows: &[Vec<Sum>], unit: usize) -> Vec<Vec<Sum>> {
    let column = |c: usize| rows.iter().flat_map(|row| &row[c..c + unit]).cloned().collect();
    (0..rows[0].len()).step_by(unit).map(column).collect()
}
