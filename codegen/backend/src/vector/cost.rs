//! Estimates how long a program takes on one of the [`cores`]: from how busy each kind of unit is,
//! spills included, and from the stalls of a window that is full of dependent operations.

use super::machine::{Isa, Machine};
use super::neon;
use super::pressure::Pressure;
use super::program::{Op, Pass, Picks, Program, Read, Shuffle, Unary, needed};
use crate::collecting::Collecting;
use crate::costs::cores::{
    self, BUSIEST_SHARE, Core, IDLE, IN_THE_WAY, STEP_PRICES, Timing, Units,
};

/// What one run of a program takes. Loops are counted as often as they turn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// All the operations below, and negations, conversions and roots.
    pub instructions: usize,
    /// Additions and subtractions that are not fused.
    pub adds: usize,
    /// Multiplications that are not fused.
    pub muls: usize,
    /// Multiply-adds.
    pub fused: usize,
    /// Shuffles, blends included.
    pub shuffles: usize,
    /// Loads of data and tables.
    pub loads: usize,
    /// Stores.
    pub stores: usize,
    /// The most values that are alive at once, constants aside.
    pub peak_live: usize,
    /// The estimated cycles, when runs follow each other without waiting.
    pub cycles: f64,
}

pub(super) fn timing<'c>(op: &Op, machine: Machine, core: &'c Core) -> &'c Timing {
    let Machine { lanes, block, .. } = machine;
    match *op {
        Op::Load(_, Read::Run { offset, len }) if len > block && offset % len != 0 => {
            &core.unaligned_load
        }
        Op::Load(_, Read::Run { len, .. }) if len < lanes => &core.repeating_load,
        Op::Load(_, Read::Run { .. }) => &core.load,
        Op::Load(_, read) if read.halves(machine).is_some() => &core.load_of_halves,
        Op::Load(_, Read::Blocks(_)) => &core.scattered_load,
        Op::Constant(_) => &cores::CONSTANT,
        Op::Add(..) | Op::Sub(..) => &core.add,
        Op::Neg(_) => &core.negate,
        Op::Unary(Unary::Widen(_) | Unary::Part(..), _) => &cores::WIDEN,
        Op::Unary(Unary::Narrow(format), _) => &cores::NARROW[format.per_word() / 2],
        Op::Pack(format, _) => &cores::PACK[format.per_word() / 4],
        Op::Unary(Unary::Unpack(_), _) => &cores::NOTHING,
        Op::Unary(Unary::Sqrt, _) => &cores::SQUARE_ROOT,
        Op::Mul(..) => &core.multiply,
        Op::Fused(..) => &core.multiply_add,
        Op::Shuffle(Shuffle::Blend, ..) => &core.blend,
        Op::Shuffle(Shuffle::Halves | Shuffle::Zip | Shuffle::Neon, ..) => &core.shuffle,
        Op::Shuffle(Shuffle::WithinBlocks, ..) => &core.shuffle_each_block,
        Op::Shuffle(Shuffle::Blocks, ..) => &core.move_blocks,
        Op::Shuffle(Shuffle::Anywhere, .., ref picks) if moves_blocks(picks, machine) => {
            &core.move_blocks
        }
        Op::Shuffle(Shuffle::Anywhere, ..) => &core.shuffle_anywhere,
        Op::Store { first: 0, len, .. } if len < lanes => &core.low_store,
        Op::Store { len, .. } if len < block => &core.high_lane_store,
        Op::Store { len, .. } if len < lanes => &core.high_block_store,
        Op::Store { offset, len, .. } if len > block && offset % len != 0 => &core.unaligned_store,
        Op::Store { .. } => &core.store,
    }
}

/// Whether AVX-512 has an instruction for these picks that needs no table: whole blocks move, two
/// from each operand.
fn moves_blocks(picks: &Picks, Machine { isa, lanes, block, .. }: Machine) -> bool {
    let mut fits = isa == Isa::Avx512;
    let mut lane = 0;
    while fits && lane < lanes {
        let (pick, first) = (picks[lane] as usize, picks[lane - lane % block] as usize);
        fits = pick == first - first % block + lane % block
            && pick / lanes == picks[lane - lane % (lanes / 2)] as usize / lanes;
        lane += 1;
    }
    fits
}

/// A rough price of one operation, for choosing between ways to do a single step.
pub(super) fn price(op: &Op, machine: Machine) -> f64 {
    weighed(&timing(op, machine, machine.core()).uses, &STEP_PRICES)
}

fn weighed(uses: &Units, by: &Units) -> f64 {
    uses.vector * by.vector
        + uses.multiply * by.multiply
        + uses.shuffle * by.shuffle
        + uses.load * by.load
        + uses.store * by.store
}

impl Program {
    pub fn cost(&self) -> Cost {
        self.cost_on(self.machine.core())
    }

    /// The cycles for which one turn of each pass keeps the multipliers busy.
    pub fn multiplier_cycles(&self, core: &Core) -> f64 {
        let ops = self.passes.iter().flat_map(|pass| &pass.ops);
        let uses: f64 = ops.map(|op| timing(op, self.machine, core).uses.multiply).sum();
        uses / core.per_cycle.multiply
    }

    pub fn cost_on(&self, core: &Core) -> Cost {
        let mut cost = Cost::default();
        for pass in &self.passes {
            pass.add_cost(self.machine, core, &mut cost);
        }
        // Scratch is zeroed before use.
        cost.cycles += self.scratch.iter().sum::<usize>() as f64 / self.machine.lanes as f64;
        cost
    }
}

