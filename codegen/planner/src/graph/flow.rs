//! Minimum cuts of a directed graph, by augmenting paths.

use crate::collecting::Collecting;

pub(super) const SOURCE: usize = 0;
pub(super) const SINK: usize = 1;
/// A capacity that no minimum cut pays.
pub(super) const UNLIMITED: usize = usize::MAX / 4;

pub(super) struct Flow {
    leaving: Vec<Vec<usize>>,
    /// Each arc's head and spare capacity. Arcs 2i and 2i + 1 are each other's reverse.
    arcs: Vec<(usize, usize)>,
}

impl Flow {
    pub fn new(vertices: usize) -> Flow {
        Flow { leaving: vec![Vec::new(); vertices], arcs: Vec::new() }
    }

    pub fn connect(&mut self, from: usize, to: usize, capacity: usize) {
        self.leaving[from].push(self.arcs.len());
        self.leaving[to].push(self.arcs.len() + 1);
        self.arcs.extend([(to, capacity), (from, 0)]);
    }

    /// The cut's capacity, and whether each vertex is on the source's side.
    pub fn minimum_cut(mut self) -> (usize, Vec<bool>) {
        let mut total = 0;
        loop {
            let arrivals = self.search();
            let back = |&arc: &usize| arrivals[self.arcs[arc ^ 1].0];
            let path = std::iter::successors(arrivals[SINK], back).collect_vec();
            let Some(amount) = path.iter().map(|&arc| self.arcs[arc].1).min() else {
                let reached =
                    |(vertex, arc): (usize, &Option<usize>)| vertex == SOURCE || arc.is_some();
                return (total, arrivals.iter().enumerate().map(reached).collect_vec());
            };
            for arc in path {
                self.arcs[arc].1 -= amount;
                self.arcs[arc ^ 1].1 += amount;
            }
            total += amount;
        }
    }

    /// The arc by which a breadth-first search arrives at each vertex.
    fn search(&self) -> Vec<Option<usize>> {
        let mut arrivals = vec![None; self.leaving.len()];
        let (mut queue, mut next) = (vec![SOURCE], 0);
        while next < queue.len() && arrivals[SINK].is_none() {
            for &arc in &self.leaving[queue[next]] {
                let (head, spare) = self.arcs[arc];
                if spare > 0 && head != SOURCE && arrivals[head].is_none() {
                    arrivals[head] = Some(arc);
                    queue.push(head);
                }
            }
            next += 1;
        }
        arrivals
    }
}
