//! Every radix, and the four-step transform with caches so small that short lengths take each path.

use super::method::{Butterfly, Data, DftProblem, Merging, Method};
use crate::Kind;
use crate::buffer::AlignedVec;
use crate::engine::costs::{SIZES, Sizes};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::tests::{NARROWEST, WIDEST};
use crate::engine::{Crew, Float, Io, LinePlan, LineRequest, cos_sin, plan, plan_line};
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use kronel_maths::Line;

static TINY: Sizes = Sizes {
    first_level: 512,
    second_level: 1024,
    largest_staged: 2048,
    strip: 256,
    narrowest_gather: 64,
    narrowest_strip: 64,
    page: 256,
    widest_strip: 512,
    fresh_twiddles: 512,
    ..SIZES
};

/// A staged length that aligns its reads, whole strips and ragged ones,
/// last radices with and without a kernel that writes the output,
/// odd real lengths, large factors, and both convolutions.
const LENGTHS: [usize; 14] = [
    128,
    1024,
    16_384,
    3000,
    3465,
    6561,
    1331,
    2197 * 2,
    17 * 96,
    131 * 6,
    131 * 45,
    1201,
    1019,
    323 * 4,
];

/// The output of a run whose scratch is dirty, and whose sides are `skew` reals past a cache line.
fn run<T: Float>(line: &LinePlan<T>, skew: usize, in_place: bool) -> Vec<f64> {
    let poisoned = |len: usize| {
        let mut reals = AlignedVec::zeroed(len).unwrap();
        reals.fill(T::from_f64(f64::NAN));
        reals
    };
    let (inputs, outputs) = (skew..skew + line.reals_in(), skew..skew + line.reals_out());
    let (mut x, mut y) = (poisoned(inputs.end + 64), poisoned(outputs.end + 64));
    let samples = if in_place { &mut y } else { &mut x };
    for (sample, j) in samples[inputs.clone()].iter_mut().zip(0..) {
        *sample = T::from_f64(cos_sin(j * j * j + 1, 100_003).1);
    }
    let io = Io::new((!in_place).then_some(&x[inputs]), &mut y[outputs.clone()]);
    line.run(io, &mut poisoned(line.scratch_len()), Crew::ALONE);
    let mut around = y[..skew].iter().chain(&y[outputs.end..]);
    assert!(around.all(|real| real.to_f64().is_nan()), "{line} wrote outside its output");
    y[outputs].iter().map(|real| real.to_f64()).collect()
}

/// Compares with what `cpu` gives in `f64`, which is tested against the definitions.
fn is_right(y: &[f64], request: LineRequest, cpu: Cpu<f64>, epsilon: f64) -> bool {
    let expected = run(&LinePlan::around(plan(cpu, request).unwrap(), request.reals()), 0, false);
    let error: f64 = y.iter().zip(&expected).map(|(a, b)| (a - b) * (a - b)).sum();
    let size: f64 = expected.iter().map(|b| b * b).sum();
    error <= size * 16.0 * epsilon * epsilon
}

/// Every row falls in one set, and no line is short enough to go down columns.
static CROWDED: Sizes = Sizes { page: 8, second_level: 0, ..TINY };

/// Planning chooses some radices only at a few lengths, so each is asked for here.
#[test]
fn each_first_pass_and_merge_agrees_with_scalar_code() {
    fn check<T: Float>(kernels: &'static Kernels<T>, epsilon: f64) {
        let merges: Vec<_> = kernels.in_place.dividing(0).collect();
        let firsts: Vec<_> = kernels.first(true).dividing(0).collect();
        let mut skewed = 0;
        for turn in 0..merges.len().max(firsts.len()) {
            let (height, radix) = (firsts[turn % firsts.len()], merges[turn % merges.len()]);
            let last = merges[(turn + 1) % merges.len()];
            let merging = Merging { kernels, height, radices: [radix, 2, last].into() };
            let (n, inverse) = (2 * height * radix * last, turn % 2 == 1);
            let problem = DftProblem { data: Data::Complex, n, inverse, scale: 1.0 };
            let method = Method::Staged(Butterfly::Codelet, merging);
            let request = LineRequest::unscaled(Line { kind: Kind::Dft, n, inverse });
            let [plain, crowded] = [&SIZES, &CROWDED].map(|sizes| {
                let staged =
                    super::build(Cpu { sizes, ..Cpu::detect() }, problem, &method).unwrap();
                let line = LinePlan::around(staged, request.reals());
                let (y, scalar) =
                    (run(&line, 1, false), Cpu { kernels: &NARROWEST, sizes: &SIZES });
                assert!(is_right(&y, request, scalar, epsilon), "{line}");
                assert!(run(&line, 0, false) == y, "the layout changed {line}");
                y
            });
            skewed += usize::from(plain != crowded);
        }
        assert!(skewed > 0, "a skew rounds differently, so {} had none", kernels.name);
    }
    Cpu::<f32>::detect().kernels.iter().for_each(|set| check(set, f32::EPSILON.into()));
    Cpu::<f64>::detect().kernels.iter().for_each(|set| check(set, f64::EPSILON));
    WIDEST.iter().for_each(|[set, _]| check(set, f64::EPSILON));
}

