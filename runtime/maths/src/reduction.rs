//! Each transform as a simpler one between two sparse matrices: `after · core · before`.
//!
//! One step leads to the next, and every chain ends at a `dft` or a `hadamard`:
//!
//! ```text
//! types VI to VIII → type V ┐
//!             type I, dht ──┼→ rdft → dft
//! dst2, dst3 → dct2, dct3 ──┤          ↑
//!       mdct, dst4 → dct4 ──┴──────────┘        walsh → hadamard
//! ```
//!
//! A back end follows the chain until it meets a transform that it has a schedule for.

use crate::combination::{Combination, Parts};
use crate::hadamard::row_of_sequency;
use crate::kind::{Family, Kind};
use crate::line::Line;
use crate::numeric::Numeric;
use crate::sinusoid::{Sinusoid, Wave};
use alloc::vec::Vec;

/// Why a transform is its core between those matrices. x is the input, y the output, and V or Z
/// the core's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Identity {
    /// An `rdft` is the `dft` of the samples with no imaginary parts, less its redundant bins.
    Complex,
    /// An `rdft` of even length takes adjacent samples as one complex number, for a `dft` of half
    /// the length. See [`untangling_weights`].
    Halved,
    /// `y[k] = Re V[k] − Im V[k]`, for the `rdft` V.
    Hartley,
    /// The inverse of an odd `rdft` is the `dht` of `Re x[k] − Im x[k]`, which needs only a forward one.
    HartleySpectrum,
    /// Types I and V are the real or imaginary parts of the `rdft` of a whole period, over which
    /// the samples extend as the wave does.
    Extended(Wave),
    /// Another type, with the inputs reversed and the odd outputs negated.
    ReflectedInputs,
    /// Another type, with the odd inputs negated and the outputs reversed.
    ReflectedOutputs,
    /// Makhoul's, for the DCT-II. Take the samples at the points p = s + 4j over a period of 4n:
    /// the even ones, and then the odd ones backward. Then `y[k] = 2 Re(e^(−2πi sk/4n) V[k])`.
    /// See `makhoul_start` for s.
    Makhoul,
    /// The same steps backward, for the DCT-III.
    MakhoulTransposed,
    /// A DCT-IV of even length is a `dft` of half that: `y[2k] − i y[n−1−2k] = 2 e^(−πik/n) Z[k]`,
    /// for the inputs `(x[2j] + i x[n−1−2j]) e^(−πi(4j+1)/4n)`.
    Rotated,
    /// A DCT-IV of odd length takes the samples at the points p = n + 8j, over a period of 8n. With
    /// b = 2k + 1, `y[k] = 2 Re(e^(−2πi b/8) V[b])`, so only eighths of a turn are left.
    Permuted,
    /// With its samples in quarters (a, b, c, d), and ′ for a reversal, an MDCT is half the DCT-IV
    /// of (−c′ − d, a − b′). The inverse is the transpose.
    Folded,
    /// `walsh` reorders the outputs of `hadamard`.
    Sequency,
}

impl Identity {
    /// What formulas call the matrix before the core, and the one after it.
    pub fn matrix_names(self) -> [&'static str; 2] {
        match self {
            Identity::Complex => ["Re", "Half"],
            Identity::Halved | Identity::Rotated => ["R", "R"],
            Identity::Hartley => ["I", "B"],
            Identity::HartleySpectrum => ["B", "I"],
            Identity::Extended(_) => ["Pad", "Part"],
            Identity::ReflectedInputs => ["J", "Σ"],
            Identity::ReflectedOutputs => ["Σ", "J"],
            Identity::Makhoul | Identity::Permuted => ["P", "R"],
            Identity::MakhoulTransposed => ["R", "P"],
            Identity::Folded => ["Fold", "Fold"],
            Identity::Sequency => ["I", "Gray"],
        }
    }
}

/// A line as `after · core · before`. Rows are worked out on request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reduction {
    /// The transform, in its canonical form.
    pub line: Line,
    /// The simpler one.
    pub core: Line,
    /// What the matrices are.
    pub identity: Identity,
}

impl Reduction {
    /// The next step for a line, unless it is a `dft` or a `hadamard`.
    pub fn of(line: Line) -> Option<Reduction> {
        let line @ Line { n, inverse, .. } = line.canonical();
        let (identity, core) = match line.family() {
            Family::Dft | Family::Hadamard => return None,
            Family::Rdft if n % 2 == 1 && inverse => {
                (Identity::HartleySpectrum, Line::forward(Kind::Dht, n))
            }
            Family::Rdft if n % 2 == 1 => return Some(Reduction::complex(n)),
            Family::Rdft => (Identity::Halved, Line { kind: Kind::Dft, n: n / 2, inverse }),
            Family::Dht => (Identity::Hartley, Line::forward(Kind::Rdft, n)),
            Family::Sinusoid(sinusoid) => step_for(sinusoid, n),
            Family::Mdct => (Identity::Folded, Line::forward(Kind::Dct4, n)),
            Family::Walsh => (Identity::Sequency, Line::forward(Kind::Hadamard, n)),
        };
        Some(Reduction { line, core, identity })
    }

