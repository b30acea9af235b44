//! Scales, windows, pruning and blocks.

use super::{counts, solve_text};

/// Factors with no relation to each other.
fn table(len: usize) -> String {
    format!("{:?}", (0..len).map(|k| 1.0 / (7.3 + (k * k % 61) as f64)).collect::<Vec<_>>())
}

#[test]
fn a_table_of_scales_gives_the_scaled_dct() {
    for side in ["output_scale", "inverse, input_scale"] {
        let (adds, muls) = counts(&format!("dct2, n = 8, optimize = ops, {side} = {}", table(8)));
        assert!(adds <= 29 && muls <= 13, "{side}: {adds} + {muls}");
        let (adds, muls) =
            counts(&format!("dct2, n = [8, 8], optimize = ops, {side} = {}", table(64)));
        assert!(adds <= 464 && muls <= 144, "{side}: {adds} + {muls}");
    }
}

#[test]
fn the_low_corner_of_a_block_costs_at_most_half() {
    for optimize in ["speed", "ops"] {
        let total = |rest: &str| {
            let spec: crate::spec::Spec =
                format!("dct2, n = [32, 32], optimize = {optimize}{rest}").parse().unwrap();
            super::solve(&mut super::Planner::new(spec.optimize), &spec).graph.counts().total()
        };
        assert!(2 * total(", outputs = [8, 8]") <= total(""), "{optimize}");
    }
}

#[test]
fn a_window_adds_one_multiplication_for_each_pair_of_samples() {
    let (plain, windowed) = (
        counts("mdct, n = 16, optimize = ops"),
        counts("mdct, n = 16, optimize = ops, window = sine"),
    );
    assert!(windowed.0 + windowed.1 <= plain.0 + plain.1 + 16, "{plain:?}, {windowed:?}");
}

#[test]
fn paley_matrices_share_partial_sums() {
    assert_eq!(counts("hadamard, n = 12, norm = none"), (60, 0));
    assert_eq!(counts("hadamard, n = 24, norm = none, inverse"), (2 * 60 + 24, 0));
}

#[test]
fn options_combine() {
    for optimize in ["speed", "ops"] {
        for text in [
            "dft, n = [4, 8], order = bit_reversed, window = hann, inputs = [3, 8], norm = ortho",
            "dft, n = 12, inverse, outputs = 5, input_scale = -0.3",
            "rdft, n = [6, 5], window = vorbis, outputs = [4, 2], output_scale = [1, 2, 3, 0, -5, 6, 7, 8]",
            "rdft, n = [4, 6], inverse, window = hann",
            "rdft, n = [4, 1], window = hann, outputs = [1, 1]",
            "dct1, n = [3, 2], input_scale = [3, 0, 1, -2, 5, 9], output_scale = [7, 1, 2, 0, 0.5, 1]",
            "dst3, n = [5, 6], output_scale = 0",
            "dct4, n = [6, 4], input_scale = 1e-20, output_scale = 1e20",
            "dht, n = 10, inputs = 3, window = kbd(4.0)",
            "mdct, n = [2, 6], inverse, window = kbd(6.0)",
            "mdct, n = 18, window = sine",
            "walsh, n = [4, 8], norm = forward",
            "hadamard, n = [2, 28], inverse",
        ] {
            solve_text(&format!("{text}, optimize = {optimize}"));
        }
    }
}
