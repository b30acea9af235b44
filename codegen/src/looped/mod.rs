//! Transforms too long for straight-line code, as loops over small graphs and static tables.
//!
//! - [`reduction`] writes each kind as a core between two [`sparse`] steps, which also take the
//!   norm, window, scales and pruning.
//! - The core is a [`fourier`] transform, a [`convolution`] or a [`hadamard`] transform.
//! - All of them are made of [`sweep`]s over [`lines`], which an [`assembly`] turns into passes.
//!
//! The arithmetic in extended precision is done once, in [`Looped::new`], for all machines.

mod assembly;
mod convolution;
mod fourier;
mod hadamard;
mod lines;
mod products;
mod radices;
mod reduction;
mod sparse;
mod sweep;
#[cfg(test)]
mod tests;

use crate::definition::hadamard::paley_order;
use crate::definition::{Line, Task};
use crate::real::Real;
use crate::spec::{Algorithm, Error, Key, Kind, Named, Order, Spec};
use crate::vector::library::Library;
use crate::vector::program::Program;
use assembly::Assembly;
use convolution::Bluestein;
use fourier::{Fourier, Gain, Reversed};
use hadamard::Hadamard;
pub(crate) use lines::Lines;
use radices::Goal;
use reduction::Reduction;
use sparse::Rolled;

/// The longest axis that is done without these loops.
pub(crate) const LONGEST_STRAIGHT: usize = 64;

/// A one-dimensional transform, planned as far as it can be without a machine.
pub(crate) struct Looped {
    line: Line,
    /// `None` where the core works on the user's data as it is.
    before: Option<Rolled>,
    after: Option<Rolled>,
    core_line: Line,
    core: Core,
    /// Whether the output is written only after the core, which fits in it.
    fills_output: bool,
    pub algorithm: Algorithm,
}

enum Core {
    Fourier(Fourier, Real),
    Bluestein(Bluestein),
    Hadamard(Hadamard),
    Walsh(Real),
}

impl Looped {
    /// For one axis that is longer than [`LONGEST_STRAIGHT`].
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        // The core does the bit reversal, so that the taps only weigh.
        let task = Task::of(&Spec { order: Order::Natural, ..spec.clone() });
        let line = task.lines[0];
        let algorithm = chosen_algorithm(spec, line)?;
        let Reduction { mut before, core: core_line, mut after } = Reduction::of(line);
        let inputs = task.inputs[..spec.reals_in()].iter();
        before.weigh_inputs(
            &inputs.map(|tap| tap.map_or(Real::ZERO, |tap| tap.weight)).collect::<Vec<_>>(),
        );
        after.weigh_outputs(|index| Some(task.outputs.get(index)?.weight));

