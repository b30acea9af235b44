//! Finds the set of sums whose division by a constant c saves the most multiplications.
//!
//! In `s = c·a + c·b`, `t = s + c·d`, `y = k·t`, dividing s and t by c frees all three products by
//! c, and only turns k into kc. Had t also been used with weight 1, that use would now cost one.
//!
//! # As a minimum cut
//!
//! A set costs one multiplication for each [bundle](super::bundles) that it parts: one with an end
//! inside and an end outside. The ends are vertices of three sorts:
//!
//! | Vertex | Its number | The bundle of that number joins it to |
//! |---|---|---|
//! | A node | Below `nodes` | The sums that use it with weight ±1 |
//! | A product | From `nodes` | The sums that use it. Not to its node, since a constant may change for free |
//! | A node's copy | From `copies` | The node |
//!
//! A node has a copy only while c multiplies it. The copy then takes the node's place in its
//! bundle, so that parting the two is one multiplication, which serves all of the users.
//!
//! # As a flow
//!
//! Each bundle can carry one unit of flow, between any two of its ends. A product by c is free if
//! its users are inside and its node is outside, so it offers a unit at its own vertex and takes one
//! at the node's copy. A product by 1/c does the opposite. [`FIXED`] is outside, and takes any amount.
//!
//! The units are sent one by one, along augmenting paths. A unit that arrives has crossed every cut
//! that would have freed its product, at the price of a multiplication. A unit that is stranded is
//! a saving, and the best set is all the sums that stranded units can reach.

use super::bundles::{Bundles, Edge, FIXED};
use super::network::END;
use crate::real::Real;

/// Sums to divide, and how many multiplications go away.
pub(super) struct Saving {
    pub sums: Vec<usize>,
    pub multiplications: usize,
}

/// The unit of flow in a bundle. It counts only during the trial in which it was sent.
#[derive(Clone, Copy, Default)]
struct Carried {
    sender: usize,
    receiver: usize,
    trial: usize,
}

/// Trials and searches are numbered from 1, and marks hold those numbers, so none needs clearing.
#[derive(Clone, Copy, Default)]
struct Vertex {
    /// How many more units it takes in this trial.
    demand: usize,
    /// The last search that reached it, the vertex that this came from, and through which bundle.
    reached_in: usize,
    previous: usize,
    through: usize,
    /// The last trial in which it had a copy.
    copied_in: usize,
    /// The last trial in which a stranded unit reached it. No later unit can get out from there.
    stranded_in: usize,
}

/// Tries constants on a network. One *trial* is of one constant, with a *search* for each unit.
pub(super) struct SavingFinder {
    pub bundles: Bundles,
    /// The number of the first copy.
    copies: usize,
    /// For each bundle, the node whose value it carries, and its flow.
    owners: Box<[usize]>,
    carried: Box<[Carried]>,
    vertices: Box<[Vertex]>,
    /// How many more vertices may be searched. After that, no saving is found.
    steps_left: usize,
    trial: usize,
    search: usize,
    /// The first `waiting` of the stack are the vertices that the search has still to leave.
    stack: Box<[usize]>,
    waiting: usize,
    /// Those that it has left, in order.
    visited: Box<[usize]>,
    /// A vertex that takes the unit, or [`END`] until the search finds one.
    sink: usize,
}

impl SavingFinder {
    pub fn new(bundles: Bundles, steps: usize) -> SavingFinder {
        let (nodes, of_products) = (0..bundles.nodes, bundles.edges.iter().map(|edge| edge.node));
        let owners: Box<[usize]> = nodes.clone().chain(of_products).chain(nodes).collect();
        let count = owners.len();
        SavingFinder {
            copies: bundles.nodes + bundles.edges.len(),
            bundles,
            owners,
            carried: vec![Carried::default(); count].into(),
            vertices: vec![Vertex::default(); count].into(),
            steps_left: steps,
            trial: 0,
            search: 0,
            stack: vec![0; count].into(),
            waiting: 0,
            visited: vec![0; count].into(),
            sink: END,
        }
    }

    /// The best set to divide by `factor`. Of these edges, the products by it or by its reciprocal
    /// are the ones that may be saved.
    pub fn best(&mut self, factor: Real, edges: &[usize]) -> Saving {
        self.trial += 1;
        let mut units = Vec::with_capacity(edges.len());
        for &index in edges {
            let Edge { node, weight, bundle: product, .. } = self.bundles.edges[index];
            let is_factor = weight.abs().same(factor);
            if self.bundles.is_product(index) && (is_factor || (weight * factor).is_unit()) {
                let copy = self.copies + node;
                let (source, sink) = if is_factor { (product, copy) } else { (copy, product) };
                self.vertices[node].copied_in = self.trial;
                self.vertices[sink].demand += 1;
                units.push((source, sink));
            }
        }
        let mut saving = Saving { sums: Vec::new(), multiplications: 0 };
        units.iter().for_each(|&(source, _)| self.send(source, &mut saving));
        units.iter().for_each(|&(_, sink)| self.vertices[sink].demand = 0);
        saving
    }

