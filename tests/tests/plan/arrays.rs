//! `ndarray` views along an axis, against their lanes one by one.

use crate::support::{BOUND, Value, in_place, plan, random_case, run};
use kronel::{Error, Kind, Plan, Transform};
use kronel_tests::definition::Case;
use kronel_tests::{Random, assert_close, to_reals};
use ndarray::{Array2, ArrayD, Axis, Slice};

/// An array of this shape whose axes lie in memory in any order, reversed or with gaps.
fn scrambled<E: Value>(shape: &[usize], random: &mut Random) -> ArrayD<E> {
    let rank = shape.len();
    let (turn, tidy) = (random.below(rank), random.below(2) == 0);
    let steps: Vec<isize> =
        (0..rank).map(|_| if tidy { 1 } else { random.pick(&[1, 1, -1, 2]) }).collect();
    let mut whole: Vec<_> = shape.iter().zip(&steps).map(|(n, s)| n * s.unsigned_abs()).collect();
    whole.rotate_right(turn);
    let values = random.elements(whole.iter().product());
    let order: Vec<_> = (0..rank).map(|axis| (axis + turn) % rank).collect();
    let mut array = ArrayD::from_shape_vec(whole, values).unwrap().permuted_axes(order);
    array.slice_each_axis_inplace(|axis| Slice::from(..).step_by(steps[axis.axis.index()]));
    array
}

fn lanes<E: Value>(array: &ArrayD<E>, axis: Axis) -> Vec<E> {
    array.lanes(axis).into_iter().flatten().copied().collect()
}

fn check<I: Value, O: Value<Real = I::Real>>(case: &Case, random: &mut Random) {
    let plan = plan::<I, O>(case);
    let rank = 1 + random.below(5);
    let mut shape: Vec<_> = (0..rank).map(|_| 1 + random.below(50 / (rank * rank))).collect();
    let axis = Axis(random.below(rank));
    shape[axis.0] = plan.input_len();
    let mut x = scrambled::<I>(&shape, random);
    shape[axis.0] = plan.output_len();
    let mut y = scrambled::<O>(&shape, random);
    y.fill(O::POISON);

    let expected = to_reals(&run(&plan, &lanes(&x, axis)));
    plan.run_along(axis, &x, &mut y).unwrap();
    assert_close(&lanes(&y, axis), &expected, BOUND, (case, &shape, axis));
    if let Some(plan) = in_place(&plan) {
        plan.run_along_in_place(axis, &mut x).unwrap();
        assert_close(&lanes(&x, axis), &expected, BOUND, ("in place", case, &shape, axis));
    }
}

#[test]
fn any_axis_of_any_layout() {
    let mut random = Random(16);
    for _ in 0..300 {
        let case = random_case(&mut random, 1, 40);
        in_both_precisions!(check(&case, &mut random));
    }
}

#[test]
fn shapes_that_do_not_fit_are_refused() {
    let plan: Plan<f64> = Transform::new(Kind::Dct2, 4).plan().unwrap();
    let (x, mut y) = (Array2::zeros((4, 3)), Array2::ones((4, 2)));
    let message = |result: Result<(), Error>| result.unwrap_err().to_string();
    assert_eq!(
        message(plan.run_along(Axis(0), &x, &mut y)),
        "axis 1 of the output has length 2, but needs 3"
    );
    assert_eq!(
        message(plan.run_along(Axis(1), &x, &mut y)),
        "axis 1 of the input has length 3, but needs 4"
    );
    assert_eq!(message(plan.run_along_in_place(Axis(2), &mut y)), "there is no axis 2 among 2");
    assert_eq!(y, Array2::<f64>::ones((4, 2)));
    plan.run_along_in_place(Axis(0), &mut Array2::zeros((4, 0))).unwrap();

    let block: Plan<f64> = Transform::new(Kind::Dct2, [2, 2]).plan().unwrap();
    assert!(message(block.run_along_in_place(Axis(0), &mut y)).contains("dimensions"));
}
