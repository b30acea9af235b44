//! The transforms whose entries are ±1: Sylvester's, Paley's, and Walsh's in order of sequency.

use super::assembly::Assembly;
use super::convolution::FastConvolution;
use super::fourier::RadixGoal;
use super::lines::{Lines, SweepPort};
use super::rolled::Rolled;
use super::sparse::{StepMatrix, element, real};
use super::sweep::{LinearMap, Sweep, Weight};
use crate::collecting::Collecting;
use crate::definition::hadamard::{paley_order, paley_prime, squares};
use crate::definition::{Line, Task};
use crate::real::Real;
use crate::spec::{Kind, Norm, Spec};
use crate::vector::lanewise::Fusion;
use crate::vector::program::BufferView;
use crate::vector::recipe::Recipe;
use crate::vector::sum::{ComplexSum, Sum};
use crate::vector::tile::{Arrangement, Step, Tile, Work};

/// The bits of the index that one pass takes. Its values then fit in half the registers.
const BITS_PER_PASS: u32 = 3;
/// Larger Paley matrices are applied by convolution, in O(n log n).
const LARGEST_PALEY_GRAPH: usize = 32;

/// `P ⊗ H`, with Paley's `P` and Sylvester's `H`. Either may have the order 1.
pub(super) struct HadamardPasses {
    paley: Line,
    sylvester: usize,
    convolved: Option<ConvolvedPaley>,
    gain: Real,
}

impl HadamardPasses {
    pub fn new(line: Line, goal: RadixGoal, gain: Real) -> Self {
        let paley = Line { n: paley_order(line.n), ..line };
        let convolved =
            (paley.n > LARGEST_PALEY_GRAPH).then(|| ConvolvedPaley::new(paley, goal, gain));
        HadamardPasses { paley, sylvester: line.n / paley.n, convolved, gain }
    }

    pub fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        let (order, len) = (self.paley.n, self.sylvester);
        let (mut source, mut stages) = (source, Vec::new());
        if len > 1 {
            let gain = if order == 1 { self.gain } else { Real::ONE };
            sylvester(assembly, len, &source.pieces(order, len), &target.pieces(order, len), gain);
            stages.push(format!("hadamard {len} in passes"));
            source = target;
        }
        let (source, target) = (source.dealt(len), target.dealt(len));
        if let Some(paley) = &self.convolved {
            stages.push(format!("Paley's {order} by {}", paley.append(assembly, &source, &target)));
        } else if order > 1 {
            let (read, write) = (|j| source.port(j, &[]), |k| target.port(k, &[]));
            butterflies(assembly, self.paley, source.axes(&[]), read, write, self.gain);
            stages.push(format!("Paley's {order}"));
        }
        stages.join(", then ")
    }
}

/// `H(ab) = H(a) ⊗ H(b)`, from the low bits of the index up.
fn sylvester(assembly: &mut Assembly, n: usize, source: &Lines, target: &Lines, mut gain: Real) {
    let (machine, mut source, mut done) = (assembly.program.machine, source, 1);
    let is_free = assembly.library.fusion(machine) != Fusion::None;
    if is_free
        && source.is_contiguous()
        && target.is_contiguous()
        && (2..=n).contains(&machine.lanes)
    {
        done = n.min(machine.lanes << BITS_PER_PASS);
        within_registers(
            assembly,
            done,
            &source.pieces(n / done, done),
            &target.pieces(n / done, done),
            gain,
        );
        (source, gain) = (target, Real::ONE);
    }
    for radix in radices(n / done) {
        let deltas = [1, (done * radix) as isize];
        let (read, write) =
            (|j| source.port(j * done, &deltas), |k| target.port(k * done, &deltas));
        let line = Line { kind: Kind::Hadamard, n: radix, inverse: false };
        butterflies(assembly, line, target.axes(&[done, n / done / radix]), read, write, gain);
        (source, gain, done) = (target, Real::ONE, done * radix);
    }
}

/// Transforms contiguous vectors of a few registers each, which takes no transposes.
fn within_registers(assembly: &mut Assembly, n: usize, source: &Lines, target: &Lines, gain: Real) {
    let mut task = Task::of(&Spec { norm: Norm::None, ..Spec::new(Kind::Hadamard, n) });
    task.outputs.iter_mut().for_each(|tap| tap.weight = gain);
    let view = |lines: &Lines| BufferView {
        steps: lines.batch.iter().rev().map(|&(_, stride)| stride).collect_vec(),
        start: lines.start as usize,
        ..BufferView::fixed(lines.buffer, n, n)
    };
    let tile = Tile {
        machine: assembly.program.machine,
        work: Work::Task(&task),
        count: 1,
        arrangements: [Arrangement::Rows; 2],
        source: view(source),
        target: view(target),
        all_inputs_count: true,
    };
    let (mut pass, _) =
        tile.lower(assembly.library, &[Step { axis: 0, recipe: Recipe::Butterflies }]);
    pass.loops = source.axes(&[]).into_iter().rev().collect_vec();
    assembly.push(pass);
}

