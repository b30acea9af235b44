//! A block too large for straight-line code: a loop over its rows, and a loop over its columns.

use super::builder::Builder;
use super::library::Library;
use super::machine::Machine;
use super::program::{Buffer, Op, Program, View};
use super::search::{Found, Search, axis_orders};
use super::tile::{Arrangement, Tile, Work, column_unit};
use crate::definition::Task;
use crate::looped::{LONGEST_STRAIGHT, Lines, Looped};
use crate::real::Real;
use crate::spec::{Kind, Scale, Side, Spec};

/// The quickest program, and what it does. `looped` does the axis that is too long for a tile.
pub(crate) fn program(
    library: &mut Library,
    machine: Machine,
    spec: &Spec,
    task: &Task,
    looped: Option<&Looped>,
    in_place: bool,
) -> Option<(Program, String)> {
    let mut orders = axis_orders(task);
    // The order matters to the cost only if a pass changes the block's size.
    if spec.input().kept == spec.output().kept || spec.reproducible {
        orders = &orders[..1];
    }
    let programs = orders
        .iter()
        .filter_map(|order| in_order(library, machine, spec, looped, order[0] == 1, in_place));
    programs.min_by(|a, b| a.0.cost().cycles.total_cmp(&b.0.cost().cycles))
}

/// A row-major array of reals.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Array {
    pub buffer: Buffer,
    pub rows: usize,
    pub width: usize,
}

impl Array {
    fn of(buffer: Buffer, side: Side) -> Array {
        Array {
            buffer,
            rows: side.kept.dims()[0],
            width: side.kept.columns() * side.reals_per_element(),
        }
    }

    fn lines(self, arrangement: Arrangement) -> Lines {
        match arrangement {
            Arrangement::Rows => Lines::rows(self.buffer, self.rows, self.width),
            Arrangement::Columns(unit) => Lines::columns(self.buffer, self.width, unit),
        }
    }

    fn len(self) -> usize {
        self.rows * self.width
    }
}

fn in_order(
    library: &mut Library,
    machine: Machine,
    spec: &Spec,
    looped: Option<&Looped>,
    rows_first: bool,
    in_place: bool,
) -> Option<(Program, String)> {
    let mut program = Program::new(machine, spec.reals_in(), spec.reals_out(), in_place);
    let (mut input, output) =
        (Array::of(program.source(), spec.input()), Array::of(Buffer::Output, spec.output()));
    // A pass can work in place only if it keeps the shape.
    let keeps_shape = Array { buffer: Buffer::Output, ..input } == output;
    if let Some(scale @ Scale::Each(_)) = &spec.input_scale {
        let scaled = if keeps_shape { Buffer::Output } else { program.add_scratch(input.len()) };
        weigh(&mut program, input.buffer, scaled, spec.input(), scale);
        input.buffer = scaled;
    }
    let mut middle = if rows_first {
        Array { rows: input.rows, ..output }
    } else {
        Array { width: input.width, ..output }
    };
    if middle != output || (in_place && !keeps_shape) {
        middle.buffer = program.add_scratch(middle.len());
    }
    let mut strategies = Vec::new();
    for (along_rows, from, to) in [(rows_first, input, middle), (!rows_first, middle, output)] {
        let task = Task::of(&axis_spec(spec, usize::from(along_rows)));
        let arrangement = if along_rows {
            Arrangement::Rows
        } else {
            Arrangement::Columns(column_unit(task.lines[0]))
        };
        let strategy = match looped.filter(|_| task.lines[0].n > LONGEST_STRAIGHT) {
            Some(looped) => looped.append(
                library,
                &mut program,
                &from.lines(arrangement),
                &to.lines(arrangement),
            ),
            None => sweep(library, &mut program, &task, arrangement, from, to)?,
        };
        strategies.push(format!(
            "a loop over {}: {strategy}",
            if along_rows { "rows" } else { "columns" }
        ));
    }
    if let Some(scale @ Scale::Each(_)) = &spec.output_scale {
        weigh(&mut program, Buffer::Output, Buffer::Output, spec.output(), scale);
    }
    Some((program, strategies.join(", then ")))
}

