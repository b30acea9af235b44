//! The rows of `data/scipy-signal.tsv`. Their bounds allow for SciPy's own rounding errors.

use super::{Signal, Wide, assert_near, narrow};
use kronel::signal::{ChirpZ, Circulant, Mode, Rational, Region};
use kronel::signal::{convolve, convolve_cyclic, correlate, dtft};

/// The lists in each row for `function` that samples of type `S` can hold.
fn rows<S: Signal, const LISTS: usize>(function: &str) -> Vec<[Vec<Wide>; LISTS]> {
    let number = |text: &str| {
        let (re, im) = text.split_once(',').unwrap_or((text, "0"));
        Wide::new(re.parse().unwrap(), im.parse().unwrap())
    };
    let prefix = format!("{function}\t{}\t", if S::WIDTH == 2 { "complex" } else { "real" });
    let lines = include_str!("../../../data/scipy-signal.tsv").lines();
    let rows: Vec<_> = lines
        .filter_map(|line| line.strip_prefix(&prefix))
        .map(|line| line.split('\t').map(|list| list.split_whitespace().map(number).collect()))
        .map(|mut lists| std::array::from_fn(|_| lists.next().unwrap_or_default()))
        .collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn convolve_and_correlate() {
    fn check<S: Signal>() {
        for (name, function) in
            [("convolve", convolve as fn(&_, &_, _) -> _), ("correlate", correlate)]
        {
            for [x, kernel, full, same, valid] in rows::<S, 5>(name) {
                for (mode, expected) in
                    [(Mode::Full, full), (Mode::Same, same), (Mode::Valid, valid)]
                {
                    let y: Vec<S> = function(&narrow(&x)[..], &narrow(&kernel)[..], mode).unwrap();
                    assert_near(&y, &expected, 2.0, (name, mode, x.len(), kernel.len()));
                }
            }
        }
    }
    for_each_sample!(check());
}

#[test]
fn czt_and_zoom_fft() {
    fn check<S: Signal>() {
        for [x, w, a, expected] in rows::<S, 4>("czt") {
            let plan = ChirpZ::new(x.len(), expected.len(), w[0], a[0]).unwrap();
            assert_near(&plan.run::<S>(&narrow(&x)).unwrap(), &expected, 100.0, w);
        }
        for [x, band, rate, expected] in rows::<S, 4>("zoom_fft") {
            let plan = ChirpZ::zoom(x.len(), expected.len(), [band[0].re, band[1].re], rate[0].re);
            assert_near(&plan.unwrap().run::<S>(&narrow(&x)).unwrap(), &expected, 30.0, band);
        }
    }
    for_each_sample!(check());
}

#[test]
fn freqz_and_lfilter() {
    fn check<S: Signal>() {
        let rational = |b: &[Wide], a: &[Wide]| Rational::<S>::new(&narrow(b), &narrow(a)).unwrap();
        for [b, a, frequencies, expected] in rows::<S, 4>("freqz") {
            let frequencies: Vec<f64> = narrow(&frequencies);
            assert_near(
                &rational(&b, &a).frequency_response(&frequencies).unwrap(),
                &expected,
                8.0,
                &a,
            );
            if let [gain] = a[..] {
                let taps: Vec<_> = b.iter().map(|tap| tap / gain).collect();
                assert_near(
                    &dtft::<S>(&narrow(&taps), 0, &frequencies).unwrap(),
                    &expected,
                    8.0,
                    b,
                );
            }
        }
        for [b, a, expected] in rows::<S, 3>("lfilter") {
            let (x, len) = (rational(&b, &a), expected.len());
            assert_near(&x.power_series(len).unwrap(), &expected, 4.0, &a);
            assert_near(&x.inverse(Region::Causal, 0, len).unwrap(), &expected, 30.0, &a);
        }
    }
    for_each_sample!(check());
}

#[test]
fn residuez() {
    fn check<S: Signal>() {
        for [b, a, residues, poles, direct] in rows::<S, 5>("residuez") {
            let found =
                Rational::<S>::new(&narrow(&b), &narrow(&a)).unwrap().partial_fractions().unwrap();
            assert_near(&found.direct, &direct, 30.0, &a);
            assert_eq!(found.fractions.len(), poles.len());
            // SciPy lists a repeated pole's powers in order, and finds it to about ten digits.
            for (index, (residue, pole)) in residues.iter().zip(&poles).enumerate() {
                let power = poles[..=index].iter().filter(|&other| other == pole).count();
                let mut terms = found.fractions.iter().filter(|term| term.power == power);
                let term = terms.find(|term| (term.pole - pole).l1_norm() < 1e-9).unwrap();
                assert!((term.residue - residue).l1_norm() < 1e-9 * residue.l1_norm(), "{found:?}");
            }
        }
    }
    for_each_sample!(check());
}

#[test]
fn circulant() {
    fn check<S: Signal>() {
        for [column, x, eigenvalues, product, solution] in rows::<S, 5>("circulant") {
            let (column, x): (Vec<S>, Vec<S>) = (narrow(&column), narrow(&x));
            let matrix = Circulant::new(&column).unwrap();
            assert_near(&matrix.eigenvalues().collect::<Vec<_>>(), &eigenvalues, 4.0, x.len());
            assert_near(&matrix.multiply(&x).unwrap(), &product, 4.0, x.len());
            assert_near(&convolve_cyclic(&x, &column).unwrap(), &product, 4.0, x.len());
            assert_near(&matrix.solve(&x).unwrap(), &solution, 6.0, x.len());
        }
    }
    for_each_sample!(check());
}
