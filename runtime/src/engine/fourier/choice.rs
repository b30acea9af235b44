//! Chooses how to compute a Fourier transform, from estimates in cycles. Nothing is timed.

use super::Data;
use super::merges::is_held;
use crate::engine::Real;
use crate::engine::kernels::codelet::Size;
use crate::engine::kernels::first::MATRIX_BINS;
use crate::engine::kernels::rows::block_count;
use crate::engine::kernels::{Kernels, Machine, RADICES};
use crate::engine::primes::{is_prime, without};
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The primes that have twiddle codelets.
const SMALL_PRIMES: [usize; 6] = [2, 3, 5, 7, 11, 13];

/// Past this, long sums lose accuracy, and a convolution is as quick.
const LARGEST_MATRIX: usize = 127;

/// The odd parts of the lengths that a convolution may be padded to.
const PADDED_ODD_PARTS: [usize; 8] = [1, 3, 5, 7, 9, 15, 25, 45];

/// What it costs to start a pass.
const CALL: f32 = 14.0;

/// No merge takes less, for each vector and each halving. This cuts most searches short.
const QUICKEST_LEVEL: f32 = 0.7;

pub struct Choice<T: 'static> {
    pub method: Method<T>,
    cycles: f32,
}

pub enum Method<T: 'static> {
    OnePoint,
    Staged(Stages<T>),
    /// With a convolution of `len` points.
    Rader {
        len: usize,
    },
    /// With a convolution of `len` points.
    Bluestein {
        len: usize,
    },
}

/// A factorization into passes.
pub struct Stages<T: 'static> {
    pub kernels: &'static Kernels<T>,
    pub first: First,
    pub first_radix: usize,
    /// The radices of the other passes, in the order that they run.
    pub merges: Vec<usize>,
}

/// How the first pass transforms its columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum First {
    Codelet,
    Matrix,
    /// One at a time, by a plan of their own.
    Nested,
}

/// The best way to transform `n` points, which for real data is odd.
pub fn cheapest<T: Real>(machine: Machine<T>, data: Data, n: usize) -> Choice<T> {
    if n == 1 {
        return Choice { method: Method::OnePoint, cycles: 0.0 };
    }
    let mut best = Choice { method: Method::OnePoint, cycles: f32::INFINITY };
    let rough = rough_part(n);
    let nested = (1 < rough && rough < n).then(|| cheapest(machine, data, rough).cycles);
    for kernels in machine.0 {
        let firsts =
            if data == Data::Complex { &kernels.complex_first } else { &kernels.real_first };
        let mut search = Search { kernels, data, n, first_radix: 0, known: Vec::new() };
        if rough == 1 {
            for (radix, first) in firsts.iter().enumerate() {
                if let Some(first) = first {
                    search.offer(
                        &mut best,
                        First::Codelet,
                        radix,
                        codelet_cycles(kernels, first.size, radix),
                    );
                }
            }
        }
        let matrices = if rough == 1 { &SMALL_PRIMES[1..] } else { &[rough] };
        for &radix in matrices.iter().filter(|&&radix| radix <= LARGEST_MATRIX) {
            let products = (radix / 2 + 1).next_multiple_of(MATRIX_BINS) * (radix / 2);
            search.offer(
                &mut best,
                First::Matrix,
                radix,
                1.4 * products as f32 + 6.0 * radix as f32,
            );
        }
        if let Some(nested) = nested {
            search.offer(&mut best, First::Nested, rough, nested + 1.5 * rough as f32 + 2.0 * CALL);
        }
    }
    if (rough > 1 || best.cycles.is_infinite()) && is_prime(n) {
        let (len, cycles) = cyclic_length(machine, data, n - 1);
        let gathers = 2.2 * n as f32 + 10.0 * traffic(n as f32 * 2.0 * size_of::<T>() as f32);
        best.offer(Method::Rader { len }, cycles + gathers + 2.0 * CALL);
    }
    // Real Bluestein saves only a quarter of the work, so it is left for when nothing else applies.
    if rough > 1 && (data == Data::Complex || best.cycles.is_infinite()) {
        // The chirp is even, so the two ends of a full kernel may share a place.
        let least = if data == Data::Complex { 2 * n - 2 } else { n + n / 2 };
        let (len, cycles) = padded_length(machine, Data::Complex, least);
        best.offer(Method::Bluestein { len }, cycles + 3.0 * stream(machine, 2 * n));
    }
    best
}

