//! What an integer operation costs, in simple vector instructions.
//!
//! These are counts, which a reader can redo from the assembly that a shuffle of each sort becomes.

use super::program::{
    BLOCK_SHORTS, IntegerLoop, IntegerOp, IntegerProgram, Interleave, Lane, Lanewise, RegisterId,
};
use crate::collecting::Collecting;
use crate::vector::Isa;

/// What dispatch pays to pass over a variant: a comparison and a branch.
pub(super) const SKIPPING: f64 = 2.0;

/// The cost of a straight run, and whether it spills.
pub(super) fn of_run(ops: &[IntegerOp], order: &[RegisterId], isa: Isa) -> (f64, bool) {
    let mut last_use = vec![0; ops.len()];
    for &op in order {
        ops[op].operands().into_iter().for_each(|operand| last_use[operand] = op);
    }
    // A constant is loaded again rather than kept, which takes two of the registers.
    let is_kept =
        |op: RegisterId| !matches!(ops[op], IntegerOp::Constant(..) | IntegerOp::Store { .. });
    let registers = if isa == Isa::Avx512 { 30.0 } else { 14.0 };
    let (mut live, mut total, mut spills) = (0.0, 0.0, false);
    for &op in order {
        let mut operands = ops[op].operands();
        operands.dedup();
        live += f64::from(is_kept(op));
        spills |= live > registers;
        // The share of the live values that is in memory is the chance that an operand is.
        total += of(&ops[op], isa) + f64::max(0.0, 1.0 - registers / live);
        live -=
            operands.iter().filter(|&&operand| is_kept(operand) && last_use[operand] == op).count()
                as f64;
    }
    (total, spills)
}

/// Of a 512-bit program on a core that runs each such operation as two halves. Constants, and
/// pieces of a register in memory, take no longer there.
pub(super) fn in_halves(program: &IntegerProgram) -> f64 {
    let takes_no_longer = |op: &&IntegerOp| match **op {
        IntegerOp::Load { len, .. } | IntegerOp::Store { len, .. } => 2 * len <= program.shorts,
        _ => matches!(op, IntegerOp::Constant(..)),
    };
    let of_loop = |each: &IntegerLoop| {
        let ops = each.order.iter().map(|&op| &each.ops[op]);
        let once: f64 = ops.filter(takes_no_longer).map(|op| of(op, Isa::Avx512)).sum();
        each.turns as f64 * (2.0 * each.cost - once)
    };
    program.loops.iter().map(of_loop).sum()
}

fn of(op: &IntegerOp, isa: Isa) -> f64 {
    match op {
        // Loads have units of their own, and most become an operand of another instruction.
        IntegerOp::Load { .. } | IntegerOp::RowSum { .. } => 0.5,
        IntegerOp::Constant(..) => 0.25,
        // A store of any but the first lanes extracts them first.
        IntegerOp::Store { first, .. } => 1.0 + f64::from(*first > 0),
        // Only AVX-512 adds as it multiplies.
        IntegerOp::Dot { sum: Some(_), .. } if isa != Isa::Avx512 => 2.0,
        // A product and an addition each, a load for each pair of weights, and a store for each sum.
        IntegerOp::Products(table) => {
            let (rows, pairs) = (table.weights.len(), table.weights[0].len());
            (2 * table.products() + rows * table.groups.len()) as f64 + 0.25 * (rows * pairs) as f64
        }
        IntegerOp::Lanewise(Lanewise::Mul, Lane::I32, ..) => 2.0,
        IntegerOp::Select(lane, a, b, picks) => shuffle(*lane, a != b, picks, isa),
        _ => 1.0,
    }
}

fn shuffle(lane: Lane, has_two_sources: bool, picks: &[u8], isa: Isa) -> f64 {
    let (lanes, block) = (picks.len(), BLOCK_SHORTS / lane.shorts());
    let is_interleaving = Interleave::with_picks(lane, picks).is_some();
    let picks = || picks.iter().map(|&pick| usize::from(pick));
    let firsts = picks().step_by(block).collect_vec();
    let moves_blocks = picks()
        .enumerate()
        .all(|(lane, pick)| pick == firsts[lane / block] / block * block + lane % block);
    let crossing =
        picks().enumerate().filter(|(lane, pick)| pick % lanes / block != lane / block).count();
    let crosses_blocks = crossing > 0;
    let is_short = lane == Lane::I16;
    let of_one_source = match isa {
        _ if is_interleaving || moves_blocks => return 1.0,
        // One instruction, but beyond a block it has twice the latency, and on Intel's cores
        // 16-bit lanes take two turns of the shuffle unit.
        Isa::Avx512 if crosses_blocks || has_two_sources => {
            return if is_short { 2.0 } else { 1.5 };
        }
        // The blocks are swapped, both copies are shuffled half by half, and the two are merged.
        Isa::Avx2 if crosses_blocks && is_short && crossing < lanes => 5.5,
        // A shuffle of the blocks and one inside them, or one that must load its indices.
        Isa::Avx2 if crosses_blocks => 2.0,
        // SSE2 shuffles the two halves of a register apart.
        Isa::V128 if is_short => 3.0,
        _ => 1.0,
    };
    if has_two_sources { 2.0 * of_one_source + 1.0 } else { of_one_source }
}