    /// The steps from `line` to the first that `is_core`, or else to the end of its chain.
    pub fn down_to(mut line: Line, is_core: &dyn Fn(Line) -> bool) -> Vec<Reduction> {
        let mut steps = Vec::new();
        while let Some(step) = Reduction::of(line).filter(|_| !is_core(line)) {
            steps.push(step);
            line = step.core;
        }
        steps
    }

    /// A forward `rdft` of any length by [`Identity::Complex`].
    pub fn complex(n: usize) -> Reduction {
        let [line, core] = [Kind::Rdft, Kind::Dft].map(|kind| Line::forward(kind, n));
        Reduction { line, core, identity: Identity::Complex }
    }

    /// Real `index` of the core's input, from the line's.
    ///
    /// It may name inputs that are [`Line::is_absent`], which the caller must take as zeros.
    pub fn before<N: Numeric>(self, index: usize) -> Combination<N> {
        let Line { n, inverse, .. } = self.line;
        let (x, element) = (Combination::<N>::of, index / 2);
        match self.identity {
            Identity::HartleySpectrum => hartley(index, n),
            Identity::Complex => Parts { re: x(element), im: Combination::zero() }.part(index),
            Identity::Halved if inverse => {
                let [a, b] = untangling_weights::<N>(element, n).map(|(re, im)| doubled((re, -im)));
                let mirror = Parts::of(n / 2 - element).conjugate();
                Parts::of(element).times(a).plus(mirror.times(b)).part(index)
            }
            Identity::Extended(wave) => {
                let point = index.min(self.core.n - index);
                match wave {
                    Wave::Cos => x(point),
                    Wave::Sin if point == 0 || point > n => Combination::zero(),
                    Wave::Sin => x(point - 1).negated_if(point < index),
                }
            }
            Identity::ReflectedInputs => x(n - 1 - index),
            Identity::ReflectedOutputs => x(index).negated_if(index % 2 == 1),
            Identity::Makhoul => {
                let j = (index + makhoul_start(n) / 4) % n;
                x(if 2 * j < n { 2 * j } else { 2 * (n - j) - 1 })
            }
            Identity::MakhoulTransposed => {
                let k = element;
                let im = if k == 0 { Combination::zero() } else { x(n - k).negated_if(true) };
                Parts { re: x(k), im }.times(makhoul_twiddle(k, n, true)).part(index)
            }
            Identity::Rotated => {
                let pair = Parts { re: x(2 * element), im: x(n - 1 - 2 * element) };
                pair.times(lag(4 * element + 1, 8 * n)).part(index)
            }
            Identity::Permuted => {
                let (j, negated) = type_four_input(n + 8 * index, n);
                x(j).negated_if(negated)
            }
            Identity::Folded if !inverse => {
                let aliases = [3 * n / 2 - 1 - index, (3 * n / 2 + index) % (2 * n)];
                let [a, b] = aliases.map(|sample| x(sample).times(fold(sample, n).1));
                a.plus(b)
            }
            Identity::Halved | Identity::Hartley | Identity::Folded | Identity::Sequency => {
                x(index)
            }
        }
    }

