//! Gathers four floats from the same block of up to four registers, in every block at once.
//!
//! The shuffle that all instruction sets share takes its low half from one register and its high
//! half from another. A half that mixes two registers is first collected in a *carrier*, which has
//! room for two such halves. That sharing is what makes a 4×4 transpose cost eight shuffles.

use crate::vector::builder::Builder;
use crate::vector::machine::Isa;
use crate::vector::program::{Shuffle, Value};

/// A register, and a position in its blocks.
pub(super) type Source = (Value, usize);

/// What each position of a block is to hold.
pub(super) type Wish = [Option<Source>; 4];

type Pair = (Source, Source);

impl Builder {
    pub(super) fn shuffle_in_blocks(&mut self, wishes: &[Wish]) -> Vec<Value> {
        let wishes: Vec<Wish> = wishes.iter().map(|wish| self.align_zeros(*wish)).collect();
        let at_once: Vec<Option<Value>> =
            wishes.iter().map(|wish| self.zip_or_blend(wish)).collect();

        let remaining = wishes.iter().zip(&at_once).filter(|(_, done)| done.is_none());
        let mut pairs: Vec<Pair> =
            remaining.flat_map(|(wish, _)| wish.chunks(2).filter_map(mixed_pair)).collect();
        pairs.sort_by_key(|&pair| sharing_order(pair));
        pairs.dedup();
        let mut carried: Vec<(Value, usize)> = Vec::with_capacity(pairs.len());
        for same_registers in pairs.chunk_by(|p, q| (p.0.0, p.1.0) == (q.0.0, q.1.0)) {
            for riders in same_registers.chunks(2) {
                let ((a, b), (next_a, next_b)) = (riders[0], riders[riders.len() - 1]);
                let carrier = self.halves(a.0, b.0, [a.1, next_a.1, b.1, next_b.1]);
                carried.extend((0..riders.len()).map(|seat| (carrier, seat)));
            }
        }

        let find_half = |half: &[Option<Source>], first: usize| match mixed_pair(half) {
            Some(pair) => {
                let (carrier, seat) =
                    carried[pairs.partition_point(|&p| sharing_order(p) < sharing_order(pair))];
                let picks =
                    if Some(pair.0) == half[0] { [seat, seat + 2] } else { [seat + 2, seat] };
                Some((carrier, picks))
            }
            None => Some((
                half[0].or(half[1])?.0,
                [0, 1].map(|i| half[i].map_or(first + i, |source| source.1)),
            )),
        };
        let finish = |(wish, done): (&Wish, Option<Value>)| {
            done.unwrap_or_else(|| {
                let (low, high) = (find_half(&wish[..2], 0), find_half(&wish[2..], 2));
                let either = low.or(high).expect("a wish is not empty").0;
                let ((a, low), (b, high)) =
                    (low.unwrap_or((either, [0, 1])), high.unwrap_or((either, [2, 3])));
                self.halves(a, b, [low[0], low[1], high[0], high[1]])
            })
        };
        wishes.iter().zip(at_once).map(finish).collect()
    }

    /// Any position of a zero will do. Its neighbour's keeps the pattern regular.
    fn align_zeros(&self, mut wish: Wish) -> Wish {
        for position in 0..4 {
            if let (Some((value, _)), Some((_, beside))) = (wish[position], wish[position ^ 1])
                && self.is_zero(value)
            {
                wish[position] = Some((value, beside));
            }
        }
        wish
    }

    /// Serves a wish on two registers with one of the instructions that mix them inside a half.
    fn zip_or_blend(&mut self, wish: &Wish) -> Option<Value> {
        let lanes = self.machine.lanes;
        let a = wish.iter().flatten().next()?.0;
        let b = wish.iter().flatten().find(|source| source.0 != a)?.0;
        let fits = |expected: &dyn Fn(usize, Source) -> bool| {
            (0..4).all(|p| wish[p].is_none_or(|s| expected(p, s)))
        };

        let stays = |p, (value, from): Source| {
            (value == a || value == b) && (from == p || self.is_zero(value))
        };
        if self.machine.isa >= Isa::Avx2 && fits(&stays) {
            let pick =
                |lane: usize| lane + lanes * usize::from(wish[lane % 4].is_some_and(|s| s.0 == b));
            return Some(self.shuffle(Shuffle::Blend, a, b, pick));
        }
        let mut zips = [([a, b], 0), ([a, b], 2), ([b, a], 0), ([b, a], 2)].into_iter();
        let (operands, first) =
            zips.find(|(operands, first)| fits(&|p, s| s == (operands[p % 2], first + p / 2)))?;
        let pick = |lane: usize| lane - lane % 4 + first + lane % 4 / 2 + lanes * (lane % 2);
        Some(self.shuffle(Shuffle::Zip, operands[0], operands[1], pick))
    }

    fn halves(&mut self, a: Value, b: Value, positions: [usize; 4]) -> Value {
        let lanes = self.machine.lanes;
        self.shuffle(Shuffle::Halves, a, b, |lane| {
            lane - lane % 4 + positions[lane % 4] + lanes * (lane % 4 / 2)
        })
    }
}

/// The two sources of a half, lowest register first, if they are in different registers.
fn mixed_pair(half: &[Option<Source>]) -> Option<Pair> {
    let (a, b) = (half[0]?, half[1]?);
    (a.0 != b.0).then(|| (a.min(b), a.max(b)))
}

/// Brings together the pairs that can share a carrier.
fn sharing_order((a, b): Pair) -> (Value, Value, usize, usize) {
    (a.0, b.0, a.1, b.1)
}
