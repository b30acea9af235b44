//! The kernels of `data/sample.txt`, each behind one interface: a batch of flat reals.

use std::cell::Cell;
use std::ops::{Add, Neg, Sub};

use kronel::{Complex, Linear, transform};
use kronel_tests::Number;
use kronel_tests::declared::Declared;

include!(concat!(env!("OUT_DIR"), "/sample.rs"));

#[derive(Default)]
pub struct Cases {
    pub f32: Vec<Case<f32>>,
    pub f64: Vec<Case<f64>>,
    pub counted: Vec<Case<Counted>>,
}

/// What a case's slices are made of.
pub trait Real: Number + Send + Sync + 'static {}

impl<T: Number + Send + Sync + 'static> Real for T {}

type Run<T> = Box<dyn Fn(&[T], &mut [T]) + Send + Sync>;

pub struct Case<T> {
    pub options: &'static str,
    pub definition: Declared,
    pub is_batch: bool,
    pub run: Run<T>,
}

impl<T: Real> Case<T> {
    fn new(options: &'static str, is_batch: bool, run: Run<T>) -> Self {
        Case { options, definition: Declared::new(options), is_batch, run }
    }

    /// Runs a batch into a poisoned output.
    pub fn apply(&self, x: &[T]) -> Vec<T> {
        let [each_x, each_y] = self.definition.reals();
        let mut y = vec![T::POISON; x.len() / each_x * each_y];
        (self.run)(x, &mut y);
        y
    }
}

fn returning<T: Real, X: 'static, Y: 'static>(options: &'static str, f: fn(&X) -> Y) -> Case<T> {
    Case::new(
        options,
        false,
        Box::new(move |x, y| cast(x).iter().zip(cast_mut(y)).for_each(|(x, y)| *y = f(x))),
    )
}

fn into<T: Real, X: 'static, Y: 'static>(options: &'static str, f: fn(&X, &mut Y)) -> Case<T> {
    Case::new(
        options,
        false,
        Box::new(move |x, y| cast(x).iter().zip(cast_mut(y)).for_each(|(x, y)| f(x, y))),
    )
}

fn in_place<T: Real, X: 'static>(options: &'static str, f: fn(&mut X)) -> Case<T> {
    Case::new(options, false, Box::new(move |x, y| cast_mut(copied(x, y)).iter_mut().for_each(f)))
}

fn batch<T: Real, X: 'static, Y: 'static>(options: &'static str, f: fn(&[X], &mut [Y])) -> Case<T> {
    Case::new(options, true, Box::new(move |x, y| f(cast(x), cast_mut(y))))
}

fn batch_in_place<T: Real, X: 'static>(options: &'static str, f: fn(&mut [X])) -> Case<T> {
    Case::new(options, true, Box::new(move |x, y| f(cast_mut(copied(x, y)))))
}

fn copied<'a, T: Copy>(x: &[T], y: &'a mut [T]) -> &'a mut [T] {
    y.copy_from_slice(x);
    y
}

fn cast<T, X>(reals: &[T]) -> &[X] {
    // SAFETY: the build script makes each `X` of nothing but `T`, in arrays and `Complex`.
    let ([], values, []) = (unsafe { reals.align_to() }) else { panic!("not whole elements") };
    values
}

fn cast_mut<T, X>(reals: &mut [T]) -> &mut [X] {
    // SAFETY: as in `cast`.
    let ([], values, []) = (unsafe { reals.align_to_mut() }) else { panic!("not whole elements") };
    values
}

thread_local! {
    /// The additions of `Counted` numbers, their multiplications, and how many of those were by 0.
    pub static COUNTS: Cell<[usize; 3]> = const { Cell::new([0; 3]) };
}

/// An `f64` that counts what is done to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counted(f64);

fn count(more: [usize; 3], value: f64) -> Counted {
    COUNTS.set([0, 1, 2].map(|index| COUNTS.get()[index] + more[index]));
    Counted(value)
}

impl Add for Counted {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        count([1, 0, 0], self.0 + other.0)
    }
}

impl Sub for Counted {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        count([1, 0, 0], self.0 - other.0)
    }
}

impl Neg for Counted {
    type Output = Self;

    fn neg(self) -> Self {
        Counted(-self.0)
    }
}

impl Linear for Counted {
    fn scale(self, by: f64) -> Self {
        count([0, 1, usize::from(by == 0.0)], self.0 * by)
    }
}

impl Number for Counted {
    const WIDTH: usize = 1;
    const EPSILON: f64 = f64::EPSILON;
    const POISON: Self = Counted(f64::NAN);

    fn from_complex(value: Complex<f64>) -> Self {
        Counted(value.re)
    }

    fn to_complex(self) -> Complex<f64> {
        self.0.into()
    }
}
