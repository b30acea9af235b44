//! Which variants a kernel keeps, and the order in which it tries them.

use super::{Isa, Variant};

/// How a core runs a 512-bit operation.
#[derive(Clone, Copy)]
enum Width {
    /// As two halves, like AMD's Zen 4. AVX2 then has as much throughput, and cheaper shuffles.
    Halved,
    /// At once, like Intel's.
    Full,
}

/// Estimated cycles for each transform. A larger group takes more code, so it must win by a margin.
fn rank(variant: &Variant, width: Width) -> f64 {
    let factor = match (variant.isa, width) {
        // Measured on Zen 4, where the estimates for AVX2 are too high and these a little low.
        (Isa::Avx512, Width::Halved) => 1.3,
        // A 512-bit operation then costs about 1.4 of AVX2's and not 2, and may lower the clock.
        (Isa::Avx512, Width::Full) => 0.85,
        _ => 1.0,
    };
    let margin = 1.0 + 0.03 * f64::from(variant.group.ilog2());
    factor * margin * variant.cost.cycles / variant.group as f64
}

/// Quickest first, without those that an earlier one would always pre-empt.
pub(super) fn order(mut all: Vec<Variant>) -> Vec<Variant> {
    all.sort_by(|a, b| rank(a, Width::Full).total_cmp(&rank(b, Width::Full)));
    let mut kept: Vec<Variant> = Vec::new();
    for variant in all {
        // A variant for leftovers is worth its code only if no narrower one is as quick.
        let is_pre_empted = kept.iter().any(|earlier| {
            earlier.isa <= variant.isa && earlier.group <= variant.group
                || earlier.isa == variant.isa && variant.group > 1
        });
        if is_pre_empted {
            continue;
        }
        for earlier in kept.iter_mut().filter(|earlier| earlier.isa > variant.isa) {
            earlier.needs_full_width |=
                rank(earlier, Width::Halved) > rank(&variant, Width::Halved);
        }
        kept.push(variant);
    }
    kept
}

#[test]
fn no_core_runs_a_block_in_avx512_where_avx2_is_quicker() {
    use super::{Element, Form, compile};
    use crate::spec::Precision;

    let spec = "dct2, n = [8, 8]".parse().unwrap();
    for batch in [false, true] {
        let form = Form { element: Element::Float(Precision::F32), batch, in_place: false };
        let variants = compile(&spec, form).unwrap().variants;
        let avx2 = variants.iter().find(|variant| variant.isa == Isa::Avx2).unwrap();
        let halved = variants.iter().find(|variant| !variant.needs_full_width).unwrap();
        assert!(rank(halved, Width::Halved) <= rank(avx2, Width::Halved));
        assert!(rank(&variants[0], Width::Full) <= rank(avx2, Width::Full));
        assert_eq!(halved.isa, Isa::Avx2, "measured to be the quicker on Zen 4");
    }
}
