//! Which transforms get a kernel of their own.

use crate::definition::Line;
use crate::spec::{Kind, Spec};
use crate::vector::machine::{Isa, Machine};
use kronel_maths::integers::without;
use std::iter::successors;

/// `line` along each of `rank` axes.
#[derive(Clone, Copy)]
pub struct WholeSpec {
    pub line: Line,
    pub rank: u32,
}

impl WholeSpec {
    pub fn spec(self) -> Spec {
        let Line { kind, n, inverse } = self.line;
        let shape = if self.rank == 1 { n.to_string() } else { format!("[{n}, {n}]") };
        let inverse = if inverse { ", inverse" } else { "" };
        format!("{kind}, n = {shape}, norm = none{inverse}").parse().unwrap()
    }

    pub fn name(self) -> String {
        self.line.to_string().replace(' ', "_") + if self.rank == 1 { "" } else { "_square" }
    }

    /// Whether a real is at an end point along some axis, given which are along one.
    pub fn is_end(self, index: usize, along: fn(Line, usize) -> bool) -> bool {
        let n = self.line.n;
        (0..self.rank).any(|axis| along(self.line, index / n.pow(axis) % n))
    }
}

/// The transforms that get a kernel. Users compile them all, so they are those that lose
/// most to the start of each pass: the ones whose data fills few registers.
pub fn chosen(machine: Machine) -> Vec<WholeSpec> {
    let doubling = |first: usize| successors(Some(first), |n| Some(2 * n)).take(8);
    // In fewer registers, AVX-512's extra shuffles take all that it gains over AVX2.
    let is_widest = machine.isa == Isa::Avx512;
    let fewest_reals = if is_widest { 4 * machine.lanes } else { machine.lanes.min(4) };
    let most_registers = if is_widest { 16 } else { 32 };
    let mut all = Vec::new();
    let mut offer = |line: Line, rank: u32, registers: usize| {
        let reals = line.reals_in().min(line.reals_out()) * line.n.pow(rank - 1);
        if (fewest_reals..=registers.min(most_registers) * machine.lanes).contains(&reals) {
            all.push(WholeSpec { line, rank });
        }
    };
    for n in doubling(2) {
        for inverse in [false, true] {
            offer(Line { kind: Kind::Dft, n, inverse }, 1, 32);
            offer(Line { kind: Kind::Rdft, n, inverse }, 1, if is_widest { 16 } else { 8 });
        }
        offer(Line::forward(Kind::Dct4, n), 1, 8);
        // These have the most constants, each a whole register, and every program links them.
        for kind in [Kind::Dct2, Kind::Dct3] {
            offer(Line::forward(kind, n), 1, if is_widest { 4 } else { 8 });
        }
    }
    // A 7 or a third factor of 3 lengthens the code most, so AVX-512 leaves them to AVX2.
    let factors_well = |n: usize| {
        let rest = without(without(n, 2), 5);
        let is_short_seven = !is_widest && n < 48 && 21_usize.is_multiple_of(rest);
        let is_smooth = (if is_widest { 9_usize } else { 27 }).is_multiple_of(rest);
        n.is_multiple_of(2) && (is_smooth || is_short_seven)
    };
    for n in (3..128).filter(|&n| (n < 16 || factors_well(n)) && !n.is_power_of_two()) {
        // AVX-512 gains little on those that AVX2 has.
        if !is_widest || 2 * n > 6 * machine.lanes {
            // A kernel that spills still beats the passes, but is long. It takes least code for each
            // point if it fills every register.
            let may_spill = n < 64 || n <= 96 && n.is_multiple_of(machine.lanes / 2);
            let registers = if machine.isa == Isa::Avx2 && may_spill { 32 } else { 16 };
            let forward = Line::forward(Kind::Dft, n);
            offer(forward, 1, registers);
            if !conjugates(forward, machine) {
                offer(forward.inverted(), 1, registers);
            }
        }
        // These are too long for a matrix in registers, and finish while a product's loops would start.
        if (9..14).contains(&n) && factors_well(n) {
            offer(Line::forward(Kind::Dct2, n), 1, 4);
            offer(Line::forward(Kind::Dct3, n), 1, 4);
        }
    }
    for (n, inverse) in [4, 8].into_iter().flat_map(|n| [(n, false), (n, true)]) {
        for kind in [Kind::Dft, Kind::Dct2] {
            offer(Line { kind, n, inverse }.canonical(), 2, 16);
        }
    }
    all
}

/// Whether a kernel multiplies by signs from the plan, so that it can conjugate both sides and serve
/// the inverse too. That halves the code. It would slow a short line, which loads its inputs twice,
/// and NEON, whose loads part the reals.
pub fn conjugates(line: Line, machine: Machine) -> bool {
    line.kind == Kind::Dft && line.n > 24 && !line.n.is_power_of_two() && machine.isa != Isa::Neon
}
