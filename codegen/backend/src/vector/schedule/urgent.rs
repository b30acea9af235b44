//! Starts the longest chains first.
//!
//! An operation that waits holds a place in the core's window, and the next run can begin only
//! when there is room. So one with time to spare goes as late as it can. This keeps the most values
//! alive, and is for code that has the registers.

use super::Dependencies;
use crate::sorting::Sorting;
use crate::vector::cost;
use crate::vector::machine::Machine;

/// Puts a load or a constant just before its first user.
const MOMENT: f64 = 1e-3;

impl Dependencies<'_> {
    /// Every store comes last, so none overwrites what is still to be read.
    pub(super) fn most_urgent_first(&self, order: &[usize], machine: Machine) -> Vec<usize> {
        let mut cycles_left = vec![0.0; self.ops.len()];
        for &i in order.iter().rev() {
            let is_source = self.operands[i].is_empty();
            let latency = cost::timing(&self.ops[i], machine, machine.core()).latency;
            let own = if is_source { MOMENT } else { latency.max(MOMENT) };
            for &user in &self.users[i] {
                cycles_left[i] = f64::max(cycles_left[i], own + cycles_left[user]);
            }
        }
        let mut order = order.to_vec();
        order.order_by_number(|&i| -cycles_left[i]);
        order
    }
}
