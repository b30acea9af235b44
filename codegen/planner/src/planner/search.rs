//! Planning one problem, given the plans of smaller ones.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::collecting::Collecting;
use crate::costs::planning::{CLOSE, MULS_PER_ADD};
use crate::definition::{Line, Problem};
use crate::formula::{Factored, Formula, ScaledSide, Scaling, name_of, sized, superscripted};
use crate::graph::{Counts, Graph, Network};
use crate::matrix::Matrix;
use crate::real::Real;
use crate::rules::{Aim, Goal, RULES, Rule};
use crate::sorted_map::SortedMap;
use crate::spec::{Algorithm, Optimize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Subproblem {
    pub problem: Problem,
    pub scaling: Scaling,
    /// An algorithm that applies to the problem.
    pub forced: Option<Algorithm>,
}

/// Plans transforms, and remembers their parts.
pub struct Planner {
    pub(super) optimize: Optimize,
    pub(super) plans: SortedMap<Subproblem, Rc<Factored>>,
    pub(super) graphs: SortedMap<Line, Rc<Graph>>,
    pub(super) matrix_numbers: SortedMap<Arc<Matrix>, usize>,
}

impl Planner {
    pub(super) fn aim(&self, forced: Option<Algorithm>) -> Aim {
        match (forced, self.optimize) {
            (Some(Algorithm::Winograd), _) => Aim::Muls,
            (Some(Algorithm::ModifiedSplitRadix), _) | (_, Optimize::Ops) => Aim::Ops,
            _ => Aim::Speed,
        }
    }

    /// Whether to move an algorithm's own constants. A forced one keeps its textbook count.
    pub(super) fn rescales(&self, forced: Option<Algorithm>) -> bool {
        match forced {
            None => self.optimize == Optimize::Ops,
            Some(forced) => matches!(forced, Algorithm::ModifiedSplitRadix | Algorithm::Winograd),
        }
    }

    /// Less is better.
    pub(super) fn cost(
        &self,
        request: &Subproblem,
        Counts { adds, muls }: Counts,
    ) -> (usize, usize) {
        match (self.aim(request.forced), request.scaling) {
            (Aim::Speed, _) => (MULS_PER_ADD * adds + muls, adds),
            (Aim::Muls, _) | (_, Scaling::Table(_)) => (adds + muls, muls),
            (Aim::Ops, _) => (adds + muls, adds),
        }
    }

    fn plan(&mut self, mut request: Subproblem) -> Rc<Factored> {
        if !self.rescales(request.forced) {
            request.scaling = Scaling::None;
        }
        if let Some(plan) = self.plans.get(&request) {
            return plan.clone();
        }
        let has_sides = matches!(request.scaling, Scaling::Doubled(_) | Scaling::Table(_));
        let candidates = self.candidates(&request, has_sides, CLOSE);
        let cost = |candidate: &Factored| {
            self.cost(&request, surrounded(&candidate.network, &request).counts())
        };
        let best = if candidates.len() == 1 {
            candidates.into_iter().next()
        } else {
            candidates.into_iter().min_by_key(cost)
        };
        let plan = Rc::new(best.expect("some rule applies to every problem"));
        self.plans.insert(request, plan.clone());
        plan
    }

    /// The ways to factor a problem that cost at most `slack` times the least. Those of a user's
    /// matrix are checked against it, entry by entry.
    pub(super) fn candidates(
        &mut self,
        request: &Subproblem,
        with_transposes: bool,
        slack: f64,
    ) -> Vec<Factored> {
        let Subproblem { ref problem, scaling, forced } = *request;
        let name = self.name(problem);
        let goal = Goal { problem: problem.clone(), scaling, aim: self.aim(forced) };
        let mut all = Vec::new();
        for rule in RULES {
            for formula in formulas(rule, &goal, forced) {
                let transposed =
                    (with_transposes && problem.is_symmetric()).then(|| formula.transposed());
                for formula in [formula].into_iter().chain(transposed) {
                    let formula = self.fill(&formula, rule, request);
                    let network = formula.lower();
                    if matches!(problem, Problem::Matrix(given) if !given.allows(|j| network.column(j)))
                    {
                        continue;
                    }
                    all.push((
                        self.cost(request, network.counts()).0 as f64,
                        rule,
                        formula,
                        network,
                    ));
                }
            }
        }
        let least = all.iter().fold(f64::INFINITY, |least, candidate| least.min(candidate.0));
        all.retain(|candidate| candidate.0 <= slack * (least + 2.0));
        let finish = |(_, rule, formula, mut network): (f64, &Rule, Formula, Network)| {
            let before = network.counts();
            if self.rescales(forced) {
                network.rescale();
            }
            let algorithm =
                forced.unwrap_or_else(|| algorithm_of(rule, &formula, network.counts() != before));
            let transposed_network = OnceCell::new();
            Factored {
                name: name.clone(),
                rule: rule.name,
                algorithm,
                formula,
                network,
                transposed_network,
            }
        };
        all.into_iter().map(finish).collect_vec()
    }

    /// Matrices are numbered as they are met, since many parts of one may have the same shape.
    fn name(&mut self, problem: &Problem) -> String {
        let Problem::Matrix(matrix) = problem else { return name_of(problem) };
        let next = self.matrix_numbers.entries().len();
        match *self.matrix_numbers.get_or_insert(matrix.clone(), |_| next) {
            0 => name_of(problem),
            number => sized(&superscripted("M", number), matrix.rows(), matrix.columns()),
        }
    }

    fn fill(&mut self, formula: &Formula, rule: &Rule, parent: &Subproblem) -> Formula {
        // These name one step, whose holes are no smaller. The others go on wherever they apply.
        let is_one_step =
            |forced| matches!(forced, Algorithm::ViaDft | Algorithm::ViaDht | Algorithm::Bluestein);
        let forced =
            parent.forced.filter(|&forced| !is_one_step(forced) || rule.carries.contains(&forced));
        formula.filled(|hole| {
            let scaling = hole.scaling.unwrap_or(parent.scaling.flipped_if(hole.transposed));
            // Rules put their multiplications late, so twiddles at the inputs suit the transpose.
            let turned =
                hole.problem.is_symmetric() && scaling == Scaling::Twiddled(ScaledSide::Inputs);
            let plan = self.plan(Subproblem {
                problem: hole.problem.clone(),
                scaling: scaling.flipped_if(turned),
                forced: forced.filter(|&forced| applies(&hole.problem, forced)),
            });
            Formula::from(plan).transposed_if(turned)
        })
    }
}

/// What a rule offers, to the search or for a forced algorithm.
fn formulas(rule: &Rule, goal: &Goal, forced: Option<Algorithm>) -> Vec<Formula> {
    match forced {
        None if (rule.is_searched)(goal.clone()) => (rule.expand)(goal.clone()),
        Some(forced) if rule.algorithms.contains(&forced) => (rule.expand)(goal.clone()),
        Some(forced) if rule.carries.contains(&forced) => {
            let carries = |formula: &Formula| {
                formula.holes().iter().any(|hole| applies(&hole.problem, forced))
            };
            (rule.expand)(goal.clone()).into_iter().filter(carries).collect_vec()
        }
        _ => Vec::new(),
    }
}

pub(super) fn applies(problem: &Problem, algorithm: Algorithm) -> bool {
    let goal = Goal { problem: problem.clone(), scaling: Scaling::None, aim: Aim::Muls };
    algorithm == Algorithm::Direct
        || RULES.iter().any(|rule| !formulas(rule, &goal, Some(algorithm)).is_empty())
}

/// What reports call a rule that the search chose. One that only passes the work on goes by its part's name.
fn algorithm_of(rule: &Rule, formula: &Formula, was_rescaled: bool) -> Algorithm {
    let parts = formula.parts().iter().map(|part| part.algorithm).collect_vec();
    let own = rule.algorithms.first().copied().unwrap_or(Algorithm::Recursive);
    let modified = Algorithm::ModifiedSplitRadix;
    match parts.first() {
        _ if rule.algorithms.contains(&modified) && (was_rescaled || parts.contains(&modified)) => {
            modified
        }
        Some(first) if rule.carries.contains(first) && parts.iter().all(|part| part == first) => {
            *first
        }
        _ => own,
    }
}

/// The network with typical constants around it, absorbed as far as they can be.
fn surrounded(network: &Network, Subproblem { problem, scaling, .. }: &Subproblem) -> Network {
    let (side, weights) = match *scaling {
        Scaling::None => return network.clone(),
        Scaling::Gain => return network.with_gain(Real::arbitrary(0)),
        Scaling::Doubled(side) => (side, Some(problem.multiplicities(side == ScaledSide::Inputs))),
        Scaling::Twiddled(side) | Scaling::Table(side) => (side, None),
    };
    let weight = |index: usize| {
        weights.as_ref().map_or_else(|| Real::arbitrary(index), |weights| weights[index])
    };
    let mut weighted = if side == ScaledSide::Inputs {
        network.transposed().weighted(weight)
    } else {
        network.weighted(weight)
    };
    weighted.rescale();
    weighted
}
