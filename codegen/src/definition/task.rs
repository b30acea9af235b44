//! A whole declaration, as plain transforms between two layers of weighted wires.

use super::{Line, window};
use crate::integers::bit_reversed;
use crate::real::Real;
use crate::spec::{Kind, Norm, Order, Spec};

/// A weight times one real of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tap {
    pub index: usize,
    pub weight: Real,
}

/// Norms, windows, scales, pruning and bit reversal are all in the taps. The norm's uniform
/// factor is in the outputs'.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Task {
    /// The core: one transform for each axis, outermost first.
    pub lines: Vec<Line>,
    /// How many reals the user's input has.
    pub reals_in: usize,
    /// For each real that the core reads, its source in the user's input. `None` is zero.
    pub inputs: Vec<Option<Tap>>,
    /// For each real of the user's output, its source in the core's.
    pub outputs: Vec<Tap>,
}

impl Task {
    pub fn of(spec: &Spec) -> Task {
        let dims = spec.shape.dims();
        let line = |(axis, &n): (usize, &usize)| {
            let is_complex = spec.kind == Kind::Rdft && axis + 1 < dims.len();
            Line { kind: if is_complex { Kind::Dft } else { spec.kind }, n, inverse: spec.inverse }
        };
        let lines: Vec<Line> = dims.iter().enumerate().map(line).collect();
        let mut inputs = vec![None; spec.input().whole.points() * spec.input().reals_per_element()];
        for (index, tap) in taps(spec, &lines, true).into_iter().enumerate() {
            inputs[tap.index] = Some(Tap { index, ..tap }).filter(|_| !tap.weight.is_zero());
        }
        Task { reals_in: spec.reals_in(), inputs, outputs: taps(spec, &lines, false), lines }
    }

    /// The transform of `x` by its definition, to about one rounding for each axis.
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let read = |from: &[f64], tap: &Tap| (tap.weight * Real::from(from[tap.index])).to_f64();
        let core: Vec<f64> =
            self.inputs.iter().map(|tap| tap.map_or(0.0, |tap| read(x, &tap))).collect();
        let core = match self.lines[..] {
            // The inverse real DFT needs its columns done first.
            [columns, rows] if rows.inverse => rows.apply(&down_columns(columns, &core)),
            [columns, rows] => down_columns(columns, &rows.apply(&core)),
            _ => self.lines[0].apply(&core),
        };
        self.outputs.iter().map(|tap| read(&core, tap)).collect()
    }
}

fn down_columns(line: Line, block: &[f64]) -> Vec<f64> {
    let unit = if line.kind == Kind::Dft { 2 } else { 1 };
    let transposed = |block: &[f64], columns: usize| -> Vec<f64> {
        let column = |column| block.chunks(unit).skip(column).step_by(columns);
        (0..columns).flat_map(column).flatten().copied().collect()
    };
    let columns = transposed(block, block.len() / line.reals_in());
    transposed(&line.apply(&columns), line.reals_out() / unit)
}

/// For each real of the user's input or output, its place on that side of the core.
fn taps(spec: &Spec, lines: &[Line], is_input: bool) -> Vec<Tap> {
    let (side, scale, norm) = if is_input {
        (spec.input(), &spec.input_scale, Real::ONE)
    } else {
        (spec.output(), &spec.output_scale, norm_factor(spec))
    };
    let is_time = is_input != spec.inverse;
    let is_reversed = !is_time && spec.order == Order::BitReversed;
    let mut taps = vec![Tap { index: 0, weight: norm }];
    for ((line, &len), &kept) in lines.iter().zip(side.whole.dims()).zip(side.kept.dims()) {
        let window = spec.window.filter(|_| is_time);
        let mut weights = window.map_or(vec![Real::ONE; len], |shape| window::values(shape, len));
        if spec.norm == Norm::Ortho {
            weigh_ends(line.canonical().kind, is_input, &mut weights);
        }
        let along = |outer: &Tap, j: usize| Tap {
            index: outer.index * len + if is_reversed { bit_reversed(j, len) } else { j },
            weight: outer.weight * weights[j],
        };
        taps = taps.iter().flat_map(|outer| (0..kept).map(move |j| along(outer, j))).collect();
    }
    let width = side.reals_per_element();
    let parts = |(element, tap): (usize, &Tap)| {
        let factor = Real::from(scale.as_ref().map_or(1.0, |scale| scale.at(element)));
        let (first, weight) = (tap.index * width, tap.weight * factor);
        (first..first + width).map(move |index| Tap { index, weight })
    };
    taps.iter().enumerate().flat_map(parts).collect()
}

/// The factor L that a round trip without any norm multiplies by.
pub(crate) fn round_trip_gain(spec: &Spec) -> usize {
    let of_axis = |&n: &usize| match spec.kind {
        Kind::Dft | Kind::Rdft | Kind::Dht | Kind::Hadamard | Kind::Walsh => n,
        Kind::Dct1 => 2 * (n - 1),
        Kind::Dst1 => 2 * (n + 1),
        Kind::Mdct => n / 2,
        _ => 2 * n,
    };
    spec.shape.dims().iter().map(of_axis).product()
}

fn norm_factor(spec: &Spec) -> Real {
    let gain = Real::count(round_trip_gain(spec));
    match (spec.norm, spec.inverse) {
        (Norm::Ortho, _) => gain.recip().sqrt(),
        (Norm::Backward, true) | (Norm::Forward, false) => gain.recip(),
        _ => Real::ONE,
    }
}

/// Applies the weights that make a DCT or DST orthogonal.
fn weigh_ends(kind: Kind, is_input: bool, weights: &mut [Real]) {
    let last = weights.len() - 1;
    let ends: &[usize] = match (kind, is_input) {
        (Kind::Dct1, _) => &[0, last],
        (Kind::Dct2, false) | (Kind::Dct3, true) => &[0],
        (Kind::Dst2, false) | (Kind::Dst3, true) => &[last],
        _ => &[],
    };
    let factor = if is_input { Real::TWO } else { Real::HALF }.sqrt();
    ends.iter().for_each(|&end| weights[end] = weights[end] * factor);
}
