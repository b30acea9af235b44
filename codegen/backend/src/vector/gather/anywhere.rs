//! The route that ignores blocks, and uses shuffles that can move a lane anywhere.

use super::in_block::RegisterLane;
use super::target::Cells;
use super::{Located, mask_of};
use crate::collecting::Collecting;
use crate::vector::builder::Builder;
use crate::vector::machine::Isa;
use crate::vector::program::{Shuffle, Value};

impl Builder {
    pub(super) fn gather_anywhere(&mut self, targets: &[&Cells]) -> Vec<Value> {
        let located = targets.iter().map(|target| self.locate(target)).collect_vec();
        if self.machine.isa == Isa::Avx512 {
            return self.select_in_rounds(&located);
        }
        located.iter().map(|target| self.blend_and_permute(target)).collect_vec()
    }

    /// For shuffles of one operand, which cost several blends: registers whose wanted lanes do not
    /// collide are blended first, and share one.
    fn blend_and_permute(&mut self, target: &Located) -> Value {
        let mut finished: Vec<(Value, u32)> = Vec::new();
        let mut sharers: Vec<Vec<(Value, u32)>> = Vec::new();
        for source in sources(target) {
            let picks = picks_from(target, &[source]);
            if picks.iter().enumerate().all(|(lane, pick)| pick.is_none_or(|from| from == lane)) {
                finished.push((source, mask_of(&picks)));
                continue;
            }
            let used = picks.iter().flatten().fold(0, |mask, from| mask | 1 << from);
            match sharers.iter_mut().find(|group| group.iter().all(|(_, taken)| taken & used == 0))
            {
                Some(group) => group.push((source, used)),
                None => sharers.push(vec![(source, used)]),
            }
        }
        for group in sharers {
            let picks = picks_from(target, &group.iter().map(|part| part.0).collect_vec());
            let blended = self.blend_all(&group);
            finished.push((self.permute(blended, &picks), mask_of(&picks)));
        }
        self.blend_all(&finished)
    }

    /// For shuffles of two operands. A target with more sources first collects each half of them in
    /// an intermediate register, which it shares with other targets. So a transpose needs one round
    /// for each halving.
    fn select_in_rounds(&mut self, targets: &[Located]) -> Vec<Value> {
        let (lanes, mut intermediates) = (self.machine.lanes, Vec::<Intermediate>::new());
        let mut collect_halves = |target: &Located| {
            let sources = sources(target);
            let halves = sources.chunks(sources.len().div_ceil(2)).filter(|half| half.len() > 1);
            halves.map(|half| collect(&mut intermediates, target, half, lanes)).collect_vec()
        };
        let used = targets.iter().map(&mut collect_halves).collect_vec();
        let earlier = intermediates.iter().map(|each| each.target(lanes)).collect_vec();
        let values = if earlier.is_empty() { Vec::new() } else { self.select_in_rounds(&earlier) };
        let finish = |(target, used): (&Located, Vec<usize>)| {
            let moved = |origin: RegisterLane| {
                let through = |&i: &usize| Some((values[i], intermediates[i].lane_of(origin)?));
                used.iter().find_map(through).unwrap_or(origin)
            };
            self.select(&target.iter().map(|origin| origin.map(moved)).collect_vec())
        };
        targets.iter().zip(used).map(finish).collect_vec()
    }

    fn select(&mut self, target: &Located) -> Value {
        let (lanes, sources) = (self.machine.lanes, sources(target));
        let [a, b] = sources[..] else {
            return self.permute(sources[0], &picks_from(target, &sources));
        };
        let pick = |lane: usize| {
            target[lane].map_or(lane, |(value, from)| from + lanes * usize::from(value == b))
        };
        let stay = (0..lanes).all(|lane| pick(lane) % lanes == lane);
        self.shuffle(if stay { Shuffle::Blend } else { Shuffle::Anywhere }, a, b, pick)
    }
}

/// A register that collects lanes of some others. It holds them in their order, in which whole
/// blocks can move by an instruction that needs no table of picks.
struct Intermediate {
    sources: Vec<Value>,
    /// For each source, the lanes that are taken from it, as bits.
    masks: Vec<u32>,
}

impl Intermediate {
    fn target(&self, lanes: usize) -> Located {
        let mut target = Vec::with_capacity(lanes);
        for (&source, &(mut mask)) in self.sources.iter().zip(&self.masks) {
            while mask != 0 {
                target.push(Some((source, mask.trailing_zeros() as usize)));
                mask &= mask - 1;
            }
        }
        target.resize(lanes, None);
        target
    }

    fn lane_of(&self, (value, lane): RegisterLane) -> Option<usize> {
        let (sources, masks, mut before) = (self.sources.as_slice(), self.masks.as_slice(), 0);
        for index in 0..sources.len() {
            if sources[index] == value {
                return Some((before + (masks[index] & ((1 << lane) - 1)).count_ones()) as usize);
            }
            before += masks[index].count_ones();
        }
        None
    }
}

/// Finds room in one intermediate for the lanes that `target` takes from `sources`, and says which.
fn collect(
    all: &mut Vec<Intermediate>,
    target: &Located,
    sources: &[Value],
    lanes: usize,
) -> usize {
    let mut masks = vec![0u32; sources.len()];
    for (value, lane) in target.iter().flatten() {
        if let Ok(index) = sources.binary_search(value) {
            masks[index] |= 1 << lane;
        }
    }
    let has_room = |known: &Intermediate| {
        let taken =
            || known.masks.iter().zip(&masks).map(|(a, b)| (a | b).count_ones()).sum::<u32>();
        known.sources[0] == sources[0] && known.sources == sources && taken() as usize <= lanes
    };
    let index = all.iter().position(has_room).unwrap_or(all.len());
    match all.get_mut(index) {
        Some(known) => known.masks.iter_mut().zip(masks).for_each(|(known, new)| *known |= new),
        None => all.push(Intermediate { sources: sources.to_vec(), masks }),
    }
    index
}

/// The registers that a target takes lanes from, in order.
fn sources(target: &Located) -> Vec<Value> {
    let (mut sources, mut last) = (Vec::new(), Value(u32::MAX));
    for origin in target {
        if let Some((value, _)) = *origin
            && std::mem::replace(&mut last, value) != value
            && let Err(place) = sources.binary_search(&value)
        {
            sources.insert(place, value);
        }
    }
    sources
}

fn picks_from(target: &Located, sources: &[Value]) -> Vec<Option<usize>> {
    target.iter().map(|source| source.filter(|s| sources.contains(&s.0)).map(|s| s.1)).collect_vec()
}
