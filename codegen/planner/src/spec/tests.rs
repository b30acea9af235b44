use super::*;

fn error(text: &str) -> (Key, String) {
    let error = text.parse::<Spec>().expect_err(text);
    (error.key(), error.to_string())
}

#[test]
fn a_spec_prints_as_it_is_written() {
    for text in [
        "dct2, n = 8",
        "dft, n = [4, 8], inverse, norm = none, optimize = ops, order = bit_reversed, reproducible",
        "mdct, n = 2, algorithm = via_dft, input_scale = -0.5, window = kbd(4.0)",
        "[dst4, dct2], n = [4, 8], input_layout = column_major, input_offset = -128.0, \
         input_scale = steps, output_scale = sqrt(2) * -(pi - 1), accumulate, arithmetic = f64",
        "[dht, dct2], n = [4, 8], norm = ortho, output_layout = column_major",
        "rdft, n = [6, 4], axes = [0], spectrum = power, output_offset = 1 / 3",
        "rdft, n = 8, output_scale = [1.0, 1e-9], window = hann, inputs = 3, outputs = 2",
    ] {
        assert_eq!(text.parse::<Spec>().unwrap().to_string(), text);
    }
}

#[test]
fn numbers_are_read_as_rust_writes_them() {
    let spec: Spec = "dht, n = 0x3usize, input_scale = [1/4, -2f32, 1_0.5e1,],".parse().unwrap();
    assert_eq!(spec.to_string(), "dht, n = 3, input_scale = [0.25, -2.0, 105.0]");
}

#[test]
fn constants_are_worked_out_in_extra_precision() {
    let value = |text: &str| {
        let spec: Spec = format!("dht, n = 3, input_offset = {text}").parse().unwrap();
        spec.ends.input_offset.unwrap().value().to_f64()
    };
    assert_eq!(value("1 - 2 - 3 * 4 / 8 / -2"), -0.25);
    assert_eq!(value("sqrt(2) * sqrt(1 + 1)"), 2.0);
    assert_eq!(value("(1 + 1e-20) - 1"), 1e-20);
    assert_eq!(value("--pi / 2"), std::f64::consts::FRAC_PI_2);
    let deep = "(".repeat(100) + "1" + &")".repeat(100);
    for text in ["1 / 0", "sqrt(-1)", "sqrt 2", "2 pi", "1 +", "()", "[1]", "GAIN", "1e999", &deep]
    {
        assert_eq!(error(&format!("dht, n = 3, input_offset = {text}")).0, Key::InputOffset);
    }
}

#[test]
fn options_that_make_no_sense_are_blamed() {
    for (text, key) in [
        ("[dft, dct2], n = [4, 4]", Key::Kind),
        ("[dct2, dct4, dht], n = [4, 4]", Key::Kind),
        ("[dct2, dct4], n = 4", Key::Kind),
        ("[dct2, dct4], n = [4, 4], axes = [0]", Key::Kind),
        ("[dht, dct4], n = [4, 4]", Key::Norm),
        ("[walsh, dct4], n = [3, 4]", Key::N),
        ("dct2, n = 4, axes = [1]", Key::Axes),
        ("dct2, axes = [0, 0], n = [4, 4]", Key::Axes),
        ("dct2, n = [4, 4], axes = [0], inputs = [4, 2]", Key::Inputs),
        ("dct2, n = 4, output_layout = column_major", Key::OutputLayout),
        ("dct2, n = 4, spectrum = power", Key::Spectrum),
        ("rdft, n = 4, inverse, spectrum = power", Key::Spectrum),
        ("rdft, n = 4, output_offset = 1", Key::OutputOffset),
        ("rdft, n = 4, input_offset = 1e31", Key::InputOffset),
    ] {
        assert_eq!(error(text).0, key, "{text}");
    }
}

#[test]
fn sides_follow_the_kind_the_direction_and_the_pruning() {
    for (text, reals) in [
        ("dft, n = 5", (10, 10)),
        ("rdft, n = [3, 7]", (21, 24)),
        ("rdft, n = 6, inverse, inputs = 2", (4, 6)),
        ("mdct, n = 18", (36, 18)),
        ("[mdct, dct2], n = [4, 3]", (24, 12)),
        ("rdft, n = [6, 5], axes = [0]", (30, 40)),
        ("rdft, n = 400, spectrum = power", (400, 201)),
        ("mdct, n = 18, inverse", (18, 36)),
        ("dct2, n = [32, 32], outputs = [8, 4]", (1024, 32)),
    ] {
        let spec: Spec = text.parse().unwrap();
        assert_eq!((spec.reals_in(), spec.reals_out()), reals, "{text}");
    }
}

#[test]
fn no_kind_has_a_length_of_zero() {
    for kind in Kind::ALL {
        for n in ["0", "[8, 0]"] {
            let (key, message) = error(&format!("{kind}, n = {n}"));
            assert!(key == Key::N && message.contains("at least"), "{message}");
        }
    }
}

#[test]
fn huge_sizes_are_sent_to_plan() {
    for n in ["16385", "[64, 257]", "[4294967296, 4294967296]", &"9".repeat(60)] {
        assert!(error(&format!("hadamard, n = {n}")).1.contains("kronel::Plan"));
    }
}

#[test]
fn hadamard_sizes_are_powers_of_two_times_paley_orders() {
    let exists = |n: &usize| format!("hadamard, n = {n}").parse::<Spec>().is_ok();
    let sizes: Vec<usize> = (0..=60).filter(exists).collect();
    assert_eq!(sizes, [1, 2, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 56, 60]);
}

#[test]
fn foreign_names_get_the_spelling_to_use() {
    for (word, spelling) in [
        ("fft", "`dft`"),
        ("idct", "`dct2, inverse`, and add `norm = backward` for SciPy's scale"),
        ("fwht", "`walsh, norm = forward`"),
        ("REDFT10", "`dct2, norm = none`"),
        ("c2r", "`rdft, inverse, norm = none`"),
        ("ifft2", "`dft, n = [rows, columns], inverse`"),
        ("irfft", "`rdft, inverse`"),
        ("imdct", "`mdct, inverse`"),
        ("DCT-IV", "`dct4`"),
        ("wht", "`hadamard`"),
        ("hadamrad", "`hadamard`?"),
    ] {
        let (_, message) = error(&format!("{word}, n = 8"));
        assert!(message.ends_with(spelling), "{message}");
    }
}
