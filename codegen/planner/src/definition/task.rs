//! A whole declaration, as plain transforms between two layers of weighted wires.

use kronel_maths::{Divisor, Line, window};

use super::AxisMap;
use crate::collecting::Collecting;
use crate::integers::bit_reversed;
use crate::real::Real;
use crate::spec::{Basis, Kind, Norm, Order, Spec};

/// A weight times one real of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    pub index: usize,
    pub weight: Real,
}

/// Norms, windows, scales, pruning, layouts and bit reversal are all in the taps. The norm's
/// uniform factor is in the outputs'.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    /// The core: one transform for each axis that has one, outermost first.
    pub lines: Vec<AxisMap>,
    /// How many cores lie back to back: the length of an axis that is not transformed, or 1.
    pub copies: usize,
    /// How many reals the user's input has.
    pub reals_in: usize,
    /// For each real that the core reads, its source in the user's input. `None` is zero.
    pub inputs: Vec<Option<Tap>>,
    /// For each real of the user's output, its source in the core's.
    pub outputs: Vec<Tap>,
}

impl Task {
    /// The task of [`Spec::linear`].
    pub fn of(spec: &Spec) -> Task {
        let spec = &spec.linear();
        let dims = spec.shape.dims();
        let lines = spec.axes().map(|axis| line_along(spec, axis)).collect_vec();
        let copies = spec.only_axis.map_or(1, |axis| dims[1 - axis]);
        let mut inputs = vec![None; spec.input().whole.points() * spec.input().reals_per_element()];
        for (index, tap) in taps(spec, true).into_iter().enumerate() {
            inputs[tap.index] = Some(Tap { index, ..tap }).filter(|_| !tap.weight.is_zero());
        }
        Task { reals_in: spec.reals_in(), inputs, outputs: taps(spec, false), lines, copies }
    }

    /// One axis, with nothing around it.
    pub fn plain(map: AxisMap) -> Task {
        let wires = |len| (0..len).map(|index| Tap { index, weight: Real::ONE });
        let (reals_in, outputs) = (map.reals_in(), wires(map.reals_out()).collect_vec());
        Task {
            lines: vec![map],
            copies: 1,
            reals_in,
            inputs: wires(reals_in).map(Some).collect_vec(),
            outputs,
        }
    }

    /// The transform of `x` by its definition, to about one rounding for each axis.
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let read = |from: &[f64], tap: &Tap| (tap.weight * Real::from(from[tap.index])).to_f64();
        let core = self.inputs.iter().map(|tap| tap.map_or(0.0, |tap| read(x, &tap))).collect_vec();
        let core = match &self.lines[..] {
            // The inverse real DFT needs its columns done first.
            [columns, rows] if rows.named().is_some_and(|line| line.inverse) => {
                rows.apply(&down_columns(columns, &core))
            }
            [columns, rows] => down_columns(columns, &rows.apply(&core)),
            _ => self.lines[0].apply(&core),
        };
        self.outputs.iter().map(|tap| read(&core, tap)).collect_vec()
    }
}

fn down_columns(line: &AxisMap, block: &[f64]) -> Vec<f64> {
    let unit = if line.is(Kind::Dft) { 2 } else { 1 };
    let transposed = |block: &[f64], columns: usize| -> Vec<f64> {
        let column = |column| block.chunks(unit).skip(column).step_by(columns);
        (0..columns).flat_map(column).flatten().copied().collect_vec()
    };
    let columns = transposed(block, block.len() / line.reals_in());
    transposed(&line.apply(&columns), line.reals_out() / unit)
}

/// For each real of the user's input or output, its place on that side of the core.
fn taps(spec: &Spec, is_input: bool) -> Vec<Tap> {
    let (side, scale, norm) = if is_input {
        (spec.input(), &spec.input_scale, Real::ONE)
    } else {
        (spec.output(), &spec.output_scale, norm_factor(spec))
    };
    let is_time = is_input != spec.inverse;
    let is_reversed = !is_time && spec.order == Order::BitReversed;
    let (whole, kept) = (side.whole.dims(), side.kept.dims());
    let along = |axis: usize| -> Vec<Tap> {
        let len = whole[axis];
        // A core's own elements lie side by side.
        let stride = if spec.only_axis == Some(0) { &whole[..axis] } else { &whole[axis + 1..] };
        let stride: usize = stride.iter().product();
        let is_transformed = spec.axes().contains(&axis);
        let mut weights = vec![Real::ONE; len];
        if let Some(shape) = spec.window.filter(|_| is_time && is_transformed) {
            window::fill(shape, &mut weights);
        }
        if spec.norm == Norm::Ortho
            && is_transformed
            && let Some(line) = line_along(spec, axis).named()
        {
            weigh_ends(line, is_input, &mut weights);
        }
        let place = |j| if is_reversed && is_transformed { bit_reversed(j, len) } else { j };
        (0..kept[axis]).map(|j| Tap { index: place(j) * stride, weight: weights[j] }).collect_vec()
    };
    let mut taps = vec![Tap { index: 0, weight: norm }];
    for inner in (0..whole.len()).map(along) {
        let both = |a: &Tap, b: &Tap| Tap { index: a.index + b.index, weight: a.weight * b.weight };
        taps = taps.iter().flat_map(|a| inner.iter().map(move |b| both(a, b))).collect_vec();
    }
    let width = side.reals_per_element();
    let parts = |place: usize| {
        let tap = taps[side.element_at(place)];
        let factor = scale.as_ref().map_or(Real::ONE, |scale| scale.at(place));
        let (first, weight) = (tap.index * width, tap.weight * factor);
        (first..first + width).map(move |index| Tap { index, weight })
    };
    (0..taps.len()).flat_map(parts).collect_vec()
}

/// The plain transform along an axis.
fn line_along(spec: &Spec, axis: usize) -> AxisMap {
    match spec.kind_along(axis) {
        Basis::Named(kind) => {
            Line { kind, n: spec.shape.dims()[axis], inverse: spec.inverse }.into()
        }
        Basis::Matrix(matrix) => AxisMap::Matrix(matrix.entries),
    }
}

/// The factor L that a round trip without any norm multiplies by.
pub fn round_trip_gain(spec: &Spec) -> usize {
    spec.axes().filter_map(|axis| line_along(spec, axis).named()).map(Line::gain).product()
}

fn norm_factor(spec: &Spec) -> Real {
    Divisor::of(spec.norm, spec.inverse).factor(Real::count(round_trip_gain(spec)))
}

/// Applies the weights that make a DCT or DST orthogonal.
fn weigh_ends(line: Line, is_input: bool, weights: &mut [Real]) {
    let (reading, square) =
        if is_input { (line, Real::TWO) } else { (line.inverted(), Real::HALF) };
    for (_, weight) in weights.iter_mut().enumerate().filter(|&(j, _)| reading.is_input_end(j)) {
        *weight = *weight * square.sqrt();
    }
}
