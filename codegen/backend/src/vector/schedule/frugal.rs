//! The order that keeps fewest values alive, given the order of its goals.

use super::Dependencies;
use crate::collecting::Collecting;

impl Dependencies<'_> {
    /// Works through `goals`, each after what it needs, and takes every step that frees a register
    /// as soon as it can.
    pub(super) fn frugal(&self, goals: &[usize]) -> Vec<usize> {
        let waiting_users = self.users.iter().map(Vec::len).collect_vec();
        let mut progress = PartialOrder {
            graph: self,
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

struct PartialOrder<'a> {
    graph: &'a Dependencies<'a>,
    placed: Vec<bool>,
    waiting_users: Vec<usize>,
    ordered: Vec<usize>,
}

impl PartialOrder<'_> {
    fn reach(&mut self, goal: usize) {
        let graph = self.graph;
        let mut stack = vec![goal];
        while let Some(&top) = stack.last() {
            let missing = || {
                graph.operands[top]
                    .iter()
                    .chain(&graph.overwrites[top])
                    .filter(|&&i| !self.placed[i])
            };
            // Loads come last, so that they are not alive while other operands are worked out.
            match missing().find(|&&i| !graph.operands[i].is_empty()).or_else(|| missing().next()) {
                Some(&next) => stack.push(next),
                None => {
                    stack.pop();
                    self.place_and_follow_up(top);
                }
            }
        }
    }

    fn place_and_follow_up(&mut self, first: usize) {
        let graph = self.graph;
        let mut candidates = vec![first];
        while let Some(i) = candidates.pop() {
            if self.placed[i] || (i != first && !self.frees_a_register(i)) {
                continue;
            }
            for &operand in &graph.operands[i] {
                self.place(operand);
                self.waiting_users[operand] -= 1;
            }
            self.place(i);
            if graph.operands[i].is_empty() {
                continue;
            }
            candidates.extend(graph.users[i].iter().rev());
            for &operand in
                graph.operands[i].iter().filter(|&&operand| self.waiting_users[operand] == 1)
            {
                candidates.extend_from_slice(&graph.users[operand]);
            }
        }
    }

    /// Whether `i` is ready, and is a store or the last use of a value.
    fn frees_a_register(&self, i: usize) -> bool {
        let graph = self.graph;
        let mut data = graph.operands[i].iter().filter(|&&operand| !graph.is_constant(operand));
        let ready = data.clone().chain(&graph.overwrites[i]).all(|&needed| self.placed[needed]);
        ready
            && (graph.users[i].is_empty() || data.any(|&operand| self.waiting_users[operand] == 1))
    }

    fn place(&mut self, i: usize) {
        if !std::mem::replace(&mut self.placed[i], true) {
            self.ordered.push(i);
        }
    }
}
