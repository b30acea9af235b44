//! Chooses the radix of each pass of a DFT, by a guess at the instructions that they take.

use crate::collecting::Collecting;
use crate::costs::loops as costs;
use crate::definition::Line;
use crate::integers::{is_prime, prime_powers};
use crate::looped::{LONGEST_STRAIGHT, fusible::FusibleStep};
use crate::sorted_map::SortedMap;
use crate::spec::{Algorithm, Kind, Optimize, Spec};
use crate::vector::library::Library;
use crate::vector::machine::{Isa, Machine};

/// The product of the prime factors that are too large for a merge. If there are any, that is the
/// first radix.
pub(in crate::looped) fn rough_part(n: usize) -> usize {
    let is_large = |&(prime, _): &(usize, _)| prime > costs::LARGEST_RADIX;
    prime_powers(n).into_iter().filter(is_large).map(|(_, power)| power).product()
}

/// Whether every factor can be the radix of any pass.
pub(in crate::looped) fn is_smooth(n: usize) -> bool {
    rough_part(n) == 1
}

/// What the radices are chosen for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::looped) enum RadixGoal {
    /// The least time on each machine.
    Speed,
    /// One choice for all machines, so that they round alike.
    SameBits,
    Operations,
    /// This radix for every pass, but for a smaller last one.
    Only(usize),
}

impl RadixGoal {
    pub fn of(spec: &Spec) -> RadixGoal {
        match spec.algorithm {
            Some(Algorithm::Radix2Dit | Algorithm::Radix2Dif) => RadixGoal::Only(2),
            Some(Algorithm::Radix4) => RadixGoal::Only(4),
            _ if spec.optimize == Optimize::Ops => RadixGoal::Operations,
            _ if spec.reproducible => RadixGoal::SameBits,
            _ => RadixGoal::Speed,
        }
    }
}

/// The radix of each pass of a DFT, and how the first pass fills its registers.
#[derive(Clone)]
pub(super) struct Radices {
    /// At least two, whose product is the length.
    pub all: Vec<usize>,
    /// How many bins the first pass keeps of each column.
    pub first_bins: usize,
    /// How many lanes one transform has.
    pub lanes: usize,
    /// Whether the first pass leaves the parts of its inputs side by side. It then takes half as
    /// many columns at once, and needs half the registers.
    pub is_interleaved: bool,
}

impl Radices {
    pub fn last(&self) -> usize {
        self.all[self.all.len() - 1]
    }

    /// Whether a turn of the last pass, to do this step, takes a group of bins and its mirror image.
    pub fn pairs_groups(&self, step: &FusibleStep) -> bool {
        self.lanes > 1 && step.leaves_gaps()
    }

    /// How many spectra a pass leaves.
    pub fn spectra_after(&self, pass: usize) -> usize {
        self.all[pass + 1..].iter().product()
    }

    /// How many columns a turn of the first pass takes.
    pub fn columns_at_once(&self) -> usize {
        (self.lanes >> usize::from(self.is_interleaved)).min(self.spectra_after(0))
    }
}

#[derive(Clone, Copy)]
pub(super) struct RadixSearch<'a> {
    /// A `dft` or an `rdft`, whose length is not all its [`rough_part`].
    pub line: Line,
    pub machine: Machine,
    /// How many lanes one transform has.
    pub lanes: usize,
    /// Whether the source is complex, with its parts side by side.
    pub is_interleaved: bool,
    /// The steps that the first and the last pass should do, if they can.
    pub before: Option<&'a FusibleStep>,
    pub after: Option<&'a FusibleStep>,
}

