//! The ways to spread some instances of one transform over the lanes of registers.
//!
//! Recipes nest. Each takes instances of sums and gives instances of sums, so the permutations and
//! scalings of neighbouring steps merge before any instruction is chosen.

mod across;
mod butterflies;
mod candidates;
mod choices;
mod dense;
mod diagonals;
mod factored;
mod lowering;
pub(crate) mod mirrors;
mod rader;
mod reduced;

use super::sum::Sum;
use crate::collecting::Collecting;
use crate::definition::{AxisMap, Line};
use crate::real::Real;
use crate::spec::Kind;
pub(crate) use candidates::{Placement, candidates};
pub(crate) use choices::{LaneOrder, Recipe};
pub(crate) use lowering::{Instance, Lowering};

impl Lowering<'_> {
    /// Transforms each instance.
    pub fn apply(
        &mut self,
        recipe: &Recipe,
        line: Line,
        instances: Vec<Instance>,
    ) -> Vec<Instance> {
        self.apply_before(recipe, line, instances, None)
    }

    /// The same, for a caller that will only multiply the results by `gain`, if it gives one. Their
    /// weights then undo that, where the recipe can do the multiplication earlier for less.
    pub fn apply_before(
        &mut self,
        recipe: &Recipe,
        map: impl Into<AxisMap>,
        mut instances: Vec<Instance>,
        gain: Option<Real>,
    ) -> Vec<Instance> {
        let map = &map.into();
        let (named, line) = (map.named(), || kind_of(map));
        if let Some(line) = named.filter(|line| line.inverse) {
            clear_real_bins(line, &mut instances);
        }
        let mut results = match recipe {
            Recipe::Across(order) => {
                let graph = self.library.graph(map);
                self.across(&graph, *order, instances, gain)
            }
            Recipe::Interleaved(order) => self.interleaved(line(), *order, &instances, gain),
            Recipe::Dense(options) => self.dense(map, *options, instances, gain),
            Recipe::Diagonals(folded) => self.diagonals(map, *folded, instances, gain),
            Recipe::Butterflies => self.butterflies(line(), instances),
            Recipe::Factored(step) => self.factored(line(), step, &instances, gain),
            Recipe::Rader(inner) => self.rader(line(), inner, &instances),
            Recipe::Reduced { inner, paired } => self.reduced(line(), inner, *paired, &instances),
        };
        if let Some(line) = named.filter(|line| !line.inverse) {
            clear_real_bins(line, &mut results);
        }
        results
    }
}

/// For the recipes that only a kind has, which are all but `Across`, `Dense` and `Diagonals`.
fn kind_of(map: &AxisMap) -> Line {
    map.named().expect("a matrix is not offered this recipe")
}

/// Makes exact zeros of the imaginary parts that a real signal's spectrum does not have.
fn clear_real_bins(line: Line, spectra: &mut [Instance]) {
    for spectrum in spectra.iter_mut().filter(|_| line.kind == Kind::Rdft) {
        spectrum[1] = Sum::zero();
        if line.n.is_multiple_of(2) {
            spectrum[line.n + 1] = Sum::zero();
        }
    }
}

impl Recipe {
    /// The recipes that differ from this in one choice that only the real cost can judge.
    pub fn neighbours(
        &self,
        map: impl Into<AxisMap>,
        instances: usize,
        blocks: usize,
    ) -> Vec<Recipe> {
        let map = &map.into();
        let reorder = |current: LaneOrder| {
            let round_robins =
                (1..=blocks.ilog2()).rev().map(|power| LaneOrder::RoundRobin(1 << power));
            round_robins.chain([LaneOrder::InOrder]).filter(move |&order| order != current)
        };
        match self {
            Recipe::Across(order) => reorder(*order).map(Recipe::Across).collect_vec(),
            Recipe::Interleaved(order) => reorder(*order).map(Recipe::Interleaved).collect_vec(),
            Recipe::Dense(options) => {
                options.neighbours(instances).into_iter().map(Recipe::Dense).collect_vec()
            }
            Recipe::Diagonals(_) | Recipe::Butterflies | Recipe::Rader(_) => Vec::new(),
            Recipe::Factored(step) => step
                .neighbours(kind_of(map), instances, blocks)
                .into_iter()
                .map(|step| Recipe::Factored(Box::new(step)))
                .collect_vec(),
            Recipe::Reduced { inner, paired } => {
                let line = kind_of(map);
                let repaired = reduced::can_pair(line)
                    .then(|| Recipe::Reduced { inner: inner.clone(), paired: !paired });
                let inside = inner
                    .neighbours(reduced::inner_line(line).unwrap_or(line), instances, blocks)
                    .into_iter();
                repaired
                    .into_iter()
                    .chain(
                        inside.map(|inner| Recipe::Reduced {
                            inner: Box::new(inner),
                            paired: *paired,
                        }),
                    )
                    .collect_vec()
            }
        }
    }

    /// For reports and the comments of generated code.
    pub fn describe(&self, line: impl Into<AxisMap>) -> String {
        let line = &line.into();
        match self {
            Recipe::Across(_) => format!("{line} across lanes"),
            Recipe::Interleaved(_) => format!("{line} across pairs of lanes"),
            Recipe::Dense(options) if options.is_folded() => format!("{line} dense, folded"),
            Recipe::Dense(_) => format!("{line} dense"),
            Recipe::Diagonals(Some(_)) => format!("{line} by diagonals, folded"),
            Recipe::Diagonals(None) => format!("{line} by diagonals"),
            Recipe::Butterflies => format!("{line} by butterflies in registers"),
            Recipe::Factored(step) => format!("{line} as ({})", step.describe(kind_of(line))),
            Recipe::Rader(inner) => {
                format!(
                    "{line} by Rader, twice {}",
                    inner.describe(rader::inner_line(kind_of(line)))
                )
            }
            Recipe::Reduced { inner, .. } => {
                let line = kind_of(line);
                format!(
                    "{line} through {}",
                    inner.describe(reduced::inner_line(line).unwrap_or(line))
                )
            }
        }
    }
}
