//! The graphs and matrices of the small transforms that recipes are made of, each worked out once.

use super::lanewise::Fusion;
use super::machine::Machine;
use super::recipe::mirrors::MirroredMatrix;
use crate::definition::AxisMap;
use crate::graph::Graph;
use crate::planner::Planner;
use crate::sorted_map::SortedMap;
use crate::spec::{Algorithm, Optimize, Spec};
use std::rc::Rc;

pub struct Library {
    pub planner: Planner,
    algorithm: Option<Algorithm>,
    reproducible: bool,
    /// Whether the user chose the arithmetic, so that only whole graphs may be run, lane by lane.
    pub graphs_only: bool,
    /// Whether multiplications are put off where the machine fuses them. See
    /// [`Machine::copies_addends`].
    pub defers: bool,
    /// The axis that straight-line code must end with, where it has the choice.
    pub last_axis: Option<usize>,
    graphs: SortedMap<AxisMap, Rc<Graph>>,
    matrices: SortedMap<AxisMap, Rc<MirroredMatrix>>,
}

impl Library {
    pub fn new(spec: &Spec) -> Self {
        Library {
            planner: Planner::new(spec.optimize),
            algorithm: spec.algorithm,
            reproducible: spec.reproducible,
            graphs_only: spec.reproducible
                || spec.algorithm.is_some()
                || spec.optimize == Optimize::Ops,
            defers: true,
            last_axis: None,
            graphs: SortedMap::default(),
            matrices: SortedMap::default(),
        }
    }

    /// By the forced algorithm, if there is one and it applies to this line.
    pub fn graph(&mut self, line: impl Into<AxisMap>) -> Rc<Graph> {
        let Library { planner, algorithm, graphs, .. } = self;
        graphs.get_or_insert(line.into(), |map| planner.axis_graph(map, *algorithm)).clone()
    }

    pub fn matrix(&mut self, line: &AxisMap) -> Rc<MirroredMatrix> {
        self.matrices.get_or_insert(line.clone(), |line| Rc::new(MirroredMatrix::of(line))).clone()
    }

    pub fn fusion(&self, machine: Machine) -> Fusion {
        match (self.reproducible, machine.fuses()) {
            (true, _) => Fusion::None,
            (false, false) => Fusion::Unshared,
            (false, true) if !self.defers => Fusion::Unshared,
            (false, true) => Fusion::Deferred,
        }
    }
}
