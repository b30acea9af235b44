//! Plans against the sums that define them.

use crate::support::{BOUND, Value, cases_near, exists, in_place, plan, random_case, run};
use kronel::{Kind, Norm, Plan, Transform};
use kronel_tests::definition::{Case, KINDS, NORMS};
use kronel_tests::{Random, assert_close, from_reals, scipy};

fn gives<I: Value, O: Value<Real = I::Real>>(case: &Case, x: &[f64], expected: &[f64]) {
    let plan = plan::<I, O>(case);
    assert_close(&run(&plan, &from_reals(x)), expected, BOUND, case);
    if let Some(plan) = in_place(&plan) {
        let mut y = from_reals(x);
        plan.run_in_place(&mut y).unwrap();
        assert_close(&y, expected, BOUND, ("in place", case));
    }
}

fn check_batch(case: &Case, count: usize, random: &mut Random) {
    let x = random.reals(count * case.reals()[0]);
    let expected: Vec<_> = x.chunks(case.reals()[0]).flat_map(|x| case.apply(x)).collect();
    in_both_precisions!(gives(case, &x, &expected));
}

fn check_lengths(lengths: impl Iterator<Item = usize>) {
    let mut random = Random(1);
    for n in lengths {
        for case in cases_near(&[n]).filter(|case| case.shape == [n]) {
            // One short transform can cancel to almost nothing, which no relative bound survives.
            check_batch(&case, 16usize.div_ceil(n), &mut random);
        }
    }
}

#[test]
fn every_length_up_to_128() {
    check_lengths(1..=128);
}

#[test]
fn slow_every_odd_length_up_to_512() {
    check_lengths((129..=512).step_by(2));
}

#[test]
fn slow_every_even_length_up_to_512() {
    check_lengths((130..=512).step_by(2));
}

#[test]
fn scipy_vectors() {
    for (case, x, y) in scipy::vectors() {
        in_both_precisions!(gives(&case, &x, &y));
    }
}

#[test]
fn random_shapes_axes_and_batches() {
    let mut random = Random(2);
    for _ in 0..600 {
        let (rank, longest) = random.pick(&[(1, 100), (2, 9), (2, 40), (3, 8), (4, 4), (6, 2)]);
        let mut case = random_case(&mut random, rank, longest);
        if random.below(2) == 0 {
            let chosen = 0..1 + random.below(rank);
            let mut pick = |_| case.axes.swap_remove(random.below(case.axes.len()));
            case.axes = chosen.map(&mut pick).collect();
        }
        let count = 1 + random.below(3) + 16 / case.reals()[0];
        check_batch(&case, count, &mut random);
    }
}

/// It is large enough to be taken slab by slab.
#[test]
fn an_array_with_its_axes_in_each_order() {
    let mut random = Random(6);
    for axes in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        for kind in [Kind::Dft, Kind::Dct2] {
            let case = Case::new(kind, &[12, 20, 24], Norm::Ortho, false);
            check_batch(&Case { axes: axes.into(), ..case }, 1, &mut random);
        }
    }
}

#[test]
fn long_columns_and_wide_rows() {
    let mut random = Random(3);
    for shape in [[3, 150], [127, 21], [64, 64], [60, 70]] {
        cases_near(&shape).for_each(|case| check_batch(&case, 1, &mut random));
    }
}

/// Whole vectors of each width, and a last one that steps back.
#[test]
fn each_radix_down_the_columns() {
    let mut random = Random(5);
    for rows in (2..=16).chain([24, 32, 48]) {
        let kinds = [Kind::Dft, Kind::Dct2, random.pick(&KINDS), random.pick(&KINDS)];
        for case in cases_near(&[rows]).filter(|case| kinds.contains(&case.kind)) {
            // With both axes, a shape so small would be one step.
            let shape = vec![case.shape[0], random.pick(&[4, 5, 8, 9, 16, 17])];
            check_batch(&Case { shape, axes: vec![0], ..case }, 1, &mut random);
        }
    }
}

/// Each height, with rows that are less than a vector, whole vectors, and ragged.
#[test]
fn small_blocks_that_are_one_step() {
    let (mut random, mut ways) = (Random(7), String::new());
    for rows in 1..=16 {
        for columns in [1 + rows % 3, 4 + rows % 4, 8, 9 + rows] {
            for case in cases_near(&[rows, columns]) {
                let case = Case { axes: random.pick(&[[0, 1], [1, 0]]).into(), ..case };
                check_batch(&case, 3 + 16 / (rows * columns), &mut random);
                if case.is_complex() == [false; 2] {
                    ways += &plan::<f32, f32>(&case).to_string();
                }
            }
        }
    }
    assert!(ways.contains("columns, matrix"), "no case took a product");
}

/// Alone, and as the rows of a larger block.
#[test]
fn the_smallest_blocks_are_one_product() {
    let mut random = Random(10);
    let shapes: [&[usize]; 8] =
        [&[2, 2], &[3, 3], &[6, 2], &[1, 5], &[5, 1], &[2, 2, 2], &[3, 1, 3], &[9, 2, 3]];
    for shape in shapes {
        for case in cases_near(shape) {
            check_batch(&Case { axes: (0..case.shape.len()).collect(), ..case }, 3, &mut random);
        }
    }
    let plan: Plan<f32> = Transform::new(Kind::Dst2, [2, 2]).plan().unwrap();
    assert!(plan.to_string().contains("matrix of the block"), "{plan}");
    assert_eq!(plan.scratch_len(), 0);
}

