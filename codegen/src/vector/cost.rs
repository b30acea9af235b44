//! Estimates how long a program takes, on a core between AMD's Zen and Intel's recent ones.
//!
//! Such a core starts each cycle about three vector operations, of which at most two multiply and
//! fewer shuffle, along with two loads and one store. At 512 bits it starts about half as many.

use super::machine::{Isa, Machine};
use super::program::{Op, Pass, Program, Read, Shuffle};

/// How many operations can wait for their operands at once.
const WINDOW: usize = 40;

/// What one run of a program takes. Loops are counted as often as they turn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// All the operations below, and negations.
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

/// How many times an operation occupies each kind of unit.
#[derive(Clone, Copy, Default)]
struct Usage {
    vector: f64,
    multiply: f64,
    shuffle: f64,
    load: f64,
    store: f64,
}

/// Operations that start in a cycle.
struct Rates {
    vector: f64,
    multiply: f64,
    shuffle: f64,
    load: f64,
    store: f64,
}

impl Rates {
    fn of(machine: Machine) -> Rates {
        let avx2 = Rates { vector: 2.9, multiply: 2.0, shuffle: 1.5, load: 1.5, store: 1.0 };
        match machine.isa {
            // Two-operand instructions need copies, and cannot read unaligned memory.
            Isa::Scalar | Isa::V128 => Rates { vector: 2.6, ..avx2 },
            Isa::Avx2 => avx2,
            Isa::Avx512 => {
                Rates { vector: 1.75, multiply: 1.0, shuffle: 1.0, load: 1.0, store: 0.55 }
            }
        }
    }
}

impl Usage {
    fn shuffling(times: f64) -> Usage {
        Usage { vector: times, shuffle: times, ..Usage::default() }
    }
}

/// Where 512-bit operations differ. Moving a block is the dearest, even by a load or a store.
fn widest_usage(op: &Op, machine: Machine) -> Option<Usage> {
    let idle = Usage::default();
    let crossing = |times: f64| Usage { vector: 1.55 * times, ..Usage::shuffling(times) };
    Some(match *op {
        Op::Load(_, Read::Blocks(_)) => Usage { load: 4.0, ..crossing(2.5) },
        Op::Add(..) | Op::Sub(..) | Op::Neg(_) => Usage { vector: 0.8, ..idle },
        Op::Shuffle(Shuffle::Blend, ..) => Usage { vector: 0.9, ..idle },
        Op::Shuffle(Shuffle::Halves | Shuffle::Zip, ..) => {
            Usage { vector: 1.1, shuffle: 0.7, ..idle }
        }
        Op::Shuffle(Shuffle::Anywhere | Shuffle::Blocks, ..) => {
            Usage { load: 0.2, ..crossing(1.0) }
        }
        Op::Store { first, len, .. } if len < machine.lanes => {
            Usage { store: 0.55, ..if first == 0 { idle } else { crossing(0.9) } }
        }
        _ => return None,
    })
}

fn usage(op: &Op, machine: Machine) -> Usage {
    if machine.isa == Isa::Avx512
        && let Some(usage) = widest_usage(op, machine)
    {
        return usage;
    }
    let (idle, shuffling) = (Usage::default(), Usage::shuffling);
    match *op {
        Op::Constant(_) => Usage { load: 1.0, ..idle },
        // SSE2 has no load that repeats.
        Op::Load(_, Read::Run { len, .. }) if machine.isa == Isa::V128 && len < machine.lanes => {
            Usage { load: 1.0, ..shuffling(1.0) }
        }
        // An unaligned register often straddles two cache lines.
        Op::Load(_, Read::Run { offset, len }) => {
            Usage { load: if offset % len != 0 && len > machine.block { 1.4 } else { 1.0 }, ..idle }
        }
        Op::Load(_, Read::Blocks(_)) => {
            let blocks = machine.blocks() as f64;
            Usage { load: blocks, vector: 0.6 * (blocks - 1.0), ..idle }
        }
        Op::Add(..) | Op::Sub(..) | Op::Neg(_) => Usage { vector: 1.0, ..idle },
        Op::Mul(..) => Usage { vector: 1.0, multiply: 1.0, ..idle },
        Op::Fused(..) => {
            Usage { vector: if machine.fuses() { 1.0 } else { 2.0 }, multiply: 1.0, ..idle }
        }
        Op::Shuffle(Shuffle::Blend, ..) => Usage { vector: 0.6, ..idle },
        Op::Shuffle(Shuffle::Halves | Shuffle::Zip, ..) => shuffling(1.0),
        Op::Shuffle(Shuffle::WithinBlocks, ..) => Usage { load: 0.5, ..shuffling(1.0) },
        Op::Shuffle(Shuffle::Blocks, ..) => Usage { vector: 1.1, ..shuffling(1.4) },
        Op::Shuffle(Shuffle::Anywhere, ..) => Usage { vector: 2.2, ..shuffling(2.6) },
        Op::Store { first, len, offset, .. } => {
            // Only a register's low lanes, or a block, can be stored without a shuffle.
            let moves = if first == 0 {
                0.0
            } else if len >= machine.block {
                0.65
            } else {
                1.0
            };
            Usage {
                store: if offset % len != 0 && len > machine.block { 1.6 } else { 1.0 },
                ..shuffling(moves)
            }
        }
    }
}

