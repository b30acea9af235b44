//! Brings together the loads, and the stores, of neighbouring registers, which NEON does in pairs.

use super::Dependencies;
use crate::collecting::Collecting;
use crate::costs::schedule::RESERVE;
use crate::sorting::Sorting;
use crate::vector::machine::Machine;
use crate::vector::program::{Op, Read};

impl Dependencies<'_> {
    /// Moves a load up to its neighbour, and a store down to its own, where that spills nothing.
    pub(super) fn paired(&self, order: &[usize], machine: Machine) -> Vec<usize> {
        let lanes = machine.lanes;
        // Constants that fill a register are laid out in the order of their use.
        let is_whole = |i: &usize| matches!(&self.ops[*i], Op::Constant(all) if all.len() == lanes);
        let constants = order.iter().copied().filter(is_whole).collect_vec();
        let place = |i: usize| match self.ops[i] {
            Op::Constant(_) => {
                Some((false, usize::MAX, constants.iter().position(|&c| c == i)? * lanes))
            }
            Op::Load(view, Read::Run { offset, len }) if len == lanes => {
                Some((false, view, offset))
            }
            Op::Store { view, offset, len, .. } if len == lanes => Some((true, view, offset)),
            _ => None,
        };
        // Sorted by place, so that neighbours are side by side.
        let mut accesses =
            order.iter().enumerate().filter_map(|(time, &i)| Some((place(i)?, time))).collect_vec();
        accesses.sort_unstable();
        let mut pairs: Vec<(usize, usize, bool)> = Vec::new();
        for both in accesses.windows(2) {
            let [((stores, view, offset), a), (next, b)] = *both else { continue };
            if next == (stores, view, offset + lanes) {
                pairs.push((a.min(b), a.max(b), stores));
            }
        }
        // A pair whose first register is at an even place leaves its neighbours their partners.
        let is_odd = |&(a, b, _): &(usize, usize, bool)| {
            place(order[a]).min(place(order[b])).is_some_and(|place| place.2 / lanes % 2 == 1)
        };
        pairs.order_by(|pair| (is_odd(pair), pair.1 - pair.0));

        let (mut live, mut taken) = (self.live_counts(order), vec![false; order.len()]);
        let mut times = (0..order.len()).collect_vec();
        for (earlier, later, stores) in pairs {
            let fits =
                || live[earlier..later].iter().all(|live| live + RESERVE < machine.registers());
            let is_overwritten = || {
                order[earlier..=later].iter().any(|&i| self.overwrites[i].contains(&order[earlier]))
            };
            if taken[earlier] || taken[later] || !fits() || stores && is_overwritten() {
                continue;
            }
            live[earlier..later].iter_mut().for_each(|live| *live += 1);
            (taken[earlier], taken[later]) = (true, true);
            let meeting = if stores { later } else { earlier };
            (times[earlier], times[later]) = (meeting, meeting);
        }
        let mut steps = (0..order.len()).collect_vec();
        steps.order_by(|&step| times[step]);
        steps.into_iter().map(|step| order[step]).collect_vec()
    }
}
