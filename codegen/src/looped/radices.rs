//! Chooses the radix of each pass of a DFT.

use crate::definition::Line;
use crate::integers::is_prime;
use crate::spec::{Algorithm, Kind, Optimize, Spec};
use crate::vector::library::Library;
use crate::vector::machine::{Isa, Machine};

/// Larger prime factors go through Bluestein's convolution, since their graphs are long.
const LARGEST_PRIME: usize = 31;
const LARGEST_RADIX: usize = 16;
/// Scalar code is what a microcontroller runs, where its size counts.
const LARGEST_SCALAR_RADIX: usize = 8;

/// Whether passes alone can do this length.
pub(super) fn is_smooth(n: usize) -> bool {
    (LARGEST_PRIME + 1..=n).all(|factor| !n.is_multiple_of(factor) || !is_prime(factor))
}

/// What the radices are chosen for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// The least time on each machine.
    Speed,
    /// One choice for all machines, so that they round alike.
    SameBits,
    Operations,
    /// This radix for every pass, but for a smaller last one.
    Radix(usize),
}

impl Goal {
    pub fn of(spec: &Spec) -> Goal {
        match spec.algorithm {
            Some(Algorithm::Radix2Dif) => Goal::Radix(2),
            Some(Algorithm::Radix4) => Goal::Radix(4),
            _ if spec.optimize == Optimize::Ops => Goal::Operations,
            _ if spec.reproducible => Goal::SameBits,
            _ => Goal::Speed,
        }
    }
}

/// At least two radices whose product is `n`, which is smooth and above every radix. If `across`,
/// each lane has a transform of its own.
pub(super) fn choose(
    library: &mut Library,
    goal: Goal,
    machine: Machine,
    n: usize,
    across: bool,
) -> Vec<usize> {
    if let Goal::Radix(radix) = goal {
        let rests = std::iter::successors(Some(n), |rest| Some(rest / radix));
        return rests.take_while(|&rest| rest > 1).map(|rest| rest.min(radix)).collect();
    }
    let machine =
        if goal == Goal::Speed { machine } else { Machine::new(Isa::Avx2, machine.precision) };
    let largest = if machine.lanes == 1 { LARGEST_SCALAR_RADIX } else { LARGEST_RADIX };
    let fits = |&radix: &usize| n.is_multiple_of(radix) && (radix <= largest || is_prime(radix));
    let butterfly = |radix: usize| Butterfly::new(library, goal, machine, radix);
    let butterflies: Vec<Butterfly> = (2..=LARGEST_PRIME).filter(fits).map(butterfly).collect();
    let lanes =
        if goal == Goal::Operations || across && goal == Goal::Speed { 1 } else { machine.lanes };
    let starting_with = |first: &Butterfly| {
        let (rest, registers) = (n / first.radix, first.radix.div_ceil(lanes));
        let transpose = (2 * registers * lanes) as f64 * f64::from(lanes.ilog2());
        let (later, mut radices) = cheapest(&butterflies, rest);
        radices.insert(0, first.radix);
        let own = rest.div_ceil(lanes) as f64 * (first.plain + first.twiddles + transpose);
        (own + (registers * rest) as f64 * later, radices)
    };
    lowest(butterflies.iter().map(starting_with)).1
}

/// A guess at the cost of one turn of a pass.
struct Butterfly {
    radix: usize,
    plain: f64,
    twiddles: f64,
}

impl Butterfly {
    fn new(library: &mut Library, goal: Goal, machine: Machine, radix: usize) -> Self {
        let graph = library.planner.graph(Line { kind: Kind::Dft, n: radix, inverse: false });
        let (counts, products) = (graph.counts(), (radix - 1) as f64);
        if goal == Goal::Operations {
            return Butterfly { radix, plain: counts.total() as f64, twiddles: 6.0 * products };
        }
        let (unfused, twiddle) = if machine.fuses() { (0.5, 4.5) } else { (1.0, 6.5) };
        let spilled = (2 * radix + 2).saturating_sub(machine.registers());
        let memory = (4 * radix + 2 * spilled) as f64;
        let plain = counts.adds as f64 + unfused * counts.muls as f64 + memory;
        Butterfly { radix, plain, twiddles: twiddle * products }
    }
}

/// The best passes for a length, and their cost for each point. The last has no twiddles.
fn cheapest(butterflies: &[Butterfly], n: usize) -> (f64, Vec<usize>) {
    let starting_with = |first: &Butterfly| {
        if first.radix == n {
            return (first.plain / n as f64, vec![n]);
        }
        let (later, mut radices) = cheapest(butterflies, n / first.radix);
        radices.insert(0, first.radix);
        (later + (first.plain + first.twiddles) / first.radix as f64, radices)
    };
    lowest(butterflies.iter().filter(|first| n.is_multiple_of(first.radix)).map(starting_with))
}

fn lowest(choices: impl Iterator<Item = (f64, Vec<usize>)>) -> (f64, Vec<usize>) {
    choices.min_by(|a, b| a.0.total_cmp(&b.0)).expect("the length is smooth")
}
