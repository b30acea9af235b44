//! One instance in each lane, or in each pair of lanes: the scalar graph, on whole registers.

use super::choices::LaneOrder;
use super::lowering::{Instance, Lowering};
use crate::collecting::Collecting;
use crate::definition::Line;
use crate::graph::Graph;
use crate::real::Real;
use crate::spec::Kind;
use crate::vector::combine::{LaneSums, Scaled};
use crate::vector::program::{Fused, Op};
use crate::vector::sum::Sum;

/// Dividing by a first weight that is much the smallest would bring the data nearer to overflow.
const LARGEST_PROPORTION: f64 = 4.0;

impl Lowering<'_> {
    pub fn across(
        &mut self,
        graph: &Graph,
        order: LaneOrder,
        mut instances: Vec<Instance>,
        gain: Option<Real>,
    ) -> Vec<Instance> {
        // A factor of a whole instance passes through, and joins whatever scales the outputs.
        let factors: Vec<Real> = take_factors(&mut instances);
        let alike = factors.iter().all(|factor| factor.abs().same(factors[0].abs()));
        let gain = gain.filter(|_| alike).map(|gain| gain * factors[0]);
        let outputs = self.on_registers(graph, order, 1, &instances, |_| gain);
        let read = |(index, factor): (usize, Real)| {
            let (group, lane) = self.place_of(order, 1, index);
            outputs[group]
                .iter()
                .map(|output| output.map_or_else(Sum::zero, |o| o.lane(lane).times(factor)))
                .collect_vec()
        };
        factors.into_iter().enumerate().map(read).collect_vec()
    }

    /// A complex DFT is the real one's graph run on complex numbers. That gives the cosine sums `A`
    /// and the sine sums `B`, and `X[±k] = A[k] ± i B[k]`. It takes as many operations as the
    /// complex graph, and fewer multiplications by `i`, each of which is a shuffle.
    pub(super) fn interleaved(
        &mut self,
        line: Line,
        order: LaneOrder,
        instances: &[Instance],
        gain: Option<Real>,
    ) -> Vec<Instance> {
        let n = line.n;
        let graph = self.library.graph(Line { kind: Kind::Rdft, n, inverse: false });
        let mut spectra = Vec::new();
        // The cosine sums are multiplied out, gain and all. The sine sums' scale joins their `i`.
        let gain = gain.unwrap_or(Real::ONE);
        let times =
            |bin: Option<Scaled>, by| bin.map(|bin| Scaled { scale: bin.scale * by, ..bin });
        let of_cosine_sums = |output: usize| output.is_multiple_of(2).then_some(gain);
        for halves in self.on_registers(&graph, order, 2, instances, of_cosine_sums) {
            let mut spectrum = vec![None; n];
            for k in 0..=n / 2 {
                let [a, b] = [2 * k, 2 * k + 1].map(|output| times(halves[output], gain));
                let [plus, minus] = self.plus_and_minus_i(a, b).map(|bin| times(bin, gain.recip()));
                (spectrum[k], spectrum[(n - k) % n]) =
                    if line.inverse { (minus, plus) } else { (plus, minus) };
            }
            spectra.push(spectrum);
        }
        let read = |index| {
            let (group, lane) = self.place_of(order, 2, index);
            let parts = |bin: &Option<Scaled>| {
                [lane, lane + 1].map(|lane| bin.map_or_else(Sum::zero, |bin| bin.lane(lane)))
            };
            spectra[group].iter().flat_map(parts).collect_vec()
        };
        (0..instances.len()).map(read).collect_vec()
    }

    /// The graph's outputs for each register's worth of instances, `width` lanes to an instance.
    fn on_registers(
        &mut self,
        graph: &Graph,
        order: LaneOrder,
        width: usize,
        instances: &[Instance],
        gain: impl Fn(usize) -> Option<Real>,
    ) -> Vec<Vec<Option<Scaled>>> {
        let machine = self.builder.machine;
        let groups = instances.len().div_ceil(machine.lanes / width);
        let mut registers: Vec<LaneSums> = vec![vec![None; machine.lanes]; groups * graph.inputs];
        for (index, instance) in instances.iter().enumerate() {
            let (group, lane) = self.place_of(order, width, index);
            for (real, sum) in instance.iter().enumerate() {
                registers[group * graph.inputs + real / width][lane + real % width] = Some(sum);
            }
        }
        let inputs = self.builder.combine(&registers);
        let fusion = self.library.fusion(machine);
        inputs
            .chunks(graph.inputs)
            .map(|inputs| self.builder.lanewise_before(graph, inputs, fusion, &gain))
            .collect_vec()
    }

    /// The group of registers that holds an instance, and its first lane there.
    fn place_of(&self, order: LaneOrder, width: usize, instance: usize) -> (usize, usize) {
        let machine = self.builder.machine;
        let (group, place) =
            (instance / (machine.lanes / width), instance % (machine.lanes / width));
        match order {
            LaneOrder::InOrder => (group, place * width),
            LaneOrder::RoundRobin(blocks) => {
                let per_round = blocks * machine.block / width;
                let (first, turn) = (place / per_round * blocks, place % per_round);
                (group, (first + turn % blocks) * machine.block + turn / blocks * width)
            }
        }
    }

    /// `a + i b` and `a − i b`.
    pub fn plus_and_minus_i(
        &mut self,
        a: Option<Scaled>,
        b: Option<Scaled>,
    ) -> [Option<Scaled>; 2] {
        let Some(b) = b else { return [a; 2] };
        let builder = &mut *self.builder;
        let base = builder.settle_or_zero(a);
        let signs: Vec<_> = (0..builder.machine.lanes)
            .map(|lane| Some(if lane % 2 == 0 { -b.scale } else { b.scale }))
            .collect_vec();
        let (swapped, signs) = (builder.swap_parts(b.value), builder.constant(&signs));
        let ops = if builder.machine.fuses() {
            [Fused::MulAdd, Fused::NegMulAdd].map(|fused| Op::Fused(fused, swapped, signs, base))
        } else {
            let turned = builder.push(Op::Mul(swapped, signs));
            [Op::Add(base, turned), Op::Sub(base, turned)]
        };
        ops.map(|op| Some(Scaled::exact(builder.push(op))))
    }
}

