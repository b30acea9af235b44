//! The search among rules.
//!
//! Each sub-transform is planned once: every rule that applies is lowered to a network and
//! counted, and the cheapest is kept. Nothing is timed, so one request always gives one answer.

mod axis;
mod block;
mod search;
#[cfg(test)]
mod tests;
mod tree;

use std::rc::Rc;

use crate::collecting::Collecting;
use crate::definition::{AxisMap, Line, Task};
use crate::formula::Formula;
use crate::graph::Graph;
pub use crate::rules::can_factor;
use crate::rules::reduce;
use crate::sorted_map::SortedMap;
use crate::spec::{Algorithm, Error, Key, Named, Optimize, Spec};
pub use search::Planner;
pub use tree::Tree;

/// A whole declaration, factored.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The algorithm that was forced, or else the one nearest the root.
    pub algorithm: Algorithm,
    /// The rule that each sub-transform uses.
    pub tree: Tree,
    /// The factorization, before any constants are moved.
    pub formula: Formula,
    /// The same map, simplified.
    pub graph: Graph,
    /// Whether the graph was rescaled, and so may have other constants than the formula.
    pub is_rescaled: bool,
}

impl Planner {
    /// A planner whose goal overrides that of any [`Spec`].
    pub fn new(optimize: Optimize) -> Self {
        Planner {
            optimize,
            plans: SortedMap::default(),
            graphs: SortedMap::default(),
            matrix_numbers: SortedMap::default(),
        }
    }

    /// The best graph for a line.
    pub fn graph(&mut self, line: Line) -> Rc<Graph> {
        let line = line.canonical();
        if let Some(graph) = self.graphs.get(&line) {
            return graph.clone();
        }
        let graph = Rc::new(self.axis(&Task::plain(line.into()), None).network.to_graph());
        self.graphs.insert(line, graph.clone());
        graph
    }

    /// The best graph for one axis, by a forced algorithm if that applies to it.
    pub fn axis_graph(&mut self, map: &AxisMap, forced: Option<Algorithm>) -> Rc<Graph> {
        if let (AxisMap::Named(line), None) = (map, forced) {
            return self.graph(*line);
        }
        let task = Task::plain(map.clone());
        let forced = forced.filter(|&forced| applies(&task, forced));
        Rc::new(self.axis(&task, forced).network.to_graph())
    }

    /// Factors a declaration with all its options.
    ///
    /// # Errors
    /// If it forces an algorithm that does not apply.
    pub fn solve(&mut self, spec: &Spec) -> Result<Solution, Error> {
        let spec = &spec.linear();
        let task = Task::of(spec);
        if let Some(forced) = spec.algorithm.filter(|&forced| !applies(&task, forced)) {
            let names: Vec<String> =
                algorithms(spec).iter().map(|name| format!("`{name}`")).collect_vec();
            let (kind, shape, names) = (spec.kinds(), spec.shape, names.join(", "));
            let message = format!(
                "`{forced}` does not apply to `{kind}` with n = {shape}; these do: {names}"
            );
            return Err(Error::new(Key::Algorithm, message));
        }
        let whole = match spec.only_axis {
            Some(axis) => self.copies(spec, axis, task.copies),
            None if task.lines.len() == 1 => self.axis(&task, spec.algorithm),
            None => self.block(spec, &task),
        };
        Ok(Solution {
            algorithm: whole.algorithm,
            tree: Tree::of(&whole),
            graph: whole.network.to_graph(),
            formula: whole.formula,
            is_rescaled: self.rescales(spec.algorithm),
        })
    }
}

/// The algorithms that a declaration of this kind and size can force.
pub fn algorithms(spec: &Spec) -> Vec<Algorithm> {
    let task = Task::of(spec);
    Algorithm::ALL.iter().copied().filter(|&algorithm| applies(&task, algorithm)).collect_vec()
}

/// In two dimensions it must apply along both, unless one has a single point.
fn applies(task: &Task, algorithm: Algorithm) -> bool {
    let longest = task.lines.iter().map(|line| line.n()).max();
    let mut lines = task.lines.iter().filter(|line| line.n() > 1 || longest == Some(1));
    lines.all(|line| search::applies(&reduce(line.clone()).0.holes()[0].problem, algorithm))
}
