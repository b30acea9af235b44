//! Two dimensions: a Kronecker product of two axes, each with its share of the taps.

use std::cell::OnceCell;
use std::rc::Rc;

use super::axis::{WIRING, wiring};
use super::search::Planner;
use crate::collecting::Collecting;
use crate::costs::planning::MOST_ADDS_TO_RESCALE;
use crate::definition::{Tap, Task};
use crate::formula::{Factored, Formula};
use crate::graph::Network;
use crate::real::Real;
use crate::rules::reduce;
use crate::spec::{Kind, Scale, Spec};

/// One axis, and the weights of its inputs and outputs that it leaves to the whole block.
struct Axis {
    part: Rc<Factored>,
    left_over: [Vec<Real>; 2],
}

impl Planner {
    pub(super) fn block(&mut self, spec: &Spec, task: &Task) -> Factored {
        let scales = [&spec.input_scale, &spec.output_scale];
        let is_fourier = spec.kind.is_fourier();
        let has_table = scales.map(|scale| matches!(scale, Some(Scale::Each(_))));
        let mut tasks = [0, 1].map(|axis| Task::of(&spec.along(axis)));
        gather_gain(spec, &mut tasks);
        let peels = has_table.map(|has_table| has_table && !is_fourier);
        let [down, across] = tasks.map(|task| self.peeled_axis(task, spec, peels));

        let table = |side: usize| {
            let (rows, columns) = (&down.left_over[side], &across.left_over[side]);
            let weight =
                |index: usize| rows[index / columns.len()] * columns[index % columns.len()];
            user_wiring(spec, side == 0, |index| (index, weight(index)))
        };
        let (before, after) = (table(0), table(1));
        let (rule, core) = self.join(spec, &down.part, &across.part, has_table.contains(&true));
        let formula = Formula::product([after, core, before]);
        let mut network = formula.lower();
        if self.rescales(spec.algorithm) && network.counts().adds <= MOST_ADDS_TO_RESCALE {
            network.rescale();
        }
        let longer = if task.lines[0].n() > task.lines[1].n() { &down } else { &across };
        let name = [&down, &across].map(|axis| axis.part.name.trim_end_matches('′')).join(" ⊗ ");
        Factored {
            name,
            rule,
            algorithm: longer.part.algorithm,
            formula,
            network,
            transposed_network: OnceCell::new(),
        }
    }

    /// A block with one axis that is not transformed: copies of the other's transform.
    pub(super) fn copies(&mut self, spec: &Spec, axis: usize, copies: usize) -> Factored {
        let uniform = |scale: &Option<Scale>| {
            scale.clone().filter(|scale| matches!(scale, Scale::Uniform(_)))
        };
        let (input_scale, output_scale) = (uniform(&spec.input_scale), uniform(&spec.output_scale));
        let task = Task::of(&Spec { input_scale, output_scale, ..spec.along(axis) });
        let part = Rc::new(self.axis(&task, spec.algorithm));
        let [before, after] =
            [(true, spec.input()), (false, spec.output())].map(|(is_input, side)| {
                let (unit, rows, columns) =
                    (side.reals_per_element(), side.kept.rows(), side.kept.columns());
                let in_core = |element: usize| {
                    if axis == 0 { element % columns * rows + element / columns } else { element }
                };
                user_wiring(spec, is_input, |real| {
                    (in_core(real / unit) * unit + real % unit, Real::ONE)
                })
            });
        let formula =
            Formula::product([after, Formula::from(part.clone()).repeated(copies, 1), before]);
        Factored {
            name: part.name.clone(),
            rule: WIRING,
            algorithm: part.algorithm,
            network: formula.lower(),
            formula,
            transposed_network: OnceCell::new(),
        }
    }

    /// A table of scales on one side of the block can take in any weights of an axis on that side.
    /// So the axis is planned for arbitrary ones, and then stripped of whatever it ends with.
    fn peeled_axis(
        &mut self,
        mut task: Task,
        spec: &Spec,
        [peels_inputs, peels_outputs]: [bool; 2],
    ) -> Axis {
        let arbitrary = |peels, len| {
            (0..len).map(|at| if peels { Real::arbitrary(at) } else { Real::ONE }).collect_vec()
        };
        let extra: [Vec<Real>; 2] =
            [arbitrary(peels_inputs, task.reals_in), arbitrary(peels_outputs, task.outputs.len())];
        task.inputs
            .iter_mut()
            .flatten()
            .for_each(|tap| tap.weight = tap.weight * extra[0][tap.index]);
        task.outputs
            .iter_mut()
            .zip(&extra[1])
            .for_each(|(tap, &weight)| tap.weight = tap.weight * weight);
        let mut part = self.axis(&task, spec.algorithm);
        let mut left_over = extra;
        if peels_outputs {
            let (network, diagonal) = peel(&part.network, &mut left_over[1]);
            (part.network, part.formula) = (network, Formula::product([diagonal, part.formula]));
        }
        if peels_inputs {
            let (network, diagonal) = peel(&part.network.transposed(), &mut left_over[0]);
            (part.network, part.formula) =
                (network.transposed(), Formula::product([part.formula, diagonal]));
        }
        debug_assert_eq!(part.rule, WIRING);
        Axis { part: Rc::new(part), left_over }
    }

