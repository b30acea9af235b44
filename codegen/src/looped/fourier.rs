//! The complex DFT of a smooth length, by decimation in frequency: a pass for each radix.
//!
//! The first pass has consecutive inputs in its lanes, and writes each butterfly's results as a
//! row. That leaves a shorter DFT down each column, so the later passes have columns in
//! their lanes and need no shuffles. The rows are put in order either by the first pass or by the
//! last, and the other passes work in place. Bit reversal on either side only changes the strides.

use super::assembly::Assembly;
use super::lines::{Lines, Port};
use super::radices::{self, Goal};
use super::reduction::lag;
use super::sweep::{Sweep, Weight};
use crate::definition::Line;
use crate::integers::bit_reversed;
use crate::real::Real;
use crate::spec::Kind;

pub(super) type Complex = (Real, Real);

/// Which side of a DFT is in bit-reversed order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reversed {
    Neither,
    Input,
    Output,
}

/// What the last pass multiplies by.
#[derive(Clone, Copy)]
pub(super) enum Gain<'a> {
    Uniform(Real),
    /// A factor for each bin, which must be in natural order.
    Each(&'a [Complex]),
}

pub(super) struct Fourier {
    /// `e^(−2πik/n)` for every `k`.
    pub roots: Vec<Complex>,
    goal: Goal,
    reversed: Reversed,
}

impl Fourier {
    pub fn new(n: usize, goal: Goal, reversed: Reversed) -> Self {
        let mut roots: Vec<Complex> = (0..=n / 2).map(|k| lag(k, n)).collect();
        for k in (1..n.div_ceil(2)).rev() {
            roots.push((roots[k].0, -roots[k].1));
        }
        Fourier { roots, goal, reversed }
    }

    /// Adds the forward transform, and says how it is done. `source` may be `target`.
    pub fn append(
        &self,
        assembly: &mut Assembly,
        source: &Lines,
        target: &Lines,
        gain: Gain,
    ) -> String {
        let passes = self.passes(assembly, source, target);
        passes.first(assembly, source);
        (1..passes.radices.len() - 1).for_each(|pass| passes.middle(assembly, pass));
        passes.last(assembly, target, gain);
        if passes.owns_work {
            assembly.release(&passes.work);
        }
        let radices: Vec<String> = passes.radices.iter().map(usize::to_string).collect();
        format!("dft {} in passes of {}", self.roots.len(), radices.join(" × "))
    }

    /// Chooses the radices and where to work. Scratch must be cleared, and takes room on the stack
    /// and in the cache. But unlike the target it is aligned, which repays vectors about as much.
    fn passes(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> Passes<'_> {
        let (n, machine) = (self.roots.len(), assembly.program.machine);
        let across = source.adjacent_axis(machine.lanes).is_some();
        let lanes = if across { 1 } else { machine.lanes };
        let radices = radices::choose(assembly.library, self.goal, machine, n, lanes);
        let width = radices[0].next_multiple_of(lanes);
        let in_target = machine.lanes == 1
            && source.buffer != target.buffer
            && self.reversed != Reversed::Output;
        let spare = assembly.spare_output.clone().filter(|_| !across && width == radices[0]);
        let owns_work = !in_target && spare.is_none();
        let (work, pitch) = if in_target {
            (target.clone(), width)
        } else {
            let scratch = || assembly.real_scratch(source, n / radices[0] * 2 * width);
            (spare.unwrap_or_else(scratch).in_halves(width), 2 * width)
        };
        let ends_in_place = in_target || self.reversed == Reversed::Input;
        Passes { fourier: self, radices, work, owns_work, width, pitch, ends_in_place }
    }

    /// Where item `index` of `count` is, on a side that is reversed or not.
    fn slot(&self, side: Reversed, index: usize, count: usize) -> usize {
        if self.reversed == side { bit_reversed(index, count) } else { index }
    }
}

struct Passes<'a> {
    fourier: &'a Fourier,
    radices: Vec<usize>,
    /// A row for each butterfly of the first pass.
    work: Lines,
    owns_work: bool,
    /// The elements in a row. Those past the first radix are padding.
    width: usize,
    /// From one row to the next.
    pitch: usize,
    /// Whether the rows start with the digits of their indices reversed, and so end in order.
    ends_in_place: bool,
}

