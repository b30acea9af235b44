//! The minimum cuts that rescaling looks for.
//!
//! A net is the edges that share a value: a node itself, or one product of it. If a set of sums
//! parts the ends of a net, that costs one multiplication, so each net carries one unit of flow.
//!
//! Net i is node i's own, and net `nodes + e` is the product that edge e is the first to use.
//! Vertices are numbered alike, but every input is [`FIXED`]. While a constant is tried, each node
//! that it multiplies has a copy, vertex `copies + i`, from which its users draw. The net of that
//! number links the two: parting them is one multiplication that serves all of the users.
//!
//! This is the planner's inner loop, so it keeps to boxed slices, which index without a call even
//! in an unoptimized macro.

use super::Network;
use super::network::END;
use crate::real::Real;

/// The vertex of the inputs and outputs, which cannot be rescaled.
pub(super) const FIXED: usize = 0;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub node: usize,
    /// The vertex of the sum that it enters.
    pub head: usize,
    pub weight: Real,
    /// The next edge that leaves the same node.
    pub sibling: usize,
    net: usize,
}

#[derive(Clone, Copy)]
struct Net {
    node: usize,
    /// The vertices from and to which it carries flow, if `round` is the current one.
    flow: (usize, usize),
    round: usize,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// How many more units of flow may end here, in the current round.
    demand: usize,
    /// The last search that reached it, and the vertex and net that it came from.
    search: usize,
    parent: (usize, usize),
    /// The last round in which it had a copy, and in which flow could not leave it.
    copied_in: usize,
    stranded_in: usize,
}

pub(super) struct Set {
    pub sums: Vec<usize>,
    /// How many multiplications go away.
    pub saving: usize,
}

pub(super) struct Nets {
    inputs: usize,
    nodes: usize,
    copies: usize,
    /// The operands of each sum in turn, and then the outputs.
    pub edges: Box<[Edge]>,
    pub first_edge: Box<[usize]>,
    nets: Box<[Net]>,
    vertices: Box<[Vertex]>,
    /// How many more vertices may be searched. After that, no saving is found.
    steps: usize,
    round: usize,
    search: usize,
    /// The vertices that the search has still to leave, those it has left, and one that takes flow.
    stack: Box<[usize]>,
    height: usize,
    reached: Box<[usize]>,
    sink: usize,
}

impl Nets {
    pub fn new(network: &Network, steps: usize) -> Nets {
        let (inputs, nodes) = (network.inputs, network.nodes());
        let mut first_edge: Box<[usize]> = vec![END; nodes].into();
        let terms = network.operands.iter().chain(network.outputs.iter().flatten());
        let edge = |(index, term): (usize, &super::Term)| {
            let head = if index < network.operands.len() { inputs + index / 2 } else { FIXED };
            let sibling = first_edge[term.node];
            first_edge[term.node] = index;
            Edge { node: term.node, head, weight: term.weight, sibling, net: term.node }
        };
        let edges: Box<[Edge]> = terms.enumerate().map(edge).collect();
        let owners = (0..nodes).chain(edges.iter().map(|edge| edge.node)).chain(0..nodes);
        let nets: Box<[Net]> =
            owners.map(|node| Net { node, flow: (END, END), round: 0 }).collect();
        let mut all = Nets {
            inputs,
            nodes,
            copies: nodes + edges.len(),
            edges,
            first_edge,
            vertices: vec![Vertex::default(); nets.len()].into(),
            steps,
            round: 0,
            search: 0,
            stack: vec![0; nets.len()].into(),
            height: 0,
            reached: vec![0; nets.len()].into(),
            sink: END,
            nets,
        };
        (0..nodes).for_each(|node| all.regroup(node));
        all
    }

    pub fn first_operand(&self, sum: usize) -> usize {
        2 * (sum - self.inputs)
    }

    /// Whether an edge is the one that stands for a multiplication.
    pub fn is_product(&self, edge: usize) -> bool {
        self.edges[edge].net == self.nodes + edge
    }

    /// Sorts the edges that leave a node into nets, by their weights.
    pub fn regroup(&mut self, node: usize) {
        let (edges, first) = (&mut self.edges, self.first_edge[node]);
        let mut edge = first;
        while edge != END {
            edges[edge].net = if edges[edge].weight.is_unit() {
                node
            } else {
                let (size, mut leader) = (edges[edge].weight.abs(), first);
                while leader != edge && !edges[leader].weight.abs().same(size) {
                    leader = edges[leader].sibling;
                }
                self.nodes + leader
            };
            edge = edges[edge].sibling;
        }
    }

