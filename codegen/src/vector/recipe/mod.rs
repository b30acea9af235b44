//! The ways to spread some instances of one transform over the lanes of registers.
//!
//! Recipes nest. Each takes instances of sums and gives instances of sums, so the permutations and
//! scalings of neighbouring steps merge before any instruction is chosen.

mod across;
mod butterflies;
mod candidates;
pub(crate) mod dense;
mod factored;
mod rader;
mod reduced;

use super::builder::Builder;
use super::library::Library;
use super::sum::Sum;
use crate::definition::Line;
use crate::spec::Kind;
pub(crate) use candidates::candidates;
use factored::Factored;

/// The reals of one transform's input or output.
pub(crate) type Instance = Vec<Sum>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Recipe {
    /// Each lane runs the scalar graph on an instance of its own.
    Across(Seating),
    /// Each pair of lanes holds a complex instance of its own.
    Interleaved(Seating),
    /// Inputs are broadcast against the columns of the matrix.
    Dense(dense::Options),
    /// The stages of a Hadamard transform, each in natural order.
    Butterflies,
    /// A Cooley–Tukey step, whose sub-transforms are the instances that fill the lanes.
    Factored(Box<Factored>),
    /// A DFT of prime length as two of one point fewer.
    Rader(Box<Recipe>),
    /// A simpler transform between two sparse steps.
    Reduced { inner: Box<Recipe>, paired: bool },
}

/// Which lanes consecutive instances get.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Seating {
    InOrder,
    /// One to each of this many blocks in turn, which suits that many instances to a register.
    Dealt(usize),
}

/// How the items of several instances take turns in the lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Turns {
    /// All of one instance, then all of the next.
    Instance,
    /// A block's worth of each.
    Block,
    /// One item of each.
    Item,
}

impl Turns {
    /// The pairs of instance and item, in lane order. `per_block` items fill a block.
    fn order(self, instances: usize, items: usize, per_block: usize) -> Vec<(usize, usize)> {
        let run = match self {
            Turns::Instance => items,
            Turns::Block => per_block,
            Turns::Item => 1,
        };
        let turn = move |first: usize| {
            (0..instances)
                .flat_map(move |t| (first..items.min(first + run)).map(move |item| (t, item)))
        };
        (0..items).step_by(run.max(1)).flat_map(turn).collect()
    }
}

/// A pass under construction.
pub(crate) struct Lowering<'a> {
    pub builder: &'a mut Builder,
    pub library: &'a mut Library,
}

impl Lowering<'_> {
    /// Transforms each instance.
    pub fn apply(
        &mut self,
        recipe: &Recipe,
        line: Line,
        mut instances: Vec<Instance>,
    ) -> Vec<Instance> {
        if line.inverse {
            clear_real_bins(line, &mut instances);
        }
        let mut results = match recipe {
            Recipe::Across(seating) => {
                let graph = self.library.graph(line);
                self.across(&graph, *seating, instances)
            }
            Recipe::Interleaved(seating) => self.interleaved(line, *seating, &instances),
            Recipe::Dense(options) => self.dense(line, *options, instances),
            Recipe::Butterflies => self.butterflies(line, instances),
            Recipe::Factored(step) => self.factored(line, step, &instances),
            Recipe::Rader(inner) => self.rader(line, inner, &instances),
            Recipe::Reduced { inner, paired } => self.reduced(line, inner, *paired, &instances),
        };
        if !line.inverse {
            clear_real_bins(line, &mut results);
        }
        results
    }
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
    pub fn neighbours(&self, line: Line, instances: usize, blocks: usize) -> Vec<Recipe> {
        let reseat = |current: Seating| {
            let dealt = (1..=blocks.ilog2()).rev().map(|power| Seating::Dealt(1 << power));
            dealt.chain([Seating::InOrder]).filter(move |&seating| seating != current)
        };
        match self {
            Recipe::Across(seating) => reseat(*seating).map(Recipe::Across).collect(),
            Recipe::Interleaved(seating) => reseat(*seating).map(Recipe::Interleaved).collect(),
            Recipe::Dense(options) => {
                options.neighbours(instances).into_iter().map(Recipe::Dense).collect()
            }
            Recipe::Butterflies | Recipe::Rader(_) => Vec::new(),
            Recipe::Factored(step) => step
                .neighbours(line, instances, blocks)
                .into_iter()
                .map(|step| Recipe::Factored(Box::new(step)))
                .collect(),
            Recipe::Reduced { inner, paired } => {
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
                    .collect()
            }
        }
    }

    /// For reports and the comments of generated code.
    pub fn describe(&self, line: Line) -> String {
        match self {
            Recipe::Across(_) => format!("{line} across lanes"),
            Recipe::Interleaved(_) => format!("{line} across pairs of lanes"),
            Recipe::Dense(options) if options.is_folded() => format!("{line} dense, folded"),
            Recipe::Dense(_) => format!("{line} dense"),
            Recipe::Butterflies => format!("{line} by butterflies in registers"),
            Recipe::Factored(step) => format!("{line} as ({})", step.describe(line)),
            Recipe::Rader(inner) => {
                format!("{line} by Rader, twice {}", inner.describe(rader::inner_line(line)))
            }
            Recipe::Reduced { inner, .. } => {
                format!(
                    "{line} through {}",
                    inner.describe(reduced::inner_line(line).unwrap_or(line))
                )
            }
        }
    }
}
