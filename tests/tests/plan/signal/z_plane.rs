//! The z-transform, the chirp-z transform and rational functions.

use super::{Signal, Wide, assert_fails, assert_near, widen};
use kronel::signal::{ChirpZ, Error, Rational, Region, dtft, z_transform};
use kronel_tests::Random;
use kronel_tests::definition::cos_sin;

fn polar(radius: f64, angle: f64) -> Wide {
    Wide::new(angle.cos(), angle.sin()) * radius
}

fn size(z: Wide) -> f64 {
    z.re.hypot(z.im)
}

/// The coefficients of `Π (1 - pole/z)`.
fn expand(poles: &[Wide]) -> Vec<Wide> {
    let mut a = vec![Wide::ONE];
    for pole in poles {
        a.push(Wide::ZERO);
        (1..a.len()).rev().for_each(|j| a[j] = a[j] - pole * a[j - 1]);
    }
    a
}

#[test]
fn finite_sequences_from_any_index() {
    fn check<S: Signal>(first_index: i32) {
        let x: Vec<S> = Random(30).elements(20);
        let direct =
            |z: &Wide| widen(&x).iter().zip(first_index..).map(|(x, n)| x * z.powi(-n)).sum();
        for z in [polar(1.0, 0.3), polar(0.7, -2.0), polar(1.6, 1.0), polar(0.99, 3.0)] {
            assert_near(
                &z_transform(&x, first_index.into(), &[z]).unwrap(),
                &[direct(&z)],
                100.0,
                z,
            );
        }
        let frequencies = [0.0, 0.1, -1.0, 3.0, 20.0];
        let expected = frequencies.map(|frequency| direct(&polar(1.0, frequency)));
        assert_near(
            &dtft(&x, first_index.into(), &frequencies).unwrap(),
            &expected,
            60.0,
            first_index,
        );
    }
    [0, 1, -1, 7, -30].into_iter().for_each(|first_index| for_each_sample!(check(first_index)));
}

#[test]
fn the_origin_extreme_indices_and_overflow() {
    let at =
        |x: &[f64], first_index, z: f64| z_transform(x, first_index, &[z.into()]).map(|y| y[0].re);
    assert_eq!(at(&[5.0, 3.0, 0.0], -1, 0.0), Ok(3.0));
    assert_eq!(at(&[5.0, 3.0], -7, 0.0), Ok(0.0));
    assert_eq!(at(&[0.0, 0.0], 9, 0.0), Ok(0.0));
    assert_eq!(at(&[5.0, 3.0], 0, 0.0), Err(Error::Overflow));
    assert_eq!(at(&[1.0, 3.0], i64::MAX, -1.0), Ok(2.0));
    assert_eq!(at(&[1.0], i64::MIN, 2.0), Err(Error::Overflow));
    // Summed from the wrong end, this would overflow on the way.
    assert_eq!(at(&[1.0; 2000], -1999, 0.5), Ok(2.0));
    assert_eq!(z_transform(&[1.0f32], 200, &[0.5.into()]), Err(Error::Overflow));
    assert_fails(at(&[], 0, 1.0), "the signal is empty");
    assert_fails(at(&[f64::NAN], 0, 1.0), "there is a NaN or an infinity in the signal");
    assert_fails(
        dtft(&[1.0], 0, &[f64::INFINITY]),
        "there is a NaN or an infinity in the frequencies",
    );
    assert_eq!(dtft(&[1.0], 0, &[]), Ok(vec![]));
}

