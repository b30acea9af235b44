//! The cycles that a method takes, from the constants in [`Costs`].

use super::merges::is_held;
use super::method::{Butterfly, Data, Merging, Method, Padding};
use super::strips::{StripCuts, gathered_columns};
use crate::engine::Float;
use crate::engine::costs::Costs;
use crate::engine::kernels::codelet::Size;
use crate::engine::kernels::first::matrix_len;
use crate::engine::kernels::memory::CACHE_LINE;
use crate::engine::kernels::rows::block_count;
use crate::engine::kernels::{Cpu, Kernels};
use core::cmp::Ordering;

/// The cache lines in a set, on the CPUs that have fewest.
const WAYS: usize = 8;
/// The bytes below which a row is short, for [`Costs::crowded_rows`].
const SHORT_ROW: usize = 4 * CACHE_LINE;

#[derive(Clone, Copy)]
pub struct Estimator<'a, T: 'static> {
    pub cpu: Cpu<T>,
    pub costs: &'a Costs,
}

/// A work array to be merged.
pub struct WorkShape<T: 'static> {
    pub kernels: &'static Kernels<T>,
    pub data: Data,
    pub rows: usize,
    /// In each row.
    pub bins: usize,
    /// If it holds a strip of a matrix, the bytes in the whole of that.
    strip_of: Option<usize>,
    /// Whether that is an output, which it fills from an input of the same shape.
    pub is_output: bool,
}

impl<T> WorkShape<T> {
    /// That of a staged transform whose first pass has radix `height`.
    pub fn staged(kernels: &'static Kernels<T>, data: Data, n: usize, height: usize) -> Self {
        WorkShape {
            kernels,
            data,
            rows: n / height,
            bins: data.bins(height),
            strip_of: None,
            is_output: false,
        }
    }

    pub fn vectors(&self) -> f32 {
        self.rows as f32 * 2.0 * block_count(self.bins, self.kernels.lanes) as f32
    }

    fn bytes(&self) -> f32 {
        self.vectors() * (self.kernels.lanes * size_of::<T>()) as f32
    }
}

