//! No run touches memory outside its slices: each lies against a page that faults.

use crate::layouts::Layout;
use crate::support::{Value, cases_near, in_place, plan, run};
use kronel::{View, ViewMut};
use kronel_tests::definition::Case;
use kronel_tests::{Guarded, Random, bits};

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
    check_shapes((1..=80).chain([97, 127, 128, 243, 250, 1000, 1009, 4096]).map(|n| (vec![n], 1)));
}

#[test]
fn every_tail_of_a_batch() {
    check_shapes((2..=18).map(|count| (vec![3 + count % 6], count)));
}

#[test]
fn every_tail_of_the_columns() {
    check_shapes((1..=34).map(|columns| (vec![2 + columns % 9, columns], 1)));
}
