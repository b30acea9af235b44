//! Chooses how to compute a Fourier transform: lists the methods, and keeps the quickest by estimate.

use super::estimate::{Estimator, WorkShape};
use super::method::{Butterfly, Data, Merging, Method, Padding};
use crate::engine::Float;
use crate::engine::costs::COSTS;
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::primes::{is_prime, without};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// The primes that have twiddle codelets.
const SMALL_PRIMES: [usize; 6] = [2, 3, 5, 7, 11, 13];

/// Past this, long sums lose accuracy, and a convolution is as quick.
const LARGEST_MATRIX: usize = 127;

/// The odd parts of the lengths that a convolution may be padded to.
const PADDED_ODD_PARTS: [usize; 8] = [1, 3, 5, 7, 9, 15, 25, 45];

/// How many shapes of a four-step transform are tried, the squarest first.
const SHAPES: usize = 5;

/// How many times as long as its columns the rows of a convolution's matrix should be. The columns
/// are transformed in scratch, which is quick only if wide strips of them fit the cache.
const CONVOLUTION_ASPECT: usize = 32;

/// The best way to transform `n` points, which for real data is odd.
pub fn cheapest<T: Float>(cpu: Cpu<T>, data: Data, n: usize) -> Method<T> {
    let mut search = MethodSearch::new(cpu, data, n);
    search.run();
    search.found.pop().expect("some method applies to every length")
}

/// The same for the complex transforms of a convolution. Past the caches, its matrix has long rows.
pub fn for_convolution<T: Float>(cpu: Cpu<T>, n: usize) -> Method<T> {
    let mut search = MethodSearch::new(cpu, Data::Complex, n);
    if is_long(cpu, Data::Complex, n)
        && let [height] = search.heights(CONVOLUTION_ASPECT, 1)[..]
    {
        search.offer_four_steps(height);
    }
    search.found.pop().unwrap_or_else(|| cheapest(cpu, Data::Complex, n))
}

/// The estimated cycles of the best `dft`.
pub fn cycles<T: Float>(cpu: Cpu<T>, n: usize) -> f32 {
    Estimator { cpu, costs: &COSTS }.cycles(Data::Complex, n, &cheapest(cpu, Data::Complex, n))
}

/// Whether so many `rows` of `width` reals push each other out of the first-level cache.
pub fn overfills_a_set<T: Float>(cpu: Cpu<T>, rows: usize, width: usize) -> bool {
    Estimator { cpu, costs: &COSTS }.crowding(rows, width * size_of::<T>()) == COSTS.overfull_set
}

/// The best passes for a `dft` of `n` points down so many `columns`, unless those are too few to beat
/// lines. If they are already `in_work_array`, there are only merges, and the height is one.
pub fn columns<T: Float>(
    cpu: Cpu<T>,
    [n, columns]: [usize; 2],
    in_work_array: bool,
) -> Option<Merging<T>> {
    let (estimator, mut best) = (Estimator { cpu, costs: &COSTS }, Quickest::NONE);
    if cpu.kernels[0].lanes > columns {
        best.cycles = columns as f32 * (cycles(cpu, n) + 2.0 * COSTS.column_sample * n as f32);
    }
    for kernels in cpu.kernels.iter().filter(|kernels| kernels.lanes <= columns) {
        let mut strip = estimator.column_strip(kernels, [n, columns], in_work_array);
        strip.is_output = n * columns > cpu.sizes.second_level / size_of::<[T; 2]>();
        let passes = MergeSearch::new(estimator, &strip).column_passes(in_work_array);
        let Some((cycles, height, radices)) = passes else { continue };
        let cycles = cycles * columns as f32 / strip.bins as f32;
        best.offer(cycles, Merging { kernels, height, radices });
    }
    best.option
}

/// Every method that [`cheapest`] weighs.
#[cfg(feature = "calibrate")]
pub fn candidates<T: Float>(cpu: Cpu<T>, data: Data, n: usize) -> Vec<Method<T>> {
    let mut search = MethodSearch { keeps_all: true, ..MethodSearch::new(cpu, data, n) };
    search.run();
    search.found
}

struct MethodSearch<T: 'static> {
    estimator: Estimator<'static, T>,
    data: Data,
    n: usize,
    /// The product of the prime factors that have no codelet.
    rough: usize,
    /// Each method that was quicker than all before it, or each method if `keeps_all`.
    found: Vec<Method<T>>,
    keeps_all: bool,
    /// The cycles that a method must beat.
    bound: f32,
}

impl<T: Float> MethodSearch<T> {
    fn new(cpu: Cpu<T>, data: Data, n: usize) -> Self {
        let (estimator, rough) = (Estimator { cpu, costs: &COSTS }, rough_part(n));
        let (found, bound) = (Vec::new(), f32::INFINITY);
        MethodSearch { estimator, data, n, rough, found, keeps_all: false, bound }
    }