/// One axis of a block, as a transform of its own. Scales that are lists are left out.
pub(crate) fn axis_spec(spec: &Spec, axis: usize) -> Spec {
    let uniform = |scale: &Option<Scale>| {
        scale.clone().filter(|scale| axis == 1 && !matches!(scale, Scale::Each(_)))
    };
    Spec {
        kind: if spec.kind == Kind::Rdft && axis == 0 { Kind::Dft } else { spec.kind },
        shape: spec.shape.dims()[axis].into(),
        inputs: spec.inputs.map(|kept| kept.dims()[axis].into()),
        outputs: spec.outputs.map(|kept| kept.dims()[axis].into()),
        input_scale: uniform(&spec.input_scale),
        output_scale: uniform(&spec.output_scale),
        ..spec.clone()
    }
}

/// Adds passes that do `task` on every row or column: a loop of the best tile, then what is left.
pub(crate) fn sweep(
    library: &mut Library,
    program: &mut Program,
    task: &Task,
    arrangement: Arrangement,
    from: Array,
    to: Array,
) -> Option<String> {
    let machine = program.machine;
    let total = match arrangement {
        Arrangement::Rows => from.rows,
        Arrangement::Columns(unit) => from.width / unit,
    };
    let tile = |done: usize, count: usize, turns: usize| {
        let view = |array: Array| {
            let (step, extent) = match arrangement {
                Arrangement::Rows => (array.width, count * array.width),
                Arrangement::Columns(unit) => {
                    (unit, array.len() - (done + (turns - 1) * count) * unit)
                }
            };
            View {
                buffer: array.buffer,
                start: done * step,
                steps: vec![(count * step) as isize],
                extent,
                record: array.width,
            }
        };
        Tile {
            machine,
            work: Work::Task(task),
            count,
            arrangement,
            source: view(from),
            target: view(to),
            all_inputs_count: false,
        }
    };
    let mut counts = match arrangement {
        _ if library.graphs_only => vec![machine.lanes],
        Arrangement::Rows => vec![machine.lanes, machine.lanes / 2, 2, 1],
        Arrangement::Columns(unit) => vec![machine.lanes / unit, machine.lanes],
    };
    counts.iter_mut().for_each(|count| *count = (*count).clamp(1, total.min(machine.lanes)));
    counts.dedup();
    let searches: Vec<Search> = counts
        .iter()
        .filter_map(|&count| Search::new(library, tile(0, count, total / count)))
        .collect();
    let whole_cost = |(count, found): &(usize, Found)| found.cycles * total.div_ceil(*count) as f64;
    let (count, mut best) = Search::run_promising(library, &searches)
        .into_iter()
        .min_by(|a, b| whole_cost(a).total_cmp(&whole_cost(b)))?;
    best.pass.loops = vec![total / count];
    program.passes.push(best.pass);
    if total % count != 0 {
        let rest = Search::new(library, tile(total - total % count, total % count, 1))?;
        program.passes.push(rest.run(library).pass);
    }
    Some(best.strategy)
}

/// Adds passes that multiply each element of one side by its own scale.
pub(crate) fn weigh(program: &mut Program, from: Buffer, to: Buffer, side: Side, scale: &Scale) {
    let (machine, total) = (program.machine, side.reals());
    let table = program
        .add_table((0..total).map(|real| Real::from(scale.at(real / side.reals_per_element()))));
    let whole = total - total % machine.lanes;
    for (start, end, len) in [(0, whole, machine.lanes), (whole, total, 1)]
        .into_iter()
        .filter(|(start, end, _)| start < end)
    {
        let view =
            |buffer| View { buffer, start, steps: vec![len as isize], extent: len, record: len };
        let mut builder = Builder::new(machine, vec![view(from), view(table), view(to)]);
        let product = Op::Mul(builder.load(0, 0, len), builder.load(1, 0, len));
        let value = builder.push(product);
        builder.push(Op::Store { value, first: 0, len, view: 2, offset: 0 });
        program.passes.push(builder.finish(vec![(end - start) / len]));
    }
}