impl Pass {
    pub fn cost(&self, machine: Machine) -> Cost {
        self.cost_on(machine, machine.core())
    }

    pub fn cost_on(&self, machine: Machine, core: &Core) -> Cost {
        let mut cost = Cost::default();
        self.add_cost(machine, core, &mut cost);
        cost
    }

    fn add_cost(&self, machine: Machine, core: &Core, cost: &mut Cost) {
        let turns: usize = self.loops.iter().product();
        for op in &self.ops {
            match op {
                Op::Constant(_) => continue,
                Op::Neg(_) | Op::Unary(..) | Op::Pack(..) => {}
                Op::Add(..) | Op::Sub(..) => cost.adds += turns,
                Op::Mul(..) => cost.muls += turns,
                Op::Fused(..) => cost.fused += turns,
                Op::Shuffle(..) => cost.shuffles += turns,
                Op::Load(..) => cost.loads += turns,
                Op::Store { .. } => cost.stores += turns,
            }
            cost.instructions += turns;
        }
        let (mut timings, pressure) =
            (timings(&self.ops, machine, core), Pressure::of(&self.ops, machine));
        if machine.isa == Isa::Neon {
            for (timing, copies) in timings.iter_mut().zip(neon::needs_copy(&self.ops, machine)) {
                timing.uses.vector += if copies { cores::NEON_COPY } else { 0.0 };
            }
        }
        let busy = busy_cycles(&timings, &pressure, core) + core.turn;
        cost.cycles += turns as f64 * with_stalls(&self.ops, &timings, core, busy);
        cost.peak_live = cost.peak_live.max(pressure.peak_live);
    }
}

/// The cycles that the stores among `ops` need, if nothing spills or waits.
pub(super) fn least_cycles(ops: &[Op], machine: Machine, core: &Core) -> f64 {
    let all = timings(ops, machine, core);
    busy_cycles(&needed(ops).map(|index| all[index]).collect_vec(), &Pressure::default(), core)
}

fn timings(ops: &[Op], machine: Machine, core: &Core) -> Vec<Timing> {
    let mut timings = ops.iter().map(|op| *timing(op, machine, core)).collect_vec();
    if machine.isa == Isa::Neon {
        for (timing, by_memory) in timings.iter_mut().zip(neon::done_by_memory(ops, machine)) {
            timing.uses.vector *= if by_memory { cores::NEON_MEMORY_SHUFFLE } else { 1.0 };
        }
        for (timing, is_factor) in timings.iter_mut().zip(neon::lane_factors(ops, machine)) {
            if is_factor {
                // Such constants are loaded a register at a time.
                let load = timing.uses.load / machine.lanes as f64;
                *timing = Timing { uses: Units { load, ..IDLE }, latency: 0.0 };
            }
        }
    }
    timings
}

/// The cycles that the units need, if no operation waits for another.
fn busy_cycles(timings: &[Timing], pressure: &Pressure, core: &Core) -> f64 {
    let mut total = Units { load: pressure.reloads as f64, store: pressure.spills as f64, ..IDLE };
    for Timing { uses, .. } in timings {
        total.vector += uses.vector;
        total.multiply += uses.multiply;
        total.shuffle += uses.shuffle;
        total.load += uses.load;
        total.store += uses.store;
    }
    let rates = &core.per_cycle;
    let vector = total.vector / rates.vector;
    let others = [
        total.multiply / rates.multiply,
        total.shuffle / rates.shuffle,
        total.load / rates.load,
        total.store / rates.store,
    ];
    let busiest = others.into_iter().fold(vector, f64::max);
    BUSIEST_SHARE * busiest + (1.0 - BUSIEST_SHARE) * (vector + weighed(&total, &IN_THE_WAY))
}

/// The cycles from one run of `ops` to the next, if the units alone would need `busy`. An operation
/// enters the core only when the one a window before it has started, and shuffles queue up.
fn with_stalls(ops: &[Op], timings: &[Timing], core: &Core, busy: f64) -> f64 {
    let waits = |timing: &Timing| timing.uses.vector + timing.uses.store > 0.0;
    let (window, count) = (core.window, timings.iter().filter(|t| waits(t)).count().max(1));
    let (warm_up, measured) = (window.div_ceil(count), 2 * window / count + 1);
    let (starts, done_at) = (&mut vec![0.0; window][..], &mut vec![0.0; ops.len()][..]);
    let (mut entered, mut warm, mut shuffler_free, mut oldest) = (0.0f64, 0.0, 0.0f64, 0);
    for run in 0..warm_up + measured {
        if run == warm_up {
            warm = entered;
        }
        for index in 0..ops.len() {
            let timing = &timings[index];
            let mut start = entered;
            if waits(timing) {
                entered = f64::max(entered + busy / count as f64, starts[oldest]);
                start = entered;
                if timing.uses.shuffle > 0.0 {
                    start =
                        shuffler_free.max(entered) + timing.uses.shuffle / core.per_cycle.shuffle;
                    shuffler_free = start;
                }
            }
            ops[index].for_each_operand(|operand| start = start.max(done_at[operand.index()]));
            if waits(timing) {
                starts[oldest] = start;
                oldest = (oldest + 1) % window;
            }
            done_at[index] = start + timing.latency;
        }
    }
    (entered - warm) / measured as f64
}
