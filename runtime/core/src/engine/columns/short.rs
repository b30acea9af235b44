//! Columns so short that one codelet takes them from the input to the output.

use crate::engine::float::Float;
use crate::engine::fourier::choice;
use crate::engine::kernels::Cpu;
use crate::engine::kernels::memory::{Band, Strip};
use crate::engine::kernels::short_columns::{ShortJob, ShortKernel};
use crate::engine::op_count::OpCount;
use crate::engine::request::LineRequest;
use core::fmt;
use kronel_maths::{Kind, Line};

pub struct ShortColumns<T> {
    line: Line,
    kernel: ShortKernel<T>,
    /// See [`ShortJob::end`].
    end: T,
    isa: &'static str,
    pub lanes: usize,
    /// For one column.
    pub counts: OpCount,
}

impl<T: Float> ShortColumns<T> {
    /// For rows of `width` reals. Unless the sides are always `apart`, those must be whole vectors,
    /// since a vector that stepped back would read results.
    #[inline(never)]
    pub fn new(cpu: Cpu<T>, request: LineRequest, width: usize, apart: bool) -> Option<Self> {
        let line = request.line().canonical();
        if request.scale != 1.0 || choice::overfills_a_set(cpu, line.n, width) {
            return None;
        }
        let mut sets = cpu.kernels.iter().filter(|kernels| kernels.lanes <= width);
        let (kernels, kernel, counts) = if line.kind == Kind::Dft {
            // In a large array, merges on wider vectors are quicker.
            let mut sets = sets.take(if apart { usize::MAX } else { 1 });
            let (kernels, first) = sets.find_map(|it| Some((it, it.short_fourier.get(line.n)?)))?;
            (kernels, first.run, first.size.counts().on_complex_data(line.n))
        } else {
            let kind = [Kind::Dct2, Kind::Dct3].iter().position(|&kind| kind == line.kind)?;
            let (kernels, codelet) =
                sets.find_map(|kernels| Some((kernels, kernels.short_cosines[kind].get(line.n)?)))?;
            (kernels, codelet.run, codelet.size.counts() + OpCount::MUL)
        };
        let (isa, lanes) = (kernels.name, kernels.lanes);
        let end = T::from_f64(request.input_weight(0) * request.output_weight(0));
        let fits = apart || width.is_multiple_of(lanes);
        fits.then_some(ShortColumns { line, kernel, end, isa, lanes, counts })
    }

    /// Transforms any number of matrices, one below the other.
    #[inline]
    pub fn run(&self, from: Band<'_, T>, to: Strip<'_, T>) {
        (self.kernel)(&ShortJob { from, to, inverse: self.line.inverse, end: self.end });
    }
}

impl<T> fmt::Display for ShortColumns<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} columns, whole {}", self.isa, self.line)
    }
}
