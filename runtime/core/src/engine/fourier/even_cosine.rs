//! Types II and III of an even length: Makhoul's reduction, with the last step of its `rdft` and
//! its own rotation in one pass.
//!
//! See `cosine::two` for the reduction, and [`super::even`] for that step. The Hartley transform takes
//! the same pass, with every bin turned by the same angle.
//!
//! It and the sine transforms need each bin's two coefficients exchanged. The conjugate of the spectrum
//! gives that, and a complex transform of the opposite sign gives the conjugate.

use super::even::{UNTANGLING, with_untangling};
use super::long_cosine::LongCosine;
use super::mirror_table::{Circling, MirrorTable};
use crate::buffer::OutOfMemory;
use crate::engine::Float;
use crate::engine::algorithm::Boxed;
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::reorder::{ShuffleJob, UnshuffleJob};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::trig::cos_sin;
use crate::engine::wrapped::{Step, each_line, wrap};
use alloc::boxed::Box;

/// Shorter lengths fill no vector.
pub const SHORTEST: usize = 8;

/// Which of the four transforms, and the weights of its coefficients.
#[derive(Clone, Copy)]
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

/// The `dht` of an even length from [`SHORTEST`] on.
pub fn hartley<T: Float>(cpu: Cpu<T>, n: usize, scale: f64) -> Result<Boxed<T>, OutOfMemory> {
    // Its outputs lie where a DCT-II's do. The parts of conj(V) (1 + i) are Re V ± Im V.
    let (constant, middle, paired) = (scale, scale, scale);
    let layout = EvenCosine { n, sine: false, transposed: false, constant, middle, paired };
    let rotation = layout.rotation(cpu, (&|_| [scale; 2], 1), true)?;
    let half = super::complex(cpu, n / 2, true, 1.0)?;
    Ok(wrap(cpu.sizes, "halved hartley", None, half, Some(rotation)))
}

impl EvenCosine {
    pub fn plan<T: Float>(self, cpu: Cpu<T>) -> Result<Boxed<T>, OutOfMemory> {
        let (EvenCosine { n, sine, transposed, .. }, kernels) = (self, cpu.fitting(self.n / 4));
        let weight = if transposed { 2.0 * self.paired } else { self.paired };
        let turn = |k: usize| {
            let (cos, sin) = cos_sin(k as u64, 4 * n as u64);
            [cos * weight, sin * weight]
        };
        let (reordering, rotation) =
            (self.reordering(kernels), self.rotation(cpu, (&turn, 4 * n), sine)?);
        let (before, after) =
            if transposed { (rotation, reordering) } else { (reordering, rotation) };
        if let Some(half) = super::past_the_caches(cpu, n / 2, transposed != sine)? {
            let folds = !transposed && half.folds();
            return Ok(Box::new(LongCosine { cpu, n, sine, folds, before, half, after }));
        }
        let (half, folds) = match transposed || sine {
            true => (super::complex(cpu, n / 2, transposed != sine, 1.0)?, false),
            false => super::folding(cpu, n / 2)?,
        };
        Ok(wrap(cpu.sizes, "halved makhoul", (!folds).then_some(before), half, Some(after)))
    }

    /// The step between the samples and the complex transform.
    fn reordering<T: Float>(self, kernels: &'static Kernels<T>) -> Step<T> {
        let (EvenCosine { n, sine, .. }, free) = (self, OpCount::default());
        if self.transposed {
            Step::by_line([n; 2], free, move |z, y, _| {
                let halves = z.split_at(z.len() / 2).into();
                (kernels.unshuffle)(&UnshuffleJob { halves, samples: cells(y), sine });
            })
        } else {
            Step::by_line([n; 2], free, move |samples, z, _| {
                let halves = cells(z).split_at(samples.len() / 2).into();
                (kernels.shuffle)(&ShuffleJob { samples, halves, sine });
            })
        }
    }

    /// The step between the complex transform and the coefficients. Each bin's `turn` goes round a
    /// circle in so many bins. If the spectrum is `conjugated`, the turn's parts change places.
    fn rotation<T: Float>(
        self,
        cpu: Cpu<T>,
        (turn, period): (&dyn Fn(usize) -> [f64; 2], usize),
        conjugated: bool,
    ) -> Result<Step<T>, OutOfMemory> {
        let EvenCosine { n, sine, transposed, constant, middle, .. } = self;
        let kernels = cpu.fitting(n / 4);
        let turn = |k| {
            let [re, im] = turn(k);
            if conjugated { [im, re] } else { [re, im] }
        };
        let turning = |value, anticlockwise| Circling { value, centre: 0.0, period, anticlockwise };
        let mirrored = |k| turn(n / 2 - k);
        let table = with_untangling(n, transposed, conjugated, |untangling| {
            let factors = [untangling, turning(&turn, !conjugated), turning(&mirrored, conjugated)];
            MirrorTable::new((kernels, cpu.sizes), n / 2, [n; 2], |lane| lane, &factors)
        })?;

        let (weights, scratch_len) = ([constant, middle].map(T::from_f64), table.scratch_len());
        // A sine transform has its coefficients in the opposite order.
        let (ends, paired) = if sine { ([n - 1, n / 2 - 1], 0) } else { ([0, n / 2], 1) };
        let counts = UNTANGLING * (n / 4)
            + OpCount::ROTATION * (n / 2 - 1)
            + (OpCount::ADD + OpCount::MUL) * 2;
        let step = if transposed {
            Step::by_tile([n; 2], counts, move |x: &[T], bins, scratch| {
                each_line([n; 2], x, bins, move |x, bins| {
                    let (first, second) = (x[ends[0]] * weights[0], x[ends[1]] * weights[1]);
                    bins[..2].copy_from_slice(&[first + second, first - second]);
                });
                table.pass(kernels.from_cosines, (x[paired..].into(), cells(bins)), scratch);
            })
        } else {
            Step::by_tile([n; 2], counts, move |bins: &[T], y, scratch| {
                let sides = (bins.into(), cells(&mut y[paired..]));
                table.pass(kernels.to_cosines, sides, scratch);
                each_line([n; 2], bins, y, move |bins, y| {
                    let (sum, difference) = (bins[0] + bins[1], bins[0] - bins[1]);
                    (y[ends[0]], y[ends[1]]) = (sum * weights[0], difference * weights[1]);
                });
            })
        };
        Ok(step.with_scratch(scratch_len))
    }
}