/// Cycles from an operation's start to its result.
pub(super) fn latency(op: &Op, machine: Machine) -> f64 {
    match op {
        Op::Constant(_) | Op::Store { .. } => 0.0,
        Op::Load(_, Read::Run { .. }) => 7.0,
        Op::Load(_, Read::Blocks(_)) => 7.0 + machine.blocks() as f64,
        Op::Add(..) | Op::Sub(..) | Op::Mul(..) => 3.5,
        Op::Fused(..) if machine.fuses() => 4.5,
        Op::Fused(..) => 7.0,
        Op::Shuffle(Shuffle::Anywhere, ..) if machine.isa == Isa::Avx2 => 7.0,
        Op::Shuffle(Shuffle::Anywhere, ..) => 4.5,
        Op::Shuffle(Shuffle::Blocks | Shuffle::WithinBlocks, ..) => 3.0,
        Op::Shuffle(..) | Op::Neg(_) => 1.5,
    }
}

/// The cycles from one run of `ops` to the next, if the units alone would need `busy`. An operation
/// enters the core only when the one a window before it has started, and shuffles queue up.
fn with_stalls(ops: &[Op], usages: &[Usage], machine: Machine, busy: f64) -> f64 {
    let waits = |usage: &Usage| usage.vector + usage.store > 0.0;
    let count = usages.iter().filter(|usage| waits(usage)).count().max(1);
    let (warm_up, measured) = (WINDOW.div_ceil(count), 2 * WINDOW / count + 1);
    let (mut starts, mut done_at) = (Vec::<f64>::new(), vec![0.0; ops.len()]);
    let (mut entered, mut warm, mut shuffler_free) = (0.0f64, 0.0, 0.0f64);
    for run in 0..warm_up + measured {
        if run == warm_up {
            warm = entered;
        }
        for (index, op) in ops.iter().enumerate() {
            let usage = &usages[index];
            if !waits(usage) {
                done_at[index] = entered + latency(op, machine);
                continue;
            }
            entered += busy / count as f64;
            if starts.len() >= WINDOW {
                entered = entered.max(starts[starts.len() - WINDOW]);
            }
            let mut start = entered;
            if usage.shuffle > 0.0 {
                shuffler_free =
                    shuffler_free.max(entered) + usage.shuffle / Rates::of(machine).shuffle;
                start = shuffler_free;
            }
            op.for_each_operand(|operand| start = start.max(done_at[operand.index()]));
            done_at[index] = start + latency(op, machine);
            starts.push(start);
        }
    }
    (entered - warm) / measured as f64
}

/// A rough price of one operation, for choosing between ways to do a single step.
pub(super) fn price(op: &Op, machine: Machine) -> f64 {
    let usage = usage(op, machine);
    usage.vector + 0.2 * usage.shuffle + 0.4 * usage.load + 1.1 * usage.store
}

impl Program {
    pub fn cost(&self) -> Cost {
        let mut cost = Cost::default();
        for pass in &self.passes {
            pass.add_cost(self.machine, &mut cost);
        }
        // Scratch is zeroed before use.
        cost.cycles += self.scratch.iter().sum::<usize>() as f64 / self.machine.lanes as f64;
        cost
    }
}

