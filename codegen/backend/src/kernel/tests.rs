//! Every kind, size and register width, through the interpreter.

use super::*;
use crate::definition::Family;
use crate::definition::{relative_error, signal};
use crate::spec::Precision;
use crate::spec::{Kind, Named};

/// Types V to VIII are reflections of two transforms, so each need only take one turn in eight.
pub(crate) fn takes_turn(kind: Kind, turn: usize) -> bool {
    let is_odd = matches!(Family::of(kind), Family::Sinusoid(wave) if wave.has_odd_period());
    !is_odd || (turn + kind as usize).is_multiple_of(8)
}

fn form(precision: Precision, batch: bool, in_place: bool) -> Form {
    Form { element: Element::Float(precision), batch, in_place }
}

/// Compiles, which checks each variant, and then bounds the rounding error in `f32`, where the
/// definition in `f64` is as good as exact.
pub(crate) fn verify(spec: &Spec, form: Form) -> Kernel {
    let kernel = compile(spec, form).unwrap_or_else(|error| panic!("{spec}, {form:?}: {error}"));
    kernel.variants.iter().for_each(|variant| assert_real_bins_stay_real(spec, variant));
    if form.element != Element::Float(Precision::F32) {
        return kernel;
    }
    let task = Task::of(spec);
    for variant in &kernel.variants {
        let runs = (256 / variant.program.reals_out).max(1);
        let input = signal(runs * variant.program.reals_in);
        let expected: Vec<f64> =
            input.chunks(spec.reals_in()).flat_map(|x| task.apply(x)).collect();
        let got: Vec<f64> = input
            .chunks(variant.program.reals_in)
            .flat_map(|x| variant.program.run(x, Precision::F32))
            .collect();
        let error = relative_error(&got, &expected) / f64::from(f32::EPSILON);
        let bound = if Library::new(spec).graphs_only && !spec.reproducible { 20.0 } else { 3.0 };
        assert!(
            error <= bound,
            "{spec} on {} ({}): {error} epsilon",
            variant.isa,
            variant.strategy
        );
    }
    kernel
}

/// A zero that is made by multiplying would turn an infinity into NaN.
fn assert_real_bins_stay_real(spec: &Spec, variant: &Variant) {
    let (true, false, &[n]) = (spec.kind == Kind::Rdft, spec.inverse, spec.shape.dims()) else {
        return;
    };
    let infinities = vec![f64::INFINITY; variant.program.reals_in];
    for spectrum in variant.program.run(&infinities, Precision::F64).chunks(spec.reals_out()) {
        let parts = [spectrum[1], *spectrum.get(n + 1).unwrap_or(&0.0)];
        assert_eq!(parts, [0.0; 2], "{spec} on {} ({})", variant.isa, variant.strategy);
    }
}

/// A batch has the variants of a single call too, so it covers both. The rest takes turns.
pub(crate) fn verify_in_turn(turn: usize, options: &str) {
    let norm = ["none", "backward", "forward", "ortho"][turn / 2 % 4];
    let direction = ["", ", inverse"][turn % 2];
    let Ok(spec) = format!("{options}, norm = {norm}{direction}").parse::<Spec>() else { return };
    let precision = if turn % 3 == 2 { Precision::F64 } else { Precision::F32 };
    verify(&spec, form(precision, true, turn % 5 < 2 && spec.reals_in() == spec.reals_out()));
}

fn every_size(kinds: &[Kind]) {
    for (shift, kind) in kinds.iter().enumerate() {
        (1..=64)
            .filter(|&n| n <= 4 || takes_turn(*kind, n + n / 8))
            .for_each(|n| verify_in_turn(n + n / 8 + shift, &format!("{kind}, n = {n}")));
    }
}

#[test]
fn every_fourier_size_is_right() {
    every_size(&Kind::ALL[..3]);
}

#[test]
fn every_cosine_size_is_right() {
    every_size(&Kind::ALL[3..7]);
}

#[test]
fn every_sine_size_is_right() {
    every_size(&Kind::ALL[7..11]);
}

#[test]
fn every_size_of_the_other_kinds_is_right() {
    every_size(&Kind::ALL[11..]);
}