    fn run(&mut self) {
        let (cpu, data, n, rough) = (self.estimator.cpu, self.data, self.n, self.rough);
        if n == 1 {
            return self.offer(Method::OnePoint);
        }
        if !is_long(cpu, data, n) {
            cpu.kernels.iter().for_each(|kernels| self.offer_staged(kernels));
            if 1 < rough && rough < n {
                self.offer_four_steps(rough);
            }
        } else {
            self.heights(1, SHAPES).into_iter().for_each(|height| self.offer_four_steps(height));
        }
        if (rough > 1 || self.found.is_empty()) && is_prime(n) {
            self.offer(Method::Rader(cyclic_padding(cpu, data, n - 1)));
        }
        // Real Bluestein saves only a quarter of the work, so it is left for when nothing else applies.
        if rough > 1 && (data == Data::Complex || self.found.is_empty()) {
            // The chirp is even, so the two ends of a full kernel may share a place.
            let least = if data == Data::Complex { 2 * n - 2 } else { n + n / 2 };
            self.offer(Method::Bluestein(best_padding(cpu, Data::Complex, None, least)));
        }
    }

    fn offer(&mut self, method: Method<T>) {
        let cycles = self.estimator.cycles(self.data, self.n, &method);
        if self.keeps_all {
            self.found.push(method);
        } else if cycles < self.bound {
            self.found.push(method);
            self.bound = cycles;
        }
    }

    /// Offers each first pass that takes all the large primes, with its best merges.
    fn offer_staged(&mut self, kernels: &'static Kernels<T>) {
        let (data, n, rough) = (self.data, self.n, self.rough);
        let codelets = kernels.first(data == Data::Complex).dividing(n).filter(|_| rough == 1);
        let matrices = if rough == 1 { &SMALL_PRIMES[1..] } else { &[rough] };
        let matrices = matrices.iter().filter(|&&radix| radix <= LARGEST_MATRIX);
        let firsts = codelets.map(|radix| (Butterfly::Codelet, radix));
        for (first, height) in firsts.chain(matrices.map(|&radix| (Butterfly::Matrix, radix))) {
            let rows = n / height;
            if !n.is_multiple_of(height) || rows * data.parts() < kernels.lanes {
                continue;
            }
            let array = WorkShape::staged(kernels, data, n, height);
            // No merge takes fewer than one and a half instructions for each vector and halving.
            let merges = 1.5 * COSTS.even_instruction * rows.ilog2() as f32 * array.vectors();
            let least = self.estimator.first_pass(&array, first, height)
                + merges * self.estimator.slowness(kernels);
            if least < self.bound
                && let Some(radices) = MergeSearch::new(self.estimator, &array).radices(rows)
            {
                self.offer(Method::Staged(first, Merging { kernels, height, radices }));
            }
        }
    }

    /// Offers the best four steps whose columns have `height` points.
    fn offer_four_steps(&mut self, height: usize) {
        let (estimator, data, n) = (self.estimator, self.data, self.n);
        let (rows, bins, mut best) = (n / height, data.bins(height), Quickest::NONE);
        for kernels in estimator.cpu.kernels.iter().filter(|kernels| kernels.lanes <= bins) {
            let strip = estimator.column_strip(kernels, [rows, bins], false);
            let passes = MergeSearch::new(estimator, &strip).column_passes(false);
            let Some((_, first, mut radices)) = passes else { continue };
            radices.insert(0, first);
            // The columns cost the same with any of them.
            let merging = Merging { kernels, height, radices };
            let alone = Method::FourStep(Box::new(Method::OnePoint), merging);
            best.offer(estimator.cycles(data, n, &alone), alone);
        }
        if let Some(Method::FourStep(_, merging)) = best.option {
            self.offer(Method::FourStep(Box::new(cheapest(estimator.cpu, data, height)), merging));
        }
    }

    /// The `count` proper divisors that hold all the large primes, and are nearest to `aspect` times
    /// their cofactors.
    fn heights(&self, aspect: usize, count: usize) -> Vec<usize> {
        let (n, mut heights) = (self.n, vec![self.rough]);
        for prime in SMALL_PRIMES {
            let mut at = 0;
            while let Some(&height) = heights.get(at) {
                if (n / height).is_multiple_of(prime) {
                    heights.push(height * prime);
                }
                at += 1;
            }
        }
        heights.retain(|&height| 1 < height && height < n);
        let mut nearest = Vec::new();
        while nearest.len() < count
            && let Some(at) =
                (0..heights.len()).min_by_key(|&at| heights[at] / aspect + n / heights[at])
        {
            nearest.push(heights.swap_remove(at));
        }
        nearest
    }
}

