//! Straight-line programs of real additions and multiplications by constants.
//!
//! They are built and simplified as networks, whose constants sit on the edges, and are handed to
//! the back end as a [`Graph`], which has a node for each operation.

mod builder;
mod bundles;
mod flow;
mod nest;
mod network;
mod rescale;
mod savings;
mod transpose;

use crate::real::Real;
pub(crate) use builder::NetworkBuilder;
pub(crate) use network::{Network, Term, Wire};

/// The place of a node in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// The index into [`Graph::nodes`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One value, made from earlier ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    /// The input at this index.
    Input(usize),
    /// The sum.
    Add(NodeId, NodeId),
    /// The first less the second.
    Sub(NodeId, NodeId),
    /// The product with a positive constant other than 1.
    Scale(Real, NodeId),
}

/// A node's value, or its negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signed {
    /// The node.
    pub node: NodeId,
    /// Whether its sign is flipped.
    pub negated: bool,
}

/// Real operations before any fusing. Negations are free.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Additions and subtractions.
    pub adds: usize,
    /// Multiplications.
    pub muls: usize,
}

impl Counts {
    /// Additions plus multiplications.
    pub fn total(self) -> usize {
        self.adds + self.muls
    }
}

/// A linear map, as a program.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    /// How many reals it takes, used or not.
    pub inputs: usize,
    /// Each comes after its operands, and some output depends on it.
    pub nodes: Vec<Node>,
    /// `None` is an exact zero.
    pub outputs: Vec<Option<Signed>>,
}

impl Graph {
    /// What one run costs.
    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        for node in &self.nodes {
            match node {
                Node::Input(_) => {}
                Node::Add(..) | Node::Sub(..) => counts.adds += 1,
                Node::Scale(..) => counts.muls += 1,
            }
        }
        counts
    }
}
