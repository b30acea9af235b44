//! One instance in each lane, or in each pair of lanes: the scalar graph, on whole registers.

use super::{Instance, Lowering, Seating};
use crate::definition::Line;
use crate::graph::Graph;
use crate::real::Real;
use crate::spec::Kind;
use crate::vector::combine::{Lanes, Scaled};
use crate::vector::program::{Fused, Op};
use crate::vector::sum::Sum;

impl Lowering<'_> {
    pub fn across(
        &mut self,
        graph: &Graph,
        seating: Seating,
        mut instances: Vec<Instance>,
    ) -> Vec<Instance> {
        // A factor of a whole instance passes through, and joins whatever scales the outputs.
        let factors: Vec<Real> = instances.iter_mut().map(take_common_factor).collect();
        let outputs = self.on_registers(graph, seating, 1, &instances);
        let read = |(index, factor): (usize, Real)| {
            let (group, lane) = self.seat(seating, 1, index);
            outputs[group]
                .iter()
                .map(|output| output.map_or_else(Sum::zero, |o| o.lane(lane).times(factor)))
                .collect()
        };
        factors.into_iter().enumerate().map(read).collect()
    }

    /// A complex DFT is the real one's graph run on complex numbers. That gives the cosine sums `A`
    /// and the sine sums `B`, and `X[±k] = A[k] ± i B[k]`. It takes as many operations as the
    /// complex graph, and fewer multiplications by `i`, each of which is a shuffle.
    pub(super) fn interleaved(
        &mut self,
        line: Line,
        seating: Seating,
        instances: &[Instance],
    ) -> Vec<Instance> {
        let n = line.n;
        let graph = self.library.graph(Line { kind: Kind::Rdft, n, inverse: false });
        let mut spectra = Vec::new();
        for halves in self.on_registers(&graph, seating, 2, instances) {
            let mut spectrum = vec![None; n];
            for k in 0..=n / 2 {
                let [plus, minus] = self.plus_and_minus_i(halves[2 * k], halves[2 * k + 1]);
                (spectrum[k], spectrum[(n - k) % n]) =
                    if line.inverse { (minus, plus) } else { (plus, minus) };
            }
            spectra.push(spectrum);
        }
        let read = |index| {
            let (group, lane) = self.seat(seating, 2, index);
            let parts = |bin: &Option<Scaled>| {
                [lane, lane + 1].map(|lane| bin.map_or_else(Sum::zero, |bin| bin.lane(lane)))
            };
            spectra[group].iter().flat_map(parts).collect()
        };
        (0..instances.len()).map(read).collect()
    }

    /// The graph's outputs for each register's worth of instances, `width` lanes to an instance.
    fn on_registers(
        &mut self,
        graph: &Graph,
        seating: Seating,
        width: usize,
        instances: &[Instance],
    ) -> Vec<Vec<Option<Scaled>>> {
        let machine = self.builder.machine;
        let groups = instances.len().div_ceil(machine.lanes / width);
        let mut registers: Vec<Lanes> = vec![vec![None; machine.lanes]; groups * graph.inputs];
        for (index, instance) in instances.iter().enumerate() {
            let (group, lane) = self.seat(seating, width, index);
            for (real, sum) in instance.iter().enumerate() {
                registers[group * graph.inputs + real / width][lane + real % width] = Some(sum);
            }
        }
        let inputs = self.builder.combine(&registers);
        let fusion = self.library.fusion(machine);
        inputs
            .chunks(graph.inputs)
            .map(|inputs| self.builder.lanewise(graph, inputs, fusion))
            .collect()
    }

    /// The group of registers that holds an instance, and its first lane there.
    fn seat(&self, seating: Seating, width: usize, instance: usize) -> (usize, usize) {
        let machine = self.builder.machine;
        let (group, place) =
            (instance / (machine.lanes / width), instance % (machine.lanes / width));
        match seating {
            Seating::InOrder => (group, place * width),
            Seating::Dealt(blocks) => {
                let hand = blocks * machine.block / width;
                let (first, turn) = (place / hand * blocks, place % hand);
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
            .collect();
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

fn take_common_factor(instance: &mut Instance) -> Real {
    let weight = |sum: &Sum| sum.single().map(|term| term.weight);
    let Some(factor) = weight(&instance[0]).filter(|factor| !factor.is_zero() && !factor.is_one())
    else {
        return Real::ONE;
    };
    if !instance.iter().all(|sum| weight(sum).is_some_and(|w| w.is_zero() || w.same(factor))) {
        return Real::ONE;
    }
    for sum in instance {
        if let Some(term) = sum.single().filter(|term| !term.weight.is_zero()) {
            *sum = Sum::of(term.cell);
        }
    }
    factor
}