#[test]
fn each_point_of_a_steep_spiral_is_accurate() {
    for (n, m, w, a) in [
        (256, 256, polar(0.99, -0.02), Wide::ONE),
        (256, 256, polar(1.01, 0.4), polar(1.0, 1.0)),
        (100, 333, polar(0.999, 1.0), polar(0.9, 0.5)),
        (300, 40, polar(0.2, 2.0), polar(0.5, 0.0)),
        (1, 1, polar(1e200, 1.0), polar(1e-200, 0.0)),
    ] {
        let x: Vec<Wide> = Random(31).elements(n);
        let y = ChirpZ::new(n, m, w, a).unwrap().run(&x).unwrap();
        for (k, found) in y.into_iter().enumerate() {
            let step = w.powi(k as i32) * polar(size(a).recip(), -a.im.atan2(a.re));
            let expected = x.iter().rfold(Wide::ZERO, |sum, x| sum * step + x);
            let terms = x.iter().rfold(0.0, |sum, &x| sum * size(step) + size(x));
            // The last bit of `w` is raised to the power jk.
            let bound = f64::EPSILON * terms * (100 + 2 * n * k) as f64;
            assert!(size(found - expected) <= bound, "{found} for {expected} at {k} of {w}");
        }
    }
}

#[test]
fn a_long_spiral_skips_what_underflows() {
    let n = 20_000;
    let y = ChirpZ::new(n, n, 0.9.into(), Wide::ONE).unwrap().run(&vec![1.0; n]).unwrap();
    let geometric = |k| Wide::from(if k == 0 { n as f64 } else { 1.0 / (1.0 - 0.9f64.powi(k)) });
    assert_near(&y, &(0..n as i32).map(geometric).collect::<Vec<_>>(), 100.0, n);
}

#[test]
fn a_long_zoom_keeps_its_phase() {
    let (n, m, j) = (100_003, 4096, 99_991);
    let mut x = vec![0.0; n];
    x[j] = 1.0;
    // Bins 8,192 onwards of 65,536.
    let y = ChirpZ::zoom(n, m, [8192.0, 12_288.0], 65_536.0).unwrap().run(&x).unwrap();
    let bin = |k: usize| cos_sin(j * (8192 + k), 65_536);
    assert_near(
        &y,
        &(0..m).map(bin).map(|(cos, sin)| Wide::new(cos, -sin)).collect::<Vec<_>>(),
        6.0,
        n,
    );
}

#[test]
fn spirals_that_cannot_be_followed() {
    let one = Wide::ONE;
    assert_fails(ChirpZ::new(0, 4, one, one), "the signal is empty");
    assert_fails(ChirpZ::zoom(4, 0, [0.0, 1.0], 2.0), "the list of points is empty");
    assert_fails(ChirpZ::new(4, usize::MAX, one, one), "a transform may have at most 2^30 points");
    assert_fails(ChirpZ::new(4, 4, Wide::ZERO, one), "the ratio is zero");
    assert_fails(
        ChirpZ::new(4, 4, one, f64::NAN.into()),
        "there is a NaN or an infinity in the starting point",
    );
    assert_fails(ChirpZ::zoom(4, 4, [0.0, 1.0], 0.0), "the sample rate is zero");
    assert_fails(
        ChirpZ::zoom(4, 4, [0.0, f64::NAN], 1.0),
        "there is a NaN or an infinity in the band",
    );
    assert_eq!(ChirpZ::new(1000, 1000, 1.01.into(), one).err(), Some(Error::Overflow));
    let inwards = ChirpZ::new(256, 256, 1.01.into(), one).unwrap();
    assert_eq!(inwards.run(&[1.0f32; 256]), Err(Error::Overflow));
    assert_fails(inwards.run(&[1.0; 255]), "the signal has 255 samples, but needs 256");
}

#[track_caller]
fn assert_poles<S: Signal>(expected: &[(Wide, usize)], tolerance: f64) {
    let roots: Vec<_> = expected.iter().flat_map(|&(pole, times)| vec![pole; times]).collect();
    let a: Vec<S> = super::narrow(&expand(&roots));
    let poles = Rational::new(&a[..1], &a).unwrap().poles().unwrap();
    assert_eq!(poles.len(), expected.len(), "{poles:?}");
    for &(position, times) in expected {
        let near =
            poles.iter().find(|pole| size(pole.position - position) <= tolerance * size(position));
        assert_eq!(near.map(|pole| pole.multiplicity), Some(times), "{position} in {poles:?}");
    }
}

