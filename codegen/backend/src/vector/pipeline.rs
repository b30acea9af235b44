//! Starts each group of a batch before the last one has ended.
//!
//! A kernel runs in phases: shuffles, then arithmetic, then shuffles. Each phase keeps only some of
//! the units busy, and a core does not look far enough ahead to find the next group's work. So the
//! pass is cut in two, and one group's *tail* is interleaved with the next group's *head*. That
//! takes registers for both, which only AVX-512 has to spare.

use super::machine::Isa;
use super::program::{Buffer, Op, Pass, Program, Value};
use crate::collecting::Collecting;
use crate::costs::schedule::{HEAD_SHARE, LONGEST_PIPELINED, MOST_PIPELINED_LIVE};

/// A batch loop whose turns overlap.
pub struct Pipeline {
    /// One pass, never in place: the first group's head, then a turn of the loop. A turn loads the
    /// next group, and stores the one before.
    pub program: Program,
    /// How many operations come before the turn.
    pub lead_in: usize,
    /// The turn's operations that belong to the tail. Alone, they finish the last group.
    pub tail: Vec<usize>,
    /// Each value that the tail takes from the head, and the value that replaces it after a turn.
    pub carried: Vec<(Value, Value)>,
}

impl Pipeline {
    /// `None` if the program is not one straight run from input to output, or would not gain.
    pub fn of(program: &Program) -> Option<Pipeline> {
        let [pass] = &program.passes[..] else { return None };
        let (ops, machine) = (&pass.ops, program.machine);
        let is_plain = |op: &Op| match *op {
            Op::Load(view, _) => pass.views[view].buffer == program.source(),
            Op::Store { view, .. } => pass.views[view].buffer == Buffer::Output,
            _ => true,
        };
        if machine.required_isa() != Isa::Avx512
            || !pass.loops.is_empty()
            || !ops.iter().all(is_plain)
        {
            return None;
        }
        let cost = pass.cost(machine);
        if cost.peak_live > MOST_PIPELINED_LIVE
            || ops.len() > LONGEST_PIPELINED
            || cost.shuffles == 0
        {
            return None;
        }

        let cut = (ops.len() as f64 * HEAD_SHARE) as usize;
        let (head, tail): (Vec<usize>, Vec<usize>) = (0..ops.len()).partition(|&i| match ops[i] {
            Op::Load(..) | Op::Constant(_) => true,
            Op::Store { .. } => false,
            _ => i < cut,
        });
        let varying =
            head.iter().copied().filter(|&i| !matches!(ops[i], Op::Constant(_))).collect_vec();

        // Loads get views of their own, since in place they share the stores' buffer.
        let mut views = [&pass.views[..]; 2].concat();
        views[pass.views.len()..].iter_mut().for_each(|view| view.buffer = Buffer::Input);
        let mut overlapped: Vec<Op> = Vec::new();
        let mut copy = |index: usize, names: &mut [Value]| {
            let mut op = ops[index].clone_with(|operand| names[operand.index()]);
            if let Op::Load(view, _) = &mut op {
                *view += pass.views.len();
            }
            names[index] = Value(overlapped.len() as u32);
            overlapped.push(op);
        };
        let mut this = vec![Value(0); ops.len()];
        head.iter().for_each(|&index| copy(index, &mut this));
        let (mut next, mut started) = (this.clone(), 0);
        for (done, &index) in tail.iter().enumerate() {
            copy(index, &mut this);
            let due = (done + 1) * varying.len() / tail.len();
            varying[started..due].iter().for_each(|&index| copy(index, &mut next));
            started = due;
        }

        let mut is_carried = vec![false; ops.len()];
        for &index in &tail {
            ops[index].for_each_operand(|operand| is_carried[operand.index()] = true);
        }
        let pass = Pass { views, ops: overlapped, ..pass.clone() };
        Some(Pipeline {
            program: Program { in_place: false, passes: vec![pass], ..program.clone() },
            lead_in: head.len(),
            tail: tail.iter().map(|&index| this[index].index()).collect_vec(),
            carried: varying
                .iter()
                .filter(|&&i| is_carried[i])
                .map(|&i| (this[i], next[i]))
                .collect_vec(),
        })
    }
}