impl<'a> RadixSearch<'a> {
    pub fn run(self, library: &mut Library, goal: RadixGoal) -> Radices {
        let typical = Machine::new(Isa::Avx2, self.machine.precision);
        let on_typical =
            |lanes| RadixSearch { machine: typical, lanes, is_interleaved: false, ..self };
        let search = match goal {
            RadixGoal::Only(radix) => {
                let rests = std::iter::successors(Some(self.line.n), |rest| Some(rest / radix));
                let all = rests.take_while(|&rest| rest > 1).map(|rest| rest.min(radix));
                return self.with(all.collect_vec(), false);
            }
            RadixGoal::Speed => self,
            RadixGoal::SameBits => on_typical(typical.lanes),
            RadixGoal::Operations => on_typical(1),
        };
        let counts_only = goal == RadixGoal::Operations;
        let best =
            PassPrices { search, library, counts_only, merges: SortedMap::default() }.cheapest();
        self.with(best.all, best.is_interleaved)
    }

    /// Those of the steps that these passes can do.
    pub fn fused(self, radices: &Radices) -> (Option<&'a FusibleStep>, Option<&'a FusibleStep>) {
        let Radices { first_bins, lanes, .. } = *radices;
        let are_groups_symmetric = first_bins % lanes == 0 || first_bins < 2 * lanes;
        let can_pair = are_groups_symmetric && 4 * radices.last() <= self.machine.registers();
        let after = self.after.filter(|step| radices.last().is_multiple_of(step.pieces));
        (
            self.before.filter(|step| radices.all[0].is_multiple_of(step.pieces)),
            after.filter(|step| can_pair || !radices.pairs_groups(step)),
        )
    }

    fn with(self, all: Vec<usize>, is_interleaved: bool) -> Radices {
        let first_bins = Line { n: all[0], ..self.line }.elements_out().0;
        Radices { all, first_bins, lanes: self.lanes, is_interleaved }
    }

    /// The radices that divide `n`, for the first pass or for a merge. A prime has no substitute,
    /// whatever its size.
    fn divisors(self, n: usize, is_first: bool) -> impl Iterator<Item = usize> {
        let bytes = self.line.reals_in() * self.machine.real_bytes();
        let largest = match self.machine.lanes {
            1 => costs::LARGEST_SCALAR_RADIX,
            _ if bytes > costs::FIRST_CACHE_BYTES => {
                costs::LARGEST_UNCACHED_MERGE << u8::from(is_first)
            }
            _ => costs::LARGEST_RADIX >> u8::from(!is_first),
        };
        let fits =
            move |&radix: &usize| n.is_multiple_of(radix) && (radix <= largest || is_prime(radix));
        (2..=costs::LARGEST_RADIX).filter(fits)
    }
}

struct PassPrices<'a> {
    search: RadixSearch<'a>,
    library: &'a mut Library,
    /// Whether only additions and multiplications count.
    counts_only: bool,
    /// The best radices for merging so many spectra, and their price for one group of bins.
    merges: SortedMap<usize, (f64, Vec<usize>)>,
}

