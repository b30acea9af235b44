//! The attribute: every kind, in both precisions, at sizes that fill vectors and sizes that do not.

use kronel::{Complex, transform};
use kronel_tests::declared::Declared;
use kronel_tests::{Number, Random, assert_close, bits, to_reals};

type C32 = Complex<f32>;
type C64 = Complex<f64>;

/// Two groups of the widest vector's lanes, and one more.
const LONGEST_BATCH: usize = 33;

/// Declares a kernel in one calling form, and gives it as a function of two slices.
macro_rules! kernel {
    (single ($($option:tt)*): [$x:ty; $xs:literal] => [$y:ty; $ys:literal]) => {{
        #[transform($($option)*)]
        fn kernel(x: &[$x; $xs], y: &mut [$y; $ys]);
        |x: &[$x], y: &mut [$y]| {
            let pairs = x.as_chunks().0.iter().zip(y.as_chunks_mut().0);
            pairs.for_each(|(x, y)| kernel(x, y));
        }
    }};
    (batch ($($option:tt)*): [$x:ty; $xs:literal] => [$y:ty; $ys:literal]) => {{
        #[transform($($option)*)]
        fn kernel(x: &[$x], y: &mut [$y]);
        kernel
    }};
    (in_place ($($option:tt)*): [$x:ty; $xs:literal] => [$y:ty; $ys:literal]) => {{
        #[transform($($option)*)]
        fn kernel(x: &mut [$x]);
        |x: &[$x], y: &mut [$y]| {
            y.copy_from_slice(x);
            kernel(y);
        }
    }};
}

/// Checks each row in each of its forms, and gives the number of kernels.
macro_rules! check {
    ($([$($form:ident)+] $options:tt: $x:tt => $y:tt;)*) => {
        [$($(check_kernel(stringify!($options), &kernel!($form $options: $x => $y)),)+)*].len()
    };
}

pub fn check_all() -> usize {
    check! {
        [single batch] (dft, n = 8): [C32; 8] => [C32; 8];
        [single batch] (dft, n = 13, inverse): [C32; 13] => [C32; 13];
        [in_place] (dft, n = 64): [C32; 64] => [C32; 64];
        [single batch] (dft, n = 16, order = bit_reversed): [C64; 16] => [C64; 16];
        [single] (dft, n = [4, 6]): [C64; 24] => [C64; 24];
        [single] (dft, n = 512): [C32; 512] => [C32; 512];
        [single batch] (rdft, n = 32, window = hann): [f32; 32] => [C32; 17];
        [single batch] (rdft, n = 15, inverse): [C64; 8] => [f64; 15];
        [single] (rdft, n = 256): [f32; 256] => [C32; 129];
        [single batch] (dht, n = 16): [f32; 16] => [f32; 16];
        [single batch] (dct1, n = 9): [f64; 9] => [f64; 9];
        [single batch in_place] (dct2, n = 8): [f32; 8] => [f32; 8];
        [single] (dct2, n = 32): [f32; 32] => [f32; 32];
        [single batch] (dct2, n = 16): [f64; 16] => [f64; 16];
        [single batch] (dct2, n = [8, 8]): [f32; 64] => [f32; 64];
        [single] (dct2, n = [16, 16], outputs = [4, 4]): [f32; 256] => [f32; 16];
        [single batch] (dct3, n = 12, reproducible): [f32; 12] => [f32; 12];
        [single in_place] (dct3, n = [4, 4]): [f64; 16] => [f64; 16];
        [single batch] (dct4, n = 18): [f32; 18] => [f32; 18];
        [single] (dct4, n = 120): [f64; 120] => [f64; 120];
        [single batch] (dst1, n = 7): [f32; 7] => [f32; 7];
        [single batch] (dst2, n = 3): [f64; 3] => [f64; 3];
        [single batch] (dst3, n = 2): [f32; 2] => [f32; 2];
        [single batch] (dst4, n = 5): [f32; 5] => [f32; 5];
        [single batch] (hadamard, n = 64): [f32; 64] => [f32; 64];
        [single batch] (hadamard, n = 12): [f64; 12] => [f64; 12];
        [single batch] (walsh, n = 16): [f32; 16] => [f32; 16];
        [single batch] (mdct, n = 6, window = sine): [f32; 12] => [f32; 6];
    }
}

/// Runs batches of every length, each at another alignment, with poison on both sides.
fn check_kernel<I: Number, O: Number>(options: &str, kernel: &dyn Fn(&[I], &mut [O])) {
    let definition = Declared::new(options.trim_matches(['(', ')']));
    let [inputs, outputs] = [definition.reals()[0] / I::WIDTH, definition.reals()[1] / O::WIDTH];
    let longest = if inputs > 64 { 2 } else { LONGEST_BATCH };
    let x: Vec<I> = Random(1).elements(longest * inputs);
    let expected = definition.apply(&to_reals(&x));
    for count in 1..=longest {
        let x = [&vec![I::POISON; count], &x[..count * inputs]].concat();
        let mut y = vec![O::POISON; count + count * outputs + 1];
        kernel(&x[count..], &mut y[count..][..count * outputs]);
        let found: Vec<O> = y.drain(count..y.len() - 1).collect();
        assert_close(&found, &expected[..found.len() * O::WIDTH], 3.0, (options, count));
        assert_eq!(bits(&y), bits(&vec![O::POISON; count + 1]), "{options} wrote outside");
    }
}