        // A step that only scales hands its factor on.
        let mut steps = [before, after].map(Some);
        let mut gain = Real::ONE;
        for slot in &mut steps {
            if let Some(factor) =
                slot.as_ref().and_then(|step| step.uniform_gain(core_line.reals_in()))
            {
                (*slot, gain) = (None, gain * factor);
            }
        }
        if let Some(step) = steps.iter_mut().flatten().next() {
            step.weigh_outputs(|_| Some(gain));
            gain = Real::ONE;
        }
        let [before, after] = steps.map(|step| Some(step?.rolled()));
        let core = Core::new(spec, core_line, gain);
        let fits = matches!(core, Core::Fourier(..)) && core_line.reals_in() <= spec.reals_out();
        let fills_output = fits && after.is_some();
        Ok(Looped { line, before, after, core_line, core, fills_output, algorithm })
    }

    /// Adds the passes that transform each of `source` into `target`, and says what they do.
    pub fn append(
        &self,
        library: &mut Library,
        program: &mut Program,
        source: &Lines,
        target: &Lines,
    ) -> String {
        let assembly = &mut Assembly::new(library, program);
        let Line { kind, n, inverse } = self.core_line;
        let middle = (self.before.is_some() || self.after.is_some()).then(|| match kind {
            Kind::Dft => assembly.complex_scratch(source, n),
            _ => assembly.real_scratch(source, n),
        });
        let (before, after) =
            (self.before.as_ref().zip(middle.as_ref()), self.after.as_ref().zip(middle.as_ref()));
        if let Some((step, middle)) = before {
            step.append(assembly, &[source], middle);
        }
        let sides = [
            before.map_or(source, |(_, middle)| middle),
            after.map_or(target, |(_, middle)| middle),
        ];
        let [from, to] = sides
            .map(|side| if kind == Kind::Dft && inverse { side.swapped() } else { side.clone() });
        let has_room = self.fills_output && target.is_contiguous() && from.buffer != target.buffer;
        assembly.spare_output = has_room.then(|| target.clone());
        let strategy = match &self.core {
            Core::Fourier(fourier, gain) => {
                fourier.append(assembly, &from, &to, Gain::Uniform(*gain))
            }
            Core::Bluestein(bluestein) => bluestein.append(assembly, &from, &to),
            Core::Hadamard(hadamard) => hadamard.append(assembly, &from, &to),
            Core::Walsh(gain) => hadamard::walsh(assembly, n, &from, &to, *gain),
        };
        if let Some((step, middle)) = after {
            step.append(assembly, &[middle], target);
        }
        if self.line.kind == kind { strategy } else { format!("{} through {strategy}", self.line) }
    }
}

impl Core {
    fn new(spec: &Spec, line: Line, gain: Real) -> Self {
        let goal = Goal::of(spec);
        let reversed = match (spec.order, line.inverse) {
            (Order::Natural, _) => Reversed::Neither,
            (Order::BitReversed, false) => Reversed::Output,
            (Order::BitReversed, true) => Reversed::Input,
        };
        match line.kind {
            Kind::Hadamard => Core::Hadamard(Hadamard::new(line, goal, gain)),
            Kind::Walsh => Core::Walsh(gain),
            _ if spec.algorithm == Some(Algorithm::Bluestein) || !radices::is_smooth(line.n) => {
                Core::Bluestein(Bluestein::new(line.n, goal, gain))
            }
            _ => Core::Fourier(Fourier::new(line.n, goal, reversed), gain),
        }
    }
}

/// The algorithms that loops can follow, the one that they choose first.
fn algorithms(line: Line, order: Order) -> Vec<Algorithm> {
    let is_fourier = matches!(line.kind, Kind::Dft | Kind::Rdft);
    let is_power = line.kind == Kind::Dft && line.n.is_power_of_two();
    let is_signs = matches!(line.kind, Kind::Hadamard | Kind::Walsh);
    let applies = [
        (Algorithm::CooleyTukey, is_fourier && radices::is_smooth(line.n)),
        (Algorithm::Bluestein, is_fourier && order == Order::Natural),
        (Algorithm::Radix2Dif, is_power),
        (Algorithm::Radix4, is_power),
        (Algorithm::Recursive, is_signs && paley_order(line.n) < line.n),
        (Algorithm::ViaDft, line.kind != Kind::Dft && !(is_signs && paley_order(line.n) < line.n)),
    ];
    applies.into_iter().filter(|&(_, applies)| applies).map(|(algorithm, _)| algorithm).collect()
}

fn chosen_algorithm(spec: &Spec, line: Line) -> Result<Algorithm, Error> {
    let possible = algorithms(line, spec.order);
    let algorithm = spec.algorithm.unwrap_or(possible[0]);
    if possible.contains(&algorithm) {
        return Ok(algorithm);
    }
    let names: Vec<String> =
        possible.iter().map(|algorithm| format!("`{}`", algorithm.name())).collect();
    let message = format!(
        "a transform this large runs as loops, which cannot follow `{algorithm}` for {line}; \
         use {}, or leave `algorithm` out",
        names.join(" or ")
    );
    Err(Error::new(Key::Algorithm, message))
}