impl PassPrices<'_> {
    fn cheapest(mut self) -> Radices {
        let search @ RadixSearch { line, lanes, machine, .. } = self.search;
        let mut choices = Vec::new();
        let firsts = match rough_part(line.n) {
            1 => search.divisors(line.n, true).collect_vec(),
            rough => vec![rough],
        };
        for first in firsts {
            for last in search.divisors(line.n / first, false) {
                let (merging, middle) = self.merging(line.n / first / last);
                for is_interleaved in [false, true] {
                    let reals = Line { n: first, ..line }.reals_in() >> usize::from(is_interleaved);
                    let fits =
                        reals <= 2 * machine.registers() || is_prime(first) || !is_smooth(first);
                    if fits
                        && (!is_interleaved
                            || search.is_interleaved && lanes > 1 && first <= LONGEST_STRAIGHT)
                    {
                        let radices =
                            search.with([&[first], &middle[..], &[last]].concat(), is_interleaved);
                        let groups = radices.first_bins.div_ceil(lanes) as f64;
                        let merges = last as f64 * merging + self.last_pass(&radices);
                        let price =
                            self.first_pass(&radices) + groups * merges + self.lone_steps(&radices);
                        choices.push((price, radices));
                    }
                }
            }
        }
        lowest(choices).1
    }

    /// The price of the steps that could have joined a pass, and are left to run by themselves.
    fn lone_steps(&self, radices: &Radices) -> f64 {
        let search @ RadixSearch { line, lanes, .. } = self.search;
        let (before, after) = search.fused(radices);
        let count = |steps: [Option<&FusibleStep>; 2]| steps.iter().flatten().count();
        let left = count([search.before, search.after]) - count([before, after]);
        costs::LONE_STEP * (left * line.reals_in()) as f64 / lanes as f64
    }

    /// For one group of the first pass's bins.
    fn last_pass(&mut self, radices: &Radices) -> f64 {
        let is_paired = self.search.fused(radices).1.is_some_and(|step| radices.pairs_groups(step));
        let turns = (radices.spectra_after(0) / radices.last()) as f64;
        // The earlier passes' twiddles take this share of the cache again.
        let tables = if self.counts_only { 0.0 } else { costs::ACCESS };
        turns * (self.butterfly(radices.last(), 1 + usize::from(is_paired)) + tables)
    }

    /// With its twiddles, if a turn does so many.
    fn butterfly(&mut self, radix: usize, together: usize) -> f64 {
        let twiddle = if self.search.machine.fuses() && !self.counts_only { 4 } else { 6 };
        self.arithmetic(Line::forward(Kind::Dft, radix))
            + (twiddle * (radix - 1)) as f64
            + self.overhead(together * (6 * radix - 2), together * 2 * radix) / together as f64
    }

    fn first_pass(&mut self, radices: &Radices) -> f64 {
        let RadixSearch { line, lanes, is_interleaved: source_is_interleaved, .. } = self.search;
        let (radix, width) = (radices.all[0], radices.columns_at_once());
        if radix > LONGEST_STRAIGHT {
            return 0.0;
        }
        let stores = 2 * width * radices.first_bins.div_ceil(lanes);
        let (loads, arithmetic) = if radices.is_interleaved {
            // Each pair of bins takes a swap of parts, and two sums.
            let pairs = 3 * ((radix - 1) / 2);
            (radix, self.arithmetic(Line::forward(Kind::Rdft, radix)) + pairs as f64)
        } else {
            let column = Line { n: radix, ..line };
            let splits = if source_is_interleaved && lanes > 1 { 2 * radix } else { 0 };
            (column.reals_in(), self.arithmetic(column) + splits as f64)
        };
        // The last rounds of a transpose are cheaper where it is not full.
        let transposing = (stores + loads.min(stores)) * lanes.ilog2() as usize / 2;
        let turns = radices.spectra_after(0).div_ceil(width) as f64;
        turns * (arithmetic + transposing as f64 + self.overhead(loads + stores, loads))
    }

    fn merging(&mut self, spectra: usize) -> (f64, Vec<usize>) {
        if spectra == 1 {
            return (0.0, Vec::new());
        }
        if let Some(known) = self.merges.get(&spectra) {
            return known.clone();
        }
        let mut choices = Vec::new();
        for radix in self.search.divisors(spectra, false) {
            let turn = self.butterfly(radix, 1);
            let (rest, mut radices) = self.merging(spectra / radix);
            radices.push(radix);
            radices.sort_unstable();
            choices.push((turn * (spectra / radix) as f64 + radix as f64 * rest, radices));
        }
        self.merges.get_or_insert(spectra, |_| lowest(choices)).clone()
    }

    fn arithmetic(&mut self, line: Line) -> f64 {
        let counts = self.library.planner.graph(line).counts();
        let fuses = self.search.machine.fuses() && !self.counts_only;
        counts.adds as f64 + counts.muls as f64 * if fuses { costs::UNFUSED_SHARE } else { 1.0 }
    }

    /// What a turn takes besides arithmetic, if it has so many loads and stores, and values alive.
    fn overhead(&self, accesses: usize, live: usize) -> f64 {
        if self.counts_only {
            return 0.0;
        }
        let spilled =
            (live + costs::SPARE_REGISTERS).saturating_sub(self.search.machine.registers());
        costs::TURN + costs::ACCESS * accesses as f64 + costs::SPILL * spilled as f64
    }
}

fn lowest<T>(choices: Vec<(f64, T)>) -> (f64, T) {
    choices.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("the length is smooth")
}
