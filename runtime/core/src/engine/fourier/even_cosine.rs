//! Types II and III of an even length: Makhoul's reduction, with the last step of its `rdft` and
//! its own rotation in one pass.
//!
//! See `cosine::two` for the reduction, and [`super::even`] for that step.

use super::even::{UNTANGLING, with_untangling};
use super::four_step::FourStep;
use super::mirror_table::{Circling, MirrorTable};
use crate::Error;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::kernels::memory::{cells, prefetch};
use crate::engine::kernels::reorder::{ShuffleJob, UnshuffleJob};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::trig::cos_sin;
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;
use core::ops::Range;

/// How many rows ahead [`CosinePlan::reorder_columns`] prefetches.
const ROWS_AHEAD: usize = 8;

/// Shorter lengths fill no vector.
pub const SHORTEST: usize = 8;

/// Which of the four transforms, and the weights of its coefficients.
pub struct EvenCosine {
    pub n: usize,
    pub sine: bool,
    /// Type III, as opposed to type II.
    pub transposed: bool,
    /// The weight of the coefficient that bin 0 of the `rdft` gives.
    pub constant: f64,
    /// The same for bin n/2.
    pub middle: f64,
    /// The same for the others, for which the inverse `rdft` doubles it.
    pub paired: f64,
}

struct CosinePlan<T: 'static> {
    cpu: Cpu<T>,
    kernels: &'static Kernels<T>,
    n: usize,
    sine: bool,
    transposed: bool,
    ends: [T; 2],
    half: Half<T>,
    table: MirrorTable<T>,
}

/// The complex transform.
enum Half<T: 'static> {
    /// From one array of scratch to another.
    Apart(Boxed<T>),
    /// Past the caches a second array would cost more than the output's alignment does, so the
    /// middle matrix is kept in the output.
    Through(Box<FourStep<T>>),
}

impl<T: Float> Half<T> {
    fn algorithm(&self) -> &dyn Algorithm<T> {
        match self {
            Half::Apart(half) => &**half,
            Half::Through(half) => &**half,
        }
    }

    /// Transforms `input`, while `output` is free. Returns the result, and the scratch that is left.
    #[inline(always)]
    fn run<'a>(
        &self,
        input: &'a mut [T],
        output: &mut [T],
        scratch: &'a mut [T],
        crew: Crew<'_>,
    ) -> (&'a [T], &'a mut [T]) {
        match self {
            Half::Apart(half) => {
                let (result, scratch) = take(scratch, input.len());
                half.run_shared(Io::Apart(input, result), scratch, crew);
                (result, scratch)
            }
            Half::Through(half) => {
                half.run_through(input, output, scratch, crew);
                (input, scratch)
            }
        }
    }
}

impl EvenCosine {
    pub fn plan<T: Float>(self, cpu: Cpu<T>) -> Result<Boxed<T>, Error> {
        let EvenCosine { n, sine, transposed, constant, middle, paired } = self;
        let weight = if transposed { 2.0 * paired } else { paired };
        let turn = |k: usize| {
            let (cos, sin) = cos_sin(k as u64, 4 * n as u64);
            [cos * weight, sin * weight]
        };
        let turning =
            |value, anticlockwise| Circling { value, centre: 0.0, period: 4 * n, anticlockwise };
        let (kernels, mirrored) = (cpu.fitting(n / 4), |k| turn(n / 2 - k));
        let table = with_untangling(n, transposed, |untangling| {
            let factors = [untangling, turning(&turn, true), turning(&mirrored, false)];
            MirrorTable::new((kernels, cpu.sizes), n / 2, |lane| lane, &factors)
        })?;
        let half = match super::past_the_caches(cpu, n / 2, transposed)? {
            Some(half) => Half::Through(Box::new(half)),
            None => Half::Apart(super::complex(cpu, n / 2, transposed, 1.0)?),
        };
        let ends = [constant, middle].map(T::from_f64);
        Ok(Box::new(CosinePlan { cpu, kernels, n, sine, transposed, ends, half, table }))
    }
}

impl<T: Float> CosinePlan<T> {
    /// The four steps of a type II transform, if their first sweep can reorder the samples. That
    /// saves a trip through memory.
    fn folding(&self) -> Option<&FourStep<T>> {
        match &self.half {
            Half::Through(half) if !self.transposed && half.folds() => Some(half),
            Half::Through(_) | Half::Apart(_) => None,
        }
    }

