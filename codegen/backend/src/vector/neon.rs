//! What sets NEON apart: its shuffles are a fixed list, it multiplies by one lane of a register,
//! and some instructions overwrite an operand.

use super::machine::Machine;
use super::program::{Fused, Op, Picks, Read, Value};
use crate::collecting::Collecting;

/// One instruction that shuffles registers of four lanes.
pub struct NeonShuffle {
    /// The runtime's method.
    pub method: &'static str,
    /// The lane of the operands that each lane takes. The second's are 4 to 7.
    pub picks: [u8; 4],
}

impl NeonShuffle {
    /// Whether it has only one operand.
    pub fn is_unary(&self) -> bool {
        self.picks.iter().all(|&pick| pick < 4)
    }

    /// Whether it writes into its first operand, and leaves the other lanes of that as they are.
    pub fn is_insertion(&self) -> bool {
        self.method.starts_with("insert")
    }
}

macro_rules! permutations {
    ($($method:literal $picks:expr,)*) => { [$(NeonShuffle { method: $method, picks: $picks }),*] };
}

/// Those that overwrite nothing come first.
pub(crate) const PERMUTATIONS: [NeonShuffle; 35] = permutations![
    "lane::<0>" [0, 0, 0, 0], "lane::<1>" [1, 1, 1, 1], "lane::<2>" [2, 2, 2, 2], "lane::<3>" [3, 3, 3, 3],
    "swap_pairs" [1, 0, 3, 2],
    "low_halves" [0, 1, 4, 5], "high_halves" [2, 3, 6, 7],
    "zip_low" [0, 4, 1, 5], "zip_high" [2, 6, 3, 7],
    "unzip_even" [0, 2, 4, 6], "unzip_odd" [1, 3, 5, 7],
    "transpose_even" [0, 4, 2, 6], "transpose_odd" [1, 5, 3, 7],
    "extract::<1>" [1, 2, 3, 4], "extract::<2>" [2, 3, 4, 5], "extract::<3>" [3, 4, 5, 6],
    "insert_half::<1, 1>" [0, 1, 6, 7], "insert_half::<0, 1>" [6, 7, 2, 3], "insert_half::<0, 0>" [4, 5, 2, 3],
    "insert::<0, 0>" [4, 1, 2, 3], "insert::<0, 1>" [5, 1, 2, 3], "insert::<0, 2>" [6, 1, 2, 3], "insert::<0, 3>" [7, 1, 2, 3],
    "insert::<1, 0>" [0, 4, 2, 3], "insert::<1, 1>" [0, 5, 2, 3], "insert::<1, 2>" [0, 6, 2, 3], "insert::<1, 3>" [0, 7, 2, 3],
    "insert::<2, 0>" [0, 1, 4, 3], "insert::<2, 1>" [0, 1, 5, 3], "insert::<2, 2>" [0, 1, 6, 3], "insert::<2, 3>" [0, 1, 7, 3],
    "insert::<3, 0>" [0, 1, 2, 4], "insert::<3, 1>" [0, 1, 2, 5], "insert::<3, 2>" [0, 1, 2, 6], "insert::<3, 3>" [0, 1, 2, 7],
];

/// The instruction that does a shuffle. `unary` says that both operands are the same register.
pub fn permutation(picks: &Picks, unary: bool) -> Option<&'static NeonShuffle> {
    let modulus = if unary { 4 } else { 8 };
    PERMUTATIONS.iter().find(|known| known.picks.map(|pick| pick % modulus) == picks[..4])
}

/// Whether a shuffle copies one lane to all.
pub(crate) fn is_broadcast(op: &Op, machine: Machine) -> bool {
    matches!(op, Op::Shuffle(.., picks) if picks[..machine.lanes].iter().all(|&pick| pick == picks[0]))
}

/// For each operation, whether it is one number in every lane, and only ever a factor of something
/// else. It then needs no register of its own: the multiplication reads that lane of another.
pub fn lane_factors(ops: &[Op], machine: Machine) -> Vec<bool> {
    let is_one_number = |op: &Op| match op {
        Op::Constant(lanes) => lanes.len() == 1,
        _ => is_broadcast(op, machine),
    };
    let mut factors = ops.iter().map(is_one_number).collect_vec();
    for op in ops {
        match *op {
            Op::Mul(a, b) => factors[a.index()] &= !factors[b.index()],
            Op::Fused(_, a, b, addend) => {
                factors[a.index()] &= !factors[b.index()];
                factors[addend.index()] = false;
            }
            _ => op.for_each_operand(|operand| factors[operand.index()] = false),
        }
    }
    factors
}

/// For each operation, whether it takes one more instruction. A multiply-add overwrites its addend
/// and an insertion its first operand, which is copied if it is needed again. And there is no
/// `a b − c`: `c` is negated first.
pub(crate) fn needs_copy(ops: &[Op], machine: Machine) -> Vec<bool> {
    let (mut copies, mut needed_later) = (vec![false; ops.len()], vec![false; ops.len()]);
    for (index, op) in ops.iter().enumerate().rev() {
        copies[index] = match *op {
            Op::Fused(Fused::MulSub, ..) => true,
            Op::Fused(_, _, _, addend) => needed_later[addend.index()],
            Op::Shuffle(_, a, b, ref picks) if machine.lanes == 4 => {
                needed_later[a.index()]
                    && permutation(picks, a == b).is_some_and(NeonShuffle::is_insertion)
            }
            _ => false,
        };
        op.for_each_operand(|operand| needed_later[operand.index()] = true);
    }
    copies
}

/// For each operation, whether it is a shuffle that a load or store can do on the way: one that
/// parts real from imaginary in two neighbouring loads, or puts them together to be stored.
pub(crate) fn done_by_memory(ops: &[Op], machine: Machine) -> Vec<bool> {
    let lanes = machine.lanes;
    let loaded_from = |value: Value| match ops[value.index()] {
        Op::Load(_, Read::Run { offset, .. }) => Some(offset),
        _ => None,
    };
    let picks_are = |picks: &Picks, pick: &dyn Fn(usize) -> usize| {
        (0..lanes).all(|lane| usize::from(picks[lane]) == usize::from(picks[0]) + pick(lane))
    };
    let mut done = vec![false; ops.len()];
    for (index, op) in ops.iter().enumerate() {
        match *op {
            Op::Shuffle(_, a, b, ref picks) => {
                done[index] = loaded_from(a).is_some_and(|at| loaded_from(b) == Some(at + lanes))
                    && picks_are(picks, &|lane| 2 * lane);
            }
            Op::Store { value, len, .. } if len == lanes && lanes == 4 => {
                done[value.index()] = matches!(&ops[value.index()], Op::Shuffle(.., picks)
                    if picks_are(picks, &|lane| lane / 2 + lane % 2 * lanes));
            }
            _ => {}
        }
    }
    done
}
