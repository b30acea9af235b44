//! Planning one problem, given the plans of smaller ones.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Planner;
use crate::definition::Problem;
use crate::formula::{Factored, Formula, Scaling, Side, name_of};
use crate::graph::{Counts, Network};
use crate::real::Real;
use crate::rules::{Aim, Goal, RULES, Rule};
use crate::spec::{Algorithm, Optimize};

/// Rescaling is the slow part, so only candidates within this factor of the best get it.
pub(super) const CLOSE: f64 = 1.04;

/// Once they are fused, an addition costs as much as this many multiplications.
const MULS_PER_ADD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Request {
    pub problem: Problem,
    pub scaling: Scaling,
    /// An algorithm that applies to the problem.
    pub forced: Option<Algorithm>,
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
    pub(super) fn cost(&self, request: Request, Counts { adds, muls }: Counts) -> (usize, usize) {
        match (self.aim(request.forced), request.scaling) {
            (Aim::Speed, _) => (MULS_PER_ADD * adds + muls, adds),
            (Aim::Muls, _) | (_, Scaling::Table(_)) => (adds + muls, muls),
            (Aim::Ops, _) => (adds + muls, adds),
        }
    }

    fn plan(&mut self, mut request: Request) -> Rc<Factored> {
        if !self.rescales(request.forced) {
            request.scaling = Scaling::None;
        }
        if let Some(plan) = self.plans.get(&request) {
            return plan.clone();
        }
        let has_sides = matches!(request.scaling, Scaling::Doubled(_) | Scaling::Table(_));
        let candidates = self.candidates(request, has_sides, CLOSE);
        let cost = |candidate: &Factored| {
            self.cost(request, surrounded(&candidate.network, request).counts())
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

    /// The ways to factor a problem that cost at most `slack` times the least.
    pub(super) fn candidates(
        &mut self,
        request: Request,
        with_transposes: bool,
        slack: f64,
    ) -> Vec<Factored> {
        let Request { problem, scaling, forced } = request;
        let goal = Goal { problem, scaling, aim: self.aim(forced) };
        let mut all = Vec::new();
        for rule in RULES {
            for formula in formulas(rule, goal, forced) {
                let transposed =
                    (with_transposes && problem.is_symmetric()).then(|| formula.transposed());
                for formula in [formula].into_iter().chain(transposed) {
                    let formula = self.fill(&formula, rule, request);
                    let network = formula.lower();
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
                name: name_of(problem),
                rule: rule.name,
                algorithm,
                formula,
                network,
                transposed_network,
            }
        };
        all.into_iter().map(finish).collect()
    }

    fn fill(&mut self, formula: &Formula, rule: &Rule, parent: Request) -> Formula {
        // These name one step, whose holes are no smaller. The others go on wherever they apply.
        let is_one_step =
            |forced| matches!(forced, Algorithm::ViaDft | Algorithm::ViaDht | Algorithm::Bluestein);
        let forced =
            parent.forced.filter(|&forced| !is_one_step(forced) || rule.carries.contains(&forced));
        formula.filled(|hole| {
            let scaling = hole.scaling.unwrap_or(parent.scaling.flipped_if(hole.transposed));
            // Rules put their multiplications late, so twiddles at the inputs suit the transpose.
            let turned = hole.problem.is_symmetric() && scaling == Scaling::Twiddled(Side::Inputs);
            let plan = self.plan(Request {
                problem: hole.problem,
                scaling: scaling.flipped_if(turned),
                forced: forced.filter(|&forced| applies(hole.problem, forced)),
            });
            Formula::from(plan).transposed_if(turned)
        })
    }
}

/// What a rule offers, to the search or for a forced algorithm.
fn formulas(rule: &Rule, goal: Goal, forced: Option<Algorithm>) -> Vec<Formula> {
    match forced {
        None if (rule.is_searched)(goal) => (rule.expand)(goal),
        Some(forced) if rule.algorithms.contains(&forced) => (rule.expand)(goal),
        Some(forced) if rule.carries.contains(&forced) => {
            let carries = |formula: &Formula| {
                formula.holes().iter().any(|hole| applies(hole.problem, forced))
            };
            (rule.expand)(goal).into_iter().filter(carries).collect()
        }
        _ => Vec::new(),
    }
}

pub(super) fn applies(problem: Problem, algorithm: Algorithm) -> bool {
    let goal = Goal { problem, scaling: Scaling::None, aim: Aim::Muls };
    algorithm == Algorithm::Direct
        || RULES.iter().any(|rule| !formulas(rule, goal, Some(algorithm)).is_empty())
}

/// What reports call a rule that the search chose. One that only passes the work on goes by its part's name.
fn algorithm_of(rule: &Rule, formula: &Formula, was_rescaled: bool) -> Algorithm {
    let parts: Vec<Algorithm> = formula.parts().iter().map(|part| part.algorithm).collect();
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
fn surrounded(network: &Network, Request { problem, scaling, .. }: Request) -> Network {
    let (side, weights) = match scaling {
        Scaling::None => return network.clone(),
        Scaling::Gain => return network.with_gain(Real::arbitrary(0)),
        Scaling::Doubled(side) => (side, Some(problem.multiplicities(side == Side::Inputs))),
        Scaling::Twiddled(side) | Scaling::Table(side) => (side, None),
    };
    let weight = |index: usize| {
        weights.as_ref().map_or_else(|| Real::arbitrary(index), |weights| weights[index])
    };
    let mut weighted = if side == Side::Inputs {
        network.transposed().weighted(weight)
    } else {
        network.weighted(weight)
    };
    weighted.rescale();
    weighted
}
