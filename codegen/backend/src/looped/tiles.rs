//! The pass along a short axis of a block: a loop of straight-line tiles, each a few whole lines.

use super::assembly::Assembly;
use super::plane::{Plane, PlanePass};
use crate::collecting::Collecting;
use crate::definition::Task;
use crate::vector::program::BufferView;
use crate::vector::search::{BestPass, Search};
use crate::vector::tile::{Arrangement, Tile, Work};

/// Adds a loop of the best tile, then a tile for what is left, and says what they do. `None` if the
/// block is too small to load from.
pub(super) fn append(assembly: &mut Assembly, task: &Task, pass: PlanePass) -> Option<String> {
    let Assembly { library, program, .. } = assembly;
    let (machine, total, lanes) = (program.machine, pass.count(), program.machine.lanes);
    let arrangements = [pass.from, pass.to].map(|plane| plane.arrangement(pass.axis));
    let tile = |done: usize, count: usize, turns: usize| {
        let view = |plane: Plane| {
            let step = plane.step(pass.axis);
            let extent = match plane.arrangement(pass.axis) {
                Arrangement::Rows => count * step,
                Arrangement::Columns(_) => plane.reals() - (done + (turns - 1) * count) * step,
            };
            let (start, steps) = (done * step, vec![(count * step) as isize]);
            BufferView { start, steps, ..BufferView::fixed(plane.buffer, extent, plane.pitch()) }
        };
        let (source, target) = (view(pass.from), view(pass.to));
        let work = Work::Task(task);
        Tile { machine, work, count, arrangements, source, target, all_inputs_count: false }
    };
    let mut counts = match arrangements {
        _ if library.graphs_only => vec![lanes],
        [Arrangement::Rows, Arrangement::Rows] => vec![lanes, lanes / 2, 2, 1],
        [Arrangement::Columns(unit), _] | [_, Arrangement::Columns(unit)] => {
            vec![lanes / unit, lanes]
        }
    };
    counts.iter_mut().for_each(|count| *count = (*count).clamp(1, total.min(lanes)));
    counts.dedup();
    let cores = std::slice::from_ref(machine.core());
    let searches = counts
        .iter()
        .filter_map(|&count| Search::new(library, tile(0, count, total / count), cores))
        .collect_vec();
    let whole_cost =
        |(count, found): &(usize, BestPass)| found.cycles * total.div_ceil(*count) as f64;
    let (count, mut best) = Search::run_promising(library, &searches)
        .into_iter()
        .min_by(|a, b| whole_cost(a).total_cmp(&whole_cost(b)))?;
    best.pass.loops = vec![total / count];
    program.passes.push(best.pass);
    if total % count != 0 {
        let rest = Search::new(library, tile(total - total % count, total % count, 1), cores)?;
        program.passes.push(rest.run(library).pass);
    }
    Some(best.strategy)
}
