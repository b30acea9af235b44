//! Each real transform as a simpler one between two sparse steps, down to a complex DFT of half the
//! length. The steps only build sums, so a chain of reductions costs one step on each side.

use kronel_maths::{Reduction, untangling_weights};

use super::choices::Recipe;
use super::lowering::{Instance, Lowering};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::spec::Kind;
use crate::vector::reduction::SparseStep;
use crate::vector::sum::ComplexSum;

/// Shorter transforms are always quicker as they are.
const SHORTEST: usize = 4;

/// The next step for `line`. An odd `rdft` has none that saves work.
pub(super) fn step(line: Line) -> Option<Reduction> {
    let is_odd_rdft = line.kind == Kind::Rdft && line.n % 2 == 1;
    Reduction::of(line).filter(|_| line.n >= SHORTEST && !is_odd_rdft)
}

/// What `line` reduces to.
pub(super) fn inner_line(line: Line) -> Option<Line> {
    Some(step(line)?.core)
}

pub(super) fn can_pair(line: Line) -> bool {
    line.kind == Kind::Rdft && !line.inverse
}

impl Lowering<'_> {
    pub(super) fn reduced(
        &mut self,
        line: Line,
        recipe: &Recipe,
        paired: bool,
        instances: &[Instance],
    ) -> Vec<Instance> {
        let step = step(line).expect("candidates reduce only what can be");
        let before = SparseStep::before(step);
        let results =
            self.apply(recipe, step.core, instances.iter().map(|x| before.of(x)).collect_vec());
        if paired {
            return self.untangle_in_pairs(line.n, &results);
        }
        let after = SparseStep::after(step);
        results.iter().map(|v| after.of(v)).collect_vec()
    }

    /// With `Z' = conj Z[m − k]` and `T = a (Z[k] − Z')`, both `X[k] = Z' + T` and
    /// `X[m − k] = conj (Z[k] − T)`. That is fewer multiplications, but needs steps of its own.
    fn untangle_in_pairs(&mut self, n: usize, spectra: &[Instance]) -> Vec<Instance> {
        let (m, pairs) = (n / 2, n.div_ceil(4));
        let own = |i: usize| ComplexSum::at(&spectra[i / pairs], i % pairs);
        let mirror =
            |i: usize| ComplexSum::at(&spectra[i / pairs], (m - i % pairs) % m).conjugate();
        let mut step = |formula: &dyn Fn(usize) -> ComplexSum| {
            let sums =
                (0..spectra.len() * pairs).flat_map(|i| formula(i).into_parts()).collect_vec();
            self.builder.compute_in_order(&sums)
        };
        let difference = step(&|i| own(i).followed_by(mirror(i).negated()));
        let turned =
            step(&|i| ComplexSum::at(&difference, i).times(untangling_weights(i % pairs, n)[0]));
        let low = step(&|i| ComplexSum::at(&turned, i).followed_by(mirror(i)));
        let high = step(&|i| own(i).followed_by(ComplexSum::at(&turned, i).negated()).conjugate());
        let bin = |t: usize, k: usize| match k {
            _ if k < pairs => ComplexSum::at(&low, t * pairs + k),
            _ if m - k < pairs => ComplexSum::at(&high, t * pairs + m - k),
            _ => ComplexSum::at(&spectra[t], k).conjugate(),
        };
        (0..spectra.len())
            .map(|t| (0..=m).flat_map(|k| bin(t, k).into_parts()).collect_vec())
            .collect_vec()
    }
}