impl<T> Method<T> {
    /// Whether it may hold a convolution.
    fn convolves(&self) -> bool {
        match self {
            Method::OnePoint => false,
            Method::Staged(stages) => stages.first == First::Nested,
            Method::Rader { .. } | Method::Bluestein { .. } => true,
        }
    }
}

impl<T> Choice<T> {
    fn offer(&mut self, method: Method<T>, cycles: f32) {
        if cycles < self.cycles {
            *self = Choice { method, cycles };
        }
    }
}

/// The product of the prime factors that have no codelet.
fn rough_part(n: usize) -> usize {
    SMALL_PRIMES.into_iter().fold(n, without)
}

/// The best length, and its cost, for a cyclic convolution of this period.
pub fn cyclic_length<T: Real>(machine: Machine<T>, data: Data, period: usize) -> (usize, f32) {
    let padded = padded_length(machine, data, 2 * period - 1);
    // A convolution inside a convolution would double the error.
    if period.is_multiple_of(2) && rough_part(period) <= LARGEST_MATRIX {
        let exact = convolution(machine, data, period);
        if !exact.method.convolves() && exact.cycles <= padded.1 {
            return (period, exact.cycles);
        }
    }
    padded
}

/// The best even length from `least` on, and its cost, for a convolution.
fn padded_length<T: Real>(machine: Machine<T>, data: Data, least: usize) -> (usize, f32) {
    let mut best = (0, f32::INFINITY);
    for odd in PADDED_ODD_PARTS {
        let len = odd * least.div_ceil(odd).next_power_of_two().max(2);
        if len <= least.next_power_of_two() {
            let cycles = convolution(machine, data, len).cycles;
            if cycles < best.1 {
                best = (len, cycles);
            }
        }
    }
    best
}

/// How a convolution of this length would transform, with the cycles of all of it.
fn convolution<T: Real>(machine: Machine<T>, data: Data, len: usize) -> Choice<T> {
    let (points, streams) = if data == Data::Complex { (len, 1.0) } else { (len / 2, 4.0) };
    let Choice { method, cycles } = cheapest(machine, Data::Complex, points);
    Choice { method, cycles: 2.0 * cycles + streams * stream(machine, 2 * points) }
}

/// A light pass over this many reals.
fn stream<T: Real>(machine: Machine<T>, reals: usize) -> f32 {
    CALL + 1.5 * (reals / machine.fitting(reals).lanes) as f32
        + 3.0 * traffic(reals as f32 * size_of::<T>() as f32)
}

/// What it adds to a pass that these bytes do not fit the nearest cache.
fn traffic(bytes: f32) -> f32 {
    let per_line = match bytes {
        ..=16384.0 => 0.0,
        ..=262144.0 => 1.5,
        _ => 4.0,
    };
    per_line * bytes / 64.0
}

/// The time of each arithmetic instruction of a butterfly, with its share of loads and stores.
/// Odd radices are mostly multiply-adds, in longer chains.
fn issue_cycles(radix: usize) -> f32 {
    if radix % 2 == 1 { 0.47 } else { 0.41 }
}

/// A first-pass butterfly on one vector of columns.
fn codelet_cycles<T>(kernels: &Kernels<T>, size: Size, radix: usize) -> f32 {
    // The square that is being transposed needs registers too.
    let spills = (radix + kernels.lanes.max(8) - 2).saturating_sub(kernels.registers) as f32;
    0.9 * issue_cycles(radix) * (size.instructions as f32 + 1.5 * radix as f32) + 1.4 * spills
}

/// The factorizations of one length for one set of kernels.
struct Search<T: 'static> {
    kernels: &'static Kernels<T>,
    data: Data,
    n: usize,
    first_radix: usize,
    /// The best next radix and the total cost of merging so many transforms, sorted by that number.
    known: Vec<(usize, (usize, f32))>,
}

