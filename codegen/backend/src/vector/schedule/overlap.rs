//! Spends spare registers on hiding latency.
//!
//! A core looks only some dozens of operations ahead. A frugal order is a series of dependent
//! chains, which fill that window with waiting. So wherever the next operation would wait, a later
//! one that would not is moved up, as long as that spills nothing.

use super::Dependencies;
use crate::collecting::Collecting;
use crate::costs::schedule::{CYCLES_PER_OPERATION, REACH, RESERVE};
use crate::vector::cost;
use crate::vector::machine::Machine;

impl Dependencies<'_> {
    pub(super) fn overlapped(&self, order: &[usize], machine: Machine) -> Vec<usize> {
        // Loads and constants go with their first user. Each step keeps the live count after it.
        let steps = order.iter().copied().zip(self.live_counts(order));
        let mut pending = steps.filter(|&(i, _)| !self.operands[i].is_empty()).rev().collect_vec();
        let mut waiting_users = self.users.iter().map(Vec::len).collect_vec();
        let mut done_at: Vec<Option<f64>> = vec![None; self.ops.len()];
        let (mut result, mut now) = (Vec::with_capacity(order.len()), 0.0);
        while let Some(&(_, next_live)) = pending.last() {
            let (mut best, mut peak): (Option<(f64, usize, isize)>, _) = (None, next_live);
            for position in (pending.len().saturating_sub(REACH)..pending.len()).rev() {
                let (i, live) = pending[position];
                if let Some((start, growth)) = self.prospect(i, &done_at, &waiting_users) {
                    let fits = best.is_none()
                        || growth <= 0
                        || peak + growth as usize + RESERVE <= machine.registers();
                    if fits && best.is_none_or(|(earliest, ..)| start < earliest) {
                        best = Some((start, position, growth));
                        if start <= now {
                            break;
                        }
                    }
                }
                peak = peak.max(live);
            }
            let (start, position, growth) = best.expect("the next in order can always go");
            let (i, _) = pending.remove(position);
            for (_, live) in &mut pending[position..] {
                *live = live.saturating_add_signed(growth);
            }
            for &needed in self.operands[i].iter().chain(&self.overwrites[i]) {
                if done_at[needed].is_none() {
                    done_at[needed] = Some(now);
                    result.push(needed);
                }
            }
            self.operands[i].iter().for_each(|&operand| waiting_users[operand] -= 1);
            done_at[i] =
                Some(start.max(now) + cost::timing(&self.ops[i], machine, machine.core()).latency);
            now = start.max(now) + CYCLES_PER_OPERATION;
            result.push(i);
        }
        result
    }

    /// If `i` can go next: when it could start, and how many more values would then be alive.
    fn prospect(
        &self,
        i: usize,
        done_at: &[Option<f64>],
        waiting_users: &[usize],
    ) -> Option<(f64, isize)> {
        let (mut start, mut growth) = (0.0, isize::from(!self.users[i].is_empty()));
        for &operand in &self.operands[i] {
            match done_at[operand] {
                _ if self.is_constant(operand) => {}
                Some(time) => {
                    start = time.max(start);
                    growth -= isize::from(waiting_users[operand] == 1);
                }
                None if self.operands[operand].is_empty() => {
                    growth += isize::from(waiting_users[operand] > 1)
                }
                None => return None,
            }
        }
        self.overwrites[i]
            .iter()
            .all(|&access| done_at[access].is_some() || self.operands[access].is_empty())
            .then_some((start, growth))
    }
}