/// Their lines are one kernel, or stages, or a convolution.
#[test]
fn narrow_blocks_that_are_transposed() {
    let mut random = Random(9);
    for shape in [[40, 2], [32, 3], [48, 4], [131, 2], [64, 7], [100, 9]] {
        for case in cases_near(&shape) {
            check_batch(&Case { axes: vec![0, 1], ..case }, 3, &mut random);
        }
        let plan: Plan<f32> = Transform::new(Kind::Dct2, shape).plan().unwrap();
        assert!(plan.to_string().ends_with("; transposed"), "{plan}");
    }
}

/// Both axes are then codelets down columns, the first of which has the scale.
#[test]
fn rows_that_are_taken_as_columns() {
    let mut random = Random(12);
    for kind in [Kind::Dct2, Kind::Dct3, Kind::Dft] {
        for shape in [&[32, 32][..], &[24, 24], &[21, 32], &[28, 28], &[3, 12, 24]] {
            for (norm, inverse) in NORMS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
                check_batch(&Case::new(kind, shape, norm, inverse), 2, &mut random);
            }
        }
    }
    let ways = Transform::new(Kind::Dct2, [24, 24]).plan::<f32, f32>().unwrap().to_string();
    // SSE2 and the scalar kernels have no such codelets.
    assert_eq!(
        ways.contains("whole dct2 24; transposed"),
        ways.contains("whole dct2 24"),
        "{ways}"
    );
}

/// The last axes are one step, inside a larger one or beside passes, or as a batch.
#[test]
fn small_blocks_in_larger_arrays() {
    let mut random = Random(8);
    for shape in [[3, 3, 3], [4, 4, 4], [2, 8, 8], [6, 5, 7], [40, 8, 8], [23, 4, 6], [13, 20, 8]] {
        for case in cases_near(&shape) {
            let orders: [&[usize]; 5] = [&[0, 1, 2], &[1, 0, 2], &[1, 2, 0], &[1, 2], &[2, 1]];
            check_batch(&Case { axes: random.pick(&orders).into(), ..case }, 2, &mut random);
        }
    }
}

/// Columns that are one codelet, in matrices one below the other and side by side.
#[test]
fn short_columns_in_each_norm_and_direction() {
    let mut random = Random(6);
    for kind in [Kind::Dct2, Kind::Dct3, Kind::Dft] {
        for (rows, norm) in [4, 6, 8, 10, 12, 16, 20, 24, 32]
            .into_iter()
            .flat_map(|rows| NORMS.map(|norm| (rows, norm)))
        {
            for (shape, inverse) in
                [(&[rows, 24][..], false), (&[2, rows, 8], true), (&[2, rows, 264], true)]
            {
                check_batch(&Case::new(kind, shape, norm, inverse), 2, &mut random);
            }
        }
    }
}

/// Every height that may have a codelet, in blocks whose rows end in part of a vector.
#[test]
fn each_short_height_of_a_fourier_block() {
    let mut random = Random(11);
    for (kind, columns) in [(Kind::Dft, 13), (Kind::Rdft, 32), (Kind::Rdft, 70)] {
        for (rows, inverse) in (2..=32).flat_map(|rows| [(rows, false), (rows, true)]) {
            check_batch(&Case::new(kind, &[rows, columns], Norm::Ortho, inverse), 1, &mut random);
        }
    }
}

/// A round trip alone would miss an end point that is wrongly weighted both ways.
#[test]
fn ortho_matrices_are_orthogonal() {
    let square = KINDS.into_iter().filter(|kind| !matches!(kind, Kind::Rdft | Kind::Mdct));
    let sizes = square.flat_map(|kind| [1, 2, 3, 8, 15, 64].map(|n| (kind, n)));
    let paley = [12, 20, 28, 24, 36, 112].map(|n| (Kind::Hadamard, n));
    for (kind, n) in sizes.filter(|&(kind, n)| exists(kind, n)).chain(paley) {
        in_both_precisions!(is_orthogonal(&Case::new(kind, &[n], Norm::Ortho, false)));
    }
}

fn is_orthogonal<I: Value, O: Value<Real = I::Real>>(case: &Case) {
    let len = case.reals()[0];
    let identity: Vec<_> = (0..len * len).map(|at| f64::from(at % (len + 1) == 0)).collect();
    let matrix = kronel_tests::to_reals(&run(&plan::<I, O>(case), &from_reals(&identity)));
    for (at, expected) in identity.iter().enumerate() {
        let column = |index: usize| &matrix[index * len..][..len];
        let dot: f64 = column(at / len).iter().zip(column(at % len)).map(|(a, b)| a * b).sum();
        assert!((dot - expected).abs() <= 2.0 * BOUND * I::EPSILON, "{dot} at {at} for {case:?}");
    }
}

#[test]
fn every_norm_in_both_directions() {
    let mut random = Random(4);
    for case in [&[20][..], &[4, 6], &[4, 4], &[8, 8], &[4], &[8], &[16], &[32], &[64]]
        .into_iter()
        .flat_map(cases_near)
    {
        for norm in NORMS {
            check_batch(&Case { norm, ..case.clone() }, 1, &mut random);
        }
    }
}