impl<T: Real> Search<T> {
    /// Offers the best stages that start with this pass, whose butterfly takes `cycles`.
    fn offer(&mut self, best: &mut Choice<T>, first: First, radix: usize, cycles: f32) {
        let (lanes, columns) = (self.kernels.lanes, self.n / radix);
        let together = if first == First::Nested { 1 } else { lanes / self.data.parts() };
        let packs = first != First::Nested || self.data.bins(radix) >= lanes;
        if !self.n.is_multiple_of(radix) || columns < together || !packs {
            return;
        }
        self.first_radix = radix;
        self.known.clear();
        let vectors = self.vectors();
        let mut butterflies = columns.div_ceil(together) as f32 * cycles;
        if first != First::Nested {
            let stride = columns * self.data.parts() * size_of::<T>();
            butterflies *= self.kernels.slowness * conflicts(radix, stride);
        }
        let transposes = vectors * 0.45 * lanes.ilog2() as f32 * self.kernels.slowness;
        // Each row goes to a place of its own, which no prefetcher foresees.
        let lines_per_row = (self.bytes() / columns as f32 / 64.0).max(1.0);
        let scatter = traffic(self.bytes()) * (1.5 + 0.8 / lines_per_row);
        let start = CALL + butterflies + transposes + scatter;
        if start + QUICKEST_LEVEL * columns.ilog2() as f32 * vectors * self.kernels.slowness
            >= best.cycles
        {
            return;
        }
        let total = start + self.merge(columns).1;
        if total < best.cycles {
            let (mut merges, mut left) = (Vec::new(), columns);
            while left > 1 {
                let radix = self.merge(left).0;
                merges.push(radix);
                left /= radix;
            }
            let stages = Stages { kernels: self.kernels, first, first_radix: radix, merges };
            best.offer(Method::Staged(stages), total);
        }
    }

    /// The size of the work array.
    fn vectors(&self) -> f32 {
        let blocks = block_count(self.data.bins(self.first_radix), self.kernels.lanes);
        (self.n / self.first_radix) as f32 * 2.0 * blocks as f32
    }

    fn bytes(&self) -> f32 {
        self.vectors() * (self.kernels.lanes * size_of::<T>()) as f32
    }

    /// The best next radix, and the cost to the end, when `left` transforms remain to be merged.
    fn merge(&mut self, left: usize) -> (usize, f32) {
        if left == 1 {
            let unpacking = if self.data == Data::Real { 2.2 } else { 1.5 } * self.vectors();
            return (1, CALL + unpacking + traffic(self.bytes()));
        }
        if let Ok(at) = self.known.binary_search_by_key(&left, |&(left, _)| left) {
            return self.known[at].1;
        }
        let mut best = (0, f32::INFINITY);
        for radix in 2..RADICES.min(left + 1) {
            let Some(pass) = &self.kernels.in_place[radix] else { continue };
            if !left.is_multiple_of(radix) {
                continue;
            }
            let fills = self.data == Data::Complex && self.first_radix >= self.kernels.lanes;
            let finishes = radix == left && fills && self.kernels.last[radix].is_some();
            let rest = if finishes { 0.5 * self.vectors() } else { self.merge(left / radix).1 };
            let cycles = self.merge_cycles(pass.size, radix, left) + rest;
            if cycles < best.1 {
                best = (radix, cycles);
            }
        }
        self.known.insert(self.known.partition_point(|&(other, _)| other < left), (left, best));
        best
    }

    fn merge_cycles(&self, size: Size, radix: usize, left: usize) -> f32 {
        let spills = (2 * radix + 4).saturating_sub(self.kernels.registers) as f32;
        let stride = self.bytes() / left as f32;
        let each = if is_held(radix, stride as usize, left) { 0.33 } else { issue_cycles(radix) };
        let butterfly = (each * size.instructions as f32 + 0.9 * spills).max(2.4 * radix as f32)
            + 0.6 * radix as f32;
        let butterflies = self.vectors() / (2 * radix) as f32;
        let groups = (left / radix) as f32;
        CALL + butterflies * butterfly * self.kernels.slowness * conflicts(radix, stride as usize)
            + groups * traffic(stride * radix as f32)
    }
}

/// How much slower a pass is when its rows, `stride` bytes apart, compete for the eight ways of
/// one set of the first-level cache.
fn conflicts(rows: usize, stride: usize) -> f32 {
    let sets = 4096 >> stride.trailing_zeros().min(12);
    match rows.cmp(&(8 * sets)) {
        Ordering::Less => 1.0,
        // Tables and results need a way too.
        Ordering::Equal => 1.1,
        Ordering::Greater => 1.6,
    }
}
