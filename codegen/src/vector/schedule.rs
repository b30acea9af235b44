//! Orders a pass's operations so that few values are alive at once.
//!
//! The compiler keeps close to the order of the source, so this decides how much it spills.

use super::cost;
use super::machine::Machine;
use super::program::{Op, Value, View};
use std::ops::Range;

/// The operations that the stores need, in the best of the orders tried.
pub(super) fn order(ops: &[Op], views: &[View], machine: Machine) -> Vec<Op> {
    let flow = Flow::of(ops, views, machine);
    let as_built: Vec<usize> =
        (0..ops.len()).filter(|&i| flow.live[i] && !flow.operands[i].is_empty()).collect();
    let mut best: Option<(usize, Vec<Op>)> = None;
    for goals in [&flow.stores, &as_built, &flow.bisected(&as_built)] {
        let ordered = flow.schedule(goals);
        let traffic = cost::pressure(&ordered, machine).traffic();
        if best.as_ref().is_none_or(|(lowest, _)| traffic < *lowest) {
            best = Some((traffic, ordered));
        }
        if traffic == 0 {
            break;
        }
    }
    best.expect("an order was tried").1
}

/// Who needs whom. Operations are named by their index.
struct Flow<'a> {
    ops: &'a [Op],
    stores: Vec<usize>,
    live: Vec<bool>,
    operands: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
    /// The earlier accesses that a store may overwrite.
    overwrites: Vec<Vec<usize>>,
}

impl<'a> Flow<'a> {
    fn of(ops: &'a [Op], views: &[View], machine: Machine) -> Self {
        let stores: Vec<usize> =
            (0..ops.len()).filter(|&i| matches!(ops[i], Op::Store { .. })).collect();
        let mut live = vec![false; ops.len()];
        let (mut operands, mut users) = (vec![Vec::new(); ops.len()], vec![Vec::new(); ops.len()]);
        for i in (0..ops.len()).rev() {
            live[i] |= matches!(ops[i], Op::Store { .. });
            if live[i] {
                operands[i] = ops[i].operands().into_iter().map(Value::index).collect();
                for &operand in &operands[i] {
                    live[operand] = true;
                    users[operand].push(i);
                }
            }
        }
        users.iter_mut().for_each(|users| users.reverse());

        let written = |view: &View| {
            stores.iter().any(|&s| {
                access(&ops[s], views, machine).is_some_and(|a| a.0.buffer == view.buffer)
            })
        };
        let written: Vec<bool> = views.iter().map(written).collect();
        let at_risk = |i: &usize| {
            live[*i]
                && matches!(ops[*i], Op::Load(view, _) | Op::Store { view, .. } if written[view])
        };
        let accesses: Vec<_> = (0..ops.len())
            .filter(at_risk)
            .filter_map(|i| Some((i, access(&ops[i], views, machine)?)))
            .collect();
        let mut overwrites = vec![Vec::new(); ops.len()];
        for (store, (view, span)) in accesses.iter().filter(|(i, _)| !operands[*i].is_empty()) {
            for (other, (other_view, other_span)) in &accesses {
                // Loads always mean the data as it was before the pass's stores.
                let earlier = other < store || operands[*other].is_empty();
                let meet = span.start < other_span.end && other_span.start < span.end;
                if earlier
                    && view.buffer == other_view.buffer
                    && (meet || view.steps != other_view.steps)
                {
                    overwrites[*store].push(*other);
                }
            }
        }
        Flow { ops, stores, live, operands, users, overwrites }
    }

    /// Works through `goals`, each after what it needs, and takes every step that frees a register
    /// as soon as it can.
    fn schedule(&self, goals: &[usize]) -> Vec<Op> {
        let waiting_users = self.users.iter().map(Vec::len).collect();
        let mut progress = Progress {
            flow: self,
            placed: vec![None; self.ops.len()],
            waiting_users,
            ordered: Vec::new(),
        };
        for &goal in goals {
            progress.reach(goal);
        }
        progress.ordered
    }

