//! Every number from which a plan's choices follow. Nothing is timed when a plan is made.
//!
//! [`Sizes`] says how data is cut to fit the caches, and is a matter of judgement. [`Costs`] is
//! fitted to timings, and `benches/` has a command that fits it again.

use super::kernels::memory::CACHE_LINE;

/// How passes are cut, in bytes. Tests shrink these, to reach every path with short transforms.
pub struct Sizes {
    /// The short lines that go through each pass together, so that it starts once for them all.
    pub tile: usize,
    /// The largest block that is one step, if it is narrow or a codelet takes its columns. Any other
    /// must fit a tile.
    pub block: usize,
    /// A small block whose rows are shorter than this transposes its columns into lines.
    pub narrow_row: usize,
    /// Data that stays in the first-level cache beside its tables.
    pub first_level: usize,
    /// Data that stays in the second-level cache beside its tables.
    pub second_level: usize,
    /// The longest transform whose passes each go over all of it. Longer ones take four steps.
    pub largest_staged: usize,
    /// The columns that a four-step transform holds in scratch at once.
    pub strip: usize,
    /// Memory is slow to give less than this from each row, so its first sweep takes at least this.
    pub narrowest_gather: usize,
    /// Its strips are not widened to fewer than this many, which bounds the scratch for each point.
    pub fewest_strips: usize,
    /// What a pass down columns takes from each row, which it also writes.
    pub narrowest_strip: usize,
    /// It takes less if its work array in scratch would be larger than this.
    pub largest_column_strip: usize,
    /// Addresses this far apart fall in the same set of the first-level cache, and in few of the second.
    pub page: usize,
    /// The most that a pass down columns takes from each row where the output is its work array.
    pub widest_strip: usize,
    /// The twiddle factors that are made at once for the pass that makes a real transform.
    pub fresh_twiddles: usize,
    /// The longest group of a merge that keeps its twiddle factors in registers. Stepping across
    /// longer ones defeats the cache.
    pub held_group: usize,
    /// Up to this size, a Hadamard transform's passes over a misaligned output cost more than a
    /// detour through scratch.
    pub largest_detour: usize,
}

pub const SIZES: Sizes = Sizes {
    // A microcontroller would rather keep the scratch.
    tile: if cfg!(target_os = "none") { 0 } else { 4 << 10 },
    block: if cfg!(target_os = "none") { 0 } else { 12 << 10 },
    narrow_row: 64,
    first_level: 16 << 10,
    second_level: 256 << 10,
    largest_staged: 2 << 20,
    strip: 256 << 10,
    narrowest_gather: 1024,
    fewest_strips: 12,
    narrowest_strip: 1024,
    largest_column_strip: 1 << 20,
    page: 4 << 10,
    widest_strip: 16 << 10,
    fresh_twiddles: 4 << 10,
    held_group: 512,
    largest_detour: 1 << 20,
};

impl Sizes {
    /// How many lines of so many reals are in a tile.
    pub fn tile_lines<T>(&self, reals: usize) -> usize {
        (self.tile / size_of::<T>() / reals).max(1)
    }

    /// The most points in a column that is transformed where it lies.
    pub fn longest_column(&self) -> usize {
        self.second_level / CACHE_LINE
    }
}

