//! The values of the windows.

use crate::real::Real;
use crate::spec::Window;

pub(super) fn values(window: Window, len: usize) -> Vec<Real> {
    let sine = |quarters: usize| Real::cos_sin(quarters as i64, 4 * len as u64).1;
    let squared = |x: Real| x * x;
    let vorbis = |j| (Real::PI * Real::HALF * squared(sine(2 * j + 1))).sin();
    match window {
        Window::Sine => (0..len).map(|j| sine(2 * j + 1)).collect(),
        Window::Hann => (0..len).map(|j| squared(sine(2 * j))).collect(),
        Window::Vorbis => (0..len).map(vorbis).collect(),
        Window::Kbd(alpha) => kaiser_bessel_derived(alpha, len / 2),
    }
}

/// The square roots of the running sums of a Kaiser window, and then their mirror image.
fn kaiser_bessel_derived(alpha: f64, half: usize) -> Vec<Real> {
    let rate = Real::PI * Real::from(alpha) / Real::count(half);
    let mut total = Real::ZERO;
    let accumulate = |j| {
        total = total + bessel(rate * rate * Real::count(j * (half - j)));
        total
    };
    let sums: Vec<Real> = (0..=half).map(accumulate).collect();
    let rising = sums[..half].iter().map(|&sum| (sum / total).sqrt());
    rising.clone().chain(rising.rev()).collect()
}

/// I₀(x), given x²/4.
fn bessel(quarter_square: Real) -> Real {
    let (mut term, mut sum, mut m) = (Real::ONE, Real::ONE, 1);
    while term.to_f64() > 1e-32 * sum.to_f64() {
        term = term * quarter_square / Real::count(m * m);
        sum = sum + term;
        m += 1;
    }
    sum
}
