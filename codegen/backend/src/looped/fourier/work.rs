//! Where the spectra of a DFT lie between its passes.
//!
//! A spectrum is cut into *groups* of adjacent bins: a register of real parts, and one of imaginary
//! parts. If the first pass's bins do not fill their groups, the last group overlaps the one
//! before, or the only group repeats its bins. So every access is to a whole, aligned register.
//!
//! A merge writes its results over its inputs. That reverses the digits of an index, which some
//! pass has to make up for:
//!
//! - In scratch, the columns' spectra are stored in order, and the last pass sorts the bins.
//! - In the target, the first pass stores them with their digits reversed, and the bins end in order.

use super::radices::Radices;
use crate::collecting::Collecting;
use crate::costs::loops::FIRST_CACHE_BYTES;
use crate::looped::assembly::Assembly;
use crate::looped::lines::{Lines, window_starts};
use crate::vector::machine::Machine;
use crate::vector::program::Buffer;

pub(super) struct WorkArray {
    pub lines: Lines,
    /// For each lane of a group, how far its bin is past the group's first.
    pub lane_bins: Vec<usize>,
    radices: Radices,
    /// In elements of `lines`, from one group to the next.
    pitch: usize,
    /// Whether the bins end in order, as they must if this is the target.
    pub is_in_order: bool,
    /// How many elements the cache holds.
    cached: usize,
}

impl WorkArray {
    /// `in_order` says that the target takes every bin, in natural order.
    pub fn new(
        assembly: &mut Assembly,
        radices: &Radices,
        source: &Lines,
        target: &Lines,
        in_order: bool,
    ) -> Self {
        let (machine, lanes, bins) = (assembly.program.machine, radices.lanes, radices.first_bins);
        let is_interleaved = lanes > 1 && target.is_contiguous();
        // The twiddles take the other half.
        let cached = FIRST_CACHE_BYTES / 2 / (2 * machine.real_bytes());
        // Scratch takes room on the stack and in the cache. But it is aligned, as the user's array may not be.
        let is_small = 2 * radices.all.iter().product::<usize>() <= cached;
        let is_worthwhile = machine.lanes == 1
            || matches!(target.buffer, Buffer::Scratch(_))
            || !is_small && lanes > 1;
        let is_target = in_order
            && source.buffer != target.buffer
            && (lanes == 1 || is_interleaved || target.pair == 1)
            && can_end_in_order(radices)
            && is_worthwhile;
        // Each register of real parts, and then one of imaginary parts. An index is a real's.
        let in_registers =
            |reals: Lines| Lines { pair: reals.part, part: reals.part * lanes as isize, ..reals };
        let (lines, pitch) = match (is_target, is_interleaved) {
            (true, false) => (target.clone(), lanes),
            (true, true) if target.part < 0 => (in_registers(target.swapped()), 2 * lanes),
            (true, true) => (in_registers(target.clone()), 2 * lanes),
            (false, _) => {
                let groups = bins.div_ceil(lanes) * radices.spectra_after(0);
                (in_registers(assembly.real_scratch(source, groups * 2 * lanes)), 2 * lanes)
            }
        };
        let lane_bin = |lane| match is_interleaved && bins >= lanes {
            true => zipped(lane, machine),
            false => lane % bins,
        };
        let lane_bins = (0..lanes).map(lane_bin).collect_vec();
        WorkArray {
            lines,
            lane_bins,
            radices: radices.clone(),
            pitch,
            is_in_order: is_target,
            cached,
        }
    }

    pub fn release(self, assembly: &mut Assembly) {
        if !self.is_in_order {
            assembly.release(&self.lines);
        }
    }

    /// Whether each merge of this pass works on a part of the array that fits the cache.
    pub fn is_merged_in_cache(&self, pass: usize) -> bool {
        let len: usize = self.radices.all[..=pass].iter().product();
        self.is_in_order && self.radices.lanes > 1 && len <= self.cached
    }

    /// The buffer, and how far apart in it so many equal parts start.
    pub fn part(&self, parts: usize) -> (Buffer, usize) {
        let groups = self.groups_before(self.radices.all.len()) / parts;
        (self.lines.buffer, groups * self.pitch * self.lines.pair as usize)
    }

    /// The first bin of each group of a spectrum, in their order in memory, after so many passes.
    pub fn first_bins(&self, passes: usize) -> Vec<usize> {
        let mut bins = window_starts(self.radices.first_bins, self.radices.lanes);
        let mut len = self.radices.all[0];
        for &radix in &self.radices.all[1..passes] {
            let groups = bins.len();
            let merged = |place: usize| match self.is_in_order {
                true => bins[place % groups] + place / groups * len,
                false => bins[place / radix] + place % radix * len,
            };
            bins = (0..groups * radix).map(merged).collect_vec();
            len *= radix;
        }
        bins
    }

    /// The element at which the first pass puts a group of one column's spectrum.
    pub fn of_column(&self, column: usize, group: usize) -> usize {
        self.pitch
            * match self.is_in_order {
                true => digits_reversed(column, &self.radices) * self.groups_before(1) + group,
                false => group * self.radices.spectra_after(0) + column,
            }
    }

    /// The element at which a group of the `q`th spectrum is, in one of the merges of a pass.
    pub fn of_merge(&self, pass: usize, merge: usize, q: usize, group: usize) -> usize {
        let radix = self.radices.all[pass];
        self.pitch
            * match self.is_in_order {
                true => (merge * radix + q) * self.groups_before(pass) + group,
                false => (group * radix + q) * self.radices.spectra_after(pass) + merge,
            }
    }

    /// How many groups each spectrum has that this pass merges.
    fn groups_before(&self, pass: usize) -> usize {
        let Radices { all, first_bins, lanes, .. } = &self.radices;
        first_bins.div_ceil(*lanes) * all[1..pass].iter().product::<usize>()
    }
}

/// A column's place among the others, if the spectra that each merge takes are to be adjacent.
fn digits_reversed(mut column: usize, radices: &Radices) -> usize {
    let mut place = 0;
    for radix in radices.all[1..].iter().rev() {
        (place, column) = (place * radix + column % radix, column / radix);
    }
    place
}

/// Whether groups neither overlap nor repeat, and each turn of the first pass scatters its columns
/// in the same pattern.
fn can_end_in_order(radices: &Radices) -> bool {
    let (width, place) = (radices.columns_at_once(), |column| digits_reversed(column, radices));
    let is_alike = |start| (0..width).all(|lane| place(start + lane) == place(start) + place(lane));
    radices.first_bins.is_multiple_of(radices.lanes)
        && window_starts(radices.spectra_after(0), width).into_iter().all(is_alike)
}

/// The bin that a lane should hold if two registers are to be interleaved without leaving blocks.
fn zipped(lane: usize, Machine { lanes, block, .. }: Machine) -> usize {
    let (half, within) = (block / 2, lane % block);
    within / half * lanes / 2 + lane / block * half + within % half
}
