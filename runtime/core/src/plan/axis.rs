//! The transform of one axis: the engine's line, and the window on its time side.

use super::batch::LineStep;
use crate::Error;
use crate::buffer::{AlignedVec, aligned_len, zeros};
use crate::engine::{
    Crew, Float, Io, LineColumns, LinePlan, LineRequest, OpCount, Whole, plan_line,
};
use crate::vectorized::vectorized;
use core::fmt;
use kronel_maths::{Line, Window, window};

pub(super) struct AxisPlan<T: Float> {
    line: LinePlan<T>,
    taper: Taper<T>,
}

/// A weight for each real.
enum Taper<T> {
    None,
    Input(AlignedVec<T>),
    Output(AlignedVec<T>),
}

impl<T: Float> AxisPlan<T> {
    pub(super) fn new(request: LineRequest, window: Option<Window>) -> Result<Self, Error> {
        let (samples, time_width) = Line::forward(request.kind, request.n).elements_in();
        let line = plan_line(request)?;
        let mut taper = Taper::None;
        if let Some(window) = window {
            window::check(window, samples).map_err(|_| Error::KbdWindow)?;
            let mut exact = zeros::<f64>(samples)?;
            window::fill(window, &mut exact);
            let mut weights = AlignedVec::zeroed(samples * time_width)?;
            for (element, &weight) in weights.chunks_mut(time_width).zip(&exact) {
                element.fill(T::from_f64(weight));
            }
            taper = if request.inverse { Taper::Output(weights) } else { Taper::Input(weights) };
        }
        Ok(AxisPlan { line, taper })
    }

    pub(super) fn untapered(line: LinePlan<T>) -> Self {
        AxisPlan { line, taper: Taper::None }
    }

    pub(super) fn as_whole(&self) -> Option<&Whole<T>> {
        self.line.as_whole().filter(|_| matches!(self.taper, Taper::None))
    }

    pub(super) fn counts(&self) -> OpCount {
        let weights = match &self.taper {
            Taper::None => 0,
            Taper::Input(weights) | Taper::Output(weights) => weights.len(),
        };
        self.line.counts() + OpCount::MUL * weights
    }

    /// Goes line by line, so that each is weighted while it is in the cache.
    #[inline(never)]
    fn transform_tapered(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        let [inputs, outputs] = self.reals();
        for (index, y) in y.chunks_exact_mut(outputs).enumerate() {
            let x = x.map(|x| &x[index * inputs..][..inputs]);
            if let Taper::Input(weights) = &self.taper {
                let (weighted, scratch) = scratch.split_at_mut(aligned_len::<T>(inputs));
                weigh(Some(x.unwrap_or(y)), weighted, weights);
                self.line.run(Io::apart(&weighted[..inputs], y), scratch, crew);
            } else if let Taper::Output(weights) = &self.taper {
                self.line.run(Io::new(x, y), scratch, crew);
                weigh(None, y, weights);
            }
        }
    }
}

impl<T: Float> LineStep<T> for AxisPlan<T> {
    fn reals(&self) -> [usize; 2] {
        [self.line.reals_in(), self.line.reals_out()]
    }

    fn scratch_len(&self) -> usize {
        let weighted = if let Taper::Input(weights) = &self.taper { weights.len() } else { 0 };
        aligned_len::<T>(weighted) + self.line.scratch_len()
    }

    #[inline(always)]
    fn run(&self, x: Option<&[T]>, y: &mut [T], scratch: &mut [T], crew: Crew<'_>) {
        match self.taper {
            Taper::None => self.line.run(Io::new(x, y), scratch, crew),
            _ => self.transform_tapered(x, y, scratch, crew),
        }
    }

    fn down_columns(&self) -> Option<LineColumns<'_, T>> {
        self.line.down_columns().filter(|_| matches!(self.taper, Taper::None))
    }
}

impl<T: Float> fmt::Display for AxisPlan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.fmt(f)
    }
}

/// Writes `x`, or else `y` itself, times `weights` to `y`.
#[inline(never)]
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