    /// Fills `matrix` for [`FourStep::run_folded`], whose whole has `all` columns.
    ///
    /// Four samples make two complex numbers. The even ones go to the upper half of the rows, and
    /// the odd ones to the mirror image of that place, in both directions.
    fn reorder_columns(&self, x: &[T], (columns, all): (Range<usize>, usize), matrix: &mut [T]) {
        let (rows, len, matrix) = (self.n / 2 / all, 2 * columns.len(), cells(matrix));
        let (pitch, shuffle) = (matrix.len() / rows, self.cpu.fitting(len).shuffle);
        // Each row of the upper half has a run of samples for the columns, and one for their images.
        let start = |run: usize| 4 * (run / 2 * all + [columns.start, all - columns.end][run % 2]);
        for run in 0..rows {
            if run + ROWS_AHEAD < rows {
                prefetch(&x[start(run + ROWS_AHEAD)..][..2 * len]);
            }
            let (row, side) = (run / 2, run % 2);
            let evens = &matrix[row * pitch + side * len..][..len];
            let odds = &matrix[(rows - 1 - row) * pitch + (1 - side) * len..][..len];
            let samples = &x[start(run)..][..2 * len];
            shuffle(&ShuffleJob { samples, halves: [evens, odds], sine: self.sine });
        }
    }
}

impl<T: Float> Algorithm<T> for CosinePlan<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        self.run_shared(io, scratch, Crew::ALONE);
    }

    fn run_shared(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (n, kernels) = (self.n, self.kernels);
        let (first, scratch) = take(scratch, n);
        // A sine transform has its coefficients in the opposite order.
        let (constant, middle, paired) =
            if self.sine { (n - 1, n / 2 - 1, 0..n - 1) } else { (0, n / 2, 1..n) };
        if self.transposed {
            let (x, bins) = (io.input(), first);
            let sides = (x[paired].into(), cells(bins));
            self.table.pass(kernels.from_cosines, sides, self.sine, scratch);
            let ends = (x[constant] * self.ends[0], x[middle] * self.ends[1]);
            (bins[0], bins[1]) = (ends.0 + ends.1, ends.0 - ends.1);
            let y = io.output();
            let halves = self.half.run(bins, y, scratch, crew).0.split_at(n / 2).into();
            (kernels.unshuffle)(&UnshuffleJob { halves, samples: cells(y), sine: self.sine });
        } else {
            let y;
            let (bins, scratch) = if let Some(half) = self.folding() {
                let samples = io.input();
                let fill = |columns, matrix: &mut [T]| {
                    self.reorder_columns(samples, (columns, half.columns()), matrix);
                };
                half.run_folded(&fill, first, scratch, crew);
                y = io.output();
                (&*first, scratch)
            } else {
                let halves = cells(first).split_at(n / 2).into();
                (kernels.shuffle)(&ShuffleJob { samples: io.input(), halves, sine: self.sine });
                y = io.output();
                self.half.run(first, y, scratch, crew)
            };
            let sides = (bins.into(), cells(&mut y[paired]));
            self.table.pass(kernels.to_cosines, sides, self.sine, scratch);
            y[constant] = (bins[0] + bins[1]) * self.ends[0];
            y[middle] = (bins[0] - bins[1]) * self.ends[1];
        }
    }

    fn scratch_len(&self) -> usize {
        let arrays = if matches!(self.half, Half::Apart(_)) { 2 } else { 1 };
        let half = self.folding().map(FourStep::folded_scratch_len);
        let half = half.unwrap_or_else(|| self.half.algorithm().apart_scratch_len());
        arrays * room(self.n) + half.max(self.table.scratch_len())
    }

    fn counts(&self) -> OpCount {
        let pairs = UNTANGLING * (self.n / 4) + OpCount::ROTATION * (self.n / 2 - 1);
        self.half.algorithm().counts() + pairs + (OpCount::ADD + OpCount::MUL) * 2
    }
}

impl<T: Float> fmt::Display for CosinePlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "makhoul(halved({}))", self.half.algorithm())
    }
}
