//! The DFT of a prime length, as a [`RaderMap`] between two permutations.

use super::assembly::Assembly;
use super::convolution::{FastConvolution, dft_of, padded_len, wrapped};
use super::fourier::{Gain, RadixGoal, StagedDft, is_smooth};
use super::lines::Lines;
use super::rolled::Rolled;
use super::sparse::{StepMatrix, element, parts};
use super::sweep::{LinearMap, Sweep, Weight};
use crate::collecting::Collecting;
use crate::costs::loops::MOVES_PER_TURN;
use crate::definition::{Line, rader_response, spectrum};
use crate::real::Real;
use crate::spec::Kind;
use kronel_maths::convolution::RaderMap;

/// Rader's algorithm for a `dft` or an `rdft`, if it beats Bluestein's. A complex convolution that
/// has to be padded does not.
pub(super) fn rader_for(line: Line) -> Option<RaderMap> {
    RaderMap::new(line.n, false).filter(|_| line.kind == Kind::Rdft || is_smooth(line.n - 1))
}

/// The two permutations.
struct RaderOrder {
    /// For each input of the convolution, the sample that it is.
    samples: Vec<usize>,
    /// For each bin but the first, the output of the convolution that it is.
    results: Vec<usize>,
}

impl RaderOrder {
    fn of(rader: RaderMap) -> Self {
        let mut samples = rader.powers().collect_vec();
        let mut results = vec![0; samples.len()];
        samples.iter().enumerate().for_each(|(m, power)| results[power - 1] = m);
        samples[1..].reverse();
        RaderOrder { samples, results }
    }
}

/// Cuts `len` moves into a few equal runs that one loop takes together, since counting its turns
/// would take as long as a move. Gives the turns, and where each run starts.
fn unrolled(len: usize) -> (usize, impl Iterator<Item = usize> + Clone) {
    let runs = (1..=MOVES_PER_TURN).rfind(|&runs| len.is_multiple_of(runs)).unwrap_or(1);
    (len / runs, (0..len).step_by(len / runs))
}

fn sums<const N: usize>(rows: [&[(Real, usize)]; N]) -> Vec<LinearMap> {
    let fixed = |&(weight, index): &(Real, usize)| (Weight::Fixed(weight), index);
    vec![LinearMap::Sums(rows.map(|row| row.iter().map(fixed).collect_vec()).into())]
}

/// A forward `dft`.
pub(super) struct RaderDft {
    order: RaderOrder,
    convolution: FastConvolution,
    gain: Real,
}

impl RaderDft {
    pub fn new(rader: RaderMap, goal: RadixGoal, gain: Real) -> Self {
        let convolution = FastConvolution::cyclic(rader_response(rader), goal).times(gain);
        RaderDft { order: RaderOrder::of(rader), convolution, gain }
    }

    pub fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        let RaderOrder { samples, results } = &self.order;
        let (len, gain) = (samples.len(), self.gain);
        // With its parts side by side, an element moves as one.
        let [data, spectrum] = [(); 2].map(|()| assembly.real_scratch(source, 2 * len));
        let permute =
            |assembly: &mut Assembly, from: &Lines, to: &Lines, first, order: &[usize]| {
                let flip = usize::from(from.part < 0 || to.part < 0);
                let (turns, firsts) = unrolled(len);
                let read = |j: usize| {
                    from.real_at([2, turns], |[part, turn]| 2 * order[j + turn] + (part ^ flip))
                };
                let write = |j: usize| {
                    to.real_at([2, turns], |[part, turn]| 2 * (first + j + turn) + (part ^ flip))
                };
                let (reads, writes) = (firsts.clone().map(read), firsts.map(write));
                assembly.sweep(&Sweep::new(to.axes(&[2, turns]), reads, Vec::new(), writes));
            };
        // The inverse DFT comes with both sides swapped, and so are these.
        let [data, spectrum] =
            [data, spectrum].map(|lines| if source.part < 0 { lines.swapped() } else { lines });
        permute(assembly, source, &data, 0, samples);
        self.convolution.append_spectrum(assembly, &data, &spectrum);

        // The weights add up to −1, so bin 0 is now the mean of the other samples, negated. What is
        // added to it reaches every result.
        let (one, total) = (Real::ONE, -Real::count(len));
        let first = |lines: &Lines| lines.element_at([], |[]| 0);
        let maps = sums([
            &[(gain, 0), (total, 2)],
            &[(gain, 1), (total, 3)],
            &[(gain, 0), (one, 2)],
            &[(gain, 1), (one, 3)],
        ]);
        let [reads, writes] = [source, target].map(|side| [first(side), first(&spectrum)].concat());
        assembly.sweep(&Sweep::new(source.axes(&[]), reads, maps, writes));

        let strategy = self.convolution.append_result(assembly, &spectrum, &data);
        permute(assembly, &data, target, 1, results);
        [data, spectrum].iter().for_each(|scratch| assembly.release(scratch));
        format!("Rader's permutations round {strategy}")
    }
}