impl Passes<'_> {
    fn first(&self, assembly: &mut Assembly, source: &Lines) {
        let (radix, rows) = (self.radices[0], self.left_after(0));
        let is_reversed = self.fourier.reversed == Reversed::Input;
        // For each axis: its count, and how far it moves along the butterflies and down the rows.
        let (mut axes, mut turns, mut drops) = (vec![rows], vec![1], vec![self.pitch]);
        if self.ends_in_place && !is_reversed {
            let digits = (1..self.radices.len()).rev();
            axes = digits.clone().map(|pass| self.radices[pass]).collect();
            turns = digits.clone().map(|pass| self.left_after(pass)).collect();
            drops = digits.map(|pass| self.leg(pass) * self.pitch).collect();
        }
        let weights = self.twiddles(assembly, 0, &turns);
        let read = |slot| match is_reversed {
            true => source.element(slot, &[radix]),
            false => source.element(slot * rows, &turns),
        };
        self.butterflies(assembly, &axes, read, |slot| self.work.element(slot, &drops), weights);
    }

    fn middle(&self, assembly: &mut Assembly, pass: usize) {
        let (radix, leg) = (self.radices[pass], self.leg(pass));
        let (turn, block) = if self.ends_in_place { (leg * radix, 1) } else { (1, leg * radix) };
        let weights = self.twiddles(assembly, pass, &[0, 1]);
        let deltas = [1, turn * self.pitch, block * self.pitch];
        let port = |slot| self.work.element(slot * leg * self.pitch, &deltas);
        let axes = [self.width, self.left_after(pass), self.product(1..pass)];
        self.butterflies(assembly, &axes, port, port, weights);
    }

    /// Has an axis for the digit that each earlier pass made.
    fn last(&self, assembly: &mut Assembly, target: &Lines, gain: Gain) {
        let last = self.radices.len() - 1;
        let row = |pass| if pass == 0 { 1 } else { self.leg(pass) * self.pitch };
        let bin = |pass| match self.fourier.reversed {
            Reversed::Output => self.leg(pass),
            _ => self.product(0..pass),
        };
        let (rows, bins): (Vec<usize>, Vec<usize>) =
            (0..last).map(|pass| (row(pass), bin(pass))).unzip();
        let factors = match gain {
            Gain::Uniform(gain) => vec![Weight::Fixed(gain), Weight::Fixed(Real::ZERO)],
            Gain::Each(factors) => {
                let (re, im) = factors.iter().copied().unzip();
                assembly.tabulate(&[re, im], &bins)
            }
        };
        let of_bin = |k: usize| factors.iter().map(move |factor| factor.advanced(k * bin(last)));
        let weights = (0..self.radices[last]).flat_map(of_bin).collect();
        let read = |slot| self.work.element(slot * row(last), &rows);
        let write = |slot| target.element(slot * bin(last), &bins);
        self.butterflies(assembly, &self.radices[..last], read, write, weights);
    }

    fn product(&self, passes: std::ops::Range<usize>) -> usize {
        self.radices[passes].iter().product()
    }

    /// The length of the DFTs that a pass leaves.
    fn left_after(&self, pass: usize) -> usize {
        self.product(pass + 1..self.radices.len())
    }

    /// The rows between the inputs of one butterfly.
    fn leg(&self, pass: usize) -> usize {
        if self.ends_in_place { self.product(1..pass) } else { self.left_after(pass) }
    }

    /// Which butterfly of its DFT a pass does on a turn.
    fn butterfly(&self, pass: usize, turn: usize) -> usize {
        if self.fourier.reversed == Reversed::Input || pass == 0 || !self.ends_in_place {
            return self.fourier.slot(Reversed::Input, turn, self.left_after(pass));
        }
        let digit = |later| turn / self.product(pass + 1..later) % self.radices[later];
        (pass + 1..self.radices.len()).map(|later| digit(later) * self.left_after(later)).sum()
    }

    /// Both parts of the twiddle of each output.
    fn twiddles(&self, assembly: &mut Assembly, pass: usize, strides: &[usize]) -> Vec<Weight> {
        let done = self.product(0..pass);
        let powers: Vec<usize> =
            (0..self.left_after(pass)).map(|turn| done * self.butterfly(pass, turn)).collect();
        let of_output = |k: usize| {
            let (re, im) = powers.iter().map(|power| self.fourier.roots[k * power]).unzip();
            [re, im]
        };
        assembly.tabulate(&(0..self.radices[pass]).flat_map(of_output).collect::<Vec<_>>(), strides)
    }

    /// Adds a sweep of small DFTs, with a pair of `weights` for each output.
    fn butterflies(
        &self,
        assembly: &mut Assembly,
        axes: &[usize],
        read: impl Fn(usize) -> [Port; 2],
        write: impl Fn(usize) -> [Port; 2],
        weights: Vec<Weight>,
    ) {
        let (radix, fourier) = (weights.len() / 2, self.fourier);
        let product = |k: usize| {
            let ([re, im], cos, sin) = (
                write(fourier.slot(Reversed::Output, k, radix)),
                &weights[2 * k],
                &weights[2 * k + 1],
            );
            [
                (re, vec![(cos.clone(), 2 * k), (sin.negated(), 2 * k + 1)]),
                (im, vec![(sin.clone(), 2 * k), (cos.clone(), 2 * k + 1)]),
            ]
        };
        let graph =
            assembly.library.planner.graph(Line { kind: Kind::Dft, n: radix, inverse: false });
        assembly.sweep(&Sweep {
            axes: self.work.axes(axes),
            reads: (0..radix).flat_map(|q| read(fourier.slot(Reversed::Input, q, radix))).collect(),
            graph: Some(graph),
            writes: (0..radix).flat_map(product).collect(),
        });
    }
}
