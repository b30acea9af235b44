//! The route that ignores blocks, and uses shuffles that can move a lane anywhere.

use super::{Located, Target, mask_of};
use crate::vector::builder::Builder;
use crate::vector::machine::Isa;
use crate::vector::program::{Shuffle, Value};

impl Builder {
    pub(super) fn gather_anywhere(&mut self, targets: &[&Target]) -> Vec<Value> {
        let located: Vec<Located> = targets.iter().map(|target| self.locate(target)).collect();
        if self.machine.isa == Isa::Avx512 {
            return self.select_in_rounds(&located);
        }
        located.iter().map(|target| self.blend_and_permute(target)).collect()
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
            let picks = picks_from(target, &group.iter().map(|part| part.0).collect::<Vec<_>>());
            let blended = self.blend_all(&group);
            finished.push((self.permute(blended, &picks), mask_of(&picks)));
        }
        self.blend_all(&finished)
    }

    /// For shuffles of two operands. A target with more sources takes each half of them through a
    /// carrier, which it shares with other targets, so a transpose needs one round for each halving.
    fn select_in_rounds(&mut self, targets: &[Located]) -> Vec<Value> {
        let mut carriers =
            Carriers { lanes: self.machine.lanes, sources: Vec::new(), seats: Vec::new() };
        let board = |target: &Located| {
            let sources = sources(target);
            let halves = sources.chunks(sources.len().div_ceil(2)).filter(|half| half.len() > 1);
            halves.map(|half| carriers.board(target, half)).collect()
        };
        let rides: Vec<Vec<usize>> = targets.iter().map(board).collect();
        // In this order, whole blocks move by an instruction that needs no table of picks.
        carriers
            .seats
            .iter_mut()
            .for_each(|seats| seats.sort_by_key(|seat| (seat.is_none(), *seat)));
        let carried = if carriers.seats.is_empty() {
            Vec::new()
        } else {
            self.select_in_rounds(&carriers.seats)
        };
        let finish = |(target, rides): (&Located, Vec<usize>)| {
            let moved = |source: &Option<(Value, usize)>| {
                let seat = |&c: &usize| {
                    Some((carried[c], carriers.seats[c].iter().position(|seat| seat == source)?))
                };
                source.map(|direct| rides.iter().find_map(seat).unwrap_or(direct))
            };
            self.select(&target.iter().map(moved).collect())
        };
        targets.iter().zip(rides).map(finish).collect()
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

struct Carriers {
    lanes: usize,
    sources: Vec<Vec<Value>>,
    seats: Vec<Located>,
}

impl Carriers {
    /// Seats the lanes that `target` takes from `sources` in one carrier, and returns its index.
    fn board(&mut self, target: &Located, sources: &[Value]) -> usize {
        let mut riders: Located =
            target.iter().filter(|s| s.is_some_and(|s| sources.contains(&s.0))).copied().collect();
        riders.sort();
        riders.dedup();
        let has_room = |c: &usize| {
            let seats = &self.seats[*c];
            let new = || riders.iter().filter(|rider| !seats.contains(rider)).count();
            self.sources[*c] == sources && seats.iter().flatten().count() + new() <= self.lanes
        };
        let index = (0..self.seats.len()).find(has_room).unwrap_or_else(|| {
            self.sources.push(sources.to_vec());
            self.seats.push(vec![None; self.lanes]);
            self.seats.len() - 1
        });
        let seats = &mut self.seats[index];
        for rider in riders {
            let seat = seats
                .iter()
                .position(|seat| seat.is_none() || *seat == rider)
                .expect("there is room");
            seats[seat] = rider;
        }
        index
    }
}

fn sources(target: &Located) -> Vec<Value> {
    let mut sources: Vec<Value> = target.iter().flatten().map(|source| source.0).collect();
    sources.sort();
    sources.dedup();
    sources
}

fn picks_from(target: &Located, sources: &[Value]) -> Vec<Option<usize>> {
    target.iter().map(|source| source.filter(|s| sources.contains(&s.0)).map(|s| s.1)).collect()
}
