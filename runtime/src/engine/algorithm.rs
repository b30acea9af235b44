//! What every step of a plan can do.

use alloc::boxed::Box;
use core::fmt::Display;
use core::ops::{Add, Mul};
use core::panic::{RefUnwindSafe, UnwindSafe};

/// One way to compute one transform. It displays as the choices it made.
pub trait Algorithm<T>: Display + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Transforms one line. `scratch` starts on a cache line.
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]);
    /// Transforms any number of lines, whose sides have these lengths.
    fn run_lines(&self, io: Io<'_, T>, [inputs, outputs]: [usize; 2], scratch: &mut [T]) {
        let (mut x, mut y) = io.split();
        while let Some(output) = y.split_off_mut(..outputs) {
            let io = match &mut x {
                Some(x) => Io::Apart(x.split_off(..inputs).expect("the counts agree"), output),
                None => Io::InPlace(output),
            };
            self.run(io, scratch);
        }
    }
    fn scratch_len(&self) -> usize;
    fn counts(&self) -> Counts;
}

pub type Boxed<T> = Box<dyn Algorithm<T>>;

/// The input and the output of one transform. Borrowing them in turn makes in-place runs safe.
pub enum Io<'a, T> {
    Apart(&'a [T], &'a mut [T]),
    InPlace(&'a mut [T]),
}

impl<'a, T> Io<'a, T> {
    #[inline]
    pub fn input(&self) -> &[T] {
        match self {
            Io::Apart(input, _) => input,
            Io::InPlace(both) => both,
        }
    }

    #[inline]
    pub fn output(self) -> &'a mut [T] {
        match self {
            Io::Apart(_, output) | Io::InPlace(output) => output,
        }
    }

    /// The input, unless it is the output, and the output.
    #[inline]
    pub fn split(self) -> (Option<&'a [T]>, &'a mut [T]) {
        match self {
            Io::Apart(input, output) => (Some(input), output),
            Io::InPlace(both) => (None, both),
        }
    }

    /// Both sides for a kernel, once they are known to have these lengths.
    #[inline]
    pub fn pointers(self, reals_in: usize, reals_out: usize) -> (*const T, *mut T) {
        assert!(self.input().len() == reals_in);
        let apart = if let Io::Apart(input, _) = self { Some(input.as_ptr()) } else { None };
        let output = self.output();
        assert!(output.len() == reals_out);
        let output = output.as_mut_ptr();
        (apart.unwrap_or(output), output)
    }
}

/// Real operations, before fusing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub adds: u64,
    pub muls: u64,
}

impl Counts {
    pub const ADD: Counts = Counts { adds: 1, muls: 0 };
    pub const MUL: Counts = Counts { adds: 0, muls: 1 };
    /// A complex product, or a pair times a 2×2 matrix.
    pub const ROTATION: Counts = Counts { adds: 2, muls: 4 };
}

impl Add for Counts {
    type Output = Counts;
    fn add(self, other: Counts) -> Counts {
        Counts { adds: self.adds + other.adds, muls: self.muls + other.muls }
    }
}

impl Mul<usize> for Counts {
    type Output = Counts;
    fn mul(self, times: usize) -> Counts {
        Counts { adds: self.adds * times as u64, muls: self.muls * times as u64 }
    }
}
