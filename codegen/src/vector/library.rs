//! The graphs and matrices of the small transforms that recipes are made of, each worked out once.

use super::lanewise::Fusion;
use super::machine::Machine;
use super::recipe::dense::Matrix;
use crate::definition::Line;
use crate::graph::Graph;
use crate::planner::Planner;
use crate::spec::{Algorithm, Norm, Optimize, Spec};
use std::collections::BTreeMap;
use std::rc::Rc;

pub(crate) struct Library {
    pub planner: Planner,
    algorithm: Option<Algorithm>,
    reproducible: bool,
    /// Whether the user chose the arithmetic, so that only whole graphs may be run, lane by lane.
    pub graphs_only: bool,
    forced: BTreeMap<Line, Rc<Graph>>,
    matrices: BTreeMap<Line, Rc<Matrix>>,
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
            forced: BTreeMap::new(),
            matrices: BTreeMap::new(),
        }
    }

    /// By the forced algorithm, if there is one and it applies to this line.
    pub fn graph(&mut self, line: Line) -> Rc<Graph> {
        let Library { planner, algorithm, forced, .. } = self;
        if algorithm.is_none() {
            return planner.graph(line);
        }
        let solve = || {
            let plain = Spec {
                inverse: line.inverse,
                norm: Norm::None,
                algorithm: *algorithm,
                ..Spec::new(line.kind, line.n)
            };
            planner
                .solve(&plain)
                .map_or_else(|_| planner.graph(line), |solution| solution.graph.into())
        };
        forced.entry(line).or_insert_with(solve).clone()
    }

    pub fn matrix(&mut self, line: Line) -> Rc<Matrix> {
        self.matrices.entry(line).or_insert_with(|| Rc::new(Matrix::of(line))).clone()
    }

    pub fn fusion(&self, machine: Machine) -> Fusion {
        match (self.reproducible, machine.fuses()) {
            (true, _) => Fusion::None,
            (false, false) => Fusion::Unshared,
            (false, true) => Fusion::Deferred,
        }
    }
}
