//! One axis with its taps: the candidates for the core compete with the real weights in place.

use std::cell::OnceCell;
use std::rc::Rc;

use super::search::{Planner, Subproblem, applies};
use crate::collecting::Collecting;
use crate::costs::planning::CLOSE;
use crate::definition::{Tap, Task};
use crate::formula::{Factored, Formula, ScaledSide, Scaling, Sparse};
use crate::real::Real;
use crate::rules::reduce;
use crate::sorting::Sorting;
use crate::spec::{Algorithm, Kind};

/// Stands for the rule of a formula that only weighs and reorders the sides of one transform.
pub(super) const WIRING: &str = "weights";

impl Planner {
    /// Solves a task with one line.
    pub(super) fn axis(&mut self, task: &Task, forced: Option<Algorithm>) -> Factored {
        let line = &task.lines[0];
        let (core, own_weights) = reduce(line.clone());
        let hole = &core.holes()[0];
        // A factor that both sides' weights hold is absorbed more surely as one constant.
        let is_scaled = task.outputs.iter().any(|tap| !tap.weight.is_unit());
        let moves = !self.rescales(forced) && (is_scaled || own_weights[0] == Real::TWO);
        let shared = if moves { own_weights[own_weights.len() / 2] } else { Real::ONE };
        let weigh = |(tap, &weight): (&Option<Tap>, &Real)| {
            tap.map(|tap| Tap { weight: tap.weight * weight / shared, ..tap })
        };
        let inputs = task.inputs.iter().zip(&own_weights).map(weigh).collect_vec();
        let weights_in = inputs.iter().flatten().map(|tap| tap.weight).collect_vec();
        let weights_out = task.outputs.iter().map(|tap| tap.weight * shared).collect_vec();

        let is_complex = line.is(Kind::Dft);
        let before = wiring("In", task.reals_in, &inputs, is_complex);
        let output = |(&tap, &weight)| Some(Tap { weight, ..tap });
        let outputs = task.outputs.iter().zip(&weights_out).map(output).collect_vec();
        let after = wiring("Out", line.reals_out(), &outputs, is_complex);

        let request = Subproblem {
            problem: hole.problem.clone(),
            scaling: scaling_of(&weights_in, &weights_out).flipped_if(hole.transposed),
            forced: forced.filter(|&forced| applies(&hole.problem, forced)),
        };
        let is_pruned = weights_in.len() < line.reals_in() || weights_out.len() < line.reals_out();
        let constants = distinct(weights_in.iter().chain(&weights_out));
        let is_plain = !is_pruned && constants.iter().all(|constant| constant.is_unit());
        // Weights seldom change the order of the candidates by much, but pruning does.
        let candidates =
            self.candidates(&request, !is_plain, if is_pruned { f64::INFINITY } else { CLOSE });
        let wired = candidates.into_iter().map(Rc::new).map(|part| {
            let formula = Formula::product([
                after.clone(),
                core.filled(|_| part.clone().into()),
                before.clone(),
            ]);
            let mut network = formula.lower();
            if self.rescales(request.forced) && !is_plain {
                network.rescale();
            } else {
                network.absorb(&constants);
            }
            let name = format!("{}′", part.name);
            Factored {
                name,
                rule: WIRING,
                algorithm: part.algorithm,
                formula,
                network,
                transposed_network: OnceCell::new(),
            }
        });
        wired
            .min_by_key(|whole| self.cost(&request, whole.network.counts()))
            .expect("some rule applies to every problem")
    }
}

/// The matrix with a tap, or nothing, in each row.
pub(super) fn wiring(
    name: &str,
    columns: usize,
    taps: &[Option<Tap>],
    is_complex: bool,
) -> Formula {
    let unit = 1 + usize::from(is_complex);
    let rows = taps.iter().step_by(unit).map(|tap| tap.map(|tap| (tap.index / unit, tap.weight)));
    Sparse { complex: is_complex, ..Sparse::real(name, columns / unit, rows) }.into()
}

/// The magnitudes that occur, each once.
fn distinct<'a>(weights: impl IntoIterator<Item = &'a Real>) -> Vec<Real> {
    let mut sizes = weights.into_iter().map(|weight| weight.abs()).collect_vec();
    sizes.order_by_number(|it| it.to_f64());
    sizes.dedup_by(|a, b| a.same(*b));
    sizes
}

/// The kind of surroundings that these weights are most like.
fn scaling_of(inputs: &[Real], outputs: &[Real]) -> Scaling {
    match (&distinct(inputs)[..], &distinct(outputs)[..]) {
        (_, [_, _, _, ..]) => Scaling::Table(ScaledSide::Outputs),
        ([_, _, _, ..], _) => Scaling::Table(ScaledSide::Inputs),
        ([input], [output]) if (*input * *output).is_one() => Scaling::None,
        ([end, _], [output]) if (*end * *output).is_one() => Scaling::Doubled(ScaledSide::Inputs),
        _ => Scaling::Gain,
    }
}
