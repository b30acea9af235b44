//! The transform along one long axis: a core, between two sparse steps that may be missing.

use super::LONGEST_STRAIGHT;
use super::assembly::Assembly;
use super::convolution::BluesteinDft;
use super::fourier::{Gain, RadixGoal, Reversed, StagedDft, is_smooth, rough_part};
use super::fusible::FusibleStep;
use super::hadamard::{self, HadamardPasses};
use super::lines::Lines;
use super::reduction::ReductionChain;
use super::rolled::Rolled;
use super::rough::RoughDft;
use super::sparse::StepMatrix;
use crate::collecting::Collecting;
use crate::definition::hadamard::paley_order;
use crate::definition::{Line, Task};
use crate::real::Real;
use crate::spec::{Algorithm, Error, Key, Kind, Named, Order, Spec};

/// A one-dimensional transform, planned as far as it can be without a machine. So the arithmetic in
/// extended precision is done once for all of them.
pub(crate) struct LongAxis {
    line: Line,
    /// `None` where the core works on the user's data as it is.
    before: Option<SideStep>,
    after: Option<SideStep>,
    core_line: Line,
    core: LongCore,
    pub algorithm: Algorithm,
}

/// A sparse step beside the core, in both forms that it may run in.
struct SideStep {
    alone: Rolled,
    fusible: Option<FusibleStep>,
}

enum LongCore {
    Staged(StagedDft, Real),
    Rough(RoughDft),
    Hadamard(HadamardPasses),
    Walsh(Real),
}

impl LongAxis {
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        LongAxis::reduced(spec, ReductionChain::of)
    }

    /// Another plan for a forward `rdft` of even length: passes on real data, as an odd length has.
    /// It saves the step after the half-length `dft`, but its bins may fill the lanes badly.
    pub fn unhalved(spec: &Spec) -> Option<Self> {
        let &[n] = spec.shape.dims() else { return None };
        let is_free = RadixGoal::of(spec) == RadixGoal::Speed && spec.algorithm.is_none();
        let applies = spec.kind == Kind::Rdft && !spec.inverse && n % 2 == 0 && is_smooth(n);
        let plan = || LongAxis::reduced(spec, |line| ReductionChain::down_to(line, |_| true)).ok();
        (is_free && applies).then(plan)?
    }

    fn reduced(spec: &Spec, reduce: impl Fn(Line) -> ReductionChain) -> Result<Self, Error> {
        // The core does the bit reversal, so that the taps only weigh.
        let task = Task::of(&Spec { order: Order::Natural, ..spec.clone() });
        let line = task.lines[0].named().expect("a matrix has loops of its own");
        let ReductionChain { mut before, core: core_line, mut after } = reduce(line);
        let algorithm = chosen_algorithm(spec, line, core_line)?;
        let inputs = task.inputs[..spec.reals_in()].iter();
        before.weigh_inputs(
            &inputs.map(|tap| tap.map_or(Real::ZERO, |tap| tap.weight)).collect_vec(),
        );
        after.weigh_outputs(|index| Some(task.outputs.get(index)?.weight));

        // A step that only scales hands its factor on: to the other step, or else to the core.
        let factors = [
            before.uniform_gain(core_line.reals_in(), |_| false),
            after.uniform_gain(core_line.reals_out(), |index| core_line.is_absent(index)),
        ];
        let mut gain = factors.iter().flatten().fold(Real::ONE, |gain, &factor| gain * factor);
        let mut steps =
            [factors[0].is_none().then_some(before), factors[1].is_none().then_some(after)];
        if let Some(step) = steps.iter_mut().flatten().next() {
            step.weigh_outputs(|_| Some(gain));
            gain = Real::ONE;
        }
        let core = LongCore::new(spec, core_line, gain);
        let [mut before, mut after] = steps;
        if is_swapped(core_line) {
            before.iter_mut().for_each(StepMatrix::swap_outputs);
            after.iter_mut().for_each(StepMatrix::swap_inputs);
        }
        let before = before.map(|step| SideStep {
            fusible: FusibleStep::of_inputs(&step, core_line.elements_in()),
            alone: step.rolled(),
        });
        let after = after.map(|step| SideStep {
            fusible: FusibleStep::of_outputs(&step, core_line.n),
            alone: step.rolled(),
        });
        Ok(LongAxis { line, before, after, core_line, core, algorithm })
    }

    /// Adds the passes that transform each of `source` into `target`, and says what they do.
    pub fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        let kind = self.core_line.kind;
        let [mut before, mut after] = [&self.before, &self.after].map(Option::as_ref);
        let mut staged = None;
        if let LongCore::Staged(dft, gain) = &self.core {
            let fusible = [before, after].map(|step| step?.fusible.as_ref());
            let schedule = dft.schedule(assembly, source, before.is_some(), fusible);
            before = before.filter(|_| schedule.before.is_none());
            after = after.filter(|_| schedule.after.is_none());
            staged = Some((schedule, Gain::Uniform(*gain)));
        }

        let mut scratch = |(len, unit): (usize, usize)| match &self.core {
            LongCore::Rough(dft) if dft.permutes() => assembly.real_scratch(source, len * unit),
            _ if unit == 1 => assembly.real_scratch(source, len),
            _ => assembly.complex_scratch(source, len),
        };
        let entry = before.map(|_| scratch(self.core_line.elements_in()));
        let reused = entry.clone().filter(|_| kind != Kind::Rdft);
        let exit = after.map(|_| reused.unwrap_or_else(|| scratch(self.core_line.elements_out())));
        // A step swaps the parts itself.
        let side = |scratch: &Option<Lines>, lines: &Lines, step: &Option<SideStep>| match scratch {
            Some(scratch) => scratch.clone(),
            None if step.is_none() && is_swapped(self.core_line) => lines.swapped(),
            None => lines.clone(),
        };
        let (from, to) = (side(&entry, source, &self.before), side(&exit, target, &self.after));

        before.iter().for_each(|step| step.alone.append(assembly, &[source], &from));
        let strategy = match &self.core {
            LongCore::Staged(..) => {
                let (schedule, gain) = staged.expect("it was scheduled");
                schedule.append(assembly, [&from, &to], gain)
            }
            LongCore::Rough(dft) => dft.append(assembly, &from, &to),
            LongCore::Hadamard(hadamard) => hadamard.append(assembly, &from, &to),
            LongCore::Walsh(gain) => hadamard::walsh(assembly, self.line.n, &from, &to, *gain),
        };
        after.iter().for_each(|step| step.alone.append(assembly, &[&to], target));
        [entry, exit].iter().flatten().for_each(|scratch| assembly.release(scratch));
        if self.line.kind == kind { strategy } else { format!("{} through {strategy}", self.line) }
    }
}