    /// The best set of sums to divide by `factor`, to save some of these products.
    ///
    /// A product by `factor` is free if its users are in the set and its node is not, and a product
    /// by the reciprocal the other way round. So each offers a unit of flow at one end and takes one
    /// at the other. A unit that finds no way out is a saving, and the set is all that it reaches.
    pub fn best_set(&mut self, factor: Real, products: &[usize]) -> Set {
        self.round += 1;
        let mut ends = Vec::with_capacity(products.len());
        for &index in products {
            let Edge { node, weight, net, .. } = self.edges[index];
            let is_factor = weight.abs().same(factor);
            if self.is_product(index) && (is_factor || (weight * factor).is_unit()) {
                let copy = self.copies + node;
                let (source, sink) = if is_factor { (net, copy) } else { (copy, net) };
                self.vertices[node].copied_in = self.round;
                self.vertices[sink].demand += 1;
                ends.push((source, sink));
            }
        }
        let mut set = Set { sums: Vec::new(), saving: 0 };
        ends.iter().for_each(|&(source, _)| self.send(source, &mut set));
        ends.iter().for_each(|&(_, sink)| self.vertices[sink].demand = 0);
        set
    }

    /// Sends a unit of flow from a vertex. If it cannot leave, the sums it reached join the set.
    fn send(&mut self, source: usize, set: &mut Set) {
        (self.search, self.height, self.sink) = (self.search + 1, 0, END);
        if self.steps == 0 {
            return;
        }
        self.reach(source, END, END);
        let mut count = 0;
        while self.sink == END && self.height > 0 {
            self.height -= 1;
            let vertex = self.stack[self.height];
            self.reached[count] = vertex;
            count += 1;
            if vertex >= self.copies {
                self.cross(vertex, vertex - self.copies);
            }
            let is_copied = self.vertices[vertex].copied_in == self.round;
            self.cross(vertex, if is_copied { self.copies + vertex } else { vertex });
            if vertex < self.nodes {
                let first = self.first_operand(vertex);
                self.cross(vertex, self.edges[first + 1].net);
                self.cross(vertex, self.edges[first].net);
            }
        }
        self.steps = self.steps.saturating_sub(count);
        if self.sink != END {
            return self.augment(source);
        }
        for &vertex in &self.reached[..count] {
            self.vertices[vertex].stranded_in = self.round;
            if vertex < self.nodes {
                set.sums.push(vertex);
            }
        }
        set.saving += 1;
    }

    /// Reaches the vertices that flow can go to from `from` through a net.
    fn cross(&mut self, from: usize, net: usize) {
        let Net { node, flow, round } = self.nets[net];
        // A full net can only be taken over from its sender, or be redirected by its receiver.
        if round == self.round && from != flow.1 {
            return self.reach(flow.0, from, net);
        }
        let mut edge = self.first_edge[node];
        while edge != END {
            if self.edges[edge].net == net && self.edges[edge].head != from {
                self.reach(self.edges[edge].head, from, net);
            }
            edge = self.edges[edge].sibling;
        }
        let itself = if node < self.inputs { FIXED } else { node };
        if net >= self.copies {
            self.reach(itself, from, net);
        }
        let root = match net == node {
            true if self.vertices[node].copied_in == self.round => self.copies + node,
            true => itself,
            false => net,
        };
        self.reach(root, from, net);
    }

    fn reach(&mut self, to: usize, from: usize, net: usize) {
        let vertex = &mut self.vertices[to];
        if vertex.search != self.search && vertex.stranded_in != self.round {
            (vertex.search, vertex.parent) = (self.search, (from, net));
            if to == FIXED || vertex.demand > 0 {
                self.sink = to;
            }
            self.stack[self.height] = to;
            self.height += 1;
        }
    }

    fn augment(&mut self, source: usize) {
        let mut to = self.sink;
        self.vertices[to].demand = self.vertices[to].demand.saturating_sub(1);
        while to != source {
            let (from, net) = self.vertices[to].parent;
            let net = &mut self.nets[net];
            net.flow = match net.flow {
                _ if net.round != self.round => (from, to),
                (sender, receiver) if from == receiver => (sender, to),
                (_, receiver) => (from, receiver),
            };
            net.round = if net.flow.0 == net.flow.1 { 0 } else { self.round };
            to = from;
        }
    }
}
