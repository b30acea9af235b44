//! No run touches memory outside its slices: each lies against a page that faults.

use crate::layouts::Layout;
use crate::support::{Value, cases_near, in_place, plan, run};
use kronel::{Kind, Norm, View, ViewMut};
use kronel_tests::definition::Case;
use kronel_tests::{Guarded, Number, Random, bits};

fn check<I: Value, O: Value<Real = I::Real>>(case: &Case, count: usize, pages: &mut [Guarded; 3]) {
    let [input, output, scratch] = pages;
    let plan = plan::<I, O>(case);
    let in_place = in_place(&plan);
    let mut random = Random(count as u64);
    let x: Vec<I> = random.elements(count * plan.input_len());
    let expected = run(&plan, &x);
    let poison = vec![O::POISON; expected.len()];
    let from = Layout::random(&mut random, count, plan.input_len());
    let to = Layout::random(&mut random, count, plan.output_len());
    for at_end in [false, true] {
        let scratch = scratch.place(&vec![I::Real::default(); plan.scratch_len()], at_end);
        let (guarded, y) = (input.place(&x, at_end), output.place(&poison, at_end));
        plan.run_with_scratch(guarded, y, scratch).unwrap();
        assert_eq!(y, expected, "{case:?}");
        if let Some(plan) = &in_place {
            plan.run_in_place_with_scratch(guarded, scratch).unwrap();
        }

        let x = input.place(&from.spread(&x), at_end);
        let y = output.place(&to.spread(&poison), at_end);
        plan.run_views(from.view(View::new(x)), to.view_mut(ViewMut::new(y))).unwrap();
        assert_eq!(bits(y), bits(&to.spread(&expected)), "{case:?}");
    }
}

fn check_shapes(shapes: impl Iterator<Item = (Vec<usize>, usize)>) {
    let mut pages = [(); 3].map(|()| Guarded::new(4 << 20));
    for (shape, count) in shapes {
        cases_near(&shape).for_each(|case| in_both_precisions!(check(&case, count, &mut pages)));
    }
}

#[test]
fn every_tail_of_a_line() {
    check_shapes(
        (1..=80)
            .chain([96, 97, 127, 128, 243, 250, 400, 1000, 1009, 4096, 8192])
            .map(|n| (vec![n], 1)),
    );
}

/// A large factor, then lengths past the caches whose last strips are ragged: complex, odd and real,
/// with a table made in pieces, and as a convolution.
#[test]
fn slow_the_strips_of_four_steps() {
    let mut pages = [(); 3].map(|()| Guarded::new(32 << 20));
    for (n, kind) in [
        (131 * 45, Kind::Dft),
        (131 * 45, Kind::Rdft),
        (262_144, Kind::Dft),
        (270_000, Kind::Dft),
        (531_441, Kind::Rdft),
        (540_000, Kind::Rdft),
        (540_000, Kind::Dct2),
        (540_000, Kind::Dst3),
        (131_101, Kind::Dft),
    ] {
        let case = Case::new(kind, &[n], Norm::None, false);
        in_both_precisions!(check(&case, 1, &mut pages));
    }
}

#[test]
fn every_tail_of_a_batch() {
    check_shapes((10..=18).map(|count| (vec![3 + count % 6], count)));
    check_shapes((2..=8).flat_map(|n| (2..=9).map(move |count| (vec![n], count))));
}

#[test]
fn batches_that_take_each_pass_together() {
    let batches = [(54, 29), (63, 19), (65, 17), (68, 2), (108, 11), (128, 8), (250, 5)];
    check_shapes(batches.map(|(n, count)| (vec![n], count)).into_iter());
}

#[test]
fn batches_of_lines_that_are_padded_in_their_tiles() {
    check_shapes([(vec![256], 5), (vec![300], 70)].into_iter());
}

