//! Large kernels through the interpreter. Compiling one checks each variant against the definition.

use crate::definition::signal;
use crate::kernel::tests::{takes_turn, verify, verify_in_turn};
use crate::kernel::{Element, Form, Isa, compile};
use crate::spec::{Algorithm, Key, Kind, Named, Precision, Spec};

const SINGLE: Form =
    Form { element: Element::Float(Precision::F32), batch: false, in_place: false };

fn parse(options: &str) -> Spec {
    options.parse().unwrap_or_else(|error| panic!("{options}: {error}"))
}

fn each_kind(shapes: &[&str]) {
    for (shift, kind) in Kind::ALL.iter().enumerate() {
        let all = shapes
            .iter()
            .enumerate()
            .filter(|turn| takes_turn(*kind, turn.0))
            .map(|(_, shape)| format!("{kind}, n = {shape}"));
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
fn primes_and_odd_real_lengths_are_right() {
    // 257 and 337 are one more than a smooth length, and 263 is not.
    let cases = ["257", "337", "263", "441", "315", "1155", "400", "[67, 9]", "[3, 97]"];
    for (turn, n) in cases.iter().enumerate() {
        for (shift, kind) in ["dft", "rdft"].iter().enumerate() {
            verify_in_turn(turn + shift, &format!("{kind}, n = {n}"));
        }
    }
    let in_place = Form { in_place: true, ..SINGLE };
    let kernel = verify(&parse("dft, n = 257, inverse, output_scale = 3"), in_place);
    assert_eq!(kernel.algorithm, Algorithm::Rader);
}

#[test]
fn a_large_prime_factor_is_the_first_radix() {
    // 37 has a graph, 67 and 257 go by Rader and 83 by Bluestein. 18 columns fill the lanes.
    for (turn, (options, expected)) in [
        ("dft, n = 370", "37 × "),
        ("dft, n = 514, inverse", "257 × 2, the first by Rader"),
        ("dft, n = 1206", "67 × "),
        ("dft, n = 332, inverse, input_scale = 3", "83 × 4, the first by Bluestein"),
        ("rdft, n = 1139", "67 × 17, the first by Rader"),
        ("dct4, n = 402", "67 × 3"),
        ("dft, n = [134, 9]", "67 × 2"),
    ]
    .into_iter()
    .enumerate()
    {
        let spec = parse(options);
        let kernel = verify(&spec, Form { in_place: turn % 2 == 1, ..SINGLE });
        assert!(
            kernel.variants.iter().all(|variant| variant.strategy.contains(expected)),
            "{options}"
        );
    }
}

#[test]
fn vector_code_does_the_steps_round_a_dft_in_its_passes() {
    for options in ["dct4, n = 1024", "mdct, n = 768, window = sine", "mdct, n = 768, inverse"] {
        let kernel = verify(&parse(options), SINGLE);
        for variant in kernel.variants.iter().filter(|variant| variant.isa != Isa::Scalar) {
            // The DFT's own work array is all the scratch there is.
            assert_eq!(variant.program.scratch.len(), 1, "{options} on {}", variant.isa);
        }
    }
}

#[test]
fn blocks_keep_to_their_layouts_and_axes() {
    let cases = [
        "dct2, n = [72, 66]",
        "dft, n = [66, 17], input_layout = column_major",
        "rdft, n = [18, 70], output_layout = column_major",
        "rdft, n = [70, 18], axes = [0], input_layout = column_major",
        "dct4, n = [17, 66], axes = [1], output_layout = column_major",
        "[dst2, dct3], n = [32, 32], input_layout = column_major",
        "dct2, n = [20, 18], axes = [0], output_layout = column_major",
        "dft, n = [9, 20], input_layout = column_major, output_layout = column_major",
        "mdct, n = [66, 10], input_layout = column_major, outputs = [40, 5]",
        "hadamard, n = [128, 24], output_layout = column_major",
        "dct2, n = [17, 20], axes = [1], inputs = [17, 9], output_scale = 2",
    ];
    for (turn, options) in cases.iter().enumerate() {
        let spec = parse(options);
        verify(&spec, Form { in_place: spec.in_place_obstacle().is_none(), ..SINGLE });
        verify_in_turn(2 * turn + 1, options);
    }
}

#[test]
fn a_change_of_layout_saves_a_transpose() {
    let shuffles = |options: &str| verify(&parse(options), SINGLE).variants[0].cost.shuffles;
    let usual = shuffles("dct2, n = [48, 48]");
    assert_eq!(2 * shuffles("dct2, n = [48, 48], input_layout = column_major"), usual);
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
    // The manual's promise leaves the other half of the stack to the calling form.
    for (options, kibibytes) in
        [("dst1, n = 4096", 512), ("dft, n = 16384", 512), ("dst1, n = 16384", 2048)]
    {
        for variant in verify(&parse(options), SINGLE).variants {
            let doubles: usize = variant.program.scratch.iter().sum();
            assert!(doubles * size_of::<f64>() < kibibytes << 10, "{options}: {doubles} reals");
        }
    }
}

#[test]
fn a_block_that_keeps_its_layout_needs_scratch_only_for_a_strip() {
    for variant in verify(&parse("dct2, n = [128, 256]"), SINGLE).variants {
        let scratch: usize = variant.program.scratch.iter().sum();
        let (strip, padding) = (256 * variant.program.machine.lanes, 13 * 16);
        assert!(scratch <= 3 * strip + padding, "{scratch} reals");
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
    for options in
        ["dct2, n = 80", "rdft, n = 263", "rdft, n = 315", "hadamard, n = 512", "dft, n = [72, 9]"]
    {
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
    let error = compile(&parse("dft, n = 263, algorithm = rader"), SINGLE).err().unwrap();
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
    for n in [441, 263, 337] {
        assert!(work(&format!("rdft, n = {n}")) < 0.65 * work(&format!("dft, n = {n}")), "{n}");
    }
}

#[test]
fn scalar_code_is_short_loops() {
    let kernel = verify(&parse("rdft, n = 256"), SINGLE);
    let scalar = kernel.variants.iter().find(|variant| variant.isa == Isa::Scalar).unwrap();
    let operations: usize = scalar.program.passes.iter().map(|pass| pass.ops.len()).sum();
    assert!(operations < 600, "{operations} operations");
}
