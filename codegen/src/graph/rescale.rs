//! Removes multiplications by rescaling intermediate values.
//!
//! Dividing a set of sums by c divides the weights that enter the set, and multiplies those that
//! leave it. The map and its additions stay the same. A weight of c that enters becomes free, a
//! weight of 1 that crosses starts to cost, and any other constant merely changes. So for each
//! constant in the network, the best set is a minimum cut.
//!
//! This one move absorbs norms and windows, finds the scaled DCTs, and turns the split radix into
//! the modified split radix of Johnson and Frigo.

use std::collections::BTreeMap;

use super::Network;
use super::network::END;
use crate::real::Real;

/// No value strays further than this from its natural size, which keeps clear of overflow.
const WIDEST_DRIFT: f64 = 1e5;

/// The vertex of the inputs and outputs, which cannot be rescaled.
const FIXED: usize = 0;

impl Network {
    /// Rescales for as long as any constant yields a saving.
    pub fn rescale(&mut self) {
        let mut rescaler = Rescaler::new(self);
        while rescaler.sweep(|_| true) {}
        rescaler.write_back(self);
    }

    /// Rescales by these constants only, and so leaves an algorithm's own multiplications alone.
    pub fn absorb(&mut self, constants: &[Real]) {
        if constants.iter().all(|constant| constant.is_unit()) {
            return;
        }
        let mut rescaler = Rescaler::new(self);
        rescaler.sweep(|size| constants.iter().any(|constant| constant.abs().same(size)));
        rescaler.write_back(self);
    }

    /// The network times a constant, which goes where it costs least.
    pub fn with_gain(&self, gain: Real) -> Network {
        let mut scaled = self.weighted(|_| gain);
        scaled.absorb(&[gain]);
        scaled
    }
}

#[derive(Clone, Copy)]
struct Edge {
    node: usize,
    /// The vertex of the sum that it enters.
    head: usize,
    weight: Real,
    /// The next edge that leaves the same node.
    sibling: usize,
    net: usize,
}

/// The edges that share a value: a node itself, or one product of it. If the set parts their ends,
/// that costs one multiplication, so a net carries one unit of flow.
#[derive(Clone, Copy)]
struct Net {
    node: usize,
    /// The vertices from and to which it carries flow, if `round` is the current one.
    flow: (usize, usize),
    round: usize,
}

/// A sum, or the multiplication that feeds a net.
#[derive(Clone, Copy)]
struct Vertex {
    /// How many more units of flow may end here, in the current round.
    demand: usize,
    visit: usize,
    /// The vertex and net from which the search came.
    parent: (usize, usize),
    drift: f64,
}

/// Net i is node i's own, and net `nodes + e` is the product that edge e is the first to use.
/// Vertices are numbered alike, but every input is [`FIXED`].
///
/// While a constant is tried, each node that it multiplies has a copy, vertex `copies + i`, from
/// which its users draw. The net of that number links the two. Parting them stands for one
/// multiplication that serves both the product's users and the plain ones.
struct Rescaler {
    inputs: usize,
    nodes: usize,
    copies: usize,
    /// For each node, the last round in which it had a copy.
    copied_in: Vec<usize>,
    edges: Vec<Edge>,
    first_edge: Vec<usize>,
    nets: Vec<Net>,
    vertices: Vec<Vertex>,
    round: usize,
    visit: usize,
}

impl Rescaler {
    fn new(network: &Network) -> Rescaler {
        let (inputs, nodes) = (network.inputs, network.nodes());
        let mut first_edge = vec![END; nodes];
        let mut edges = Vec::new();
        for term in network.operands.iter().chain(network.outputs.iter().flatten()) {
            let (node, index) = (term.node, edges.len());
            let head = if index < network.operands.len() { inputs + index / 2 } else { FIXED };
            edges.push(Edge {
                node,
                head,
                weight: term.weight,
                sibling: first_edge[node],
                net: node,
            });
            first_edge[node] = index;
        }
        let owners = (0..nodes).chain(edges.iter().map(|edge| edge.node)).chain(0..nodes);
        let (copies, copied_in) = (nodes + edges.len(), vec![0; nodes]);
        let nets: Vec<Net> = owners.map(|node| Net { node, flow: (END, END), round: 0 }).collect();
        let vertices =
            vec![Vertex { demand: 0, visit: 0, parent: (END, END), drift: 1.0 }; nets.len()];
        let mut rescaler = Rescaler {
            inputs,
            nodes,
            copies,
            copied_in,
            edges,
            first_edge,
            nets,
            vertices,
            round: 0,
            visit: 0,
        };
        (0..nodes).for_each(|node| rescaler.assign_nets(node));
        rescaler
    }

    fn write_back(self, network: &mut Network) {
        let terms = network.operands.iter_mut().chain(network.outputs.iter_mut().flatten());
        terms.zip(&self.edges).for_each(|(term, edge)| term.weight = edge.weight);
    }