    fn join(
        &self,
        spec: &Spec,
        down: &Rc<Factored>,
        across: &Rc<Factored>,
        has_table: bool,
    ) -> (&'static str, Formula) {
        let (a, b) = (Formula::from(down.clone()), Formula::from(across.clone()));
        let ((a_out, a_in), (b_out, b_in)) = (a.shape(), b.shape());
        let is_fourier = spec.kind.is_fourier();
        if self.rescales(spec.algorithm)
            && !is_fourier
            && !has_table
            && a_out == a_in
            && b_out == b_in
        {
            return ("nested axes", a.nested(b));
        }
        let unit = 1 + usize::from(is_fourier);
        let (a_cost, b_cost) = (down.network.counts().total(), across.network.counts().total());
        let is_rows_first = if spec.kind == Kind::Rdft {
            !spec.inverse
        } else {
            b_cost * a_in + a_cost * b_out <= a_cost * b_in + b_cost * a_out
        };
        let columns = |reals: usize| {
            if is_fourier { a.repeated_complex(1, reals / 2) } else { a.repeated(1, reals) }
        };
        let rows = |reals: usize| {
            if spec.kind == Kind::Dft {
                b.repeated_complex(reals / 2, 1)
            } else {
                b.repeated(reals / unit, 1)
            }
        };
        if is_rows_first {
            ("rows, then columns", Formula::product([columns(b_out), rows(a_in)]))
        } else {
            ("columns, then rows", Formula::product([rows(a_out), columns(b_in)]))
        }
    }
}

/// The matrix between one side in the user's memory and a core, with that side's list of scales.
/// `in_core` gives the place and the weight there of each real, counting row by row.
fn user_wiring(spec: &Spec, is_input: bool, in_core: impl Fn(usize) -> (usize, Real)) -> Formula {
    let (name, side, scale) = if is_input {
        ("In", spec.input(), &spec.input_scale)
    } else {
        ("Out", spec.output(), &spec.output_scale)
    };
    let list = scale.as_ref().filter(|scale| matches!(scale, Scale::Each(_)));
    let unit = side.reals_per_element();
    let mut taps = vec![None; side.reals()];
    for stored in 0..side.reals() {
        let (real, weight) = in_core(side.element_at(stored / unit) * unit + stored % unit);
        let weight = list.map_or(weight, |list| list.at(stored / unit) * weight);
        let (to, index) = if is_input { (real, stored) } else { (stored, real) };
        taps[to] = Some(Tap { index, weight });
    }
    wiring(name, taps.len(), &taps, spec.kind == Kind::Dft)
}

/// Moves every uniform factor to the first axis, so that the second's first output is a plain sum.
fn gather_gain(spec: &Spec, [down, across]: &mut [Task; 2]) {
    let first_input =
        across.inputs[0].filter(|_| spec.window.is_none()).map_or(Real::ONE, |tap| tap.weight);
    let first_output =
        if spec.window.is_none() || !spec.inverse { across.outputs[0].weight } else { Real::ONE };
    let moved = first_input * reduce(across.lines[0].clone()).1[0] * first_output;
    let uniform = |scale: &Option<Scale>| {
        if let Some(Scale::Uniform(factor)) = scale { factor.value() } else { Real::ONE }
    };
    let gain = moved * uniform(&spec.input_scale) * uniform(&spec.output_scale);
    across.outputs.iter_mut().for_each(|tap| tap.weight = tap.weight / moved);
    down.outputs.iter_mut().for_each(|tap| tap.weight = tap.weight * gain);
}

/// Strips the outputs of their weights. Gives the network and the diagonal that does so, and turns
/// `weights`, the extra ones that it was planned with, into those that restore the true axis.
fn peel(network: &Network, weights: &mut [Real]) -> (Network, Formula) {
    let stripping = network
        .outputs
        .iter()
        .map(|wire| wire.map_or(Real::ONE, |term| term.weight.abs().recip()))
        .collect_vec();
    weights
        .iter_mut()
        .zip(&stripping)
        .for_each(|(weight, &strip)| *weight = (*weight * strip).recip());
    (
        network.weighted(|index| stripping[index]),
        crate::formula::Sparse::diagonal("D", &stripping).into(),
    )
}