#[test]
fn a_folding_first_pass_has_the_bits_of_a_plain_one() {
    fn check<T: Float>(kernels: &'static Kernels<T>) -> usize {
        // Whole tiles, and a last one that steps back.
        let cases = kernels
            .folding_first
            .dividing(0)
            .flat_map(|height| [4, 5].map(|radix| (height, radix)));
        let check = |&(height, radix): &(usize, usize)| {
            let n = height * radix * radix;
            let x: Vec<T> =
                (0..2 * n as u64).map(|j| T::from_f64(cos_sin(j * j * j, 1009).1)).collect();
            let reordered = x.iter().step_by(2).chain(x.iter().rev().step_by(2)).copied().collect();
            let [folded, plain] =
                [(Butterfly::Folding, x), (Butterfly::Codelet, reordered)].map(|(first, x)| {
                    let problem = DftProblem { data: Data::Complex, n, inverse: false, scale: 1.0 };
                    let method = Method::Staged(
                        first,
                        Merging { kernels, height, radices: [radix; 2].into() },
                    );
                    let fft = super::build(Cpu::detect(), problem, &method).unwrap();
                    let [mut y, mut scratch] =
                        [2 * n, fft.scratch_len()].map(|len| AlignedVec::zeroed(len).unwrap());
                    fft.run(Io::apart(&x, &mut y), &mut scratch, Crew::ALONE);
                    y.iter().map(|real| real.to_f64()).collect::<Vec<_>>()
                });
            assert!(folded == plain, "{} at {n}", kernels.name);
        };
        cases.inspect(check).count()
    }
    Cpu::<f32>::detect().kernels.iter().for_each(|set| _ = check(set));
    Cpu::<f64>::detect().kernels.iter().for_each(|set| _ = check(set));
    assert!(WIDEST.iter().map(|[set, _]| check(set)).sum::<usize>() > 0);
}

fn check<T: Float>(kernels: &'static [Kernels<T>], epsilon: f64) {
    let mut descriptions = String::new();
    let kinds = [Kind::Dft, Kind::Rdft, Kind::Dht, Kind::Dct2, Kind::Dst2];
    let cases = LENGTHS.into_iter().flat_map(|n| kinds.map(|kind| (kind, n)));
    for ((kind, n), inverse) in cases.flat_map(|case| [(case, false), (case, true)]) {
        let request = LineRequest { kind, n, inverse, scale: 0.75, ortho_ends: true };
        let line = LinePlan::around(
            plan(Cpu { kernels, sizes: &TINY }, request).unwrap(),
            request.reals(),
        );
        let y = run(&line, 0, false);
        assert!(is_right(&y, request, Cpu::detect(), epsilon), "{kind} {n}: {line}");
        for (skew, in_place) in [(3, kind != Kind::Rdft), (2, false)] {
            assert!(run(&line, skew, in_place) == y, "the layout changed {kind} {n}: {line}");
        }
        descriptions += &line.to_string();
    }
    let columns = format!("{} columns of", kernels[0].name);
    let rows = format!("points by {} rows of", kernels[0].name);
    for path in ["", "halved(", "halved hartley(", "makhoul("]
        .map(|outer| format!("{outer}{columns}"))
        .into_iter()
        .chain([rows])
    {
        assert!(descriptions.contains(&path), "no case took {path}");
    }
}

#[test]
fn four_steps_agree_with_stages_on_each_instruction_set() {
    let (single, double) = (Cpu::<f32>::detect().kernels, Cpu::<f64>::detect().kernels);
    (0..single.len()).for_each(|widest| check(&single[widest..], f32::EPSILON.into()));
    (0..double.len()).for_each(|widest| check(&double[widest..], f64::EPSILON));
    WIDEST.iter().for_each(|kernels| check(kernels, f64::EPSILON));
}

#[test]
fn past_the_caches_scratch_is_little_more_than_the_data() {
    for n in [1 << 20, 1_000_000, 1009 << 10] {
        let line = plan_line::<f32>(LineRequest::unscaled(Line::forward(Kind::Dft, n))).unwrap();
        assert!(line.scratch_len() <= 2 * n + n / 4, "{line}");
    }
    // A convolution of 2^19 complex points, and as many reals.
    for (kind, n) in [(Kind::Dft, 262_139), (Kind::Dct2, 1 << 20), (Kind::Rdft, 1 << 20)] {
        let request = LineRequest { kind, n, inverse: true, scale: 1.0, ortho_ends: false };
        let line = plan_line::<f32>(request).unwrap();
        assert!(line.scratch_len() <= (1 << 20) + (1 << 18), "{line}");
    }
}
