//! Gathers four floats on NEON, whose shuffles are a fixed list.
//!
//! Most patterns take one instruction, whose operands may each take one more. Among the ways to do
//! that, a pattern takes the one whose operands most others can use too. That sharing is what makes
//! a 4×4 transpose cost eight shuffles.

use super::in_block::BlockPattern;
use crate::collecting::Collecting;
use crate::costs::cores::NEON_INSERTION;
use crate::vector::builder::Builder;
use crate::vector::neon::PERMUTATIONS;
use crate::vector::program::{Shuffle, Value};

/// For a lane of the result and a pick, the set of [`PERMUTATIONS`] that do that, as bits.
const DOING: [[u64; 8]; 4] = {
    let (mut sets, mut i) = ([[0; 8]; 4], 0);
    while i < 4 * PERMUTATIONS.len() {
        sets[i % 4][PERMUTATIONS[i / 4].picks[i % 4] as usize] |= 1 << (i / 4);
        i += 1;
    }
    sets
};

/// A register that is there already, or one instruction away.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Operand {
    Register(Value),
    /// By the permutation with this index.
    Shuffled(usize, Value, Value),
}

/// A last instruction, with the choices for each of its operands. An unused one has none.
struct LastInstruction {
    last: usize,
    choices: [Vec<Operand>; 2],
}

impl Builder {
    pub(super) fn shuffle_on_neon(&mut self, patterns: &[BlockPattern]) -> Vec<Value> {
        let all_ways = patterns.iter().map(ways).collect_vec();
        let usable = all_ways.iter().map(|ways| usable_operands(ways)).collect_vec();
        let mut operands = usable.concat();
        operands.sort_unstable();
        operands.dedup();
        let index = |operand: &Operand| operands.partition_point(|other| other < operand);
        let (mut takers, mut built) = (vec![0u32; operands.len()], vec![false; operands.len()]);
        usable.iter().flatten().for_each(|operand| takers[index(operand)] += 1);

        let mut values = Vec::with_capacity(patterns.len());
        for ((pattern, ways), usable) in patterns.iter().zip(&all_ways).zip(&usable) {
            let share = |operand: &Operand| match *operand {
                Operand::Shuffled(permutation, ..) if !built[index(operand)] => {
                    price(permutation) / f64::from(takers[index(operand)])
                }
                _ => 0.0,
            };
            let cheapest = |way: &LastInstruction| {
                let chosen = way.choices.each_ref().map(|choices| {
                    choices.iter().map(|o| (share(o), *o)).min_by(|a, b| a.0.total_cmp(&b.0))
                });
                let total = chosen.iter().flatten().fold(price(way.last), |sum, c| sum + c.0);
                (total, way.last, chosen.map(|choice| Some(choice?.1)))
            };
            let best = ways.iter().map(cheapest).min_by(|a, b| a.0.total_cmp(&b.0));
            values.push(match (at_once(pattern).first(), best) {
                (Some(&operand), _) => self.make(operand),
                (None, Some((_, last, [a, b]))) => {
                    a.iter().chain(&b).for_each(|operand| built[index(operand)] = true);
                    let [a, b] = [a.or(b), b.or(a)].map(|o| self.make(o.expect("one is used")));
                    self.make(Operand::Shuffled(last, a, b))
                }
                (None, None) => self.insert_last_lane(*pattern),
            });
            usable.iter().for_each(|operand| takers[index(operand)] -= 1);
        }
        values
    }

    fn make(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Register(value) => value,
            Operand::Shuffled(permutation, a, b) => {
                let picks = PERMUTATIONS[permutation].picks;
                self.shuffle(Shuffle::Neon, a, b, |lane| picks[lane].into())
            }
        }
    }

    /// For the few patterns that take more than two rounds.
    fn insert_last_lane(&mut self, mut pattern: BlockPattern) -> Value {
        let last = pattern.iter().rposition(Option::is_some).expect("a pattern is not empty");
        let (source, from) = pattern[last].take().expect("it was found");
        let rest = self.shuffle_on_neon(&[pattern])[0];
        self.shuffle(Shuffle::Neon, rest, source, |lane| if lane == last { 4 + from } else { lane })
    }
}

