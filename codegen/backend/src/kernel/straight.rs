//! The variants that are one straight run of code.

use super::compiled::Variant;
use super::{Form, Isa};
use crate::collecting::Collecting;
use crate::costs::cores::{Core, INTEL_AVX512, ZEN5_AVX512};
use crate::definition::Task;
use crate::graph::Graph;
use crate::spec::{Kind, Side, Spec};
use crate::vector::library::Library;
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, BufferView, Program};
use crate::vector::recipe::{LaneOrder, Recipe};
use crate::vector::search::{BestPass, Search};
use crate::vector::tile::{Arrangement, Tile, Work};

/// The most registers' worth of data in a run. More would only spill, and compile slowly.
const MOST_REGISTERS: usize = 132;
/// The same for a block, where loops are at hand, as a multiple of the registers that there are.
const BLOCK_OVERFILL: usize = 2;
/// The most registers of a block on AVX-512. The compiler spills far more of a larger one than the
/// estimate does, and its loops are up to half again as quick.
const MOST_WIDE_BLOCK_REGISTERS: usize = 50;
/// The most reals in a block whose whole scalar graph is run.
const LARGEST_GRAPH_BLOCK: usize = 64;

/// Whether a block is large enough for loops to be tried.
pub(super) fn wants_loops(machine: Machine, spec: &Spec) -> bool {
    let reals = whole_reals(spec);
    spec.shape.dims().len() == 2
        && reals
            > LARGEST_GRAPH_BLOCK
                .max(machine.lanes * machine.registers() * usize::from(!spec.reproducible))
}

pub(super) fn variants(
    library: &mut Library,
    machine: Machine,
    spec: &Spec,
    task: &Task,
    graph: &Graph,
    form: Form,
) -> Vec<Variant> {
    let (lanes, reals) = (machine.lanes, whole_reals(spec));
    let is_block = spec.shape.dims().len() == 2;
    let whole_graph =
        (lanes == 1 || library.graphs_only) && (!is_block || reals <= LARGEST_GRAPH_BLOCK);
    let mut counts = match (form.batch, library.graphs_only) {
        _ if lanes == 1 => vec![1],
        (true, true) => vec![1, lanes],
        (true, false) => vec![1, 2, lanes.min(4), lanes / 2, lanes],
        (false, _) => vec![1],
    };
    counts.sort_unstable();
    counts.dedup();
    let mut tiles = Vec::new();
    for count in counts {
        let registers = (count * reals).div_ceil(lanes);
        let work = if whole_graph && count == lanes {
            (lanes == 1 || registers <= MOST_REGISTERS).then_some(Work::Graph(graph))
        } else if is_block {
            let most = match machine.isa {
                Isa::Avx512 => MOST_WIDE_BLOCK_REGISTERS,
                _ => BLOCK_OVERFILL * machine.registers(),
            };
            let fits = lanes > 1 && !spec.reproducible && registers <= most;
            fits.then_some(Work::Task(task))
        } else {
            (!library.graphs_only && registers <= MOST_REGISTERS).then_some(Work::Task(task))
        };
        tiles.extend(work.map(|work| tile(machine, spec, work, count, form.in_place)));
    }
    let search = |tile| Search::new(library, tile, cores(machine));
    let searches = tiles.into_iter().filter_map(search).collect_vec();
    let found = Search::run_promising(library, &searches).into_iter();
    found.map(|(count, found)| variant(machine, spec, count, form.in_place, found)).collect_vec()
}

/// The quickest straight run for one transform, whose sides are apart.
pub fn single_run(library: &mut Library, machine: Machine, spec: &Spec) -> Variant {
    let task = Task::of(spec);
    let tile = tile(machine, spec, Work::Task(&task), 1, false);
    let search = Search::new(library, tile, cores(machine)).expect("the data fills a block");
    variant(machine, spec, 1, false, search.run(library))
}

/// A straight run for `count` lines of a `dft`, each in a pair of lanes. Every pair does the same
/// arithmetic, so the count does not change the bits.
pub fn paired_run(library: &mut Library, machine: Machine, spec: &Spec, count: usize) -> Variant {
    let task = Task::of(spec);
    let tile = tile(machine, spec, Work::Task(&task), count, false);
    let search = Search::new(library, tile, cores(machine)).expect("the data fills a block");
    let found = search.starting_from(Recipe::Interleaved(LaneOrder::InOrder)).run(library);
    variant(machine, spec, count, false, found)
}

fn variant(
    machine: Machine,
    spec: &Spec,
    count: usize,
    in_place: bool,
    found: BestPass,
) -> Variant {
    let mut program =
        Program::new(machine, count * spec.reals_in(), count * spec.reals_out(), in_place);
    program.passes.push(found.pass);
    Variant::new(program, count, found.strategy)
}

/// A half-width core mostly runs a straight kernel in 256 bits, so 512 are suited to the others.
fn cores(machine: Machine) -> &'static [Core] {
    match machine.isa {
        Isa::Avx512 => &[INTEL_AVX512, ZEN5_AVX512],
        _ => std::slice::from_ref(machine.core()),
    }
}

fn tile<'a>(
    machine: Machine,
    spec: &Spec,
    work: Work<'a>,
    count: usize,
    in_place: bool,
) -> Tile<'a> {
    let view =
        |buffer, side: Side| BufferView::fixed(buffer, count * side.reals(), side.row_reals());
    let source = view(if in_place { Buffer::Output } else { Buffer::Input }, spec.input());
    let ignores_inputs = spec.kind == Kind::Rdft && spec.inverse;
    let target = view(Buffer::Output, spec.output());
    Tile {
        machine,
        work,
        count,
        arrangements: [Arrangement::Rows; 2],
        source,
        target,
        all_inputs_count: count == 1 && !ignores_inputs,
    }
}

/// The size of the data, before any pruning.
fn whole_reals(spec: &Spec) -> usize {
    if spec.is_matrix() {
        return spec.shape.points().max(spec.output().whole.points());
    }
    let is_lapped_block = spec.kind == Kind::Mdct && spec.shape.dims().len() == 2;
    let factor = if is_lapped_block { 4 } else { 1 + usize::from(spec.kind == Kind::Dft) };
    spec.shape.points() * factor
}
