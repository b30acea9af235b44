//! Type I.
//!
//! An odd length splits in two: the sums of mirrored samples give the even outputs and their
//! differences the odd ones, one half by type I again and the other by type III. What is left is
//! the `rdft` of the samples extended to a whole period. The known shortcut through an `rdft` of
//! half that length loses accuracy as √n, and is not used.

use super::Wave;
use crate::engine::algorithm::{Algorithm, Boxed, CorePlanner, Io};
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::reorder::{ReflectJob, ShuffleJob, UnshuffleJob};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Float, LineRequest, fourier};
use crate::{Error, Kind};
use alloc::boxed::Box;
use core::f64::consts::SQRT_2;
use core::fmt;

/// Below this, the extra passes of a split cost more than its arithmetic saves.
const SHORTEST_SPLIT: usize = 24;

struct TypeOne<T: 'static> {
    kernels: &'static Kernels<T>,
    n: usize,
    wave: Wave,
    /// Multiplies the first and last inputs. The first and last outputs are divided by it.
    end_weight: f64,
    method: TypeOneMethod<T>,
}

enum TypeOneMethod<T> {
    Split { of_sums: Boxed<T>, of_differences: Boxed<T> },
    Extended { rdft: Boxed<T>, period: usize },
}

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    wave: Wave,
    request @ LineRequest { n, scale, ortho_ends, .. }: LineRequest,
    plan_core: CorePlanner<'_, T>,
) -> Result<Boxed<T>, Error> {
    let method = if n >= SHORTEST_SPLIT && n % 2 == 1 {
        let [sums, differences] = match wave {
            Wave::Cos => [Kind::Dct1, Kind::Dct3],
            Wave::Sin => [Kind::Dst3, Kind::Dst1],
        };
        let half = |kind, n| {
            plan_core(LineRequest { kind, n, inverse: false, ortho_ends: false, ..request })
        };
        TypeOneMethod::Split {
            of_sums: half(sums, n / 2 + 1)?,
            of_differences: half(differences, n / 2)?,
        }
    } else {
        let period = if wave == Wave::Cos { 2 * (n - 1) } else { 2 * (n + 1) };
        TypeOneMethod::Extended {
            rdft: fourier::real(cpu, period, false, scale * wave.parity())?,
            period,
        }
    };
    let end_weight = if ortho_ends && wave == Wave::Cos { SQRT_2 } else { 1.0 };
    Ok(Box::new(TypeOne { kernels: cpu.fitting(n / 2), n, wave, end_weight, method }))
}

impl<T: Float> TypeOne<T> {
    fn weigh(&self, end: T) -> T {
        T::from_f64(end.to_f64() * self.end_weight)
    }

    fn split<'a>(&self, halves: [&Boxed<T>; 2], io: Io<'a, T>, scratch: &mut [T]) -> &'a mut [T] {
        let half = self.n / 2;
        let (sums, scratch) = take(scratch, half + 1);
        let (differences, scratch) = take(scratch, half);
        let (forward, rest) = io.input().split_at(half);
        let (one, results) = (T::from_f64(1.0), [cells(&mut sums[..half]), cells(differences)]);
        let weights = [[one, one], [one, -one]];
        (self.kernels.reflect)(&ReflectJob { forward, backward: &rest[1..], results, weights });
        sums[half] = rest[0] + rest[0];
        (sums[0], differences[0]) = (self.weigh(sums[0]), self.weigh(differences[0]));

        halves[0].run(Io::InPlace(sums), scratch);
        halves[1].run(Io::InPlace(differences), scratch);
        let y = io.output();
        let halves = [&sums[..half], differences];
        (self.kernels.interleave)(&UnshuffleJob { halves, samples: cells(y), sine: false });
        y[self.n - 1] = sums[half];
        y
    }

    fn extend<'a>(
        &self,
        rdft: &Boxed<T>,
        period: usize,
        io: Io<'a, T>,
        scratch: &mut [T],
    ) -> &'a mut [T] {
        let (samples, scratch) = take(scratch, period);
        let (bins, scratch) = take(scratch, period + 2);
        let x = io.input();
        let (inner, ends) = match self.wave {
            Wave::Cos => (&x[1..self.n - 1], [x[0], x[self.n - 1]]),
            Wave::Sin => (x, [T::default(); 2]),
        };
        let (near, far) = samples.split_at_mut(period / 2);
        [near[0], far[0]] = ends.map(|end| self.weigh(end));
        let (zero, results) = (T::default(), [cells(&mut near[1..]), cells(&mut far[1..])]);
        let weights = [[T::from_f64(1.0), zero], [zero, T::from_f64(self.wave.parity())]];
        (self.kernels.reflect)(&ReflectJob { forward: inner, backward: inner, results, weights });
        rdft.run(Io::Apart(samples, bins), scratch);
        // The real parts from bin 0 on, or the imaginary parts from bin 1 on.
        let parts = &bins[if self.wave == Wave::Cos { 0 } else { 3 }..][..2 * self.n];
        let y = io.output();
        let halves = [cells(y), cells(&mut samples[..self.n])];
        (self.kernels.shuffle)(&ShuffleJob { samples: parts, halves, sine: false });
        y
    }
}

impl<T: Float> Algorithm<T> for TypeOne<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let y = match &self.method {
            TypeOneMethod::Split { of_sums, of_differences } => {
                self.split([of_sums, of_differences], io, scratch)
            }
            TypeOneMethod::Extended { rdft, period } => self.extend(rdft, *period, io, scratch),
        };
        if self.end_weight != 1.0 {
            // Dividing cancels the rounding of the weight, which a product would add a second time.
            for end in [0, self.n - 1] {
                y[end] = T::from_f64(y[end].to_f64() / self.end_weight);
            }
        }
    }

    fn scratch_len(&self) -> usize {
        match &self.method {
            TypeOneMethod::Split { of_sums, of_differences } => {
                2 * room(self.n / 2 + 1) + of_sums.scratch_len().max(of_differences.scratch_len())
            }
            TypeOneMethod::Extended { rdft, period } => 2 * room(period + 2) + rdft.scratch_len(),
        }
    }

    fn counts(&self) -> OpCount {
        let ends = OpCount::MUL * if self.end_weight == 1.0 { 0 } else { 4 };
        ends + match &self.method {
            TypeOneMethod::Split { of_sums, of_differences } => {
                of_sums.counts() + of_differences.counts() + OpCount::ADD * self.n
            }
            TypeOneMethod::Extended { rdft, .. } => rdft.counts(),
        }
    }
}

impl<T> fmt::Display for TypeOne<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.method {
            TypeOneMethod::Split { of_sums, of_differences } => {
                write!(f, "split({of_sums}, {of_differences})")
            }
            TypeOneMethod::Extended { rdft, .. } => write!(f, "extended({rdft})"),
        }
    }
}
