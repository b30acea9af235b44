//! Builds the likely vector programs for an exact task, and keeps the cheapest.

use std::ops::Range;

use super::arithmetic::{Spread, Widths, transform};
use super::builder::LoopBuilder;
use super::folds::Folded;
use super::held::{Footprint, Held};
use super::program::{IntegerArray, IntegerLoop, IntegerProgram, Lane};
use super::sylvester;
use super::task::{BoundedPass, ExactTask, IntegerBlock};
use crate::collecting::Collecting;
use crate::integer::interval::Interval;
use crate::integer::word::Word;
use crate::vector::Isa;

/// A block that fills no more registers than this stays in them from one pass to the next.
const MOST_REGISTERS: usize = 8;
/// With this many or fewer, shuffles outweigh arithmetic, and every spread is worth a try.
const FEW_REGISTERS: usize = 4;
/// The most products and additions in the body of a loop. More would be slow to compile, and
/// would no longer fit the instruction cache.
const MOST_TERMS: usize = 2200;

struct PassSearch<'a> {
    bounded: BoundedPass<'a>,
    widths: Widths,
    /// Deepest first.
    factorizations: Vec<Folded>,
}

pub(super) struct ExactSearch<'a> {
    task: &'a ExactTask,
    stages: Vec<PassSearch<'a>>,
    /// The lanes in which the offset and the old output are added.
    totals: Lane,
}

impl<'a> ExactSearch<'a> {
    /// `None` if a value needs more than 32 bits.
    pub fn new(task: &'a ExactTask) -> Option<Self> {
        let stage = |bounded: BoundedPass<'a>| {
            let widths = Widths::of(&bounded)?;
            Some(PassSearch {
                bounded,
                widths,
                factorizations: widths.factorizations(&bounded).collect_vec(),
            })
        };
        let stages: Vec<PassSearch> =
            task.bounded_passes().into_iter().map(stage).collect::<Option<_>>()?;
        let results = stages[stages.len() - 1].bounded.results;
        let totals = Lane::holding(task.totals(results).union(results))?;
        Some(ExactSearch { task, stages, totals })
    }

    /// `None` if the code would be too long.
    pub fn program(&self, isa: Isa, shorts: usize) -> Option<IntegerProgram> {
        let on = Target { search: self, isa, shorts };
        let butterflies = on.butterflies().map(|only| IntegerProgram {
            shorts,
            between: None,
            loops: vec![only],
        });
        let all = self.by_passes(&on).into_iter().chain(butterflies);
        all.min_by(|a, b| cost(&a.loops).total_cmp(&cost(&b.loops)))
    }

    fn by_passes(&self, on: &Target) -> Option<IntegerProgram> {
        let shorts = on.shorts;
        let largest =
            self.stages.iter().flat_map(|stage| stage.bounded.dims()).map(|[r, c]| r * c).max();
        if self.stages.len() > 1 && largest <= Some(MOST_REGISTERS * shorts) {
            return Some(IntegerProgram { shorts, between: None, loops: vec![on.in_registers()?] });
        }
        let loops: Option<Vec<_>> = (0..self.stages.len()).map(|index| on.looped(index)).collect();
        let between = self.stages.get(1).map(|second| (second.widths.inputs, self.between().len()));
        Some(IntegerProgram { shorts, between, loops: loops?.concat() })
    }

    fn between(&self) -> IntegerBlock {
        let second = &self.stages[1];
        IntegerBlock::flat(Word::signed(second.widths.inputs.bits()), second.bounded.dims()[0])
    }
}

/// The search, for one instruction set.
struct Target<'a> {
    search: &'a ExactSearch<'a>,
    isa: Isa,
    shorts: usize,
}

