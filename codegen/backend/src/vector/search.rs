//! Finds the quickest way to do a tile: builds the likeliest recipes, then varies the best of them
//! one choice at a time. It is bounded by effort, never by a clock, so it always ends the same way.

use super::builder::Builder;
use super::library::Library;
use super::program::Pass;
use super::recipe::{Placement, Recipe, candidates};
use super::tile::{Arrangement, Step, Tile, Work, column_unit};
use crate::collecting::Collecting;
use crate::costs::cores::Core;
use crate::costs::guesses::{DOUBT, EFFORT, HOPELESS, LANE_SCALES_TIME, MOST_VARIED};
use crate::definition::{AxisMap, Line, Task};
use crate::sorting::Sorting;
use crate::spec::Kind;

pub(crate) struct BestPass {
    pub pass: Pass,
    pub cycles: f64,
    pub strategy: String,
}

/// A tile's likely steps, with a guess at their operations for each transform.
pub(crate) struct Search<'a> {
    pub tile: Tile<'a>,
    /// Recipes are compared by their cycles on all of these together.
    cores: &'static [Core],
    likely: Vec<(f64, Vec<Step>)>,
}

impl<'a> Search<'a> {
    /// `None` if the tile is too small to load from.
    pub fn new(library: &mut Library, tile: Tile<'a>, cores: &'static [Core]) -> Option<Self> {
        let mut likely = match tile.work {
            _ if tile.source.extent < tile.machine.block => return None,
            Work::Graph(_) => vec![(0.0, Vec::new())],
            Work::Task(task) => {
                let mut orders = axis_orders(task).to_vec();
                if let (2, Some(axis)) = (orders.len(), library.last_axis) {
                    orders.retain(|order| order[1] == axis);
                }
                orders
                    .iter()
                    .flat_map(|order| likely_steps(library, &tile, task, order))
                    .collect_vec()
            }
        };
        likely.order_by_number(|it| it.0);
        let best = likely.first()?.0;
        likely.retain(|(guess, _)| *guess <= best * HOPELESS + DOUBT / tile.count as f64);
        Some(Search { tile, cores, likely })
    }

    /// Tries only this recipe for the tile's one line, and its neighbours.
    pub fn starting_from(self, recipe: Recipe) -> Self {
        Search { likely: vec![(0.0, vec![Step { axis: 0, recipe }])], ..self }
    }

    /// The best of each search that is worth running. The first always is.
    pub fn run_promising(library: &mut Library, searches: &[Search]) -> Vec<(usize, BestPass)> {
        let guess = |search: &Search| search.likely[0].0;
        let best = searches.iter().map(guess).fold(f64::INFINITY, f64::min);
        let promising = searches
            .iter()
            .enumerate()
            .filter(|(i, search)| *i == 0 || guess(search) <= best * HOPELESS);
        promising.map(|(_, search)| (search.tile.count, search.run(library))).collect_vec()
    }

    pub fn run(&self, library: &mut Library) -> BestPass {
        let Search { ref tile, cores, .. } = *self;
        let mut trials = Trials { tile, cores, library, effort: 0, tried: Vec::new(), best: None };
        for (_, steps) in &self.likely {
            if trials.effort < EFFORT {
                trials.cycles_of(steps);
            }
        }
        let mut starts =
            trials.tried.iter().map(|(steps, cycles)| (*cycles, steps.clone())).collect_vec();
        starts.order_by_number(|it| it.0);
        trials.effort = trials.effort.saturating_sub(EFFORT);
        for (cycles, steps) in starts.into_iter().take(MOST_VARIED) {
            trials.climb(steps, cycles);
        }
        if self.tile.machine.copies_addends() {
            trials.tried.order_by_number(|it| it.1);
            trials.library.defers = false;
            for (steps, _) in std::mem::take(&mut trials.tried).iter().take(MOST_VARIED) {
                trials.cycles_of(steps);
            }
            trials.library.defers = true;
        }
        trials.best.expect("a recipe was tried")
    }
}

struct Trials<'a> {
    tile: &'a Tile<'a>,
    cores: &'static [Core],
    library: &'a mut Library,
    effort: usize,
    /// With their cycles. For one that could not be the best, that is only a lower bound.
    tried: Vec<(Vec<Step>, f64)>,
    best: Option<BestPass>,
}

