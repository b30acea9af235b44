//! Gathers floats from the same block of up to four registers, in every block at once.
//!
//! The main shuffle of x86 takes its low half from one register and its high
//! half from another. A half that mixes two registers is first collected in an intermediate register, which has
//! room for two such halves. That sharing is what makes a 4×4 transpose cost eight shuffles.

use crate::collecting::Collecting;
use crate::sorting::Sorting;
use crate::vector::builder::Builder;
use crate::vector::machine::Isa;
use crate::vector::program::{Shuffle, Value};

/// A register, and a lane of it. In a pattern, that is a position in each of its blocks.
pub(super) type RegisterLane = (Value, usize);

/// What each position of a block is to hold.
pub(super) type BlockPattern = [Option<RegisterLane>; 4];

type MixedHalf = (RegisterLane, RegisterLane);

impl Builder {
    pub(super) fn shuffle_in_blocks(&mut self, patterns: &[BlockPattern]) -> Vec<Value> {
        if self.machine.block == 2 {
            let pick = |&[even, odd, ..]: &BlockPattern| {
                let position = |lane: usize| [even, odd][lane % 2].map(|origin| origin.1);
                self.pick_doubles(even.map(|o| o.0), odd.map(|o| o.0), position)
            };
            return patterns.iter().map(pick).collect_vec();
        }
        if self.machine.isa == Isa::Neon {
            return self.shuffle_on_neon(patterns);
        }
        let patterns = patterns.iter().map(|pattern| self.align_zeros(*pattern)).collect_vec();
        let at_once = patterns.iter().map(|pattern| self.zip_or_blend(pattern)).collect_vec();

        let remaining = patterns.iter().zip(&at_once).filter(|(_, done)| done.is_none());
        let mut pairs = remaining
            .flat_map(|(pattern, _)| pattern.chunks(2).filter_map(mixed_pair))
            .collect_vec();
        pairs.order_by(|&pair| sharing_order(pair));
        pairs.dedup();
        let mut collected: Vec<(Value, usize)> = Vec::with_capacity(pairs.len());
        for same_registers in pairs.chunk_by(|p, q| (p.0.0, p.1.0) == (q.0.0, q.1.0)) {
            for sharers in same_registers.chunks(2) {
                let ((a, b), (next_a, next_b)) = (sharers[0], sharers[sharers.len() - 1]);
                let intermediate = self.halves(a.0, b.0, [a.1, next_a.1, b.1, next_b.1]);
                collected.extend((0..sharers.len()).map(|place| (intermediate, place)));
            }
        }

        let find_half = |half: &[Option<RegisterLane>], first: usize| match mixed_pair(half) {
            Some(pair) => {
                let (intermediate, place) =
                    collected[pairs.partition_point(|&p| sharing_order(p) < sharing_order(pair))];
                let picks =
                    if Some(pair.0) == half[0] { [place, place + 2] } else { [place + 2, place] };
                Some((intermediate, picks))
            }
            None => Some((
                half[0].or(half[1])?.0,
                [0, 1].map(|i| half[i].map_or(first + i, |source| source.1)),
            )),
        };
        let finish = |(pattern, done): (&BlockPattern, Option<Value>)| {
            done.unwrap_or_else(|| {
                let (low, high) = (find_half(&pattern[..2], 0), find_half(&pattern[2..], 2));
                let either = low.or(high).expect("a pattern is not empty").0;
                let ((a, low), (b, high)) =
                    (low.unwrap_or((either, [0, 1])), high.unwrap_or((either, [2, 3])));
                self.halves(a, b, [low[0], low[1], high[0], high[1]])
            })
        };
        patterns.iter().zip(at_once).map(finish).collect_vec()
    }

    /// Any position of a zero will do. Its neighbour's keeps the pattern regular.
    fn align_zeros(&self, mut pattern: BlockPattern) -> BlockPattern {
        for position in 0..4 {
            if let (Some((value, _)), Some((_, beside))) =
                (pattern[position], pattern[position ^ 1])
                && self.is_zero(value)
            {
                pattern[position] = Some((value, beside));
            }
        }
        pattern
    }

    /// Serves a pattern on two registers with one of the instructions that mix them inside a half.
    fn zip_or_blend(&mut self, pattern: &BlockPattern) -> Option<Value> {
        let lanes = self.machine.lanes;
        let a = pattern.iter().flatten().next()?.0;
        let b = pattern.iter().flatten().find(|source| source.0 != a)?.0;
        let fits = |expected: &dyn Fn(usize, RegisterLane) -> bool| {
            (0..4).all(|p| pattern[p].is_none_or(|s| expected(p, s)))
        };

        let stays = |p, (value, from): RegisterLane| {
            (value == a || value == b) && (from == p || self.is_zero(value))
        };
        if self.machine.blends() && fits(&stays) {
            let pick = |lane: usize| {
                lane + lanes * usize::from(pattern[lane % 4].is_some_and(|s| s.0 == b))
            };
            return Some(self.shuffle(Shuffle::Blend, a, b, pick));
        }
        let mut zips = [([a, b], 0), ([a, b], 2), ([b, a], 0), ([b, a], 2)].into_iter();
        let (operands, first) =
            zips.find(|(operands, first)| fits(&|p, s| s == (operands[p % 2], first + p / 2)))?;
        let pick = |lane: usize| lane - lane % 4 + first + lane % 4 / 2 + lanes * (lane % 2);
        Some(self.shuffle(Shuffle::Zip, operands[0], operands[1], pick))
    }

    /// Even lanes from `even` and odd lanes from `odd`, each from its own block.
    pub(super) fn pick_doubles(
        &mut self,
        even: Option<Value>,
        odd: Option<Value>,
        position: impl Fn(usize) -> Option<usize>,
    ) -> Value {
        let lanes = self.machine.lanes;
        let either = even.or(odd).expect("a target is not empty");
        let pick =
            |lane: usize| lane - lane % 2 + position(lane).unwrap_or(lane % 2) + lanes * (lane % 2);
        let stay = self.machine.blends() && (0..lanes).all(|lane| pick(lane) % lanes == lane);
        let kind = if stay { Shuffle::Blend } else { Shuffle::Halves };
        self.shuffle(kind, even.unwrap_or(either), odd.unwrap_or(either), pick)
    }

    fn halves(&mut self, a: Value, b: Value, positions: [usize; 4]) -> Value {
        let lanes = self.machine.lanes;
        self.shuffle(Shuffle::Halves, a, b, |lane| {
            lane - lane % 4 + positions[lane % 4] + lanes * (lane % 4 / 2)
        })
    }
}

/// The two sources of a half, lowest register first, if they are in different registers.
fn mixed_pair(half: &[Option<RegisterLane>]) -> Option<MixedHalf> {
    let (a, b) = (half[0]?, half[1]?);
    (a.0 != b.0).then(|| (a.min(b), a.max(b)))
}

/// Brings together the pairs that can share an intermediate.
fn sharing_order((a, b): MixedHalf) -> (Value, Value, usize, usize) {
    (a.0, b.0, a.1, b.1)
}