impl<'a> Target<'a> {
    /// A small Hadamard transform with nothing after it, all passes at once.
    fn butterflies(&self) -> Option<IntegerLoop> {
        let ExactSearch { task, stages, .. } = self.search;
        let last = &stages[stages.len() - 1];
        let (lane, [rows, columns]) = (last.widths.sums, task.input.dims);
        let is_small = rows * columns * lane.shorts() <= MOST_REGISTERS * self.shorts;
        (is_small && !task.accumulates && task.output_offset == 0).then_some(())?;
        let bits = sylvester::transformed_bits(task)?;
        let whole = |array, block| {
            let positions = (0..rows * columns).map(|index| [index / columns, index % columns]);
            Footprint { array, block, positions: positions.collect_vec(), step: 0 }
        };
        let mut builder = LoopBuilder::new(self.isa, self.shorts);
        let inputs = self.inputs(&mut builder, &whole(IntegerArray::Input, task.input), lane);
        let sums = sylvester::transform(&mut builder, inputs, columns, bits)?;
        Held { range: last.bounded.sums, ..sums }
            .store(&mut builder, &whole(IntegerArray::Output, task.output));
        Some(builder.finish(1, task.in_place))
    }

    /// With their offset, in these lanes.
    fn inputs(&self, builder: &mut LoopBuilder, region: &Footprint, lane: Lane) -> Held {
        let task = self.search.task;
        Held::load(builder, region, task.inputs)
            .widened(builder, lane)
            .plus(builder, task.input_offset.into())
            .fitted(builder, Interval::I32, lane)
    }

    /// Both passes in one straight run. Each pass's spread is improved in turn, given the other's.
    fn in_registers(&self) -> Option<IntegerLoop> {
        let stages = &self.search.stages;
        let options =
            stages.iter().map(|stage| self.spreads(stage, stage.bounded.lines)).collect_vec();
        let likeliest: Vec<Spread> =
            options.iter().map(|all| all.first().copied()).collect::<Option<_>>()?;
        let build = |spreads: &[Spread]| self.body(0, spreads, 0..stages[0].bounded.lines, 1);
        let improved = |mut chosen: Vec<Spread<'a>>, turns: &[usize]| {
            let mut best = build(&chosen);
            for &pass in turns {
                for &spread in &options[pass] {
                    let mut tried = chosen.clone();
                    tried[pass] = spread;
                    let body = build(&tried);
                    if body.cost < best.cost {
                        (best, chosen) = (body, tried);
                    }
                }
            }
            best
        };
        // Staggering pays only once the second pass has been suited to it.
        let staggered =
            options[0].iter().filter(|spread| spread.staggers_pairs && spread.folded.depth == 0);
        let others = staggered.map(|&first| improved(vec![first, likeliest[1]], &[1]));
        others
            .chain([improved(likeliest.clone(), &[0, 1, 0])])
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// One pass, as a loop over groups of lines, and a run for those left over.
    fn looped(&self, index: usize) -> Option<Vec<IntegerLoop>> {
        let stage = &self.search.stages[index];
        let all = stage.bounded.lines;
        let cheapest = |lines: Range<usize>, turns| {
            let body = |spread| self.body(index, &[spread], lines.clone(), turns);
            self.spreads(stage, lines.len())
                .into_iter()
                .map(body)
                .min_by(|a, b| a.cost.total_cmp(&b.cost))
        };
        let in_groups = |group: usize| {
            let (turns, done) = (all / group, all - all % group);
            let left_over = (done < all).then(|| cheapest(done..all, 1));
            [cheapest(0..group, turns)].into_iter().chain(left_over).collect::<Option<Vec<_>>>()
        };
        let mut groups = vec![all.min(self.shorts / 2), all.min(self.shorts)];
        groups.dedup();
        let costs = |a: &Vec<IntegerLoop>, b: &Vec<IntegerLoop>| cost(a).total_cmp(&cost(b));
        groups.into_iter().filter_map(in_groups).min_by(costs).or_else(|| in_groups(1))
    }