#[test]
fn blocks_are_right() {
    let shapes = [
        "1, 1", "2, 2", "1, 8", "8, 1", "3, 5", "4, 4", "8, 8", "2, 32", "10, 6", "9, 17",
        "16, 16", "31, 3", "32, 32",
    ];
    for (shift, kind) in Kind::ALL.iter().enumerate() {
        for (turn, shape) in shapes.iter().enumerate().filter(|turn| takes_turn(*kind, turn.0)) {
            verify_in_turn(turn + shift, &format!("{kind}, n = [{shape}]"));
        }
    }
}

#[test]
fn options_are_right() {
    let list = |len: usize| {
        format!("{:?}", (0..len).map(|i| (i % 7) as f64 * 0.75 - 1.5).collect::<Vec<_>>())
    };
    let cases = [
        format!("dct2, n = 8, output_scale = {}", list(8)),
        format!("dct3, n = 13, input_scale = {}", list(13)),
        format!("dft, n = 12, input_scale = {}, output_scale = 3.0", list(12)),
        format!("dct2, n = [8, 8], output_scale = {}", list(64)),
        format!("dct2, n = [18, 17], input_scale = {0}, output_scale = {0}", list(18 * 17)),
        format!(
            "rdft, n = [12, 30], input_scale = 0.3, outputs = [5, 4], output_scale = {}",
            list(20)
        ),
        "rdft, n = 32, window = hann".into(),
        "dst1, n = 15, window = hann".into(),
        "mdct, n = 18, window = sine".into(),
        "mdct, n = [12, 12], window = kbd(4.0)".into(),
        "dft, n = 32, order = bit_reversed".into(),
        "dft, n = [16, 16], order = bit_reversed".into(),
        "dft, n = 20, inputs = 7, outputs = 3".into(),
        "dct2, n = 16, inputs = 1".into(),
        "dct2, n = [32, 32], outputs = [8, 8]".into(),
        "dct3, n = [16, 16], inputs = [4, 8], outputs = [8, 4]".into(),
        format!(
            "[dst4, dct2], n = [4, 6], input_layout = column_major, input_scale = {}",
            list(24)
        ),
        "rdft, n = [6, 4], input_layout = column_major, output_layout = column_major".into(),
        "rdft, n = [6, 5], axes = [0], window = hann".into(),
        format!(
            "dft, n = [3, 8], axes = [1], output_layout = column_major, output_scale = {}",
            list(24)
        ),
        "[mdct, dct4], n = [12, 10]".into(),
        "dft, n = 15, optimize = ops".into(),
        "dct2, n = [12, 12], optimize = ops".into(),
        "dft, n = 16, algorithm = radix2_dit".into(),
    ];
    for options in cases {
        assert!(options.parse::<Spec>().is_ok(), "{options}");
        (0..3).for_each(|turn| verify_in_turn(turn, &options));
    }
}

/// The cases at half and quad width were timed. The one at full width rests on the estimate.
#[test]
fn each_core_takes_its_quickest_variant() {
    let taken = |width, spec: &str, batch| {
        let kernel = compile(&spec.parse().unwrap(), form(Precision::F32, batch, false)).unwrap();
        let variant = kernel.variants.iter().find(|it| it.least_width <= width).unwrap();
        (variant.isa, variant.program.machine.lanes, variant.pipeline.is_some())
    };
    assert_eq!(taken(Width::Half, "dct2, n = [8, 8]", false), (Isa::Avx2, 8, false));
    assert_eq!(taken(Width::Half, "dct2, n = [16, 8]", false), (Isa::Avx512, 8, false));
    assert_eq!(taken(Width::Half, "dct2, n = 32", true), (Isa::Avx512, 8, true));
    assert_eq!(taken(Width::Full, "rdft, n = 32", true), (Isa::Avx512, 8, true));
    assert_eq!(taken(Width::Quad, "rdft, n = 32", true), (Isa::Avx512, 16, true));
    assert_eq!(taken(Width::Quad, "dft, n = 64", true), (Isa::Avx512, 16, true));
    assert_eq!(taken(Width::Quad, "rdft, n = 16", false), (Isa::Avx2, 8, false));
}

