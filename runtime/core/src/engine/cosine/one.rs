//! Type I.
//!
//! An odd length splits in two: the sums of mirrored samples give the even outputs and their
//! differences the odd ones, one half by type I again and the other by type III. What is left is
//! the `rdft` of the samples extended to a whole period. The known shortcut through an `rdft` of
//! half that length loses accuracy as √n, and is not used.

use super::Wave;
use crate::Kind;
use crate::buffer::OutOfMemory;
use crate::engine::algorithm::{Algorithm, Boxed, CorePlanner, Io, count_lines};
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::reorder::{ReflectJob, ShuffleJob, UnshuffleJob};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::wrapped::{Step, wrap};
use crate::engine::{Crew, Float, LineRequest, fourier};
use alloc::boxed::Box;
use core::f64::consts::SQRT_2;
use core::fmt;

/// Below this, the extra passes of a split cost more than its arithmetic saves.
const SHORTEST_SPLIT: usize = 24;

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    wave: Wave,
    request @ LineRequest { n, scale, ortho_ends, .. }: LineRequest,
    plan_core: CorePlanner<'_, T>,
) -> Result<Boxed<T>, OutOfMemory> {
    let (kernels, ends) = (cpu.fitting(n / 2), Ends { weighted: ortho_ends && wave == Wave::Cos });
    if n < SHORTEST_SPLIT || n.is_multiple_of(2) {
        let period = if wave == Wave::Cos { 2 * (n - 1) } else { 2 * (n + 1) };
        let rdft = fourier::real(cpu, period, false, scale * wave.parity())?;
        let [before, after] = extension(kernels, wave, [n, period], ends).map(Some);
        return Ok(wrap(cpu.sizes, "extended", before, rdft, after));
    }
    let [sums, differences] = match wave {
        Wave::Cos => [Kind::Dct1, Kind::Dct3],
        Wave::Sin => [Kind::Dst3, Kind::Dst1],
    };
    let half =
        |kind, n| plan_core(LineRequest { kind, n, inverse: false, ortho_ends: false, ..request });
    let (of_sums, of_differences) = (half(sums, n / 2 + 1)?, half(differences, n / 2)?);
    let most_lines =
        cpu.sizes.tile_lines::<T>(n).min(of_sums.most_lines()).min(of_differences.most_lines());
    let butterfly = [1.0, 1.0, 1.0, -1.0].map(T::from_f64);
    Ok(Box::new(Split { kernels, butterfly, n, ends, most_lines, of_sums, of_differences }))
}

/// If `weighted`, the first and last inputs are multiplied by √2, and those outputs divided by it.
#[derive(Clone, Copy)]
struct Ends {
    weighted: bool,
}

impl Ends {
    #[inline]
    fn input<T: Float>(self, end: T) -> T {
        if self.weighted { T::from_f64(end.to_f64() * SQRT_2) } else { end }
    }

    /// Dividing cancels the rounding of the weight, which a product would add a second time.
    #[inline]
    fn finish<T: Float>(self, y: &mut [T]) {
        if self.weighted {
            for end in [0, y.len() - 1] {
                y[end] = T::from_f64(y[end].to_f64() / SQRT_2);
            }
        }
    }

    fn counts(self) -> OpCount {
        OpCount::MUL * if self.weighted { 4 } else { 0 }
    }
}

