//! `Transform::scale`, and the zeros that a constant must give at any scale.

use crate::support::{BOUND, Value, cases_near, run, transform};
use kronel::{Kind, Plan, Transform};
use kronel_tests::definition::{Case, NORMS};
use kronel_tests::{Random, assert_close, from_reals};

#[test]
fn a_scale_multiplies_the_output_and_adds_no_operation() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case, x: &[f64], unscaled: &[f64]) {
        let plans = [-0.3, 1.0 / 2048.0].map(|scale| {
            let plan: Plan<I, O> = transform(case).scale(scale).plan().unwrap();
            let expected: Vec<f64> = unscaled.iter().map(|y| y * scale).collect();
            assert_close(&run(&plan, &from_reals(x)), &expected, BOUND, &plan);
            plan
        });
        if case.axes.contains(&(case.shape.len() - 1)) {
            let plain: Plan<I, O> = transform(case).plan().unwrap();
            assert_eq!(plans[0].operations(), plain.operations(), "{plain}");
        }
    }
    let mut random = Random(30);
    let shapes: [&[usize]; 8] = [&[8], &[13], &[18], &[64], &[131], &[240], &[8, 8], &[16, 18]];
    let columns = cases_near(&[16, 16]).map(|case| Case { axes: vec![0], ..case });
    for case in shapes.into_iter().flat_map(cases_near).chain(columns) {
        let x = random.reals(2 * case.reals()[0]);
        let y: Vec<f64> = x.chunks(case.reals()[0]).flat_map(|x| case.apply(x)).collect();
        in_both_precisions!(check(&case, &x, &y));
    }
}

#[test]
fn a_plan_names_its_scale() {
    let plan: Plan<f32> = Transform::new(Kind::Dct2, 8).scale(0.5).plan().unwrap();
    assert!(plan.to_string().starts_with("dct2 8, norm = ortho, scale = 0.5:"), "{plan}");
}

/// A perceptual hash takes the signs of these terms.
#[test]
fn the_dct2_of_a_constant_has_exact_zeros_beside_its_mean() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case, level: f64) {
        let plan: Plan<I, O> = transform(case).plan().unwrap();
        let y = run(&plan, &from_reals(&vec![level; plan.input_len()]));
        assert!(y[0] != O::default() && y[1..].iter().all(|&y| y == O::default()), "{plan}");
    }
    let lines = (1..=12).map(|power| vec![1 << power]);
    let blocks = (1..=6).flat_map(|rows| (1..=6).map(move |columns| vec![1 << rows, 1 << columns]));
    let cubes = [vec![2, 2, 2], vec![8, 2, 4], vec![2, 8, 8], vec![4, 4, 4], vec![64, 4, 8]];
    for (shape, level) in lines.chain(blocks).chain(cubes).zip(Random(31).reals(100)) {
        for norm in NORMS {
            in_both_precisions!(check(&Case::new(Kind::Dct2, &shape, norm, false), level / 0.003));
            in_both_precisions!(check(&Case::new(Kind::Dct3, &shape, norm, true), level / 0.007));
        }
    }
}