#[test]
fn rows_along_the_lanes_go_by_diagonals_with_either_side_folded() {
    // The ratios of these would overflow.
    let scales =
        format!("{:?}", (0..64).map(|i| [-1.0, 0.0, 1e25, 1e-25, 2.0][i % 5]).collect::<Vec<_>>());
    for kind in ["dct2", "dct3", "dst2", "dst3"] {
        let options = format!("{kind}, n = [8, 8]");
        let kernel = verify(&options.parse().unwrap(), form(Precision::F32, false, false));
        let strategy = &kernel.variants[0].strategy;
        assert!(strategy.ends_with("by diagonals, folded"), "{kind}: {strategy}");
        for ends in [format!("input_scale = {scales}"), "inputs = [3, 5], outputs = [8, 3]".into()]
        {
            verify(
                &format!("{options}, {ends}").parse().unwrap(),
                form(Precision::F32, true, false),
            );
        }
    }
}

#[test]
fn an_orthonormal_inverse_dct_of_a_block_takes_one_multiplication_at_most() {
    let spec = "dct2, n = [8, 8], inverse".parse().unwrap();
    let kernel = compile(&spec, form(Precision::F32, false, false)).unwrap();
    let avx2 = kernel.variants.iter().find(|variant| variant.isa == Isa::Avx2).unwrap();
    assert!(avx2.cost.muls <= 1, "{:?}", avx2.cost);
}

#[test]
fn reproducible_variants_agree_to_the_bit() {
    for options in [
        "dct2, n = 12",
        "rdft, n = 15",
        "dft, n = [4, 6]",
        "dct4, n = [10, 19]",
        "rdft, n = [16, 16], window = hann",
    ] {
        let spec: Spec = format!("{options}, reproducible").parse().unwrap();
        let input = signal(spec.reals_in());
        let kernel = verify(&spec, form(Precision::F32, true, false));
        assert!(kernel.variants.len() > 1, "{options} has no vectors");
        let bits = |variant: &Variant| {
            let output = variant.program.run(&input.repeat(variant.group), Precision::F32);
            output
                .chunks(spec.reals_out())
                .map(|y| y.iter().map(|y| y.to_bits()).collect())
                .collect::<Vec<Vec<u64>>>()
        };
        let all: Vec<Vec<u64>> = kernel.variants.iter().flat_map(bits).collect();
        assert!(all.iter().all(|output| *output == all[0]), "{options}");
    }
}

#[test]
fn long_graphs_are_split_and_still_right() {
    let spec: Spec = "dft, n = 256, optimize = ops".parse().unwrap();
    let kernel = verify(&spec, Form { element: Element::Generic, batch: false, in_place: false });
    assert!(kernel.variants[0].program.passes.len() > 1);
}

#[test]
fn the_self_check_refuses_a_wrong_program() {
    let spec: Spec = "dct2, n = 8".parse().unwrap();
    let other =
        compile(&"dct3, n = 8".parse().unwrap(), form(Precision::F32, false, false)).unwrap();
    let error = check::against_definition(&spec, &Task::of(&spec), &other.variants).unwrap_err();
    assert!(error.to_string().contains("self-check"), "{error}");
}

#[test]
fn the_self_check_refuses_wrong_ends() {
    let spec = |ends: &str| format!("rdft, n = 8, spectrum = {ends}").parse::<Spec>().unwrap();
    let (right, form) = (spec("power, output_scale = a"), form(Precision::F32, false, false));
    let linear = compile(&right, form).unwrap();
    for wrong in
        ["magnitude, output_scale = a", "power", "power, output_scale = a, accumulate"].map(spec)
    {
        let kernel = compile_signature(&wrong, &Signature::plain(&wrong, form), Architecture::Any);
        let [linear, variant] =
            [&linear, kernel.as_ref().unwrap()].map(|kernel| kernel.variants.last().unwrap());
        assert!(
            check::ends(&right, Signature::plain(&right, form).ports(), linear, variant).is_err(),
            "{wrong}"
        );
    }
}
