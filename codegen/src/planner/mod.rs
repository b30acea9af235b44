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

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::definition::{Line, Task};
use crate::formula::{Factored, Formula};
use crate::graph::Graph;
use crate::rules::reduce;
use crate::spec::{Algorithm, Error, Key, Named, Norm, Optimize, Spec};
use search::Request;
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
}

/// Plans transforms, and remembers their parts.
pub struct Planner {
    optimize: Optimize,
    plans: BTreeMap<Request, Rc<Factored>>,
    graphs: BTreeMap<Line, Rc<Graph>>,
}

impl Planner {
    /// A planner whose goal overrides that of any [`Spec`].
    pub fn new(optimize: Optimize) -> Self {
        Planner { optimize, plans: BTreeMap::new(), graphs: BTreeMap::new() }
    }

    /// The best graph for a line.
    pub fn graph(&mut self, line: Line) -> Rc<Graph> {
        let line = line.canonical();
        if let Some(graph) = self.graphs.get(&line) {
            return graph.clone();
        }
        let plain =
            Spec { inverse: line.inverse, norm: Norm::None, ..Spec::new(line.kind, line.n) };
        let graph = Rc::new(self.axis(&Task::of(&plain), None).network.to_graph());
        self.graphs.insert(line, graph.clone());
        graph
    }

    /// Factors a declaration with all its options.
    ///
    /// # Errors
    /// If it forces an algorithm that does not apply.
    pub fn solve(&mut self, spec: &Spec) -> Result<Solution, Error> {
        let task = Task::of(spec);
        if let Some(forced) = spec.algorithm.filter(|&forced| !applies(&task, forced)) {
            let names: Vec<String> =
                algorithms(spec).iter().map(|name| format!("`{name}`")).collect();
            let (kind, shape, names) = (spec.kind, spec.shape, names.join(", "));
            let message = format!(
                "`{forced}` does not apply to `{kind}` with n = {shape}; these do: {names}"
            );
            return Err(Error::new(Key::Algorithm, message));
        }
        let whole = if task.lines.len() == 1 {
            self.axis(&task, spec.algorithm)
        } else {
            self.block(spec, &task)
        };
        Ok(Solution {
            algorithm: whole.algorithm,
            tree: Tree::of(&whole),
            graph: whole.network.to_graph(),
            formula: whole.formula,
        })
    }
}

/// The algorithms that a declaration of this kind and size can force.
pub fn algorithms(spec: &Spec) -> Vec<Algorithm> {
    let task = Task::of(spec);
    Algorithm::ALL.iter().copied().filter(|&algorithm| applies(&task, algorithm)).collect()
}

/// In two dimensions it must apply along both, unless one has a single point.
fn applies(task: &Task, algorithm: Algorithm) -> bool {
    let longest = task.lines.iter().map(|line| line.n).max();
    let mut lines = task.lines.iter().filter(|line| line.n > 1 || longest == Some(1));
    lines.all(|&line| search::applies(reduce(line).0.holes()[0].problem, algorithm))
}
