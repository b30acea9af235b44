//! The complex DFT of a smooth length, by decimation in frequency: a pass for each radix.
//!
//! The first pass has consecutive inputs in its lanes, and writes each butterfly's results as a row
//! of scratch. That leaves a shorter DFT down each column, so the later passes have columns in
//! their lanes and need no shuffles. They work in place, but for the last, which puts the results
//! in order. Bit reversal on either side only changes the strides.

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
        let (n, machine) = (self.roots.len(), assembly.program.machine);
        let across = source.adjacent_axis(machine.lanes).is_some();
        let radices = radices::choose(assembly.library, self.goal, machine, n, across);
        let pitch = if across { radices[0] } else { radices[0].next_multiple_of(machine.lanes) };
        let work = assembly.complex_scratch(source, n / radices[0] * pitch);
        let passes = Passes { fourier: self, radices: &radices, rows: n / radices[0], pitch, work };
        passes.first(assembly, source);
        (1..radices.len() - 1).for_each(|pass| passes.middle(assembly, pass));
        passes.last(assembly, target, gain);
        assembly.release(&passes.work);
        let radices: Vec<String> = radices.iter().map(usize::to_string).collect();
        format!("dft {n} in passes of {}", radices.join(" × "))
    }

    /// Where item `index` of `count` is, on a side that is reversed or not.
    fn slot(&self, side: Reversed, index: usize, count: usize) -> usize {
        if self.reversed == side { bit_reversed(index, count) } else { index }
    }
}

struct Passes<'a> {
    fourier: &'a Fourier,
    radices: &'a [usize],
    /// A row for each butterfly of the first pass.
    work: Lines,
    rows: usize,
    /// The elements from one row to the next. Those past the first radix are padding.
    pitch: usize,
}

impl Passes<'_> {
    fn first(&self, assembly: &mut Assembly, source: &Lines) {
        let radix = self.radices[0];
        let (leg, turn) =
            if self.fourier.reversed == Reversed::Input { (1, radix) } else { (self.rows, 1) };
        let weights = self.twiddles(assembly, 0, &[1]);
        let read = |slot| source.element(slot * leg, &[turn]);
        let write = |slot| self.work.element(slot, &[self.pitch]);
        self.butterflies(assembly, &[self.rows], read, write, weights);
    }

    fn middle(&self, assembly: &mut Assembly, pass: usize) {
        let (done, left) = (self.product(1..pass), self.product(pass + 1..self.radices.len()));
        let (radix, leg) = (self.radices[pass], self.leg(pass));
        let (turn, block) = if self.fourier.reversed == Reversed::Input {
            (leg * radix, 1)
        } else {
            (1, leg * radix)
        };
        let weights = self.twiddles(assembly, pass, &[0, 1]);
        let deltas = [1, turn * self.pitch, block * self.pitch];
        let port = |slot| self.work.element(slot * leg * self.pitch, &deltas);
        self.butterflies(assembly, &[self.pitch, left, done], port, port, weights);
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
                let strides: Vec<isize> = bins.iter().map(|&bin| bin as isize).collect();
                assembly.tabulate(&[re, im], &strides)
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

    /// The rows between the inputs of one butterfly.
    fn leg(&self, pass: usize) -> usize {
        match self.fourier.reversed {
            Reversed::Input => self.product(1..pass),
            _ => self.product(pass + 1..self.radices.len()),
        }
    }

    /// Both parts of the twiddle of each output.
    fn twiddles(&self, assembly: &mut Assembly, pass: usize, strides: &[isize]) -> Vec<Weight> {
        let (done, left) = (self.product(0..pass), self.product(pass + 1..self.radices.len()));
        let of_output = |k: usize| {
            let power = |turn| done * k * self.fourier.slot(Reversed::Input, turn, left);
            let (re, im) = (0..left).map(|turn| self.fourier.roots[power(turn)]).unzip();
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
