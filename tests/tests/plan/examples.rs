//! Small cases that users of other libraries have tripped over, and what a plan says of itself.

use crate::support::{Value, cases_near, plan, run};
use kronel::{Complex, Kind, Norm, Plan, Transform};
use kronel_tests::definition::Case;
use kronel_tests::{Random, assert_close, bits, from_reals, to_reals};

#[track_caller]
fn assert_gives<I: Value, O: Value<Real = I::Real>>(transform: Transform, x: &[f64], y: &[f64]) {
    let plan: Plan<I, O> = transform.plan().unwrap();
    assert_close(&run(&plan, &from_reals(x)), y, 2.0, transform);
}

#[test]
fn transforms_of_one_and_two_points() {
    type C = Complex<f32>;
    assert_gives::<C, C>(Transform::new(Kind::Dft, 1), &[3.0, -4.0], &[3.0, -4.0]);
    assert_gives::<f32, C>(Transform::new(Kind::Rdft, 2), &[1.0, 2.0], &[3.0, 0.0, -1.0, 0.0]);
    assert_gives::<f32, C>(Transform::new(Kind::Rdft, 1), &[1.0], &[1.0, 0.0]);
    assert_gives::<f32, f32>(Transform::new(Kind::Dst1, 1), &[5.0], &[5.0]);
}

#[test]
fn textbook_values_with_the_default_norms() {
    let gives = assert_gives::<f64, f64>;
    gives(Transform::new(Kind::Dct2, 4), &[1.0; 4], &[2.0, 0.0, 0.0, 0.0]);
    gives(Transform::new(Kind::Dct2, 4).norm(Norm::Backward), &[1.0; 4], &[8.0, 0.0, 0.0, 0.0]);
    gives(Transform::new(Kind::Dht, 4), &[1.0, 2.0, 3.0, 5.0], &[11.0, -5.0, -3.0, 1.0]);
    gives(Transform::new(Kind::Dht, 4).inverse(), &[11.0, -5.0, -3.0, 1.0], &[1.0, 2.0, 3.0, 5.0]);
    let x = [4., 2., 2., 0., 0., 2., -2., 0.];
    gives(
        Transform::new(Kind::Hadamard, 8).norm(Norm::None),
        &x,
        &[8., 0., 8., 0., 8., 8., 0., 0.],
    );
    gives(
        Transform::new(Kind::Walsh, 8).norm(Norm::Forward),
        &x,
        &[1., 1., 0., 1., 0., 0., 1., 0.],
    );
}

#[test]
fn real_bins_have_no_imaginary_part_in_either_direction() {
    for n in [6, 7, 64, 250, 1001] {
        let transform = Transform::new(Kind::Rdft, n);
        let forward: Plan<f32, Complex<f32>> = transform.plan().unwrap();
        let inverse: Plan<Complex<f32>, f32> = transform.inverse().plan().unwrap();
        let mut spectrum = run(&forward, &Random(5).elements(n));
        assert_eq!(spectrum[0].im, 0.0);
        assert_eq!(spectrum[n / 2].im == 0.0, n % 2 == 0, "{n}");

        let clean = run(&inverse, &spectrum);
        spectrum[0].im = 100.0;
        assert_eq!(run(&inverse, &spectrum), clean, "{n}");
        spectrum[n / 2].im = 100.0;
        assert_eq!(run(&inverse, &spectrum) == clean, n % 2 == 0, "{n}");
    }
}

#[test]
fn a_nan_stays_in_its_own_transform() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case) {
        let plan = plan::<I, O>(case);
        let mut x = Random(6).elements(19 * plan.input_len());
        let mut clean = run(&plan, &x);
        x[7 * plan.input_len() + 1] = I::POISON;
        let mut spoiled = run(&plan, &x);
        let own = 7 * plan.output_len()..8 * plan.output_len();
        assert!(to_reals(&spoiled[own.clone()]).iter().any(|value| value.is_nan()), "{case:?}");
        clean.drain(own.clone());
        spoiled.drain(own);
        assert_eq!(spoiled, clean, "{case:?}");
    }
    for shape in [&[5][..], &[16], &[101], &[4, 6]] {
        cases_near(shape).for_each(|case| in_both_precisions!(check(&case)));
    }
}

#[test]
fn planning_twice_gives_the_same_plan() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case) {
        let [first, second] = [(); 2].map(|()| plan::<I, O>(case));
        let x = Random(7).elements(first.input_len());
        assert_eq!(first.to_string(), second.to_string());
        assert_eq!(bits(&run(&first, &x)), bits(&run(&second, &x)), "{case:?}");
    }
    cases_near(&[1000]).for_each(|case| in_both_precisions!(check(&case)));
}

#[test]
fn a_plan_counts_and_prints_its_operations() {
    let hadamard = |shape: &[usize]| -> Plan<f32> {
        Transform::new(Kind::Hadamard, shape).norm(Norm::None).plan().unwrap()
    };
    let block = hadamard(&[16, 64]);
    let muls = 16 * hadamard(&[64]).operations().muls + 64 * hadamard(&[16]).operations().muls;
    assert_eq!((block.operations().adds, block.operations().muls), (10 * 1024, muls));

    let text = block.to_string();
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(
        lines[0],
        format!("hadamard 16x64, norm = none: 10240 additions, {muls} multiplications")
    );
    assert!(lines[1].starts_with("  axis 1, 16 times: "), "{text}");
    assert!(lines[2].starts_with("  axis 0, 64 times: "), "{text}");
}

#[test]
fn the_operation_count_is_n_log_n_at_every_kind_of_length() {
    for n in [1 << 14, 44_100, 65_537, 100_003, 2 * 10_007] {
        let plan: Plan<Complex<f32>> = Transform::new(Kind::Dft, n).plan().unwrap();
        let total = plan.operations().adds + plan.operations().muls;
        let ratio = total as f64 / (n as f64 * (n as f64).log2());
        assert!((3.0..40.0).contains(&ratio), "{plan}");
    }
}