#[test]
fn repeated_poles_are_told_from_close_ones() {
    let real = Wide::from;
    (1..=12).for_each(|times| assert_poles::<f64>(&[(real(0.9), times)], 1e-13));
    (1..=20).for_each(|times| assert_poles::<f64>(&[(real(1.0), times)], 1e-13));
    assert_poles::<f32>(&[(real(0.9), 3), (real(-0.3), 1)], 1e-6);
    assert_poles::<f64>(&[(polar(0.8, 1.0), 3), (polar(0.8, -1.0), 3), (real(2.0), 2)], 1e-12);
    assert_poles::<Wide>(&[(polar(0.5, 2.0), 4), (polar(1.5, 0.1), 1)], 1e-12);
    assert_poles::<f64>(&[(real(0.9), 1), (real(0.900_01), 1)], 1e-9);
    assert_poles::<f64>(&[(real(1e-30), 1), (real(1.0), 2), (real(1e30), 1)], 1e-13);
}

#[test]
fn the_poles_of_a_comb_and_of_random_denominators() {
    let mut comb = vec![0.0; 201];
    (comb[0], comb[200]) = (1.0, -0.5);
    let poles = Rational::new(&[1.0], &comb).unwrap().poles().unwrap();
    assert_eq!(poles.len(), 200);
    assert!(poles.iter().all(|pole| size(pole.position.powi(200) - 0.5) < 1e-12));

    let mut random = Random(32);
    for degree in (1..40).chain([100]) {
        let (b, a) = (random.reals(degree + 3), random.reals(degree + 1));
        let x = Rational::new(&b, &a).unwrap();
        let expansion = x.partial_fractions().unwrap();
        let z = polar(1.1, 0.7);
        let terms =
            expansion.fractions.iter().map(|f| f.residue / (1.0 - f.pole / z).powi(f.power as i32));
        let terms: Vec<_> =
            terms.chain(expansion.direct.iter().zip(0..).map(|(k, j)| k * z.powi(-j))).collect();
        let error = size(terms.iter().sum::<Wide>() - x.at(&[z]).unwrap()[0]);
        assert!(error < 1e-12 * terms.into_iter().map(size).sum::<f64>(), "degree {degree}");
    }
}

#[test]
fn a_narrow_filter_is_inverted_accurately() {
    let upper = (0..4).map(|k| Wide::ONE + polar(0.1, 1.75 + 0.39 * f64::from(k)));
    let a: Vec<f64> =
        super::narrow(&expand(&upper.flat_map(|pole| [pole, pole.conj()]).collect::<Vec<_>>()));
    let x = Rational::new(&[1.0, 2.0, 1.0], &a).unwrap();
    assert_eq!(x.poles().unwrap().len(), 8);
    // Long division itself loses about six digits here.
    let series = widen(&x.power_series(200).unwrap());
    assert_near(
        &x.inverse(Region::Causal, 0, 200).unwrap(),
        &series,
        1e-6 / f64::EPSILON,
        "lowpass",
    );
}

/// The sequence must sum back to `X` at a point of its region.
#[test]
fn each_region_gives_the_sequence_that_converges_there() {
    fn check<S: Signal>(region: Region, radius: f64) {
        let poles =
            [0.5.into(), 0.5.into(), Wide::new(0.0, 2.0), Wide::new(0.0, -2.0), (-8.0).into()];
        let x =
            Rational::<S>::new(&Random(33).elements(8), &super::narrow(&expand(&poles))).unwrap();
        let z = [polar(radius, 0.4)];
        let sum = z_transform(&x.inverse(region, -40, 80).unwrap(), -40, &z).unwrap();
        assert_near(
            &widen(&sum),
            &widen(&x.at(&z).unwrap()),
            1e-9f64.max(100.0 * S::EPSILON) / f64::EPSILON,
            region,
        );
    }
    let annulus = |inner, outer| Region::Annulus { inner, outer };
    for (region, radius) in [
        (Region::Causal, 20.0),
        (annulus(8.0, f64::INFINITY), 20.0),
        (annulus(2.0, 8.0), 4.0),
        (annulus(0.99, 1.01), 1.0),
        (annulus(0.0, 0.5), 0.2),
        (Region::Anticausal, 0.2),
    ] {
        for_each_sample!(check(region, radius));
    }
}