macro_rules! costs {
    ($($(#[doc = $doc:literal])* $name:ident: $value:expr,)*) => {
        /// The constants of the estimates, in cycles unless they are said to be ratios.
        #[derive(Clone, Copy)]
        pub struct Costs {
            $($(#[doc = $doc])* pub $name: f32,)*
        }

        /// What plans are chosen by.
        pub const COSTS: Costs = Costs { $($name: $value,)* };

        #[cfg(feature = "calibrate")]
        impl Costs {
            /// Each constant, with its name.
            pub fn each(&mut self) -> alloc::vec::Vec<(&'static str, &mut f32)> {
                alloc::vec![$((stringify!($name), &mut self.$name)),*]
            }
        }
    };
}

costs! {
    /// The time of an instruction on a pair of scalars, as a ratio to AVX2's.
    scalar_slowness: 2.5,
    /// The same for 128-bit vectors.
    v128_slowness: 1.1,
    /// The same for AVX-512, where the CPU runs it as two halves.
    half_width_slowness: 1.75,
    /// The same for AVX-512 at full width.
    full_width_slowness: 1.3,
    /// Starting a pass.
    call: 24.0,
    /// Borrowing scratch, and waiting for one pass's stores to reach the next. Only a short
    /// transform notices.
    factoring: 70.0,
    /// The passes that make a short transform of a simpler one, for each reduction.
    reduction: 75.0,
    /// An instruction of a product with a short line's matrix.
    dense_instruction: 0.65,
    /// An operation on a vector in a generated whole transform, with its share of the shuffles.
    whole_operation: 0.65,
    /// The ratio to that for 512 bits, which take more shuffles.
    whole_widening: 1.25,
    /// The ratio for a real kind on more than 128 bits, likewise.
    whole_real: 1.5,
    /// An instruction of a codelet down short columns, with its share of loads and stores.
    short_instruction: 0.55,
    /// Transposing a vector of a small block.
    transposed_vector: 1.5,
    /// A vector's multiply-add in the product down a small block's columns.
    block_term: 0.9,
    /// What a pass down those columns would take to start.
    column_pass: 170.0,
    /// What it would take for each vector.
    column_vector: 11.0,
    /// The ratio to that pass of transposing a narrow block's columns out and back.
    transposed_block: 0.76,

    /// An arithmetic instruction in a merge of even radix, with its share of loads and stores.
    even_instruction: 0.38,
    /// The same for an odd radix, which is mostly multiply-adds, in longer chains.
    odd_instruction: 0.45,
    /// The same where the twiddle factors stay in registers.
    held_instruction: 0.35,
    /// Finding an input of a merge's butterfly.
    merge_input: 0.6,
    /// The loads and stores for that input, which bound a butterfly that computes little.
    merge_memory: 2.4,
    /// A vector that a merge has no register for.
    merge_spill: 1.35,

    /// An instruction of a first pass, as a ratio to a merge's.
    first_instruction: 1.05,
    /// The instructions that a first pass adds to its codelet, for each input.
    first_input: 1.3,
    /// A vector that a first pass has no register for.
    first_spill: 1.5,
    /// A shuffle of a transposition.
    shuffle: 0.6,
    /// An entry of the matrix of a first pass that has no codelet.
    matrix_entry: 1.2,
    /// An input of that pass.
    matrix_input: 6.5,

    /// Interleaving a vector in the last merge, or the reverse in a first pass down columns.
    interleave: 0.5,
    /// What the last merge adds to each butterfly, since its shuffles wait for all the sums.
    last_butterfly: 3.0,
    /// Interleaving a vector in a pass of its own, or the reverse.
    complex_unpack: 2.5,
    /// The same for half a spectrum.
    real_unpack: 2.2,
    /// Making a vector's twiddle factors between two sweeps, and multiplying it by them.
    turning: 2.7,
    /// Multiplying a vector by a table.
    product: 1.5,
    /// Moving a sample of a column to a line.
    column_sample: 0.8,
    /// Picking a sample by a list, and its result by another.
    permutation: 2.4,

    /// A cache line from the second level, in a pass that goes through memory in order.
    second_level_line: 0.9,
    /// A cache line from further away.
    distant_line: 2.4,
    /// The ratio to those of a first pass, which writes each row to a place of its own.
    scattered_lines: 1.25,
    /// What that ratio gains when a row is only one cache line.
    scattered_rows: 0.75,
    /// What it gains past the second level, when short rows all fall in the same few sets.
    crowded_rows: 3.0,
    /// The ratio for a product with a table.
    product_lines: 3.0,
    /// The ratio for Rader's two permutations.
    permuted_lines: 10.0,
    /// The ratio for the two sweeps of a four-step transform.
    swept_lines: 3.0,
    /// Starting on a row's part of a strip in either sweep: its page, and the lines at its ends.
    swept_row: 16.0,
    /// The ratio of time for a pass whose rows fill a set of the first-level cache, leaving no way
    /// for its tables and results.
    full_set: 1.15,
    /// The same when they overfill it.
    overfull_set: 1.75,
}
