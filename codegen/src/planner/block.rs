//! Two dimensions: a Kronecker product of two axes, each with its share of the taps.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Planner;
use super::axis::{WIRING, wiring};
use crate::definition::{Tap, Task};
use crate::formula::{Factored, Formula};
use crate::graph::Network;
use crate::real::Real;
use crate::rules::reduce;
use crate::spec::{Kind, Scale, Shape, Spec};

/// Rescaling a block with more additions than this would take too long in a macro.
const MOST_ADDS_TO_RESCALE: usize = 6000;

/// One axis, and the weights of its inputs and outputs that it leaves to the whole block.
struct Axis {
    part: Rc<Factored>,
    left_over: [Vec<Real>; 2],
}

impl Planner {
    pub(super) fn block(&mut self, spec: &Spec, task: &Task) -> Factored {
        let scales = [&spec.input_scale, &spec.output_scale];
        let is_fourier = matches!(spec.kind, Kind::Dft | Kind::Rdft);
        let has_table = scales.map(|scale| matches!(scale, Some(Scale::Each(_))));
        let mut tasks = [0, 1].map(|axis| axis_task(spec, task, axis));
        gather_gain(spec, &mut tasks);
        let peels = has_table.map(|has_table| has_table && !is_fourier);
        let [down, across] = tasks.map(|task| self.peeled_axis(task, spec, peels));

        let table = |side: usize, name| {
            let (rows, columns) = (&down.left_over[side], &across.left_over[side]);
            let unit = [spec.input(), spec.output()][side].reals_per_element();
            let scale = scales[side].as_ref().filter(|_| has_table[side]);
            let tap = |index: usize| {
                let factor = Real::from(scale.map_or(1.0, |scale| scale.at(index / unit)));
                Some(Tap {
                    index,
                    weight: factor * rows[index / columns.len()] * columns[index % columns.len()],
                })
            };
            let len = [spec.reals_in(), spec.reals_out()][side];
            wiring(name, len, &(0..len).map(tap).collect::<Vec<_>>(), spec.kind == Kind::Dft)
        };
        let (before, after) = (table(0, "In"), table(1, "Out"));
        let (rule, core) = self.join(spec, &down.part, &across.part, has_table.contains(&true));
        let formula = Formula::product([after, core, before]);
        let mut network = formula.lower();
        if self.rescales(spec.algorithm) && network.counts().adds <= MOST_ADDS_TO_RESCALE {
            network.rescale();
        }
        let longer = if task.lines[0].n > task.lines[1].n { &down } else { &across };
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

    /// A table of scales on one side of the block can take in any weights of an axis on that side.
    /// So the axis is planned for arbitrary ones, and then stripped of whatever it ends with.
    fn peeled_axis(
        &mut self,
        mut task: Task,
        spec: &Spec,
        [peels_inputs, peels_outputs]: [bool; 2],
    ) -> Axis {
        let arbitrary = |peels, len| {
            (0..len).map(|at| if peels { Real::arbitrary(at) } else { Real::ONE }).collect()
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
        let is_fourier = matches!(spec.kind, Kind::Dft | Kind::Rdft);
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
        let is_rows_first = match spec.kind {
            Kind::Rdft => !spec.inverse,
            _ => b_cost * a_in + a_cost * b_out <= a_cost * b_in + b_cost * a_out,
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

/// One axis with its norm, window, order and pruning, but without the user's scales.
fn axis_task(spec: &Spec, task: &Task, axis: usize) -> Task {
    let along = |shape: Shape| Shape::from(shape.dims()[axis]);
    Task::of(&Spec {
        kind: task.lines[axis].kind,
        shape: along(spec.shape),
        inputs: spec.inputs.map(along),
        outputs: spec.outputs.map(along),
        input_scale: None,
        output_scale: None,
        ..spec.clone()
    })
}

/// Moves every uniform factor to the first axis, so that the second's first output is a plain sum.
fn gather_gain(spec: &Spec, [down, across]: &mut [Task; 2]) {
    let first_input =
        across.inputs[0].filter(|_| spec.window.is_none()).map_or(Real::ONE, |tap| tap.weight);
    let first_output =
        if spec.window.is_none() || !spec.inverse { across.outputs[0].weight } else { Real::ONE };
    let moved = first_input * reduce(across.lines[0]).1[0] * first_output;
    let uniform = |scale: &Option<Scale>| {
        if let Some(Scale::Uniform(factor)) = scale { Real::from(*factor) } else { Real::ONE }
    };
    let gain = moved * uniform(&spec.input_scale) * uniform(&spec.output_scale);
    across.outputs.iter_mut().for_each(|tap| tap.weight = tap.weight / moved);
    down.outputs.iter_mut().for_each(|tap| tap.weight = tap.weight * gain);
}

/// Strips the outputs of their weights. Gives the network and the diagonal that does so, and turns
/// `weights`, the extra ones that it was planned with, into those that restore the true axis.
fn peel(network: &Network, weights: &mut [Real]) -> (Network, Formula) {
    let stripping: Vec<Real> = network
        .outputs
        .iter()
        .map(|wire| wire.map_or(Real::ONE, |term| term.weight.abs().recip()))
        .collect();
    weights
        .iter_mut()
        .zip(&stripping)
        .for_each(|(weight, &strip)| *weight = (*weight * strip).recip());
    (
        network.weighted(|index| stripping[index]),
        crate::formula::Sparse::diagonal("D", &stripping).into(),
    )
}