/// The steps before and after the `rdft` of a whole period.
fn extension<T: Float>(
    kernels: &'static Kernels<T>,
    wave: Wave,
    [n, period]: [usize; 2],
    ends: Ends,
) -> [Step<T>; 2] {
    let weights = [1.0, 0.0, 0.0, wave.parity()].map(T::from_f64);
    let extend = Step::by_line([n, period], ends.counts(), move |x, samples, _| {
        let (inner, outer) = match wave {
            Wave::Cos => (&x[1..n - 1], [x[0], x[n - 1]]),
            Wave::Sin => (x, [T::default(); 2]),
        };
        let (near, far) = samples.split_at_mut(period / 2);
        [near[0], far[0]] = outer.map(|end| ends.input(end));
        let (results, weights) = ([cells(&mut near[1..]), cells(&mut far[1..])], &weights);
        (kernels.reflect)(&ReflectJob { forward: inner, backward: inner, results, weights });
    });
    let pick = Step::by_line([period + 2, n], OpCount::default(), move |bins, y, unwanted| {
        // The real parts from bin 0 on, or the imaginary parts from bin 1 on.
        let samples = &bins[if wave == Wave::Cos { 0 } else { 3 }..][..2 * n];
        let halves = [cells(y), cells(&mut unwanted[..n])];
        (kernels.shuffle)(&ShuffleJob { samples, halves, sine: false });
        ends.finish(y);
    });
    [extend, pick.with_scratch(n)]
}

struct Split<T: 'static> {
    kernels: &'static Kernels<T>,
    /// The weights that make sums and differences.
    butterfly: [T; 4],
    n: usize,
    ends: Ends,
    most_lines: usize,
    of_sums: Boxed<T>,
    of_differences: Boxed<T>,
}

impl<T: Float> Split<T> {
    /// Makes the `sums` and the `differences` of one line.
    #[inline(always)]
    fn fold(&self, x: &[T], sums: &mut [T], differences: &mut [T]) {
        let (forward, rest) = x.split_at(self.n / 2);
        let ((middle, backward), (last, sums)) =
            rest.split_first().zip(sums.split_last_mut()).expect("the length is odd");
        let (results, weights) = ([cells(sums), cells(differences)], &self.butterfly);
        (self.kernels.reflect)(&ReflectJob { forward, backward, results, weights });
        *last = *middle + *middle;
        if let (true, [sum, ..], [difference, ..]) = (self.ends.weighted, sums, differences) {
            (*sum, *difference) = (self.ends.input(*sum), self.ends.input(*difference));
        }
    }

    /// Makes a line from the results of both halves.
    #[inline(always)]
    fn join(&self, evens: &[T], odds: &[T], y: &mut [T]) {
        let ((last, evens), (end, samples)) =
            evens.split_last().zip(y.split_last_mut()).expect("the length is odd");
        let samples = cells(samples);
        (self.kernels.interleave)(&UnshuffleJob { halves: [evens, odds], samples, sine: false });
        *end = *last;
        self.ends.finish(y);
    }
}

impl<T: Float> Algorithm<T> for Split<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (n, half, lines) = (self.n, self.n / 2, count_lines(io.input(), self.n));
        let (sums, scratch) = take(scratch, lines * (half + 1));
        let (differences, scratch) = take(scratch, lines * half);
        let (mut x, mut evens, mut odds) = (io.input(), &mut *sums, &mut *differences);
        while let (Some(x), Some(sums), Some(differences)) =
            (x.split_off(..n), evens.split_off_mut(..=half), odds.split_off_mut(..half))
        {
            self.fold(x, sums, differences);
        }
        self.of_sums.run(Io::in_place(sums), scratch, crew);
        self.of_differences.run(Io::in_place(differences), scratch, crew);
        let (mut y, mut evens, mut odds) = (io.output(), &*sums, &*differences);
        while let (Some(y), Some(evens), Some(odds)) =
            (y.split_off_mut(..n), evens.split_off(..=half), odds.split_off(..half))
        {
            self.join(evens, odds, y);
        }
    }

    fn most_lines(&self) -> usize {
        self.most_lines
    }

    fn scratch_len(&self) -> usize {
        let halves = self.of_sums.scratch_len().max(self.of_differences.scratch_len());
        2 * room(self.most_lines * (self.n / 2 + 1)) + halves
    }

    fn counts(&self) -> OpCount {
        let halves = self.of_sums.counts() + self.of_differences.counts();
        self.ends.counts() + OpCount::ADD * self.n + halves
    }
}

impl<T> fmt::Display for Split<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "split({}, {})", self.of_sums, self.of_differences)
    }
}
