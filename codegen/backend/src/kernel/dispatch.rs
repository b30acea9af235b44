//! Which variants a kernel keeps, and the order in which it tries them.

use super::Isa;
use super::compiled::Variant;
use crate::costs::cores::{
    Core, GROUP_MARGIN, HALVED_CORRECTION, INTEL_AVX512, INTEL_CALL, INTEL_CORRECTION,
    NARROW_CORRECTION, SHORT_LOOP, ZEN5_AVX512,
};
use crate::costs::schedule::PIPELINED_TIME;
use crate::sorting::Sorting;
use crate::vector::machine::Machine;
use crate::vector::pipeline::Pipeline;
use crate::vector::program::Program;

/// How a core runs a 512-bit operation.
#[derive(Clone, Copy)]
enum Width {
    /// As two halves, like AMD's Zen 4. AVX2 then has as much throughput, and cheaper shuffles.
    Halved,
    /// At once, like Intel's and Zen 5.
    Full,
}

/// Estimated cycles for each transform. A larger group takes more code, so it must win by a margin.
fn rank(variant: &Variant, width: Width, batch: bool) -> f64 {
    let own = variant.program.machine.core();
    let on = |core: &Core, cycles: f64| match variant.pipeline {
        // Overlap gains nothing where one kind of unit is busy throughout.
        Some(_) => f64::max(PIPELINED_TIME * cycles, variant.program.multiplier_cycles(core)),
        None => cycles,
    };
    let cycles = match width {
        _ if variant.isa != Isa::Avx512 => on(own, variant.cost.cycles),
        _ if !is_512_bits(variant) => NARROW_CORRECTION * on(own, variant.cost.cycles),
        Width::Halved => HALVED_CORRECTION * on(own, variant.cost.cycles),
        // Dispatch does not tell the two makers apart.
        Width::Full => {
            let [amd, intel] = [&ZEN5_AVX512, &INTEL_AVX512]
                .map(|core| on(core, variant.program.cost_on(core).cycles));
            (amd + INTEL_CORRECTION * intel + if batch { 0.0 } else { INTEL_CALL }) / 2.0
        }
    };
    let is_unrolled = own.turn > 0.0 && variant.cost.instructions <= SHORT_LOOP;
    let doublings = if is_unrolled { 0 } else { variant.group.ilog2() };
    (1.0 + GROUP_MARGIN * f64::from(doublings)) * cycles / variant.group as f64
}

fn is_512_bits(variant: &Variant) -> bool {
    variant.program.machine.isa == Isa::Avx512
}

/// The best AVX2 variant with AVX-512's 32 registers, if that beats `all` on a half-width core.
fn narrow(all: &[Variant], batch: bool) -> Option<Variant> {
    let halved = |variant: &Variant| rank(variant, Width::Halved, batch);
    let avx2 = all.iter().filter(|variant| variant.isa == Isa::Avx2);
    let avx2 = avx2.min_by(|a, b| halved(a).total_cmp(&halved(b)))?;
    let machine = Machine::narrow_avx512(avx2.program.machine.precision);
    let program = Program { machine, ..avx2.program.clone() };
    let mut narrow = Variant::new(program, avx2.group, format!("{}, in 256 bits", avx2.strategy));
    narrow.pipeline = batch.then(|| Pipeline::of(&narrow.program)).flatten();
    let spills = avx2.program.machine.spills(avx2.cost.peak_live);
    let wins = all.iter().all(|other| other.isa == Isa::Neon || halved(&narrow) < halved(other));
    (wins && (spills || narrow.pipeline.is_some())).then_some(narrow)
}

/// Quickest first, without those that an earlier one would always pre-empt.
pub(super) fn order(mut all: Vec<Variant>, batch: bool) -> Vec<Variant> {
    for variant in all.iter_mut().filter(|_| batch) {
        variant.pipeline = Pipeline::of(&variant.program);
    }
    all.extend(narrow(&all, batch));
    // Ranks are slow to find, and positive, so their bits are a key that is found once.
    all.order_by(|variant| rank(variant, Width::Halved, batch).to_bits());
    // A pipeline doubles the code, so only the quickest variant keeps one.
    let x86 = all.iter_mut().filter(|variant| variant.isa != Isa::Neon);
    x86.skip(1).for_each(|variant| variant.pipeline = None);
    all.order_by(|variant| rank(variant, Width::Full, batch).to_bits());
    let mut kept: Vec<Variant> = Vec::new();
    for variant in all {
        let overtakes = |earlier: &Variant| {
            is_512_bits(earlier)
                && !is_512_bits(&variant)
                && variant.isa != Isa::Neon
                && rank(&variant, Width::Halved, batch) < rank(earlier, Width::Halved, batch)
        };
        // A variant for leftovers is worth its code only if no narrower one is as quick.
        let pre_empts = |earlier: &Variant| {
            variant.isa.includes(earlier.isa) && earlier.group <= variant.group
                || earlier.isa == variant.isa && variant.group > 1
        };
        if kept.iter().any(|earlier| pre_empts(earlier) && !overtakes(earlier)) {
            continue;
        }
        for earlier in &mut kept {
            earlier.needs_full_width |= overtakes(earlier);
        }
        kept.push(variant);
    }
    // No CPU has both NEON and the others, so their order among each other is only for readers.
    kept.order_by(|variant| (variant.isa == Isa::Scalar, variant.isa == Isa::Neon));
    kept
}