/// With the scratch that the plan asks for, dirty.
#[test]
fn adjacent_columns_of_a_view() {
    fn check<I: Value<Real: Number>, O: Value<Real = I::Real>>(
        case: &Case,
        (count, stride): (usize, usize),
        pages: &mut [Guarded; 3],
    ) {
        let ([input, output, scratch], plan) = (pages, plan::<I, O>(case));
        let layout = Layout { count, each: plan.input_len(), stride, distance: 1 };
        let x: Vec<I> = Random(count as u64).elements(count * plan.input_len());
        let expected = layout.spread(&run(&plan, &x));
        for at_end in [false, true] {
            let scratch = scratch.place(&vec![I::Real::POISON; plan.view_scratch_len()], at_end);
            let x = layout.view(View::new(input.place(&layout.spread(&x), at_end)));
            let y = output.place(&vec![O::POISON; expected.len()], at_end);
            plan.run_views_with_scratch(x, layout.view_mut(ViewMut::new(y)), scratch).unwrap();
            assert_eq!(bits(y), bits(&expected), "{count} of {case:?}");
        }
    }
    let mut pages = [(); 3].map(|()| Guarded::new(4 << 20));
    for (n, columns) in [(256, (33, 33)), (360, (47, 47)), (512, (259, 259)), (256, (259, 288))] {
        let case = Case::new(Kind::Dft, &[n], Norm::None, false);
        in_both_precisions!(check(&case, columns, &mut pages));
    }
}

/// Along the first axis alone, since both axes of a small shape are one step.
fn check_columns(shapes: impl Iterator<Item = ([usize; 2], usize)>) {
    let mut pages = [(); 3].map(|()| Guarded::new(4 << 20));
    for (shape, count) in shapes {
        for case in cases_near(&shape) {
            let case = Case { axes: vec![0], norm: Norm::None, ..case };
            in_both_precisions!(check(&case, count, &mut pages));
        }
    }
}

#[test]
fn every_tail_of_the_columns() {
    check_columns((1..=34).map(|columns| ([2 + columns % 9, columns], 1)));
}

/// The first pass of their `dft` reads its rows where they lie.
#[test]
fn every_tail_of_columns_that_are_only_reordered() {
    check_columns((8..=35).step_by(3).map(|columns| ([64 << (columns % 2), columns], 1)));
}

/// Their transpositions take a vector of each column at once.
#[test]
fn two_packed_columns() {
    check_shapes((33..=49).chain([300, 4099]).map(|rows| (vec![rows, 2], 1 + rows % 2)));
}

#[test]
fn every_tail_of_a_block() {
    check_shapes((1..=34).map(|columns| (vec![2 + columns % 11, columns], 1 + columns % 3)));
    check_shapes([4, 8, 16, 32].into_iter().map(|rows| (vec![rows, 16], 2)));
    check_shapes(
        [[32, 33], [20, 50], [16, 63], [6, 125]].into_iter().map(|shape| (shape.to_vec(), 2)),
    );
    // These are transposed, for their columns or for their rows.
    check_shapes((2..16).map(|columns| (vec![17 + columns, columns], 1 + columns % 2)));
    check_shapes([[24, 24], [21, 32], [28, 28], [401, 3]].into_iter().map(|it| (it.to_vec(), 1)));
    check_shapes([(vec![3, 3, 3], 2), (vec![5, 6, 7], 1), (vec![19, 4, 5], 1)].into_iter());
}

#[test]
fn columns_that_are_one_codelet() {
    check_columns(
        [4, 6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 24, 28, 32]
            .into_iter()
            .map(|rows| ([rows, 16], 2)),
    );
}

#[test]
fn squares_and_batches_that_are_one_kernel() {
    let shapes = [vec![4, 4], vec![8, 8], vec![13], vec![16], vec![64]];
    check_shapes(shapes.into_iter().flat_map(|shape| [(shape.clone(), 1), (shape, 3)]));
}

/// Their strips are cut to suit the output's alignment, which differs at the two guards.
#[test]
fn several_strips_of_columns() {
    let mut pages = [(); 3].map(|()| Guarded::new(32 << 20));
    for shape in [&[64, 131][..], &[32, 258], &[3, 36, 150]] {
        let kinds = [Kind::Dft, Kind::Rdft, Kind::Dct2, Kind::Mdct];
        for case in cases_near(shape).filter(|case| kinds.contains(&case.kind)) {
            in_both_precisions!(check(&case, 1, &mut pages));
        }
    }
}