    /// Cuts the operations in two, an input side and an output side, and orders the independent
    /// parts of each side the same way. An FFT falls apart into its smaller FFTs.
    fn bisected(&self, all: &[usize]) -> Vec<usize> {
        let (mut order, mut mark) = (Vec::with_capacity(all.len()), vec![0; self.ops.len()]);
        let (mut rise, mut fall) = (vec![0; self.ops.len()], vec![0; self.ops.len()]);
        let (mut pending, mut stamp) = (vec![all.to_vec()], 0);
        while let Some(set) = pending.pop() {
            if set.len() <= 4 {
                order.extend(set);
                continue;
            }
            stamp += 1;
            set.iter().for_each(|&i| mark[i] = stamp);
            let depth = |neighbours: &[usize], depths: &[usize]| {
                neighbours
                    .iter()
                    .filter(|&&j| mark[j] == stamp)
                    .map(|&j| depths[j] + 1)
                    .max()
                    .unwrap_or(0)
            };
            set.iter().for_each(|&i| rise[i] = depth(&self.operands[i], &rise));
            set.iter().rev().for_each(|&i| fall[i] = depth(&self.users[i], &fall));
            let (early, late): (Vec<usize>, Vec<usize>) =
                set.iter().partition(|&&i| rise[i] <= fall[i]);
            if late.is_empty() {
                order.extend(early);
                continue;
            }
            for side in [late, early] {
                stamp += 1;
                pending.extend(self.parts(&side, &mut mark, stamp).into_iter().rev());
            }
        }
        order
    }

    /// The connected parts of `set`, each in order.
    fn parts(&self, set: &[usize], mark: &mut [usize], stamp: usize) -> Vec<Vec<usize>> {
        set.iter().for_each(|&i| mark[i] = stamp);
        let mut parts = Vec::new();
        for &seed in set {
            let (mut part, mut frontier) = (Vec::new(), vec![seed]);
            while let Some(i) = frontier.pop() {
                if mark[i] == stamp {
                    mark[i] = 0;
                    part.push(i);
                    frontier.extend_from_slice(&self.users[i]);
                    for &operand in &self.operands[i] {
                        // Operations that share an input belong together, like a butterfly's two.
                        if !matches!(self.ops[operand], Op::Constant(_)) {
                            frontier.push(operand);
                            frontier.extend_from_slice(&self.users[operand]);
                        }
                    }
                }
            }
            if !part.is_empty() {
                part.sort_unstable();
                parts.push(part);
            }
        }
        parts
    }
}

struct Progress<'a> {
    flow: &'a Flow<'a>,
    placed: Vec<Option<Value>>,
    waiting_users: Vec<usize>,
    ordered: Vec<Op>,
}

impl Progress<'_> {
    fn reach(&mut self, goal: usize) {
        let flow = self.flow;
        let mut stack = vec![goal];
        while let Some(&top) = stack.last() {
            let missing = || {
                flow.operands[top]
                    .iter()
                    .chain(&flow.overwrites[top])
                    .filter(|&&i| self.placed[i].is_none())
            };
            // Loads come last, so that they are not alive while other operands are worked out.
            match missing().find(|&&i| !flow.operands[i].is_empty()).or_else(|| missing().next()) {
                Some(&next) => stack.push(next),
                None => {
                    stack.pop();
                    self.place_and_follow_up(top);
                }
            }
        }
    }

    fn place_and_follow_up(&mut self, first: usize) {
        let flow = self.flow;
        let mut candidates = vec![first];
        while let Some(i) = candidates.pop() {
            if self.placed[i].is_some() || (i != first && !self.frees_a_register(i)) {
                continue;
            }
            for &operand in &flow.operands[i] {
                self.place(operand);
                self.waiting_users[operand] -= 1;
            }
            self.place(i);
            if flow.operands[i].is_empty() {
                continue;
            }
            candidates.extend(flow.users[i].iter().rev());
            for &operand in
                flow.operands[i].iter().filter(|&&operand| self.waiting_users[operand] == 1)
            {
                candidates.extend_from_slice(&flow.users[operand]);
            }
        }
    }

    /// Whether `i` is ready, and is a store or the last use of a value.
    fn frees_a_register(&self, i: usize) -> bool {
        let flow = self.flow;
        let mut data = flow.operands[i]
            .iter()
            .filter(|&&operand| !matches!(flow.ops[operand], Op::Constant(_)));
        let ready =
            data.clone().chain(&flow.overwrites[i]).all(|&needed| self.placed[needed].is_some());
        ready && (flow.users[i].is_empty() || data.any(|&operand| self.waiting_users[operand] == 1))
    }

    fn place(&mut self, i: usize) {
        if self.placed[i].is_none() {
            let op = self.flow.ops[i]
                .clone_with(|operand| self.placed[operand.index()].expect("operands come first"));
            self.placed[i] = Some(Value(self.ordered.len() as u32));
            self.ordered.push(op);
        }
    }
}

/// The view that an operation touches, and the range of its buffer on the first turn.
fn access<'v>(op: &Op, views: &'v [View], machine: Machine) -> Option<(&'v View, Range<usize>)> {
    let (view, span) = match *op {
        Op::Load(view, read) => (&views[view], read.span(machine)),
        Op::Store { view, offset, len, .. } => (&views[view], offset..offset + len),
        _ => return None,
    };
    Some((view, view.start + span.start..view.start + span.end))
}
