//! The transform of one axis: the engine's line, and the window on its time side.

use super::batch::{Helpers, Step};
use super::buffer::{Buffer, aligned_len};
use super::element::Float;
use super::{Kind, Norm, Operations, Transform, vectorized};
use crate::Error;
use crate::engine::Line;
use core::fmt;

pub(super) struct Axis<T: Float> {
    line: Line<T>,
    /// The reals in an element of the input, and of the output.
    pub(super) widths: [usize; 2],
    taper: Taper<T>,
}

/// A weight for each real.
enum Taper<T> {
    None,
    Input(Buffer<T>),
    Output(Buffer<T>),
}

impl<T: Float> Axis<T> {
    pub(super) fn new(transform: &Transform, axis: usize, scale: f64) -> Result<Self, Error> {
        let &Transform { kind, norm, inverse, window, .. } = transform;
        let halved = transform.axes.last() == Some(&axis);
        let (kind, time_width, frequency_width) = match kind {
            Kind::Rdft if halved => (Kind::Rdft, 1, 2),
            Kind::Rdft | Kind::Dft => (Kind::Dft, 2, 2),
            _ => (kind, 1, 1),
        };
        let line = Line::new(kind, transform.shape[axis], inverse, scale, norm == Norm::Ortho)?;
        let mut taper = Taper::None;
        if let Some(window) = window {
            let reals = if inverse { line.reals_out() } else { line.reals_in() };
            let exact = window.weights(reals / time_width)?;
            let mut weights = Buffer::zeroed(reals)?;
            for (element, &weight) in weights.chunks_mut(time_width).zip(&exact) {
                element.fill(T::from_f64(weight));
            }
            taper = if inverse { Taper::Output(weights) } else { Taper::Input(weights) };
        }
        let widths =
            if inverse { [frequency_width, time_width] } else { [time_width, frequency_width] };
        Ok(Axis { line, widths, taper })
    }

    /// The elements in a line of the input, and of the output.
    pub(super) fn lens(&self) -> [usize; 2] {
        [0, 1].map(|side| self.reals()[side] / self.widths[side])
    }

    pub(super) fn operations(&self) -> Operations {
        let counts = self.line.counts();
        let weights = match &self.taper {
            Taper::None => 0,
            Taper::Input(weights) | Taper::Output(weights) => weights.len() as u64,
        };
        Operations { adds: counts.adds, muls: counts.muls + weights }
    }

    #[inline(always)]
    fn transform(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T]) {
        match x {
            Some(x) => self.line.run(x, y, scratch),
            None => self.line.run_in_place(y, scratch),
        }
    }

    /// Goes line by line, so that each is weighted while it is in the cache.
    #[inline(never)]
    fn transform_tapered(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T]) {
        let [inputs, outputs] = self.reals();
        for (index, y) in y.chunks_exact_mut(outputs).enumerate() {
            let x = x.map(|x| &x[index * inputs..][..inputs]);
            if let Taper::Input(weights) = &self.taper {
                let (weighted, scratch) = scratch.split_at_mut(aligned_len::<T>(inputs));
                weigh(Some(x.unwrap_or(y)), weighted, weights);
                self.line.run(&weighted[..inputs], y, scratch);
            } else if let Taper::Output(weights) = &self.taper {
                self.transform(x, y, scratch);
                weigh(None, y, weights);
            }
        }
    }
}

impl<T: Float> Step<T> for Axis<T> {
    fn reals(&self) -> [usize; 2] {
        [self.line.reals_in(), self.line.reals_out()]
    }

    fn scratch_len(&self) -> usize {
        let weighted = if let Taper::Input(weights) = &self.taper { weights.len() } else { 0 };
        aligned_len::<T>(weighted) + self.line.scratch_len()
    }

    #[inline(always)]
    fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], _: Helpers<'_>) {
        match self.taper {
            Taper::None => self.transform(x, y, scratch),
            _ => self.transform_tapered(x, y, scratch),
        }
    }
}

impl<T: Float> fmt::Display for Axis<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.fmt(f)
    }
}

/// Writes `x`, or else `y` itself, times `weights` to `y`.
fn weigh<T: Float>(x: Option<&[T]>, y: &mut [T], weights: &[T]) {
    vectorized(
        y,
        weights,
        #[inline(always)]
        |y, weights| match x {
            Some(x) => y.iter_mut().zip(weights).zip(x).for_each(|((y, &w), &x)| *y = x * w),
            None => y.iter_mut().zip(weights).for_each(|(y, &w)| *y = *y * w),
        },
    );
}
