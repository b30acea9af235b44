//! What the tests of `Plan` cannot reach: vectors that this CPU may lack, and the tables.

use super::kernels::portable::{Pair, Portable};
use super::kernels::{self, Kernels, Machine};
use super::{Line, Request, cos_sin, plan};
use crate::plan::Kind;
use crate::plan::buffer::Buffer;
use crate::simd::Level;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

const SCALAR: Kernels<f64> = kernels::fewest::<Pair<f64>>(Level::Scalar);
static NARROWEST: [Kernels<f64>; 1] = [SCALAR];
/// Each width alone, and so quick that it is chosen wherever it fits.
static WIDEST: [[Kernels<f64>; 2]; 2] = [
    [
        Kernels {
            name: "16 lanes",
            slowness: 0.2,
            ..kernels::widest::<Portable<f64, 16>>(Level::Scalar)
        },
        SCALAR,
    ],
    [
        Kernels {
            name: "8 lanes",
            slowness: 0.3,
            ..kernels::widest::<Portable<f64, 8>>(Level::Scalar)
        },
        SCALAR,
    ],
];

fn transform(
    kernels: &'static [Kernels<f64>],
    kind: Kind,
    n: usize,
    inverse: bool,
) -> (Vec<f64>, String) {
    let request = Request { kind, n, inverse, scale: 0.75, ortho_ends: true };
    let line = Line::around(plan(Machine(kernels), request).unwrap(), request);
    let x: Vec<f64> =
        (0..line.reals_in() as u64).map(|j| cos_sin(j * j * j + 1, 100_003).1).collect();
    let mut y = Buffer::zeroed(line.reals_out()).unwrap();
    let mut scratch = Buffer::zeroed(line.scratch_len()).unwrap();
    y.fill(f64::NAN);
    scratch.fill(f64::NAN);
    line.run(&x, &mut y, &mut scratch);
    (y.to_vec(), line.to_string())
}

#[test]
fn the_widths_of_avx512_agree_with_scalar_code() {
    let fourier = [Kind::Dft, Kind::Rdft, Kind::Dht, Kind::Dct2, Kind::Dst2, Kind::Dct4];
    let lengths = [64, 96, 126, 225, 256, 257, 300, 17 * 32, 17 * 45, 131 * 6, 1024, 1680, 2025];
    let hadamard = [64, 256, 512, 1024, 4096, 12 * 16, 20 * 256].map(|n| (Kind::Hadamard, n));
    let cases = fourier.into_iter().flat_map(|kind| lengths.map(|n| (kind, n))).chain(hadamard);
    let mut descriptions = String::new();
    for ((kind, n), inverse) in cases.flat_map(|case| [(case, false), (case, true)]) {
        let (expected, _) = transform(&NARROWEST, kind, n, inverse);
        for kernels in &WIDEST {
            let (y, description) = transform(kernels, kind, n, inverse);
            let error: f64 = y.iter().zip(&expected).map(|(a, b)| (a - b) * (a - b)).sum();
            let size: f64 = expected.iter().map(|b| b * b).sum();
            assert!(
                error <= size * 16.0 * f64::EPSILON * f64::EPSILON,
                "{kind} {n}: {description}"
            );
            descriptions += &description;
        }
    }
    for lanes in [8, 16] {
        let exact = format!("radix {lanes} x");
        for pass in
            [&exact, "radix 15", "real radix 15", "radix 17 (matrix)", "radix 131 (", "sylvester"]
        {
            let expected = format!("{lanes} lanes {pass}");
            assert!(descriptions.contains(&expected), "no case took {expected}");
        }
    }
}

/// Long enough for twiddle factors made on the fly, and, in place, for spare rows.
#[test]
fn a_long_impulse_gives_roots_of_unity() {
    let (n, at) = (1 << 18, 77_777);
    let line = Line::<f64>::new(Kind::Dft, n, true, 0.5, false).unwrap();
    let mut x = Buffer::zeroed(2 * n).unwrap();
    x[2 * at] = 2.0;
    line.run_in_place(&mut x, &mut Buffer::zeroed(line.scratch_len()).unwrap());
    for (&[re, im], k) in x.as_chunks().0.iter().zip(0..) {
        let (cos, sin) = cos_sin(k * at as u64, n as u64);
        assert!((re - cos).abs().max((im - sin).abs()) < 8.0 * f64::EPSILON, "bin {k}");
    }
}

#[test]
fn roots_of_unity_are_exact_where_they_can_be() {
    let bits = |(cos, sin): (f64, f64)| (cos.to_bits(), sin.to_bits());
    for (twelfths, expected) in
        [(0, (1.0, 0.0)), (3, (0.0, 1.0)), (6, (-1.0, 0.0)), (21, (0.0, -1.0))]
    {
        assert_eq!(bits(cos_sin(twelfths, 12)), bits(expected));
    }
    assert_eq!([cos_sin(1, 12).1, cos_sin(2, 12).0, cos_sin(7, 12).1], [0.5, 0.5, -0.5]);
}

/// The cosine and sine of `k / n` turns times 2^60, for at most a quarter turn, by Taylor's series.
fn fixed_point_cos_sin(k: u64, n: u64) -> [i128; 2] {
    const TAU: i128 = 0x6487_ed51_10b4_611a;
    let (angle, mut term, mut sums) = (TAU * i128::from(k) / i128::from(n), 1 << 62, [0; 2]);
    for power in 0..40 {
        sums[power % 2] += if power % 4 < 2 { term } else { -term };
        term = (term * angle / (power as i128 + 1)) >> 60;
    }
    sums.map(|sum| sum >> 2)
}

#[test]
fn roots_of_unity_are_within_a_unit_in_the_last_place() {
    for n in [7, 1000, 65_537, (1 << 33) - 9] {
        for k in (0..=500).map(|step| n / 4 * step / 500) {
            let (cos, sin) = cos_sin(k, n);
            for (value, exact) in [cos, sin].into_iter().zip(fixed_point_cos_sin(k, n)) {
                let fixed = |value: f64| (value * (1u64 << 60) as f64) as i128;
                // The reference itself may be off by a few of its own units.
                let allowed = fixed(value.next_up() - value) + 4;
                assert!((fixed(value) - exact).abs() <= allowed, "{k}/{n}");
            }
        }
    }
}
