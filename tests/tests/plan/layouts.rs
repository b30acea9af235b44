//! Strides, distances and split arrays, against the contiguous result.

use crate::support::{Value, cases_near, in_place, plan, random_case, run};
use kronel::{Complex, Kind, Norm, Plan, Transform, View, ViewMut};
use kronel_tests::definition::Case;
use kronel_tests::{Number, Random, bits};

/// Where `count` transforms of `each` elements lie in a slice.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub count: usize,
    pub each: usize,
    pub stride: usize,
    pub distance: usize,
}

impl Layout {
    /// Rows, columns or something between, with or without gaps.
    pub fn random(random: &mut Random, count: usize, each: usize) -> Self {
        let (step, gap) = (1 + random.below(3) * random.below(2), random.below(3));
        let (stride, distance) = match random.below(2) {
            0 => (step, step * each + gap),
            _ => (step * count + gap, step),
        };
        Layout { count, each, stride, distance }
    }

    /// The shortest slice that holds `packed` in this layout, with poison in the gaps.
    pub fn spread<E: Number>(self, packed: &[E]) -> Vec<E> {
        let index = |at: usize| at / self.each * self.distance + at % self.each * self.stride;
        let mut spread = vec![E::POISON; index(packed.len() - 1) + 1];
        packed.iter().enumerate().for_each(|(at, &element)| spread[index(at)] = element);
        spread
    }

    pub fn view<E: Value>(self, view: View<'_, E>) -> View<'_, E> {
        view.strided(self.count, self.stride, self.distance)
    }

    pub fn view_mut<E: Value>(self, view: ViewMut<'_, E>) -> ViewMut<'_, E> {
        view.strided(self.count, self.stride, self.distance)
    }
}

fn check_layouts<I: Value, O: Value<Real = I::Real>>(case: &Case, from: Layout, to: Layout) {
    let plan = plan::<I, O>(case);
    let packed: Vec<I> = Random(10).elements(from.count * from.each);
    let x = from.spread(&packed);
    let expected = bits(&to.spread(&run(&plan, &packed)));

    let mut y = vec![O::POISON; expected.len() / O::WIDTH];
    plan.run_views(from.view(View::new(&x)), to.view_mut(ViewMut::new(&mut y))).unwrap();
    assert_eq!(bits(&y), expected, "{case:?} from {from:?} to {to:?}");

    if let Some(plan) = in_place(&plan) {
        let (mut x, mut packed) = (x, packed);
        plan.run_in_place(&mut packed).unwrap();
        plan.run_view_in_place(from.view_mut(ViewMut::new(&mut x))).unwrap();
        assert_eq!(bits(&x), bits(&from.spread(&packed)), "{case:?} in place in {from:?}");
    }
}

fn random_layouts<I: Value, O: Value<Real = I::Real>>(
    case: &Case,
    count: usize,
    random: &mut Random,
) {
    let [inputs, outputs] = case.reals();
    let from = Layout::random(random, count, inputs / I::WIDTH);
    check_layouts::<I, O>(case, from, Layout::random(random, count, outputs / O::WIDTH));
}

#[test]
fn random_strides_distances_and_counts() {
    let mut random = Random(11);
    for round in 0..400 {
        let (rank, longest) = random.pick(&[(1, 9), (1, 70), (1, 600), (2, 7)]);
        let case = random_case(&mut random, rank, longest);
        in_both_precisions!(random_layouts(&case, 1 + round % 33, &mut random));
    }
}

/// Short lines go through each pass in tiles. These batches have whole tiles and a part of one.
#[test]
fn each_line_of_a_batch_has_the_bits_that_it_has_alone() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case) {
        let plan = plan::<I, O>(case);
        let count = 3 + 2500 / plan.input_len();
        let mut x: Vec<I> = Random(12).elements(count * plan.input_len());
        let alone: Vec<O> = x.chunks(plan.input_len()).flat_map(|line| run(&plan, line)).collect();
        // One of these starts is aligned, and so serves as the work array.
        let mut y = vec![O::POISON; alone.len() + 16];
        for start in [0, y.as_ptr().align_offset(64).min(16)] {
            let y = &mut y[start..][..alone.len()];
            plan.run(&x, y).unwrap();
            assert!(bits(y) == bits(&alone), "{case:?}: {plan}");
        }
        if let Some(plan) = in_place(&plan) {
            plan.run_in_place(&mut x).unwrap();
            assert!(bits(&x) == bits(&alone), "{case:?} in place: {plan}");
        }
    }
    for n in [2, 4, 6, 27, 33, 54, 63, 65, 68, 100, 108, 126, 128, 144, 200, 255, 256] {
        cases_near(&[n]).for_each(|case| in_both_precisions!(check(&case)));
    }
}