#[test]
fn textbook_sequences() {
    let ramp = Rational::new(&[0.0, 1.0], &[1.0, -2.0, 1.0]).unwrap();
    assert_eq!(ramp.inverse(Region::Causal, -2, 5).unwrap(), [0.0, 0.0, 0.0, 1.0, 2.0]);
    assert_eq!(ramp.inverse(Region::Anticausal, -2, 5).unwrap(), [2.0, 1.0, 0.0, 0.0, 0.0]);
    assert_eq!(ramp.inverse(Region::Causal, 1 << 40, 1).unwrap(), [(1u64 << 40) as f64]);
    let finite = Rational::new(&[2.0, 4.0], &[2.0, 0.0]).unwrap();
    assert_eq!(finite.inverse(Region::Anticausal, -1, 4).unwrap(), [0.0, 1.0, 2.0, 0.0]);
    let nothing = Rational::new(&[0.0], &[1.0, 0.5]).unwrap();
    assert_eq!(nothing.inverse(Region::Causal, 0, 2).unwrap(), [0.0; 2]);
    assert_eq!(nothing.at(&[Wide::ONE]).unwrap(), [Wide::ZERO]);
    // Its partial fractions reach 10^99, and cancel.
    let long = Rational::new(&[1.0; 100], &[1.0, -0.1]).unwrap();
    assert_near(
        &long.inverse(Region::Causal, 0, 120).unwrap(),
        &widen(&long.power_series(120).unwrap()),
        4.0,
        100,
    );
}

#[test]
fn rational_functions_that_are_refused() {
    assert_fails(Rational::new(&[], &[1.0]), "the numerator is empty");
    assert_fails(Rational::new(&[1.0], &[0.0, 0.0]), "the denominator is zero");
    assert_fails(Rational::new(&[1.0], &[0.0, 1.0]), "the denominator's first coefficient is zero");
    assert_fails(
        Rational::new(&[1.0], &[f32::NAN]),
        "there is a NaN or an infinity in the denominator",
    );
    let poles = Rational::new(&[1.0], &[1.0; 2000]).unwrap().poles();
    assert_fails(poles, "the denominator has degree 1999, but poles are found up to 1024");

    let x = Rational::new(&[1.0], &[1.0, -2.0]).unwrap();
    let within = |inner, outer| x.inverse(Region::Annulus { inner, outer }, 0, 1);
    assert!(
        matches!(within(1.0, 3.0), Err(Error::PoleInRegion { pole }) if size(pole - 2.0) < 1e-15)
    );
    assert!(matches!(within(2.0 - 1e-12, 2.0 + 1e-12), Err(Error::PoleInRegion { .. })));
    for (inner, outer) in [(3.0, 3.0), (-1.0, 1.0), (f64::NAN, 1.0)] {
        assert_eq!(within(inner, outer), Err(Error::EmptyRegion));
    }
    assert_eq!(x.at(&[2.0.into()]), Err(Error::Overflow));
    assert_eq!(x.power_series(2000), Err(Error::Overflow));
    assert_eq!(x.inverse(Region::Causal, i64::MAX, 2), Err(Error::Overflow));
    assert!(matches!(x.power_series(usize::MAX), Err(Error::Transform(_))));
    assert!(matches!(x.inverse(Region::Causal, 0, usize::MAX), Err(Error::Transform(_))));
}