impl Pass {
    pub fn cost(&self, machine: Machine) -> Cost {
        let mut cost = Cost::default();
        self.add_cost(machine, &mut cost);
        cost
    }

    fn add_cost(&self, machine: Machine, cost: &mut Cost) {
        let turns: usize = self.loops.iter().product();
        let pressure = pressure(&self.ops, machine);
        let mut total = Usage {
            load: pressure.reloads as f64,
            store: pressure.spills as f64,
            ..Usage::default()
        };
        let usages: Vec<Usage> = self.ops.iter().map(|op| usage(op, machine)).collect();
        for (op, usage) in self.ops.iter().zip(&usages) {
            total.vector += usage.vector;
            total.multiply += usage.multiply;
            total.shuffle += usage.shuffle;
            total.load += usage.load;
            total.store += usage.store;
            match op {
                Op::Constant(_) => continue,
                Op::Neg(_) => {}
                Op::Add(..) | Op::Sub(..) => cost.adds += turns,
                Op::Mul(..) => cost.muls += turns,
                Op::Fused(..) => cost.fused += turns,
                Op::Shuffle(..) => cost.shuffles += turns,
                Op::Load(..) => cost.loads += turns,
                Op::Store { .. } => cost.stores += turns,
            }
            cost.instructions += turns;
        }
        let rates = Rates::of(machine);
        let vector = total.vector / rates.vector;
        let bounds = [
            vector,
            total.multiply / rates.multiply,
            total.shuffle / rates.shuffle,
            total.load / rates.load,
            total.store / rates.store,
        ];
        // No core keeps its busiest unit fed all the time: the rest of the work gets in the way.
        let everything = vector + total.shuffle / 5.0 + total.load / 5.0 + total.store / 3.0;
        let busy = 0.4 * bounds.into_iter().fold(0.0, f64::max) + 0.6 * everything;
        cost.cycles += turns as f64 * with_stalls(&self.ops, &usages, machine, busy);
        cost.peak_live = cost.peak_live.max(pressure.peak_live);
    }
}

#[derive(Default)]
pub(super) struct Pressure {
    peak_live: usize,
    spills: usize,
    reloads: usize,
}

impl Pressure {
    pub fn traffic(&self) -> usize {
        2 * self.spills + self.reloads
    }
}

/// Allocates registers as well as can be done: the value to evict is the one needed furthest ahead.
pub(super) fn pressure(ops: &[Op], machine: Machine) -> Pressure {
    let operands: Vec<_> = ops.iter().map(Op::operands).collect();
    let mut next_uses: Vec<Vec<usize>> = vec![Vec::new(); ops.len()];
    for (time, operands) in operands.iter().enumerate().rev() {
        operands.iter().for_each(|operand| next_uses[operand.index()].push(time));
    }
    let is_constant = |i: usize| matches!(ops[i], Op::Constant(_));
    let mut in_memory: Vec<bool> = (0..ops.len()).map(is_constant).collect();
    let (mut pressure, mut held, mut live) = (Pressure::default(), Vec::new(), 0);
    for (time, operands) in operands.iter().enumerate() {
        for operand in operands.iter().map(|operand| operand.index()) {
            let position = held.iter().position(|&i| i == operand);
            pressure.reloads += usize::from(position.is_none());
            next_uses[operand].pop();
            match (position, next_uses[operand].is_empty()) {
                (Some(position), true) => drop(held.swap_remove(position)),
                (None, false) => held.push(operand),
                _ => {}
            }
            live -= usize::from(next_uses[operand].is_empty() && !is_constant(operand));
        }
        if !next_uses[time].is_empty() {
            held.push(time);
            live += usize::from(!is_constant(time));
        }
        pressure.peak_live = pressure.peak_live.max(live);
        while held.len() > machine.registers() {
            // A constant is the cheapest to give up, since an instruction can read it from memory.
            let furthest = (0..held.len()).max_by_key(|&p| {
                (is_constant(held[p]) && held[p] != time, next_uses[held[p]].last())
            });
            let evicted = held.swap_remove(furthest.expect("registers are held"));
            pressure.spills += usize::from(!std::mem::replace(&mut in_memory[evicted], true));
        }
    }
    pressure
}