#[test]
fn an_infinity_leaves_the_first_and_last_bins_real() {
    for n in [2, 4, 6, 8, 100, 2000] {
        let plan = plan::<f64, Complex<f64>>(&Case::new(Kind::Rdft, &[n], Norm::None, false));
        let bins = run(&plan, &vec![f64::INFINITY; n]);
        assert_eq!([bins[0].im, bins[n / 2].im], [0.0; 2], "{plan}");
    }
}

#[test]
fn short_columns_and_padded_rows() {
    let columns = Layout { count: 3, each: 2, stride: 4, distance: 1 };
    check_layouts::<f32, f32>(&Case::new(Kind::Dct2, &[2], Norm::Ortho, false), columns, columns);

    let rows = |each| Layout { count: 2, each, stride: 1, distance: 5 };
    let case = Case::new(Kind::Rdft, &[4], Norm::None, false);
    check_layouts::<f64, Complex<f64>>(&case, rows(4), rows(3));
}

/// Enough of them that the tiles are cut at a cache line. The longer lines are padded in their tiles.
#[test]
fn many_adjacent_columns() {
    let columns = |each| Layout { count: 139, each, stride: 141, distance: 1 };
    let rows = |each| Layout { count: 139, each, stride: 1, distance: each };
    for n in [128, 256, 300] {
        let (case, bins) = (|kind| Case::new(kind, &[n], Norm::Ortho, false), n / 2 + 1);
        check_layouts::<f32, f32>(&case(Kind::Dct2), columns(n), columns(n));
        check_layouts::<f32, Complex<f32>>(&case(Kind::Rdft), columns(n), columns(bins));
        check_layouts::<f32, Complex<f32>>(&case(Kind::Rdft), columns(n), rows(bins));
        check_layouts::<f32, Complex<f32>>(&case(Kind::Rdft), rows(n), columns(bins));
        check_layouts::<Complex<f64>, Complex<f64>>(&case(Kind::Dft), columns(n), columns(n));
    }
}

/// A `dft` of these takes the columns where they lie: with each first radix, rows of a first pass
/// that overlap or do not fill a vector, several strips, and a ragged last block.
#[test]
fn slow_adjacent_columns_have_the_bits_of_lines() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case, count: usize, stride: usize) {
        let columns = |stride| Layout { count, each: case.reals()[0] / 2, stride, distance: 1 };
        check_layouts::<I, O>(case, columns(stride), columns(count));
    }
    let lengths =
        [56, 96, 100, 126, 144, 200, 240, 256, 360, 480, 512, 1000, 1024, 1920, 4096, 13 * 35];
    for (index, n) in lengths.into_iter().enumerate() {
        for (count, stride) in [(32, 32), (43, 48), (272, 272)] {
            let case = Case::new(Kind::Dft, &[n], Norm::Ortho, (index + count) % 2 == 1);
            in_both_precisions!(check(&case, count, stride));
        }
    }
}

/// The output is then the work array of several strips, and the gaps between its rows are not.
#[test]
fn wide_columns_at_each_alignment() {
    const ROWS: usize = 192;
    let plan =
        plan::<Complex<f64>, Complex<f64>>(&Case::new(Kind::Dft, &[ROWS], Norm::Ortho, true));
    let (count, stride) = (1101, 1104);
    let lines: Vec<Complex<f64>> = Random(13).elements(count * ROWS);
    let columns = Layout { count, each: ROWS, stride, distance: 1 };
    let (x, expected) = (columns.spread(&lines), columns.spread(&run(&plan, &lines)));
    let mut y = vec![Complex::POISON; expected.len() + 4];
    for offset in 0..4 {
        y.fill(Complex::POISON);
        let y = &mut y[offset..][..expected.len()];
        plan.run_views(columns.view(View::new(&x)), columns.view_mut(ViewMut::new(y))).unwrap();
        assert!(bits(y) == bits(&expected), "{offset} elements on: {plan}");
    }
}

