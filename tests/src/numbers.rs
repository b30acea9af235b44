//! Seeded inputs, and measuring results of any element type.

use kronel::Complex;

/// An element, seen as one or two reals.
pub trait Number: Copy + std::fmt::Debug + PartialEq {
    /// How many reals it has.
    const WIDTH: usize;
    /// The machine epsilon of its precision.
    const EPSILON: f64;
    /// What outputs hold before a test, so that an unwritten one shows.
    const POISON: Self;

    /// Rounds, and drops the imaginary part if the type has none.
    fn from_complex(value: Complex<f64>) -> Self;
    /// The exact value.
    fn to_complex(self) -> Complex<f64>;
}

macro_rules! numbers {
    ($($real:ty),*) => {$(
        impl Number for $real {
            const WIDTH: usize = 1;
            const EPSILON: f64 = <$real>::EPSILON as f64;
            const POISON: Self = <$real>::NAN;

            fn from_complex(value: Complex<f64>) -> Self {
                value.re as $real
            }
            fn to_complex(self) -> Complex<f64> {
                f64::from(self).into()
            }
        }
    )*};
}

numbers!(f32, f64);

impl<T: Number> Number for Complex<T> {
    const WIDTH: usize = 2;
    const EPSILON: f64 = T::EPSILON;
    const POISON: Self = Complex::new(T::POISON, T::POISON);

    fn from_complex(value: Complex<f64>) -> Self {
        Complex::new(T::from_complex(value.re.into()), T::from_complex(value.im.into()))
    }
    fn to_complex(self) -> Complex<f64> {
        Complex::new(self.re.to_complex().re, self.im.to_complex().re)
    }
}

/// Elements from flat reals.
pub fn from_reals<E: Number>(reals: &[f64]) -> Vec<E> {
    let element = |parts: &[f64]| E::from_complex(Complex::new(parts[0], parts[E::WIDTH - 1]));
    reals.chunks(E::WIDTH).map(element).collect()
}

/// Flat reals from elements.
pub fn to_reals<E: Number>(elements: &[E]) -> Vec<f64> {
    let mut reals = Vec::with_capacity(E::WIDTH * elements.len());
    for Complex { re, im } in elements.iter().map(|element| element.to_complex()) {
        reals.extend_from_slice(&[re, im][..E::WIDTH]);
    }
    reals
}

/// Bit patterns, which unlike floats tell the zeros apart and let a NaN equal itself.
pub fn bits<E: Number>(elements: &[E]) -> Vec<u64> {
    to_reals(elements).into_iter().map(f64::to_bits).collect()
}

/// The root mean square of the error, over that of `expected`. A NaN gives NaN.
pub fn relative_error(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    let error: f64 = found.iter().zip(expected).map(|(a, b)| (a - b) * (a - b)).sum();
    let size: f64 = expected.iter().map(|b| b * b).sum();
    if error == 0.0 { 0.0 } else { (error / size).sqrt() }
}

/// Panics unless the relative error is at most `bound` epsilons of `E`.
#[track_caller]
pub fn assert_close<E: Number>(
    found: &[E],
    expected: &[f64],
    bound: f64,
    what: impl std::fmt::Debug,
) {
    let error = relative_error(&to_reals(found), expected) / E::EPSILON;
    assert!(error <= bound, "{error:.2} epsilon in {} for {what:?}", std::any::type_name::<E>());
}

/// A seeded generator (SplitMix64).
pub struct Random(pub u64);

impl Random {
    /// Any 64 bits.
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// A number less than `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (self.bits() % bound as u64) as usize
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Values between -1 and 1 that `f32` holds exactly.
    pub fn reals(&mut self, len: usize) -> Vec<f64> {
        (0..len).map(|_| (self.bits() as i64 >> 40) as f64 / f64::from(1 << 23)).collect()
    }

    /// Elements made of [`reals`](Self::reals).
    pub fn elements<E: Number>(&mut self, len: usize) -> Vec<E> {
        from_reals(&self.reals(len * E::WIDTH))
    }
}