    /// Sends one unit. If it is stranded, the sums that it reached join the saving.
    fn send(&mut self, source: usize, saving: &mut Saving) {
        if self.steps_left == 0 {
            return;
        }
        let visits = self.search_from(source);
        self.steps_left = self.steps_left.saturating_sub(visits);
        if self.sink != END {
            return self.augment(source);
        }
        for &vertex in &self.visited[..visits] {
            self.vertices[vertex].stranded_in = self.trial;
            if vertex < self.bundles.nodes {
                saving.sums.push(vertex);
            }
        }
        saving.multiplications += 1;
    }

    /// Looks for a sink, depth first, and returns how many vertices it visited.
    fn search_from(&mut self, source: usize) -> usize {
        (self.search, self.waiting, self.sink) = (self.search + 1, 0, END);
        self.reach(source, END, END);
        let mut visits = 0;
        while self.sink == END && self.waiting > 0 {
            self.waiting -= 1;
            let vertex = self.stack[self.waiting];
            self.visited[visits] = vertex;
            visits += 1;
            self.leave(vertex);
        }
        visits
    }

    /// Crosses every bundle of which this vertex is an end.
    #[inline(always)]
    fn leave(&mut self, vertex: usize) {
        if vertex < self.bundles.nodes {
            // It is a sum, since an input would have ended the search.
            let operands = self.bundles.first_operand(vertex);
            self.cross(vertex, if self.has_copy(vertex) { self.copies + vertex } else { vertex });
            self.cross(vertex, self.bundles.edges[operands + 1].bundle);
            self.cross(vertex, self.bundles.edges[operands].bundle);
        } else if vertex < self.copies {
            self.cross(vertex, vertex);
        } else {
            self.cross(vertex, vertex - self.copies);
            self.cross(vertex, vertex);
        }
    }

    /// Reaches the ends of a bundle that a unit can go to from the end `from`.
    fn cross(&mut self, from: usize, bundle: usize) {
        // A full bundle takes no more. The unit can only replace the one in it, whose sender must
        // then find another way. But from the receiver, that one can be redirected to any end.
        let Carried { sender, receiver, trial } = self.carried[bundle];
        if trial == self.trial && from != receiver {
            return self.reach(sender, from, bundle);
        }
        let node = self.owners[bundle];
        let mut edge = self.bundles.first_edge[node];
        while edge != END {
            let Edge { user, sibling, bundle: its_bundle, .. } = self.bundles.edges[edge];
            if its_bundle == bundle && user != from {
                self.reach(user, from, bundle);
            }
            edge = sibling;
        }
        // That leaves the ends that are not users: see the table above.
        let node_itself = if node < self.bundles.inputs { FIXED } else { node };
        if bundle == node {
            let end = if self.has_copy(node) { self.copies + node } else { node_itself };
            return self.reach(end, from, bundle);
        }
        if bundle >= self.copies {
            self.reach(node_itself, from, bundle);
        }
        self.reach(bundle, from, bundle);
    }

    #[inline(always)]
    fn has_copy(&self, node: usize) -> bool {
        self.vertices[node].copied_in == self.trial
    }

    fn reach(&mut self, to: usize, from: usize, bundle: usize) {
        let vertex = &mut self.vertices[to];
        if vertex.reached_in != self.search && vertex.stranded_in != self.trial {
            (vertex.reached_in, vertex.previous, vertex.through) = (self.search, from, bundle);
            if to == FIXED || vertex.demand > 0 {
                self.sink = to;
            }
            self.stack[self.waiting] = to;
            self.waiting += 1;
        }
    }

    /// Records the unit along the path that the search found, from the sink back.
    fn augment(&mut self, source: usize) {
        let mut to = self.sink;
        self.vertices[to].demand = self.vertices[to].demand.saturating_sub(1);
        while to != source {
            let Vertex { previous: from, through, .. } = self.vertices[to];
            let old = self.carried[through];
            let (sender, receiver) = if old.trial != self.trial {
                (from, to)
            } else if from == old.receiver {
                (old.sender, to)
            } else {
                (from, old.receiver)
            };
            // A unit that is sent back to its sender leaves the bundle empty.
            let trial = if sender == receiver { 0 } else { self.trial };
            self.carried[through] = Carried { sender, receiver, trial };
            to = from;
        }
    }
}