/// Divides each instance by its first weight, if its weights are all equal or in proportion to the
/// first instance's, as they are in a block. Each register then has one weight for all its lanes.
fn take_factors(instances: &mut [Instance]) -> Vec<Real> {
    let proportions = |instance: &Instance| -> Option<(Real, Vec<Real>)> {
        let weights = instance.iter().map(|sum| Some(sum.single()?.weight));
        let mut weights: Vec<Real> = weights.collect::<Option<_>>()?;
        let factor = *weights.iter().find(|weight| !weight.is_zero())?;
        for weight in weights.iter_mut().filter(|weight| !factor.is_one() && !weight.is_zero()) {
            *weight = if weight.same(factor) { Real::ONE } else { *weight / factor };
        }
        Some((factor, weights))
    };
    let is_moderate = |weight: &Real| weight.abs().to_f64() <= LARGEST_PROPORTION;
    let first = proportions(&instances[0]).map(|(_, weights)| weights);
    let first = first.filter(|weights| weights.iter().all(is_moderate));
    let take = |instance: &mut Instance| {
        let (factor, weights) = proportions(instance).filter(|(factor, _)| !factor.is_one())?;
        let is_like = |first: &Vec<Real>| weights.iter().zip(first).all(|(a, b)| a.same(*b));
        let is_even = weights.iter().all(|weight| weight.is_zero() || weight.is_one());
        if !is_even && !first.as_ref().is_some_and(is_like) {
            return None;
        }
        for (sum, weight) in instance.iter_mut().zip(weights).filter(|(_, w)| !w.is_zero()) {
            *sum = Sum::scaled(sum.single()?.cell, weight);
        }
        Some(factor)
    };
    instances.iter_mut().map(take).map(|factor| factor.unwrap_or(Real::ONE)).collect_vec()
}
