//! Sharing a plan, spreading one run over threads, and small stacks.

use crate::support::{Value, cases_near, plan, run};
use kronel::{Complex, Kind, Plan, Transform};
use kronel_tests::Random;
use kronel_tests::definition::Case;
use std::thread;

#[test]
fn one_plan_shared_by_threads() {
    // The small one uses each thread's scratch, and the large one the plan's pool.
    for (n, rounds) in [(509, 200), (50_021, 4)] {
        let plan: Plan<Complex<f64>> = Transform::new(Kind::Dft, n).plan().unwrap();
        let inputs = [1, 2, 3, 4].map(|seed| Random(seed).elements(n));
        let outputs = inputs.each_ref().map(|x| run(&plan, x));
        thread::scope(|scope| {
            for (x, y) in inputs.iter().zip(&outputs) {
                let (shared, clone) = (&plan, plan.clone());
                scope.spawn(move || {
                    for plan in [shared, &clone].into_iter().cycle().take(rounds) {
                        assert!(run(plan, x) == *y);
                    }
                });
            }
        });
    }
}

#[cfg(feature = "rayon")]
#[test]
fn many_threads_give_the_bits_of_one() {
    use kronel::{View, ViewMut};
    use kronel_tests::bits;

    fn check<I: Value, O: Value<Real = I::Real>>(
        case: &Case,
        count: usize,
        pool: &rayon_core::ThreadPool,
    ) {
        let plan = plan::<I, O>(case);
        let x: Vec<I> = Random(19).elements(count * plan.input_len());
        let mut alone = vec![O::POISON; count * plan.output_len()];
        let mut scratch = vec![I::Real::default(); plan.scratch_len()];
        plan.run_with_scratch(&x, &mut alone, &mut scratch).unwrap();
        assert!(pool.install(|| run(&plan, &x)) == alone, "{case:?}");

        let mut columns = vec![O::POISON; alone.len()];
        let view = ViewMut::new(&mut columns).strided(count, count, 1);
        pool.install(|| plan.run_views(View::new(&x), view)).unwrap();
        assert!(
            columns
                .iter()
                .skip(count - 1)
                .step_by(count)
                .eq(&alone[alone.len() - plan.output_len()..])
        );

        if let Some(plan) = crate::support::in_place(&plan) {
            let (mut alone, mut together) = (x.clone(), x);
            plan.run_in_place_with_scratch(&mut alone, &mut scratch).unwrap();
            pool.install(|| plan.run_in_place(&mut together)).unwrap();
            assert!(bits(&together) == bits(&alone), "in place, {case:?}");

            // The same numbers, now read as adjacent columns.
            let view = |data| ViewMut::new(data).strided(count, count, 1);
            let mut scratch = vec![I::Real::default(); plan.view_scratch_len()];
            plan.run_view_in_place_with_scratch(view(&mut alone), &mut scratch).unwrap();
            let columns = &mut together;
            pool.install(|| plan.run_view_in_place(view(columns))).unwrap();
            assert!(bits(&together) == bits(&alone), "as columns, {case:?}");
        }
    }
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let kinds = [Kind::Dft, Kind::Rdft, Kind::Dct2, Kind::Hadamard];
    for (shape, count) in [
        (&[100][..], 3001),
        (&[500, 531], 1),
        (&[5, 230, 240], 1),
        (&[30, 50], 201),
        (&[16, 16_400], 1),
        (&[256], 531),
        (&[256], 1600),
        (&[64, 4096], 1),
        (&[540_000], 1),
        (&[1 << 19], 1),
        (&[131_101], 1),
    ] {
        for case in cases_near(shape).filter(|case| kinds.contains(&case.kind)) {
            in_both_precisions!(f32, check(&case, count, &pool));
        }
    }
}

/// Such a task would find the thread-local that its neighbour holds already borrowed.
#[cfg(feature = "rayon")]
#[test]
fn no_task_of_the_callers_runs_inside_a_run() {
    use std::cell::RefCell;

    thread_local!(static IMAGE: RefCell<Vec<f32>> = RefCell::new(vec![0.0; 512 * 512]));
    fn for_each(count: usize, body: &(dyn Fn() + Sync)) {
        match count {
            1 => body(),
            _ => _ = rayon_core::join(|| for_each(count / 2, body), || for_each(count / 2, body)),
        }
    }
    let plan: Plan<f32> = Transform::new(Kind::Dct2, [512, 512]).plan().unwrap();
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    let transform = |image: &mut Vec<f32>| {
        image.fill(1.0);
        plan.run_in_place(image).unwrap();
        assert!((image[0] - 512.0).abs() < 1e-3);
    };
    for _ in 0..8 {
        pool.install(|| for_each(16, &|| IMAGE.with_borrow_mut(transform)));
    }
}

#[test]
fn any_plan_fits_a_stack_of_256_kib() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case) {
        let plan = plan::<I, O>(case);
        let x: Vec<I> = Random(20).elements(plan.input_len());
        assert!(run(&plan, &x).iter().all(|value| value.to_complex().is_finite()), "{plan}");
    }
    let lengths =
        (1..=66).chain([128, 243, 719, 1000, 1439, 2048, 30_030, 1 << 16]).map(|n| vec![n]);
    let shapes = lengths.chain([vec![32, 32], vec![64, 64], vec![13, 47, 3]]);
    let run_all = || {
        for shape in shapes {
            cases_near(&shape).for_each(|case| in_both_precisions!(check(&case)));
        }
    };
    thread::Builder::new().stack_size(256 << 10).spawn(run_all).unwrap().join().unwrap();
}
