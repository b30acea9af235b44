//! When plans allocate, what they do with the caller's scratch, and running out of memory.

use crate::support::{Value, cases_near, in_place, plan, run};
use kronel::{Complex, Error, Kind, Norm, Plan, Transform, View, ViewMut, Window};
use kronel_tests::definition::Case;
use kronel_tests::{Number, Random};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    /// How many more large blocks this thread may have.
    static RATION: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Counts each thread's allocations, and rations its large ones.
struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: it passes each request on to the system's allocator, or refuses it.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        if layout.size() >= 1 << 15 && RATION.replace(RATION.get().saturating_sub(1)) == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promises hold for this call too.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: every block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

/// How many times `body` allocates.
pub fn allocations(body: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    body();
    ALLOCATIONS.get() - before
}

fn rationed<R>(blocks: usize, body: impl FnOnce() -> R) -> R {
    RATION.set(blocks);
    let result = body();
    RATION.set(usize::MAX);
    result
}

const SHAPES: [&[usize]; 15] = [
    &[8],
    &[1009],
    &[131 * 12],
    &[8, 8],
    &[24, 131],
    &[6, 5],
    &[48, 3],
    &[10, 10],
    &[16, 16],
    &[24, 24],
    &[32, 32],
    &[6, 125],
    &[3, 4, 5],
    &[20_011],
    &[30_000],
];

#[test]
fn repeated_runs_do_not_allocate() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case) {
        let plan = plan::<I, O>(case);
        let in_place = in_place(&plan);
        let mut x = vec![I::default(); plan.input_len()];
        let mut y = vec![O::default(); 2 * plan.output_len()];
        let mut run_each_form = || {
            plan.run(&x, &mut y[..plan.output_len()]).unwrap();
            plan.clone().run_views(View::new(&x), ViewMut::new(&mut y).strided(1, 2, 0)).unwrap();
            in_place.iter().for_each(|plan| plan.run_in_place(&mut x).unwrap());
        };
        run_each_form();
        assert_eq!(allocations(run_each_form), 0, "{case:?}");
    }
    assert_eq!(allocations(|| drop(std::hint::black_box(vec![1]))), 1);
    SHAPES.into_iter().flat_map(cases_near).for_each(|case| in_both_precisions!(check(&case)));
}

#[test]
fn adjacent_columns_spread_their_table_without_allocating() {
    let plan: Plan<Complex<f32>> = Transform::new(Kind::Dft, 512).plan().unwrap();
    let (mut x, mut scratch) = (Random(22).elements(512 * 40), vec![0.0; plan.view_scratch_len()]);
    let count = allocations(|| {
        let columns = ViewMut::new(&mut x).strided(40, 40, 1);
        plan.run_view_in_place_with_scratch(columns, &mut scratch).unwrap();
    });
    assert_eq!(count, 0);
}

#[test]
fn the_callers_scratch_may_be_dirty_unaligned_or_too_large() {
    fn check<I: Value<Real: Number>, O: Value<Real = I::Real>>(case: &Case) {
        let fresh = plan::<I, O>(case);
        let in_place = in_place(&fresh);
        let (x, each) = (Random(21).elements(2 * fresh.input_len()), fresh.output_len());
        let expected = run(&plan::<I, O>(case), &x);
        for (offset, extra) in [(0, 0), (1, 0), (7, 1000)] {
            let dirty = |len: usize| vec![I::Real::POISON; offset + len + extra];
            let (mut plain, mut wide) =
                (dirty(fresh.scratch_len()), dirty(fresh.view_scratch_len()));
            let (plain, wide) = (&mut plain[offset..], &mut wide[offset..]);
            let (mut y, mut columns, mut own) =
                (vec![O::POISON; 2 * each], vec![O::POISON; 2 * each], x.clone());
            let count = allocations(|| {
                fresh.run_with_scratch(&x, &mut y, plain).unwrap();
                let view = ViewMut::new(&mut columns).strided(2, 2, 1);
                fresh.run_views_with_scratch(View::new(&x), view, wide).unwrap();
                if let Some(plan) = &in_place {
                    plan.run_in_place_with_scratch(&mut own, plain).unwrap();
                    let view = ViewMut::new(&mut own).strided(2, 2, 1);
                    plan.run_view_in_place_with_scratch(view, wide).unwrap();
                }
            });
            assert_eq!(count, 0, "{case:?}");
            assert!(y == expected && columns.iter().step_by(2).eq(&expected[..each]), "{case:?}");
            assert!(own.iter().all(|value| value.to_complex().is_finite()), "{case:?}");
        }
    }
    // Stages with a skew, and each way of sweeping over data that is past the caches.
    let long =
        [(Kind::Dft, 8192), (Kind::Dft, 270_000), (Kind::Dft, 131_101), (Kind::Dct2, 540_000)];
    let long = long.map(|(kind, n)| Case::new(kind, &[n], Norm::None, false));
    let cases = SHAPES.into_iter().flat_map(cases_near).chain(long);
    cases.for_each(|case| in_both_precisions!(check(&case)));
}

#[test]
fn planning_reports_each_table_that_cannot_be_had() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case) {
        let transform = crate::support::transform(case).window(Window::Sine);
        let attempt = |blocks| rationed(blocks, || transform.plan::<I, O>()).err();
        let failures: Vec<_> = (0..).map_while(attempt).collect();
        assert!(!failures.is_empty(), "{case:?}");
        assert!(
            failures.iter().all(|error| matches!(error, Error::OutOfMemory { .. })),
            "{case:?}"
        );
    }
    for n in [10_007, 12_289, 16_384] {
        cases_near(&[n]).for_each(|case| in_both_precisions!(f32, check(&case)));
    }
    for n in [4099, 4096] {
        cases_near(&[n]).for_each(|case| in_both_precisions!(f64, check(&case)));
    }
}

#[test]
fn a_run_without_its_scratch_writes_nothing() {
    let plan: Plan<Complex<f64>> = Transform::new(Kind::Dft, 50_021).plan().unwrap();
    let mut x = vec![Complex::ONE; 50_021];
    let error = rationed(0, || plan.run_in_place(&mut x)).unwrap_err();
    assert!(error.to_string().contains("bytes"), "{error}");
    assert!(x.iter().all(|&value| value == Complex::ONE));
    plan.run_in_place(&mut x).unwrap();
    assert!((x[0].re - 50_021.0).abs() < 1e-9);
}
