//! A *sweep* is the one kind of loop that large transforms are made of. Each turn reads some
//! reals, works on them, and writes some of the results.
//!
//! A sweep knows nothing of registers. One of its axes is spread over the lanes, so that every lane
//! does what the scalar code would, and the builder finds whatever shuffles the strides need.

use super::lines::{Motion, SweepPort};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::graph::Graph;
use crate::real::Real;
use std::rc::Rc;

/// Turns do not depend on each other, so they may run in any order.
pub(super) struct Sweep {
    /// How far each axis counts, innermost first.
    pub axes: Vec<usize>,
    /// The axis to spread over the lanes. `None` leaves the choice to the strides.
    pub lane_axis: Option<usize>,
    pub reads: Vec<SweepPort>,
    pub body: SweepBody,
    /// Each port, and the index of the result that it gets.
    pub writes: Vec<(SweepPort, usize)>,
}

/// What one turn does to the reals that it has read.
pub(super) enum SweepBody {
    /// Each map works on the results of the one before. A turn takes one lane.
    Lanewise(Vec<LinearMap>),
    /// A DFT, with the parts of each element side by side. A turn takes two lanes.
    Interleaved(Line),
}

pub(super) enum LinearMap {
    /// Run on as many of the values as it takes, and then on the next so many.
    Graph(Rc<Graph>),
    /// For each result, the weight and the index of each value that it adds up.
    Sums(Vec<Vec<(Weight, usize)>>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Weight {
    Fixed(Real),
    /// Read from a table.
    Varying {
        port: SweepPort,
        negated: bool,
    },
}

impl Weight {
    pub fn negated(&self) -> Weight {
        match self.clone() {
            Weight::Fixed(weight) => Weight::Fixed(-weight),
            Weight::Varying { port, negated } => Weight::Varying { port, negated: !negated },
        }
    }

    pub fn port(&self) -> Option<&SweepPort> {
        if let Weight::Varying { port, .. } = self { Some(port) } else { None }
    }

    pub fn port_mut(&mut self) -> Option<&mut SweepPort> {
        if let Weight::Varying { port, .. } = self { Some(port) } else { None }
    }
}

impl LinearMap {
    /// Multiplies each complex value by its own factor, whose two parts follow each other.
    pub fn rotations(factors: &[Weight]) -> LinearMap {
        let product = |re: usize| {
            let (im, cos, sin) = (re + 1, &factors[re], &factors[re + 1]);
            [
                vec![(cos.clone(), re), (sin.negated(), im)],
                vec![(sin.clone(), re), (cos.clone(), im)],
            ]
        };
        LinearMap::Sums((0..factors.len()).step_by(2).flat_map(product).collect_vec())
    }
}

impl Sweep {
    /// The sweep that applies `maps` in turn, and writes the results to `ports` in their order.
    pub fn new(
        axes: Vec<usize>,
        reads: impl IntoIterator<Item = SweepPort>,
        maps: Vec<LinearMap>,
        ports: impl IntoIterator<Item = SweepPort>,
    ) -> Sweep {
        let (reads, writes) =
            (reads.into_iter().collect_vec(), ports.into_iter().zip(0..).collect_vec());
        Sweep { axes, lane_axis: None, reads, body: SweepBody::Lanewise(maps), writes }
    }

    pub fn written(&self) -> impl Iterator<Item = &SweepPort> {
        self.writes.iter().map(|(port, _)| port)
    }

    pub fn overwrites_its_input(&self) -> bool {
        self.written().any(|to| self.reads.iter().any(|from| from.buffer == to.buffer))
    }

    /// The axis to spread over so many lanes. One that jumps about cannot be cut into registers.
    pub fn axis_for(&self, lanes: usize) -> usize {
        let is_even = |axis: &usize| {
            let mut ports = self.reads.iter().chain(self.written());
            ports.all(|port| matches!(port.motion(*axis), Motion::Even(_)))
        };
        let cost = |&axis: &usize| self.cost_along(axis, lanes);
        let cheapest = || (0..self.axes.len()).filter(is_even).min_by_key(cost);
        self.lane_axis.or_else(cheapest).expect("the batch's axes are even")
    }

    /// A guess at the instructions, if `axis` is spread over the lanes.
    fn cost_along(&self, axis: usize, lanes: usize) -> usize {
        let moving = |ports: Vec<&SweepPort>| -> usize {
            let cost = |port: &&SweepPort| match port.motion(axis) {
                _ if lanes == 1 => 1,
                Motion::Even(0 | 1) => 1,
                Motion::Even(-1) => 2,
                // A transpose is shared by all the ports that it serves.
                _ => 2 + 2 * lanes / neighbours(port, &ports, axis).count().min(lanes),
            };
            ports.iter().map(cost).sum()
        };
        let additions = |map: &LinearMap| match map {
            LinearMap::Graph(graph) => graph.counts().adds,
            LinearMap::Sums(_) => 0,
        };
        let arithmetic = match &self.body {
            SweepBody::Lanewise(maps) => maps.iter().map(additions).sum(),
            SweepBody::Interleaved(_) => 0,
        };
        let each = arithmetic
            + moving(self.reads.iter().collect_vec())
            + moving(self.written().collect_vec());
        let count = self.axes[axis];
        each * count.div_ceil(lanes) * (self.axes.iter().product::<usize>() / count)
    }
}

/// The starts of the ports whose reals share registers with those of `port`: the ones that move
/// alike and, if its lanes are not side by side in memory, lie in the gaps between them.
fn neighbours(port: &SweepPort, ports: &[&SweepPort], axis: usize) -> impl Iterator<Item = isize> {
    let spacing = port.motion(axis).spacing();
    let is_near =
        move |other: &SweepPort| spacing <= 1 || other.start.abs_diff(port.start) < spacing;
    let shares = move |other: &&&SweepPort| {
        other.buffer == port.buffer && is_near(other) && other.motions == port.motions
    };
    ports.iter().filter(shares).map(|other| other.start)
}