/// The two ends of a row are then joined into one strip, in the scratch that the plan asks for.
#[test]
fn wide_grids_at_each_alignment() {
    fn check<I: Value<Real: Number>, O: Value<Real = I::Real>>(case: &Case) {
        let plan = plan::<I, O>(case);
        let x: Vec<I> = Random(14).elements(plan.input_len());
        let (expected, dirty) = (run(&plan, &x), || vec![I::Real::POISON; plan.scratch_len()]);
        let mut y = vec![O::POISON; expected.len() + 16];
        for offset in 0..64 / size_of::<O>() {
            y.fill(O::POISON);
            let y = &mut y[offset..][..expected.len()];
            plan.run_with_scratch(&x, y, &mut dirty()).unwrap();
            assert!(bits(y) == bits(&expected), "{offset} elements on: {case:?}");
            if let Some(plan) = in_place(&plan) {
                let own = &mut [&vec![I::POISON; offset], &x[..]].concat()[offset..];
                plan.run_in_place_with_scratch(own, &mut dirty()).unwrap();
                assert!(bits(own) == bits(&expected), "{offset} elements on, in place: {case:?}");
            }
        }
    }
    // The second has the shortest rows that AVX-512 joins, and columns that are not one codelet.
    for shape in [[20, 512], [24, 128]] {
        for kind in [Kind::Dft, Kind::Dct2, Kind::Mdct] {
            in_both_precisions!(check(&Case::new(kind, &shape, Norm::None, false)));
        }
    }
}

#[test]
fn unaligned_batches_equal_their_transforms_one_by_one() {
    fn check<I: Value, O: Value<Real = I::Real>>(case: &Case) {
        let plan = plan::<I, O>(case);
        let (inputs, outputs) = (plan.input_len(), plan.output_len());
        let x: Vec<I> = Random(12).elements(33 * inputs);
        let singly: Vec<O> = x.chunks(inputs).flat_map(|x| run(&plan, x)).collect();
        for count in 0..=33 {
            let offset = count % 7;
            let shifted = [&vec![I::POISON; offset], &x[..count * inputs]].concat();
            let mut y = vec![O::POISON; offset + count * outputs];
            plan.run(&shifted[offset..], &mut y[offset..]).unwrap();
            assert_eq!(bits(&y[offset..]), bits(&singly[..count * outputs]), "{count} of {case:?}");
        }
    }
    for shape in [&[2][..], &[3], &[4], &[5], &[6], &[8], &[13], &[30], &[8, 8], &[6, 7], &[8, 4]] {
        cases_near(shape).for_each(|case| in_both_precisions!(check(&case)));
    }
}

#[test]
fn inputs_may_overlap() {
    let plan: Plan<f32> = Transform::new(Kind::Mdct, 6).plan().unwrap();
    let x: Vec<f32> = Random(13).elements(30);
    let mut y = [f32::NAN; 24];
    plan.run_views(View::new(&x).strided(4, 1, 6), ViewMut::new(&mut y)).unwrap();
    let frames: Vec<f32> = x.windows(12).step_by(6).flatten().copied().collect();
    assert_eq!(y[..], run(&plan, &frames));
}

fn parts(values: &[Complex<f32>]) -> (Vec<f32>, Vec<f32>) {
    values.iter().map(|value| (value.re, value.im)).unzip()
}

#[test]
fn split_arrays_on_either_side() {
    let mut random = Random(14);
    for (shape, count) in [(&[1][..], 3), (&[12], 1), (&[50], 21), (&[6, 10], 2), (&[5000], 3)] {
        let plan: Plan<Complex<f32>> = Transform::new(Kind::Dft, shape).plan().unwrap();
        let layout = Layout::random(&mut random, count, plan.input_len());
        let mut x = random.elements(count * plan.input_len());
        let expected = run(&plan, &x);

        let (mut re, mut im) = parts(&layout.spread(&x));
        let mut y = vec![Complex::POISON; x.len()];
        plan.run_views(layout.view(View::split(&re, &im)), ViewMut::new(&mut y)).unwrap();
        assert_eq!(y, expected);

        let mut split = parts(&vec![Complex::POISON; x.len()]);
        plan.run_views(View::new(&x), ViewMut::split(&mut split.0, &mut split.1)).unwrap();
        assert_eq!(split, parts(&expected));

        plan.run_view_in_place(layout.view_mut(ViewMut::split(&mut re, &mut im))).unwrap();
        plan.run_in_place(&mut x).unwrap();
        let expected = parts(&layout.spread(&x));
        assert_eq!([bits(&re), bits(&im)], [bits(&expected.0), bits(&expected.1)]);
    }
}

#[test]
fn a_real_transform_to_and_from_split_arrays() {
    let transform = Transform::new(Kind::Rdft, 30);
    let (forward, inverse) = (transform.plan().unwrap(), transform.inverse().plan().unwrap());
    let x: Vec<f32> = Random(15).elements(60);
    let (mut re, mut im, mut back) = (vec![0.0; 32], vec![0.0; 32], vec![0.0; 60]);
    let spectra: Vec<Complex<f32>> = run(&forward, &x);
    forward.run_views(View::new(&x), ViewMut::split(&mut re, &mut im)).unwrap();
    inverse.run_views(View::split(&re, &im), ViewMut::<f32>::new(&mut back)).unwrap();
    assert_eq!((re, im), parts(&spectra));
    assert_eq!(back, run(&inverse, &spectra));
}
