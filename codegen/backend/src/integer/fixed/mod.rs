//! Fixed point: the scalar program of any transform, on the narrowest words that are proven to do.

mod bounds;
pub mod format;
mod run;

use super::interval::Interval;
use super::word::Word;
use crate::vector::program::Program;
use bounds::{Prover, ValueBound};
use format::{FixedPoint, MOST_FRACTION_BITS, unit};
pub(crate) use run::CallArrays;
use run::{Emulator, run};

/// With the half that the last rounding adds, an output is then within 1 of the exact value. If
/// that is a whole number, the output is exact.
pub(crate) const MOST_DEVIATION: f64 = 0.5;

/// Numbers for a program with which no input overflows.
#[derive(Clone, Debug, PartialEq)]
pub struct Proof {
    pub numbers: FixedPoint,
    /// The most that an output is off by, before it is rounded to a whole number.
    pub deviation: f64,
    /// Whether the true results are whole, so that rounding finds them.
    pub is_exact: bool,
}

impl Proof {
    /// The most that an output differs from the exact value, once that is saturated.
    pub fn bound(&self) -> f64 {
        self.deviation + 0.5
    }

    /// The output that the emitted code gives.
    pub fn run(&self, program: &Program, given: CallArrays<Vec<i128>>) -> Vec<i128> {
        run(&Emulator(&self.numbers), &self.numbers, program, given)
    }
}

/// The proof for the narrowest word that keeps within [`MOST_DEVIATION`], or else for the widest.
/// `None` if the values are too large even for that. Each argument has its range and its length.
pub(crate) fn prove(
    program: &Program,
    arguments: &CallArrays<(Interval, usize)>,
    last_shift: u32,
) -> Option<Proof> {
    let analyse = |word, point| {
        let numbers = FixedPoint::new(program, word, point, last_shift);
        let given = arguments.map(|&(range, len)| vec![ValueBound::of_element(range); len]);
        let prover = Prover::new(&numbers);
        run(&prover, &numbers, program, given);
        let peak = if prover.overflows.get() { f64::INFINITY } else { prover.peak.get() };
        let deviation = prover.deviation.get();
        (peak, Proof { numbers, deviation, is_exact: false })
    };
    let finest_point = |word: Word, peak: f64| {
        let fits = |&point: &u32| peak < word.range().high as f64 * unit(point);
        (0..=MOST_FRACTION_BITS).rev().find(fits)
    };
    // Sizes hardly depend on the point, so one run says where each word should have it.
    let (size, _) = analyse(Word::signed(128), MOST_FRACTION_BITS);
    let mut widest = None;
    for word in [32, 64, 128].map(Word::signed) {
        let mut point = finest_point(word, size);
        while let Some(tried) = point {
            let (peak, proof) = analyse(word, tried);
            point = finest_point(word, peak);
            if point >= Some(tried) {
                if proof.deviation < MOST_DEVIATION {
                    return Some(proof);
                }
                (widest, point) = (Some(proof), None);
            }
        }
    }
    widest
}