    /// Real `index` of the line's output, from the core's.
    pub fn after<N: Numeric>(self, index: usize) -> Combination<N> {
        let Line { n, inverse, .. } = self.line;
        let (v, k) = (Combination::<N>::of, index);
        match self.identity {
            Identity::Complex | Identity::Halved if !inverse && self.line.is_absent(index) => {
                Combination::zero()
            }
            Identity::Halved if !inverse => {
                let (k, half) = (index / 2, n / 2);
                let ([a, b], mirror) = (untangling_weights(k, n), Parts::of((half - k) % half));
                Parts::of(k % half).times(a).plus(mirror.conjugate().times(b)).part(index)
            }
            Identity::Hartley => hartley(k, n),
            Identity::Extended(Wave::Cos) => v(2 * k),
            Identity::Extended(Wave::Sin) => v(2 * k + 3).negated_if(true),
            Identity::ReflectedInputs => v(k).negated_if(k % 2 == 1),
            Identity::ReflectedOutputs => v(n - 1 - k),
            Identity::Makhoul => Parts::bin(k, n).times(doubled(makhoul_twiddle(k, n, false))).re,
            Identity::MakhoulTransposed => {
                let j = if k % 2 == 0 { k / 2 } else { n - 1 - k / 2 };
                v((j + n - makhoul_start(n) / 4) % n)
            }
            Identity::Rotated => {
                let bin = if k % 2 == 0 { k / 2 } else { (n - 1 - k) / 2 };
                Parts::of(bin).times(doubled(lag(bin, 2 * n))).conjugate().part(k)
            }
            Identity::Permuted => Parts::bin(2 * k + 1, n).times(doubled(lag(2 * k + 1, 8))).re,
            Identity::Folded if inverse => {
                let (j, weight) = fold(index, n);
                v(j).times(weight)
            }
            Identity::Sequency => v(row_of_sequency(k, n)),
            Identity::Complex | Identity::Halved | Identity::HartleySpectrum | Identity::Folded => {
                v(k)
            }
        }
    }
}

fn step_for(sinusoid: Sinusoid, n: usize) -> (Identity, Line) {
    let Sinusoid { wave, half_inputs, half_outputs, .. } = sinusoid;
    let other = |sinusoid| Line::forward(Family::Sinusoid(sinusoid).kind(), n);
    let rdft = Line::forward(Kind::Rdft, n);
    if !half_inputs && !half_outputs {
        return (Identity::Extended(wave), Line::forward(Kind::Rdft, sinusoid.period(n)));
    }
    // A reflection makes half points whole where the period is odd, and a sine a cosine where the
    // other side has half points.
    let is_odd = sinusoid.has_odd_period();
    if is_odd || wave == Wave::Sin {
        return if if is_odd { half_inputs } else { half_outputs } {
            (Identity::ReflectedInputs, other(sinusoid.reflected()))
        } else {
            (Identity::ReflectedOutputs, other(sinusoid.transposed().reflected().transposed()))
        };
    }
    match (half_inputs, half_outputs) {
        (_, false) => (Identity::Makhoul, rdft),
        (false, true) => (Identity::MakhoulTransposed, rdft.inverted()),
        (true, true) if n % 2 == 1 => (Identity::Permuted, rdft),
        (true, true) => (Identity::Rotated, Line::forward(Kind::Dft, n / 2)),
    }
}

/// a and b in `X[k] = a Z[k] + b conj Z[n/2 − k]`, where X is the DFT of `n` reals, and Z that of
/// the same taken as complex pairs. They are ½ (1 ∓ i e^(−2πik/n)), and add up to 1.
pub fn untangling_weights<N: Numeric>(k: usize, n: usize) -> [(N, N); 2] {
    let ((cos, sin), one, half) = (N::of_turns(k as u64, n as u64), N::from(1.0), N::from(0.5));
    [((one - sin) * half, -cos * half), ((one + sin) * half, cos * half)]
}

/// Re X[k] − Im X[k], from the bins of an `rdft`.
fn hartley<N: Numeric>(k: usize, n: usize) -> Combination<N> {
    let Parts { re, im } = Parts::bin(k, n);
    re.plus(im.negated_if(true))
}

/// Any point that is 1 modulo 4 will do. A multiple of an odd `n` leaves only quarter turns.
fn makhoul_start(n: usize) -> usize {
    if n % 2 == 1 { n % 4 * n } else { 1 }
}

fn makhoul_twiddle<N: Numeric>(k: usize, n: usize, inverse: bool) -> (N, N) {
    N::root(makhoul_start(n) as u64 * k as u64, 4 * n as u64, inverse)
}

/// The input of a DCT-IV whose point, 2j + 1, is a mirror image of this odd one, and whether the
/// cosine has the other sign there.
fn type_four_input(point: usize, n: usize) -> (usize, bool) {
    let point = (point % (8 * n)).min(8 * n - point % (8 * n));
    (point.min(4 * n - point) / 2, point > 2 * n)
}

/// The input of a DCT-IV that one of an MDCT's samples aliases to, and its weight there.
fn fold<N: Numeric>(sample: usize, n: usize) -> (usize, N) {
    let (j, negated) = type_four_input(2 * sample + 1 + n, n);
    (j, N::from(if negated { -0.5 } else { 0.5 }))
}

/// e^(−2πi numerator / denominator).
fn lag<N: Numeric>(numerator: usize, denominator: usize) -> (N, N) {
    N::root(numerator as u64, denominator as u64, false)
}

fn doubled<N: Numeric>((re, im): (N, N)) -> (N, N) {
    (re + re, im + im)
}