fn price(permutation: usize) -> f64 {
    if PERMUTATIONS[permutation].is_insertion() { NEON_INSERTION } else { 1.0 }
}

/// Every way to make a pattern with at most one instruction.
fn at_once(pattern: &BlockPattern) -> Vec<Operand> {
    let (mut a, mut b) = (None, None);
    // The permutations that fit with the operands in their order, swapped, and both `a`.
    let (mut straight, mut swapped, mut unary, mut moves) = (u64::MAX, u64::MAX, u64::MAX, false);
    for lane in 0..4 {
        let Some((value, from)) = pattern[lane] else { continue };
        let (first, second) = (DOING[lane][from], DOING[lane][4 + from]);
        if value == *a.get_or_insert(value) {
            (straight, swapped, unary) =
                (straight & first, swapped & second, unary & (first | second));
        } else if value == *b.get_or_insert(value) {
            (straight, swapped) = (straight & second, swapped & first);
        } else {
            return Vec::new();
        }
        moves |= from != lane;
    }
    let mut found = Vec::new();
    let mut add = |mut set: u64, a: Value, b: Value| {
        while set != 0 {
            found.push(Operand::Shuffled(set.trailing_zeros() as usize, a, b));
            set &= set - 1;
        }
    };
    match (a, b) {
        (Some(a), Some(b)) => {
            add(straight, a, b);
            add(swapped, b, a);
        }
        (Some(a), None) if moves => add(unary, a, a),
        (Some(a), None) => return vec![Operand::Register(a)],
        (None, _) => {}
    }
    found.sort_unstable();
    found
}

/// Every way to make a pattern in two rounds, if it needs more than one.
fn ways(pattern: &BlockPattern) -> Vec<LastInstruction> {
    if !at_once(pattern).is_empty() {
        return Vec::new();
    }
    let ending_with = |last: usize| {
        let mut needs: [BlockPattern; 2] = [[None; 4]; 2];
        for (wanted, pick) in pattern.iter().zip(PERMUTATIONS[last].picks) {
            let need = &mut needs[usize::from(pick / 4)][usize::from(pick % 4)];
            if need.is_some() && wanted.is_some() && need != wanted {
                return None;
            }
            *need = need.or(*wanted);
        }
        let choices = |need: &BlockPattern| {
            Some(at_once(need)).filter(|choices| !choices.is_empty() || *need == [None; 4])
        };
        Some(LastInstruction { last, choices: [choices(&needs[0])?, choices(&needs[1])?] })
    };
    (0..PERMUTATIONS.len()).filter_map(ending_with).collect_vec()
}

fn usable_operands(ways: &[LastInstruction]) -> Vec<Operand> {
    let mut operands = ways.iter().flat_map(|way| way.choices.concat()).collect_vec();
    operands.sort_unstable();
    operands.dedup();
    operands
}

#[test]
fn every_pattern_of_two_registers_is_made_and_a_transpose_takes_eight() {
    use crate::spec::Precision;
    use crate::vector::machine::{Isa, Machine};
    use crate::vector::program::Op;

    fn origin(builder: &Builder, value: Value, lane: usize) -> (Value, usize) {
        let Op::Shuffle(_, a, b, ref picks) = *builder.op(value) else { return (value, lane) };
        assert!(crate::vector::neon::permutation(picks, a == b).is_some());
        origin(builder, if picks[lane] < 4 { a } else { b }, usize::from(picks[lane] % 4))
    }
    let mut builder = Builder::new(Machine::new(Isa::Neon, Precision::F32), Vec::new());
    let rows = [0, 4, 8, 12].map(|offset| builder.load(0, offset, 4));
    let columns = [0, 1, 2, 3].map(|lane| rows.map(|row| Some((row, lane))));
    let transposed = builder.shuffle_on_neon(&columns);
    assert_eq!(transposed[3].index() + 1, rows.len() + 8);
    for digits in 0..8 * 8 * 8 * 8 {
        let pattern = [0, 3, 6, 9].map(|at| Some((rows[digits >> (at + 2) & 1], digits >> at & 3)));
        let value = builder.shuffle_on_neon(&[pattern])[0];
        assert_eq!([0, 1, 2, 3].map(|lane| Some(origin(&builder, value, lane))), pattern);
    }
}
