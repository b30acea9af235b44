//! Which variants a kernel keeps, and the order in which it tries them.

use super::compiled::Variant;
use super::{Isa, Width};
use crate::collecting::Collecting;
use crate::costs::cores::{
    GROUP_MARGIN, HALVED_CORRECTION, INTEL_AVX512, INTEL_CALL, INTEL_CORRECTION, NARROW_CORRECTION,
    SHORT_LOOP, ZEN5_AVX512, ZEN5_CALL, ZEN5_CORRECTION,
};
use crate::costs::schedule::PIPELINED_TIME;
use crate::sorting::Sorting;
use crate::vector::machine::Machine;
use crate::vector::pipeline::Pipeline;
use crate::vector::program::Program;

/// A variant, with its estimated cycles for each transform at each [`Width`].
struct Ranked {
    variant: Variant,
    cycles: [f64; 3],
}

impl Ranked {
    fn new(mut variant: Variant, batch: bool) -> Self {
        variant.pipeline = batch.then(|| Pipeline::of(&variant.program)).flatten();
        Ranked { cycles: Width::ALL.map(|width| cycles(&variant, width, batch)), variant }
    }

    fn beats(&self, other: &Ranked, width: Width) -> bool {
        self.cycles[width as usize] < other.cycles[width as usize]
    }

    /// The least width on which it keeps its place before a `later` variant.
    fn keeps_ahead_from(&self, later: &Ranked) -> Width {
        let is_narrower = is_512_bits(&self.variant)
            && !is_512_bits(&later.variant)
            && later.variant.isa != Isa::Neon;
        match [Width::Full, Width::Half].map(|width| is_narrower && later.beats(self, width)) {
            [true, _] => Width::Quad,
            [false, true] => Width::Full,
            [false, false] => Width::Half,
        }
    }
}

/// A larger group takes more code, so it must win by a margin.
fn cycles(variant: &Variant, width: Width, batch: bool) -> f64 {
    let (program, own) = (&variant.program, variant.program.machine.core());
    let (other_core, correction, call) = match width {
        _ if variant.isa != Isa::Avx512 => (None, 1.0, 0.0),
        _ if !is_512_bits(variant) => (None, NARROW_CORRECTION, 0.0),
        Width::Half => (None, HALVED_CORRECTION, 0.0),
        Width::Full => (Some(&INTEL_AVX512), INTEL_CORRECTION, INTEL_CALL),
        Width::Quad => (Some(&ZEN5_AVX512), ZEN5_CORRECTION, ZEN5_CALL),
    };
    let mut run = other_core.map_or(variant.cost, |core| program.cost_on(core)).cycles;
    if variant.pipeline.is_some() {
        // Overlap gains nothing where one kind of unit is busy throughout.
        run = f64::max(PIPELINED_TIME * run, program.multiplier_cycles(other_core.unwrap_or(own)));
    }
    let cycles = correction * run + if batch { 0.0 } else { call };
    let is_unrolled = own.turn > 0.0 && variant.cost.instructions <= SHORT_LOOP;
    let doublings = if is_unrolled { 0 } else { variant.group.ilog2() };
    (1.0 + GROUP_MARGIN * f64::from(doublings)) * cycles / variant.group as f64
}

fn is_512_bits(variant: &Variant) -> bool {
    variant.program.machine.isa == Isa::Avx512
}

/// The best AVX2 variant with AVX-512's 32 registers, if that beats `all` on a half-width core.
fn narrow(all: &[Ranked], batch: bool) -> Option<Ranked> {
    let avx2 = all.iter().filter(|it| it.variant.isa == Isa::Avx2);
    let avx2 =
        &avx2.reduce(|best, it| if it.beats(best, Width::Half) { it } else { best })?.variant;
    let machine = Machine::narrow_avx512(avx2.program.machine.precision);
    let program = Program { machine, ..avx2.program.clone() };
    let narrow = Variant::new(program, avx2.group, format!("{}, in 256 bits", avx2.strategy));
    let narrow = Ranked::new(narrow, batch);
    let spills = avx2.program.machine.spills(avx2.cost.peak_live);
    let wins = all.iter().all(|it| it.variant.isa == Isa::Neon || narrow.beats(it, Width::Half));
    (wins && (spills || narrow.variant.pipeline.is_some())).then_some(narrow)
}

/// Quickest first, without those that an earlier one would always pre-empt.
pub(super) fn order(all: Vec<Variant>, batch: bool) -> Vec<Variant> {
    let mut all = all.into_iter().map(|variant| Ranked::new(variant, batch)).collect_vec();
    all.extend(narrow(&all, batch));
    all.order_by_number(|it| it.cycles[Width::Quad as usize]);
    let mut kept: Vec<Ranked> = Vec::new();
    for later in all {
        let Variant { isa, group, .. } = later.variant;
        // A variant for leftovers is worth its code only if no narrower one is as quick.
        let pre_empts = |Ranked { variant: earlier, .. }: &Ranked| {
            isa.includes(earlier.isa) && earlier.group <= group || earlier.isa == isa && group > 1
        };
        if kept.iter().any(|it| pre_empts(it) && it.keeps_ahead_from(&later) == Width::Half) {
            continue;
        }
        for earlier in &mut kept {
            let width = earlier.keeps_ahead_from(&later);
            earlier.variant.least_width = earlier.variant.least_width.max(width);
        }
        kept.push(later);
    }
    let mut kept = kept.into_iter().map(|it| it.variant).collect_vec();
    // No CPU has both NEON and the others, so their order among each other is only for readers.
    kept.order_by(|variant| (variant.isa == Isa::Scalar, variant.isa == Isa::Neon));
    // A pipeline doubles the code, so a variant keeps one only if some core tries it first.
    let mut served = None;
    for variant in &mut kept {
        if served.is_some_and(|width| width <= variant.least_width) {
            variant.pipeline = None;
        } else {
            served = Some(variant.least_width);
        }
    }
    kept
}