    fn assign_nets(&mut self, node: usize) {
        let (edges, first) = (&mut self.edges[..], self.first_edge[node]);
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

    /// Tries each constant once. Tells whether any gave a saving.
    fn sweep(&mut self, is_wanted: impl Fn(Real) -> bool) -> bool {
        // A constant and its reciprocal share a key. A rare clash of keys only loses a chance.
        let mut classes: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (index, edge) in self.edges.iter().enumerate() {
            if edge.net == self.nodes + index && is_wanted(edge.weight.abs()) {
                let size = edge.weight.to_f64().abs();
                classes.entry((size.max(size.recip()) as f32).to_bits()).or_default().push(index);
            }
        }
        let mut moves = Vec::new();
        for class in classes.values() {
            let size = self.edges[class[0]].weight.abs();
            for factor in [size, size.recip()] {
                if let Some((set, saving)) = self.best_set(factor, class) {
                    moves.push((set.len() / saving, class[0], factor, class));
                }
            }
        }
        // A large set uses up constants that several small ones could each have gained from.
        moves.sort_by_key(|&(sums_per_saving, first_edge, ..)| (sums_per_saving, first_edge));
        for &(_, _, factor, class) in &moves {
            if let Some((set, _)) = self.best_set(factor, class) {
                self.divide(&set, factor);
            }
        }
        !moves.is_empty()
    }

    /// The best set of sums to divide by `factor`, and how many multiplications that saves, if any.
    ///
    /// A product by `factor` is free if its users are in the set and its node is not, and a product
    /// by the reciprocal the other way round. So each offers a unit of flow at one end and takes one
    /// at the other. A unit that finds no way out is a saving, and the set is all that it reaches.
    fn best_set(&mut self, factor: Real, class: &[usize]) -> Option<(Vec<usize>, usize)> {
        self.round += 1;
        let mut ends = Vec::new();
        for &index in class {
            let Edge { node, weight, net, .. } = self.edges[index];
            let is_factor = weight.abs().same(factor);
            if net == self.nodes + index && (is_factor || (weight * factor).is_unit()) {
                self.copied_in[node] = self.round;
                ends.push(if is_factor {
                    (net, self.copies + node)
                } else {
                    (self.copies + node, net)
                });
            }
        }
        ends.iter().for_each(|&(_, sink)| self.vertices[sink].demand += 1);
        let stranded: Vec<Vec<usize>> =
            ends.iter().filter_map(|&(source, _)| self.send(source)).collect();
        let mut set = stranded.concat();
        ends.iter().for_each(|&(_, sink)| self.vertices[sink].demand = 0);
        set.retain(|&vertex| vertex < self.nodes);
        set.sort_unstable();
        set.dedup();
        let is_safe = |&sum: &usize| {
            (WIDEST_DRIFT.recip()..WIDEST_DRIFT)
                .contains(&(self.vertices[sum].drift * factor.to_f64()))
        };
        (!set.is_empty() && set.iter().all(is_safe)).then_some((set, stranded.len()))
    }

    /// Sends one unit of flow from a vertex. If it cannot leave, gives the vertices that it reaches.
    fn send(&mut self, source: usize) -> Option<Vec<usize>> {
        self.visit += 1;
        self.vertices[source].visit = self.visit;
        let (mut stack, mut reached) = (vec![source], Vec::new());
        let mut sink = if self.vertices[source].demand > 0 { source } else { END };
        while sink == END {
            let Some(vertex) = stack.pop() else { return Some(reached) };
            reached.push(vertex);
            let is_copied = vertex < self.nodes && self.copied_in[vertex] == self.round;
            self.cross(
                vertex,
                if is_copied { self.copies + vertex } else { vertex },
                &mut stack,
                &mut sink,
            );
            if vertex >= self.copies {
                self.cross(vertex, vertex - self.copies, &mut stack, &mut sink);
            } else if vertex < self.nodes {
                let first = 2 * (vertex - self.inputs);
                self.cross(vertex, self.edges[first].net, &mut stack, &mut sink);
                self.cross(vertex, self.edges[first + 1].net, &mut stack, &mut sink);
            }
        }
        self.augment(source, sink);
        None
    }

    /// Visits the vertices that flow can go to from `from` through a net, and notes one that takes it.
    fn cross(&mut self, from: usize, net: usize, stack: &mut Vec<usize>, sink: &mut usize) {
        let Net { node, flow, round } = self.nets[net];
        let (vertices, visit) = (&mut self.vertices[..], self.visit);
        let mut reach = |to: usize| {
            let vertex = &mut vertices[to];
            if vertex.visit != visit {
                (vertex.visit, vertex.parent) = (visit, (from, net));
                if to == FIXED || vertex.demand > 0 {
                    *sink = to;
                }
                stack.push(to);
            }
        };
        // A full net can only be taken over from its sender, or be redirected by its receiver.
        if round == self.round && from != flow.1 {
            return reach(flow.0);
        }
        let (edges, mut edge) = (&self.edges[..], self.first_edge[node]);
        while edge != END {
            if edges[edge].net == net {
                reach(edges[edge].head);
            }
            edge = edges[edge].sibling;
        }
        let itself = if node < self.inputs { FIXED } else { node };
        if net >= self.copies {
            reach(itself);
        }
        reach(match net == node {
            true if self.copied_in[node] == self.round => self.copies + node,
            true => itself,
            false => net,
        });
    }

    fn augment(&mut self, source: usize, sink: usize) {
        self.vertices[sink].demand = self.vertices[sink].demand.saturating_sub(1);
        let mut to = sink;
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

    /// Divides the sums of a sorted set.
    fn divide(&mut self, set: &[usize], factor: Real) {
        let mut touched = Vec::new();
        for &sum in set {
            self.vertices[sum].drift *= factor.to_f64();
            for edge in &mut self.edges[2 * (sum - self.inputs)..][..2] {
                if set.binary_search(&edge.node).is_err() {
                    edge.weight = edge.weight / factor;
                    touched.push(edge.node);
                }
            }
            let mut index = self.first_edge[sum];
            while index != END {
                let edge = &mut self.edges[index];
                if set.binary_search(&edge.head).is_err() {
                    edge.weight = edge.weight * factor;
                    touched.push(sum);
                }
                index = edge.sibling;
            }
        }
        touched.into_iter().for_each(|node| self.assign_nets(node));
    }
}