impl Trials<'_> {
    fn cycles_of(&mut self, steps: &[Step]) -> f64 {
        if let Some((.., cycles)) = self.tried.iter().find(|(known, ..)| known == steps) {
            return *cycles;
        }
        let (builder, machine) = (self.tile.build(self.library, steps), self.tile.machine);
        self.effort += builder.effort;
        let (least, mut cycles) = (self.least_cycles(&builder), f64::INFINITY);
        if machine.fuses()
            && least * LANE_SCALES_TIME < self.to_beat()
            && let Some(shorter) = builder.with_lane_scales_pending()
        {
            cycles = self.offer(self.least_cycles(&shorter), shorter, steps);
        }
        cycles = cycles.min(self.offer(least, builder, steps));
        self.tried.push((steps.to_vec(), cycles));
        cycles
    }

    fn to_beat(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cycles)
    }

    fn least_cycles(&self, builder: &Builder) -> f64 {
        self.cores.iter().map(|core| builder.least_cycles(core)).sum()
    }

    /// Keeps the pass if it is the best so far. Gives its cycles, or `least` if that rules it out.
    fn offer(&mut self, least: f64, builder: Builder, steps: &[Step]) -> f64 {
        if least >= self.to_beat() {
            return least;
        }
        let pass = builder.finish(Vec::new());
        let cycles =
            self.cores.iter().map(|core| pass.cost_on(self.tile.machine, core).cycles).sum();
        if cycles < self.to_beat() {
            self.best = Some(BestPass { pass, cycles, strategy: describe(self.tile, steps) });
        }
        cycles
    }

    fn climb(&mut self, steps: Vec<Step>, cycles: f64) {
        let Work::Task(task) = self.tile.work else { return };
        let order = steps.iter().map(|step| step.axis).collect_vec();
        for (index, (line, count)) in
            sub_transforms(task, &order, self.tile.count).into_iter().enumerate()
        {
            for recipe in steps[index].recipe.neighbours(line, count, self.tile.machine.blocks()) {
                if self.effort >= EFFORT {
                    return;
                }
                let mut varied = steps.clone();
                varied[index].recipe = recipe;
                let varied_cycles = self.cycles_of(&varied);
                if varied_cycles < cycles {
                    return self.climb(varied, varied_cycles);
                }
            }
        }
    }
}

/// The orders in which a task's axes can be taken. A real DFT must meet the real data.
pub(crate) fn axis_orders(task: &Task) -> &'static [&'static [usize]] {
    let [_, rows] = &task.lines[..] else { return &[&[0]] };
    match rows.named().filter(|line| line.kind == Kind::Rdft) {
        Some(Line { inverse: false, .. }) => &[&[1, 0]],
        Some(Line { inverse: true, .. }) => &[&[0, 1]],
        None => &[&[1, 0], &[0, 1]],
    }
}

/// The line of each step, and how many instances it has.
fn sub_transforms<'a>(task: &'a Task, order: &[usize], count: usize) -> Vec<(&'a AxisMap, usize)> {
    let [column, row] = &task.lines[..] else { return vec![(&task.lines[0], count * task.copies)] };
    let unit = column_unit(column);
    if order[0] == 1 {
        vec![(row, count * column.reals_in() / unit), (column, count * row.reals_out() / unit)]
    } else {
        vec![(column, count * row.reals_in() / unit), (row, count * column.reals_out() / unit)]
    }
}

fn likely_steps(
    library: &mut Library,
    tile: &Tile,
    task: &Task,
    order: &[usize],
) -> Vec<(f64, Vec<Step>)> {
    let mut all = vec![(0.0, Vec::new())];
    for (&axis, (line, count)) in order.iter().zip(sub_transforms(task, order, tile.count)) {
        let is_column = axis + 1 < order.len() || tile.arrangements != [Arrangement::Rows; 2];
        let placement = if is_column { Placement::Columns } else { Placement::Rows };
        let mut recipes = candidates(library, tile.machine, line, count, placement);
        if order.len() > 1 {
            recipes.truncate(2);
        } else if count > 1 && line.reals_in() > 4 * tile.machine.lanes {
            // A transform that fills the registers by itself is no quicker to factor among others.
            recipes
                .retain(|(_, recipe)| matches!(recipe, Recipe::Across(_) | Recipe::Interleaved(_)));
        }
        let extend = |(guess, steps): &(f64, Vec<Step>)| -> Vec<(f64, Vec<Step>)> {
            let with = |(more, recipe): &(f64, _)| {
                (
                    guess + more / tile.count as f64,
                    [&steps[..], &[Step { axis, recipe: Clone::clone(recipe) }]].concat(),
                )
            };
            recipes.iter().map(with).collect_vec()
        };
        all = all.iter().flat_map(extend).collect_vec();
    }
    all
}

fn describe(tile: &Tile, steps: &[Step]) -> String {
    match tile.work {
        _ if tile.machine.lanes == 1 => "the scalar graph".into(),
        Work::Graph(_) => "the scalar graph across lanes".into(),
        Work::Task(task) => {
            let axes = if task.lines.len() == 1 { ["", ""] } else { ["columns: ", "rows: "] };
            let describe = |step: &Step| {
                format!("{}{}", axes[step.axis], step.recipe.describe(&task.lines[step.axis]))
            };
            steps.iter().map(describe).collect_vec().join(", then ")
        }
    }
}