/// Cuts the input into `radix` pieces, reverses the odd ones and transforms across the pieces. That
/// gives the low digit of the sequency, and leaves a shorter Walsh transform for the rest.
pub(super) fn walsh(
    assembly: &mut Assembly,
    n: usize,
    source: &Lines,
    target: &Lines,
    gain: Real,
) -> String {
    let (mut from, mut done) = (source.clone(), 1);
    for radix in radices(n) {
        let left = n / done / radix;
        let (to, gain) = if left == 1 {
            (target.clone(), gain)
        } else {
            (assembly.real_scratch(source, n), Real::ONE)
        };
        let read = |piece: usize| match piece % 2 {
            0 => from.port(done * piece * left, &[1, done as isize]),
            _ => from.port(done * (piece * left + left - 1), &[1, -(done as isize)]),
        };
        let write = |k| to.port(done * k, &[1, (done * radix) as isize]);
        let line = Line { kind: Kind::Walsh, n: radix, inverse: false };
        butterflies(assembly, line, source.axes(&[done, left]), read, write, gain);
        if done > 1 {
            assembly.release(&from);
        }
        (from, done) = (to, done * radix);
    }
    format!("walsh {n} in passes")
}

/// The radices for a power of two, largest first. One pass of 16 is better than 8 and 2.
fn radices(n: usize) -> Vec<usize> {
    let bits = n.ilog2();
    let passes = ((bits + 1) / BITS_PER_PASS).max(bits.min(1));
    (0..passes).rev().map(|pass| 1 << ((bits + pass) / passes)).collect_vec()
}

fn butterflies(
    assembly: &mut Assembly,
    line: Line,
    axes: Vec<usize>,
    read: impl Fn(usize) -> SweepPort,
    write: impl Fn(usize) -> SweepPort,
    gain: Real,
) {
    let scaled = (0..line.n).map(|k| vec![(Weight::Fixed(gain), k)]).collect_vec();
    let maps =
        vec![LinearMap::Graph(assembly.library.planner.graph(line)), LinearMap::Sums(scaled)];
    assembly.sweep(&Sweep::new(axes, (0..line.n).map(read), maps, (0..line.n).map(write)));
}

/// Paley's matrices are made of the conference matrix `C` of a prime. But for its first row and
/// column, `C` is the Toeplitz matrix of the Legendre symbol `χ(j − k)`.
///
/// The first construction is `C z + z`, or `−C z + z` when transposed. The second, on halves `a`
/// and `b`, gives `C z + (a − b) − i (a + b)` for `z = (a + b) + i (a − b)`.
struct ConvolvedPaley {
    before: Rolled,
    convolution: FastConvolution,
    after: Rolled,
}

impl ConvolvedPaley {
    fn new(Line { n, inverse, .. }: Line, goal: RadixGoal, gain: Real) -> Self {
        let prime = paley_prime(n);
        let (is_square, is_doubled) = (squares(prime), n > prime + 1);
        let sign = Real::ONE.negated_if(inverse && !is_doubled);
        let chi = |j: isize| match j.rem_euclid(prime as isize) as usize {
            0 => Real::ZERO,
            j => sign.negated_if(!is_square[j]),
        };
        // χ sums to zero. With this entry beyond its end, bin 0 is the first row of `C z`.
        let h = |lag: isize| (if lag == prime as isize { sign } else { chi(-lag) }, Real::ZERO);
        let convolution = FastConvolution::padded(1 - prime as isize..prime as isize + 1, goal, h);
        let z = |j: usize| match (real(0, j), real(0, j + prime + 1)) {
            (a, b) if is_doubled => {
                ComplexSum { re: a.clone().plus(b.clone()), im: a.plus(b.negated()) }
            }
            (re, _) => ComplexSum { re, im: Sum::zero() },
        };
        let scaled =
            |z: ComplexSum, by: Real| ComplexSum { re: z.re.times(by), im: z.im.times(by) };
        let results = |k: usize| {
            let product = match k {
                0 => scaled(element(2, 0), Real::count(convolution.len())),
                _ => element(1, k - 1).plus(scaled(z(0), chi(-1))),
            };
            let (product, z) = (scaled(product, gain), scaled(z(k), gain));
            if is_doubled {
                vec![(k, product.re.plus(z.im)), (k + prime + 1, product.im.plus(z.re.negated()))]
            } else {
                vec![(k, product.re.plus(z.re))]
            }
        };
        // Every row reads the first input, so in place the first output must come last.
        let after = StepMatrix::new((1..=prime).chain([0]).map(results)).rolled();
        ConvolvedPaley { before: convolution.padding(prime, |j| z(j + 1)), convolution, after }
    }

    fn append(&self, assembly: &mut Assembly, source: &Lines, target: &Lines) -> String {
        let [padded, spectrum] =
            [(); 2].map(|()| assembly.complex_scratch(source, self.convolution.len()));
        self.before.append(assembly, &[source], &padded);
        let strategy = self.convolution.append(assembly, &padded, &spectrum);
        self.after.append(assembly, &[source, &padded, &spectrum], target);
        [padded, spectrum].iter().for_each(|scratch| assembly.release(scratch));
        strategy
    }
}
