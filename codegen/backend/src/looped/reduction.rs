//! A chain of reductions, multiplied out into one sparse step on each side of a core that loops can
//! run.
//!
//! A turn of a step's loop does one element of the core, or one together with its mirror image
//! where the two read the same values or have neighbours in memory.

use kronel_maths::{self as maths, Identity};

use super::sparse::{StepMatrix, real};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::spec::Kind;
use crate::vector::builder::Cell;
use crate::vector::reduction::SparseStep;
use crate::vector::sum::Sum;

/// `after · core · before`.
pub(super) struct ReductionChain {
    pub before: StepMatrix,
    pub core: Line,
    pub after: StepMatrix,
}

/// Whether loops have a schedule of their own for this line.
fn is_core(line: Line) -> bool {
    let is_odd_rdft = line.kind == Kind::Rdft && !line.inverse && line.n % 2 == 1;
    is_odd_rdft || matches!(line.kind, Kind::Dft | Kind::Hadamard | Kind::Walsh)
}

impl ReductionChain {
    pub fn of(line: Line) -> Self {
        ReductionChain::down_to(line, is_core)
    }

    /// Stops at the first line that `is_core`.
    pub fn down_to(line: Line, is_core: impl Fn(Line) -> bool) -> Self {
        let line = line.canonical();
        let steps = maths::Reduction::down_to(line, &is_core);
        let core = steps.last().map_or(line, |step| step.core);

        let inputs = sources(line.reals_in(), |index| line.inverse && line.is_absent(index));
        let before = steps.iter().fold(inputs, |x, &step| SparseStep::before(step).of(&x));
        let results = sources(core.reals_out(), |index| !core.inverse && core.is_absent(index));
        let after = steps.iter().rfold(results, |v, &step| SparseStep::after(step).of(&v));

        let ((entering, unit_in), (leaving, unit_out)) = (core.elements_in(), core.elements_out());
        // Odd and even bins go to different halves of an odd DCT-IV, so a turn takes one of each.
        let is_permuted = steps.iter().any(|step| step.identity == Identity::Permuted);
        let unit_out = unit_out << u8::from(is_permuted);
        let element_read = |_, sum: &Sum| {
            sum.0.iter().find_map(|term| match term.cell {
                Cell::Memory(_, index) => Some(index / unit_out),
                _ => None,
            })
        };
        let element_written = |index: usize, _: &Sum| Some(index / unit_in);
        ReductionChain {
            before: grouped(before, mirror(&steps, entering, true), element_written),
            core,
            after: grouped(after, mirror(&steps, leaving, false), element_read),
        }
    }
}

fn sources(len: usize, is_zero: impl Fn(usize) -> bool) -> Vec<Sum> {
    (0..len).map(|index| if is_zero(index) { Sum::zero() } else { real(0, index) }).collect_vec()
}

/// What the indices of two of the core's `len` elements add up to, if they go in pairs.
fn mirror(steps: &[maths::Reduction], len: usize, is_before: bool) -> Option<usize> {
    let last = steps.last()?;
    let is_makhoul = |step: &maths::Reduction| {
        matches!(step.identity, Identity::Makhoul | Identity::MakhoulTransposed)
    };
    let is_halved = last.identity == Identity::Halved;
    let is_hartley = steps.iter().any(|step| step.identity == Identity::HartleySpectrum);
    if is_halved && is_before == last.core.inverse || is_hartley && is_before {
        return Some(len);
    }
    (last.identity == Identity::Rotated || is_halved && steps.iter().any(is_makhoul))
        .then_some(len - 1)
}

/// Sorts results into groups by their element of the core. One that has none follows its neighbour.
fn grouped(
    results: Vec<Sum>,
    mirror: Option<usize>,
    element: impl Fn(usize, &Sum) -> Option<usize>,
) -> StepMatrix {
    let (mut groups, mut group) = (Vec::new(), 0);
    for (index, sum) in results.into_iter().enumerate() {
        if let Some(element) = element(index, &sum) {
            group = mirror.map_or(element, |total| element.min(total - element));
        }
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push((index, sum));
    }
    StepMatrix::new(groups.into_iter().filter(|group| !group.is_empty()))
}
