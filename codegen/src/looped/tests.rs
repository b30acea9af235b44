//! Large kernels through the interpreter. Compiling one checks each variant against the definition.

use crate::kernel::check::signal;
use crate::kernel::tests::{verify, verify_in_turn};
use crate::kernel::{Element, Form, Isa, compile};
use crate::spec::{Algorithm, Key, Kind, Named, Precision, Spec};

const SINGLE: Form =
    Form { element: Element::Float(Precision::F32), batch: false, in_place: false };

fn parse(options: &str) -> Spec {
    options.parse().unwrap_or_else(|error| panic!("{options}: {error}"))
}

fn each_kind(shapes: &[&str]) {
    for (shift, kind) in Kind::ALL.iter().enumerate() {
        let all = shapes.iter().map(|shape| format!("{kind}, n = {shape}"));
        for (turn, options) in all.filter(|options| options.parse::<Spec>().is_ok()).enumerate() {
            verify_in_turn(turn + shift, &options);
        }
    }
}

#[test]
fn every_kind_is_right_at_odd_even_and_prime_lengths() {
    each_kind(&["263", "268", "270", "275", "512"]);
}

#[test]
fn sizes_that_also_have_a_graph_are_right() {
    let cases = [
        "dft, n = 65",
        "rdft, n = 67",
        "dct4, n = 66",
        "dst2, n = 96",
        "walsh, n = 128",
        "dht, n = [2, 70]",
    ];
    cases.iter().enumerate().for_each(|(turn, options)| verify_in_turn(turn, options));
}

#[test]
fn blocks_with_a_long_axis_are_right() {
    each_kind(&["[2, 160]", "[128, 8]", "[67, 5]"]);
}

#[test]
fn both_paley_constructions_are_right() {
    // 284 and 44 are from the first, and 364, 76 and 36 from the second. 12 and 28 have graphs.
    for (turn, n) in
        ["284", "364", "352", "288", "384", "448", "[76, 4]", "[4, 88]"].iter().enumerate()
    {
        (turn..turn + 2).for_each(|turn| verify_in_turn(turn, &format!("hadamard, n = {n}")));
    }
}

#[test]
fn the_largest_sizes_are_accurate_and_fit_a_small_stack() {
    for options in ["dft, n = 4096", "dst1, n = 4096"] {
        for variant in verify(&parse(options), SINGLE).variants {
            let doubles: usize = variant.program.scratch.iter().sum();
            assert!(
                doubles * size_of::<f64>() < 512 << 10,
                "{options}: {doubles} reals of scratch"
            );
        }
    }
}

#[test]
fn options_are_right() {
    let list = |len: usize| {
        format!("{:?}", (0..len).map(|i| (i % 7) as f64 * 0.75 - 1.5).collect::<Vec<_>>())
    };
    let cases = [
        format!("dct2, n = 300, input_scale = {0}, output_scale = {0}", list(300)),
        format!("dft, n = 260, input_scale = {}, output_scale = 3.0", list(260)),
        format!("hadamard, n = 512, inputs = 301, output_scale = {}", list(512)),
        format!("dct4, n = [3, 100], outputs = [2, 7], output_scale = {}", list(14)),
        "rdft, n = 400, window = hann".into(),
        "rdft, n = 300, inputs = 1, outputs = 2".into(),
        "mdct, n = 480, window = kbd(4.0), inputs = 333".into(),
        "dft, n = 1024, order = bit_reversed".into(),
        "dft, n = 512, order = bit_reversed, inputs = 100, outputs = 37".into(),
        "dft, n = [128, 4], order = bit_reversed".into(),
        "dst2, n = [100, 8], inputs = [50, 8], window = sine".into(),
        "rdft, n = 360, optimize = ops".into(),
    ];
    for (turn, options) in cases.iter().enumerate() {
        parse(options);
        (turn..turn + 2).for_each(|turn| verify_in_turn(turn, options));
    }
}

#[test]
fn reproducible_variants_agree_to_the_bit() {
    for options in ["dct2, n = 80", "rdft, n = 263", "hadamard, n = 512", "dft, n = [72, 9]"] {
        let spec = parse(&format!("{options}, reproducible"));
        let kernel = verify(&spec, SINGLE);
        assert!(kernel.variants.len() > 2, "{options} has too few vectors");
        let outputs = kernel.variants.iter().map(|variant| {
            let output = variant.program.run(&signal(spec.reals_in()), Precision::F32);
            output.iter().map(|y| y.to_bits()).collect::<Vec<_>>()
        });
        assert!(outputs.collect::<Vec<_>>().windows(2).all(|pair| pair[0] == pair[1]), "{options}");
    }
}

#[test]
fn a_forced_algorithm_is_followed_or_refused() {
    for (algorithm, expected) in
        [("radix2_dif", "2 × 2"), ("radix4", "4 × 4"), ("bluestein", "Bluestein")]
    {
        let kernel = verify(&parse(&format!("dft, n = 512, algorithm = {algorithm}")), SINGLE);
        assert_eq!(Algorithm::from_name(algorithm), Some(kernel.algorithm));
        assert!(kernel.variants.iter().all(|variant| variant.strategy.contains(expected)));
    }
    let error = compile(&parse("dft, n = 257, algorithm = rader"), SINGLE).err().unwrap();
    assert_eq!(error.key(), Key::Algorithm);
    assert!(error.to_string().contains("use `bluestein`, or leave"), "{error}");
}

#[test]
fn real_data_takes_about_half_the_work() {
    let generic = Form { element: Element::Generic, ..SINGLE };
    let work = |options: &str| verify(&parse(options), generic).counts.total() as f64;
    let complex = work("dft, n = 512");
    assert!(complex < 5.0 * 512.0 * 9.0, "radix 2 would do as well");
    for kind in ["rdft", "dht", "dct2", "dst3", "dct4"] {
        assert!(work(&format!("{kind}, n = 512")) < 0.7 * complex, "{kind}");
    }
}

#[test]
fn scalar_code_is_short_loops() {
    let kernel = verify(&parse("rdft, n = 256"), SINGLE);
    let scalar = kernel.variants.iter().find(|variant| variant.isa == Isa::Scalar).unwrap();
    let operations: usize = scalar.program.passes.iter().map(|pass| pass.ops.len()).sum();
    assert!(operations < 600, "{operations} operations");
}
