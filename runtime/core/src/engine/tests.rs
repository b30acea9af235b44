//! What the tests of `Plan` cannot reach: vectors that this CPU may lack, and the tables.

use super::algorithm::Boxed;
use super::costs::SIZES;
use super::kernels::arrays::ArrayVector;
use super::kernels::scalar::Pair;
use super::kernels::{Cpu, Kernels, sets};
use super::{
    ColumnPlan, Crew, Io, LinePlan, LineRequest, OwnedStrip, Whole, cos_sin, dense, plan,
    plan_line, reduced,
};
use crate::Kind;
use crate::buffer::AlignedVec;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::slice;
use kronel_maths::{Lengths, Named};

// SAFETY: these vectors are plain values, which need no instruction set.
const SCALAR: Kernels<f64> = unsafe { sets::fewest::<_, Pair<f64>>() };
const fn of_arrays<const N: usize>() -> Kernels<f64> {
    // SAFETY: so are these.
    unsafe { sets::widest::<_, ArrayVector<f64, N>>() }
}

pub(super) static NARROWEST: [Kernels<f64>; 1] = [SCALAR];
/// Each width alone, and so quick that it is chosen wherever it fits.
pub(super) static WIDEST: [[Kernels<f64>; 2]; 2] = [
    [Kernels { name: "16 lanes", slowness: |_| 0.2, ..of_arrays::<16>() }, SCALAR],
    [Kernels { name: "8 lanes", slowness: |_| 0.3, ..of_arrays::<8>() }, SCALAR],
];

fn transform(
    kernels: &'static [Kernels<f64>],
    kind: Kind,
    n: usize,
    inverse: bool,
) -> (Vec<f64>, String) {
    let request = LineRequest { kind, n, inverse, scale: 0.75, ortho_ends: true };
    run(plan(Cpu { kernels, sizes: &SIZES }, request).unwrap(), request)
}

fn are_close(y: &[f64], expected: &[f64]) -> bool {
    let error: f64 = y.iter().zip(expected).map(|(a, b)| (a - b) * (a - b)).sum();
    let size: f64 = expected.iter().map(|b| b * b).sum();
    error <= size * 16.0 * f64::EPSILON * f64::EPSILON
}

fn signal(len: usize) -> Vec<f64> {
    (0..len as u64).map(|j| cos_sin(j * j * j + 1, 100_003).1).collect()
}

fn run(algorithm: Boxed<f64>, request: LineRequest) -> (Vec<f64>, String) {
    let line = LinePlan::around(algorithm, request.reals());
    let x = signal(line.reals_in());
    let mut y = AlignedVec::zeroed(line.reals_out()).unwrap();
    let mut scratch = AlignedVec::zeroed(line.scratch_len()).unwrap();
    y.fill(f64::NAN);
    scratch.fill(f64::NAN);
    line.run(Io::apart(&x, &mut y), &mut scratch, Crew::ALONE);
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
            assert!(are_close(&y, &expected), "{kind} {n}: {description}");
            descriptions += &description;
        }
    }
    for lanes in [8, 16] {
        let exact = format!("radix {lanes} x");
        for pass in [
            &exact,
            "radix 15",
            "real radix 15",
            "radix 17 (matrix)",
            "columns of 131 (",
            "sylvester",
        ] {
            let expected = format!("{lanes} lanes {pass}");
            assert!(descriptions.contains(&expected), "no case took {expected}");
        }
    }
}

/// A signal, and its product with the request's matrix.
fn by_matrix(request: LineRequest) -> (Vec<f64>, Vec<f64>) {
    let x = signal(request.reals()[0]);
    let row_by_row = |row: &Vec<f64>| row.iter().zip(&x).map(|(entry, x)| entry * x).sum();
    let y = request.matrix().iter().map(row_by_row).collect();
    (x, y)
}

#[test]
fn products_give_their_matrices_at_every_width() {
    let mut products = 0;
    for (&kind, n) in Kind::ALL.iter().flat_map(|kind| (2..=50).map(move |n| (kind, n))) {
        let request = LineRequest { kind, n, inverse: n % 3 == 0, scale: 0.75, ortho_ends: true };
        if !Lengths::of(kind).contains(n) {
            continue;
        }
        let (x, expected) = by_matrix(request);
        for kernels in WIDEST.iter().map(|set| &set[..]).chain([&NARROWEST[..]]) {
            let Some(dense) = dense::plan(Cpu { kernels, sizes: &SIZES }, &[request]) else {
                continue;
            };
            let mut y = alloc::vec![f64::NAN; 2 * expected.len()];
            dense.product.run(Some(&x.repeat(2)), &mut y);
            assert!(are_close(&y, &expected.repeat(2)), "{kind} {n} on {}", dense.isa);
            products += 1;
        }
    }
    assert!(products > 1000, "only {products} were made");
}

#[test]
fn tiny_products_give_their_matrices_in_place_and_apart() {
    let native = Cpu::<f64>::detect().kernels;
    let sizes = Kind::ALL.iter().flat_map(|&kind| (1..=9).map(move |n| (kind, n)));
    for set in native.iter().filter(|set| !set.tiny.is_empty()) {
        let (cpu, mut lengths) =
            (Cpu { kernels: slice::from_ref(set), sizes: &SIZES }, BTreeSet::new());
        for (kind, n) in sizes.clone().filter(|&(kind, n)| Lengths::of(kind).contains(n)) {
            let request =
                LineRequest { kind, n, inverse: n % 3 == 0, scale: 0.75, ortho_ends: true };
            let Some(tiny) = Whole::tiny(cpu, &[request]) else { continue };
            let (x, expected) = by_matrix(request);
            let (mut apart, mut in_place) = (alloc::vec![f64::NAN; 3 * x.len()], x.repeat(3));
            tiny.transform(Some(&in_place), &mut apart);
            tiny.transform(None, &mut in_place);
            assert!(are_close(&apart, &expected.repeat(3)) && apart == in_place, "{tiny}");
            lengths.insert(x.len());
        }
        assert_eq!(lengths.len(), set.tiny.len(), "{} left a kernel out", set.name);
    }
}