fn is_long<T>(cpu: Cpu<T>, data: Data, n: usize) -> bool {
    n > cpu.sizes.largest_staged / (data.parts() * size_of::<T>())
}

#[inline(never)]
fn rough_part(n: usize) -> usize {
    SMALL_PRIMES.into_iter().fold(n, without)
}

/// The first of the options offered that take fewest cycles.
#[derive(Clone, Copy)]
struct Quickest<O> {
    option: Option<O>,
    cycles: f32,
}

impl<O> Quickest<O> {
    const NONE: Self = Quickest { option: None, cycles: f32::INFINITY };

    fn offer(&mut self, cycles: f32, option: O) {
        if cycles < self.cycles {
            *self = Quickest { option: Some(option), cycles };
        }
    }
}

/// The best convolution for a cyclic one of this period.
pub fn cyclic_padding<T: Float>(cpu: Cpu<T>, data: Data, period: usize) -> Padding<T> {
    let may_be_exact = period.is_multiple_of(2) && rough_part(period) <= LARGEST_MATRIX;
    best_padding(cpu, data, may_be_exact.then_some(period), 2 * period - 1)
}

/// The best convolution of the `exact` length, or of an even one from `least` on.
fn best_padding<T: Float>(
    cpu: Cpu<T>,
    data: Data,
    exact: Option<usize>,
    least: usize,
) -> Padding<T> {
    let mut best = Quickest::NONE;
    let padded = |&odd: &usize| odd * least.div_ceil(odd).next_power_of_two().max(2);
    let padded =
        PADDED_ODD_PARTS.iter().map(padded).filter(|&len| len <= least.next_power_of_two());
    for len in exact.into_iter().chain(padded) {
        let points = if data == Data::Complex { len } else { len / 2 };
        let padding = Padding { len, method: Box::new(cheapest(cpu, Data::Complex, points)) };
        // A convolution inside a convolution would double the error.
        if !padding.method.convolves() {
            best.offer(Estimator { cpu, costs: &COSTS }.convolution(data, &padding), padding);
        }
    }
    best.option.expect("2^k is offered")
}

/// Finds the quickest passes that merge the rows of `array` and write the spectrum.
struct MergeSearch<'a, T: 'static> {
    estimator: Estimator<'a, T>,
    array: &'a WorkShape<T>,
    /// The results of [`Self::next_pass`], sorted by its argument.
    known: Vec<(usize, Quickest<usize>)>,
}

impl<'a, T: Float> MergeSearch<'a, T> {
    fn new(estimator: Estimator<'a, T>, array: &'a WorkShape<T>) -> Self {
        MergeSearch { estimator, array, known: Vec::new() }
    }

    /// The passes from `left` transforms on, if the kernels have the radices.
    #[inline(never)]
    fn radices(&mut self, mut left: usize) -> Option<Vec<usize>> {
        let mut radices = Vec::new();
        while left > 1 {
            let radix = self.next_pass(left).option?;
            radices.push(radix);
            left /= radix;
        }
        Some(radices)
    }

    /// The cycles of a strip, the radix of its first pass, and those of its merges. Columns that are
    /// already `in_work_array` have no first pass.
    fn column_passes(&mut self, in_work_array: bool) -> Option<(f32, usize, Vec<usize>)> {
        let (strip, mut best) = (self.array, Quickest::NONE);
        let firsts = strip.kernels.columns.dividing(strip.rows);
        for radix in firsts.filter(|&radix| radix == 1 || !in_work_array) {
            let first =
                if in_work_array { 0.0 } else { self.estimator.column_butterflies(strip, radix) };
            best.offer(first + self.rest(strip.rows / radix, None), radix);
        }
        let radix = best.option?;
        Some((best.cycles, radix, self.radices(strip.rows / radix)?))
    }

    /// The cycles to the end, when the merge of radix `last` has left `left` transforms.
    #[inline(never)]
    fn rest(&mut self, left: usize, last: Option<usize>) -> f32 {
        if left == 1 {
            self.estimator.output(self.array, last)
        } else {
            self.next_pass(left).cycles
        }
    }

    /// The best next radix, and the cycles to the end, when `left` transforms remain to be merged.
    fn next_pass(&mut self, left: usize) -> Quickest<usize> {
        if let Ok(at) = self.known.binary_search_by_key(&left, |&(left, _)| left) {
            return self.known[at].1;
        }
        let (estimator, array, mut best) = (self.estimator, self.array, Quickest::NONE);
        for radix in array.kernels.in_place.dividing(left) {
            let cycles = estimator.merge(array, radix, left) + self.rest(left / radix, Some(radix));
            best.offer(cycles, radix);
        }
        self.known.insert(self.known.partition_point(|&(other, _)| other < left), (left, best));
        best
    }
}
