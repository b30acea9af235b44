//! The spectra of constant sequences, which convolutions multiply by.

use kronel_maths::Numeric;
use kronel_maths::convolution::RaderMap;

use crate::collecting::Collecting;
use crate::integers::least_factor;
use crate::real::Real;

/// `e^(−2πik/n)` for every `k`.
pub fn roots(n: usize) -> Vec<(Real, Real)> {
    let mut roots = (0..=n / 2).map(|k| Real::root(k as u64, n as u64, false)).collect_vec();
    for k in n / 2 + 1..n {
        roots.push((roots[n - k].0, -roots[n - k].1));
    }
    roots
}

/// The DFT of a complex sequence whose terms are near 1, over its length.
pub fn spectrum(sequence: &[(Real, Real)]) -> Vec<(Real, Real)> {
    let n = sequence.len();
    dft(sequence, &roots(n)).into_iter().map(|(re, im)| (mean(re, n), mean(im, n))).collect_vec()
}

/// The [`spectrum`] of the weights of Rader's convolution.
pub fn rader_response(rader: RaderMap) -> Vec<(Real, Real)> {
    spectrum(&rader.powers().map(|power| rader.weight(power)).collect_vec())
}

/// A sum of terms near 1, over their number. What is left of a sum that cancels is zero.
pub fn mean(sum: Real, terms: usize) -> Real {
    if sum.to_f64().abs() < 1e-24 { Real::ZERO } else { sum / Real::count(terms) }
}

/// Splits by the least factor. `roots` may be those of a multiple of the length.
fn dft(x: &[(Real, Real)], roots: &[(Real, Real)]) -> Vec<(Real, Real)> {
    let n = x.len();
    if n == 1 {
        return x.to_vec();
    }
    let radix = least_factor(n);
    let decimated = |first| x[first..].iter().step_by(radix).copied().collect_vec();
    let spectra = (0..radix).map(|first| dft(&decimated(first), roots)).collect_vec();
    let bin = |k: usize| {
        let (mut re, mut im) = spectra[0][k % (n / radix)];
        for (first, spectrum) in spectra.iter().enumerate().skip(1) {
            let ((a, b), (cos, sin)) =
                (spectrum[k % (n / radix)], roots[first * k % n * (roots.len() / n)]);
            (re, im) = (re + a * cos - b * sin, im + a * sin + b * cos);
        }
        (re, im)
    };
    (0..n).map(bin).collect_vec()
}
