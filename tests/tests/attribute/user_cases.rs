//! What users of other libraries have tripped over, where the sample does not already show it.

use kronel::{Complex, transform};
use kronel_tests::{Random, assert_close, to_reals};

use crate::assert_accurate;

#[test]
fn dft_of_one_point_copies_it() {
    #[transform(dft, n = 1)]
    fn one(x: &[Complex<f32>], y: &mut [Complex<f32>]);

    let x: Vec<_> = (0..37_u8).map(|j| Complex::new(f32::from(j), -0.5)).collect();
    let mut y = vec![Complex::new(f32::NAN, f32::NAN); x.len()];
    one(&x, &mut y);
    assert_eq!(x, y);
}

#[test]
fn rdft_of_one_and_two_points() {
    #[transform(rdft, n = 2)]
    fn two(x: [f64; 2]) -> [Complex<f64>; 2];
    #[transform(rdft, n = 1)]
    fn one(x: [f64; 1]) -> [Complex<f64>; 1];

    assert_eq!(two([1.0, 2.0]), [3.0, -1.0].map(Complex::from));
    assert_eq!(one([1.0]), [Complex::from(1.0)]);
}

#[test]
fn rdft_writes_exact_zeros_where_bins_are_real() {
    #[transform(rdft, n = 16)]
    fn spectrum(x: &[f32; 16]) -> [Complex<f32>; 9];

    let mut x: [f32; 16] = Random(4).elements(16).try_into().unwrap();
    for sample in [0.25, f32::INFINITY] {
        x[3] = sample;
        assert_eq!([spectrum(&x)[0].im, spectrum(&x)[8].im], [0.0, 0.0]);
    }
}

#[test]
fn inverse_rdft_ignores_only_the_imaginary_parts_that_must_be_zero() {
    #[transform(rdft, n = 6, inverse)]
    fn even(x: [Complex<f32>; 4]) -> [f32; 6];
    #[transform(rdft, n = 7, inverse)]
    fn odd(x: [Complex<f32>; 4]) -> [f32; 7];

    let bins = |first, last| {
        [(1.0, first), (2.0, 3.0), (-1.0, 0.5), (4.0, last)].map(|(re, im)| Complex::new(re, im))
    };
    for junk in [100.0, f32::NAN] {
        assert_eq!(even(bins(junk, junk)), even(bins(0.0, 0.0)));
        assert_eq!(odd(bins(junk, 0.0)), odd(bins(0.0, 0.0)));
    }
    assert_ne!(odd(bins(0.0, 100.0)), odd(bins(0.0, 0.0)));
}

#[test]
fn dct2_of_a_constant_under_each_convention() {
    #[transform(dct2, n = 4)]
    fn matlab(x: [f64; 4]) -> [f64; 4];
    #[transform(dct2, n = 4, norm = backward)]
    fn scipy(x: [f64; 4]) -> [f64; 4];
    #[transform(dct2, n = 4, norm = none, output_scale = 0.5)]
    fn rustdct(x: [f64; 4]) -> [f64; 4];

    assert_accurate(&matlab([1.0; 4]), &[2.0, 0.0, 0.0, 0.0]);
    assert_accurate(&scipy([1.0; 4]), &[8.0, 0.0, 0.0, 0.0]);
    assert_accurate(&rustdct([1.0; 4]), &[4.0, 0.0, 0.0, 0.0]);
}

#[test]
fn hadamard_and_walsh_differ_in_order() {
    #[transform(hadamard, n = 8, norm = none)]
    fn natural(x: [f32; 8]) -> [f32; 8];
    #[transform(walsh, n = 8, norm = forward)]
    fn sequency(x: [f32; 8]) -> [f32; 8];

    let x = [4.0, 2.0, 2.0, 0.0, 0.0, 2.0, -2.0, 0.0];
    assert_eq!(natural(x), [8.0, 0.0, 8.0, 0.0, 8.0, 8.0, 0.0, 0.0]);
    assert_eq!(sequency(x), [1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0]);
}

#[test]
fn dht_adds_the_sine() {
    #[transform(dht, n = 4)]
    fn hartley(x: [f32; 4]) -> [f32; 4];

    assert_eq!(hartley([1.0, 2.0, 3.0, 5.0]), [11.0, -5.0, -3.0, 1.0]);
}

/// Analyses frames that overlap by half, synthesizes them, and adds them up again.
fn assert_overlap_add_restores(
    n: usize,
    analyse: fn(&[f32], &mut [f32]),
    synthesize: fn(&[f32], &mut [f32]),
) {
    let signal = Random(5).elements::<f32>(6 * n);
    let mut frames: Vec<f32> = signal.windows(2 * n).step_by(n).flatten().copied().collect();
    let mut coefficients = vec![f32::NAN; frames.len() / 2];
    analyse(&frames, &mut coefficients);
    frames.fill(f32::NAN);
    synthesize(&coefficients, &mut frames);
    let overlaps = frames[n..].chunks_exact(2 * n);
    let restored: Vec<f32> =
        overlaps.flat_map(|pair| (0..n).map(|j| pair[j] + pair[n + j])).collect();
    assert_close(&restored, &to_reals(&signal[n..5 * n]), 3.0, n);
}

#[test]
fn overlapping_mdct_frames_restore_the_signal() {
    macro_rules! check {
        ($($n:literal with $window:expr),*) => {$({
            #[transform(mdct, n = $n, window = $window)]
            fn analyse(x: &[f32], y: &mut [f32]);
            #[transform(mdct, n = $n, window = $window, inverse)]
            fn synthesize(x: &[f32], y: &mut [f32]);

            assert_overlap_add_restores($n, analyse, synthesize);
        })*};
    }
    check!(18 with sine, 120 with vorbis, 960 with vorbis, 1024 with kbd(4.0));
}
