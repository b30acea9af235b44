//! The order that keeps fewest values alive, given the order of its goals.

use super::Flow;

impl Flow<'_> {
    /// Works through `goals`, each after what it needs, and takes every step that frees a register
    /// as soon as it can.
    pub(super) fn frugal(&self, goals: &[usize]) -> Vec<usize> {
        let waiting_users = self.users.iter().map(Vec::len).collect();
        let mut progress = Progress {
            flow: self,
            placed: vec![false; self.ops.len()],
            waiting_users,
            ordered: Vec::new(),
        };
        for &goal in goals {
            progress.reach(goal);
        }
        progress.ordered
    }
}

struct Progress<'a> {
    flow: &'a Flow<'a>,
    placed: Vec<bool>,
    waiting_users: Vec<usize>,
    ordered: Vec<usize>,
}

impl Progress<'_> {
    fn reach(&mut self, goal: usize) {
        let flow = self.flow;
        let mut stack = vec![goal];
        while let Some(&top) = stack.last() {
            let missing = || {
                flow.operands[top].iter().chain(&flow.overwrites[top]).filter(|&&i| !self.placed[i])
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
            if self.placed[i] || (i != first && !self.frees_a_register(i)) {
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
        let mut data = flow.operands[i].iter().filter(|&&operand| !flow.is_constant(operand));
        let ready = data.clone().chain(&flow.overwrites[i]).all(|&needed| self.placed[needed]);
        ready && (flow.users[i].is_empty() || data.any(|&operand| self.waiting_users[operand] == 1))
    }

    fn place(&mut self, i: usize) {
        if !std::mem::replace(&mut self.placed[i], true) {
            self.ordered.push(i);
        }
    }
}
