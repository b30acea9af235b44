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

/// At least two radices whose product is `n`, which is smooth and above every radix. Each
/// transform has `lanes` lanes.
pub(super) fn choose(
    library: &mut Library,
    goal: Goal,
    machine: Machine,
    n: usize,
    lanes: usize,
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
    let lanes = match goal {
        Goal::Speed => lanes,
        Goal::SameBits => machine.lanes,
        _ => 1,
    };
    let starting_with = |first: &Butterfly| {
        let (rows, registers) = (n / first.radix, first.radix.div_ceil(lanes));
        // The results wait for each other to be transposed, so more of them spill.
        let transpose = 2 * registers * lanes * lanes.ilog2() as usize
            + 3 * first.spills * usize::from(lanes > 1);
        let own = rows.div_ceil(lanes) * (first.twiddled + transpose);
        let (later, radices) = cheapest(&butterflies, rows);
        (own + registers * later, [vec![first.radix], radices].concat())
    };
    lowest(butterflies.iter().map(starting_with)).1
}

/// A guess at the instructions in one turn of a pass.
struct Butterfly {
    radix: usize,
    /// In the last pass.
    plain: usize,
    /// The part of `plain` that is for want of registers.
    spills: usize,
    twiddled: usize,
}

impl Butterfly {
    fn new(library: &mut Library, goal: Goal, machine: Machine, radix: usize) -> Self {
        let graph = library.planner.graph(Line { kind: Kind::Dft, n: radix, inverse: false });
        let counts = graph.counts();
        if goal == Goal::Operations {
            let plain = counts.total();
            return Butterfly { radix, plain, spills: 0, twiddled: plain + 6 * (radix - 1) };
        }
        let (muls, twiddle) = if machine.fuses() { (counts.muls / 2, 6) } else { (counts.muls, 8) };
        let spills = 4 * (2 * radix).saturating_sub(machine.registers());
        let plain = counts.adds + muls + 4 * radix + spills;
        Butterfly { radix, plain, spills, twiddled: plain + twiddle * (radix - 1) }
    }
}

/// The best passes down one column of `n` rows, and their cost.
fn cheapest(butterflies: &[Butterfly], n: usize) -> (usize, Vec<usize>) {
    let starting_with = |first: &Butterfly| {
        if first.radix == n {
            return (first.plain, vec![n]);
        }
        let (later, radices) = cheapest(butterflies, n / first.radix);
        (
            n / first.radix * first.twiddled + first.radix * later,
            [vec![first.radix], radices].concat(),
        )
    };
    lowest(butterflies.iter().filter(|first| n.is_multiple_of(first.radix)).map(starting_with))
}

fn lowest(choices: impl Iterator<Item = (usize, Vec<usize>)>) -> (usize, Vec<usize>) {
    choices.min_by_key(|&(cost, _)| cost).expect("the length is smooth")
}