impl LongCore {
    fn new(spec: &Spec, line: Line, gain: Real) -> Self {
        let (goal, forward) = (RadixGoal::of(spec), Line::forward(line.kind, line.n));
        let reversed = match (spec.order == Order::BitReversed, line.inverse) {
            (false, _) => Reversed::Neither,
            (true, false) => Reversed::Output,
            (true, true) => Reversed::Input,
        };
        if line.kind == Kind::Hadamard {
            LongCore::Hadamard(HadamardPasses::new(line, goal, gain))
        } else if line.kind == Kind::Walsh {
            LongCore::Walsh(gain)
        } else if spec.algorithm == Some(Algorithm::Bluestein) {
            LongCore::Rough(RoughDft::Bluestein(BluesteinDft::new(forward, goal, gain)))
        } else if graphs_suffice(line.n) {
            LongCore::Staged(StagedDft::new(forward, goal, reversed), gain)
        } else {
            LongCore::Rough(RoughDft::new(forward, goal, gain))
        }
    }
}

/// Whether a DFT of this length is two passes or more, with a graph for each.
fn graphs_suffice(n: usize) -> bool {
    rough_part(n) <= LONGEST_STRAIGHT.min(n - 1)
}

/// An inverse DFT is run as the forward one, with real and imaginary parts swapped on both sides.
fn is_swapped(core: Line) -> bool {
    core.kind == Kind::Dft && core.inverse
}

/// The algorithms that loops can follow, the one that they choose first.
fn algorithms(line: Line, core: Line, order: Order) -> Vec<Algorithm> {
    let is_fourier = matches!(line.kind, Kind::Dft | Kind::Rdft);
    let is_power = line.kind == Kind::Dft && line.n.is_power_of_two();
    let is_signs = matches!(line.kind, Kind::Hadamard | Kind::Walsh);
    let best = match graphs_suffice(core.n) {
        true => Algorithm::CooleyTukey,
        false => RoughDft::algorithm(core),
    };
    let applies = [
        (best, is_fourier),
        (
            Algorithm::Bluestein,
            is_fourier && best != Algorithm::Bluestein && order == Order::Natural,
        ),
        (Algorithm::Radix2Dit, is_power),
        (Algorithm::Radix2Dif, is_power),
        (Algorithm::Radix4, is_power),
        (Algorithm::Recursive, is_signs && paley_order(line.n) < line.n),
        (Algorithm::ViaDft, line.kind != Kind::Dft && !(is_signs && paley_order(line.n) < line.n)),
    ];
    applies
        .into_iter()
        .filter(|&(_, applies)| applies)
        .map(|(algorithm, _)| algorithm)
        .collect_vec()
}

fn chosen_algorithm(spec: &Spec, line: Line, core: Line) -> Result<Algorithm, Error> {
    let possible = algorithms(line, core, spec.order);
    let algorithm = spec.algorithm.unwrap_or(possible[0]);
    if possible.contains(&algorithm) {
        return Ok(algorithm);
    }
    let names: Vec<String> =
        possible.iter().map(|algorithm| format!("`{}`", algorithm.name())).collect_vec();
    let message = format!(
        "a transform this large runs as loops, which cannot follow `{algorithm}` for {line}; \
         use {}, or leave `algorithm` out",
        names.join(" or ")
    );
    Err(Error::new(Key::Algorithm, message))
}