#[test]
fn columns_agree_with_lines_at_the_widths_of_avx512() {
    const COLUMNS: usize = 37;
    let kinds = [Kind::Dft, Kind::Dft, Kind::Dft, Kind::Dct2, Kind::Dst1, Kind::Mdct];
    let lengths = [[32, 70], [13, 15], [20, 143], [64, 15], [11, 47], [12, 20]];
    let cases = kinds.into_iter().zip(lengths);
    for (kind, n) in cases.flat_map(|(kind, lengths)| lengths.map(|n| (kind, n))) {
        for (kernels, inverse) in WIDEST.iter().zip([false, true]) {
            let request = LineRequest { kind, n, inverse, scale: 0.75, ortho_ends: true };
            let columns =
                ColumnPlan::on(Cpu { kernels, sizes: &SIZES }, request, COLUMNS).unwrap().unwrap();
            let (line, parts) = (signal(request.reals()[0]), request.line().elements_in().1);
            let x: Vec<f64> = line.chunks(parts).flat_map(|point| point.repeat(COLUMNS)).collect();
            let mut y = alloc::vec![f64::NAN; request.reals()[1] * COLUMNS];
            let mut scratch = alloc::vec![f64::NAN; columns.scratch_len()];
            columns.run(Some(&x), &mut y, &mut scratch, Crew::ALONE);
            let (expected, _) = transform(&NARROWEST, kind, n, inverse);
            let expected: Vec<f64> =
                expected.chunks(parts).flat_map(|point| point.repeat(COLUMNS)).collect();
            assert!(are_close(&y, &expected), "{kind} {n}: {columns}");
        }
    }
}

#[test]
fn a_lines_own_columns_have_its_bits_at_every_width() {
    const COLUMNS: usize = 37;
    let native = Cpu::<f64>::detect().kernels;
    let sets = (0..native.len() - 1).map(|widest| &native[widest..]);
    for kernels in sets.chain(WIDEST.iter().map(|set| &set[..])) {
        let mut taken = 0;
        // On AVX-512, the last two start with the largest radix.
        for n in (3..40).map(|multiple| 24 * multiple).chain([1920, 2048]) {
            let request = LineRequest {
                kind: Kind::Dft,
                n,
                inverse: n % 16 == 0,
                scale: 0.75,
                ortho_ends: false,
            };
            let line = LinePlan::around(
                plan(Cpu { kernels, sizes: &SIZES }, request).unwrap(),
                request.reals(),
            );
            let Some(columns) = line.down_columns() else { continue };
            let spread = |line: &[f64]| -> Vec<f64> {
                line.chunks(2).flat_map(|point| point.repeat(COLUMNS)).collect()
            };
            let mut matrix = spread(&signal(2 * n));
            let mut scratch = alloc::vec![f64::NAN; columns.scratch_len(COLUMNS)];
            let strip = OwnedStrip::whole(&mut matrix, n, 2 * COLUMNS);
            let mut table = alloc::vec![f64::NAN; columns.table_len()];
            columns.spread(&mut table).run(None, strip, &mut scratch, Crew::ALONE);
            assert!(
                matrix == spread(&transform(kernels, Kind::Dft, n, request.inverse).0),
                "{line}"
            );
            taken += 1;
        }
        assert!(taken >= 5, "{} took only {taken} lengths", kernels[0].name);
    }
}

/// Long enough for four steps, whose twiddle factors are made on the fly.
#[test]
fn a_long_impulse_gives_roots_of_unity() {
    let (n, at) = (1 << 18, 77_777);
    let request = LineRequest { kind: Kind::Dft, n, inverse: true, scale: 0.5, ortho_ends: false };
    let line = plan_line::<f64>(request).unwrap();
    let mut x = AlignedVec::zeroed(2 * n).unwrap();
    x[2 * at] = 2.0;
    line.run(
        Io::in_place(&mut x),
        &mut AlignedVec::zeroed(line.scratch_len()).unwrap(),
        Crew::ALONE,
    );
    for (&[re, im], k) in x.as_chunks().0.iter().zip(0..) {
        let (cos, sin) = cos_sin(k * at as u64, n as u64);
        assert!((re - cos).abs().max((im - sin).abs()) < 8.0 * f64::EPSILON, "bin {k}");
    }
}

#[test]
fn the_tuned_passes_agree_with_the_rows_of_their_reductions() {
    let cpu = Cpu { kernels: &WIDEST[1], sizes: &SIZES };
    let sizes =
        Kind::ALL.iter().flat_map(|&kind| [4, 5, 6, 45, 64, 90, 255, 257].map(|n| (kind, n)));
    for (kind, n) in sizes.filter(|&(kind, n)| Lengths::of(kind).contains(n)) {
        for inverse in [false, true] {
            let request = LineRequest { kind, n, inverse, scale: 0.75, ortho_ends: true };
            let by_rows = reduced::plan(&SIZES, request, &|core| plan(cpu, core));
            let (y, description) = run(plan(cpu, request).unwrap(), request);
            assert!(are_close(&y, &run(by_rows.unwrap(), request).0), "{kind} {n}: {description}");
        }
    }
}
