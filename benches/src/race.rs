//! Calls that do the same work, checked and then timed in turns.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use kronel::Kind;
use kronel_bench_support::{least_seconds, time};

use crate::Case;
use crate::buffer::{Buffers, Real};
use crate::call::Call;
use crate::fftw::{self, Effort};
use crate::peers::Peers;

pub const KRONEL: &str = "kronel";
pub const FFTW: &str = "FFTW";
/// Copying the input to the output, which no transform can beat.
pub const COPY: &str = "copy";

const ROUNDS: usize = 40;

/// A call that is ready to be timed. Its data is zero, since repeating an unscaled transform
/// in place would overflow anything else.
pub struct Entrant {
    pub library: &'static str,
    pub in_place: bool,
    /// The relative RMS error in epsilons, for kronel and FFTW in `f32`.
    pub error: Option<f64>,
    repeat: Box<dyn FnMut(u64)>,
}

impl Entrant {
    pub(crate) fn new<T: Real>(mut call: Call<T>, buffers: Rc<RefCell<Buffers<T>>>) -> Self {
        let (library, in_place) = (call.library, call.in_place);
        let repeat = Box::new(move |times| (call.repeat)(&mut buffers.borrow_mut(), times));
        Entrant { library, in_place, error: None, repeat }
    }

    /// How long this many calls take.
    pub fn time(&mut self, calls: u64) -> Duration {
        time(&mut self.repeat, calls)
    }
}

pub struct Race {
    pub entrants: Vec<Entrant>,
}

impl Race {
    /// kronel's call beside the peers'. Panics if any of them computes something else.
    pub(crate) fn new<T: Peers>(case: &Case, ours: Call<T>) -> Self {
        let mut buffers = case.buffers::<T>();
        let mut calls = vec![ours];
        calls.extend(T::calls(case));
        // FFTW can compute a Hadamard transform, but is not meant for it.
        if case.kind != Kind::Hadamard {
            let effort = if case.points() <= 4096 { Effort::Patient } else { Effort::Measure };
            calls.push(fftw::plan(case, &mut buffers, effort));
        }
        let signal = noise(buffers.x.reals().len());
        let mut wide = case.buffers::<f64>();
        let expected = fftw::plan(case, &mut wide, Effort::Estimate).apply(&mut wide, &signal);

        let buffers = Rc::new(RefCell::new(buffers));
        let enter = |mut call: Call<T>| {
            let found = call.apply(&mut buffers.borrow_mut(), &signal);
            let error = check::<T>(case, call.library, found, &expected);
            Entrant { error, ..Entrant::new(call, buffers.clone()) }
        };
        let mut entrants: Vec<Entrant> = calls.into_iter().map(enter).collect();
        let copy = Call::new(COPY, |x: &mut [T], y| y[..x.len()].copy_from_slice(x));
        entrants.push(Entrant::new(copy, buffers));
        Race { entrants }
    }

    /// The least seconds for one call, for each entrant.
    pub fn run(&mut self) -> Vec<f64> {
        let calls = self.entrants.iter_mut().map(|entrant| &mut entrant.repeat as _);
        least_seconds(&mut calls.collect::<Vec<_>>(), ROUNDS)
    }
}

/// Returns the error in epsilons, if `expected` is precise enough to tell it.
fn check<T>(case: &Case, library: &str, mut found: Vec<f64>, expected: &[f64]) -> Option<f64> {
    let single = size_of::<T>() == 4;
    if matches!(library, KRONEL | FFTW) {
        let epsilon = if single { f32::EPSILON.into() } else { f64::EPSILON };
        let error = distance(&found, 1.0, expected) / epsilon;
        assert!(error < 8.0, "{library} is off by {error} epsilon on {case}");
        return single.then_some(error);
    }
    // The peers have their own scalings, and pxdct leaves a block transposed.
    if let &[rows, columns] = case.dims {
        let transposed = |block: &[f64]| -> Vec<f64> {
            (0..block.len()).map(|i| block[i % columns * rows + i / columns]).collect()
        };
        found = found.chunks(rows * columns).flat_map(transposed).collect();
    }
    let scale = dot(&found, expected) / dot(&found, &found);
    let error = distance(&found, scale, expected);
    assert!(error < 1e-3, "{library} computes something else on {case}: off by {error}");
    None
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn distance(found: &[f64], scale: f64, expected: &[f64]) -> f64 {
    let off: Vec<f64> = found.iter().zip(expected).map(|(a, b)| a * scale - b).collect();
    (dot(&off, &off) / dot(expected, expected)).sqrt()
}

/// Seeded values in [−1, 1), from a xorshift generator.
fn noise(len: usize) -> Vec<f32> {
    let step = |state: &u32| {
        let state = state ^ (state << 13);
        let state = state ^ (state >> 17);
        Some(state ^ (state << 5))
    };
    let states = std::iter::successors(Some(0x2545_f491), step);
    states.take(len).map(|state| state as i32 as f32 / 2f32.powi(31)).collect()
}
