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
fn sides_follow_the_kind_the_direction_and_the_pruning() {
    for (text, reals) in [
        ("dft, n = 5", (10, 10)),
        ("rdft, n = [3, 7]", (21, 24)),
        ("rdft, n = 6, inverse, inputs = 2", (4, 6)),
        ("mdct, n = 18", (36, 18)),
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
    for n in ["4097", "[64, 65]", "[4294967296, 4294967296]", &"9".repeat(60)] {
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
        ("idct", "`dct2, inverse`"),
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
