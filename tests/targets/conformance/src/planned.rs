//! `Plan`: every kind against its definition, and lengths whose squares overflow 32 bits.

use kronel::{Complex, Kind, Norm, Plan, Transform};
use kronel_tests::definition::{Case, KINDS, cos_sin};
use kronel_tests::{Number, Random, assert_close, from_reals};

pub fn check_all() -> usize {
    against_definitions() + at_large_lengths()
}

fn against_definitions() -> usize {
    let lengths = (2..=36).chain([48, 60, 64, 97, 128, 210, 256, 480, 1009, 1024]);
    let shapes = lengths.map(|n| vec![n]).chain([vec![8, 32], vec![18, 20], vec![4, 2, 16]]);
    let mut count = 0;
    for shape in shapes {
        for kind in KINDS {
            let exists = |n: &usize| {
                let has_paley = kind == Kind::Hadamard && [12, 20, 28, 48].contains(n);
                let is_signs = [Kind::Walsh, Kind::Hadamard].contains(&kind);
                (!is_signs || n.is_power_of_two() || has_paley)
                    && (kind != Kind::Mdct || n.is_multiple_of(2))
            };
            for inverse in [false, true].into_iter().filter(|_| shape.iter().all(exists)) {
                let case = Case::new(kind, &shape, Norm::Ortho, inverse);
                let batch = if case.reals()[0] <= 64 { 17 } else { 1 };
                let x = Random(2).reals(batch * case.reals()[0]);
                let y: Vec<f64> = x.chunks(case.reals()[0]).flat_map(|x| case.apply(x)).collect();
                count += check_both_precisions(&case, &x, &y);
            }
        }
    }
    count
}

/// The definition takes too long here, except on an impulse: that gives one column of the matrix.
fn at_large_lengths() -> usize {
    let mut count = 0;
    for n in [112_501, 65_537, 1 << 18, 88_200] {
        let j = n - 12_345;
        let turn = |steps: u64, of: usize| cos_sin((steps % of as u64) as usize, of);
        let fourier = |k: u64| turn(j as u64 * k, n);
        let cosine = |k: u64| turn((2 * j as u64 + 1) * k, 8 * n).0;
        let bins = |i: u64| if i.is_multiple_of(2) { fourier(i / 2).0 } else { -fourier(i / 2).1 };
        let columns: [(Kind, &dyn Fn(u64) -> f64); 5] = [
            (Kind::Dft, &bins),
            (Kind::Rdft, &bins),
            (Kind::Dht, &|k| fourier(k).0 + fourier(k).1),
            (Kind::Dct2, &|k| 2.0 * cosine(2 * k)),
            (Kind::Dct4, &|k| 2.0 * cosine(2 * k + 1)),
        ];
        for (kind, entry) in columns {
            let case = Case::new(kind, &[n], Norm::None, false);
            let [reals_in, reals_out] = case.reals();
            let mut x = vec![0.0; reals_in];
            x[reals_in / n * j] = 1.0;
            let y: Vec<f64> = (0..reals_out as u64).map(entry).collect();
            count += check_both_precisions(&case, &x, &y);
        }
    }
    count
}

/// Gives the number of plans checked.
fn check_both_precisions(case: &Case, x: &[f64], y: &[f64]) -> usize {
    let transform = || {
        let forward = Transform::new(case.kind, &case.shape[..]).norm(case.norm);
        if case.inverse { forward.inverse() } else { forward }
    };
    macro_rules! check {
        ($($real:ty),*) => {
            [$(match case.is_complex() {
                [false, false] => check!($real => $real),
                [false, true] => check!($real => Complex<$real>),
                [true, false] => check!(Complex<$real> => $real),
                [true, true] => check!(Complex<$real> => Complex<$real>),
            }),*].len()
        };
        ($input:ty => $output:ty) => {{
            let plan: Plan<$input, $output> = transform().plan().unwrap();
            let mut found = vec![<$output>::POISON; y.len() / <$output>::WIDTH];
            plan.run(&from_reals(x), &mut found).unwrap();
            assert_close(&found, y, 4.0, case);
        }};
    }
    check!(f32, f64)
}