impl<T: Float> Estimator<'_, T> {
    /// The cycles of a transform of `n` points.
    pub fn cycles(self, data: Data, n: usize, method: &Method<T>) -> f32 {
        let costs = self.costs;
        match method {
            Method::OnePoint => 0.0,
            Method::Staged(first, Merging { kernels, height, radices }) => {
                let array = WorkShape::staged(kernels, data, n, *height);
                self.first_pass(&array, *first, *height) + self.merges(&array, array.rows, radices)
            }
            Method::FourStep(column, Merging { kernels, height, radices }) => {
                let (rows, bins) = (n / height, data.bins(*height));
                let strip = WorkShape { data, ..self.column_strip(kernels, [rows, bins], false) };
                let (first, merges) = (radices[0], &radices[1..]);
                let each = self.column_butterflies(&strip, first)
                    + self.merges(&strip, rows / first, merges)
                    + costs.turning * strip.vectors() * self.slowness(kernels);
                let gathered = if matches!(**column, Method::Staged(..)) { 0 } else { n };
                let columns = rows as f32 * (self.cycles(data, *height, column) + 2.0 * costs.call);
                let strips = bins as f32 / strip.bins as f32;
                let sweeps = self.sweeps(&strip, *height, strips);
                costs.column_sample * gathered as f32 + columns + strips * each + sweeps
            }
            Method::Rader(padding) => {
                let lines = costs.permuted_lines * self.traffic(Self::bytes(Data::Complex, n));
                let permutations = 2.0 * costs.call + costs.permutation * n as f32 + lines;
                self.convolution(data, padding) + permutations
            }
            // Two chirps, and the zeros that pad.
            Method::Bluestein(padding) => {
                self.convolution(Data::Complex, padding) + 3.0 * self.product(n)
            }
        }
    }

    pub fn convolution(self, data: Data, Padding { len, method }: &Padding<T>) -> f32 {
        // Real data is also untangled twice, and copied.
        let (points, products) = if data == Data::Complex { (*len, 1.0) } else { (len / 2, 4.0) };
        2.0 * self.cycles(Data::Complex, points, method) + products * self.product(points)
    }

    /// What a pass down so many columns of `n` points merges at once. Unless it stays
    /// `in_work_array`, its first and last passes meet the rows of the matrix.
    pub fn column_strip(
        self,
        kernels: &'static Kernels<T>,
        [n, columns]: [usize; 2],
        in_work_array: bool,
    ) -> WorkShape<T> {
        let bins = StripCuts::new::<T>(self.cpu.sizes, n, kernels.lanes, 2).widest(2 * columns) / 2;
        let bytes = n * if in_work_array { 1 } else { columns * 2 * size_of::<T>() };
        WorkShape {
            kernels,
            data: Data::Complex,
            rows: n,
            bins,
            strip_of: Some(bytes),
            is_output: false,
        }
    }

    /// The pass that fills that with transforms of `radix` rows.
    pub fn column_butterflies(self, strip: &WorkShape<T>, radix: usize) -> f32 {
        // The bins of a block's first vector wait for those of its second, beside two constants.
        let (costs, kernels, alive) = (self.costs, strip.kernels, 2 * radix + 2);
        let butterfly = self.first_butterfly(kernels.columns[radix].size, radix, alive, kernels);
        let each = (butterfly / radix as f32).max(costs.merge_memory / 2.0) + costs.interleave;
        let mut crowding = self.crowding(radix, strip.strip_of.unwrap_or(0) / radix);
        if strip.is_output && crowding == costs.full_set {
            // Its rows fall in the set that the input's fill.
            crowding = costs.overfull_set;
        }
        costs.call + each * strip.vectors() * crowding * self.slowness(kernels)
    }

    /// A butterfly of a first pass, which has so many vectors `alive`.
    fn first_butterfly(self, size: Size, radix: usize, alive: usize, kernels: &Kernels<T>) -> f32 {
        let instructions = size.instructions as f32 + self.costs.first_input * radix as f32;
        self.costs.first_instruction * self.instruction(radix) * instructions
            + self.costs.first_spill * alive.saturating_sub(kernels.registers) as f32
    }

    /// The pass that fills `array` from columns of `radix` points.
    pub fn first_pass(self, array: &WorkShape<T>, first: Butterfly, radix: usize) -> f32 {
        let (costs, &WorkShape { kernels, data, rows, .. }) = (self.costs, array);
        let butterfly = match first {
            Butterfly::Codelet | Butterfly::Folding => {
                let size = kernels.first(data == Data::Complex)[radix].size;
                // The square that is being transposed needs registers too.
                self.first_butterfly(size, radix, radix + kernels.lanes.max(8) - 2, kernels)
            }
            Butterfly::Matrix => {
                let entries = matrix_len(radix) / 2;
                costs.matrix_entry * entries as f32 + costs.matrix_input * radix as f32
            }
        };
        let butterflies = (rows * data.parts()).div_ceil(kernels.lanes) as f32 * butterfly;
        let pitch = rows * data.parts() * size_of::<T>();
        let crowding = self.crowding(radix, pitch);
        let shuffles = costs.shuffle * array.vectors() * kernels.lanes.ilog2() as f32;
        let lines_in_row = (array.bytes() / (rows * CACHE_LINE) as f32).max(1.0);
        let mut scattering = costs.scattered_lines + costs.scattered_rows / lines_in_row;
        // Rows that are written in turn then share their sets, which bounds the misses under way.
        // Only a CPU with the widest vectors computes quickly enough to wait for those.
        let sizes = self.cpu.sizes;
        if pitch.is_multiple_of(sizes.page)
            && self.cpu.kernels[0].lanes * size_of::<T>() >= CACHE_LINE
            && array.bytes() > sizes.second_level as f32
            && array.bytes() < (rows * SHORT_ROW) as f32
        {
            scattering += costs.crowded_rows;
        }
        costs.call
            + (butterflies * crowding + shuffles) * self.slowness(kernels)
            + scattering * self.traffic(array.bytes())
    }

    /// What memory adds to a four-step transform, which has `strips` strips like `strip`.
    fn sweeps(self, strip: &WorkShape<T>, height: usize, strips: f32) -> f32 {
        let (costs, sizes, &WorkShape { data, rows, .. }) = (self.costs, self.cpu.sizes, strip);
        let bytes = Self::bytes(data, rows * height);
        let lines = costs.swept_lines * self.traffic(bytes);
        let gathers = rows as f32 / gathered_columns::<T>(sizes, data, height, rows) as f32;
        let starts = gathers * height as f32 + strips * rows as f32;
        lines + if bytes > sizes.second_level as f32 { costs.swept_row * starts } else { 0.0 }
    }

    /// The passes that start with `left` transforms.
    fn merges(self, array: &WorkShape<T>, mut left: usize, radices: &[usize]) -> f32 {
        let mut cycles = 0.0;
        for &radix in radices {
            cycles += self.merge(array, radix, left);
            left /= radix;
        }
        cycles + self.output(array, radices.last().copied())
    }

    /// A pass that starts with `left` transforms.
    pub fn merge(self, array: &WorkShape<T>, radix: usize, left: usize) -> f32 {
        let (costs, kernels) = (self.costs, array.kernels);
        let size = kernels.in_place[radix].size;
        let stride = array.bytes() / left as f32;
        let is_held = array.strip_of.is_none()
            && is_held(self.cpu.sizes, kernels, radix, stride as usize, left);
        let instruction = if is_held { costs.held_instruction } else { self.instruction(radix) };
        // Beside its data, a butterfly needs a product. Its twiddle factors are operands in memory.
        let spills = (2 * radix + 2).saturating_sub(kernels.registers) as f32;
        let arithmetic = instruction * size.instructions as f32 + costs.merge_spill * spills;
        let inputs = radix as f32;
        let butterfly = arithmetic.max(costs.merge_memory * inputs) + costs.merge_input * inputs;
        let butterflies = array.vectors() / (2.0 * inputs) * butterfly;
        // A strip may be merged in the output, which is not padded.
        let crowding =
            self.crowding(radix, array.strip_of.map_or(stride as usize, |all| all / left));
        costs.call
            + butterflies * self.slowness(kernels) * crowding
            + (left / radix) as f32 * self.traffic(stride * inputs)
    }

    /// Writing the spectrum, during or after the merge of radix `last`.
    pub fn output(self, array: &WorkShape<T>, last: Option<usize>) -> f32 {
        let (costs, is_complex) = (self.costs, array.data == Data::Complex);
        if let Some(radix) = last
            && is_complex
            && array.kernels.last(radix, array.bins).is_some()
        {
            return (costs.interleave + costs.last_butterfly / (2 * radix) as f32)
                * array.vectors();
        }
        let each = if is_complex { costs.complex_unpack } else { costs.real_unpack };
        costs.call + each * array.vectors() + self.traffic(array.bytes())
    }

    pub fn slowness(self, kernels: &Kernels<T>) -> f32 {
        (kernels.slowness)(self.costs)
    }

    fn instruction(self, radix: usize) -> f32 {
        if radix % 2 == 1 { self.costs.odd_instruction } else { self.costs.even_instruction }
    }

    /// Multiplying this many complex numbers by a table.
    #[inline(never)]
    fn product(self, count: usize) -> f32 {
        let (costs, vectors) = (self.costs, 2 * count / self.cpu.fitting(2 * count).lanes);
        let lines = costs.product_lines * self.traffic(Self::bytes(Data::Complex, count));
        costs.call + costs.product * vectors as f32 + lines
    }

    /// What it adds to a pass that these bytes do not fit the first-level cache.
    fn traffic(self, bytes: f32) -> f32 {
        let line = if bytes <= self.cpu.sizes.first_level as f32 {
            0.0
        } else if bytes <= self.cpu.sizes.second_level as f32 {
            self.costs.second_level_line
        } else {
            self.costs.distant_line
        };
        line * bytes / CACHE_LINE as f32
    }

    /// How much slower a pass is when its rows, `stride` bytes apart, compete for sets of the
    /// first-level cache.
    #[inline(never)]
    pub fn crowding(self, rows: usize, stride: usize) -> f32 {
        let page = self.cpu.sizes.page;
        let sets = page >> stride.trailing_zeros().min(page.ilog2());
        match rows.cmp(&(WAYS * sets)) {
            Ordering::Less => 1.0,
            Ordering::Equal => self.costs.full_set,
            Ordering::Greater => self.costs.overfull_set,
        }
    }

    fn bytes(data: Data, n: usize) -> f32 {
        n as f32 * (data.parts() * size_of::<T>()) as f32
    }
}