/// A forward `rdft`. Convolving with the sum of both parts of each weight gives Re X + Im X, from
/// which the symmetry of X separates them. That convolution is real, and so half the work.
pub(super) struct RaderRdft {
    order: RaderOrder,
    convolution: RealConvolution,
    gain: Real,
}

impl RaderRdft {
    pub fn new(rader: RaderMap, goal: RadixGoal, gain: Real) -> Self {
        let both_parts = |(re, im): (Real, Real)| re + im;
        let weights = rader.powers().map(|power| both_parts(rader.weight(power))).collect_vec();
        let convolution = RealConvolution::new(&weights, goal, gain * Real::HALF);
        RaderRdft { order: RaderOrder::of(rader), convolution, gain }
    }

    pub fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        let (RaderOrder { samples, results }, gain) = (&self.order, self.gain);
        let RealConvolution { pairs, dft, product } = &self.convolution;
        let (len, one) = (samples.len(), Real::ONE);
        let data = assembly.real_scratch(source, 2 * pairs);
        let spectrum = assembly.complex_scratch(source, *pairs);
        let (turns, firsts) = unrolled(len);
        let reads = firsts.clone().map(|j| source.real_at([turns], |[turn]| samples[j + turn]));
        let writes = firsts.map(|j| data.port(j, &[1]));
        assembly.sweep(&Sweep::new(source.axes(&[turns]), reads, Vec::new(), writes));
        if 2 * pairs > len {
            let axes = source.axes(&[2 * pairs - len]);
            assembly.sweep(&Sweep::new(axes, [], sums([&[]]), [data.port(len, &[1])]));
        }
        dft.append(assembly, &data, &spectrum, Gain::Uniform(one));

        // The parts of bin 0 are the sums of the even samples and of the odd ones.
        let reads = [source.port(0, &[]), spectrum.port(0, &[]), spectrum.port(1, &[])];
        let maps = sums([&[(gain, 0), (gain, 1), (gain, 2)], &[]]);
        assembly.sweep(&Sweep::new(source.axes(&[]), reads, maps, target.element_at([], |[]| 0)));

        product.append(assembly, &[&spectrum], &spectrum);
        let each = dft.append(assembly, &spectrum.swapped(), &data.swapped(), Gain::Uniform(one));

        let bins = [len / 2];
        let reads = [
            data.real_at(bins, |[k]| results[k]),
            data.real_at(bins, |[k]| results[len - 1 - k]),
            source.port(0, &[0]),
        ];
        let maps = sums([&[(one, 0), (one, 1), (gain, 2)], &[(one, 0), (-one, 1)]]);
        let writes = target.element_at(bins, |[k]| k + 1);
        assembly.sweep(&Sweep::new(source.axes(&bins), reads, maps, writes));
        [data, spectrum].iter().for_each(|scratch| assembly.release(scratch));
        format!("Rader's permutations round a real convolution through {each}")
    }
}

/// A cyclic convolution of reals, taken in pairs as complex numbers z. With the weights h, it is
/// `α ∗ z + β ∗ conj z`, for `α[j] = h[2j] + ½i (h[2j+1] − h[2j−1])` and
/// `β[j] = ½i (h[2j+1] + h[2j−1])`.
struct RealConvolution {
    /// How many there are, padding included.
    pairs: usize,
    dft: StagedDft,
    /// From the DFT of z to that of the result, over its length.
    product: Rolled,
}

impl RealConvolution {
    fn new(weights: &[Real], goal: RadixGoal, gain: Real) -> Self {
        let len = weights.len() as isize;
        let pairs =
            if is_smooth(weights.len()) { weights.len() / 2 } else { padded_len(weights.len()) };
        let h = wrapped(1 - len..len, 2 * pairs, |lag| weights[lag.rem_euclid(len) as usize]);
        let beside =
            |j: usize| (h[2 * j + 1] * Real::HALF, h[(2 * (j + pairs) - 1) % h.len()] * Real::HALF);
        let alpha = (0..pairs).map(|j| (h[2 * j], beside(j).0 - beside(j).1)).collect_vec();
        let beta = (0..pairs).map(|j| (Real::ZERO, beside(j).0 + beside(j).1)).collect_vec();
        let (alpha, beta) = (spectrum(&alpha), spectrum(&beta));
        let bin = |k: usize| {
            let mirror = element(0, (pairs - k) % pairs).conjugate();
            parts(k, element(0, k).times(alpha[k]).plus(mirror.times(beta[k])))
        };
        // A bin and its mirror image read each other, so one turn does both.
        let with_mirror = |k: usize| match (pairs - k) % pairs {
            mirror if mirror == k => bin(k),
            mirror => [bin(k), bin(mirror)].concat(),
        };
        let mut product = StepMatrix::new((0..=pairs / 2).map(with_mirror));
        product.weigh_outputs(|_| Some(gain));
        RealConvolution { pairs, dft: dft_of(pairs, goal), product: product.rolled() }
    }
}