    /// The spreads worth trying for so many lines, likeliest first.
    fn spreads(&self, stage: &'a PassSearch, line_count: usize) -> Vec<Spread<'a>> {
        let PassSearch { bounded, widths, factorizations } = stage;
        let lanes = self.shorts / widths.inputs.shorts();
        let longest = bounded.pass.matrix.len().max(bounded.pass.matrix[0].len());
        let is_small = line_count * longest <= FEW_REGISTERS * lanes;
        let most = line_count.next_power_of_two().min(lanes);
        let fills_lanes = 2 * most >= lanes && !is_small;
        let mut spreads = Vec::new();
        for lines in (0..=most.ilog2()).rev().map(|bits| 1 << bits) {
            if !is_small && lines != most && lines != 1 {
                continue;
            }
            // With a line in each lane, a fold never costs a shuffle.
            let depths = if fills_lanes && lines == most { 2 } else { usize::MAX };
            for folded in factorizations.iter().take(depths) {
                let terms: usize = folded.sums().map(|sum| sum.terms.len()).sum();
                let is_short = terms * line_count.next_multiple_of(lines) / lanes <= MOST_TERMS;
                let has_choice = lines > 1 && lines < lanes && is_small;
                for (lines_innermost, arranges_inputs, applies) in [
                    (true, false, true),
                    (false, false, has_choice),
                    (true, true, fills_lanes && lines == most),
                ] {
                    let spread = Spread {
                        folded,
                        lines,
                        lines_innermost,
                        arranges_inputs,
                        staggers_pairs: false,
                    };
                    if is_short && applies {
                        spreads.push(spread);
                        let can_stagger = has_choice && widths.inputs != widths.sums;
                        spreads.extend(
                            can_stagger.then_some(Spread { staggers_pairs: true, ..spread }),
                        );
                    }
                }
            }
        }
        spreads
    }

    /// A loop that does a pass for each spread, from pass `first` on. `lines` are those of its
    /// first turn. With two passes they are all the lines.
    fn body(
        &self,
        first: usize,
        spreads: &[Spread],
        lines: Range<usize>,
        turns: usize,
    ) -> IntegerLoop {
        let ExactSearch { task, stages, totals } = self.search;
        let mut whole = LoopBuilder::new(self.isa, self.shorts);
        let builder = &mut whole;
        let lines_of = |stage: &PassSearch| {
            if spreads.len() == 1 { lines.clone() } else { 0..stage.bounded.lines }
        };
        let region = |stage: &PassSearch, array, block: IntegerBlock| {
            let (pass, lines) = (stage.bounded.pass, lines_of(stage));
            let step = if turns > 1 { lines.len() * block.strides()[1 - pass.axis] } else { 0 };
            let of_line =
                |line| (0..block.dims[pass.axis]).map(move |index| pass.position(index, line));
            Footprint { array, block, positions: lines.flat_map(of_line).collect_vec(), step }
        };
        let stage = &stages[first];
        let mut held = if stage.bounded.is_first {
            self.inputs(
                builder,
                &region(stage, IntegerArray::Input, task.input),
                stage.widths.inputs,
            )
        } else {
            Held::load(
                builder,
                &region(stage, IntegerArray::Between, self.search.between()),
                stage.bounded.inputs,
            )
        };
        let adds_more = task.accumulates || task.output_offset != 0;
        for (index, &spread) in (first..).zip(spreads) {
            let stage = &stages[index];
            held = transform(builder, &held, &stage.bounded, stage.widths, lines_of(stage), spread);
            let limits =
                stage.bounded.pass.shift.map_or(Interval::I32, |_| task.output.word.range());
            let next = stages.get(index + 1).map(|next| next.widths.inputs);
            if let Some(lane) = next.or(adds_more.then_some(*totals)) {
                held = held.fitted(builder, limits, lane);
            }
        }
        let stage = &stages[first + spreads.len() - 1];
        if stage.bounded.is_last {
            let output = region(stage, IntegerArray::Output, task.output);
            held = held.plus(builder, task.output_offset.into());
            if task.accumulates {
                let old = Held::load(builder, &output, task.output.word.range())
                    .widened(builder, *totals);
                held = held.added_to(builder, old);
            }
            held.store(builder, &output);
        } else {
            held.store(builder, &region(stage, IntegerArray::Between, self.search.between()));
        }
        let overwrites_inputs = task.in_place && spreads.len() == stages.len();
        whole.finish(turns, overwrites_inputs)
    }
}

pub(super) fn cost(loops: &[IntegerLoop]) -> f64 {
    loops.iter().map(|each| each.turns as f64 * each.cost).sum()
}
